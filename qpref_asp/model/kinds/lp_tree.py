"""Defines lexicographic preference trees."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

import msgspec

from qpref_asp.errors import InputError, inside, no_such, quote, some
from qpref_asp.model.addends import Definition
from qpref_asp.model.checked_statements import checked_statements, refuse_derived_parent
from qpref_asp.model.constraints import Constraint
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.reduced_tree import reduced_nodes
from qpref_asp.model.names import Assignment, Condition, name
from qpref_asp.model.nodes import Node
from qpref_asp.model.shown import BriefTuple
from qpref_asp.model.stages import Link, Stage
from qpref_asp.model.statements import Statement
from qpref_asp.model.sums import GivenAttributes
from qpref_asp.model.tables import Table
from qpref_asp.model.ties import Test, check_ties, tests_of
from qpref_asp.watch import lazy

Key = TypeVar("Key", bound=Hashable)
Entries = Mapping[Key, Sequence[tuple[Key, str, Collection[str]]]]
"""The ways into each node: the node above, its variable, and the values that lead here. The root has none."""


class LPTree(Instance):
    """An LP-tree: each node orders the values of one variable, and each path has all the variables by importance.

    Two outcomes compare at the first node where they differ. The first node is the root; children may be shared.

    >>> import qpref_asp as q
    >>> nodes = [
    ...     q.Node("top", "main", [q.Statement("main", ["meat", "fish"])], children={"meat": "a", "fish": "b"}),
    ...     q.Node("a", "wine", [q.Statement("wine", ["red", "white"])]),
    ...     q.Node("b", "wine", [q.Statement("wine", ["white", "red"])]),
    ... ]
    >>> dinner = q.LPTree({"main": ["meat", "fish"], "wine": ["red", "white"]}, nodes)
    >>> next(q.solve(dinner, assume={"main": "fish"}))
    {'main': 'fish', 'wine': 'white'}
    """

    kind = "lp-tree"
    parts = ("nodes",)
    dominance_encodings = ("trees.lp", "lexicographic_dominance.lp")

    _index_of_id: dict[str, int]
    _stages: list[Stage]

    def __init__(
        self,
        variables: Mapping[str, Collection[str]],
        nodes: Iterable[Node],
        *,
        constraints: Iterable[Constraint] = (),
        auxiliary: Mapping[str, Collection[str]] | None = None,
        attributes: GivenAttributes | None = None,
        derived: Mapping[str, Definition] | None = None,
    ) -> None:
        given = list(nodes)
        parts: dict[str, Sequence[Any]] = {"nodes": given}
        super().__init__(variables, constraints, auxiliary, attributes, derived, parts)
        if not given:
            raise InputError("a tree needs at least one node", ("nodes",))
        self._define(_index_of_id=_indexes_of_ids(given))
        checked_nodes = []
        stages = []
        for index, node in enumerate(given):
            with inside("nodes", index):
                checked = self._checked_node(node)
                checked_nodes.append(checked)
                stages.append(self._stage(checked))
        self._define(nodes=BriefTuple(checked_nodes), _stages=stages)
        if self.has_ties:
            self._check_ties()
        _PathChecker(self).check()

    @property
    def stages(self) -> Sequence[Stage]:
        """One for each node, in the same order."""
        return self._stages

    @lazy
    def has_ties(self) -> bool:
        return any(stage.table.has_ties for stage in self._stages)

    def links(self) -> Iterator[Link]:
        """Yield the branches, each with the values that take it."""
        for index in range(len(self.nodes)):
            for child, values in self.branches(index).items():
                yield Link(index, child, "branch", values=values)

    def restricted_parts(self, assignment: Assignment) -> dict[str, Any]:
        """Return the nodes that remain once these variables have their values."""
        return {"nodes": reduced_nodes(self, assignment)}

    def _checked_node(self, node: Node) -> Node:
        """Return the node in normal form, or refuse what is wrong with it whatever its place in the tree."""
        node_id = name(node.id)
        with inside("variable"):
            variable = self._outcome_vocabulary.variable(node.variable)
        statements = checked_statements(node.preferences, self._outcome_vocabulary)
        for index, statement in enumerate(statements):
            if statement.variable != variable:
                raise InputError(f"a node for {variable} can't order {statement.variable}", ("preferences", index))
            if statement.regardless:
                raise InputError("only a cp-theory has `regardless`", ("preferences", index))
        if node.children is None:
            with inside("child"):
                child = None if node.child is None else self._checked_id(node.child)
            return Node(node_id, variable, statements, child)
        if node.child is not None:
            raise InputError('a node has "child" or "children", not both')
        return Node(node_id, variable, statements, children=self._checked_children(node_id, variable, node.children))

    def _checked_children(self, node_id: str, variable: str, given: Mapping[str, str]) -> dict[str, str]:
        """Return a node's children in normal form, and check that there is one for each value of its variable."""
        refuse_derived_parent(variable, self._outcome_vocabulary)
        children = {}
        for raw_value, raw_id in given.items():
            with inside("children", raw_value):
                value = self._outcome_vocabulary.value(variable, raw_value)
                if value in children:
                    raise InputError(f"the value {quote(value)} has two branches")
                children[value] = self._checked_id(raw_id)
        missing = [quote(value) for value in self.variables[variable] if value not in children]
        if missing:
            raise InputError(f"node {quote(node_id)} has no branch for {variable} = {some(missing)}")
        return children

    def _checked_id(self, raw_id: str) -> str:
        """Return the id in normal form, or refuse one that no node has."""
        node_id = name(raw_id)
        if node_id not in self._index_of_id:
            raise InputError(no_such("node", node_id, self._index_of_id))
        return node_id

    def _stage(self, node: Node) -> Stage:
        """Return a checked node as a stage: its table, and the indexes of its children."""
        table = Table(node.variable, list(enumerate(node.preferences)), self.variables)
        if node.children:
            return Stage(table, {value: self._index_of_id[child] for value, child in node.children.items()})
        if node.child is None:
            return Stage(table, None)
        return Stage(table, self._index_of_id[node.child])

    def _check_ties(self) -> None:
        """Check that no condition and no branch tells tied values apart."""
        statements: list[Statement] = []
        tests: list[Test] = []
        for index, node in enumerate(self.nodes):
            statements += node.preferences
            tests += tests_of(node.preferences, "nodes", index, "preferences")
            for values in self.branches(index).values():
                tests.append((node.variable, values, f"case {some(values)}", ("nodes", index)))
        check_ties(statements, tests, self.variables)


