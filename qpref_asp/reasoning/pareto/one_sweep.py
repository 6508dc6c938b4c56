"""A shortcut: the outcomes from which one sweep of flips leads to a given one, read off the tables."""

from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Assignment
from qpref_asp.model.statements import can_hold
from qpref_asp.reasoning.best.search import Search


def one_sweep_below(net: Net, outcome: Assignment, search: Search) -> list[int]:
    """Literals that hold together only for such outcomes. Each variable in turn flips to the outcome's value."""
    orders = dict(net.walk(outcome))
    region = {x: [*order.tier(outcome[x]), *order.below(outcome[x])] for x, order in orders.items()}
    if net.cyclic_components:
        # A parent whose turn comes later must be in place from the start.
        place = {variable: place for place, variable in enumerate(orders)}
        region |= {p: [outcome[p]] for x, table in net.tables.items() for p in table.parents if place[p] > place[x]}
    if net.cyclic_components or not net.has_leaps:
        return search.inside(region)
    # A variable may have any value if one that matters more rises. Along a chain, that passes from each to the next.
    following: dict[str, list[tuple[int, str]]] = {variable: [] for variable in orders}
    for number, chain in enumerate(net.chains):
        for more, less in zip(chain.order, chain.order[1:] if can_hold(chain.condition, outcome) else (), strict=False):
            following[more].append((number, less))
    freed: dict[str, dict[object, int]] = {variable: {} for variable in orders}
    literals = []
    with search.solver.backend() as backend:

        def any_of(literals: list[int]) -> int:
            if len(literals) == 1:
                return literals[0]
            atom: int = backend.add_atom()
            for each in literals:
                backend.add_rule([atom], [each])
            return atom

        for x, order in orders.items():
            own, lower = search.literals[x], [search.literals[x][value] for value in order.below(outcome[x])]
            for number, less in following[x]:
                freed[less][number] = any_of([*lower, *([freed[x][number]] if number in freed[x] else [])])
            for statement in (s for s in net.tables[x].statements if s.regardless and s.applies(outcome)):
                tiers = statement.chain(net.variables)
                start = next((place + 1 for place, tier in enumerate(tiers) if outcome[x] in tier), len(tiers))
                rises = any_of([own[value] for tier in tiers[start:] for value in tier])
                for other in statement.regardless:
                    freed[other][x, id(statement)] = rises
            if len(region[x]) < len(own):
                literals.append(any_of([*(own[value] for value in region[x]), *freed[x].values()]))
    return literals
