"""Reads a workbook of Excel 97 to 2003, through xlrd."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import xlrd

from qpref_asp.errors import InputError, QprefError
from qpref_asp.formats.sheets.values import text_of_string
from qpref_asp.formats.sheets.workbooks.archive import damaged
from qpref_asp.formats.sheets.workbooks.number_formats import NumberFormat, built_in
from qpref_asp.formats.sheets.workbooks.worksheet import Area, Worksheet
from qpref_asp.watch import checkpoint

_BLANK = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)


class BinaryWorkbook:
    """An .xls file. It has the results of its formulas, but xlrd doesn't give the formulas."""

    def __init__(self, data: bytes) -> None:
        with _reading():
            self._book: Any = xlrd.open_workbook(
                file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
            )
        self.names: list[str] = self._book.sheet_names()
        # Only a sheet that is loaded tells this in public, and loading them all may take long.
        visibilities = zip(self.names, self._book._sheet_visibility, strict=False)
        self.hidden = {name for name, is_hidden in visibilities if is_hidden}
        self._formats: dict[int, NumberFormat] = {}

    def read(self, name: str) -> Worksheet:
        worksheet = Worksheet()
        with _reading():
            sheet = self._book.sheet_by_name(name)
            for row in range(sheet.nrows):
                checkpoint()
                for column, cell in enumerate(sheet.row(row)):
                    if cell.ctype not in _BLANK and (text := self._text(cell)):
                        worksheet.put(row + 1, column, text)
            for top, bottom, left, right in sheet.merged_cells:
                worksheet.merged.append(Area(range(top + 1, bottom + 1), range(left, right)))
            hidden = sorted(row + 1 for row, settings in sheet.rowinfo_map.items() if settings.hidden)
            worksheet.hidden_rows += [range(row, row + 1) for row in hidden]
            self._book.unload_sheet(name)
        return worksheet

    def has_cells(self, name: str) -> bool:
        return self.read(name).has_cells

    def _text(self, cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_TEXT:
            return text_of_string(cell.value)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return "true" if cell.value else "false"
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR!"))
        if not math.isfinite(cell.value):
            return str(cell.value)
        return self._format(self._book.xf_list[cell.xf_index].format_key).text(cell.value)

    def _format(self, key: int) -> NumberFormat:
        if key not in self._formats:
            own = self._book.format_map.get(key)
            # xlrd fills in the built-in currencies with a dollar sign, which the file doesn't state.
            is_stated = own is not None and own.format_str != xlrd.formatting.std_format_strings.get(key)
            code = own.format_str if is_stated else built_in(key)
            self._formats[key] = NumberFormat(code or built_in(key), from_1904=self._book.datemode == 1)
        return self._formats[key]


@contextmanager
def _reading() -> Iterator[None]:
    """Turn whatever xlrd raises for a bad file into one message."""
    try:
        yield
    except (QprefError, MemoryError):
        raise
    except Exception as error:
        if "encrypted" in str(error) or "find workbook" in str(error):
            raise InputError("this workbook has a password, or is none; save it without one, or as CSV") from None
        raise damaged(error) from None
