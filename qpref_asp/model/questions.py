"""What was asked. An answer keeps it, so that it can be put into words with no help from a reasoner."""

from typing import Any, Self

import msgspec

from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Condition, Outcome


class Question(msgspec.Struct, frozen=True):
    """An instance, and the checked input of a question on it. Each sort of question fills only its own fields."""

    instance: Instance
    own_meaning: bool = False
    """Did changed encodings say what is better? Then the statements don't tell what a first choice is."""
    given: Condition = {}
    """What `solve` and `options` assume, or the assignment that `explain` is about."""
    n: int = 0
    """How many outcomes `solve` is to find, or 0 for all."""
    first: Outcome = {}
    second: Outcome = {}
    """The outcomes that are compared. Flips lead from the second to the first."""
    described: tuple[Outcome, ...] = ()
    """The same two as `compare` got them, where values may stand for the rows of spreadsheets."""
    left_open: tuple[str, ...] = ()
    """The variables that those rows leave open, and that make no difference."""

    def replace(self, **fields: Any) -> Self:
        """Return the question with other values for these fields."""
        return msgspec.structs.replace(self, **fields)

    def reversed(self) -> Self:
        """Return the question with its two outcomes swapped."""
        return self.replace(first=self.second, second=self.first, described=self.described[::-1])
