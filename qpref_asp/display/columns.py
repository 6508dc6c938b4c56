"""Puts the answer of `columns` into words."""

import itertools
from collections.abc import Iterator

from qpref_asp.display.layout import Block, Notice, Table, Title
from qpref_asp.display.rows import one_line
from qpref_asp.errors import count, shortened, some
from qpref_asp.model.answers.columns import ColumnReport, ColumnsReport

_HEAD = ["column", "type", "unit", "values", "empty", "odd", "range"]
_WIDEST = 30


def column_lines(report: ColumnsReport) -> Iterator[Block]:
    """Yield for each spreadsheet a table of its columns, and what is doubtful in them."""
    for place, (sheet, group) in enumerate(itertools.groupby(report.columns, key=lambda column: column.sheet)):
        columns = list(group)
        if place:
            yield ""
        yield Title(f"{sheet}: {count(columns[0].rows, 'row')}")
        yield Table(_HEAD, list(map(_cells, columns)))
        notes = [note for column in columns for note in column.notes]
        if notes:
            yield ""
            yield from map(Notice, notes)


def _cells(column: ColumnReport) -> list[str]:
    notation = f"{column.type} {column.style or ''}".strip()
    span = " to ".join(shortened(one_line(text), _WIDEST) for text in column.range or ())
    counts = [f"{number:,}" if number else "" for number in (column.values, column.empty, column.odd)]
    return [column.name, notation, one_line(some(column.units, 4)), *counts, span]
