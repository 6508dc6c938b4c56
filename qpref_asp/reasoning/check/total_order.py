"""Whether flips order all outcomes, and if not, two that they leave incomparable."""

import itertools
from collections.abc import Iterator

from qpref_asp import watch
from qpref_asp.asp import facts
from qpref_asp.asp.solver import Model, Solver, shown
from qpref_asp.asp.terms import term
from qpref_asp.model.kinds.cpr_net import CPRNet
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Outcome
from qpref_asp.model.outcome_graph import Values
from qpref_asp.model.statements import Statement
from qpref_asp.reasoning.dominance.flip_search import FlipSearch
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.plan import Method
from qpref_asp.reasoning.subsumes.swaps import subsumption

_Pair = tuple[Outcome, Outcome]


def incomparable_pair(engines: Engines) -> _Pair | None:
    """Return two outcomes of a consistent net between which flips lead in neither direction, or None."""
    net, plan = engines.net, engines.plan
    if net.outcome_totals:
        from qpref_asp.reasoning.check.samples import sampled_incomparable_pair

        return sampled_incomparable_pair(engines, incomparable_pair)
    if plan.may_cycle:
        return _by_sorting(engines)
    if pair := _from_a_partial_row(net):
        return pair
    if net.acyclic and not net.has_leaps and not net.has_ties:
        return _among_neighbours(engines)
    if net.acyclic and plan.uses(Method.SWAPS):
        return _against_own_order(engines)
    return _by_sorting(engines)


def _from_a_partial_row(net: Net) -> _Pair | None:
    """Return two outcomes that differ only in two values which a row leaves unordered."""
    for variable, table in net.tables.items():
        for condition, order in table.partial_rows():
            outcome = net.forward_sweep({parent: values[0] for parent, values in condition.items()})
            first, second = order.incomparable_pair()
            return outcome | {variable: first}, outcome | {variable: second}
    return None


def _among_neighbours(engines: Engines) -> _Pair | None:
    """Ask neighbours.lp for two outcomes that are adjacent in a lexicographic order, but more than one flip apart."""
    net = engines.net
    data = list(facts.domain_facts(net.variables))
    for variable, table in net.tables.items():
        data += facts.row_facts(variable, table.rows)
    data += [f"next({term(variable)},{term(following)})." for variable, following in itertools.pairwise(net.sequence)]

    def read(model: Model) -> _Pair:
        values = {(side, variable): value for side, variable, value in shown(model, "has")}
        return {x: values["upper", x] for x in net.variables}, {x: values["lower", x] for x in net.variables}

    return Solver(["neighbours.lp"], data, engines.plan.setup).find([], read)


def _against_own_order(engines: Engines) -> _Pair | None:
    """Test whether the net has every dominance of a lexicographic order that agrees with it, as a total one must."""
    net = engines.net
    if any(len(chain.order) == len(net.variables) and not chain.when for chain in net.chains):
        return None
    statements = [Statement(each.variable, each.order, each.when) for each in net.preferences]
    found = subsumption(engines, CPRNet(net.variables, statements, [net.sequence]))
    return (found.better, found.worse) if found.better and found.worse else None


def _by_sorting(engines: Engines) -> _Pair | None:
    """Put one outcome after another into a chain, until one has no place in it. This assumes nothing about flips."""
    flips = engines.get(FlipSearch)
    is_transitive = engines.plan.uses(Method.CLIMBING)
    worst_first: list[Values] = []
    for values in _outcomes_nearest_first(engines.net):
        watch.report(f"{len(worst_first):,} outcomes are ordered so far")
        if is_transitive:
            other = _insert(values, worst_first, flips)
        else:
            other = next((each for each in worst_first if not _are_comparable(values, each, flips)), None)
            worst_first.append(values)
        if other:
            variables = engines.net.variables
            return dict(zip(variables, other, strict=True)), dict(zip(variables, values, strict=True))
    return None


def _insert(values: Values, worst_first: list[Values], flips: FlipSearch) -> Values | None:
    """Insert the outcome by binary search, or return one of the chain that it is incomparable with."""
    low, high = 0, len(worst_first)
    while low < high:
        middle = (low + high) // 2
        if flips.leads(worst_first[middle], values):
            low = middle + 1
        elif flips.leads(values, worst_first[middle]):
            high = middle
        else:
            return worst_first[middle]
    worst_first.insert(low, values)
    return None


def _are_comparable(one: Values, other: Values, flips: FlipSearch) -> bool:
    return flips.leads(one, other) or flips.leads(other, one)


def _outcomes_nearest_first(net: Net) -> Iterator[Values]:
    """Yield every outcome, by how many values set it apart from the first. Those that are near are quick to compare."""
    domains = list(net.variables.values())
    first = [values[0] for values in domains]
    for distance in range(len(domains) + 1):
        for places in itertools.combinations(range(len(domains)), distance):
            for others in itertools.product(*(domains[place][1:] for place in places)):
                outcome = list(first)
                for place, value in zip(places, others, strict=True):
                    outcome[place] = value
                yield tuple(outcome)
