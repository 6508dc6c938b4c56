"""The feasible outcomes of an instance whose one spreadsheet decides them, as numbered candidates."""

import itertools
import math
import operator
from array import array
from collections.abc import Iterable, Iterator, Sequence

from qpref_asp import watch
from qpref_asp.model.constraints import RulesConstraint
from qpref_asp.model.derived.totals import Total
from qpref_asp.model.listing import with_listed_totals
from qpref_asp.model.names import Condition, Outcome
from qpref_asp.model.numbers import EMPTY
from qpref_asp.model.orders import Order
from qpref_asp.model.sheets import Coding
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.rows.filters import meeting_constraint
from qpref_asp.watch import lazy


class Candidates:
    """A *candidate* is a row together with a *case*: values for the few variables that are no columns.

    Its number is that of the case times the number of rows, plus that of the row.
    """

    def __init__(self, engines: Engines) -> None:
        instance = engines.instance
        (self.sheet,) = instance.sheets
        self._constraints = instance.constraints
        self._totals = instance.totals
        domains = instance.vocabulary.domains.items()
        free = {x: values for x, values in domains if x not in self.sheet.columns and x not in self._totals}
        self._cases = [dict(zip(free, values, strict=True)) for values in itertools.product(*free.values())]
        self._height = self.sheet.height
        self._codings: dict[str, Coding] = {}
        self._places: dict[tuple[str, int], Sequence[int]] = {}
        self.instance = with_listed_totals(instance, {x: self.coding(x).names for x in instance.outcome_totals})
        """The instance, in which a total has just the values of the candidates."""

    def coding(self, variable: str) -> Coding:
        """Return the variable's value in each candidate."""
        if variable not in self._codings:
            if variable in self._totals:
                codes, names = self._coding_of(self._totals[variable])
            elif variable in self.sheet.columns:
                codes, names = self.sheet.coding(variable)
                codes = codes if len(self._cases) == 1 else array("I", codes) * len(self._cases)
            else:
                names = [case[variable] for case in self._cases]
                codes = array("I")
                for number in range(len(self._cases)):
                    codes += array("I", [number]) * self._height
            self._codings[variable] = Coding(codes, names)
        return self._codings[variable]

    def _coding_of(self, total: Total) -> Coding:
        """Return a total's value in each candidate, with the names in ascending order."""
        sums: list[float] = [total.constant] * (len(self._cases) * self._height)
        for variable, weights in total.weights.items():
            watch.checkpoint()
            codes, names = self.coding(variable)
            by_code = [weights.get(name, math.inf) for name in names]  # an empty value makes the sum infinite
            sums = list(map(operator.add, sums, map(by_code.__getitem__, codes)))
        distinct = sorted(set(sums))
        code_of = {steps: code for code, steps in enumerate(distinct)}
        names = [EMPTY if steps == math.inf else total.value(int(steps)) for steps in distinct]
        return Coding(array("I", map(code_of.__getitem__, sums)), names or [EMPTY])

    def places(self, variable: str, order: Order) -> Sequence[int]:
        """Return for each code of the variable the place of its value in one of the instance's orders."""
        key = (variable, id(order))
        if key not in self._places:
            names = self.coding(variable).names
            column = self.sheet.columns.get(variable)
            places = column.places_in(order) if column and names is column.names else None
            # A value that the variable lacks is in no candidate, so any place will do for it.
            self._places[key] = places or array("I", map(order.place.get, names, itertools.repeat(0)))
        return self._places[key]

    def row(self, candidate: int) -> int:
        return candidate % self._height

    def outcome(self, candidate: int) -> Outcome:
        return next(self.assignments([candidate], self.instance.variables))

    def assignments(self, candidates: Sequence[int], variables: Iterable[str]) -> Iterator[Outcome]:
        """Yield the values that each of the candidates has for the variables."""
        scope = list(variables)
        columns = [self.coding(variable).values(candidates) for variable in scope]
        return (dict(zip(scope, values, strict=True)) for values in zip(*columns, strict=True))

    def meeting(self, given: Condition) -> Sequence[int]:
        """Return the feasible candidates that meet the condition, in order."""
        if not given:
            return self._feasible
        cases = [n for n, case in enumerate(self._cases) if all(case[x] in given[x] for x in case if x in given)]
        found = self._numbered(self.sheet.matching(given), cases)
        for variable in given.keys() & self._totals.keys():
            found = self.coding(variable).rows_with(given[variable], found)
        return found if len(self._constraints) == 1 else list(filter(self._feasible_set.__contains__, found))

    def _numbered(self, rows: Sequence[int], cases: Sequence[int]) -> Sequence[int]:
        if list(cases) == [0]:
            return rows
        return [case * self._height + row for case in cases for row in rows]

    @lazy
    def _feasible(self) -> Sequence[int]:
        watch.report("testing the rows")
        candidates = self._numbered(self.sheet.kept, range(len(self._cases)))
        for constraint in self._constraints:
            if constraint is not self.sheet:
                assert not isinstance(constraint, RulesConstraint)
                candidates = meeting_constraint(constraint, candidates, self.coding)
        return candidates

    @lazy
    def _feasible_set(self) -> frozenset[int]:
        return frozenset(self._feasible)
