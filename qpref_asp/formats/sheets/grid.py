"""Defines what every reader of spreadsheets gives: a header, and the cells below it by column."""

import itertools
import json
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from qpref_asp import limits
from qpref_asp.errors import InputError, NoPreferencesError
from qpref_asp.model.columns.cells import Cells, letters


class Line(NamedTuple):
    """A row with its number in the file. Its cells have no spaces round them."""

    number: int
    cells: Sequence[str]


class Grid(NamedTuple):
    """The texts of a spreadsheet, without the rows that are empty or stand above its header."""

    file: str
    header: Line
    columns: Sequence[Cells]
    """One for each cell of the header."""
    row_numbers: Sequence[int]
    indexes: Sequence[int] | None = None
    """Where each column stands in the file. None if columns have only names, so that the header is beyond doubt."""
    separator: str = ""
    totals: Collection[int] = ()
    """The numbers of the rows that the file itself says are totals."""
    formulas: Mapping[int, str] = {}
    """For the number of a row with a formula over other rows, whether that takes their "sum" or their "mean"."""

    def header_place(self, column: int) -> str:
        """Return where the name of a column stands, for a message."""
        return "" if self.indexes is None else f"cell {letters(self.indexes[column])}{self.header.number}"

    def label(self, column: int) -> str:
        """Return a column's letter, or else its number."""
        return str(column + 1) if self.indexes is None else letters(self.indexes[column])

    def without_rows(self, rows: Collection[int]) -> "Grid":
        """Return the grid without the rows at these indexes."""
        kept = [row not in rows for row in range(len(self.row_numbers))]
        columns = [list(itertools.compress(cells, kept)) for cells in self.columns]
        return self._replace(columns=columns, row_numbers=list(itertools.compress(self.row_numbers, kept)))


def enforce_cells(cells: int) -> None:
    limits.enforce(cells, limits.SHEET_CELLS, "cells in a spreadsheet")


def no_cells() -> InputError:
    return InputError("it is empty; a spreadsheet needs a header row of column names, and rows below it")


def no_rows(header: Line) -> InputError:
    return InputError("there are no rows below the header", place=f"row {header.number}")


def as_instance(file: str) -> NoPreferencesError:
    """Return the error for a spreadsheet that was given where an instance belongs."""
    use = json.dumps(file.replace("\\", "/").rpartition("/")[2], ensure_ascii=False)
    error = NoPreferencesError(
        "a spreadsheet has rows but no preferences; write those in a file beside it, like this, and give that"
    )
    error.excerpt = (f"  | use {use}", "  | COLUMN: lowest", "  | COLUMN: best > next > others")
    return error
