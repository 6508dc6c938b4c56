"""A *path* leads to an outcome: it has a step for each variable, in order of importance, with the value it takes."""

import msgspec

from qpref_asp.model.names import Outcome
from qpref_asp.model.orders import Choice

ChoiceLiterals = dict[str, dict[Choice, int]]
"""For each variable, a literal for each value and for each tier of tied values."""


class Step(msgspec.Struct, frozen=True):
    """One variable's value, or tier of tied values, on the way to an outcome.

    `stage` is the index of the variable's table in `Instance.stages`. Unless `chosen`, the steps before left no other
    choice.
    """

    stage: int
    variable: str
    choice: Choice
    chosen: bool

    @property
    def value(self) -> str:
        """Return the value, or the first of the tied values."""
        return self.choice if isinstance(self.choice, str) else self.choice[0]


Path = list[Step]


def values_on(path: Path) -> Outcome:
    """Return the values of the path's variables."""
    return {step.variable: step.value for step in path}
