"""Reads and writes values that are numbers. Arithmetic on them is exact."""

import decimal
import re
from decimal import Decimal
from fractions import Fraction

from qpref_asp.errors import InputError, quote

EMPTY = "(empty)"
"""The value of an empty cell."""
INFINITIES = {
    **dict.fromkeys(["inf", "+inf", "infinity", "+infinity", "∞", "+∞"], "inf"),
    **dict.fromkeys(["-inf", "-infinity", "-∞", "−∞"], "-inf"),
}
"""The names of the two infinite numbers, by their spellings in lower case."""
EXACT = decimal.Context(prec=decimal.MAX_PREC)
"""Adds and multiplies decimals without rounding."""

Amount = Fraction | float
"""An exact number. Only an infinite one is a float."""

_NUMERAL = re.compile(r"[-+]?(?:[0-9]{1,1000}(?:\.[0-9]{0,1000})?|\.[0-9]{1,1000})")
_MOST_DIGITS = 1000


def number(value: str) -> Fraction | None:
    """Return what a decimal numeral stands for, or None for any other text."""
    if not _NUMERAL.fullmatch(value):
        return None
    whole, _, decimals = value.partition(".")
    return Fraction(int(whole + decimals), 10 ** len(decimals))


def named_amount(name: str) -> Amount:
    """Return the amount of a name that `plain` has made."""
    amount = number(name)
    return amount_of(Decimal(name)) if amount is None else amount


def numeral(amount: Fraction) -> str:
    """Return the shortest plain numeral for a number that has one."""
    places = _decimal_places(amount)
    scaled = abs(amount.numerator) * 10**places // amount.denominator
    digits = str(scaled).rjust(places + 1, "0")
    if places:
        digits = f"{digits[:-places]}.{digits[-places:]}"
    return f"-{digits}" if amount < 0 else digits


def plain(amount: Decimal) -> str:
    """Return the shortest plain numeral for a decimal, or `inf` or `-inf`. One that is far too long keeps its power."""
    if amount.is_infinite():
        return "inf" if amount > 0 else "-inf"
    if amount == 0:
        return "0"
    if abs(amount.adjusted()) >= _MOST_DIGITS:
        return str(amount)
    text = f"{amount:f}"
    return text.rstrip("0").removesuffix(".") if "." in text else text


def distance(amount: Amount, target: Fraction) -> Amount:
    """Return how far an amount is from a target."""
    return amount - target if amount >= target else target - amount


def amount_of(decimal_number: Decimal) -> Amount:
    """Return a decimal as a number that can be converted exactly."""
    return float(decimal_number) if decimal_number.is_infinite() else Fraction(decimal_number)


def _decimal_places(amount: Fraction) -> int:
    """Return how many digits the number needs after its point."""
    candidates = range(amount.denominator.bit_length())
    return next(places for places in candidates if 10**places % amount.denominator == 0)


def exact(amount: object) -> Fraction:
    """Return a number as it is written: the float 0.1 is one tenth."""
    if isinstance(amount, Fraction) and has_decimals(amount.denominator):
        return amount
    found = _decimal(str(amount))
    if found is None:
        raise InputError(f"expected a decimal number, not {quote(str(amount))}")
    return found


def has_decimals(denominator: int) -> bool:
    """Tell whether fractions with this denominator have decimals that end: whether it divides a power of ten."""
    return bool(10 ** denominator.bit_length() % denominator == 0)


def _decimal(text: str) -> Fraction | None:
    """Return what a numeral stands for, even one with an exponent, or None if it is none or far too long."""
    try:
        found = Decimal(text)
    except ArithmeticError:
        return None
    if abs(found.adjusted()) >= _MOST_DIGITS:
        return None
    return number(f"{found:f}")
