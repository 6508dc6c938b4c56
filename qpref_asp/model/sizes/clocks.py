"""Reads times of day and durations, in seconds: `18:00`, `6 PM`, `2h 30m`, `1:02:10`, `PT90M`."""

import re
from decimal import Decimal

from qpref_asp.model.numbers import EXACT
from qpref_asp.model.sizes.notation import SECONDS, Readings, Size
from qpref_asp.model.sizes.units import known_unit

MINUTE = 60
HOUR = 3_600
DAY = 86_400

_TIME = re.compile(
    r"(?P<hours>\d\d?)(?:(?P<mark>[:.h])(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:[.,]\d{1,9})?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|(?P<word>uhr|h|hrs))?"
)
_NAMED_TIMES = {"noon": 12 * HOUR, "midday": 12 * HOUR, "midnight": 0}
_STOPWATCH = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?([.,]\d{1,9})?(?: ?(h|hrs|min))?")
_PYTHON_DAYS = re.compile(r"(-?\d{1,9}) days?,? \+?(.*:.*:.*)")
_ISO_DURATION = re.compile(r"p(?=[\dt])(\d+w)?(\d+d)?(?:t([\d.]+h)?([\d.]+m)?([\d.]+s)?)?")
_PART = re.compile(r"(\d{1,20}(?:\.\d{1,20}|,\d\d?)?) ?([^\W\d]+)\.?(?:,? (?:and )?)?")
_SHORT_UNITS = {"m": MINUTE, "mn": MINUTE, "w": 7 * DAY, "分": MINUTE, "時間": HOUR, "小时": HOUR, "分钟": MINUTE}
"""Spellings that mean a time only in a duration."""


def seconds_of_day(text: str) -> Decimal | None:
    """Return the seconds from midnight to a time of day, or None if the text is none."""
    text = text.lower()
    if text in _NAMED_TIMES:
        return Decimal(_NAMED_TIMES[text])
    time = _TIME.fullmatch(text)
    if time is None:
        return None
    # Without such a mark, `18.30` is a number and `2h` a duration.
    if not (time["half"] or time["word"] == "uhr" or time["mark"] in (":", "h")):
        return None
    hours = int(time["hours"])
    if time["half"]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + (12 if time["half"] == "p" else 0)
    seconds = hours * HOUR + int(time["minutes"] or 0) * MINUTE + _decimal(time["seconds"])
    return seconds if seconds <= DAY else None


def time_readings(text: str) -> Readings:
    """Return the size of a time of day."""
    seconds = seconds_of_day(text)
    return {} if seconds is None else {"": Size(seconds, SECONDS)}


def lacks_a_unit(text: str) -> bool:
    """Tell whether a text such as `3:45` may be hours and minutes as well as minutes and seconds."""
    return "m:ss" in duration_readings(text)


def duration_readings(text: str) -> Readings:
    """Return the sizes that a text has as a duration."""
    text = text.lower()
    # Python and pandas add the time to the days, even where those are negative.
    if (days := _PYTHON_DAYS.fullmatch(text)) and (rest := _stopwatch(days[2])):
        return {"": Size(int(days[1]) * DAY + rest[""], SECONDS)}
    sign = -1 if text.startswith(("-", "−")) else 1
    text = text.lstrip("-−+")
    amounts = _stopwatch(text) or _in_words(text)
    return {style: Size(EXACT.multiply(sign, seconds), SECONDS) for style, seconds in amounts.items()}


def _stopwatch(text: str) -> dict[str, Decimal]:
    """Return the seconds of `1:02:10` or `3:45`, by style."""
    found = _STOPWATCH.fullmatch(text)
    if found is None:
        return {}
    first, second, third, decimals, word = found.groups()
    sixtieths = int(first) * 60 + int(second)
    if third is not None:
        return {"": sixtieths * 60 + int(third) + _decimal(decimals)}
    if decimals or word == "min":
        return {"": sixtieths + _decimal(decimals)}
    if word:
        return {"": Decimal(sixtieths * MINUTE)}
    return {"h:mm": Decimal(sixtieths * MINUTE), "m:ss": Decimal(sixtieths)}


def _in_words(text: str) -> dict[str, Decimal]:
    """Return the seconds of numbers with units of time, the largest first."""
    if iso := _ISO_DURATION.fullmatch(text):
        text = "".join(filter(None, iso.groups()))
    if re.fullmatch(r"\d+ ?h ?[0-5]\d", text):
        text += "m"
    total = Decimal(0)
    position = 0
    previous = None
    while part := _PART.match(text, position):
        seconds = _seconds_in(part[2])
        if seconds is None or (previous is not None and seconds >= previous):
            return {}
        total = EXACT.fma(_decimal(part[1]), seconds, total)
        position = part.end()
        previous = seconds
    return {"": total} if text and position == len(text) else {}


def _seconds_in(word: str) -> Decimal | None:
    if word in _SHORT_UNITS:
        return Decimal(_SHORT_UNITS[word])
    unit = known_unit(word)
    if unit is None or unit.measure != "time":
        return None
    return Decimal(unit.factor.numerator) / unit.factor.denominator


def _decimal(digits: str | None) -> Decimal:
    return Decimal((digits or "0").replace(",", "."))
