"""Finds the cases that the conditions on a variable leave for an `otherwise`."""

from collections.abc import Iterable, Sequence

from qpref_asp import budget
from qpref_asp.formats.text.conditions import Case, case_size, together
from qpref_asp.model.names import Domains
from qpref_asp.model.statements import Statement
from qpref_asp.model.tables import uncovered


class Covered:
    """Collects the cases that the conditions on one variable cover, to find what they leave for an `otherwise`."""

    def __init__(self, variable: str, domains: Domains) -> None:
        self._variable = variable
        self._domains = domains
        self._cases: list[Case] = []
        self._indexed = 0
        self._testing: dict[str, int] = {}  # how many of the indexed cases test each parent
        self._allowing: dict[tuple[str, str], list[int]] = {}  # which of them allow each value of a parent

    def add(self, covered: Iterable[Case]) -> None:
        """Take in the cases of one more condition."""
        self._cases += covered

    def left_of(self, stated: Sequence[Case]) -> list[Case]:
        """Return the parts of the stated cases that are not covered."""
        rivals = self._rivals(stated)
        parents = {parent for case in rivals for parent in case}
        budget.spend_terms(len(rivals))
        budget.spend_values(len(rivals) * len(parents))  # each split of the table looks at each case
        budget.spend_values(sum(map(case_size, rivals)) + sum(len(self._domains[parent]) for parent in parents))
        gaps = uncovered([Statement(self._variable, (), case) for case in rivals], self._domains)
        budget.spend_gaps(len(gaps))
        return together([[dict(gap) for gap in gaps], stated])

    def _rivals(self, stated: Sequence[Case]) -> list[Case]:
        """Return the covered cases that may overlap the stated ones.

        In a long list of `otherwise if x = ...`, few do, and to split the rest again for each line would be quadratic.
        """
        if not all(stated):
            return self._cases
        self._index()
        numbers: set[int] = set()
        for case in stated:
            always_tested = [parent for parent in case if self._testing.get(parent) == len(self._cases)]
            if not always_tested:
                return self._cases
            candidates = [[self._allowing.get((x, value), []) for value in case[x]] for x in always_tested]
            fewest = min(candidates, key=lambda lists: sum(map(len, lists)))
            budget.spend_values(sum(map(len, fewest)))
            numbers.update(*fewest)
        return [self._cases[number] for number in sorted(numbers)]

    def _index(self) -> None:
        """Index the cases that were added since the last call."""
        for number in range(self._indexed, len(self._cases)):
            for parent, values in self._cases[number].items():
                self._testing[parent] = self._testing.get(parent, 0) + 1
                for value in values:
                    self._allowing.setdefault((parent, value), []).append(number)
        self._indexed = len(self._cases)
