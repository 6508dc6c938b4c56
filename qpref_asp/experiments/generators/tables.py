"""Draws the conditional preference table of one variable."""

import itertools
from collections.abc import Sequence

from qpref_asp.experiments.dice import Dice
from qpref_asp.model.statements import Statement

Rows = dict[tuple[str, ...], list[str]]
"""For each assignment to the parents, an order of the variable's values. An empty one states no preference."""

_ATTEMPTS = 50
_LARGEST_EXPONENT = 64


def count_assignments(domain: int, variables: int) -> int:
    """Return the number of assignments to some variables, to compare it with a limit.

    For very many variables the true number would take long to work out, so a smaller one beyond all limits stands in.
    """
    return int(domain ** min(variables, _LARGEST_EXPONENT))


class TableDrawer:
    """Draws tables in which every parent matters. All variables have the same `values`.

    `partial` is the share of rows that order only some of the values, or none.
    """

    def __init__(self, dice: Dice, values: Sequence[str], partial: float = 0) -> None:
        self.values = values
        self._dice = dice
        self._partial = partial

    def draw(self, variable: str, parents: Sequence[str]) -> list[Statement]:
        """Return the statements of a table. Where draws keep having a parent that doesn't matter, one is dropped.

        Without that it might never end: if all rows on two values are partial, then all are empty.
        """
        while True:
            for _ in range(_ATTEMPTS):
                statements = self.attempt(variable, parents)
                if statements is not None:
                    return statements
            parents = parents[:-1]

    def attempt(self, variable: str, parents: Sequence[str]) -> list[Statement] | None:
        """Draw one table, and return its statements if every parent matters in it."""
        assignments = itertools.product(self.values, repeat=len(parents))
        rows = {assignment: self._order() for assignment in assignments}
        if not all(self._matters(rows, position) for position in range(len(parents))):
            return None
        statements = []
        for assignment, order in rows.items():
            if order:
                when = dict(zip(parents, assignment, strict=True))
                statements.append(Statement(variable, order, when))
        return statements

    def _order(self) -> list[str]:
        """Return the order of one row."""
        order = self._dice.shuffled(self.values)
        if self._partial and self._dice.chance(self._partial):
            length = 1 + self._dice.below(len(order) - 1)
            return order[:length] if length > 1 else []
        return order

    def _matters(self, rows: Rows, position: int) -> bool:
        """Tell whether a change to just the parent at this position can change the order."""
        for assignment, order in rows.items():
            with_first_value = (*assignment[:position], self.values[0], *assignment[position + 1 :])
            if order != rows[with_first_value]:
                return True
        return False
