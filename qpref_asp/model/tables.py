"""A preference table: the statements on one variable, normalised once into disjoint rows.

Statements may overlap or leave gaps. A table sorts them into a decision tree over the variable's parents. Each leaf is
a *row*, and holds the one order that is joined from all statements that apply there.
"""

import itertools
import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from qpref_asp import budget, limits
from qpref_asp.errors import InputError, quote
from qpref_asp.model.derived.aims import Aim, SizeOrder
from qpref_asp.model.names import Assignment, Condition, Domains, written_where
from qpref_asp.model.orders import Order, steps_of, ties_of
from qpref_asp.model.statements import Statement, joined_order
from qpref_asp.watch import checkpoint, lazy

_LONG_CONDITION = 16
"""From this many tests on, a plain `and` or `or` is not split test by test."""

_Undecided = list[tuple[int, dict[str, Sequence[str]]]]
"""Statements by index, each with its tests: the part of its condition that is not yet known to hold."""


class Row(NamedTuple):
    """The order of a variable's values wherever a condition on its parents holds."""

    condition: dict[str, tuple[str, ...]]
    order: Order


class _Split:
    """An inner node of the decision tree, with a branch for each value of one parent.

    Values that need not be told apart share a branch.
    """

    __slots__ = ("branches", "parent")

    def __init__(self, parent: str) -> None:
        self.parent = parent
        self.branches: dict[str, _Split | Order] = {}


class _Branch(NamedTuple):
    """A branch of the decision tree that is still to be built."""

    above: _Split
    values: Sequence[str]
    """The values of the parent at `above` that lead here."""
    case: dict[str, Sequence[str]]
    """The condition under which the branch is reached from the root."""
    applied: list[int]
    """The statements that were found to apply further up, by index."""
    undecided: _Undecided


