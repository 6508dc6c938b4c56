"""Improving flips: the steps from a worse outcome to a better one."""

from collections.abc import Iterable
from typing import Any

import msgspec

from qpref_asp.model.names import Assignment, Outcome


class Flip(msgspec.Struct, frozen=True):
    """A change of one variable to a value that is preferred or tied, given its parents' values.

    In a theory, less important variables may change with it. `others` has each of them with its new value.

    >>> import qpref_asp as q
    >>> q.Flip("parking", "private", (("distance", "far"),)).changes
    {'parking': 'private', 'distance': 'far'}
    """

    variable: str
    value: str
    others: tuple[tuple[str, str], ...] = ()

    @property
    def changes(self) -> Outcome:
        """The new value of each variable that changes."""
        return {self.variable: self.value, **dict(self.others)}

    def to_dict(self) -> dict[str, Any]:
        """Return the flip as the commands' JSON has it."""
        data: dict[str, Any] = {"variable": self.variable, "value": self.value}
        if self.others:
            data["with"] = dict(self.others)
        return data


def after_flips(start: Assignment, flips: Iterable[Flip]) -> Outcome:
    """Return the outcome that the flips lead to."""
    outcome = dict(start)
    for flip in flips:
        outcome |= flip.changes
    return outcome
