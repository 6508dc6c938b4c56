"""Shows a stored number as Excel does under a number format (ECMA-376, part 1, 18.8.30 and 18.8.31).

The section that applies gives the unit, the currency, or the sort of date. The number keeps all its 15 digits.
"""

import datetime
import itertools
import operator
import re
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from qpref_asp.model.numbers import plain
from qpref_asp.model.sizes.notation import Stored

_DATE = "yyyy-mm-dd"
_TIME = "h:mm:ss"
_BUILT_IN = {
    **dict.fromkeys([9, 10, 67, 68], "0%"),
    **dict.fromkeys([14, 15, 16, 17, *range(27, 32), 36, 50, 51, 54, 57, 58, *range(71, 75), 81], _DATE),
    **dict.fromkeys([18, 19, 20, 21, 32, 33, 45, 47, 75, 76, 78, 80], _TIME),
    **dict.fromkeys([22, 77], f"{_DATE} {_TIME}"),
    **dict.fromkeys([46, 79], "[h]:mm:ss"),
}
"""The formats that a workbook needn't spell out, so far as they show more than a number. Many are Asian."""
_DATES_OR_TIMES = (34, 35, 52, 53, 55, 56)
"""Built-in formats that are dates in some East Asian languages, and times in others."""

_TOKEN = re.compile(r'"[^"]*"?|[\\_*!].|\[[^\]]*\]?|general|standard|am/pm|a/p|[eE][-+]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?\d{1,20}(?:\.\d{1,20})?)\]")
_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_MULTIPLIER = re.compile(
    r"(?i:\s*(?:[kmbt]|mm|[mbt]n|mio|mrd|tsd|thousand|[mb]illion)\.?)(?![^\W\d])|\s*[kT](?=EUR|CHF)"
)
_LONGEST = 1_000
_MILLISECONDS_A_DAY = 86_400_000
_LAST_DAY = 2_957_000
"""Near the end of the year 9999, from either start."""


class _Section(NamedTuple):
    """How one section of a format shows a number."""

    applies: Callable[[float], bool] | None = None
    has_date: bool = False
    has_time: bool = False
    is_elapsed: bool = False
    before: str = ""
    after: str = ""
    power: int = 0
    """The power of ten that `%` and commas at the end multiply by."""


class NumberFormat:
    """Gives the texts of numbers in one format. A workbook counts its days from 1904, or else from 1900."""

    def __init__(self, code: str, from_1904: bool = False) -> None:
        self._from_1904 = from_1904
        self._start = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30)
        self._sections = _sections(code[:_LONGEST])

    def text(self, number: float) -> str:
        """Return what a cell with this number says."""
        section = self._section_for(number)
        if section.is_elapsed:
            return Stored(clock_text(round(number * _MILLISECONDS_A_DAY)))
        if (section.has_date or section.has_time) and 0 <= number < _LAST_DAY:
            return Stored(self._moment(number, section))
        return shown_number(number, section.before, section.after, section.power)

    def moment_text(self, moment: datetime.datetime) -> str:
        """Return what a cell says that was stored as a date and not as a number of days."""
        days = (moment - self._start) / datetime.timedelta(days=1)
        section = self._section_for(days)
        if section.is_elapsed or (section.has_time and not section.has_date):
            return self.text(days)
        shows_time = (section.has_time or not section.has_date) and moment.time() != datetime.time()
        return Stored(moment.isoformat(" ") if shows_time else moment.date().isoformat())

    def _section_for(self, number: float) -> _Section:
        """Return the section for a number: by the conditions, or else the first, second and third for +, - and 0."""
        sections = self._sections
        if len(sections) == 1:
            return sections[0]
        first, second = sections[:2]
        if first.applies is None and second.applies is None:
            is_first = number > 0 or (number == 0 and len(sections) == 2)
        else:
            is_first = first.applies(number) if first.applies else number > 0
        if is_first:
            return first
        is_second = second.applies(number) if second.applies else number < 0 or len(sections) == 2
        return second if is_second or len(sections) == 2 else sections[2]

    def _moment(self, number: float, section: _Section) -> str:
        days, milliseconds = divmod(round(number * _MILLISECONDS_A_DAY), _MILLISECONDS_A_DAY)
        time = clock_text(milliseconds, hour_digits=2)
        if not section.has_date or (days == 0 and section.has_time and not self._from_1904):
            return time
        if days < 60 and not self._from_1904:
            days += 1  # later days count a 29 February 1900, which never was
        date = (self._start + datetime.timedelta(days)).date().isoformat()
        return f"{date} {time}" if section.has_time and milliseconds else date


def built_in(number: int) -> str:
    """Return the code of a format that a workbook refers to only by its number."""
    return f"{_DATE} {_TIME}" if number in _DATES_OR_TIMES else _BUILT_IN.get(number, "General")


