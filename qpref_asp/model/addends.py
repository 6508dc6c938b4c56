"""Defines the terms of a sum."""

from fractions import Fraction
from typing import NamedTuple

from qpref_asp.model.names import KEYWORDS, written, written_test
from qpref_asp.model.numbers import Amount, number, numeral

_RESERVED = KEYWORDS | {"allow", "forbid"}


class Addend(NamedTuple):
    """Stands for a factor times a quantity, which is one of these:

    - with an `attribute`, its sum over all variables;
    - with a `variable` and a `value`, 1 if it has that value and else 0;
    - with only a `variable`, its size;
    - with a `literal`, the size of that text, such as `1 TB`;
    - else 1. Then `value` may say how to spell the factor, where a variable has its usual numeral as a name.
    """

    factor: Fraction
    variable: str | None = None
    value: str | None = None
    attribute: str | None = None
    literal: str | None = None
    worth: Amount | None = None
    """A literal's amount, or the factor that converts a variable's unit, in the unit of the comparison."""

    def __str__(self) -> str:
        """Return it as a formula spells it, but without its sign."""
        size = abs(self.factor)
        if self.attribute is not None:
            quantity = f"sum({written(self.attribute)})"
        elif self.literal is not None:
            quantity = written(self.literal)
        elif self.variable is None:
            return self.value or numeral(size)
        elif self.value is None:
            quantity = _written_variable(self.variable)
        else:
            quantity = f"[{written_test(self.variable, [self.value])}]"
        return quantity if size == 1 else f"{numeral(size)} * {quantity}"

    @property
    def is_constant(self) -> bool:
        return self.variable is None and self.attribute is None

    @property
    def sized_variable(self) -> str | None:
        """The variable whose size it counts, if there is one."""
        return self.variable if self.value is None else None

    @property
    def is_infinite(self) -> bool:
        return isinstance(self.worth, float)

    @property
    def converted_factor(self) -> Fraction:
        """Its factor in the unit of the comparison. That of an infinite literal has only the right sign."""
        if self.worth is None:
            return self.factor
        if isinstance(self.worth, float):
            return self.factor if self.worth > 0 else -self.factor
        return self.factor * self.worth

    def negated(self) -> "Addend":
        return Addend(-self.factor, self.variable, self.value, self.attribute, self.literal, self.worth)


def _written_variable(variable: str) -> str:
    """Return a variable as a sum spells it. One that is named like a number needs quotes."""
    reserved = _RESERVED if number(variable) is None else [variable]
    return written(variable, reserved)
