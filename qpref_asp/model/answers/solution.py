"""The answers of `solve` and `options`."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from qpref_asp.model.answers.base import Answer, Json
from qpref_asp.model.names import Outcome
from qpref_asp.model.questions import Question
from qpref_asp.model.sheets import Row
from qpref_asp.model.shown import BriefDict, Shown


class Member(NamedTuple):
    """One outcome of `solve`, with what is known of it."""

    outcome: Outcome
    optimal: bool = True
    """False once a ranking has gone past the Pareto set. In a total order it is not used."""
    equivalent: bool = False
    """Is it known to be equivalent to the member before it?"""
    rows: Sequence[Row] = ()
    """The feasible rows of spreadsheets that have it."""
    completion: Outcome | None = None
    """With values for the auxiliary variables too, if those were asked for."""


class Solution(Answer, frozen=True):
    """The outcomes that `solve` has proved."""

    members: tuple[Member, ...] = ()
    stopped: bool = False
    """Did the time limit or Ctrl-C end the search?"""
    preview: bool = False
    """Are these only the first few of an iterator's outcomes?"""
    inconsistent: bool = False
    """Are the preferences known to go round in a circle?"""
    has_rows: bool = False
    has_completions: bool = False

    @property
    def status(self) -> str:
        """One of "optimal", "infeasible" and "timeout"."""
        if self.stopped:
            return "timeout"
        return "optimal" if self.members else "infeasible"

    def to_dict(self) -> Json:
        """Return the answer as `qpref solve --json` prints it."""
        data: Json = {"outcomes": [dict(member.outcome) for member in self.members], "status": self.status}
        if self.has_rows:
            data["rows"] = [list(member.rows) for member in self.members]
        if self.has_completions:
            data["completions"] = [member.completion for member in self.members]
        return data


class PossibleValues(Shown, BriefDict[list[str]]):
    """The answer of `options`: a dictionary of the values that each variable can still have."""

    def __init__(self, values: Mapping[str, list[str]], question: Question | None = None) -> None:
        super().__init__(values)
        self.question = question

    def to_dict(self) -> Json:
        """Return the answer as `qpref options --json` prints it."""
        return {"options": {variable: list(values) for variable, values in self.items()}}

    def __reduce__(self) -> tuple[Any, ...]:
        return PossibleValues, (dict(self), self.question)