def shown_number(number: float, before: str = "", after: str = "", power: int = 0) -> str:
    """Return a number, times a power of ten, between the words that its format puts round it."""
    numeral = f"{abs(number):.15g}"
    if power or "e" in numeral:
        numeral = plain(Decimal(numeral).scaleb(power))
    sign = "-" if number < 0 else ""
    return Stored(f"{sign}{before}{numeral}{after}")


def words_round(before: str, after: str) -> tuple[str, str]:
    """Return the words round a number without its sign, and without what would be misread as a part of it."""
    if "(" in before and ")" in after:
        before, after = before.replace("(", "", 1), after.replace(")", "", 1)
    before = re.sub(r"[-+−▲▼△↑↓]", "", before).lstrip()
    if re.search(r"\d", before) or before.strip() in ("v", "V"):
        before = ""
    after = re.sub(r"^[-–.,:+\s]*\d[\d.,]*|^[.,][-–]+|[-\s]+$", "", after)
    return before, after


def scaled(after: str, power: int) -> tuple[str, int]:
    """Return the words after a number that a format has scaled down, and the power that is then still to apply.

    Only a unit, as in `1.5 km`, keeps the number scaled. Thousands and millions are spelled out, whatever their word.
    """
    multiplier = _MULTIPLIER.match(after)
    is_metres = power == -3 and after.strip() == "m"
    if power and multiplier and not is_metres:
        return after[multiplier.end() :], 0
    return after, power if any(map(str.isalpha, after)) else 0


def clock_text(milliseconds: int, hour_digits: int = 1) -> str:
    """Return a time or a duration as hours, minutes and seconds."""
    seconds, thousandths = divmod(abs(milliseconds), 1_000)
    minutes, seconds = divmod(seconds, 60)
    hours, minutes = divmod(minutes, 60)
    sign = "-" if milliseconds < 0 else ""
    decimals = f".{thousandths:03}".rstrip("0") if thousandths else ""
    return f"{sign}{hours:0{hour_digits}}:{minutes:02}:{seconds:02}{decimals}"


def _sections(code: str) -> list[_Section]:
    """Return the sections for numbers. A fourth, or a last one with `@`, is for text."""
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    for_numbers = [tokens for tokens in parts[:3] if "@" not in tokens] or [[]]
    sections = list(map(_section, for_numbers))
    # A section without digits shows only a dash or a word, and the number is then in the unit of the first.
    first = sections[0] or _Section()
    negative = sections[1] if len(sections) > 1 else None
    if negative and negative.after.strip().upper() in ("CR", "DR"):  # an accountant's words for the sign
        first = first._replace(after="")
        sections = [first, negative._replace(after=""), *sections[2:]]
    return [
        (section or first)._replace(applies=_condition(tokens))
        for section, tokens in zip(sections, for_numbers, strict=True)
    ]


def _condition(tokens: list[str]) -> Callable[[float], bool] | None:
    for token in tokens:
        if found := _CONDITION.fullmatch(token):
            relation, limit = _RELATIONS[found[1]], float(found[2])
            return lambda number: relation(number, limit)
    return None


def _section(tokens: list[str]) -> _Section | None:
    """Return how a section shows a number, or None if it shows none of its digits."""
    codes = [token.lower() for token in tokens]
    if any(re.fullmatch(r"\[(h+|m+|s+)\]", code) for code in codes):
        return _Section(is_elapsed=True)
    has_time = not {"h", "s", "am/pm", "a/p"}.isdisjoint(codes)
    has_date = not {"y", "d"}.isdisjoint(codes) or ("m" in codes and not has_time)
    digits = [place for place, code in enumerate(codes) if code in ("0", "#", "?", "general", "standard")]
    # Beside digits such letters are a unit that lacks its quotes, but for the decimals of a second.
    if (has_date or has_time) and (not digits or "s.0" in "".join(codes)):
        return _Section(has_date=has_date, has_time=has_time)
    if not digits or all(codes[place] == "?" for place in digits):
        return None

    following = tokens[digits[-1] + 1 :]
    commas = len(list(itertools.takewhile(",".__eq__, following)))
    before, after = words_round(_literal(tokens[: digits[0]]), _literal(following[commas:]))
    after, power = scaled(after, -3 * commas)
    return _Section(before=before, after=after, power=power + 2 * codes.count("%"))


def _literal(tokens: list[str]) -> str:
    """Return what the tokens on one side of the digits show."""
    shown = []
    for token in tokens:
        if token.startswith('"'):
            shown.append(token.strip('"'))
        elif token.startswith("[$"):
            shown.append(token[2:-1].partition("-")[0])
        elif token[0] in "\\!" and len(token) == 2:
            shown.append(token[1])
        elif token[0] not in "[_*.,":
            shown.append(token)
    return "".join(shown)
