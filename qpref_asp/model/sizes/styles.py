"""Settles the style of a column: its decimal mark, whether days come before months, and what `3:45` counts.

A cell that fits only one style is *evidence* for it. Where a column has none, a style may be presumed, with a warning.
"""

import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from qpref_asp.errors import quote
from qpref_asp.model.numbers import plain
from qpref_asp.model.sizes.dates import written_date
from qpref_asp.model.sizes.notation import BLANKS, COMMA, POINT, STYLES, Dialect, Doubt, Notation, Readings, Stored
from qpref_asp.model.sizes.readers import readings

_CELLS_OF_OTHER_COLUMNS = 500


class Style(NamedTuple):
    """The style of a column, if it needs one and that can be told or presumed. Without evidence there are `rivals`."""

    name: str = ""
    doubt: Doubt | None = None
    rivals: tuple[str, ...] = ()


def settled_style(type_name: str, by_style: Mapping[str, Readings], dialect: Dialect, is_stated: bool) -> Style:
    """Return the style of a column whose texts have these readings. The user may have stated the type."""
    styles = STYLES[type_name][:2]  # a short year comes first only at the user's word
    evidence = _evidence(by_style.values(), styles)
    if len(evidence) == 1:
        (style,) = evidence
        doubt = None if is_stated else _doubt_despite_evidence(style, by_style, dialect)
        return Style(style, doubt)
    text = next((text for text, found in by_style.items() if _fits_both(found, styles)), None)
    if text is None:
        return Style()

    notations = tuple(Notation(type_name, style) for style in styles)
    meanings = " or ".join(_meaning(by_style[text], style) for style in styles)
    has = f"has {quote(text)}, which may mean {meanings}"
    presumed, is_safe = ("", False) if evidence else _presumed(type_name, text, by_style, dialect)
    if not presumed:
        return Style("", Doubt(text, has, notations), styles)
    taken = f"{has}; it is taken as {_meaning(by_style[text], presumed)}"
    return Style(presumed, None if is_safe else Doubt(text, taken, notations), styles)


def _fits_both(found: Readings, styles: Sequence[str]) -> bool:
    """Tell whether a text has different sizes in the two styles."""
    return len(found) > 1 and len({found[style].amount for style in styles if style in found}) > 1


def _evidence(found: Iterable[Readings], styles: Sequence[str]) -> set[str]:
    """Return those of the styles that some text can't be read without."""
    evidence = set()
    for own in set(map(tuple, found)):
        fitting = [style for style in styles if style in own]
        if len(fitting) == 1:
            evidence.update(fitting)
    return evidence


def _marks_elsewhere(dialect: Dialect) -> set[str]:
    """Return the decimal marks for which the other columns of numbers have evidence."""
    marks = set()
    for place, cells in enumerate(dialect.columns):
        if place == dialect.own_place:
            continue
        first_cells = itertools.islice(cells, _CELLS_OF_OTHER_COLUMNS)
        texts = {cell.strip() for cell in first_cells if not isinstance(cell, Stored)} - BLANKS
        found = [readings(text, "number") for text in texts]
        if all(found) and all(size.unit.is_symbol for each in found for size in each.values()):
            marks |= _evidence(found, STYLES["number"])
    return marks


def _presumed(type_name: str, text: str, by_style: Mapping[str, Readings], dialect: Dialect) -> tuple[str, bool]:
    """Return the likely style of a text that fits two, if there is one, and whether it is too safe for a warning."""
    if type_name == "date":
        return ("dmy" if re.search(r"\d\. ?\d+\.", text) else ""), False
    if type_name == "duration":
        has_hours = any(other.count(":") == 2 for other in by_style)
        return ("m:ss" if has_hours else "h:mm"), False

    is_money = by_style[text][POINT].unit.is_money
    # Money seldom has three decimals, so only its own column can show that it does.
    three_decimals = POINT if re.search(r"\d\.\d", text) else COMMA
    if dialect.is_declared:
        return ("" if is_money and three_decimals == POINT else POINT), True
    marks = _marks_elsewhere(dialect)
    if len(marks) > 1 or (not marks and not is_money and dialect.separator == ";"):
        return "", False
    mark = min(marks, default=POINT)
    if is_money and mark == three_decimals:
        return "", False
    if is_money and mark == POINT and not text[0].isdecimal():  # as in $1,100
        return POINT, True
    return mark, bool(marks) and dialect.separator == ";"


def _doubt_despite_evidence(style: str, by_style: Mapping[str, Readings], dialect: Dialect) -> Doubt | None:
    """Return a doubt if decimal commas may be lists, as in `2,16`, or if short years may come first."""
    text, found = next((text, found) for text, found in by_style.items() if style in found)
    if style == COMMA and not found[style].unit.name and "," in text and not dialect.is_declared:
        marks = _marks_elsewhere(dialect)
        if POINT in marks or (dialect.separator == "," and not marks):
            taken = f"has {quote(text)}, which is taken as {_meaning(found, style)}, but may be a list of numbers"
            return Doubt(text, taken, (Notation("number", COMMA), Notation("text")))
    if all("ymd" in found for found in by_style.values()) and _span(by_style, "ymd") < _span(by_style, style):
        taken = f"has {quote(text)}, which is taken as {_meaning(found, style)}, but may begin with the year"
        return Doubt(text, taken, (Notation("date", style), Notation("date", "ymd")))
    return None


def _span(by_style: Mapping[str, Readings], style: str) -> Decimal:
    """Return how far apart the sizes are in a style. The true style tends to have the dates closer together."""
    amounts = [found[style].amount for found in by_style.values() if style in found]
    return max(amounts) - min(amounts)


def _meaning(found: Readings, style: str) -> str:
    """Return what a text means in a style, for a message."""
    if style in STYLES["number"]:
        return plain(found[style].amount)
    if style in STYLES["date"]:
        return written_date(found[style])
    return "hours and minutes" if style == "h:mm" else "minutes and seconds"
