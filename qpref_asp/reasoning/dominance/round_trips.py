"""A shortcut: dominance between tied outcomes of an inconsistent theory, where a gain may lead round to the goal.

Such a sequence begins with a gain within a cyclic component. From there on it is an ordinary query.
"""

import itertools
from collections.abc import Collection, Iterator

from qpref_asp.model.flips import Flip, after_flips
from qpref_asp.model.kinds.net import Leap, Net
from qpref_asp.model.names import Assignment
from qpref_asp.reasoning.dominance.routes import Route
from qpref_asp.reasoning.dominance.smaller_query import PrunedSearch


def round_trip(net: Net, search: PrunedSearch, better: Assignment, worse: Assignment) -> Route | None:
    """Return flips between two tied outcomes of which one is more than a tie, or None if there are none."""
    routes = _routes(net, search, better, worse)
    first = next(routes, None)
    if first is None:
        return None
    return Route(first.flips, lambda: min((route.shortest() for route in [first, *routes]), key=len))


def _routes(net: Net, search: PrunedSearch, better: Assignment, worse: Assignment) -> Iterator[Route]:
    """Yield a route for each first gain from which flips lead on to the goal."""
    for opening in _first_gains(net, worse):
        after = after_flips(worse, opening)
        if net.are_tied(better, after):
            ties = [Flip(variable, value) for variable, value in better.items() if after[variable] != value]
            yield _joined(opening, Route(ties, ties.copy))
            continue
        rest = search.route(better, after)
        if isinstance(rest, Route):
            yield _joined(opening, rest)


def _joined(opening: list[Flip], rest: Route) -> Route:
    return Route(opening + rest.flips, lambda: opening + rest.shortest())


def _first_gains(net: Net, outcome: Assignment) -> Iterator[list[Flip]]:
    """Yield each flip within a cyclic component that is no tie, after the tie that it may need first."""
    on_cycles = [variable for component in net.cyclic_components for variable in component]
    for variable in on_cycles:
        order = net.tables[variable].order(outcome)
        for value in order.above(outcome[variable]):
            yield [Flip(variable, value)]
        for leap, start in itertools.product(net.leaps(variable), order.tier(outcome[variable])):
            tie = [] if start == outcome[variable] else [Flip(variable, start)]
            for flip in _leaps_from(net, {**outcome, variable: start}, variable, leap, on_cycles):
                yield [*tie, flip]


def _leaps_from(net: Net, outcome: Assignment, variable: str, leap: Leap, on_cycles: Collection[str]) -> Iterator[Flip]:
    """Yield the flips by this leap that also change some variable within a cyclic component."""
    freed = [other for other in leap.frees if other in on_cycles]
    for value in leap.rises_from(outcome[variable]):
        for values in itertools.product(*(net.variables[other] for other in freed)):
            others = tuple((other, new) for other, new in zip(freed, values, strict=True) if new != outcome[other])
            flip = Flip(variable, value, others)
            if others and leap.allows(outcome, flip):
                yield flip
