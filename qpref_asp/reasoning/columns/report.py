"""Reports each column's type, unit and range, and its empty and odd cells."""

from collections.abc import Iterable, Iterator

from qpref_asp import watch
from qpref_asp.model.answers.columns import ColumnReport, ColumnsReport, OddCell
from qpref_asp.model.columns.sheet import SheetColumn
from qpref_asp.model.columns.use import Use
from qpref_asp.model.numbers import EMPTY
from qpref_asp.model.sheets import Sheet
from qpref_asp.model.sizes.notation import BLANKS, Doubt

_LISTED_ODD_CELLS = 10


def columns_report(sheets: Iterable[Sheet]) -> ColumnsReport:
    """Return the report on every column of the spreadsheets."""
    columns = [(sheet, column) for sheet in sheets for column in sheet.columns.values() if not column.is_computed]
    return ColumnsReport(tuple(_report(sheet, column) for sheet, column in columns))


def _report(sheet: Sheet, own: SheetColumn) -> ColumnReport:
    """Return how a column is read if it is compared, whatever the instance does with it."""
    watch.report(f"reading the column {own.name}")
    use = Use(ordered=True, compared=True)
    use.words = own.use.words
    column = SheetColumn(own.name, own.cells, own.whereabouts, use, own.stated, own.dialect)
    type_name, style = "number", ""
    units: list[str] = []
    odd: list[str] = []
    is_sure = True
    if not column.is_machine_written:
        found = column.interpretation
        type_name, style = found.notation if found.is_usable else ("text", "")
        odd = found.odd if found.is_usable else []
        is_sure = found.fault is None
        if type_name in ("number", "version"):
            units = list(dict.fromkeys(unit.name for unit in found.units if unit.name))

    filled = [value for value in column.values if value != EMPTY]
    span = None
    if type_name != "text" and is_sure and filled:
        span = (_text_of(column, filled[0]), _text_of(column, filled[-1]))
    blanks = [""] if type_name == "text" else BLANKS
    return ColumnReport(
        name=column.name,
        sheet=sheet.name or "",
        rows=sheet.height,
        type=type_name,
        style=style or None,
        units=tuple(units),
        range=span,
        values=len(filled),
        empty=sum(column.counts.get(text, 0) for text in blanks),
        odd=sum(column.counts[text] for text in odd),
        odd_cells=tuple(OddCell(str(text), column.place(text)) for text in odd[:_LISTED_ODD_CELLS]),
        notes=tuple(f"{column.place(doubt.text)}: {column.worded(doubt)}" for doubt in _doubts(column)),
    )


def _text_of(column: SheetColumn, value: str) -> str:
    return str(column.texts[column.names.index(value)])


def _doubts(column: SheetColumn) -> Iterator[Doubt]:
    """Yield what would be a warning or an error if the column were compared. Plain text gets none."""
    yield from column.doubts
    if column.is_machine_written:
        return
    found = column.interpretation
    if found.fault and found.is_usable:
        yield found.fault
    elif not found.is_usable and (column.stated or 2 * len(found.sizes) > len(found.odd)) and found.sizes:
        yield column.lack_of_sizes("counts as text, as")
