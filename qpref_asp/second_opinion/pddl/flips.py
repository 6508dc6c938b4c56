"""Reads the improving flips off the statements, one statement at a time.

No orders are joined or closed transitively here, because a plan does that by taking several steps.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Condition
from qpref_asp.model.orders import Chain
from qpref_asp.model.statements import Importance, Statement


class Rule(NamedTuple):
    """A statement, with the variables that a flip by it `frees`: they may take any values at the same time.

    In a theory it may apply together with a `chain` of importance. In a tree it applies at one `node`.
    """

    statement: Statement
    frees: Sequence[str]
    chain: Importance | None = None
    node: str | None = None

    @property
    def conditions(self) -> list[Condition]:
        """What must hold before the flip."""
        if self.chain is None:
            return [self.statement.condition]
        return [self.statement.condition, self.chain.condition]

    def __str__(self) -> str:
        if self.chain is None:
            return f"`{self.statement}`"
        return f"`{self.statement}` with `{self.chain}`"


class Move(NamedTuple):
    """A change of one variable to a value that is better, or else tied."""

    old: str
    new: str
    improves: bool


def rules_of(instance: Instance) -> Iterator[Rule]:
    """Yield the rules whose flips lead from an outcome to exactly those that dominate it, or are tied with it.

    A lexicographic order has such flips too: each frees all the variables that matter less.
    """
    if not isinstance(instance, Net):
        return _rules_of_tree(instance)
    if instance.by_flips:
        return _rules_of_theory(instance)
    return _rules_of_cpr_net(instance)


def _rules_of_theory(net: Net) -> Iterator[Rule]:
    """Yield each statement alone, and then with each chain in which its variable matters more than another."""
    statements_on: dict[str, list[Statement]] = {variable: [] for variable in net.variables}
    for statement in net.preferences:
        statements_on[statement.variable].append(statement)
        yield Rule(statement, statement.regardless)
    for chain in net.chains:
        for place, variable in enumerate(chain.order[:-1]):
            for statement in statements_on[variable]:
                yield Rule(statement, chain.order[place + 1 :], chain)


def _rules_of_cpr_net(net: Net) -> Iterator[Rule]:
    place = {variable: place for place, variable in enumerate(net.sequence)}
    for statement in net.preferences:
        yield Rule(statement, net.sequence[place[statement.variable] + 1 :])


def _rules_of_tree(tree: Instance) -> Iterator[Rule]:
    for index, node in enumerate(tree.nodes):
        below = _variables_below(tree, index)
        for statement in node.preferences:
            yield Rule(statement, below, node=node.id)


def _variables_below(tree: Instance, index: int) -> list[str]:
    """Return the variables below a node. Every path from it has the same ones, so any path will do."""
    below = []
    children = tree.branches(index)
    while children:
        child = next(iter(children))
        below.append(tree.nodes[child].variable)
        children = tree.branches(child)
    return below


def moves_of(rule: Rule, tiers: Chain) -> Iterator[Move]:
    """Yield enough moves along the tiers of the rule's order for all of its flips to be sequences of them.

    A move to the next tier is enough, unless a condition tests the variable itself, and so may stop the move after.
    It starts at the tier's first value, but may end at any: once others were freed, the condition for a tie may fail.
    """
    variable = rule.statement.variable
    own_tests = [set(condition[variable]) for condition in rule.conditions if variable in condition]
    for place, tier in enumerate(tiers):
        first = tier[0]
        if not all(first in test for test in own_tests):  # no test tells tied values apart
            continue
        for old, new in connecting(tier):
            yield Move(old, new, improves=False)
        highest = 0 if own_tests else max(place - 1, 0)
        for better in tiers[highest:place]:
            for new in better:
                yield Move(first, new, improves=True)


def connecting(values: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Yield the changes to and from the first value, by which any of the values leads to any other."""
    first, *others = values
    for other in others:
        yield other, first
        yield first, other
