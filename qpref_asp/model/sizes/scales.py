"""Holds the sizes of one variable's values, for `lowest`, `highest` and comparisons."""

import itertools
import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

from qpref_asp.model.numbers import Amount, distance, named_amount
from qpref_asp.model.orders import Chain
from qpref_asp.model.sizes.notation import COMMA, NO_UNIT, Notation, Unit
from qpref_asp.watch import lazy

NUMBERS = Notation("number")
_KEPT_MULTIPLES = 16


class Scale:
    """The amount of each value that has a size, all in one `unit`.

    If the values' own units are `mixed`, it is just one of them. If it `lacks_units`, some value is a time like `3:45`.
    """

    def __init__(
        self,
        amounts: Mapping[str, Amount],
        notation: Notation = NUMBERS,
        unit: Unit = NO_UNIT,
        *,
        mixed: bool = False,
        lacks_units: bool = False,
    ) -> None:
        self._amounts = amounts
        self.notation = notation
        self.unit = unit
        self.mixed = mixed
        self.lacks_units = lacks_units
        self._multiples: dict[Fraction, Mapping[str, int]] = {}

    @property
    def amounts(self) -> Mapping[str, Amount]:
        return self._amounts

    @property
    def is_plain(self) -> bool:
        """Are its values numbers with no unit and no decimal comma, as those in a formula are?"""
        return self.notation.type == "number" and self.notation.style != COMMA and not self.unit.name

    @lazy
    def tiers(self) -> Chain:
        """The values from the smallest to the largest. Those of one size are tied."""
        amounts = self.amounts
        ascending = sorted(amounts, key=lambda value: quick_key(amounts[value]))
        return tuple(tuple(tier) for _, tier in itertools.groupby(ascending, key=amounts.__getitem__))

    def tiers_around(self, target: Fraction) -> Chain:
        """Return the values from the nearest to a target to the farthest. Those at one distance are tied."""
        distances = {value: distance(amount, target) for value, amount in self.amounts.items()}
        return Scale(distances).tiers

    @lazy
    def values_by_amount(self) -> Mapping[Amount, tuple[str, ...]]:
        return {self.amounts[tier[0]]: tier for tier in self.tiers}

    @lazy
    def infinities(self) -> Mapping[str, int]:
        """The values that are infinite, each with its sign."""
        return {value: 1 if amount > 0 else -1 for value, amount in self.amounts.items() if isinstance(amount, float)}

    @lazy
    def denominator(self) -> int:
        """The least number that makes all the finite amounts whole."""
        return math.lcm(*{amount.denominator for amount in self.amounts.values() if isinstance(amount, Fraction)})

    def multiples(self, factor: Fraction) -> Mapping[str, int]:
        """Return each finite amount times a factor that makes all whole. Many comparisons may share the result."""
        known = self._multiples.get(factor)
        if known is None:
            times, divided = factor.numerator, factor.denominator
            known = {
                value: amount.numerator * times // (amount.denominator * divided)
                for value, amount in self.amounts.items()
                if isinstance(amount, Fraction)
            }
            if len(self._multiples) < _KEPT_MULTIPLES:
                self._multiples[factor] = known
        return known


class NumeralScale(Scale):
    """The scale of shortest numerals that are in ascending order. To order them it needn't compute their amounts."""

    def __init__(self, numerals: Sequence[str], notation: Notation = NUMBERS, unit: Unit = NO_UNIT) -> None:
        super().__init__({}, notation, unit)
        self._numerals = numerals

    @property
    def amounts(self) -> Mapping[str, Amount]:
        if not self._amounts:
            self._amounts = {numeral: named_amount(numeral) for numeral in self._numerals}
        return self._amounts

    @lazy
    def tiers(self) -> Chain:
        return tuple(zip(self._numerals))


def quick_key(amount: Amount) -> tuple[float, Amount]:
    """Return a key that sorts amounts exactly, but compares slow fractions only where their floats are equal."""
    try:
        return float(amount), amount
    except OverflowError:
        return (math.inf if amount > 0 else -math.inf), amount
