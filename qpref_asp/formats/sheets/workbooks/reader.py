"""Reads one sheet of a workbook, in whichever format its first bytes show."""

from qpref_asp.errors import InputError, no_such, quote, some, warn
from qpref_asp.formats.sheets import delimited
from qpref_asp.formats.sheets.delimited import read_instance
from qpref_asp.formats.sheets.grid import Grid, no_cells
from qpref_asp.formats.sheets.workbooks.worksheet import Workbook
from qpref_asp.model.names import written
from qpref_asp.model.spelling import folded
from qpref_asp.source import Source

__all__ = ["read_grid", "read_instance"]

_ZIP = b"PK"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def read_grid(source: Source, sheet: str | None = None) -> Grid:
    """Return the cells of the named sheet, or else of the first visible one that has any."""
    is_text = not source.data.startswith((_ZIP, _COMPOUND_FILE))
    if is_text and source.extension == "xls" and not source.text().lstrip().startswith("<"):
        return delimited.read_grid(source, sheet)  # many programs give CSV that extension
    workbook = _opened(source)
    if sheet is not None:
        return workbook.read(_named(sheet, workbook)).grid(source.name)

    names = sorted(workbook.names, key=lambda name: name in workbook.hidden)
    for place, name in enumerate(names):
        worksheet = workbook.read(name)
        if worksheet.has_cells:
            others = [other for other in names[place + 1 :] if workbook.has_cells(other)]
            if others:
                advice = f"to choose, write `sheet {written(others[0])}` after the file's name in a `use` line"
                warn(f"only the sheet {quote(name)} is read, and not {some(map(quote, others))}; {advice}", source.name)
            return worksheet.grid(source.name)
    raise no_cells()


def _opened(source: Source) -> Workbook:
    """Return the workbook. Each reader is imported only for a file of its own."""
    if source.data.startswith(_COMPOUND_FILE):
        from qpref_asp.formats.sheets.workbooks.xls import BinaryWorkbook

        return BinaryWorkbook(source.data)
    if not source.data.startswith(_ZIP):
        raise InputError("this is no .xlsx, .xls or .ods workbook; save it as one, or as CSV")
    from qpref_asp.formats.sheets.workbooks.archive import Archive

    archive = Archive(source.data)
    if archive.has("content.xml"):
        from qpref_asp.formats.sheets.workbooks.ods import OpenDocument

        return OpenDocument(archive)
    from qpref_asp.formats.sheets.workbooks.xlsx import OfficeWorkbook

    return OfficeWorkbook(archive)


def _named(sheet: str, workbook: Workbook) -> str:
    """Return the workbook's own spelling of a sheet's name."""
    if sheet in workbook.names:
        return sheet
    alike = [name for name in workbook.names if folded(name) == folded(sheet)]
    if len(alike) != 1:
        raise InputError(no_such("sheet", sheet, workbook.names))
    return alike[0]
