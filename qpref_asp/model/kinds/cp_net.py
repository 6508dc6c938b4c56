"""CP-nets."""

from collections.abc import Collection, Iterable, Mapping

from qpref_asp.model.constraints import Constraint
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.statements import Statement
from qpref_asp.model.sums import GivenAttributes


class CPNet(Net):
    """One outcome dominates another when improving flips lead to it. Orders may be partial, and arcs cyclic."""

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
    ) -> None:
        super().__init__(variables, constraints, auxiliary, attributes)
        self._define_preferences(preferences)
