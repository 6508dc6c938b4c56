"""The graph of a net: which pairs of variables it orders, and how much each arc matters."""

import functools
import operator
from collections.abc import Iterator, Sequence

from qpref_asp.model import graphs
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.orders import Order
from qpref_asp.model.pairs import Pairs
from qpref_asp.model.tables import Table
from qpref_asp.watch import checkpoint


def unordered_pairs(net: Net) -> tuple[Pairs, Pairs]:
    """The pairs with no arc and no importance statement, and those of them that no directed path joins."""
    variables = list(net.variables)
    earlier, later_ones = ({variable: set[str]() for variable in variables} for _ in range(2))
    for link in net.links():
        earlier[net.sequence[link.target]].add(net.sequence[link.source])
        later_ones[net.sequence[link.source]].add(net.sequence[link.target])
    bit = {variable: 1 << place for place, variable in enumerate(variables)}
    stated = {x: sum(bit[other] for other in earlier[x] | later_ones[x]) for x in variables}
    for chain in net.chains:
        everyone = sum(bit[variable] for variable in chain.order)
        stated.update({variable: stated[variable] | everyone for variable in chain.order})
    # Bit masks, as the closure of a long chain would have millions of edges.
    joined = dict.fromkeys(variables, 0)
    for direction in (earlier, later_ones):
        upstream = dict.fromkeys(variables, 0)
        for component in graphs.strong_components(direction):
            paths = (upstream[other] | bit[other] for variable in component for other in direction[variable])
            upstream.update(dict.fromkeys(component, functools.reduce(operator.or_, paths, 0)))
        joined = {variable: mask | upstream[variable] for variable, mask in joined.items()}
    later = {variable: (1 << len(variables)) - 2 * bit[variable] for variable in variables}
    return (
        Pairs(variables, [later[x] & ~stated[x] for x in variables]),
        Pairs(variables, [later[x] & ~joined[x] for x in variables]),
    )


def changes(table: Table, parent: str, values: Sequence[str]) -> Iterator[tuple[Order, Order]]:
    """The pairs of orders in every two cases that differ only in this parent, the first having its first value."""
    for condition, order in table.rows_within({parent: values[:1]}):
        checkpoint()
        if values[1:]:
            yield from ((order, row.order) for row in table.rows_within({**condition, parent: values[1:]}))


def totally_dependent(table: Table, parent: str, values: Sequence[str]) -> bool:
    """Do any two values of the parent order every pair of the child's values oppositely?"""
    return len(values) == 2 and all(
        one.total and other.total and not one.has_ties and one.tiers == other.tiers[::-1]
        for one, other in changes(table, parent, values)
    )
