"""A shortcut: dominance between tied outcomes of an inconsistent theory, where a gain may lead round to the goal.

Such a sequence begins with a gain within a cyclic component, after the ties that can't wait until later. From there on
it is an ordinary query.
"""

import itertools
from collections.abc import Collection, Iterator

from qpref_asp.model.flips import Flip, after_flips
from qpref_asp.model.kinds.net import Leap, Net
from qpref_asp.model.names import Assignment
from qpref_asp.reasoning.dominance.routes import Route
from qpref_asp.reasoning.dominance.smaller_query import PrunedSearch
from qpref_asp.watch import checkpoint


def round_trip(net: Net, search: PrunedSearch, better: Assignment, worse: Assignment) -> list[Flip] | None:
    """Return flips between two tied outcomes of which one is more than a tie, or None if there are none."""
    for opening in _openings(net, worse):
        after = after_flips(worse, opening)
        if net.are_tied(better, after):
            return opening + [Flip(variable, value) for variable, value in better.items() if after[variable] != value]
        rest = search.route(better, after)
        if isinstance(rest, Route):
            return opening + rest.flips
    return None


def _openings(net: Net, outcome: Assignment) -> Iterator[list[Flip]]:
    """Yield each first gain, after each choice among the ties that a gain could break by changing a parent."""
    choices = {}
    for variable in itertools.chain.from_iterable(net.cyclic_components):
        table, value = net.tables[variable], outcome[variable]
        tier = table.order(outcome).tier(value)
        if not all(set(tier) <= set(row.order.tier(value)) for row in table.rows):
            choices[variable] = [value, *(other for other in tier if other != value)]
    for values in itertools.product(*choices.values()):
        checkpoint()
        ties = [Flip(variable, new) for variable, new in zip(choices, values, strict=True) if new != outcome[variable]]
        for gain in _first_gains(net, after_flips(outcome, ties)):
            yield [*ties, *gain]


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
