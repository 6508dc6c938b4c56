"""Finds flips by asking the encodings alone: through the graph of a small net with cycles, and else by horizons."""

from collections.abc import Sequence

from qpref_asp.model.answers.dominance import Dominance
from qpref_asp.model.names import Assignment
from qpref_asp.reasoning.dominance.flip_graph import FlipGraph
from qpref_asp.reasoning.dominance.horizons import Horizons, Query
from qpref_asp.reasoning.dominance.problem import WholeNet
from qpref_asp.reasoning.dominance.pruning import Unreachable
from qpref_asp.reasoning.dominance.routes import Route, unreachable
from qpref_asp.reasoning.dominance.stepper import whole_net_stepper
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.plan import SMALL, Method


class EncodedSearch:
    """Finds flips between two different outcomes. Python reads no table to decide, so changed encodings do."""

    def __init__(self, engines: Engines) -> None:
        self._engines = engines
        self._net = engines.net
        self._plan = engines.plan
        self._horizons = Horizons(engines)
        self._whole = WholeNet(self._net)

    def route(self, better: Assignment, worse: Assignment) -> Route | Dominance:
        """Return flips from the worse outcome to the better, or else the evidence that there are none."""
        try:
            return self._route(Query(better, worse, wants_evidence=True))
        except Unreachable as proof:
            return self._evidence(proof, better, worse)

    def gaining_route(self, better: Assignment, worse: Assignment) -> Route | None:
        """Return flips from the worse outcome to the better of which one is more than a tie, or None."""
        try:
            return self._route(Query(better, worse, gaining=True, wants_evidence=True))
        except Unreachable:
            return None

    def obstacle(self, better: Assignment, worse: Assignment) -> Sequence[str] | None:
        """Return variables whose values keep flips from leading to the better outcome, or None if they lead there."""
        query = Query(better, worse)
        try:
            self._refute_in_graph(query)
            if not self._plan.uses(Method.PATHS_IN_GRAPH):
                self._horizons.search(query)
        except Unreachable as proof:
            return tuple(proof.variables)
        return None

    def _route(self, query: Query) -> Route:
        self._refute_in_graph(query)
        if not self._plan.uses(Method.PATHS_IN_GRAPH):
            return self._horizons.route(query)
        graph = self._engines.get(FlipGraph)
        flips = graph.shortest_path(graph.values(query.worse), graph.values(query.better), gaining=query.gaining)
        return Route(flips, lambda: flips)

    def _refute_in_graph(self, query: Query) -> None:
        """Raise Unreachable if the plan has the graph of flips, and it has no such path."""
        if not self._plan.uses(Method.FLIP_GRAPH):
            return
        graph = self._engines.get(FlipGraph)
        start, goal = graph.values(query.worse), graph.values(query.better)
        has_path = graph.leads_with_gain(start, goal) if query.gaining else graph.leads(start, goal)
        if not has_path:
            raise Unreachable(self._net.sequence, {})

    def _evidence(self, proof: Unreachable, better: Assignment, worse: Assignment) -> Dominance:
        net = self._net
        if not self._plan.uses(Method.STATED_FLIPS):
            return Dominance(False, "unreachable", part=net.sequence, core=net.sequence)
        core = [variable for variable in net.sequence if variable in proof.variables]
        if self._plan.uses(Method.PATHS_IN_GRAPH):
            core = self._minimal_core(core, better, worse)
        return unreachable(net, self._whole, core, better, worse)

    def _minimal_core(self, core: list[str], better: Assignment, worse: Assignment) -> list[str]:
        """Drop variables of a small net while the closure still fails on the rest."""
        stepper = self._engines.get(whole_net_stepper)
        for variable in reversed(core):
            rest = [other for other in core if other != variable]
            if stepper.never_reaches(rest, better, worse, gaining=False, most_visits=SMALL):
                core = rest
        return core
