"""A total: a derived variable's sum with a weight for each value, and the domain that stands for all it can be."""

from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

import msgspec

from qpref_asp.errors import InputError, quote
from qpref_asp.model.addends import Sum
from qpref_asp.model.names import Assignment, CheckedValues, Domains
from qpref_asp.model.numbers import EMPTY, has_decimals, number, numeral

if TYPE_CHECKING:
    from qpref_asp.model.columns.base import Column
    from qpref_asp.model.sizes.scales import Scale


class Total(msgspec.Struct, frozen=True):
    """A sum in whole *steps*: the `constant` and the `weights` of an outcome's values. `unit` steps make 1.

    A value without a weight makes it empty.
    """

    name: str
    addends: Sum
    """Its definition, with all shorthand spelled out."""
    domains: Domains
    """The variables that it adds up."""
    weights: Mapping[str, Mapping[str, int]]
    constant: int
    unit: int
    scale: "Scale"
    """How to read a value of it that has a unit."""
    computed: "tuple[Column, ...]" = ()
    """The columns that stand for its products and quotients."""

    def value(self, steps: int) -> str:
        """Return the name of the value that has so many steps."""
        return numeral(Fraction(steps, self.unit))

    def value_in(self, assignment: Assignment) -> str:
        """Return its value, given those of all that it adds up."""
        steps = self.constant
        for variable, weights in self.weights.items():
            weight = weights.get(assignment[variable])
            if weight is None:
                return EMPTY
            steps += weight
        return self.value(steps)

    @property
    def span(self) -> int:
        """How many steps its greatest number is above its least."""
        return sum(max(own.values()) - min(own.values()) for own in self.weights.values() if own)

    @property
    def may_be_empty(self) -> bool:
        return any(len(self.weights[variable]) < len(values) for variable, values in self.domains.items())

    def value_named(self, word: str) -> str:
        """Return the value that a word such as `12.50` or `£900` stands for."""
        if word == EMPTY:
            return word
        amount: Fraction | float | None = number(word)
        if amount is None and any(map(str.isdecimal, word)):
            from qpref_asp.model.sizes.literals import literal_amount

            amount = literal_amount(word, self.scale)
        if not isinstance(amount, Fraction) or not has_decimals(amount.denominator):
            unit = f" in {self.scale.unit.name}" if self.scale.unit.name else ""
            raise InputError(f"{self.name} is a number{unit}, so it has no value {quote(word)}")
        return numeral(amount)


class UnlistedValues(CheckedValues):
    """The domain of a derived variable. Its one entry stands for all the values that its `total` can take."""

    total: Total

    @classmethod
    def of(cls, total: Total) -> "UnlistedValues":
        domain = cls(["(a number)"])
        domain.total = total
        return domain


class NeverListedError(InputError):
    """Refuses something that needs a list of a derived variable's values."""


def never_listed(variable: str, consequence: str) -> NeverListedError:
    """Return the refusal of something that needs a list of a derived variable's values."""
    return NeverListedError(f"{variable} is derived, and its values are never listed, so {consequence}")


def let_name(variable: str) -> str:
    """Return the name under which a derived variable's definition stands in a conflict."""
    return f"let {variable}"
