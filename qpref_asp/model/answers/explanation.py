"""The answer to "why not this?"."""

from typing import Any, Literal

import msgspec

from qpref_asp.model.answers.base import Answer, Json, shown_outcome
from qpref_asp.model.answers.dominance import Dominance
from qpref_asp.model.names import Outcome
from qpref_asp.model.questions import Question
from qpref_asp.model.shown import BriefTuple


class Loss(msgspec.Struct, frozen=True):
    """A first choice that the best outcome misses.

    Given the values of the variables before it, the constraints in `conflict` keep `variable` from the `wanted` value.

    >>> import qpref_asp as q
    >>> q.explain(q.load("instances/wine.qpref")).lost
    (Loss(variable='wine', wanted='red', conflict=('sold_out',)),)
    """

    variable: str
    wanted: str
    conflict: tuple[str, ...]

    def to_dict(self) -> Json:
        """Return it as `qpref explain --json` has it under "lost"."""
        return {"variable": self.variable, "wanted": self.wanted, "conflict": list(self.conflict)}


class Explanation(Answer, frozen=True):
    """The verdict on an assignment, with its reasons. A `conflict` is a minimal set of constraints, by name.

    - "infeasible": `conflict` forbids the assignment. Its `choices` clash, and without `undo` it is feasible.
    - "feasible": the assignment is partial, and `outcome` is its best completion.
    - "dominated": `better` is feasible, and `evidence` shows that it dominates, unless your own encodings disagree.
    - "optimal": nothing feasible dominates `outcome`. With no assignment, `lost` has the first choices that it missed.

    >>> import qpref_asp as q
    >>> q.explain(q.load("instances/wine.qpref"), {"main": "meat", "wine": "red"}).to_dict()
    {'verdict': 'infeasible', 'conflict': ['sold_out'], 'choices': ['main', 'wine'], 'undo': ['main']}
    """

    verdict: Literal["infeasible", "feasible", "dominated", "optimal"]
    conflict: tuple[str, ...] | None = None
    outcome: Outcome | None = None
    better: Outcome | None = None
    evidence: Dominance | None = None
    lost: tuple[Loss, ...] | None = None
    choices: tuple[str, ...] | None = None
    undo: tuple[str, ...] | None = None
    rows: tuple[dict[str, str], ...] | None = None
    better_rows: tuple[dict[str, str], ...] | None = None

    def _parts_about(self, question: Question) -> dict[str, Any]:
        parts: dict[str, Any] = {}
        if self.conflict:
            parts["conflict"] = BriefTuple(self.conflict)
        if self.lost:
            parts["lost"] = BriefTuple(self.lost)
        if self.outcome:
            parts["outcome"] = shown_outcome(self.outcome, question)
        if self.better:
            parts["better"] = shown_outcome(self.better, question)
        if self.evidence and self.better and self.outcome:
            parts["evidence"] = self.evidence.about(question.replace(first=self.better, second=self.outcome))
        return parts

    def to_dict(self) -> Json:
        """Return the answer as `qpref explain --json` prints it: the fields that are not None."""
        fields = msgspec.structs.asdict(self)
        return {key: _plain(value) for key, value in fields.items() if value is not None}


def _plain(value: object) -> object:
    """Return a field of an explanation in JSON's own types."""
    if isinstance(value, Loss | Dominance):
        return value.to_dict()
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return dict(value)
    return value
