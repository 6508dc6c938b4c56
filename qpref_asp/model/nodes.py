"""The nodes of a lexicographic preference tree."""

from collections.abc import Mapping, Sequence

import msgspec

from qpref_asp.model.shown import Brief
from qpref_asp.model.statements import Statement


class Node(Brief, msgspec.Struct, frozen=True):
    """A variable's place in an LP-tree, with the statements that order its values there.

    It has one `child` for all values, `children` by value, or neither at a leaf.

    >>> import qpref_asp as q
    >>> main = q.Statement("main", ["meat", "fish"])
    >>> q.Node("top", "main", [main], children={"meat": "red wine", "fish": "white wine"}).children["fish"]
    'white wine'
    """

    id: str
    variable: str
    preferences: Sequence[Statement]
    child: str | None = None
    children: Mapping[str, str] | None = None
