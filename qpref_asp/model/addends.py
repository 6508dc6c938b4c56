"""Defines and writes the terms of a sum."""

import re
from fractions import Fraction
from typing import Literal, NamedTuple

import msgspec

from qpref_asp.model.names import KEYWORDS, written, written_test
from qpref_asp.model.numbers import Amount, number, numeral

_RESERVED = KEYWORDS | {"allow", "forbid", "if", "otherwise", "regardless"}
_PRICE = r"[€£¥$][0-9]+(\.[0-9]+)?"
"""An amount such as `€900`, which a sum takes without quotes."""

Sum = tuple["Addend", ...]


class Operation(NamedTuple):
    """The product or the quotient of two sums."""

    operator: Literal["*", "/"]
    left: Sum
    right: Sum

    def __str__(self) -> str:
        return f"{_written_operand(self.left)} {self.operator} {_written_operand(self.right)}"


class Branch(msgspec.Struct, frozen=True):
    """A feature with all below it, or if it is `alone` by itself. The `features` are known once it is checked."""

    root: str
    features: tuple[str, ...] = ()
    alone: bool = False


class Addend(NamedTuple):
    """Stands for a factor times a quantity, which is one of these:

    - with an `attribute`, its sum over all variables;
    - with a `variable` and a `value`, 1 if it has that value and else 0;
    - with only a `variable`, its size;
    - with a `literal`, the size of that text, such as `1 TB`;
    - else 1. Then `value` may say how to spell the factor, where a variable has its usual numeral as a name.

    The other quantities are *shorthand*, which is spelled out in those before a sum is used:

    - with a `variable` that is derived, the sum that defines it;
    - with a `counted` value, how many variables have it;
    - with an `attribute` and a `branch`, its sum over those features;
    - with an `operation`, its result.
    """

    factor: Fraction
    variable: str | None = None
    value: str | None = None
    attribute: str | None = None
    literal: str | None = None
    worth: Amount | None = None
    """A literal's amount, or the factor that converts a variable's unit, in the unit of the comparison."""
    counted: str | None = None
    branch: Branch | None = None
    operation: Operation | None = None

    def __str__(self) -> str:
        """Return it as a formula spells it, but without its sign."""
        size = abs(self.factor)
        if self.operation is not None:
            quantity = str(self.operation) if size == 1 else f"({self.operation})"
        elif self.counted is not None:
            quantity = f"count({written(self.counted)})"
        elif self.attribute is not None:
            quantity = _written_attribute(self.attribute, self.branch)
        elif self.literal is not None:
            quantity = self.literal if re.fullmatch(_PRICE, self.literal) else written(self.literal)
        elif self.variable is None:
            return self.value or numeral(size)
        elif self.value is None:
            quantity = _written_variable(self.variable)
        else:
            quantity = f"[{written_test(self.variable, [self.value])}]"
        return quantity if size == 1 else f"{numeral(size)} * {quantity}"

    @property
    def is_constant(self) -> bool:
        return self.variable is None and self.attribute is None and self.counted is None and self.operation is None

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
        return Addend(-self.factor, *self[1:])

    def times(self, factor: Fraction) -> "Addend":
        return self if factor == 1 else Addend(self.factor * factor, *self[1:])


class Definition(msgspec.Struct, frozen=True):
    """The sum that a derived variable stands for. `qpref_asp.total` makes one from text."""

    addends: Sum

    def __str__(self) -> str:
        return written_sum(self.addends)


def with_operands(addends: Sum) -> list[Addend]:
    """Return the addends, and after them all those inside their products and quotients."""
    found = list(addends)
    for addend in found:
        if addend.operation is not None:
            found += [*addend.operation.left, *addend.operation.right]
    return found


def written_sum(addends: Sum) -> str:
    """Return a sum as a formula spells it. Only a numeral can have a minus of its own, so `-x` is `0 - x`."""
    first, *others = addends
    start = str(first)
    if first.factor < 0:
        start = f"-{start}" if start[0].isdecimal() else f"0 - {start}"
    rest = [f"- {addend}" if addend.factor < 0 else f"+ {addend}" for addend in others]
    return " ".join([start, *rest])


def _written_operand(addends: Sum) -> str:
    """Return one side of a product or a quotient, in brackets unless it is a single quantity."""
    first = addends[0]
    is_single = len(addends) == 1 and first.factor == 1 and first.operation is None
    return written_sum(addends) if is_single else f"({written_sum(addends)})"


def _written_attribute(attribute: str, branch: Branch | None) -> str:
    if branch is None:
        return f"sum({written(attribute)})"
    if branch.alone:
        return _written_variable(f"{branch.root}.{attribute}")
    return f"sum({written(branch.root)}, {written(attribute)})"


def _written_variable(variable: str) -> str:
    """Return a variable as a sum spells it. One that is named like a number needs quotes."""
    reserved = _RESERVED if number(variable) is None else [variable]
    return written(variable, reserved)
