"""What remains of an LP-tree once some variables have their values."""

from collections.abc import Hashable, Iterator, Mapping

from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Assignment
from qpref_asp.model.nodes import Node
from qpref_asp.model.statements import Statement, restricted_statements
from qpref_asp.model.tables import Table
from qpref_asp.watch import checkpoint


class Subtree:
    """A node with all below it. `mentions` is a bit mask of the variables that it orders or depends on."""

    __slots__ = ("children", "id", "mentions", "table")

    def __init__(self, id: str, table: Table, children: Mapping[str, "Subtree"], mentions: int) -> None:
        self.id, self.table, self.children, self.mentions = id, table, children, mentions


class TreeReducer:
    """The paper's Reduced LP-tree. A reduction shares all that it leaves untouched with the tree it came from."""

    def __init__(self, tree: Instance) -> None:
        self._domains = tree.variables
        self._place = {variable: place for place, variable in enumerate(tree.variables)}
        levels = [{0: None}]
        while levels[-1]:
            levels.append({child: None for index in levels[-1] for child in tree.branches(index)})
        built: dict[int, Subtree] = {}
        for index in (index for level in reversed(levels) for index in level):
            children = {value: built[child] for child, values in tree.branches(index).items() for value in values}
            built[index] = self._subtree(tree.nodes[index].id, tree.stages[index].table, children)
        self.root = built[0]

    def reduce(self, root: Subtree, assignment: Assignment, *, merge_untouched: bool = False) -> Subtree | None:
        """Delete the assigned variables' nodes and other branches, restrict the tables, merge identical branches."""
        touched = -1 if merge_untouched else sum(1 << self._place[variable] for variable in assignment)
        reduced: dict[Subtree, Subtree | None] = {}
        distinct: dict[Hashable, Subtree] = {}
        stack = [root]
        while stack:
            checkpoint()
            node = stack[-1]
            if node in reduced or not node.mentions & touched:
                reduced.setdefault(stack.pop(), node)
                continue
            value = assignment.get(node.table.variable)
            kept = {v: child for v, child in node.children.items() if value in (None, v)}
            if pending := [child for child in kept.values() if child not in reduced]:
                stack.extend(reversed(pending))
                continue
            children = {v: below for v, child in kept.items() if (below := reduced[child])}
            if value is not None:
                reduced[node] = children.get(value)
                continue
            table = self._restricted(node.table, assignment)
            signature = (table.variable, _signature(table), frozenset(children.items()))
            reduced[node] = distinct.setdefault(signature, self._subtree(node.id, table, children))
        return reduced[root]

    def _restricted(self, table: Table, assignment: Assignment) -> Table:
        if any(parent in assignment for parent in table.parents):
            statements = restricted_statements(table.statements, assignment)
            table = Table(table.variable, list(enumerate(statements)), self._domains)
        if table.parents and len(orders := {row.order for row in table.rows if row.order.total}) == 1:
            # Rows without a total order can't be reached, so the conditions say nothing.
            return Table(table.variable, [(0, Statement(table.variable, orders.pop().choices))], self._domains)
        return table

    def _subtree(self, id: str, table: Table, children: Mapping[str, Subtree]) -> Subtree:
        mentions = sum(1 << self._place[variable] for variable in (table.variable, *table.parents))
        for child in set(children.values()):
            mentions |= child.mentions
        return Subtree(id, table, children, mentions)


def _signature(table: Table) -> Hashable:
    return frozenset((frozenset(row.condition.items()), row.order) for row in table.rows)


def _nodes(root: Subtree) -> Iterator[Node]:
    stack, seen = [root], set()
    while stack:
        if (node := stack.pop()) in seen:
            continue
        seen.add(node)
        stack.extend(reversed(list(node.children.values())))
        ids = {value: child.id for value, child in node.children.items()}
        statements = tuple(node.table.statements)
        if len(set(ids.values())) > 1:
            yield Node(node.id, node.table.variable, statements, children=ids)
        else:
            yield Node(node.id, node.table.variable, statements, next(iter(ids.values()), None))


def reduced_nodes(tree: Instance, assignment: Assignment) -> Iterator[Node]:
    reducer = TreeReducer(tree)
    root = reducer.reduce(reducer.root, assignment, merge_untouched=True)
    assert root is not None
    return _nodes(root)
