"""Reads a list of objects in JSON, or one object on each line, as a spreadsheet."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from qpref_asp import limits
from qpref_asp.errors import InputError, quote
from qpref_asp.formats.common import Context
from qpref_asp.formats.sheets.grid import Grid, Line, as_instance, enforce_cells
from qpref_asp.formats.sheets.values import cell_text, text_of_string
from qpref_asp.model.instance import Instance
from qpref_asp.source import Source, place_at
from qpref_asp.watch import checkpoint

_KEPT_TEXTS = 100_000
_SPACE = re.compile(r"\s*")


def read_instance(source: Source, _: Context) -> Instance:
    if source.extension == "jsonl" and re.search(r'"task"\s*:', source.text()[:100_000]):
        raise InputError("this is a file of tasks; run it with `qpref batch`")
    raise as_instance(source.name)


def read_grid(source: Source, sheet: str | None = None) -> Grid:
    """Return the cells of the objects. One that is nested gives columns such as `size.width`."""
    if sheet is not None:
        raise InputError("only a workbook has sheets")
    text = source.text()
    if text.count(",") > limits.SHEET_CELLS:
        enforce_cells(_commas_outside_strings(text))
    columns = _Columns()
    for number, value in enumerate(_values(text), 1):
        checkpoint()
        if not isinstance(value, dict):
            raise InputError("expected an object, with a key for each column", place=f"row {number}")
        columns.add_row(value)
    if not columns.cells:
        raise InputError("it is empty; a table needs a list of objects with keys")
    for cells in columns.cells.values():
        cells += [""] * (columns.rows - len(cells))
    header = Line(0, list(map(text_of_string, columns.cells)))
    return Grid(source.name, header, list(columns.cells.values()), range(1, columns.rows + 1))


class _Columns:
    """Collects the `cells` under each key. A column ends with the last row that has its key."""

    def __init__(self) -> None:
        self.rows = 0
        self.cells: dict[str, list[str]] = {}
        self._texts: dict[tuple[type, object], str] = {}
        """The texts of the first values. Equal cells then share one string."""

    def add_row(self, record: dict[str, Any]) -> None:
        self._add(record, "", 0)
        self.rows += 1
        enforce_cells(self.rows * len(self.cells))

    def _add(self, record: dict[str, Any], prefix: str, depth: int) -> None:
        for key, value in record.items():
            if type(value) is dict:
                limits.enforce(depth + 1, limits.MARKUP_DEPTH, "levels of nesting in JSON")
                self._add(value, f"{prefix}{key}.", depth + 1)
                continue
            cells = self.cells.get(prefix + key)
            if cells is None or len(cells) != self.rows:
                cells = self._filled_up(prefix + key)
            cells.append(self._text(value))

    def _filled_up(self, name: str) -> list[str]:
        """Return a column with an empty cell for each earlier row that lacks its key."""
        cells = self.cells.setdefault(name, [])
        if len(cells) > self.rows:
            raise InputError(f"two keys give the column {quote(name)}", place=f"row {self.rows + 1}")
        enforce_cells(self.rows * len(self.cells))
        cells += [""] * (self.rows - len(cells))
        return cells

    def _text(self, value: object) -> str:
        """Return the text of a cell. A list is one cell, which has its JSON."""
        if type(value) is list:
            return text_of_string(json.dumps(value, ensure_ascii=False, default=float))
        key = (type(value), value)
        text = self._texts.get(key)
        if text is None:
            text = cell_text(value)
            if len(self._texts) < _KEPT_TEXTS:
                self._texts[key] = text
        return text


def _commas_outside_strings(text: str) -> int:
    commas = text.count(",")
    for string in re.finditer(r'"(?:[^"\\]|\\.)*+"?', text):
        checkpoint()
        commas -= string[0].count(",")
    return commas


def _values(text: str) -> Iterator[Any]:
    """Yield the entries of the list, or the values of the lines, one by one, so that only one is whole at a time."""
    position = _skip(text, 0)
    is_list = text.startswith("[", position)
    if is_list:
        position = _skip(text, position + 1)
    decoder = json.JSONDecoder(parse_float=Decimal, object_pairs_hook=_object)
    is_done = text.startswith("]", position) if is_list else position == len(text)
    while not is_done:
        value, end = _decoded(decoder, text, position)
        yield value
        position = _skip(text, end)
        if is_list and text.startswith(",", position):
            position = _skip(text, position + 1)
        else:
            is_done = is_list or position == len(text)
    if is_list and text[position:].strip() != "]":
        raise InputError('this is not JSON: expected "," or a last "]"', place=place_at(text, position))


def _skip(text: str, position: int) -> int:
    space = _SPACE.match(text, position)
    return space.end() if space else position


def _decoded(decoder: json.JSONDecoder, text: str, position: int) -> tuple[Any, int]:
    try:
        return decoder.raw_decode(text, position)
    except json.JSONDecodeError as error:
        cause = f"this is not JSON: {error.msg.removesuffix(' at').removesuffix(' starting').lower()}"
        position = error.pos
    except InputError as error:
        cause = error.cause
    except RecursionError:
        cause = limits.exceeded(limits.MARKUP_DEPTH, "levels of nesting in JSON").cause
    except (ValueError, ArithmeticError):
        cause = "a number has too many digits; write it in quotes"
    raise InputError(cause, place=place_at(text, position))


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = dict(pairs)
    if len(found) < len(pairs):
        seen = set()
        for key, _ in pairs:
            if key in seen:
                raise InputError(f"the key {quote(key)} is repeated in this object")
            seen.add(key)
    return found
