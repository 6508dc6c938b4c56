"""Gives the text of an OpenDocument cell. Its stored value has the digits, and the text that is shown has the unit."""

import datetime
import functools
import math
import re

from qpref_asp.formats.sheets.values import text_of_string
from qpref_asp.formats.sheets.workbooks.archive import Attributes
from qpref_asp.formats.sheets.workbooks.number_formats import clock_text, scaled, shown_number, words_round
from qpref_asp.model.sizes.notation import Stored

OFFICE = "urn:oasis:names:tc:opendocument:xmlns:office:1.0 "
_CALC_TYPE = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0 value-type"
_SHOWN_NUMBER = re.compile(r"(?:(?<![^\W\d])[.,])?\d+(?:[.,'’\s]\d+)*(?:E[-+]?\d+)?")
_SHOWN_FRACTION = re.compile(r"(?:\d+\s+)?\d+/\d+")
_DURATION = re.compile(r"(-?)P(?:0+Y)?(?:0+M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?")
_SECONDS = (86_400, 3_600, 60, 1)
_LONGEST_NUMBER = 400


def cell_text(cell: Attributes, shown: str) -> str:
    """Return what a cell says, from its attributes and the text of its paragraphs."""
    sort = cell.get(f"{OFFICE}value-type")
    if cell.get(_CALC_TYPE) == "error":
        return text_of_string(shown)
    if sort in ("float", "percentage", "currency") and f"{OFFICE}value" in cell:
        return _number_text(cell[f"{OFFICE}value"], sort, shown[:_LONGEST_NUMBER], cell.get(f"{OFFICE}currency", ""))
    if sort == "date" and f"{OFFICE}date-value" in cell:
        return _date_text(cell[f"{OFFICE}date-value"], shown)
    if sort == "time" and (duration := _DURATION.fullmatch(cell.get(f"{OFFICE}time-value", ""))):
        seconds = sum(float(part or 0) * unit for part, unit in zip(duration.groups()[1:], _SECONDS, strict=True))
        return Stored(duration[1] + clock_text(round(1_000 * seconds), hour_digits=2))
    if sort == "boolean" and f"{OFFICE}boolean-value" in cell:
        return "true" if cell[f"{OFFICE}boolean-value"].lower() in ("true", "1") else "false"
    return text_of_string(cell.get(f"{OFFICE}string-value") or shown)


@functools.lru_cache(2**16)
def _number_text(value: str, sort: str, shown: str, currency: str) -> str:
    number = float(value)
    if not math.isfinite(number):
        return str(number)
    fraction = None if number.is_integer() or re.search(r"\d[.,]\d", shown) else _SHOWN_FRACTION.search(shown)
    digits = fraction or _SHOWN_NUMBER.search(shown)
    before, after = words_round(shown[: digits.start()], shown[digits.end() :]) if digits else ("", "")
    if sort == "percentage":
        return shown_number(number, before, after if "%" in before + after else "%", power=2)
    if sort == "currency" and currency and not (before or after):
        after = f" {currency}"
    power = _shown_power(number, digits[0]) if digits and after else 0
    if power < 0:
        after, power = scaled(after, power)
    return shown_number(number, before, after, power)


def _shown_power(number: float, digits: str) -> int:
    """Return the power of ten by which a format has scaled the number, as it does to show 1,500 as `1.5 km`."""
    if "E" in digits or "/" in digits:
        return 0
    all_digits = float(re.sub(r"\D", "", digits))
    last_group = re.search(r"[.,](\d+)$", digits)
    readings = [(all_digits, 1.0)]
    if last_group:
        last_place = 10.0 ** -len(last_group[1])
        readings.append((all_digits * last_place, last_place))
    for power in (0, 2, -3, -6, -9, -12):
        if any(abs(abs(number) * 10.0**power - shown) <= 0.51 * last_place for shown, last_place in readings):
            return power
    return 0


def _date_text(value: str, shown: str) -> str:
    moment = datetime.datetime.fromisoformat(value)
    date = moment.date().isoformat()
    milliseconds = round((moment - moment.replace(hour=0, minute=0, second=0, microsecond=0)).total_seconds() * 1_000)
    shows_time = not shown or ":" in shown
    return Stored(f"{date} {clock_text(milliseconds, hour_digits=2)}" if milliseconds and shows_time else date)
