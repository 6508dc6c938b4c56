"""Minimal sets of constraints that forbid an assignment."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from qpref_asp import watch
from qpref_asp.asp import facts
from qpref_asp.asp.clauses import Clauses
from qpref_asp.asp.feasibility import clauses_of, inside
from qpref_asp.asp.solver import Solver
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Condition
from qpref_asp.model.options import Options
from qpref_asp.model.projection import projection
from qpref_asp.reasoning.explain.minimal import minimal_conflict

_FEW = 32


class _Trial(NamedTuple):
    """A solver, the literals of a region, and those that put the constraints of each name in force."""

    solver: Solver
    given: Sequence[int]
    in_force: Mapping[str, Sequence[int]]

    def blamed(self, names: Sequence[str]) -> list[str] | None:
        if self.solver.satisfiable([*self.given, *(literal for name in names for literal in self.in_force[name])]):
            return None
        core = set(self.solver.core)
        return [name for name in names if not core.isdisjoint(self.in_force[name])]

    def trimmed(self, conflict: list[str]) -> list[str]:
        """Where an assumption is false before its turn, clingo blames all that came earlier. So that one goes first."""
        names, moved = conflict, set[str]()
        while len(names) > _FEW and names[-1] not in moved:
            moved.add(names[-1])
            names = self.blamed([names[-1], *names[:-1]]) or []
        kept = set(names)
        return [name for name in conflict if name in kept]


class Conflicts:
    """Constraints that share a name stand or fall together."""

    def __init__(self, instance: Instance, options: Options) -> None:
        watch.report("grounding the constraints")
        self._options, self._numbers = options, dict[str, list[int]]()
        for number, name in enumerate(instance.constraint_names, 1):
            self._numbers.setdefault(name, []).append(number)
        self._clauses = clauses = clauses_of(projection(instance), options, ())
        rest = [n for n in range(1, len(instance.constraints) + 1) if not clauses or n not in clauses.constraints]
        data = [*facts.feasibility_facts(instance, options, waivable=True, without=clauses)]
        self._solver = Solver(["waivers.lp"], data + [f"constraint({number})." for number in rest], options)
        literals = clauses.add_to(self._solver, waivable=True) if clauses else {}
        literals |= {number: -self._solver.literal("waived", number) for number in rest}
        self._values = self._solver.literals("value", projection(instance).domains)
        self._in_force = {name: [literals[number] for number in own] for name, own in self._numbers.items()}

    def minimal(self, region: Condition) -> tuple[str, ...] | None:
        """None if some outcome there is feasible."""
        trial = _Trial(self._solver, inside(self._values, region), self._in_force)
        if (conflict := trial.blamed(list(self._in_force))) is None:
            return None
        conflict = trial.trimmed(conflict)
        return tuple(minimal_conflict(conflict, (self._apart(conflict, region) or trial).blamed))

    def _apart(self, names: list[str], region: Condition) -> _Trial | None:
        """A solver for these constraints alone, if it needs no grounding. In a huge model each question is dear."""
        numbers = [number for name in names for number in self._numbers[name]]
        if not (whole := self._clauses) or not all(region.values()) or not all(n in whole.constraints for n in numbers):
            return None
        scope = {x: None for number in numbers for x in whole.constraints[number].scope}
        if not scope.keys() <= whole.variables.keys():
            return None
        part = Clauses({x: whole.variables[x] for x in scope}, ((n, whole.constraints[n]) for n in numbers), ())
        literals = part.add_to(solver := Solver([], [], self._options), waivable=True)
        given = inside(solver.values, {x: region[x] for x in scope if x in region})
        return _Trial(solver, given, {name: [literals[number] for number in self._numbers[name]] for name in names})
