"""The shape of an instance's preferences: the stages of its lexicographic order, and the links between them."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import msgspec

from qpref_asp.model.names import Condition
from qpref_asp.model.tables import Table


class Stage(NamedTuple):
    """One decision along the lexicographic order: a variable of a net, or a node of a tree.

    `following` is the index of the next stage: one for all values, one for each, or None after the last.
    """

    table: Table
    following: int | Mapping[str, int] | None

    def after(self, value: str) -> int | None:
        """Return the index of the stage that this value leads to."""
        if self.following is None or isinstance(self.following, int):
            return self.following
        return self.following[value]


class Link(msgspec.Struct, frozen=True):
    """An edge between two stages. Importance may have a `condition`, and a branch has the `values` that take it."""

    source: int
    target: int
    kind: Literal["arc", "importance", "branch"]
    condition: Condition | None = None
    values: Sequence[str] = ()