class Table:
    """The order of a variable's values as a function of its parents' values.

    Each statement comes with its index in the instance, for messages. Unless `tolerant`, a contradiction is an error.
    """

    def __init__(
        self, variable: str, stated: Sequence[tuple[int, Statement]], domains: Domains, *, tolerant: bool = False
    ) -> None:
        self.variable = variable
        self._domains = domains
        self._tolerant = tolerant
        self.indexes = [index for index, _ in stated]
        self.statements = [statement for _, statement in stated]
        self.parents = tuple({parent: None for statement in self.statements for parent in statement.when})
        # Each joined order, by the stated orders that it was joined from.
        self._orders: dict[tuple[Sequence[str], ...], Order] = {}
        self._root = self._tree_of_full_table() or self._tree_by_splitting()

    @property
    def orders(self) -> Collection[Order]:
        """Return the orders of the rows, and perhaps some that they were joined from."""
        return self._orders.values()

    @property
    def has_ties(self) -> bool:
        return any(order.has_ties for order in self._orders.values())

    @property
    def contradictory(self) -> bool:
        return any(order.contradictory for order in self._orders.values())

    def order(self, assignment: Assignment) -> Order:
        """Return the order that holds under these values of the parents."""
        node = self._root
        while isinstance(node, _Split):
            node = node.branches[assignment[node.parent]]
        return node

    @lazy
    def rows(self) -> tuple[Row, ...]:
        """Return all rows. Their conditions are disjoint, and together cover every case."""
        return tuple(self.rows_within({}))

    def rows_within(self, scope: Condition) -> Iterator[Row]:
        """Yield the rows that apply somewhere in `scope`, cut down to it."""
        stack: list[tuple[_Split | Order, dict[str, tuple[str, ...]]]] = [(self._root, {})]
        while stack:
            node, condition = stack.pop()
            if isinstance(node, Order):
                yield Row(condition, node)
                continue
            values_by_branch: dict[int, list[str]] = {}
            for value in scope.get(node.parent) or self._domains[node.parent]:
                values_by_branch.setdefault(id(node.branches[value]), []).append(value)
            parent_matters = len(values_by_branch) > 1
            for values in reversed(values_by_branch.values()):
                narrowed = {**condition, node.parent: tuple(values)} if parent_matters else condition
                stack.append((node.branches[values[0]], narrowed))

    def orders_within(self, scope: Condition) -> set[Order]:
        """Return the orders of the rows that apply somewhere in `scope`, which has values for every parent."""
        orders = set()
        nodes = [self._root]
        while nodes:
            node = nodes.pop()
            if isinstance(node, Order):
                orders.add(node)
            else:
                nodes += {node.branches[value] for value in scope[node.parent]}
        return orders

    def partial_rows(self) -> list[Row]:
        """Return the rows that leave some values unordered, other than contradictory ones."""
        if all(order.total for order in self._orders.values()):
            return []
        return [row for row in self.rows if not row.order.total and not row.order.contradictory]

    def describe_gap(self, row: Row) -> str:
        """Say what a partial row leaves unordered, for a message."""
        where = written_where(row.condition)
        if row.order.empty:
            return f"{self.variable} has no order{where}"
        first, second = row.order.incomparable_pair()
        return f"{self.variable} leaves {quote(first)} and {quote(second)} unordered{where}"

    def _tree_of_full_table(self) -> _Split | Order | None:
        """Return the tree if there is exactly one statement for each combination of the parents' values, else None.

        Generated tables are written out like that, and this is much quicker than splitting.
        """
        if not self.parents:
            return self._joined([0], {}) if len(self.statements) == 1 else None
        combinations = math.prod([len(self._domains[parent]) for parent in self.parents])
        if combinations != len(self.statements):
            return None
        root = _Split(self.parents[0])
        parent_pairs = list(itertools.pairwise(self.parents))
        last_parent = self.parents[-1]
        for index, statement in enumerate(self.statements):
            when = statement.when
            node = root
            for parent, next_parent in parent_pairs:
                value = when.get(parent)
                if not isinstance(value, str):
                    return None
                below = node.branches.get(value)
                if not isinstance(below, _Split):
                    below = _Split(next_parent)
                    node.branches[value] = below
                node = below
            value = when.get(last_parent)
            if not isinstance(value, str) or value in node.branches:
                return None
            # Most rows repeat an order, and looking it up here saves them a call.
            known = self._orders.get((statement.order,))
            node.branches[value] = known or self._joined([index], {})
        return root

    def _tree_by_splitting(self) -> _Split | Order:
        """Return the tree of any statements.

        It splits only on parents that still matter, so that a rule list over n parents has n + 1 rows, not 2^n.
        """
        # A dummy node holds the root, so that the root is built like any other branch.
        dummy = _Split("")
        everything = [(index, statement.condition) for index, statement in enumerate(self.statements)]
        stack = [_Branch(dummy, [""], {}, [], everything)]
        rows = 0
        while stack:
            checkpoint()
            above, values, case, applied, undecided = stack.pop()
            applied = applied + [index for index, tests in undecided if not tests]
            order = self._joined(applied, case)
            undecided = [(index, tests) for index, tests in undecided if tests and not self._implied(index, order)]
            budget.spend_splitting(1 + len(case) + sum([len(tests) for _, tests in undecided]))
            node: _Split | Order
            if self._is_one_long_condition(undecided):
                node = self._decision_list(undecided, applied, case)
                rows += 1 + sum(len(tests) for _, tests in undecided)
            elif undecided:
                parent = _most_tested_parent(undecided)
                node = _Split(parent)
                for group, possible in reversed(_divide(undecided, parent, self._domains[parent])):
                    stack.append(_Branch(node, group, {**case, parent: group}, applied, possible))
            else:
                node = order
                rows += 1
            if rows > limits.TABLE_ROWS + len(self.statements):
                raise self._too_many_rows()
            for value in values:
                above.branches[value] = node
        return dummy.branches[""]

    def _is_one_long_condition(self, undecided: _Undecided) -> bool:
        """Check whether all that is left is one order under a long `and`, or a long `or`, of different parents."""
        tested = [parent for _, tests in undecided for parent in tests]
        if len(tested) < _LONG_CONDITION or len(undecided) not in (1, len(tested)):
            return False
        orders = {self.statements[index].order for index, _ in undecided}
        return len(orders) == 1 and len(set(tested)) == len(tested)

    def _decision_list(self, undecided: _Undecided, applied: list[int], case: Condition) -> _Split | Order:
        """Return the tree for such a condition in one pass. Splitting would copy the rest of it at every test."""
        first_index, first_tests = undecided[0]
        if_met = self._joined([*applied, first_index], {**case, **first_tests})
        tree: _Split | Order = self._joined(applied, case)
        for _, tests in reversed(undecided):
            if_failed = tree
            tree = if_met
            for parent, values in reversed(tests.items()):
                split = _Split(parent)
                split.branches = dict.fromkeys(self._domains[parent], if_failed) | dict.fromkeys(values, tree)
                tree = split
        return tree

    def _implied(self, index: int, order: Order) -> bool:
        """Check whether the order already holds all that this statement says."""
        if isinstance(order, SizeOrder):
            return Aim.of(str(self.statements[index].order)) in order.aims
        chain = self.statements[index].chain(self._domains)
        if order.empty:
            named_values = sum(len(tier) for tier in chain)
            return named_values == 1
        if not all(order.prefers(better, worse) for better, worse in steps_of(chain)):
            return False
        return all(order.place[one] == order.place[other] for one, other in ties_of(chain))

    def _joined(self, applied: list[int], case: Condition) -> Order:
        """Return the order that these statements give together. `case` says where they apply, for a message."""
        distinct = {self.statements[index].order: self.statements[index] for index in applied}
        key = tuple(distinct)
        order = self._orders.get(key)
        if order is None:
            order = joined_order(self.variable, distinct.values(), self._domains)
            if order.contradictory and not self._tolerant:
                from qpref_asp.model.contradictions import contradiction

                numbered = {self.indexes[index]: self.statements[index] for index in applied}
                raise contradiction(numbered, case, self._domains)
            self._orders[key] = order
        return order

    def _too_many_rows(self) -> InputError:
        error = limits.exceeded(limits.TABLE_ROWS, f"rows that the statements on {self.variable} may add")
        return InputError(error.cause, ("preferences", self.indexes[0]))


