"""Finds a few of the values that a total can take, whatever the constraints. Flips may pass through those."""

import bisect
import math
from collections.abc import Iterator
from fractions import Fraction

from qpref_asp.model.derived.aims import LOWEST, SizeOrder
from qpref_asp.model.derived.totals import Total, never_listed
from qpref_asp.model.numbers import EMPTY, Amount
from qpref_asp.watch import checkpoint, lazy

_MOST_BITS = 2**25
"""The widest range that is kept as a set of bits."""

_MOST_SHIFTED_BITS = 2**34
"""The most bits that are moved to find such a set."""

_MOST_SUMS = 100_000
"""The most sums that are tried for a wider range."""


class TooManyValuesError(Exception):
    """It would take too long to tell which values a total can take."""


def best_value(total: Total, order: SizeOrder) -> str:
    """Return a value that the total can take, and that the order puts first."""
    attainable = Attainable(total)
    aim = order.aims[0] if order.aims else LOWEST
    if not attainable.has_numbers:
        return EMPTY
    if aim.direction != "nearest":
        return total.value(attainable.least if aim.direction == "lowest" else attainable.most)
    try:
        return attainable.nearest(aim.target)
    except TooManyValuesError:
        raise never_listed(total.name, "the nearest of them is not known; `solve` finds it") from None


class Attainable:
    """The numbers that a total can be, in its steps."""

    def __init__(self, total: Total) -> None:
        self._total = total
        weights = [set(own.values()) for own in total.weights.values()]
        self.has_numbers = all(weights)
        """False if the total is always empty."""
        filled = list(filter(None, weights))
        self.least = total.constant + sum(map(min, filled))
        self.most = total.constant + sum(map(max, filled))
        self._rises = [[weight - min(own) for weight in own] for own in filled if len(own) > 1]

    def between(self, low: Amount, high: Amount) -> Iterator[str]:
        """Yield the values that are strictly between two amounts, in ascending order."""
        unit = self._total.unit
        first = self.least if low == -math.inf else max(self.least, math.floor(low * unit) + 1)
        last = self.most if high == math.inf else min(self.most, math.ceil(high * unit) - 1)
        while self.has_numbers and first <= last:
            found = self._next(first)
            if found > last:
                return
            yield self._total.value(found)
            first = found + 1

    def nearest(self, target: Fraction) -> str:
        """Return a value that is nearest to the target. The total must have numbers."""
        steps = target * self._total.unit
        upper = self._next(min(max(self.least, math.ceil(steps)), self.most))
        # A binary search for the last start from which the next value is below that.
        start = bisect.bisect_left(range(self.least, upper), upper, key=self._next)
        lower = self.least + max(start - 1, 0)
        return self._total.value(min(lower, upper, key=lambda each: abs(each - steps)))

    def _next(self, steps: int) -> int:
        """Return the least number of steps, from these on, that the total can be. They must be within its range."""
        if steps in (self.least, self.most):
            return steps
        rises = self._all_rises
        rise = steps - self.least
        if isinstance(rises, list):
            return self.least + rises[bisect.bisect_left(rises, rise)]
        later = rises >> rise
        return steps + (later & -later).bit_length() - 1

    @lazy
    def _all_rises(self) -> int | list[int]:
        """How far above its least the total can be: as bits, or for a wide range with few sums as a sorted list."""
        span = self.most - self.least
        if span <= _MOST_BITS and span * sum(map(len, self._rises)) <= _MOST_SHIFTED_BITS:
            bits = 1
            for own in self._rises:
                checkpoint()
                before, bits = bits, 0
                for rise in own:
                    bits |= before << rise
            return bits
        sums = {0}
        for own in self._rises:
            if len(sums) * len(own) > _MOST_SUMS:
                raise TooManyValuesError
            sums = {before + rise for before in sums for rise in own}
        return sorted(sums)
