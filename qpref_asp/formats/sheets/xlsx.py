"""Excel's workbooks, through openpyxl."""

import functools
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import openpyxl
from openpyxl.cell.read_only import EMPTY_CELL

from qpref_asp import limits
from qpref_asp.errors import InputError, QprefError, quote, some, warn
from qpref_asp.formats.common import Context
from qpref_asp.formats.sheets.delimited import read_instance
from qpref_asp.formats.sheets.grid import Grid, Line
from qpref_asp.formats.sheets.numbers import Typed, plain
from qpref_asp.formats.sheets.records import cell_text
from qpref_asp.model.constraints import ConstraintFile
from qpref_asp.source import Source, enforce_unpacked_size
from qpref_asp.watch import checkpoint

__all__ = ["read_constraints", "read_instance"]

_DOUBTS = {
    # Openpyxl gives both as empty cells, without a word.
    rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f\b[^<>]*?(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>': (
        "this formula has no stored result, so it counts as empty; save the file from a spreadsheet program"
    ),
    rb'<row r="(\d+)"[^<>]* hidden="(?:1|true)"': "hidden rows, such as this one, count like the others",
    rb'<mergeCell ref="([A-Z]+(\d+)):[A-Z]+(?!\2")\d+"': "of cells merged downwards, only the first has a value",
}


def read_constraints(source: Source, context: Context) -> ConstraintFile:
    if source.extension not in ("xlsx", "xlsm") or not source.data.startswith(b"PK"):
        raise InputError("this is no .xlsx workbook, or one with a password; save it as .xlsx or as CSV")
    try:
        _inspect(source)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no cells
            book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False)
            sheets = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
            cells = _Cells()
            filled = [sheet for sheet in sheets if any(cells.filled_lines(sheet))]
            lines = list(_Cells().filled_lines(filled[0])) if filled else []
    except (QprefError, MemoryError):
        raise
    except Exception as error:  # a damaged file fails in any of several libraries
        raise InputError(f"this workbook is damaged: {quote(str(error))}") from None
    if filled[1:]:
        others = some(quote(sheet.title) for sheet in filled[1:])
        warn(f"only the sheet {quote(filled[0].title)} is read, and not {others}", source.name)
    return Grid(lines, source.name, ".").constraint(context)


def _inspect(source: Source) -> None:
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        enforce_unpacked_size(size, len(source.data))
        for part in (part for part in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]*\.xml", part)):
            data = archive.read(part)
            for pattern, cause in _DOUBTS.items():
                if found := re.search(pattern, data):
                    warn(cause, source.name, f"{'row' if found[1].isdigit() else 'cell'} {found[1].decode()}")


class _Cells:
    """Reads the cells of sheets, and counts them together. One cell far out stands for all the empty ones before it."""

    def __init__(self) -> None:
        self._count = 0
        # Any number of cells can refer to one long text or format.
        self._stripped = functools.cache(cell_text)
        self._is_percentage = functools.cache(_is_percentage)

    def filled_lines(self, sheet: Any) -> Iterator[Line]:
        sheet.reset_dimensions()  # many programs state them wrongly
        for number, row in enumerate(sheet.iter_rows(), 1):
            self._count += len(row) + 1
            limits.enforce(self._count, limits.SHEET_CELLS, "cells in a spreadsheet")
            if row:
                checkpoint()
                texts = ["" if cell is EMPTY_CELL else self._text(cell) for cell in row]
                if any(texts):
                    yield Line(number, texts)

    def _text(self, cell: Any) -> str:
        """Return a cell as Excel shows it, to its 15 digits and with a percentage in per cent."""
        if type(cell.value) is str:
            return self._stripped(cell.value)
        if type(cell.value) not in (int, float):
            return cell_text(cell.value)
        amount = Decimal(cell.value if isinstance(cell.value, int) else f"{cell.value:.15g}")
        if self._is_percentage(cell.number_format or ""):
            return Typed(f"{plain(amount * 100)}%")
        return Typed(plain(amount))


def _is_percentage(number_format: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
