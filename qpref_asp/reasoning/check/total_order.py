"""Whether flips order all outcomes."""

import itertools

from qpref_asp.asp import facts
from qpref_asp.asp.solver import Model, Solver, shown
from qpref_asp.asp.terms import term
from qpref_asp.model.kinds.cpr_net import CPRNet
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Outcome
from qpref_asp.model.options import Options
from qpref_asp.model.statements import Statement
from qpref_asp.reasoning.best.search import Search
from qpref_asp.reasoning.dominance.flip_search import FlipSearch
from qpref_asp.reasoning.pareto.members import Pareto
from qpref_asp.reasoning.subsumes import subsumption

_Pair = tuple[Outcome, Outcome]


def incomparable_pair(net: Net, options: Options) -> _Pair | None:
    """In a consistent net: two outcomes between which flips lead in neither direction, or None if there are none."""
    for variable, table in net.tables.items() if not net.cyclic_components else ():
        for condition, order in table.partial_rows():
            outcome = net.forward_sweep({parent: values[0] for parent, values in condition.items()})
            first, second = order.incomparable_pair()
            return outcome | {variable: first}, outcome | {variable: second}
    if not net.acyclic:
        return _among_neighbours(net, options)
    return _against_own_order(net, options) if net.has_leaps or net.has_ties else _by_encoding(net, options)


def _by_encoding(net: Net, options: Options) -> _Pair | None:
    def read(model: Model) -> _Pair:
        values = {(side, variable): value for side, variable, value in shown(model, "has")}
        return {x: values["upper", x] for x in net.variables}, {x: values["lower", x] for x in net.variables}

    data = [
        *facts.domain_facts(net.variables),
        *(fact for variable, table in net.tables.items() for fact in facts.row_facts(variable, table.rows)),
        *(f"next({term(variable)},{term(following)})." for variable, following in itertools.pairwise(net.sequence)),
    ]
    return Solver(["neighbours.lp"], data, options).find([], read)


def _against_own_order(net: Net, options: Options) -> _Pair | None:
    """The order is total exactly if it holds every dominance of a lexicographic order that agrees with it."""
    if any(len(chain.order) == len(net.variables) and not chain.when for chain in net.chains):
        return None
    statements = [Statement(each.variable, each.order, each.when) for each in net.preferences]
    flips = FlipSearch(net, options)
    found = subsumption(
        net, CPRNet(net.variables, statements, [net.sequence]), lambda *pair: next(flips.answers(*pair)), options
    )
    return (found.better, found.worse) if found.better and found.worse else None


def _among_neighbours(net: Net, options: Options) -> _Pair | None:
    """Go down a ranking of all outcomes, until flips don't lead from one to the one before."""
    free = net.build(net.variables, {"preferences": net.preferences, "importance": net.chains})
    flips = FlipSearch(free, options)
    ranked = (outcome for outcome, _ in Pareto(free, Search(free, options), flips, options).ranked({}))
    return next((pair for pair in itertools.pairwise(ranked) if flips.obstacle(*pair) is not None), None)
