"""Dominance in any net or theory. docs/dominance.md explains the method, and why a "no" is a proof."""

from collections.abc import Iterator, Sequence

from qpref_asp import watch
from qpref_asp.model.answers.dominance import Dominance
from qpref_asp.model.flips import Flip
from qpref_asp.model.names import Assignment
from qpref_asp.model.outcome_graph import Values
from qpref_asp.reasoning.dominance.encoded_search import EncodedSearch
from qpref_asp.reasoning.dominance.flip_graph import FlipGraph
from qpref_asp.reasoning.dominance.round_trips import round_trip
from qpref_asp.reasoning.dominance.routes import Route, replay
from qpref_asp.reasoning.dominance.smaller_query import PrunedSearch
from qpref_asp.reasoning.dominance.stepper import whole_net_stepper
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.plan import Method


class FlipSearch:
    """Answers any number of queries on one net. One outcome dominates another if flips, not all ties, lead to it."""

    def __init__(self, engines: Engines) -> None:
        self._engines = engines
        self._net = engines.net
        self._plan = engines.plan
        self._search = PrunedSearch(engines) if self._plan.uses(Method.SMALLER_QUERY) else EncodedSearch(engines)

    def answers(self, better: Assignment, worse: Assignment, *, shortest: bool = False) -> Iterator[Dominance]:
        """Yield the answer with its evidence, and then, if asked for, the same with a shortest sequence."""
        found = self._route(better, worse)
        if isinstance(found, Dominance):
            yield found
            return
        yield self._yes(found.flips, better, worse, shortest=False)
        if shortest:
            watch.report("looking for a shorter sequence")
            yield self._yes(self._shortest(found, better, worse), better, worse, shortest=True)

    def obstacle(self, better: Assignment, worse: Assignment) -> Sequence[str] | None:
        """Return variables whose values keep flips from leading to the better outcome.

        None means that they do lead there, if only by ties.
        """
        return None if better == worse else self._search.obstacle(better, worse)

    def leads(self, start: Values, goal: Values) -> bool:
        """Tell whether flips, if only ties, lead from the start to the goal. It is quick to ask about many pairs."""
        if self._plan.uses(Method.PATHS_IN_GRAPH):
            return goal in self._engines.get(FlipGraph).reachable(start)
        better = dict(zip(self._net.variables, goal, strict=True))
        worse = dict(zip(self._net.variables, start, strict=True))
        return self.obstacle(better, worse) is None

    def _route(self, better: Assignment, worse: Assignment) -> Route | Dominance:
        """Return flips that prove the dominance, or else the "no"."""
        if better == worse:
            return Dominance(False, "equal")
        if not self._plan.uses(Method.STATED_FLIPS):
            return self._route_by_changed_flips(better, worse)
        if not self._net.are_tied(better, worse):
            return self._search.route(better, worse)
        # Ties alone are no dominance, and a gain can only be undone round a cycle.
        route = self._gaining_route(better, worse) if self._plan.may_cycle else None
        return route or Dominance(False, "tied")

    def _route_by_changed_flips(self, better: Assignment, worse: Assignment) -> Route | Dominance:
        """Do the same where only the encodings know which outcomes are tied."""
        found = self._search.route(better, worse)
        if isinstance(found, Dominance) or not self._engines.get(whole_net_stepper).has_ties:
            return found
        if self.obstacle(worse, better) is not None:
            return found  # a way with no way back is no tie
        return self._gaining_route(better, worse) or Dominance(False, "tied")

    def _gaining_route(self, better: Assignment, worse: Assignment) -> Route | None:
        """Return flips between tied outcomes of which one is more than a tie, or None if there are none."""
        if isinstance(self._search, EncodedSearch):
            return self._search.gaining_route(better, worse)
        flips = round_trip(self._net, self._search, better, worse)
        if flips is None:
            return None

        def shortest() -> list[Flip]:
            # The shortcut tries only the openings that it needs for some way round, which may miss the shortest.
            route = self._engines.get(EncodedSearch).gaining_route(better, worse)
            assert route is not None
            return route.shortest()

        return Route(flips, shortest)

    def _shortest(self, route: Route, better: Assignment, worse: Assignment) -> list[Flip]:
        """Return the fewest flips. Round a cycle, the graph saves the solver from ruling out every shorter path."""
        if not (isinstance(self._search, PrunedSearch) and self._plan.uses(Method.PATHS_IN_GRAPH)):
            return route.shortest()
        graph = self._engines.get(FlipGraph)
        return graph.shortest_path(graph.values(worse), graph.values(better), gaining=self._net.are_tied(better, worse))

    def _yes(self, flips: list[Flip], better: Assignment, worse: Assignment, *, shortest: bool) -> Dominance:
        if self._plan.uses(Method.STATED_FLIPS):
            replay(self._net, flips, better, worse)
        return Dominance(True, "flips", tuple(flips), shortest)
