"""Defines CP-nets: conditional preferences that hold with all else equal."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from qpref_asp.model.addends import Definition
from qpref_asp.model.constraints import Constraint
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.statements import Statement
from qpref_asp.model.sums import GivenAttributes


class CPNet(Net):
    """A CP-net: for each variable, statements that order its values given those of its parents, all else being equal.

    An improving flip changes one variable to a preferred value, and one outcome dominates another when such flips
    lead to it. So two outcomes may be incomparable. Orders may be partial, and arcs cyclic.

    >>> import qpref_asp as q
    >>> dinner = q.CPNet(
    ...     {"main": ["meat", "fish"], "wine": ["red", "white"]},
    ...     [
    ...         q.Statement("main", ["meat", "fish"]),
    ...         q.Statement("wine", ["red", "white"], when={"main": "meat"}),
    ...         q.Statement("wine", ["white", "red"], when={"main": "fish"}),
    ...     ],
    ... )
    >>> next(q.solve(dinner))
    {'main': 'meat', 'wine': 'red'}
    """

    kind = "cp-net"
    parts = ("preferences",)

    def __init__(
        self,
        variables: Mapping[str, Collection[str]],
        preferences: Iterable[Statement],
        *,
        constraints: Iterable[Constraint] = (),
        auxiliary: Mapping[str, Collection[str]] | None = None,
        attributes: GivenAttributes | None = None,
        derived: Mapping[str, Definition] | None = None,
    ) -> None:
        preferences = list(preferences)
        parts: dict[str, Sequence[Any]] = {"preferences": preferences}
        super().__init__(variables, constraints, auxiliary, attributes, derived, parts)
        self._define_preferences(preferences)
