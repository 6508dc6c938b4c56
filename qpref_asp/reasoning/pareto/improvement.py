"""Looks for a feasible outcome a few flips away, and then rules out all outcomes that the same move improves."""

from qpref_asp import watch
from qpref_asp.asp import facts, library
from qpref_asp.asp.feasibility import feasibility_solver, inside
from qpref_asp.asp.solver import read_outcome
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Assignment, Condition, Outcome
from qpref_asp.model.options import Options
from qpref_asp.reasoning.best.search import Search
from qpref_asp.reasoning.pareto.regions import FLIP_SPARINGLY, Regions

_FIRST_HORIZON = 2
_LAST_HORIZON = 4


class Improver:
    """The flips are grounded once, for every outcome that is asked about."""

    def __init__(self, net: Net, search: Search, options: Options) -> None:
        watch.report("grounding the flips")
        data = [*facts.preference_facts(net), *facts.turn_facts(net, net.sequence)]
        names = library.for_flips(net, "improvement.lp")
        self._solver = feasibility_solver(
            net, options, names, data, defaults=FLIP_SPARINGLY, warns=False, needed=net.variables
        )
        self._solver.ground_steps(_FIRST_HORIZON)
        self._start = self._solver.literals("start", net.variables)
        self._end = self._solver.literals("value", net.variables)
        self._domains = net.domains
        self._regions = Regions(net, search, options)

    def look_further(self) -> None:
        """Each sweep makes every later question dearer, so one is added only after an improvement was missed."""
        self._solver.ground_steps(min(self._solver.steps + 1, _LAST_HORIZON))

    def improve(self, outcome: Assignment, assumed: Condition, activation: int) -> Outcome | None:
        """A feasible outcome that dominates this one, whose region is then off under the activation.

        None proves nothing.
        """
        question = [self._start[x][value] for x, value in outcome.items()]
        question += inside(self._solver.literals("value", {x: self._domains[x] for x in assumed}), assumed)
        for horizon in range(1, self._solver.steps + 1):
            asked = [self._solver.literal("horizon", horizon), *question]
            if end := self._solver.find(asked, lambda model: read_outcome(model, self._end, dict(outcome))):
                self._regions.exclude(activation, outcome, end, horizon)
                return end
        return None
