"""Looks for a feasible outcome a few flips away, and then rules out all outcomes that the same move improves."""

from qpref_asp import watch
from qpref_asp.asp import facts, library
from qpref_asp.asp.feasibility import FeasibilitySolver
from qpref_asp.asp.solver import read_outcome
from qpref_asp.model.names import Assignment, Condition, Outcome
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.pareto.regions import FLIP_SPARINGLY, Regions

# How many sweeps away it looks: at first, and at most.
_FIRST_HORIZON = 2
_LAST_HORIZON = 4


class Improver:
    """improvement.lp, grounded once for every outcome that is asked about."""

    def __init__(self, engines: Engines) -> None:
        watch.report("grounding the flips")
        net = engines.net
        self._solver = FeasibilitySolver(
            engines.projection,
            engines.plan.setup,
            [*library.for_flips(net, "improvement.lp"), *engines.plan.tie_pruning],
            [*facts.preference_facts(net), *facts.turn_facts(net, net.sequence)],
            defaults=FLIP_SPARINGLY,
            warns=False,
            needed=net.variables,
        )
        self._solver.ground_steps(_FIRST_HORIZON)
        self._start = self._solver.literals("start", net.variables)
        self._end = self._solver.literals("value", net.variables)
        self._regions = Regions(engines)

    def look_further(self) -> None:
        """Add a sweep. Each makes every later question dearer, so this is for when an improvement was missed."""
        self._solver.ground_steps(min(self._solver.steps + 1, _LAST_HORIZON))

    def improve(self, outcome: Assignment, assumed: Condition, activation: int) -> Outcome | None:
        """Return a feasible outcome that dominates this one, and rule out its region under the activation literal.

        None proves nothing.
        """
        solver = self._solver
        start = [self._start[variable][value] for variable, value in outcome.items()]
        within_assumed = solver.inside(assumed)
        for horizon in range(1, solver.steps + 1):
            question = [solver.literal("horizon", horizon), *start, *within_assumed]
            if end := solver.find(question, lambda model: read_outcome(model, self._end, dict(outcome))):
                self._regions.exclude(activation, outcome, end, horizon)
                return end
        return None
