"""The feasible outcomes as one ground program, which is asked under assumptions."""

import functools
from collections.abc import Callable, Iterator, Sequence

from qpref_asp import watch
from qpref_asp.asp.feasibility import FeasibilitySolver
from qpref_asp.asp.settings import for_long_search, for_totals
from qpref_asp.asp.solver import Model, Solver, read_outcome
from qpref_asp.model.kinds.net import flip_net
from qpref_asp.model.names import Condition, Outcome, exactly
from qpref_asp.reasoning.best.descent import Descent
from qpref_asp.reasoning.best.paths import Path, values_on
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.plan import Method

_MANY_LEVELS = 300
"""With more variables than this, the `#heuristic` of lexicographic.lp pays."""


class Search:
    """Finds feasible outcomes, and the first of them along the lexicographic order.

    If the plan has steering, only the constraints are grounded, and a `descent` follows the preferences. Otherwise the
    encodings' `#minimize` says what comes first.
    """

    def __init__(self, engines: Engines) -> None:
        watch.report("grounding")
        self.instance = engines.instance
        steered = engines.plan.uses(Method.STEERING)
        self.solver = _constraints_solver(engines) if steered else _optimising_solver(engines)
        self.literals = self.solver.literals("value", engines.projection.domains)
        self.solver.values = self.literals
        self._totals = {variable: self.solver.totals[variable] for variable in self.instance.outcome_totals}
        self._outcome_literals = {x: self.literals[x] for x in self.instance.variables if x not in self._totals}
        self.descent = _descent(engines, self.solver) if steered else None

    def inside(self, region: Condition) -> list[int]:
        """Return the assumptions that keep an outcome within the region."""
        return self.solver.inside(region)

    def exclude(self, activation: int, *regions: Condition) -> None:
        """Rule out these sets of outcomes wherever the activation literal is assumed."""
        self.solver.forbid(*([activation, *self.inside(region)] for region in regions))

    def best(self, given: Sequence[int]) -> Outcome | None:
        """Return the first feasible outcome along the lexicographic order, or None if there is none."""
        if self.descent is None:
            return self.solver.find(given, self._read_outcome, optimal=True)
        path = self.descent.best_path(given, [])
        if path is None:
            return None
        if self.instance.has_ties:
            return self.any([*given, *self.descent.assuming(path)])
        return self.outcome(path)

    def any(self, given: Sequence[int]) -> Outcome | None:
        """Return some feasible outcome, or None if there is none."""
        return self.solver.find(given, self._read_outcome)

    def _read_outcome(self, model: Model) -> Outcome:
        outcome = read_outcome(model, self._outcome_literals)
        if not self._totals:
            return outcome
        outcome |= {variable: total.value(model) for variable, total in self._totals.items()}
        return {variable: outcome[variable] for variable in self.instance.variables}

    def completion(self, given: Sequence[int]) -> Outcome | None:
        """Return some feasible outcome with values for the auxiliary variables too."""
        return self.solver.find(given, lambda model: read_outcome(model, self.literals))

    def every(self, given: Sequence[int], variables: Sequence[str] | None = None) -> Iterator[Outcome]:
        """Yield every feasible outcome, or all values that some listed variables have, in no particular order."""
        read: Callable[[Model], Outcome] = self._read_outcome
        if variables is not None:
            read = functools.partial(read_outcome, literals={x: self.literals[x] for x in variables})
        with self.solver.activation_literal() as activation:
            while (outcome := self.solver.find([activation, *given], read)) is not None:
                self.exclude(activation, exactly(outcome))
                yield outcome

    def rank(self, outcome: Outcome) -> list[int]:
        """Return a key that sorts feasible outcomes along the lexicographic order."""
        if self.descent:
            return self.instance.ranks(outcome)
        cost = self.solver.find(self.inside(exactly(outcome)), lambda model: list(model.cost), optimal=True)
        return cost or []

    def outcome(self, path: Path) -> Outcome:
        """Return the outcome that a path of the descent leads to. Where a step is a tie, it has the first value."""
        values = values_on(path)
        return {variable: values[variable] for variable in self.instance.variables}


def _constraints_solver(engines: Engines) -> FeasibilitySolver:
    """Return a solver whose models are the feasible outcomes."""
    recorded = engines.plan.uses(Method.REGIONS)
    return FeasibilitySolver(engines.projection, engines.plan.setup, needed=(), recorded=recorded)


def _descent(engines: Engines, solver: Solver) -> Descent:
    """Return the descent on the solver of the constraints, with a long search if the plan has one."""
    projection = engines.projection
    setup = engines.plan.setup

    def build_long() -> Solver:
        long_solver = FeasibilitySolver(projection, setup, needed=(), warns=False, defaults=for_long_search())
        long_solver.values = long_solver.literals("value", projection.domains)
        return long_solver

    return Descent(engines.instance, solver, build_long if engines.plan.uses(Method.LONG_SEARCH) else None)


def _optimising_solver(engines: Engines) -> FeasibilitySolver:
    """Return a solver whose optimal models are the best outcomes."""
    from qpref_asp.asp import facts, library

    instance = engines.instance
    preferences = list(facts.preference_facts(instance))
    net = flip_net(instance)
    if net and net.acyclic:
        # Any topological order gives a member, but explanations must refer to the one that was searched.
        preferences += facts.chain_facts(0, net.sequence)
    defaults = ["--heuristic=Domain"] if len(instance.variables) > _MANY_LEVELS else []
    defaults += for_totals(instance.outcome_totals.values())
    return FeasibilitySolver(
        engines.projection,
        engines.plan.setup,
        library.for_best(instance),
        preferences,
        needed=instance.variables,
        aims=True,
        recorded=engines.plan.uses(Method.REGIONS),
        defaults=defaults,
    )
