"""Reads and writes values that are numbers. Arithmetic on them is exact."""

import functools
import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from qpref_asp.errors import InputError, quote
from qpref_asp.model.names import Condition

EMPTY = "(empty)"
"""The value of an empty cell."""

_NUMERAL = re.compile(r"[-+]?(?:[0-9]{1,1000}(?:\.[0-9]{0,1000})?|\.[0-9]{1,1000})")
_MOST_DIGITS = 1000


class NoNumbersError(InputError):
    """Says that a `variable` is used as a number, but has a value that is none."""

    variable = ""


def number(value: str) -> Fraction | None:
    """Return what a decimal numeral stands for, or None for any other text."""
    if not _NUMERAL.fullmatch(value):
        return None
    whole, _, decimals = value.partition(".")
    return Fraction(int(whole + decimals), 10 ** len(decimals))


def numeral(amount: Fraction) -> str:
    """Return the shortest plain numeral for a number that has one."""
    places = _decimal_places(amount)
    scaled = abs(amount.numerator) * 10**places // amount.denominator
    digits = str(scaled).rjust(places + 1, "0")
    if places:
        digits = f"{digits[:-places]}.{digits[-places:]}"
    return f"-{digits}" if amount < 0 else digits


def _decimal_places(amount: Fraction) -> int:
    """Return how many digits the number needs after its point."""
    candidates = range(amount.denominator.bit_length())
    return next(places for places in candidates if 10**places % amount.denominator == 0)


def numbers_of(variable: str, domains: Condition) -> Mapping[str, Fraction]:
    """Return the number of each of the variable's values but the empty one. Raise if some value is no number."""
    values = tuple(domains[variable])
    amounts = _numbers_among(values)
    if len(amounts) == len(values):
        return amounts
    for value in values:
        if value not in amounts and value != EMPTY:
            error = NoNumbersError(f"{variable} is used as a number, but it has the value {quote(value)}")
            error.variable = variable
            raise error
    return amounts


@functools.lru_cache(maxsize=16)
def _numbers_among(values: tuple[str, ...]) -> Mapping[str, Fraction]:
    """Return the numbers of those values that are numerals. Many statements and sums ask for the same domain."""
    amounts = {}
    for value in values:
        amount = number(value)
        if amount is not None:
            amounts[value] = amount
    return amounts


def exact(amount: object) -> Fraction:
    """Return a number as it is written: the float 0.1 is one tenth."""
    if isinstance(amount, Fraction) and _has_numeral(amount):
        return amount
    found = _decimal(str(amount))
    if found is None:
        raise InputError(f"expected a decimal number, not {quote(str(amount))}")
    return found


def _has_numeral(amount: Fraction) -> bool:
    """Check that the decimals end, which they do if the denominator divides a power of ten."""
    return bool(10 ** amount.denominator.bit_length() % amount.denominator == 0)


def _decimal(text: str) -> Fraction | None:
    """Return what a numeral stands for, even one with an exponent, or None if it is none or far too long."""
    try:
        decimal = Decimal(text)
    except ArithmeticError:
        return None
    if abs(decimal.adjusted()) >= _MOST_DIGITS:
        return None
    return number(f"{decimal:f}")
