"""What remains of an LP-tree once some variables have their values."""

from collections.abc import Hashable, Iterator, Mapping

from qpref_asp.model.derived.aims import SizeOrder
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Assignment
from qpref_asp.model.nodes import Node
from qpref_asp.model.statements import Statement, restricted_statements
from qpref_asp.model.tables import Table
from qpref_asp.watch import checkpoint

_ALL_VARIABLES = -1
"""The bit mask in which every bit is set."""


class Subtree:
    """A node with all below it. `mentions` is a bit mask of the variables that it orders or depends on."""

    __slots__ = ("children", "id", "mentions", "table")

    def __init__(self, id: str, table: Table, children: Mapping[str, "Subtree"], mentions: int) -> None:
        self.id = id
        self.table = table
        self.children = children
        self.mentions = mentions


class TreeReducer:
    """Computes the paper's Reduced LP-tree. A reduction shares all that it leaves untouched with its original."""

    def __init__(self, tree: Instance) -> None:
        self._domains = tree.variables
        self._place = {variable: place for place, variable in enumerate(tree.variables)}
        built: dict[int, Subtree] = {}
        for index in _children_first(tree):
            children = {}
            for child, values in tree.branches(index).items():
                for value in values:
                    children[value] = built[child]
            built[index] = self._subtree(tree.nodes[index].id, tree.stages[index].table, children)
        self.root = built[0]

    def reduce(self, root: Subtree, assignment: Assignment, *, merge_untouched: bool = False) -> Subtree | None:
        """Return the tree that is left under the assignment, or None if no node is left.

        The nodes of assigned variables are deleted, with the branches for their other values. The remaining tables are
        restricted, and identical subtrees are merged. A subtree that mentions no assigned variable is kept as it is,
        unless `merge_untouched`.
        """
        touched = _ALL_VARIABLES if merge_untouched else self._mask(*assignment)
        reduced: dict[Subtree, Subtree | None] = {}
        distinct: dict[Hashable, Subtree] = {}
        # A node stays on the stack until its children are reduced. Trees can be too deep for recursion.
        stack = [root]
        while stack:
            checkpoint()
            node = stack[-1]
            if node in reduced or not node.mentions & touched:
                stack.pop()
                reduced.setdefault(node, node)
                continue

            assigned = assignment.get(node.table.variable)
            branches = node.children
            if assigned is not None:
                branches = {value: child for value, child in branches.items() if value == assigned}
            pending = [child for child in branches.values() if child not in reduced]
            if pending:
                stack.extend(reversed(pending))
                continue

            children = {}
            for value, child in branches.items():
                reduced_child = reduced[child]
                if reduced_child is not None:
                    children[value] = reduced_child
            if assigned is not None:
                reduced[node] = children.get(assigned)
                continue
            table = self._restricted(node.table, assignment)
            subtree = self._subtree(node.id, table, children)
            reduced[node] = distinct.setdefault(_signature(subtree), subtree)
        return reduced[root]

    def _restricted(self, table: Table, assignment: Assignment) -> Table:
        """Return the table under the assignment, and without any conditions if only one order is left."""
        if any(parent in assignment for parent in table.parents):
            statements = restricted_statements(table.statements, assignment)
            table = Table(table.variable, list(enumerate(statements)), self._domains)
        if not table.parents:
            return table
        # Rows without a total order can't be reached, so if all others agree, the conditions say nothing.
        orders = {row.order for row in table.rows if row.order.total}
        if len(orders) != 1:
            return table
        order = orders.pop()
        unconditional = Statement(table.variable, str(order.aims[0]) if isinstance(order, SizeOrder) else order.choices)
        return Table(table.variable, [(0, unconditional)], self._domains)

    def _subtree(self, id: str, table: Table, children: Mapping[str, Subtree]) -> Subtree:
        """Return a new subtree, with the variables that it mentions worked out."""
        mentions = self._mask(table.variable, *table.parents)
        for child in set(children.values()):
            mentions |= child.mentions
        return Subtree(id, table, children, mentions)

    def _mask(self, *variables: str) -> int:
        """Return the bit mask of these distinct variables."""
        return sum(1 << self._place[variable] for variable in variables)


def _children_first(tree: Instance) -> Iterator[int]:
    """Yield the indexes of the tree's nodes level by level, from the leaves up to the root."""
    levels = []
    level = [0]
    while level:
        levels.append(level)
        children: list[int] = []
        for index in level:
            children.extend(tree.branches(index))
        level = list(dict.fromkeys(children))  # nodes may share a child
    for level in reversed(levels):
        yield from level


def _signature(subtree: Subtree) -> Hashable:
    """Return a key that is equal for subtrees with the same variable, the same rows and the very same children."""
    rows = frozenset((frozenset(row.condition.items()), row.order) for row in subtree.table.rows)
    return subtree.table.variable, rows, frozenset(subtree.children.items())


def _nodes(root: Subtree) -> Iterator[Node]:
    """Yield a `Node` for each distinct subtree, depth first from the root."""
    stack = [root]
    seen = set()
    while stack:
        subtree = stack.pop()
        if subtree in seen:
            continue
        seen.add(subtree)
        stack.extend(reversed(list(subtree.children.values())))
        variable = subtree.table.variable
        statements = tuple(subtree.table.statements)
        child_ids = {value: child.id for value, child in subtree.children.items()}
        if len(set(child_ids.values())) > 1:
            yield Node(subtree.id, variable, statements, children=child_ids)
        else:
            only_child = next(iter(child_ids.values()), None)
            yield Node(subtree.id, variable, statements, child=only_child)


def reduced_nodes(tree: Instance, assignment: Assignment) -> Iterator[Node]:
    """Return the nodes of the reduced tree, the root first. The assignment must leave some variable free."""
    reducer = TreeReducer(tree)
    root = reducer.reduce(reducer.root, assignment, merge_untouched=True)
    assert root is not None
    return _nodes(root)
