"""The graph of a small net's outcomes, in which an edge is one sweep of flips.

The encodings give an outcome's edges once, when they are first needed. After that, a question is one on a graph.
"""

import heapq
import itertools
from collections import deque
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from qpref_asp import watch
from qpref_asp.model import graphs
from qpref_asp.model.answers.dominance import Cycle
from qpref_asp.model.flips import Flip
from qpref_asp.model.names import Assignment
from qpref_asp.model.outcome_graph import Values
from qpref_asp.reasoning.dominance.stepper import Sweep, whole_net_stepper
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.plan import Method


class _Node(NamedTuple):
    """A place in the search for a path: an outcome, and whether a flip that is more than a tie is still to come."""

    values: Values
    owes_gain: bool


class FlipGraph:
    """Outcomes are `Values` here, in the order of the net's variables."""

    def __init__(self, engines: Engines) -> None:
        self._domains = engines.net.variables
        self._variables = tuple(self._domains)
        self._stepper = engines.get(whole_net_stepper)
        # A sweep of the statements' own flips is as good as those flips one by one, and single flips are far fewer.
        self._most_flips = 1 if engines.plan.uses(Method.STATED_FLIPS) else len(self._variables)
        self._edges: dict[Sweep, frozenset[Values]] = {}
        self._reachable: dict[Values, frozenset[Values]] = {}
        self._outcomes: dict[Values, Values] = {}

    def values(self, outcome: Assignment) -> Values:
        """Return the outcome as a node of the graph."""
        return tuple([outcome[variable] for variable in self._variables])

    def leads(self, start: Values, goal: Values) -> bool:
        """Tell whether flips lead from the start to the goal. It fetches no more edges than it takes to get there."""
        return start == goal or goal in self.above(start)

    def above(self, start: Values) -> Iterator[Values]:
        """Yield the other outcomes that flips lead to from the start, the nearest first."""
        reached = {start}
        waiting = deque([start])
        while waiting:
            new = sorted(self._successors(waiting.popleft()) - reached)
            reached.update(new)
            waiting += new
            yield from new

    def reachable(self, start: Values) -> frozenset[Values]:
        """Return the start and all that flips lead to from it. That is kept, for questions about many pairs."""
        if start not in self._reachable:
            reached = {start}
            waiting = [start]
            while waiting:
                values = waiting.pop()
                if values in self._reachable:
                    reached |= self._reachable[values]
                else:
                    new = self._successors(values) - reached
                    reached |= new
                    waiting += new
            self._reachable[start] = frozenset(reached)
        return self._reachable[start]

    def leads_with_gain(self, start: Values, goal: Values) -> bool:
        """Tell whether flips, not all of them ties, lead from the start to the goal."""
        on_the_way = {values for values in self.reachable(start) if goal in self.reachable(values)}
        return any(on_the_way & self._successors(values, gaining=True) for values in on_the_way)

    def cycle(self) -> Cycle | None:
        """Return flips that lead from some outcome back to it, not all of them ties, or None if there are none."""
        edges = {values: self._successors(values) for values in itertools.product(*self._domains.values())}
        components = [set(component) for component in graphs.strong_components(edges) if len(component) > 1]
        for component in sorted(components, key=min):
            for values in sorted(component):
                if component & self._successors(values, gaining=True):
                    flips = self.shortest_path(values, values, gaining=True)
                    return Cycle(dict(zip(self._variables, values, strict=True)), tuple(flips))
        return None

    def shortest_path(self, start: Values, goal: Values, *, gaining: bool) -> list[Flip]:
        """Return the fewest flips to a goal that they are known to lead to. If `gaining`, one is more than a tie.

        This is Dijkstra's algorithm. Sweeps of more flips wait in the queue, and most are never asked for.
        """
        first = _Node(start, gaining)
        last = _Node(goal, False)
        arrivals: dict[_Node, tuple[_Node, Sweep] | None] = {first: None}
        queue = [(1, first, sweep) for sweep in _single_flips_from(first)]
        while last not in arrivals:
            distance, source, sweep = heapq.heappop(queue)
            if sweep.most_flips < self._most_flips:
                heapq.heappush(queue, (distance + 1, source, sweep._replace(most_flips=sweep.most_flips + 1)))
            for values in self._ends_of(sweep):
                node = _Node(values, source.owes_gain and not sweep.gaining)
                if node not in arrivals:
                    arrivals[node] = source, sweep
                    for following in _single_flips_from(node):
                        heapq.heappush(queue, (distance + 1, node, following))
        return self._flips_to(last, arrivals)

    def _flips_to(self, node: _Node, arrivals: Mapping[_Node, tuple[_Node, Sweep] | None]) -> list[Flip]:
        flips: list[Flip] = []
        while arrival := arrivals[node]:
            source, sweep = arrival
            flips[:0] = self._stepper.flips(self._variables, sweep, node.values)
            node = source
        return flips

    def _successors(self, start: Values, *, gaining: bool = False) -> frozenset[Values]:
        return self._ends_of(Sweep(start, gaining, self._most_flips))

    def _ends_of(self, sweep: Sweep) -> frozenset[Values]:
        if sweep.gaining and not self._stepper.has_ties:
            sweep = sweep._replace(gaining=False)  # every flip gains
        if sweep not in self._edges:
            watch.report(f"following the flips from {len(self._outcomes):,} outcomes")
            ends = self._stepper.successors(self._variables, sweep)
            # There are far more edges than outcomes, so equal outcomes share one tuple.
            self._edges[sweep] = frozenset(self._outcomes.setdefault(values, values) for values in ends)
        return self._edges[sweep]


def _single_flips_from(node: _Node) -> list[Sweep]:
    sweeps = [Sweep(node.values, gaining=False, most_flips=1)]
    if node.owes_gain:
        sweeps.append(Sweep(node.values, gaining=True, most_flips=1))
    return sweeps
