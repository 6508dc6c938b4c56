"""A shortcut: the outcomes from which one sweep of flips leads to a given one, read off the tables.

In a *sweep*, each variable in turn may flip once, here to its value in the given outcome. That outcome is feasible, so
the Pareto search can rule out all that lie below it with one nogood.
"""

import itertools
from collections.abc import Mapping

import clingo

from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Assignment
from qpref_asp.model.orders import Chain, Order
from qpref_asp.model.statements import can_hold
from qpref_asp.reasoning.best.search import Search


def one_sweep_below(net: Net, outcome: Assignment, search: Search, totals_can_flip: Mapping[str, int]) -> list[int]:
    """Return literals that hold together only for outcomes from which one sweep leads to this one.

    Each total comes with a literal that says that it can flip to its value in the outcome, or needs no flip.
    """
    orders = dict(net.walk(outcome))
    # The values from which each variable can flip to its value in the outcome, or that need no flip.
    starts = {}
    for variable, order in orders.items():
        if variable not in net.totals:
            starts[variable] = [*order.tier(outcome[variable]), *order.below(outcome[variable])]

    if net.cyclic_components:
        # A parent whose turn comes later must be in place from the start.
        turn = {variable: turn for turn, variable in enumerate(orders)}
        for variable, table in net.tables.items():
            for parent in table.parents:
                if turn[parent] > turn[variable]:
                    starts[parent] = [outcome[parent]]
    elif net.has_leaps:
        return _literals_with_leaps(net, outcome, search, orders, starts, totals_can_flip)
    return [*search.inside(starts), *totals_can_flip.values()]


def _literals_with_leaps(
    net: Net,
    outcome: Assignment,
    search: Search,
    orders: dict[str, Order],
    starts: dict[str, list[str]],
    totals_can_flip: Mapping[str, int],
) -> list[int]:
    """Return literals that say that each variable has one of its `starts`, or is freed.

    A variable is *freed* to start from any value if one that matters more rises, that is, flips to a better value.
    """
    next_in_chains = _next_in_chains(net, outcome)
    # The literals that free each variable. The key is the number of a chain of importance, or marks a statement.
    freed_by: dict[str, dict[object, int]] = {variable: {} for variable in orders}
    totals_rise = {x: search.solver.totals[x].worse(orders[x], outcome[x]) for x in net.outcome_totals}
    literals = []
    with search.solver.backend() as backend:
        for variable, order in orders.items():
            value = outcome[variable]
            literal_of = search.literals.get(variable, {})
            freed = freed_by[variable]

            for number, less_important in next_in_chains[variable]:
                # A condition is tested before the flip, so one on this variable itself reads where it starts.
                allowed = set(net.chains[number].condition.get(variable, literal_of))
                reasons = [literal_of[lower] for lower in order.below(value) if lower in allowed]
                if variable in totals_rise:
                    reasons.append(totals_rise[variable])
                if number in freed:  # along a chain, being freed passes from each variable to the next
                    reasons.append(freed[number])
                freed_by[less_important][number] = _any_of(backend, reasons)

            for statement in net.tables[variable].statements:
                if not statement.regardless or not statement.applies(outcome):
                    continue
                lower_values = _values_below(statement.chain(net.variables), value)
                rises = totals_rise.get(variable) or _any_of(backend, [literal_of[lower] for lower in lower_values])
                for other in statement.regardless:
                    freed_by[other][variable, id(statement)] = rises

            if variable in totals_can_flip:
                literals.append(_any_of(backend, [totals_can_flip[variable], *freed.values()]))
            elif len(starts[variable]) < len(literal_of):
                can_flip = [literal_of[start] for start in starts[variable]]
                literals.append(_any_of(backend, [*can_flip, *freed.values()]))
    return literals


def _next_in_chains(net: Net, outcome: Assignment) -> dict[str, list[tuple[int, str]]]:
    """Return for each variable the chains of importance that hold in the outcome, as (number, next variable there)."""
    following: dict[str, list[tuple[int, str]]] = {variable: [] for variable in net.variables}
    for number, chain in enumerate(net.chains):
        if can_hold(chain.condition, outcome):
            for more_important, less_important in itertools.pairwise(chain.order):
                following[more_important].append((number, less_important))
    return following


def _values_below(chain: Chain, value: str) -> list[str]:
    """Return the values that a statement's chain ranks below this one. There are none if it doesn't name the value."""
    for place, tier in enumerate(chain):
        if value in tier:
            return list(itertools.chain.from_iterable(chain[place + 1 :]))
    return []


def _any_of(backend: clingo.Backend, literals: list[int]) -> int:
    """Return a literal that holds if any of these does."""
    if len(literals) == 1:
        return literals[0]
    atom: int = backend.add_atom()
    for literal in literals:
        backend.add_rule([atom], [literal])
    return atom
