"""Draws the statements of a net or a theory, and a theory's importance."""

from collections.abc import Sequence

from qpref_asp.experiments.dice import Dice
from qpref_asp.experiments.generators.tables import TableDrawer
from qpref_asp.model.statements import Importance, Statement

_LATER_CANDIDATES = 4
"""A later parent is one of the next few variables, which keeps cycles short."""
_CHANCE_OF_CONDITIONAL_IMPORTANCE = 0.5
_CHANCE_OF_IMPORTANCE = 0.7


def random_statements(
    dice: Dice, tables: TableDrawer, sequence: Sequence[str], in_degree: int, cyclic: float
) -> list[Statement]:
    """Return a table for each variable, with `in_degree` parents from those before it in the sequence.

    With the chance `cyclic`, a variable also gets a parent from those after it.
    """
    statements = []
    for place, variable in enumerate(sequence):
        parent_places = dice.sample(range(place), min(place, in_degree))
        later_places = range(place + 1, len(sequence))[:_LATER_CANDIDATES]
        if cyclic and dice.chance(cyclic) and later_places:
            parent_places.append(dice.pick(later_places))
        parents = [sequence[index] for index in sorted(parent_places)]
        statements += tables.draw(variable, parents)
    return statements


def random_importance(
    dice: Dice, sequence: Sequence[str], values: Sequence[str], statements: Sequence[Statement]
) -> list[Importance]:
    """Return importance for some of the pairs that the sequence falls into, as in a TCP-net.

    The first of a pair matters more. Where no arc joins the two, an earlier variable may be a selector: then that
    holds under one of its values, and the reverse under the others.
    """
    arcs = {(parent, statement.variable) for statement in statements for parent in statement.when}
    chains = []
    for place in range(0, len(sequence) - 1, 2):
        first, second = sequence[place : place + 2]
        may_have_selector = place > 0 and (first, second) not in arcs
        if may_have_selector and dice.chance(_CHANCE_OF_CONDITIONAL_IMPORTANCE):
            selector = sequence[dice.below(place)]
            value, *other_values = dice.shuffled(values)
            chains.append(Importance([first, second], {selector: value}))
            chains.append(Importance([second, first], {selector: other_values}))
        elif dice.chance(_CHANCE_OF_IMPORTANCE):
            chains.append(Importance([first, second]))
    return chains
