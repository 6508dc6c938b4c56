"""Computes a column from others of the same spreadsheet, for a product or a quotient."""

import decimal
import itertools
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

from qpref_asp.model.columns.sheet import SheetColumn
from qpref_asp.model.columns.use import Use
from qpref_asp.model.numbers import EXACT, Amount, has_decimals, plain
from qpref_asp.model.sizes.notation import Dialect, Stored, Unit
from qpref_asp.watch import checkpoint

Numbers = Sequence[Decimal]
"""A number for each row. NaN stands for an empty cell, as it spreads through any arithmetic."""

_NAN = Decimal("NaN")
_UNROUNDED = decimal.Context(prec=EXACT.prec, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN, traps=[])
_QUOTIENT = decimal.Context(prec=9, rounding=decimal.ROUND_HALF_EVEN, traps=[])
_CONVERTED = decimal.Context(prec=1_000)
"""For a size whose decimals may not end, such as 20 minutes in hours."""


class ComputedColumn(SheetColumn):
    """A column that its file doesn't have. It has the rows of its `source`, and its numbers are in a `unit`."""

    def __init__(self, name: str, numbers: Numbers, unit: Unit, source: SheetColumn) -> None:
        texts = {number: Stored("" if number.is_nan() else plain(number)) for number in set(numbers)}
        cells = list(map(texts.__getitem__, numbers))
        whereabouts = source.whereabouts._replace(index_in_file=None)
        super().__init__(name, cells, whereabouts, Use(compared=True), None, Dialect())
        self.is_computed = True
        if unit.name and self.numeral_scale:
            self.numeral_scale.unit = unit

    def warn(self) -> None:
        """Nothing was presumed of its cells."""


def decimal_of(amount: Amount) -> Decimal:
    """Return an exact number as a decimal."""
    if isinstance(amount, float):
        return Decimal(amount)
    return _CONVERTED.divide(amount.numerator, amount.denominator)


def in_rows(column: SheetColumn, amount_of: Callable[[str], Amount | None]) -> Numbers:
    """Return for each row the amount of its value in the column. None stands for an empty one."""
    by_code = [_NAN if amount is None else decimal_of(amount) for amount in map(amount_of, column.names)]
    return list(map(by_code.__getitem__, column.codes))


def scaled(numbers: Numbers, factor: Amount) -> Numbers:
    return numbers if factor == 1 else multiplied(numbers, itertools.repeat(decimal_of(factor)))


def over(numbers: Numbers, divisor: int) -> Numbers:
    """Return the numbers divided by a whole one: exactly if its decimals end, and else as any quotient."""
    if has_decimals(divisor):
        return scaled(numbers, Fraction(1, divisor))
    return divided(numbers, [Decimal(divisor)] * len(numbers))


def added(left: Numbers, right: Numbers) -> Numbers:
    checkpoint()
    return list(map(_UNROUNDED.add, left, right))


def multiplied(left: Numbers, right: Iterable[Decimal]) -> Numbers:
    checkpoint()
    return list(map(_UNROUNDED.multiply, left, right))


def divided(left: Numbers, right: Numbers) -> Numbers:
    """Return the quotients to nine significant digits. One with a divisor of 0 is empty."""
    checkpoint()
    return [_QUOTIENT.divide(one, other) if other else _NAN for one, other in zip(left, right, strict=True)]
