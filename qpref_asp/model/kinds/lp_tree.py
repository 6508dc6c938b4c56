"""Lexicographic preference trees."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from qpref_asp.errors import InputError, inside, no_such, quote, some
from qpref_asp.model.constraints import Constraint
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.reduced_tree import reduced_nodes
from qpref_asp.model.names import Assignment, Condition, name
from qpref_asp.model.nodes import Node
from qpref_asp.model.shown import BriefTuple
from qpref_asp.model.stages import Link, Stage
from qpref_asp.model.statements import checked_statements
from qpref_asp.model.sums import GivenAttributes
from qpref_asp.model.tables import Table
from qpref_asp.model.ties import Test, check_ties, tests_of
from qpref_asp.watch import lazy

Key = TypeVar("Key", bound=Hashable)
Entries = Mapping[Key, Sequence[tuple[Key, str, Collection[str]]]]
"""The ways into each node: the node above, its variable, and the values that lead here. The root has none."""


class LPTree(Instance):
    """Two outcomes compare at the first node where they differ. The first node is the root; children may be shared."""

    kind = "lp-tree"
    parts = ("nodes",)
    dominance_encodings = ("trees.lp", "lexicographic_dominance.lp")

    _index: dict[str, int]
    _stages: list[Stage]

    def __init__(
        self,
        variables: Mapping[str, Collection[str]],
        nodes: Iterable[Node],
        *,
        constraints: Iterable[Constraint] = (),
        auxiliary: Mapping[str, Collection[str]] | None = None,
        attributes: GivenAttributes | None = None,
    ) -> None:
        super().__init__(variables, constraints, auxiliary, attributes)
        given = list(nodes)
        if not given:
            raise InputError("a tree needs at least one node", ("nodes",))
        self._define(_index={}, _stages=[])
        for index, node in enumerate(given):
            with inside("nodes", index, "id"):
                if self._index.setdefault(name(node.id), index) != index:
                    raise InputError(f"the node id {quote(name(node.id))} is repeated")
        checked = []
        for index, node in enumerate(given):
            with inside("nodes", index):
                checked.append(self._checked_node(node))
                self._stages.append(self._stage(checked[-1]))
        self._define(nodes=BriefTuple(checked))
        if self.has_ties:
            check_ties((each for node in checked for each in node.preferences), self._tests(), self.variables)
        _Paths(self).check()

    def _tests(self) -> Iterator[Test]:
        for index, node in enumerate(self.nodes):
            yield from tests_of(node.preferences, "nodes", index, "preferences")
            for values in self.branches(index).values():
                yield node.variable, values, f"case {some(values)}", ("nodes", index)

    @property
    def stages(self) -> Sequence[Stage]:
        """One for each node, in the same order."""
        return self._stages

    @lazy
    def has_ties(self) -> bool:
        return any(stage.table.has_ties for stage in self._stages)

    def links(self) -> Iterator[Link]:
        for index in range(len(self.nodes)):
            for child, values in self.branches(index).items():
                yield Link(index, child, "branch", values=values)

    def restricted_parts(self, assignment: Assignment) -> dict[str, Any]:
        return {"nodes": reduced_nodes(self, assignment)}

    def _checked_node(self, node: Node) -> Node:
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
            return Node(name(node.id), variable, statements, child)
        if node.child is not None:
            raise InputError('a node has "child" or "children", not both')
        children = {}
        for raw, target in node.children.items():
            with inside("children", raw):
                if (value := self._outcome_vocabulary.value(variable, raw)) in children:
                    raise InputError(f"the value {quote(value)} has two branches")
                children[value] = self._checked_id(target)
        if missing := [quote(value) for value in self.variables[variable] if value not in children]:
            raise InputError(f"node {quote(name(node.id))} has no branch for {variable} = {some(missing)}")
        return Node(name(node.id), variable, statements, children=children)

    def _checked_id(self, raw: str) -> str:
        if (target := name(raw)) not in self._index:
            raise InputError(no_such("node", target, self._index))
        return target

    def _stage(self, node: Node) -> Stage:
        table = Table(node.variable, list(enumerate(node.preferences)), self.variables)
        if node.children:
            return Stage(table, {value: self._index[child] for value, child in node.children.items()})
        return Stage(table, None if node.child is None else self._index[node.child])


class _Paths:
    """Checks every path of a tree, one level at a time. Sets of variables and of values are bit masks."""

    def __init__(self, tree: LPTree) -> None:
        self.tree = tree
        self.place = {variable: place for place, variable in enumerate(tree.variables)}
        pairs = ((variable, value) for variable, values in tree.variables.items() for value in values)
        self.value_place = {pair: place for place, pair in enumerate(pairs)}
        self.entries: dict[int, list[tuple[int, str, Collection[str]]]] = {0: []}

    def check(self) -> None:
        # For each node of the level: the variables above it, and the values that they can have there.
        level = {0: (0, 0)}
        while level:
            below: dict[int, tuple[int, int]] = {}
            for index, (above, possible) in level.items():
                variable = self.tree.nodes[index].variable
                with inside("nodes", index):
                    self._check_node(index, above, possible)
                passed = above | 1 << self.place[variable]
                for child, values in self.tree.branches(index).items():
                    self.entries.setdefault(child, []).append((index, variable, values))
                    earlier, seen = below.get(child, (passed, 0))
                    if earlier != passed:
                        only = some(self._variables(earlier ^ passed))
                        cause = f"every path must name every variable once, but the paths here differ in {only}"
                        raise InputError(cause, ("nodes", child))
                    below[child] = passed, seen | possible | self._mask(variable, values)
            level = below
        for index, node in enumerate(self.tree.nodes):
            if index not in self.entries:
                raise InputError(f"no path from the root leads to node {quote(node.id)}", ("nodes", index))

    def _check_node(self, index: int, above: int, possible: int) -> None:
        node, (table, following) = self.tree.nodes[index], self.tree.stages[index]
        if above >> self.place[node.variable] & 1:
            raise InputError(f"a path names {node.variable} twice, the second time at node {quote(node.id)}")
        if following is None and above.bit_count() + 1 < len(self.place):
            missing = self._variables(~(above | 1 << self.place[node.variable]))
            raise InputError(f"the path that ends at node {quote(node.id)} leaves out {some(missing)}")
        for number, statement in enumerate(table.statements):
            for parent in statement.when:
                if not above >> self.place[parent] & 1:
                    cause = f"{node.variable} can't depend on {parent}, which is not above it in the tree"
                    raise InputError(cause, ("preferences", number, "when", parent))
        for row in table.partial_rows():
            plausible = all(possible & self._mask(*test) for test in row.condition.items())
            if plausible and reachable(index, row.condition, self.entries):
                raise InputError(f"at node {quote(node.id)}, {table.describe_gap(row)}, but a tree needs total orders")

    def _mask(self, variable: str, values: Iterable[str]) -> int:
        return sum(1 << self.value_place[variable, value] for value in values)

    def _variables(self, mask: int) -> list[str]:
        return [variable for variable, place in self.place.items() if mask >> place & 1]


def reachable(node: Key, condition: Condition, entries: Entries[Key]) -> bool:
    """Does some path from the root to the node meet the condition?"""
    stack, seen = [node], {node}
    while stack:
        if not (ways := entries[stack.pop()]):
            return True
        for above, variable, values in ways:
            if above not in seen and any(value in condition.get(variable, values) for value in values):
                seen.add(above)
                stack.append(above)
    return False
