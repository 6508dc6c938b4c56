"""The answer of `columns`."""

from typing import NamedTuple

from qpref_asp.model.answers.base import Answer, Json


class OddCell(NamedTuple):
    """A text that has no size, and the first place where it stands."""

    text: str
    place: str


class ColumnReport(NamedTuple):
    """How one column of a spreadsheet is read where its sizes are needed."""

    name: str
    sheet: str
    rows: int
    type: str
    style: str | None
    units: tuple[str, ...]
    range: tuple[str, str] | None
    """The texts of the smallest and the largest cell."""
    values: int
    """How many different values its filled cells have."""
    empty: int
    odd: int
    """How many filled cells have no size, though others have."""
    odd_cells: tuple[OddCell, ...]
    """The first few of those."""
    notes: tuple[str, ...]
    """The warnings and errors that ordering or comparing it would give."""


class ColumnsReport(Answer, frozen=True):
    """The columns of some spreadsheets."""

    columns: tuple[ColumnReport, ...]

    def to_dict(self) -> Json:
        """Return the answer as `qpref columns --json` prints it."""
        columns = []
        for column in self.columns:
            lists = {
                "units": list(column.units),
                "range": column.range and list(column.range),
                "odd_cells": [cell._asdict() for cell in column.odd_cells],
                "notes": list(column.notes),
            }
            columns.append(column._asdict() | lists)
        return {"columns": columns}
