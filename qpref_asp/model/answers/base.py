"""What all answers share: each remembers its question, and has the JSON of its command."""

from collections.abc import Iterable
from typing import Any, Self

import msgspec

from qpref_asp.model.flips import Flip
from qpref_asp.model.names import Assignment
from qpref_asp.model.questions import Question
from qpref_asp.model.shown import Brief, BriefDict, BriefTuple, Shown

Json = dict[str, Any]

_FINDINGS = ["kind", "feasible", "total_order", "incomparable", "arcs", "non_ordered_pairs", "open_pairs", "warnings"]
"""The keys of the JSON of `check` that come before "consistent" and "complete"."""


class Answer(Brief, Shown, msgspec.Struct, frozen=True, dict=True):
    """An answer. One that knows its question prints in the commands' words, and shows as tables in a notebook."""

    @property
    def question(self) -> Question | None:
        """What was asked, or None for an answer that was made by hand. Equal answers may differ in it."""
        return vars(self).get("_question")

    def about(self, question: Question) -> Self:
        """Return an equal answer that knows its question."""
        answer = msgspec.structs.replace(self, **self._parts_about(question))
        vars(answer)["_question"] = question
        return answer

    def _parts_about(self, question: Question) -> dict[str, Any]:
        """Return those of its fields that show themselves too, by name."""
        return {}

    def to_dict(self) -> Json:
        """Return the answer as its command prints it with --json."""
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (type(self), msgspec.structs.astuple(self), self.question)


def _unpickled(kind: type[Answer], fields: tuple[Any, ...], question: Question | None) -> Answer:
    answer = kind(*fields)
    return answer.about(question) if question else answer


def unknown(question: str) -> Json:
    """Return what a command or a task of this name prints if time runs out before anything is proved."""
    match question:
        case "solve":
            return {"outcomes": [], "status": "timeout"}
        case "solve --per":
            return {"status": "timeout", "groups": []}
        case "dominates":
            return {"dominates": None, "flips": []}
        case "compare":
            return {"relation": None}
        case "explain":
            return {"verdict": None}
        case "check":
            return {**dict.fromkeys(_FINDINGS), "consistent": None, "complete": False}
    return {question: None}


class ShownOutcome(Shown, BriefDict[str]):
    """An outcome that prints as a table. It is pickled as a plain dictionary."""

    question: Question | None = None


class ShownFlips(Shown, BriefTuple[Flip]):
    """Flips that print as a table. They start from the second outcome of their question."""

    question: Question | None = None


def shown_outcome(outcome: Assignment, question: Question) -> ShownOutcome:
    """Return a copy of the outcome that prints as a table."""
    shown = ShownOutcome(outcome)
    shown.question = question
    return shown


def shown_flips(flips: Iterable[Flip], question: Question) -> ShownFlips:
    """Return the flips as a tuple that prints as a table."""
    shown = ShownFlips(flips)
    shown.question = question
    return shown
