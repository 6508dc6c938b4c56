"""Writes tables in each format of spreadsheets, through other people's libraries where there are any."""

import datetime
import functools
import io
import zipfile
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import xlsxwriter
import xlwt


class Cell(NamedTuple):
    """A stored value, its number format, and the text that is shown for it."""

    value: object
    format: str = "General"
    shown: str = ""


def as_cell(entry):
    return entry if isinstance(entry, Cell) else Cell(entry, "General", "" if entry is None else str(entry))


def cells_of(rows):
    for row, entries in enumerate(rows):
        for place, cell in enumerate(map(as_cell, entries)):
            if cell.value is not None:
                yield row, place, cell


def by_xlsxwriter(rows, edit=lambda sheet: None, **options):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True, **options}) as book:
        sheet = book.add_worksheet()
        for row, place, cell in cells_of(rows):
            sheet.write(row, place, cell.value, book.add_format({"num_format": cell.format}))
        edit(sheet)
    return data.getvalue()


def by_openpyxl(rows, edit=lambda sheet: None, *, iso_dates=False):
    book = openpyxl.Workbook(iso_dates=iso_dates)
    for row, place, cell in cells_of(rows):
        book.active.cell(row + 1, place + 1, cell.value).number_format = cell.format
    edit(book.active)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def by_xlwt(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("One")
    style = functools.cache(lambda code: xlwt.easyxf(num_format_str=code))
    for row, place, cell in cells_of(rows):
        is_duration = isinstance(cell.value, datetime.timedelta)
        value = cell.value / datetime.timedelta(days=1) if is_duration else cell.value
        sheet.write(row, place, value, style(cell.format))
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return data.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def as_strict(data):
    """The workbook in the namespaces of Strict Open XML."""
    changes = {
        b"schemas.openxmlformats.org/spreadsheetml/2006/": b"purl.oclc.org/ooxml/spreadsheetml/",
        b"schemas.openxmlformats.org/officeDocument/2006/": b"purl.oclc.org/ooxml/officeDocument/",
    }
    parts = unzipped(data)
    for old, new in changes.items():
        parts = {name: content.replace(old, new) for name, content in parts.items()}
    return zipped(parts)


def open_document(rows_xml):
    spaces = " ".join(f'xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{x}:1.0"' for x in ("office", "table", "text"))
    table = f'<table:table table:name="One">{rows_xml}</table:table>'
    body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    return zipped({"content.xml": f"<office:document-content {spaces}>{body}</office:document-content>"})


def as_ods(rows):
    lines = ("".join(map(_ods_cell, map(as_cell, entries))) for entries in rows)
    return open_document("".join(f"<table:table-row>{line}</table:table-row>" for line in lines))


def _ods_cell(cell):
    match cell.value:
        case None:
            return "<table:table-cell/>"
        case str():
            stored = 'office:value-type="string"'
        case datetime.date():
            stored = f'office:value-type="date" office:date-value="{cell.value.isoformat()}"'
        case datetime.time():
            stored = f'office:value-type="time" office:time-value="{cell.value:PT%HH%MM%SS}"'
        case datetime.timedelta():
            stored = f'office:value-type="time" office:time-value="PT{cell.value.total_seconds() // 60:.0f}M"'
        case _:
            sort = "percentage" if "%" in cell.format else "float"
            stored = f'office:value-type="{sort}" office:value={quoteattr(repr(cell.value))}'
    return f"<table:table-cell {stored}><text:p>{escape(cell.shown)}</text:p></table:table-cell>"
