"""The graph of an instance's outcomes, in which paths are dominances."""

import itertools
import math
from collections.abc import Iterator

from qpref_asp import limits
from qpref_asp.model import graphs
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net, flip_net
from qpref_asp.model.names import Outcome
from qpref_asp.model.statements import can_hold
from qpref_asp.watch import checkpoint

Values = tuple[str, ...]
"""An outcome as its values, in the order of the instance's variables."""
Edge = tuple[Values, Values]
"""A worse outcome and a better one."""


def count_outcomes(instance: Instance) -> int:
    """Return the number of outcomes, feasible or not."""
    instance.require_listed("its outcomes can't be listed either; `draw` without --outcomes shows the preferences")
    return math.prod(map(len, instance.variables.values()))


def all_outcomes(instance: Instance) -> list[Outcome]:
    """Return every outcome, feasible or not."""
    domains = instance.variables
    return [dict(zip(domains, values, strict=True)) for values in itertools.product(*domains.values())]


def dominance_edges(instance: Instance) -> list[Edge]:
    """Return edges from each outcome to those that are one step better.

    Tied outcomes don't dominate each other, so no edge joins them. Instead, each has the edges of all the others.
    """
    net = flip_net(instance)
    steps = _steps_by_flips(net) if net else _steps_by_rank(instance)
    edges: list[Edge] = []
    for worse_group, better_group in steps:
        checkpoint()
        size = len(edges) + len(worse_group) * len(better_group)
        limits.enforce(size, limits.GRAPH_EDGES, "edges in a graph of outcomes")
        edges += [(worse, better) for worse in worse_group for better in better_group if worse != better]
    return edges


def _steps_by_rank(instance: Instance) -> Iterator[tuple[list[Values], list[Values]]]:
    """Yield each group of tied outcomes with the next better one along the lexicographic order."""
    worst_first = sorted(all_outcomes(instance), key=instance.ranks, reverse=True)
    groups = [list(map(_values, group)) for _, group in itertools.groupby(worst_first, instance.ranks)]
    return itertools.pairwise(groups)


def _steps_by_flips(net: Net) -> Iterator[tuple[list[Values], list[Values]]]:
    """Yield each group of tied outcomes with each group that one flip leads to."""
    outcomes = {_values(outcome): outcome for outcome in all_outcomes(net)}
    ties = {values: list(map(_values, _tied_neighbours(net, outcome))) for values, outcome in outcomes.items()}
    groups = list(graphs.strong_components(ties))
    group_number = {values: number for number, group in enumerate(groups) for values in group}
    for group in groups:
        better_groups: dict[int, None] = {}
        for values in group:
            for better in _improvements(net, outcomes[values]):
                better_groups[group_number[_values(better)]] = None
        for number in better_groups:
            yield group, groups[number]


def _tied_neighbours(net: Net, outcome: Outcome) -> Iterator[Outcome]:
    """Yield enough of the outcomes that one tie leads to for paths to join them all."""
    for variable, table in net.tables.items():
        tier = table.order(outcome).tier(outcome[variable])
        if len(tier) > 1:
            previous = tier[tier.index(outcome[variable]) - 1]
            yield outcome | {variable: previous}


def _improvements(net: Net, outcome: Outcome) -> Iterator[Outcome]:
    """Yield the outcomes that a smallest flip, other than a tie, leads to."""
    for variable, table in net.tables.items():
        for better, worse in table.order(outcome).steps:
            if worse == outcome[variable]:
                yield outcome | {variable: better}
        for leap in net.leaps(variable):
            if can_hold(leap.condition, outcome):
                changed = [variable, *leap.frees]
                choices = [leap.rises_from(outcome[variable]), *(net.variables[x] for x in leap.frees)]
                for values in itertools.product(*choices):
                    yield outcome | dict(zip(changed, values, strict=True))


def _values(outcome: Outcome) -> Values:
    return tuple(outcome.values())