def _indexes_of_ids(nodes: Sequence[Node]) -> dict[str, int]:
    """Return the index of the node with each id, or refuse an id that is repeated."""
    indexes = {}
    for index, node in enumerate(nodes):
        with inside("nodes", index, "id"):
            node_id = name(node.id)
            if node_id in indexes:
                raise InputError(f"the node id {quote(node_id)} is repeated")
        indexes[node_id] = index
    return indexes


class _Above(msgspec.Struct, frozen=True):
    """The variables above a node, and the values that they have on some path to it. Both sets are bit masks."""

    variables: int
    values: int


class _PathChecker:
    """Checks every path of a tree. With shared children there are too many to list, so it goes level by level."""

    def __init__(self, tree: LPTree) -> None:
        self._tree = tree
        self._variable_place = {variable: place for place, variable in enumerate(tree.variables)}
        self._value_place: dict[tuple[str, str], int] = {}
        for variable, values in tree.variables.items():
            for value in values:
                self._value_place[variable, value] = len(self._value_place)
        self._entries: dict[int, list[tuple[int, str, Collection[str]]]] = {0: []}

    def check(self) -> None:
        """Check that each path names every variable once and orders it totally, and that each node is on a path."""
        level = {0: _Above(variables=0, values=0)}
        while level:
            next_level: dict[int, _Above] = {}
            for index, above in level.items():
                with inside("nodes", index):
                    self._check_variables(index, above)
                    self._check_total_orders(index, above)
                self._add_children(index, above, next_level)
            level = next_level
        for index, node in enumerate(self._tree.nodes):
            if index not in self._entries:
                raise InputError(f"no path from the root leads to node {quote(node.id)}", ("nodes", index))

    def _add_children(self, index: int, above: _Above, next_level: dict[int, _Above]) -> None:
        """Add a node's children to the next level, and check that all paths to a shared one have the same variables."""
        variable = self._tree.nodes[index].variable
        passed = above.variables | self._variable_mask(variable)
        for child, values in self._tree.branches(index).items():
            self._entries.setdefault(child, []).append((index, variable, values))
            so_far = next_level.get(child, _Above(passed, values=0))
            if so_far.variables != passed:
                differing = some(self._variables_in(so_far.variables ^ passed))
                cause = f"every path must name every variable once, but the paths here differ in {differing}"
                raise InputError(cause, ("nodes", child))
            next_level[child] = _Above(passed, so_far.values | above.values | self._values_mask(variable, values))

    def _check_variables(self, index: int, above: _Above) -> None:
        """Check that a node's variable is new, that at a leaf none is left out, and that its parents are above it."""
        node = self._tree.nodes[index]
        stage = self._tree.stages[index]
        if above.variables & self._variable_mask(node.variable):
            raise InputError(f"a path names {node.variable} twice, the second time at node {quote(node.id)}")
        passed = above.variables | self._variable_mask(node.variable)
        if stage.following is None and passed.bit_count() < len(self._tree.variables):
            missing = some(self._variables_in(~passed))
            raise InputError(f"the path that ends at node {quote(node.id)} leaves out {missing}")
        for number, statement in enumerate(stage.table.statements):
            for parent in statement.when:
                if not above.variables & self._variable_mask(parent):
                    cause = f"{node.variable} can't depend on {parent}, which is not above it in the tree"
                    raise InputError(cause, ("preferences", number, "when", parent))

    def _check_total_orders(self, index: int, above: _Above) -> None:
        """Check that a node's table has a total order in every row that some path to the node meets."""
        node = self._tree.nodes[index]
        table = self._tree.stages[index].table
        for row in table.partial_rows():
            # The masks rule out most rows without a search.
            masks = [self._values_mask(parent, values) for parent, values in row.condition.items()]
            is_plausible = all(above.values & mask for mask in masks)
            if is_plausible and reachable(index, row.condition, self._entries):
                raise InputError(f"at node {quote(node.id)}, {table.describe_gap(row)}, but a tree needs total orders")

    def _variable_mask(self, variable: str) -> int:
        return 1 << self._variable_place[variable]

    def _values_mask(self, variable: str, values: Iterable[str]) -> int:
        return sum(1 << self._value_place[variable, value] for value in values)

    def _variables_in(self, mask: int) -> list[str]:
        return [variable for variable in self._tree.variables if mask & self._variable_mask(variable)]


def reachable(node: Key, condition: Condition, entries: Entries[Key]) -> bool:
    """Tell whether some path from the root to the node meets the condition. The search goes up from the node."""
    stack = [node]
    seen = {node}
    while stack:
        ways_in = entries[stack.pop()]
        if not ways_in:  # it is the root
            return True
        for above, variable, values in ways_in:
            allowed = condition.get(variable, values)
            if above not in seen and any(value in allowed for value in values):
                seen.add(above)
                stack.append(above)
    return False
