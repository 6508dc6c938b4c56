"""Reads dates, perhaps with a time, as seconds: `2027-02-01`, `1/2/27`, `Mon, 1 Feb 2027 6 PM`, `2027年2月1日`.

A date stands for its first moment, and so does a month or a quarter. A time without a zone counts as UTC.
"""

import datetime
import functools
import re
import unicodedata
from decimal import Decimal

from qpref_asp.model.sizes.clocks import DAY, HOUR, MINUTE, seconds_of_day
from qpref_asp.model.sizes.notation import SECONDS, Readings, Size

_MONTHS = [
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
]
"""In English, German, French, Spanish, Italian, Portuguese and Dutch, without accents. Three letters will do."""
_ZONES = {
    "z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "mez": 1, "mesz": 2, "eet": 2, "eest": 3, "jst": 9,
    "est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7,
}  # fmt: skip
"""Their hours ahead of UTC. CST, BST and IST are left out, as each names several."""
_WEEKDAY = re.compile(r"^(?:(?:mon|tues?|wed|wednes|thu|thurs?|fri|sat|satur|sun)(?:day)?\.?,?|[^\W\d]+\.?,) ")
_TIME = re.compile(
    r"(?:(?<=\d)t|,? (?:at )?)"
    r"(?P<time>\d\d?(?::\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]\.? ?m\.?| uhr)?| ?[ap]\.?m\.?))"
    rf" ?(?P<zone>{'|'.join(_ZONES)})?"
    r"(?:(?P<sign>[-+])(?P<hours>\d\d):?(?P<minutes>\d\d)?)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4}) ?([-/.年년]) ?(\d\d?) ?(?:\2|[月월]) ?(\d\d?)[.日일]?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?")
_YEAR_AND_MONTH = re.compile(r"(?P<year>\d{4})[-/年](?P<month>\d\d|\d(?=月))月?")
_MONTH_AND_YEAR = re.compile(r"(?P<month>\d\d)[-/](?P<year>\d{4})")
_QUARTER = re.compile(r"q([1-4])[-/ ]?(\d{4})|(\d{4})[-/ ]?q([1-4])")
_PIECE = re.compile(r"(\d+)(?:st|nd|rd|th|er)?|([^\W\d]+)")
_FIRST_OF_THE_1900S = 69
"""A year of two digits is in the 2000s below this, as in POSIX."""
_EPOCH = datetime.date(1970, 1, 1)
_DAYS_TO_THE_EPOCH = 25_569

_Day = tuple[int, int, int]
"""A year, a month and a day."""


def date_readings(text: str) -> Readings:
    """Return the sizes that a text has as a date: one for each order of day, month and year that fits it."""
    text = _WEEKDAY.sub("", text.lower())
    seconds = Decimal(0)
    if time := _TIME.search(text):
        local = seconds_of_day(time["time"])
        if local is None:
            return {}
        offset = int(time["hours"] or 0) * HOUR + int(time["minutes"] or 0) * MINUTE
        seconds = local + offset if time["sign"] == "-" else local - offset
        seconds -= _ZONES.get(time["zone"], 0) * HOUR
        text = text[: time.start()]
    readings = {}
    for style, day in _days(text).items():
        try:
            days = (datetime.date(*day) - _EPOCH).days
        except (ValueError, OverflowError):
            continue
        readings[style] = Size(days * DAY + seconds, SECONDS)
    return readings


def stated_date_readings(text: str) -> Readings:
    """Return the same, also for what are numbers unless a column is said to have dates.

    Those are `20270201`, `2027`, and a spreadsheet's count of days since 1900, such as `46419`.
    """
    if re.fullmatch(r"\d{5}(?:\.\d{1,15})?", text):
        days = Decimal(text) - _DAYS_TO_THE_EPOCH
        return {"": Size((days * DAY).to_integral_value(), SECONDS)}
    if re.fullmatch(r"\d{8}|\d{4}", text):
        text = f"{text[:4]}-{text[4:6] or 1}-{text[6:] or 1}"
    return date_readings(text)


def written_date(size: Size) -> str:
    """Return the day of a date's size, in words that can be read in only one way."""
    ordinal = _EPOCH.toordinal() + int(size.amount) // DAY
    day = datetime.date.fromordinal(min(max(ordinal, 1), datetime.date.max.toordinal()))
    return f"{day.day} {_MONTHS[day.month - 1].split()[0].title()} {day.year}"


def _days(text: str) -> dict[str, _Day]:
    """Return the days that a text may mean, by style. They need not exist."""
    if found := _YEAR_FIRST.fullmatch(text):
        return {"": (int(found[1]), int(found[3]), int(found[4]))}
    if found := _YEAR_LAST.fullmatch(text):
        return _days_with_year_last(found[1], found[3], found[4])
    if found := _YEAR_AND_MONTH.fullmatch(text) or _MONTH_AND_YEAR.fullmatch(text):
        return {"": (int(found["year"]), int(found["month"]), 1)}
    if found := _QUARTER.fullmatch(text):
        quarter = int(found[1] or found[4])
        return {"": (int(found[2] or found[3]), 3 * quarter - 2, 1)}
    day = _day_with_named_month(text)
    return {"": day} if day else {}


def _days_with_year_last(first: str, second: str, last: str) -> dict[str, _Day]:
    days = {"dmy": (_year(last), int(second), int(first)), "mdy": (_year(last), int(first), int(second))}
    if len(first) == len(last):
        days["ymd"] = (_year(first), int(second), int(last))
    return days


def _day_with_named_month(text: str) -> _Day | None:
    """Return the day of `1 February 2027`, `Feb 1, 2027`, `01-Feb-27`, `2027 Feb 1` or `Feb 2027`."""
    if not re.fullmatch(r"[-\w .,/]+", text):
        return None
    pieces = _PIECE.findall(text)
    numbers = [digits for digits, _ in pieces if digits]
    words = [word for _, word in pieces if word and word not in ("of", "de", "del")]
    month = _month(words[0]) if len(words) == 1 else None
    if month is None:
        return None
    match [len(digits) for digits in numbers]:
        case [4]:
            return int(numbers[0]), month, 1
        case [4, 1 | 2]:
            return int(numbers[0]), month, int(numbers[1])
        case [1 | 2, 2 | 4]:
            return _year(numbers[1]), month, int(numbers[0])
    return None


@functools.lru_cache(256)
def _month(word: str) -> int | None:
    """Return the number of the one month that has a name which begins so."""
    start = "".join(each for each in unicodedata.normalize("NFD", word) if not unicodedata.combining(each))
    months = [number for number, names in enumerate(_MONTHS, 1) if f" {start}" in f" {names}"]
    return months[0] if len(months) == 1 and len(start) >= 3 else None


def _year(digits: str) -> int:
    year = int(digits)
    if len(digits) == 4:
        return year
    return year + (1900 if year >= _FIRST_OF_THE_1900S else 2000)
