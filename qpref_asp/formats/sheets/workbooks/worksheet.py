"""Collects the cells of one sheet, which may come in any order, and makes them a grid."""

import bisect
import re
from collections.abc import Collection, Sequence
from typing import NamedTuple, Protocol

from qpref_asp import budget
from qpref_asp.errors import count, warn
from qpref_asp.formats.sheets.grid import Grid, Line, enforce_cells, no_rows
from qpref_asp.formats.sheets.header import LINES_TO_FIND_IT, find_header
from qpref_asp.model.columns.cells import letters
from qpref_asp.watch import checkpoint


class Area(NamedTuple):
    """A rectangle of cells. Rows count from 1, and columns from 0."""

    rows: range
    columns: range


class Worksheet:
    """The filled cells of a sheet. Only rows and columns that have one take room, however far out they are."""

    def __init__(self) -> None:
        self._slots: dict[int, int] = {}
        """For each row's number, where its cells stand in the columns."""
        self._columns: dict[int, list[str]] = {}
        self.merged: list[Area] = []
        self.hidden_rows: list[range] = []
        self.totals: set[int] = set()
        self.formulas: dict[int, str] = {}
        self.uncalculated: list[tuple[int, int]] = []
        """The row and the column of each formula that has no result."""

    @property
    def has_cells(self) -> bool:
        return bool(self._slots)

    def put(self, row: int, column: int, text: str) -> None:
        """Set a cell's text."""
        slot = self._slots.get(row)
        cells = self._columns.get(column)
        if slot is None or cells is None:
            slot = self._slots.setdefault(row, len(self._slots))
            cells = self._columns.setdefault(column, [])
            enforce_cells(len(self._slots) * len(self._columns))
        if slot == len(cells):
            cells.append(text)
        else:
            cells.extend([""] * (slot + 1 - len(cells)))
            cells[slot] = text

    def get(self, row: int, column: int) -> str:
        cells = self._columns.get(column, ())
        slot = self._slots.get(row, len(cells))
        return cells[slot] if slot < len(cells) else ""

    def note_formula(self, row: int, column: int, formula: str) -> None:
        """Take a row for a total if it has the SUM of other rows in its own column, and note like formulas."""
        own_cell = rf"{letters(column)}\d{{1,9}}"
        text = formula.partition(":=")[2] or formula
        if letters(column) not in text:
            return
        text = re.sub(r"[\s$\[\].=]", "", text).upper()
        if found := re.fullmatch(rf"(SUM\(|SUBTOTAL\(\d+[,;]|AVERAGE\()({own_cell}):({own_cell})\)", text):
            first, last = (int(cell.removeprefix(letters(column))) for cell in found.groups()[1:])
            if first < last and not first <= row <= last:
                if found[1].startswith("AVERAGE"):  # it may only fill a gap
                    self.formulas[row] = "mean"
                else:
                    self.totals.add(row)
        elif re.fullmatch(rf"{own_cell}(?:\+{own_cell})+", text):
            self.formulas[row] = "sum"

    def grid(self, file: str) -> Grid:
        """Return the header and the columns, with each merged cell's text in all the cells that it covers."""
        self._warn_of_formulas(file)
        numbers = sorted(self._slots)
        indexes = sorted(self._columns)
        self._fill(numbers, indexes, across_below=None)
        first_lines = [Line(n, [self.get(n, index) for index in indexes]) for n in numbers[:LINES_TO_FIND_IT]]
        header = find_header([line for line in first_lines if any(line.cells)], file)
        self._fill(numbers, indexes, across_below=header.number)

        below = numbers[numbers.index(header.number) + 1 :]
        if not below:
            raise no_rows(header)
        slots = [self._slots[number] for number in below]
        columns = []
        for index in indexes:
            checkpoint()
            cells = self._columns[index]
            cells.extend([""] * (len(self._slots) - len(cells)))
            columns.append([cells[slot] for slot in slots])
        budget.note_cells(len(below) * len(indexes))
        self._warn_of_hidden_rows(below, file)
        return Grid(file, header, columns, below, indexes, totals=self.totals, formulas=self.formulas)

    def _fill(self, numbers: Sequence[int], indexes: Sequence[int], across_below: int | None) -> None:
        """Copy the text of merged cells downwards, and across too below a row. A title must stay one cell."""
        filled = 0
        for area in self.merged:
            text = self.get(area.rows.start, area.columns.start)
            columns = _within(indexes, area.columns)
            is_banner = len(columns) == len(indexes)
            if across_below is None or area.rows.start <= across_below or is_banner:
                columns = columns[:1]
            rows = _within(numbers, area.rows) if text else []
            filled += len(rows) * len(columns)
            enforce_cells(filled)  # areas should not overlap, but may
            for row in rows:
                checkpoint()
                for column in columns:
                    self.put(row, column, text)

    def _warn_of_formulas(self, file: str) -> None:
        if self.uncalculated:
            row, column = min(self.uncalculated)
            others = len(self.uncalculated) - 1
            also = f", like {count(others, 'other')}" if others else ""
            cause = f"this formula has no stored result{also}, so it counts as empty"
            advice = "open the file in a spreadsheet program, have it calculate, and save it"
            warn(f"{cause}; {advice}", file, f"cell {letters(column)}{row}")

    def _warn_of_hidden_rows(self, numbers: Sequence[int], file: str) -> None:
        for rows in self.hidden_rows:
            if hidden := _within(numbers, rows):
                warn("hidden rows, such as this one, count like the others", file, f"row {hidden[0]}")
                return


def _within(ascending: Sequence[int], span: range) -> Sequence[int]:
    return ascending[bisect.bisect_left(ascending, span.start) : bisect.bisect_left(ascending, span.stop)]


class Workbook(Protocol):
    """What each format's reader offers."""

    @property
    def names(self) -> Sequence[str]:
        """The names of its sheets, in order."""

    @property
    def hidden(self) -> Collection[str]:
        """Those of them that are hidden."""

    def read(self, name: str) -> Worksheet:
        """Return the cells of a sheet."""

    def has_cells(self, name: str) -> bool:
        """Tell whether a sheet has a filled cell, without reading more of it than that needs."""
