"""Calculates with the linear sums in UVL's constraints, and states their comparisons as the model's."""

from fractions import Fraction
from typing import NamedTuple

from qpref_asp import budget, limits
from qpref_asp.errors import InputError
from qpref_asp.model.addends import Addend
from qpref_asp.model.sums import Inequality, Relation

RELATIONS: dict[str, tuple[Relation, ...]] = {
    "<": ("<",),
    "<=": ("<=",),
    ">": (">",),
    ">=": (">=",),
    "==": ("<=", ">="),
    "!=": ("<", ">"),
}
"""The inequalities that each sign stands for. Both must hold for `==`, and one for `!=`."""
_MOST_DIGITS = 1000
_LARGEST_FACTOR = 10**_MOST_DIGITS


class Quantity(NamedTuple):
    """Stands for the sum of an `attribute` over all features, for 1 if a `feature` is selected, or else for 1."""

    attribute: str | None = None
    feature: str | None = None


ONE = Quantity()
LinearSum = dict[Quantity, Fraction]
"""The factor of each quantity. It is never empty."""


def calculated(operator: str, operands: list[LinearSum]) -> LinearSum:
    """Return what `+`, `-` or `*` makes of its operands. The left one is changed, so that a long sum stays linear."""
    if len(operands) == 1:
        return _with_multiple({}, Fraction(-1), operands[0])
    left, right = operands
    if operator != "*":
        sign = -1 if operator == "-" else 1
        return _with_multiple(left, Fraction(sign), right)
    if left.keys() == {ONE}:
        return _with_multiple({}, left[ONE], right)
    if right.keys() == {ONE}:
        return _with_multiple({}, right[ONE], left)
    raise InputError("products of two sums are not supported")


def _with_multiple(total: LinearSum, scale: Fraction, added: LinearSum) -> LinearSum:
    """Add a multiple of one sum to a total, and return that."""
    budget.spend_terms(len(added))
    for quantity, factor in added.items():
        amount = total.get(quantity, 0) + scale * factor
        if max(abs(amount.numerator), amount.denominator) > _LARGEST_FACTOR:
            raise limits.exceeded(_MOST_DIGITS, "digits in a number")
        total[quantity] = amount
    return total


def inequalities(left: LinearSum, sign: str, right: LinearSum) -> list[Inequality]:
    """Return the inequalities that a comparison stands for, still unresolved."""
    return [Inequality(_addends(left), relation, _addends(right)) for relation in RELATIONS[sign]]


def _addends(linear_sum: LinearSum) -> tuple[Addend, ...]:
    """Return a sum as the model has it."""
    addends = []
    for quantity, factor in linear_sum.items():
        if quantity.feature is None:
            addends.append(Addend(factor, attribute=quantity.attribute))
        else:
            addends.append(Addend(factor, quantity.feature, "true"))
    return tuple(addends)
