"""Reads CSV and TSV, with whichever separator."""

import csv
import io
import itertools
import re
from array import array
from collections.abc import Iterable, Iterator, Sequence

from qpref_asp.errors import InputError, count, warn
from qpref_asp.formats.common import Context
from qpref_asp.formats.sheets import separators
from qpref_asp.formats.sheets.grid import Grid, Line, as_instance, enforce_cells, no_rows
from qpref_asp.formats.sheets.header import LINES_TO_FIND_IT, find_header
from qpref_asp.model.columns.cells import MANY_CELLS, PACK, Cells, PackedCells, letters, stripped
from qpref_asp.model.instance import Instance
from qpref_asp.source import Source
from qpref_asp.watch import checkpoint

_Record = tuple[int, list[str]]
"""A row's number, and its cells as they stand."""


def read_instance(source: Source, _: Context) -> Instance:
    raise as_instance(source.name)


def read_grid(source: Source, sheet: str | None = None) -> Grid:
    """Return the cells of a text file."""
    if sheet is not None:
        raise InputError("only a workbook has sheets")
    text, separator = separators.with_separator(source.text(), "\t" if source.extension in ("tsv", "tab") else ",")
    separators.enforce_size(text, separator)
    if '"' not in text:
        return _Reader(source.name, text, separator).grid()
    text = separators.without_padding(text, separator)
    if separator == "\t" and (row := separators.stray_quote(text, separator)):
        warn("a quote here is not closed within its cell, so quotes count as text", source.name, f"row {row}")
        text = separators.with_literal_quotes(text, separator)
    return _Reader(source.name, text, separator).grid()


class _Reader:
    """Finds the header among the first rows, and packs the others into columns."""

    def __init__(self, file: str, text: str, separator: str) -> None:
        self._file = file
        self._text = text
        self._separator = separator
        self._short_rows: list[int] = []
        self._swallowing_rows: list[int] = []

    def grid(self) -> Grid:
        records = self._filled_records()
        first_records = list(itertools.islice(records, LINES_TO_FIND_IT))
        lines = [Line(number, list(map(stripped, cells))) for number, cells in first_records]
        header = find_header(lines, self._file)
        below = lines.index(header) + 1
        if below == len(lines):
            raise no_rows(header)
        if self._has_row_names(header, lines[below:]):
            header = Line(header.number, ["", *header.cells])

        columns, row_numbers = self._split_at_once(header) or self._row_by_row(
            header, itertools.chain(first_records[below:], records)
        )
        self._warn()
        return Grid(self._file, header, columns, row_numbers, range(len(columns)), self._separator)

    def _has_row_names(self, header: Line, lines: Sequence[Line]) -> bool:
        """Tell whether each row has one more cell, its name, before those that the header names, as R writes it."""
        if any(len(line.cells) != len(header.cells) + 1 for line in lines) or not any(line.cells[-1] for line in lines):
            return False
        names = [line.cells[0] for line in lines]
        # Between commas it may also be that every row has a number such as 1,100 without quotes.
        is_like_r = self._separator != "," or self._text.lstrip().startswith('"') or all(map(str.isdecimal, names))
        return is_like_r and len(set(names)) == len(names)

    def _filled_records(self) -> Iterator[_Record]:
        records = csv.reader(_lines(self._text), delimiter=self._separator, skipinitialspace=True, strict=True)
        number = 0
        lines_read = 0
        try:
            for number, cells in enumerate(records, 1):
                if records.line_num > lines_read + 1 and _swallows_rows(cells, self._separator):
                    self._swallowing_rows.append(number)
                lines_read = records.line_num
                if (cells and cells[0][:1].isalnum()) or any(map(stripped, cells)):  # the first is a quick test
                    yield number, cells
        except csv.Error as error:
            cause = "a quote is not closed, or text follows it; write a quote within quotes twice"
            if "limit" in str(error):
                cause = f"a quote is not closed, or a cell is over the limit of {csv.field_size_limit():,} characters"
            raise InputError(cause, place=f"row {number + 1}") from None

    def _split_at_once(self, header: Line) -> tuple[Sequence[Cells], Sequence[int]] | None:
        """Return the columns and the rows' numbers of a long file whose lines are plain, as most long ones are."""
        text, separator = self._text, self._separator
        above = re.match(rf"(?:[^\n]*+\n){{{header.number}}}", text)
        if above is None or separator not in "\t;|," or text.find('"', above.end()) >= 0:
            return None
        has_long_cells = any(line.count('"') % 2 for line in above[0].split("\n"))  # then rows are not lines
        if has_long_cells or text.count("\n") * len(header.cells) < MANY_CELLS:
            return None
        from qpref_asp.formats.sheets.plain_lines import plain_columns

        columns = plain_columns(text[above.end() :].rstrip("\n"), separator, len(header.cells))
        if columns is None:
            return None
        return columns, range(header.number + 1, header.number + 1 + len(columns[0]))

    def _row_by_row(self, header: Line, records: Iterable[_Record]) -> tuple[Sequence[Cells], Sequence[int]]:
        """Return the columns and the rows' numbers of any file."""
        width = len(header.cells)
        columns = [PackedCells() for _ in range(width)]
        row_numbers = array("I")
        remaining = iter(records)
        while batch := list(itertools.islice(remaining, PACK)):
            checkpoint()
            enforce_cells(width * (len(row_numbers) + len(batch)))
            row_numbers.extend(number for number, _ in batch)
            rows = [cells if len(cells) == width else self._fitted(number, cells, header) for number, cells in batch]
            for column, cells in zip(columns, zip(*rows, strict=True), strict=True):
                column.extend(cells)
        return columns, row_numbers

    def _fitted(self, number: int, cells: list[str], header: Line) -> list[str]:
        """Return a row with as many cells as the header, or refuse one that would lose some."""
        width = len(header.cells)
        if any(map(stripped, cells[width:])):
            cause = f"this row has more cells than the {width} column names; put a cell with the separator in quotes"
            raise InputError(cause, place=f"cell {letters(width)}{number}")
        if any(header.cells[len(cells) :]):
            self._short_rows.append(number)
        return cells[:width] + [""] * (width - len(cells))

    def _warn(self) -> None:
        if self._short_rows:
            cause = f"too few cells in {count(len(self._short_rows), 'row')}, from this one on; the rest count as empty"
            warn(cause, self._file, f"row {self._short_rows[0]}")
        if self._swallowing_rows:
            cause = "a quote here is closed only on a later line, so what look like rows up to there are one cell"
            warn(cause, self._file, f"row {self._swallowing_rows[0]}")


def _lines(text: str) -> Iterator[str]:
    """Return the lines with their ends. One buffer for all would take four bytes for each character."""
    blocks = re.finditer(r"(?s:.{1,100000})[^\n]*\n?", text)
    return itertools.chain.from_iterable(io.StringIO(block[0]) for block in blocks)


def _swallows_rows(cells: Sequence[str], separator: str) -> bool:
    """Tell whether a cell of several lines has as many separators as rows would."""
    return any("\n" in cell and cell.count(separator) >= cell.count("\n") * (len(cells) - 1) > 0 for cell in cells)
