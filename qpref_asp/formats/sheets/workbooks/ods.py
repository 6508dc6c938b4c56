"""Reads an OpenDocument spreadsheet (OpenDocument 1.3, part 3, chapter 9)."""

from qpref_asp.errors import InputError
from qpref_asp.formats.sheets.grid import enforce_cells
from qpref_asp.formats.sheets.workbooks.archive import Archive, Attributes
from qpref_asp.formats.sheets.workbooks.ods_cells import OFFICE, cell_text
from qpref_asp.formats.sheets.workbooks.worksheet import Area, Worksheet
from qpref_asp.watch import checkpoint

_TABLE = "urn:oasis:names:tc:opendocument:xmlns:table:1.0 "
_TEXT = "urn:oasis:names:tc:opendocument:xmlns:text:1.0 "
_STYLE = "urn:oasis:names:tc:opendocument:xmlns:style:1.0 "
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_ROW = f"{_TABLE}table-row"
_PARAGRAPHS = (f"{_TEXT}p", f"{_TEXT}h")
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_MOST_SPACES = 100


class OpenDocument:
    """An .ods file. Its sheets are all in one part, so all are read at once."""

    def __init__(self, archive: Archive) -> None:
        self._content = _Content()
        archive.parse("content.xml", self._content.start, self._content.end, self._content.add_text)
        if not self._content.is_spreadsheet:
            raise InputError("this OpenDocument file is no spreadsheet")
        self.names = list(self._content.sheets)
        self.hidden = self._content.hidden

    def read(self, name: str) -> Worksheet:
        return self._content.sheets[name]

    def has_cells(self, name: str) -> bool:
        return self._content.sheets[name].has_cells


class _Content:
    """Handles the elements of content.xml. A row or a cell may stand for many that are the same."""

    def __init__(self) -> None:
        self.is_spreadsheet = False
        self.sheets: dict[str, Worksheet] = {}
        self.hidden: set[str] = set()
        self._hidden_styles: set[str] = set()
        self._style = ""
        self._sheet = Worksheet()
        self._rows = range(1, 1)
        self._next_column = 0
        self._cells_so_far = 0
        self._cell: Attributes | None = None
        self._shown: list[str] = []
        self._depth = 0
        """How deep the parser is within the cell."""
        self._is_in_paragraph = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if self._cell is not None:
            self._start_within_cell(tag, attributes)
        elif tag in _CELLS:
            self._cell = attributes
            self._shown.clear()
        elif tag == _ROW:
            self._rows = range(self._rows.stop, self._rows.stop + _number(attributes, "number-rows-repeated"))
            self._next_column = 0
            if attributes.get(f"{_TABLE}visibility", "visible") != "visible":
                self._sheet.hidden_rows.append(self._rows)
        elif tag == f"{_TABLE}table":
            self._start_sheet(attributes)
        elif tag == f"{_STYLE}style":
            self._style = attributes.get(f"{_STYLE}name", "")
        elif tag == f"{_STYLE}table-properties" and attributes.get(f"{_TABLE}display") == "false":
            self._hidden_styles.add(self._style)
        elif tag == f"{OFFICE}spreadsheet":
            self.is_spreadsheet = True

    def _start_sheet(self, attributes: Attributes) -> None:
        self._sheet = Worksheet()
        self._rows = range(1, 1)
        name = attributes.get(f"{_TABLE}name", f"Sheet{len(self.sheets) + 1}")
        self.sheets.setdefault(name, self._sheet)
        if attributes.get(f"{_TABLE}style-name") in self._hidden_styles:
            self.hidden.add(name)

    def _start_within_cell(self, tag: str, attributes: Attributes) -> None:
        """Follow the cell's own paragraphs. Those of a comment or a drawing are deeper."""
        self._depth += 1
        if self._depth == 1 and tag in _PARAGRAPHS:
            self._is_in_paragraph = True
            if self._shown:
                self._shown.append("\n")
        elif self._is_in_paragraph and tag in _SPACES:
            self._shown.append(_SPACES[tag] * min(int(attributes.get(f"{_TEXT}c", "1")), _MOST_SPACES))

    def add_text(self, text: str) -> None:
        if self._is_in_paragraph:
            self._shown.append(text)

    def end(self, _: str) -> None:
        if self._cell is None:
            return
        if self._depth == 0:
            self._finish_cell(self._cell)
            self._cell = None
            return
        self._depth -= 1
        if self._depth == 0:
            self._is_in_paragraph = False

    def _finish_cell(self, cell: Attributes) -> None:
        row, column = self._rows.start, self._next_column
        self._next_column += _number(cell, "number-columns-repeated")
        text = cell_text(cell, "".join(self._shown))
        formula = cell.get(f"{_TABLE}formula")
        if formula:
            self._sheet.note_formula(row, column, formula)
            if not self._shown and f"{OFFICE}value-type" not in cell:
                self._sheet.uncalculated.append((row, column))
        if not text:
            return
        self._cells_so_far += len(self._rows) * (self._next_column - column)
        enforce_cells(self._cells_so_far)
        for each_row in self._rows:
            checkpoint()
            for each_column in range(column, self._next_column):
                self._sheet.put(each_row, each_column, text)
        height, width = _number(cell, "number-rows-spanned"), _number(cell, "number-columns-spanned")
        if height * width > 1:
            self._sheet.merged.append(Area(range(row, row + height), range(column, column + width)))


def _number(attributes: Attributes, name: str) -> int:
    """Return how many rows or columns an attribute of the table's namespace says. Without it, that is one."""
    value = attributes.get(_TABLE + name)
    return 1 if value is None else max(1, int(value))
