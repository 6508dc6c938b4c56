"""Reads the cells of one worksheet of an Office Open XML workbook (ECMA-376, part 1, 18.3 and 18.4)."""

import datetime
import functools
import math
import re
from collections.abc import Sequence

from qpref_asp.formats.sheets.values import text_of_string
from qpref_asp.formats.sheets.workbooks.archive import Attributes
from qpref_asp.formats.sheets.workbooks.number_formats import NumberFormat
from qpref_asp.formats.sheets.workbooks.worksheet import Area, Worksheet

TRUE = ("1", "true")
_NAMESPACES = (
    "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    "http://purl.oclc.org/ooxml/spreadsheetml/main",
)
_NAMES = {
    f"{namespace} {name}".strip(): name
    for namespace in (*_NAMESPACES, "")
    for name in ("row", "c", "v", "f", "t", "rPh", "mergeCell")
}
"""The elements that say what a cell holds, by their tags. Extensions have some of these names in other namespaces."""
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_DIGITS = "0123456789"
_KEPT_TEXTS = 100_000


def unescaped(text: str) -> str:
    """Return a string with the characters that `_x000D_` and the like stand for."""
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")  # joins the halves of a pair


@functools.lru_cache(16_384)
def _column_index(column_letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,4}", column_letters):
        raise ValueError(f"{column_letters} is no column")
    index = 0
    for letter in column_letters.upper():
        index = 26 * index + ord(letter) - ord("A") + 1
    return index - 1


def _position(reference: str) -> tuple[int, int]:
    """Return the row and the column of a cell such as `B7`."""
    column_letters = reference.rstrip(_DIGITS)
    return int(reference[len(column_letters) :]), _column_index(column_letters)


def area(reference: str) -> Area:
    """Return the cells of a range such as `B2:D7`."""
    first, _, last = reference.replace("$", "").partition(":")
    top, left = _position(first)
    bottom, right = _position(last or first)
    return Area(range(top, bottom + 1), range(left, right + 1))


class RichText:
    """Joins the runs of a string. The phonetic guides of East Asian text are no part of it."""

    def __init__(self) -> None:
        self._runs: list[str] = []
        self._is_in_run = False
        self._is_in_guide = False

    def start(self, name: str) -> None:
        self._is_in_guide |= name == "rPh"
        self._is_in_run = name == "t" and not self._is_in_guide

    def end(self, name: str) -> None:
        self._is_in_guide &= name != "rPh"
        self._is_in_run = False

    def add(self, text: str) -> None:
        if self._is_in_run:
            self._runs.append(text)

    def take(self) -> str:
        """Return the string so far, and begin the next."""
        text = text_of_string(unescaped("".join(self._runs)))
        self._runs.clear()
        return text


class SheetReader:
    """Handles the elements of a worksheet. If the workbook `calculates_on_load`, its results may be placeholders."""

    def __init__(self, strings: Sequence[str], formats: Sequence[NumberFormat], calculates_on_load: bool) -> None:
        self._strings = strings
        self._formats = formats
        self._calculates_on_load = calculates_on_load
        self._sheet = Worksheet()
        self._row = 0
        self._column = -1
        self._cell: Attributes = {}
        self._value: list[str] = []
        self._formula: list[str] | None = None
        self._collected: list[str] | None = None
        self._inline = RichText()
        self._texts: dict[tuple[str, str], str] = {}
        """The texts of recent numbers, by style and value. Equal cells then share one string."""
        self._zeros: list[tuple[int, int]] = []
        """The formulas whose result is 0."""
        self._calculated_columns: set[int] = set()

    def start(self, tag: str, attributes: Attributes) -> None:
        name = _NAMES.get(tag)
        if name == "c":
            self._cell = attributes
            self._value.clear()
            self._formula = None
            if "r" in attributes:
                self._row, self._column = _position(attributes["r"])
            else:
                self._column += 1
        elif name == "v":
            self._collected = self._value
        elif name == "row":
            self._row = int(attributes.get("r", self._row + 1))
            self._column = -1
            if attributes.get("hidden") in TRUE:
                self._sheet.hidden_rows.append(range(self._row, self._row + 1))
        elif name == "f":
            self._collected = self._formula = []
        elif name == "mergeCell":
            self._sheet.merged.append(area(attributes["ref"]))
        elif name:
            self._inline.start(name)

    def add_text(self, text: str) -> None:
        if self._collected is None:
            self._inline.add(text)
        else:
            self._collected.append(text)

    def end(self, tag: str) -> None:
        name = _NAMES.get(tag)
        if name == "c":
            self._finish_cell()
        elif name == "v" or name == "f":
            self._collected = None
        elif name:
            self._inline.end(name)

    def _finish_cell(self) -> None:
        value = "".join(self._value)
        sort = self._cell.get("t", "n")
        if self._formula is not None:
            self._note_formula("".join(self._formula), value, sort)
        if sort == "inlineStr":
            text = self._inline.take() or text_of_string(unescaped(value))
        elif not value or value.isspace():
            return
        elif sort == "n":
            text = self._number_text(value)
        elif sort == "s":
            text = self._strings[int(value)]
        elif sort == "b":
            text = "true" if value.strip() in TRUE else "false"
        elif sort == "d":
            text = self._date_text(value.strip())
        else:  # a formula's string, or an error such as #DIV/0!
            text = text_of_string(unescaped(value))
        if text:
            self._sheet.put(self._row, self._column, text)

    def _format(self) -> NumberFormat:
        style = int(self._cell.get("s", "0"))
        return self._formats[style if style < len(self._formats) else 0]

    def _number_text(self, value: str) -> str:
        key = (self._cell.get("s", ""), value)
        text = self._texts.get(key)
        if text is None:
            number = float(value)
            text = self._format().text(number) if math.isfinite(number) else str(number)
            if len(self._texts) < _KEPT_TEXTS:
                self._texts[key] = text
        return text

    def _date_text(self, value: str) -> str:
        """Return the text of a cell that Strict stores in ISO 8601: a date, a time, or both."""
        if re.match(r"T?\d\d:|-?P", value):
            return value.removeprefix("T").removesuffix("Z")
        return self._format().moment_text(datetime.datetime.fromisoformat(value).replace(tzinfo=None))

    def _note_formula(self, formula: str, value: str, sort: str) -> None:
        place = (self._row, self._column)
        self._sheet.note_formula(*place, formula)
        if not value and sort not in ("str", "inlineStr"):
            self._sheet.uncalculated.append(place)
        elif value == "0" and self._calculates_on_load:
            self._zeros.append(place)
        else:
            self._calculated_columns.add(self._column)

    def finished(self) -> Worksheet:
        """Return the cells. Libraries that can't calculate store 0 for every formula, so such a column is empty."""
        for row, column in self._zeros:
            if column not in self._calculated_columns:
                self._sheet.uncalculated.append((row, column))
                self._sheet.put(row, column, "")
        return self._sheet
