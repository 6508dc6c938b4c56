"""Reads a list of objects in JSON, or one object on each line, as a spreadsheet."""

import json
import re
import sys
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from qpref_asp import limits
from qpref_asp.errors import InputError, quote
from qpref_asp.formats.common import Context
from qpref_asp.formats.sheets.frames import record_columns
from qpref_asp.formats.sheets.grid import Grid, Line, as_instance, enforce_cells
from qpref_asp.formats.sheets.values import cell_text, text_of_string
from qpref_asp.model.instance import Instance
from qpref_asp.source import Source, place_at
from qpref_asp.watch import checkpoint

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
    records = []
    cells = 0
    for number, value in enumerate(_values(text), 1):
        checkpoint()
        if not isinstance(value, dict):
            raise InputError("expected an object, with a key for each column", place=f"row {number}")
        records.append(_flat(value, number))
        cells += len(records[-1]) + 1
        enforce_cells(cells)
    columns = record_columns(records)
    if not columns:
        raise InputError("it is empty; a table needs a list of objects with keys")
    header = Line(0, [text_of_string(str(name)) for name, _ in columns])
    return Grid(source.name, header, [list(column) for _, column in columns], range(1, len(records) + 1))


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


def _flat(record: dict[str, Any], number: int, prefix: str = "", depth: int = 0) -> dict[str, str]:
    """Return the text of each cell of an object. A list is one cell, which has its JSON."""
    limits.enforce(depth, limits.MARKUP_DEPTH, "levels of nesting in JSON")
    cells: dict[str, str] = {}
    for key, value in record.items():
        name = sys.intern(prefix + key)  # each row would else have its own copy
        if isinstance(value, dict):
            added = _flat(value, number, f"{name}.", depth + 1)
        elif isinstance(value, list):
            added = {name: text_of_string(json.dumps(value, ensure_ascii=False, default=float))}
        else:
            added = {name: cell_text(value)}
        for repeated in added.keys() & cells.keys():
            raise InputError(f"two keys give the column {quote(repeated)}", place=f"row {number}")
        cells.update(added)
    return cells