def _most_tested_parent(undecided: _Undecided) -> str:
    """Return the parent that the most statements still test."""
    tested = itertools.chain.from_iterable([tests for _, tests in undecided])
    parent, _ = Counter(tested).most_common(1)[0]
    return parent


def _divide(undecided: _Undecided, parent: str, domain: Sequence[str]) -> list[tuple[list[str], _Undecided]]:
    """Group the parent's values by the tests that they pass. Return each group with the statements that may apply."""
    indifferent: _Undecided = []
    other_tests = {}
    passed: dict[str, list[int]] = {value: [] for value in domain}
    for index, tests in undecided:
        if parent not in tests:
            indifferent.append((index, tests))
            continue
        other_tests[index] = {other: values for other, values in tests.items() if other != parent}
        for value in tests[parent]:
            passed[value].append(index)

    groups: dict[tuple[int, ...], list[str]] = {}
    for value, indexes in passed.items():
        groups.setdefault(tuple(indexes), []).append(value)

    divided = []
    for passing, values in groups.items():
        possible = [(index, other_tests[index]) for index in passing]
        divided.append((values, possible + indifferent))
    return divided


def uncovered(statements: Sequence[Statement], domains: Domains) -> list[dict[str, tuple[str, ...]]]:
    """Return disjoint conditions that hold exactly where none of the statements applies."""
    # Each statement is made to order the same two values of a dummy variable, so rows without an order are the gaps.
    dummy = ""
    dummy_values = ("covered", "open")
    table_domains: dict[str, tuple[str, ...]] = {dummy: dummy_values}
    stated = []
    for index, statement in enumerate(statements):
        stated.append((index, Statement(dummy, dummy_values, statement.when)))
        for parent in statement.when:
            table_domains[parent] = domains[parent]
    try:
        table = Table(dummy, stated, table_domains)
    except InputError:
        raise limits.exceeded(limits.TABLE_ROWS, "rows that `otherwise` may add") from None
    return [row.condition for row in table.partial_rows()]
