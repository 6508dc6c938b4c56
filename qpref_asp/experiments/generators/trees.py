"""Draws the nodes of an LP-tree."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from qpref_asp.experiments.dice import Dice
from qpref_asp.experiments.generators.tables import TableDrawer
from qpref_asp.model.nodes import Node

_MOST_PATHS = 64


class _Subtree(NamedTuple):
    """A part of the tree that is still to be drawn."""

    root_id: str
    variables: list[str]
    """Its variables, with the one for its root last."""
    possible_parents: list[str]
    """The variables above it that don't branch. One that does has a single value down here."""


class TreeDrawer:
    """Draws one tree. `branching` is the chance that a node has a child for each value, while paths are few."""

    def __init__(self, dice: Dice, tables: TableDrawer, in_degree: int, branching: float) -> None:
        self._dice = dice
        self._tables = tables
        self._in_degree = in_degree
        self._branching = branching
        self._paths = 1
        self._ids_given = 0
        self._pending: deque[_Subtree] = deque()

    def draw(self, variables: Sequence[str]) -> list[Node]:
        """Return the nodes of a tree on the variables, the root first."""
        self._pending.append(_Subtree(self._new_id(), self._dice.shuffled(variables), []))
        nodes = []
        while self._pending:
            nodes.append(self._root_of(self._pending.popleft()))
        return nodes

    def _root_of(self, subtree: _Subtree) -> Node:
        """Return the root of a subtree, and add what lies below it to the pending ones."""
        # The lists are the subtree's own. A single child takes them over, as copies would be slow on a long path.
        node_id, variables, possible_parents = subtree
        variable = variables.pop()
        parents = self._dice.sample(possible_parents, min(len(possible_parents), self._in_degree))
        statements = self._tables.draw(variable, parents)
        if not variables:
            return Node(node_id, variable, statements)

        paths_with_branch = self._paths + len(self._tables.values) - 1
        if paths_with_branch <= _MOST_PATHS and self._dice.chance(self._branching):
            self._paths = paths_with_branch
            children = {value: self._new_id() for value in self._tables.values}
            for child in children.values():
                self._pending.append(_Subtree(child, self._dice.shuffled(variables), list(possible_parents)))
            return Node(node_id, variable, statements, children=children)

        child = self._new_id()
        possible_parents.append(variable)
        self._pending.appendleft(_Subtree(child, variables, possible_parents))  # so that a path stays together
        return Node(node_id, variable, statements, child)

    def _new_id(self) -> str:
        self._ids_given += 1
        return f"n{self._ids_given}"
