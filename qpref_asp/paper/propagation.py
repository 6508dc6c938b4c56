"""The constraints C of the paper's searches, and what "strengthen C by X = x" infers."""

import math
from collections import Counter
from collections.abc import Generator, Iterable
from typing import Any

from qpref_asp.errors import UnsupportedError
from qpref_asp.model.constraints import FormulaConstraint, PlainConstraint, RulesConstraint, TableConstraint
from qpref_asp.model.formulas import evaluate
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Condition, Outcome
from qpref_asp.model.options import Propagation
from qpref_asp.paper.recursion import result
from qpref_asp.watch import checkpoint

_Domains = dict[str, tuple[str, ...]]


class Store:
    """The constraints with the assignment K so far. Changes are kept on a trail, to be undone on backtracking."""

    def __init__(self, instance: Instance, propagation: Propagation) -> None:
        self.assigned: Outcome = {}
        self._propagation = propagation
        self._auxiliary = list(instance.auxiliary)
        self._domains = dict(instance.domains)
        self._trail: list[tuple[str, tuple[str, ...], bool]] = []
        self._constraints: list[PlainConstraint] = []
        self._watching: dict[str, list[int]] = {variable: [] for variable in self._domains}
        for index, constraint in enumerate(instance.constraints):
            if isinstance(constraint, RulesConstraint):
                raise UnsupportedError(
                    f"the paper engine can't take the ASP constraints of {constraint.name}; use --engine asp"
                )
            self._constraints.append(constraint)
            for variable in constraint.scope:
                self._watching[variable].append(index)

    def start(self, assumed: Condition) -> bool:
        """Apply the assumptions, and infer what follows before any choice. False if C is inconsistent."""
        for variable, values in assumed.items():
            self._narrow(variable, tuple(value for value in self._domains[variable] if value in values))
        return all(assumed.values()) and self._propagate(range(len(self._constraints)))

    def mark(self) -> int:
        return len(self._trail)

    def strengthen(self, variable: str, value: str) -> Outcome | None:
        """The partial assignment that X = x induces, or None if C becomes inconsistent."""
        mark = self.mark()
        if value not in self._domains[variable]:
            return None
        self._narrow(variable, (value,))
        if not self._propagate(self._watching[variable]):
            return None
        return {x: self.assigned[x] for x, _, assigned in self._trail[mark:] if assigned}

    def undo(self, mark: int) -> None:
        while len(self._trail) > mark:
            variable, self._domains[variable], assigned = self._trail.pop()
            if assigned:
                del self.assigned[variable]

    def auxiliaries_have_values(self) -> bool:
        return bool(result(self._complete(0)))

    def _complete(self, index: int) -> Generator[Any, bool, bool]:
        if index == len(self._auxiliary):
            return True
        for value in self._domains[variable := self._auxiliary[index]]:
            mark = self.mark()
            completed = self.strengthen(variable, value) is not None and (yield self._complete(index + 1))
            self.undo(mark)
            if completed:
                return True
        return False

    def _narrow(self, variable: str, values: tuple[str, ...]) -> None:
        assigns = len(values) == 1 and variable not in self.assigned
        self._trail.append((variable, self._domains[variable], assigns))
        self._domains[variable] = values
        if assigns:
            self.assigned[variable] = values[0]

    def _propagate(self, indexes: Iterable[int]) -> bool:
        queue = dict.fromkeys(indexes)
        while queue:
            checkpoint()
            index, _ = queue.popitem()
            constraint = self._constraints[index]
            free = sum(variable not in self.assigned for variable in constraint.scope)
            if not free and not constraint.holds(self.assigned):
                return False
            if not free or self._propagation == "none" or (self._propagation == "forward-checking" and free > 1):
                continue
            for variable, values in _supported(constraint, {x: self._domains[x] for x in constraint.scope}).items():
                if not values:
                    return False
                if len(values) < len(self._domains[variable]):
                    self._narrow(variable, values)
                    queue.update({other: None for other in self._watching[variable] if other != index})
        return True


def _supported(constraint: PlainConstraint, domains: _Domains) -> _Domains:
    """The values that are part of some way to meet the constraint."""
    if isinstance(constraint, TableConstraint):
        sets = list(map(frozenset, domains.values()))
        rows = {tuple(row) for row in constraint.rows if all(map(frozenset.__contains__, sets, row))}
        tuples = math.prod(map(len, sets))
        supported = {}
        for column, (variable, values) in enumerate(domains.items()):
            uses = Counter(row[column] for row in rows)
            unsupported = 0 if constraint.allowed else tuples // len(values)
            supported[variable] = tuple(value for value in values if uses[value] != unsupported)
        return supported
    seen: set[tuple[str, str]] = set()
    for variable, values in domains.items():
        for value in values:
            if (variable, value) not in seen:
                box = result(_satisfy(constraint, domains | {variable: (value,)})) or {}
                seen.update((x, v) for x, found in box.items() for v in found)
    return {variable: tuple(v for v in values if (variable, v) in seen) for variable, values in domains.items()}


def _satisfy(constraint: FormulaConstraint, domains: _Domains) -> Generator[Any, _Domains | None, _Domains | None]:
    """Smaller domains on all of which the formula holds, if there are any."""
    if (truth := evaluate(constraint.terms, domains)[-1]) is not None:
        return domains if truth else None
    variable = next(variable for variable, values in domains.items() if len(values) > 1)
    for value in domains[variable]:
        if box := (yield _satisfy(constraint, domains | {variable: (value,)})):
            return box
    return None
