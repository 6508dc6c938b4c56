"""Minimal sets of constraints that forbid an assignment."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from qpref_asp import watch
from qpref_asp.asp.clauses import Clauses
from qpref_asp.asp.feasibility import FeasibilitySolver, inside
from qpref_asp.asp.solver import Solver
from qpref_asp.model.derived.totals import let_name
from qpref_asp.model.names import Condition
from qpref_asp.model.orders import Order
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

        self._totals = instance.totals
        self._solver = FeasibilitySolver(instance, self._setup, ["waivers.lp"], needed=(), warns=False, waivable=True)
        self._activations = self._by_name(list(self._numbers), self._solver.activations)

    def minimal(self, region: Condition, better: tuple[str, Order, str] | None = None) -> tuple[str, ...] | None:
        """Return the names of a minimal conflict for the region, or None if some outcome there is feasible.

        The region may also ask that a total is `better`, in an order, than a value. What it asks of a total binds
        only through the `let` line, so that counts as one of the constraints.
        """
        solver = self._solver
        listed = {variable: values for variable, values in region.items() if variable not in self._totals}
        definitions = {let_name(x): solver.inside({x: values}) for x, values in region.items() if x in self._totals}
        if better:
            variable, order, value = better
            definitions[let_name(variable)] = [solver.totals[variable].better(order, value)]
        trial = _Trial(solver, solver.inside(listed), self._activations | definitions)
        conflict = trial.core(list(trial.activations))
        if conflict is None:
            return None
        conflict = trial.trimmed(conflict)
        smaller_trial = self._trial_of_only(conflict, listed) if definitions.keys().isdisjoint(conflict) else None
        return tuple(minimal_conflict(conflict, (smaller_trial or trial).core))

    def _trial_of_only(self, names: list[str], region: Condition) -> _Trial | None:
        """Return a solver for these constraints alone, if it needs no grounding. In a huge model each call is dear."""
        whole = self._solver.clauses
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
