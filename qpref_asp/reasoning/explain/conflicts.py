"""Minimal sets of constraints that forbid an assignment."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from qpref_asp import watch
from qpref_asp.asp import facts
from qpref_asp.asp.clauses import Clauses
from qpref_asp.asp.constraint_facts import constraint_keys
from qpref_asp.asp.feasibility import clauses_of, inside
from qpref_asp.asp.solver import Solver
from qpref_asp.model.names import Condition
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.explain.minimal import minimal_conflict

_FEW = 32
"""A conflict of up to this many constraints is made minimal as it is."""


class _Trial(NamedTuple):
    """A solver, the assumptions for a region, and the activation literals of the constraints of each name."""

    solver: Solver
    given: Sequence[int]
    activations: Mapping[str, Sequence[int]]

    def core(self, names: Sequence[str]) -> list[str] | None:
        """Return some of these constraints that can't be met together, or None if they all can."""
        in_force = [literal for name in names for literal in self.activations[name]]
        if self.solver.satisfiable([*self.given, *in_force]):
            return None
        core = set(self.solver.core)
        return [name for name in names if not core.isdisjoint(self.activations[name])]

    def trimmed(self, conflict: list[str]) -> list[str]:
        """Return a smaller conflict, cheaply.

        Where an assumption is false before its turn, clingo's core has all that came earlier. So that one goes first.
        """
        names = conflict
        moved: set[str] = set()
        while len(names) > _FEW and names[-1] not in moved:
            moved.add(names[-1])
            names = self.core([names[-1], *names[:-1]]) or []
        kept = set(names)
        return [name for name in conflict if name in kept]


class Conflicts:
    """waivers.lp, grounded once. Constraints that share a name stand or fall together."""

    def __init__(self, engines: Engines) -> None:
        watch.report("grounding the constraints")
        instance = engines.projection
        self._setup = engines.plan.setup
        self._numbers: dict[str, list[int]] = {}
        for number, name in enumerate(instance.constraint_names, 1):
            self._numbers.setdefault(name, []).append(number)

        self._clauses = clauses_of(instance, self._setup, ())
        as_clauses = self._clauses.constraints if self._clauses else {}
        as_facts = [number for number in range(1, len(instance.constraints) + 1) if number not in as_clauses]
        data = list(facts.feasibility_facts(instance, self._setup, waivable=True, without=self._clauses))
        keys = constraint_keys(instance)
        data += [f"constraint({keys[number]})." for number in as_facts]
        self._solver = Solver(["waivers.lp"], data, self._setup, users_rules=facts.has_rules(instance))

        activations = self._clauses.add_to(self._solver, waivable=True) if self._clauses else {}
        waivers = self._solver.literals_by_term("waived")
        activations |= {number: -waivers.get(keys[number], self._solver.false) for number in as_facts}
        self._activations = self._by_name(list(self._numbers), activations)
        self._values = self._solver.literals("value", instance.domains)

    def minimal(self, region: Condition) -> tuple[str, ...] | None:
        """Return the names of a minimal conflict for the region, or None if some outcome there is feasible."""
        trial = _Trial(self._solver, inside(self._values, region), self._activations)
        conflict = trial.core(list(self._activations))
        if conflict is None:
            return None
        conflict = trial.trimmed(conflict)
        smaller_trial = self._trial_of_only(conflict, region) or trial
        return tuple(minimal_conflict(conflict, smaller_trial.core))

    def _trial_of_only(self, names: list[str], region: Condition) -> _Trial | None:
        """Return a solver for these constraints alone, if it needs no grounding. In a huge model each call is dear."""
        whole = self._clauses
        numbers = [number for name in names for number in self._numbers[name]]
        if whole is None or not all(region.values()) or not whole.constraints.keys() >= set(numbers):
            return None
        scope = {variable: None for number in numbers for variable in whole.constraints[number].scope}
        if not scope.keys() <= whole.variables.keys():
            return None
        domains = {variable: whole.variables[variable] for variable in scope}
        part = Clauses(domains, [(number, whole.constraints[number]) for number in numbers], ())
        solver = Solver([], [], self._setup)
        activations = part.add_to(solver, waivable=True)
        given = inside(solver.values, {variable: region[variable] for variable in scope if variable in region})
        return _Trial(solver, given, self._by_name(names, activations))

    def _by_name(self, names: Sequence[str], activations: Mapping[int, int]) -> dict[str, list[int]]:
        return {name: [activations[number] for number in self._numbers[name]] for name in names}
