"""The answer of `check`."""

from collections.abc import Collection
from typing import Any, Literal

import msgspec

from qpref_asp.model.answers.base import Answer, Json, shown_outcome
from qpref_asp.model.answers.dominance import Cycle
from qpref_asp.model.names import Outcome
from qpref_asp.model.questions import Question
from qpref_asp.model.shown import BriefTuple


class Arc(msgspec.Struct, frozen=True):
    """A parent on which a child's preference depends. If it depends totally, the parent is the more important.

    >>> import qpref_asp as q
    >>> q.check(q.load("instances/wine.qpref")).arcs
    (Arc(parent='main', child='wine', dependency='total'),)
    """

    parent: str
    child: str
    dependency: Literal["total", "partial"]

    def to_dict(self) -> Json:
        """Return it as `qpref check --json` has it under "arcs"."""
        return {"from": self.parent, "to": self.child, "dependency": self.dependency}


class Report(Answer, frozen=True):
    """What `check` found. Unless it is `complete`, the time limit left some fields None or some warnings out.

    >>> import qpref_asp as q
    >>> report = q.check(q.load("instances/chain.qpref"))
    >>> report.feasible, report.consistent, report.total_order
    (True, True, False)
    """

    kind: str
    feasible: bool | None = None
    total_order: bool | None = None
    incomparable: tuple[Outcome, Outcome] | None = None
    arcs: tuple[Arc, ...] = ()
    non_ordered_pairs: Collection[tuple[str, str]] = ()
    open_pairs: Collection[tuple[str, str]] = ()
    warnings: tuple[str, ...] = ()
    complete: bool = False
    consistent: bool | None = None
    cycle: Cycle | None = None

    def _parts_about(self, question: Question) -> dict[str, Any]:
        parts: dict[str, Any] = {"arcs": BriefTuple(self.arcs), "warnings": BriefTuple(self.warnings)}
        if self.incomparable:
            parts["incomparable"] = tuple(shown_outcome(outcome, question) for outcome in self.incomparable)
        if self.cycle:
            parts["cycle"] = self.cycle.about(question)
        return parts

    def to_dict(self) -> Json:
        """Return the report as `qpref check --json` prints it. Its pairs grow with the square of the variables."""
        data: Json = {
            "kind": self.kind,
            "feasible": self.feasible,
            "total_order": self.total_order,
            "incomparable": [dict(outcome) for outcome in self.incomparable] if self.incomparable else None,
            "arcs": [arc.to_dict() for arc in self.arcs],
            "warnings": list(self.warnings),
            "complete": self.complete,
            "consistent": self.consistent,
        }
        if self.cycle:
            data["cycle"] = self.cycle.to_dict()
        data["non_ordered_pairs"] = [list(pair) for pair in self.non_ordered_pairs]
        data["open_pairs"] = [list(pair) for pair in self.open_pairs]
        return data
