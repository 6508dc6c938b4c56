"""The graph of a net: which pairs of variables it orders, and how much each arc matters.

Sets of variables are bit masks here, as the transitive closure of a long chain would have millions of edges.
"""

from collections.abc import Iterator, Mapping, Sequence

from qpref_asp.model import graphs
from qpref_asp.model.answers.report import Arc
from qpref_asp.model.derived.aims import Aim, SizeOrder
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.orders import Order
from qpref_asp.model.pairs import Pairs
from qpref_asp.model.tables import Table
from qpref_asp.watch import checkpoint


def unordered_pairs(net: Net) -> tuple[Pairs, Pairs]:
    """Return the pairs with no arc and no importance statement, and those of them that no directed path joins."""
    variables = list(net.variables)
    bit = {variable: 1 << place for place, variable in enumerate(variables)}
    predecessors: dict[str, set[str]] = {variable: set() for variable in variables}
    successors: dict[str, set[str]] = {variable: set() for variable in variables}
    for link in net.links():
        source, target = net.sequence[link.source], net.sequence[link.target]
        predecessors[target].add(source)
        successors[source].add(target)

    stated = {x: sum(bit[other] for other in predecessors[x] | successors[x]) for x in variables}
    for chain in net.chains:
        whole_chain = sum(bit[variable] for variable in chain.order)
        for variable in chain.order:
            stated[variable] |= whole_chain

    ancestors = _transitive_closure(predecessors, bit)
    descendants = _transitive_closure(successors, bit)
    declared_later = {variable: (1 << len(variables)) - 2 * bit[variable] for variable in variables}
    non_ordered = [declared_later[x] & ~stated[x] for x in variables]
    still_open = [declared_later[x] & ~ancestors[x] & ~descendants[x] for x in variables]
    return Pairs(variables, non_ordered), Pairs(variables, still_open)


def _transitive_closure(edges: Mapping[str, set[str]], bit: Mapping[str, int]) -> dict[str, int]:
    """Return for each variable the mask of those that a path leads to."""
    reached = dict.fromkeys(edges, 0)
    for component in graphs.strong_components(edges):
        mask = 0
        for variable in component:
            for other in edges[variable]:
                mask |= bit[other] | reached[other]
        reached.update(dict.fromkeys(component, mask))
    return reached


def arcs(net: Net) -> Iterator[Arc]:
    """Yield each arc, with whether its child depends on its parent totally or in part."""
    for child, table in net.tables.items():
        for parent in table.parents:
            is_total = _is_totally_dependent(table, parent, net.variables[parent])
            yield Arc(parent, child, "total" if is_total else "partial")


def changes(table: Table, parent: str, values: Sequence[str]) -> Iterator[tuple[Order, Order]]:
    """Yield the orders of every two cases that differ only in this parent, the first having its first value."""
    first_value, *other_values = values
    if not other_values:
        return
    for condition, order in table.rows_within({parent: [first_value]}):
        checkpoint()
        for row in table.rows_within({**condition, parent: other_values}):
            yield order, row.order


def _is_totally_dependent(table: Table, parent: str, values: Sequence[str]) -> bool:
    """Tell whether any two values of the parent order every pair of the child's values oppositely."""
    if len(values) != 2:
        return False
    return all(_are_opposite(one, other) for one, other in changes(table, parent, values))


def _are_opposite(one: Order, other: Order) -> bool:
    if isinstance(one, SizeOrder) and isinstance(other, SizeOrder):
        return {one.aims, other.aims} == {(Aim("lowest"),), (Aim("highest"),)}
    return one.total and other.total and not one.has_ties and one.tiers == other.tiers[::-1]
