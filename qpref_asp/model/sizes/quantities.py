"""Reads a number as people write it in a cell: `€1,100`, `0,80 km`, `(15%)`, `$520k`, `1e3`, `5 ft 11 in`."""

import functools
import re
from decimal import Decimal
from typing import NamedTuple

from qpref_asp.model.numbers import EXACT, INFINITIES
from qpref_asp.model.sizes.notation import COMMA, NO_UNIT, POINT, Readings, Size, Stored, Unit
from qpref_asp.model.sizes.units import known_unit, unit_of

_NUMBER = re.compile(
    r"(?P<digits>(?:(?<![^\W\d])[.,])?[0-9]+(?:[., ][0-9]+|['’][0-9]{3})*)"
    r"(?P<no_cents>[.,][-–]{1,2})?"
    r"(?:[eE](?P<power>[-+]?[0-9]{1,3})(?![0-9]))?"
)
_IN_STYLE = {
    POINT: re.compile(r"(\d*|[1-9]\d{0,2}([,'’ ])(?:\d{3}\2)*\d{3}|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d+))?"),
    COMMA: re.compile(r"(\d*|[1-9]\d{0,2}([.'’ ])(?:\d{3}\2)*\d{3})(?:,(\d+))?"),
}
"""The whole part, its separator of thousands, and the decimals. India groups by twos before the last three digits."""
_WITHOUT_SEPARATORS = str.maketrans("", "", ".,'’ ")
_MINUSES = "-−–‐‑‒"
_ANOTHER_NUMBER = re.compile(r"[-–.,:+]\s*\d")
_COMPOUND = re.compile(r"(\D+?)\.? ?(\d+(?:\.\d+)?) ?(\D*?)\.?")
_FRACTION = re.compile(r"(?:(\d{1,9}) )?(\d\d?)/(2|4|8|16|32|64) ?(\D+?)\.?")


class _Surroundings(NamedTuple):
    """What the text round a number says of it."""

    negative: bool
    unit: Unit
    power: int


def number_readings(text: str) -> Readings:
    """Return the sizes that a text has as a number: one for each decimal mark that fits it."""
    found = _NUMBER.search(text)
    if found is None:
        return _without_digits(text)
    before, after = text[: found.start()].strip(), text[found.end() :].strip()
    if after and not before and (compound := _compound(found["digits"], after)):
        return {"": compound}
    if after.startswith("/") and not before and (fraction := _fraction(text)):
        return {"": fraction}
    # `Level -1` is negative, but neither `SKU-12` nor `Room - 12` is.
    if len(before) > 2 and before[-2] == " " and text[found.start() - 1] in _MINUSES:
        before = f"-{before[:-1]}"
    around = _surroundings(before, after)
    if around is None:
        return {}

    digits = found["digits"] + (f"{found['no_cents'][0]}0" if found["no_cents"] else "")
    sign = "-" if around.negative else ""
    power = int(found["power"] or 0) + around.power
    if digits.isdecimal():
        return {"": Size(Decimal(f"{sign}{digits}e{power}"), around.unit)}
    readings = {}
    for style, pattern in _IN_STYLE.items():
        if parts := pattern.fullmatch(digits):
            whole = parts[1].translate(_WITHOUT_SEPARATORS) or "0"
            readings[style] = Size(Decimal(f"{sign}{whole}.{parts[3] or 0}e{power}"), around.unit)
    needs_no_style = isinstance(text, Stored) or ("." not in digits and "," not in digits)
    if needs_no_style and POINT in readings:
        return {"": readings[POINT]}
    return readings


def is_bracketed(text: str) -> bool:
    """Tell whether the number of a text stands in brackets, which to an accountant make it negative."""
    return re.search(r"^\D*\(\D*\d.*\)", text) is not None


def _without_digits(text: str) -> Readings:
    """Return the size of `inf`, or of an accountant's zero, which is a currency with a dash."""
    infinity = INFINITIES.get(text.lower())
    if infinity:
        return {"": Size(Decimal(infinity), NO_UNIT)}
    before, dash, after = text.replace("–", "-").partition("-")
    unit, _ = unit_of(before.strip(), after.strip(" -"))
    if dash and unit.is_money and not unit.qualifier:
        return {"": Size(Decimal(0), unit)}
    return {}


@functools.lru_cache(1024)
def _surroundings(before: str, after: str) -> _Surroundings | None:
    """Return the sign and the unit, or None if these can't stand round one number."""
    if _ANOTHER_NUMBER.match(after) or before in ("v", "V"):  # a range, a date or a version
        return None
    signs = []
    if "(" in before and ")" in after:
        signs.append("-")
        before = before.replace("(", "", 1).strip()
        after = after.replace(")", "", 1).strip()
    if before.startswith((*_MINUSES, "+")):
        signs.append(before[0])
        before = before[1:].strip()
    if before.endswith(tuple(_MINUSES)) and unit_of(before[:-1].strip(), "")[0].is_money:  # else it is "SKU-12"
        signs.append("-")
        before = before[:-1].strip()
    if after in tuple(_MINUSES):  # as accounting programs write it
        signs.append("-")
        after = ""
    if len(signs) > 1:
        return None
    unit, power = unit_of(before, after)
    if unit.measure and unit.qualifier[:1].isdecimal():  # the number goes on, as in 2h 30m
        return None
    return _Surroundings(signs not in ([], ["+"]), unit, power)


def _compound(digits: str, after: str) -> Size | None:
    """Return the size of `5 ft 11 in` or `2 lb 3 oz`, in the smaller unit."""
    parts = _COMPOUND.fullmatch(after) if digits.isdecimal() else None
    if parts is None:
        return None
    large, small = known_unit(parts[1]), known_unit(parts[3].replace("''", '"') or ("in" if parts[1] in "'′’" else ""))
    if large is None or small is None or large.measure != small.measure or large.measure == "time":
        return None
    ratio = large.factor / small.factor
    if ratio.denominator > 1:
        return None
    amount = EXACT.add(int(digits) * ratio.numerator, Decimal(parts[2]))
    return Size(amount, small._replace(is_symbol=False))


def _fraction(text: str) -> Size | None:
    """Return the size of `1/2 in` or `1 3/4 lb`. Without a unit, `4/8` is more likely four out of eight."""
    parts = _FRACTION.fullmatch(text)
    unit = parts and known_unit(parts[4])
    if not parts or not unit:
        return None
    return Size(int(parts[1] or 0) + Decimal(parts[2]) / int(parts[3]), unit)
