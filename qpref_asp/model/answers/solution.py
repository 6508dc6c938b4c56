"""The answers of `solve` and `options`."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import msgspec

from qpref_asp.model.answers.base import Answer, Json
from qpref_asp.model.names import Outcome
from qpref_asp.model.questions import Question
from qpref_asp.model.sheets import Row
from qpref_asp.model.shown import BriefDict, Shown


class Member(msgspec.Struct, frozen=True):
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
        return _status(self.stopped, self.members)

    def to_dict(self) -> Json:
        """Return the answer as `qpref solve --json` prints it."""
        data: Json = {"outcomes": [dict(member.outcome) for member in self.members], "status": self.status}
        if self.has_rows:
            data["rows"] = [list(member.rows) for member in self.members]
        if self.has_completions:
            data["completions"] = [member.completion for member in self.members]
        return data


class Group(NamedTuple):
    """The answer of `solve` under one `value` of a variable."""

    value: str
    members: tuple[Member, ...]

    @property
    def outcomes(self) -> list[Outcome]:
        return [dict(member.outcome) for member in self.members]

    @property
    def rows(self) -> list[list[Row]]:
        """For each outcome, the feasible rows of spreadsheets that have it and the group's value."""
        return [list(member.rows) for member in self.members]


class Groups(Answer, frozen=True):
    """The answer of `solve_per`: a group for each value that the `variable` has in some feasible outcome.

    >>> import qpref_asp as q
    >>> answer = q.Reasoner(q.load("instances/flats.qpref")).solve_per("parking", 1)
    >>> answer.status, {group.value: group.rows[0][0]["name"] for group in answer.groups}
    ('optimal', {'yes': 'Cedar Walk 4', 'no': 'Market Sq 3'})
    """

    variable: str
    groups: tuple[Group, ...] = ()
    stopped: bool = False
    """Did the time limit end the search? Then the last group may be incomplete, and more may follow."""
    has_completions: bool = False

    @property
    def status(self) -> str:
        """One of "optimal", "infeasible" and "timeout"."""
        return _status(self.stopped, self.groups)

    def to_dict(self) -> Json:
        """Return the answer as `qpref solve --per X --json` prints it."""
        groups = []
        for group in self.groups:
            data: Json = {"value": group.value, "outcomes": group.outcomes, "rows": group.rows}
            if self.has_completions:
                data["completions"] = [member.completion for member in group.members]
            groups.append(data)
        return {"status": self.status, "groups": groups}


def _status(stopped: bool, found: Sequence[object]) -> str:
    if stopped:
        return "timeout"
    return "optimal" if found else "infeasible"


class Bounds(NamedTuple):
    """The least and the greatest number that a derived variable can be. One that would take long to prove is None."""

    lowest: str | None
    highest: str | None


class PossibleValues(Shown, BriefDict[list[str]]):
    """The answer of `options`: a dictionary of the values that each variable can still have.

    A derived variable is not in it. If it can be a number at all, it has `bounds`.
    """

    def __init__(
        self,
        values: Mapping[str, list[str]],
        question: Question | None = None,
        bounds: Mapping[str, Bounds] | None = None,
    ) -> None:
        super().__init__(values)
        self.bounds = dict(bounds or {})
        self.question = question

    def to_dict(self) -> Json:
        """Return the answer as `qpref options --json` prints it."""
        data: Json = {"options": {variable: list(values) for variable, values in self.items()}}
        if self.bounds:
            data["bounds"] = {variable: bounds._asdict() for variable, bounds in self.bounds.items()}
        return data

    def __reduce__(self) -> tuple[Any, ...]:
        return PossibleValues, (dict(self), self.question, self.bounds)
