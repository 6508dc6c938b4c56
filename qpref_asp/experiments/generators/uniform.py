"""Draws a CP-net with equal chance from all that are acyclic, have total orders, and in which every parent matters.

Such a net falls into *layers* in exactly one way: the first has the variables without parents, and each later one
those whose last parent is in the layer before it. So we draw the layers' sizes, their variables, each variable's
parents and its table. Each choice is weighted by the number of nets that it leads to, which makes all equally likely.
`net_counts` has those numbers, and explains "placed", "family" and "completion".
"""

import math
from collections.abc import Iterator, Sequence

from qpref_asp.experiments.dice import ExactDice
from qpref_asp.experiments.generators.net_counts import NetCounts
from qpref_asp.experiments.generators.tables import TableDrawer
from qpref_asp.model.statements import Statement


def uniform_statements(
    dice: ExactDice, variables: Sequence[str], values: Sequence[str], in_degree: int
) -> list[Statement]:
    """Return the statements of a net in which no variable has more than `in_degree` parents.

    Tables and parents are in the order of the variables, so that equal nets are written alike.
    """
    counts = NetCounts(len(variables), len(values), in_degree)
    graph = draw_graph(dice, counts)
    tables = TableDrawer(dice, values)
    statements = []
    for index, variable in enumerate(variables):
        parents = [variables[parent] for parent in sorted(graph[index])]
        table = None
        while table is None:  # every parent matters in at least half of all tables
            table = tables.attempt(variable, parents)
        statements += table
    return statements


def draw_graph(dice: ExactDice, counts: NetCounts) -> dict[int, list[int]]:
    """Return the parents of each variable. Variables are numbered from 0."""
    sequence = dice.shuffled(range(counts.variables))
    graph: dict[int, list[int]] = {}
    earlier_layers: list[int] = []
    last_layer: list[int] = []
    for size in _draw_layer_sizes(dice, counts):
        placed = len(graph)
        layer = sequence[placed : placed + size]
        for variable in layer:
            graph[variable] = _draw_parents(dice, counts, last_layer, earlier_layers)
        earlier_layers += last_layer
        last_layer = layer
    return graph


def _draw_layer_sizes(dice: ExactDice, counts: NetCounts) -> list[int]:
    """Return the size of each layer, from the first to the last."""
    sizes = []
    placed = 0
    barred_families = 0  # those that would have put a variable into one of the layers so far
    while placed < counts.variables:
        completions = counts.completions_avoiding(placed, barred_families)
        size = dice.weighted(_completions_by_layer_size(counts, placed, barred_families), completions)
        sizes.append(size)
        barred_families = counts.families(placed)
        placed += size
    return sizes


def _completions_by_layer_size(counts: NetCounts, placed: int, barred_families: int) -> Iterator[tuple[int, int]]:
    """Yield each size that the next layer may have, with the number of completions in which it has that size."""
    unplaced = counts.variables - placed
    families = counts.families(placed)
    for size in range(1, unplaced + 1):
        layers = math.comb(unplaced, size) * (families - barred_families) ** size
        # Any other variable with one of these families would be in the layer too.
        yield size, layers * counts.completions_avoiding(placed + size, families)


def _draw_parents(
    dice: ExactDice, counts: NetCounts, last_layer: Sequence[int], earlier_layers: Sequence[int]
) -> list[int]:
    """Return parents of which at least one is in the last layer. A set's chance goes by its number of tables."""
    if not last_layer:
        return []
    families = {}
    for parents, tables in enumerate(counts.tables):
        for from_last in range(1, parents + 1):
            from_earlier = parents - from_last
            sets = math.comb(len(last_layer), from_last) * math.comb(len(earlier_layers), from_earlier)
            families[from_last, from_earlier] = sets * tables
    from_last, from_earlier = dice.weighted(families.items(), sum(families.values()))
    return dice.sample(last_layer, from_last) + dice.sample(earlier_layers, from_earlier)
