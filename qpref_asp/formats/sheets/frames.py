"""Reads rows that a program has in memory, and takes some of them: a list of dicts, or a pandas, polars or Arrow table.

Those libraries are known by their methods, so that none need be installed.
"""

import importlib
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from qpref_asp import budget
from qpref_asp.errors import InputError
from qpref_asp.formats.sheets.grid import Grid, Line, enforce_cells
from qpref_asp.formats.sheets.values import ValueCells, cell_text
from qpref_asp.model.columns import cells
from qpref_asp.model.columns.cells import Cells

_Columns = list[tuple[object, Cells]]
_SHORT_FLOATS = {"float32": "f", "float": "f", "float16": "e", "halffloat": "e"}
"""The code of `struct` for each type of short float, as the libraries name them."""


def is_table(value: object) -> bool:
    """Tell whether a value is one table, or a part of one, and so no list of catalogues."""
    return any(hasattr(type(value), mark) for mark in ("columns", "to_pylist", "to_dicts", "dtype", "read_all"))


def grid_of(table: Any, label: str) -> Grid:
    """Return the cells of a table. They are copied, so it may change afterwards."""
    columns = _columns(table)
    rows = len(columns[0][1]) if columns else 0
    if not rows:
        raise InputError("it is empty; a table needs columns and rows")
    budget.note_cells(rows * len(columns))
    header = Line(0, [cell_text(name) for name, _ in columns])
    return Grid(label, header, [column for _, column in columns], range(1, rows + 1))


def listed(table: Any) -> Any:
    """Return a table whose rows can be taken by their positions, or refuse what is no table."""
    return table if _library(table) or isinstance(table, Sequence) else list(table)


def taken(table: Any, rows: Sequence[int]) -> Any:
    """Return the rows at these positions as the same sort of table, with their own types and index."""
    match _library(table):
        case "pandas":
            return table.iloc[list(rows)]
        case "polars":
            return table[list(rows)] if rows else table.clear()
        case "arrow":
            return _taken_from_arrow(table, rows)
    found = [table[row] for row in rows]
    return tuple(found) if isinstance(table, tuple) else found


def _taken_from_arrow(table: Any, rows: Sequence[int]) -> Any:
    if not rows:
        return table.slice(0, 0)
    try:
        return table.take(list(rows))
    except NotImplementedError:  # for some types of column, such as views of strings
        pyarrow = importlib.import_module("pyarrow")
        join = pyarrow.concat_tables if isinstance(table, pyarrow.Table) else pyarrow.concat_batches
        return join([table.slice(row, 1) for row in rows])


def _library(table: Any) -> str:
    """Return the library whose methods a table has, or "" for a list of rows. Refuse anything else."""
    sort = type(table)
    if hasattr(sort, "collect") or hasattr(sort, "compute") or hasattr(sort, "read_all"):
        method = next(name for name in ("collect", "compute", "read_all") if hasattr(sort, name))
        raise InputError(f"a {sort.__name__} has no rows yet; give the result of its {method}()")
    if hasattr(sort, "columns") and hasattr(sort, "iloc"):
        return "pandas"
    if hasattr(sort, "get_columns"):
        return "polars"
    if hasattr(sort, "column_names") and hasattr(sort, "take"):
        return "arrow"
    if hasattr(sort, "to_frame"):
        raise InputError(f"a {sort.__name__} is one column; give the result of its to_frame()")
    is_array = hasattr(sort, "dtype") or hasattr(sort, "null_count")
    if is_array or isinstance(table, str | bytes | Mapping) or not isinstance(table, Iterable):
        raise InputError(f"expected a data frame, an Arrow table or a list of dicts, not {sort.__name__}")
    return ""


def _columns(table: Any) -> _Columns:
    library = _library(table)
    if not library:
        return _record_columns(list(table))
    enforce_cells(table.shape[0] * table.shape[1])
    if library == "polars":
        return [
            (column.name, _cells(column, column.dtype, column.null_count(), column.to_list))
            for column in table.get_columns()
        ]
    if library == "arrow":
        named = zip(table.column_names, table.columns, strict=True)
        return [
            (name, _cells(column, column.type, column.null_count, partial(_arrow_values, column)))
            for name, column in named
        ]
    levels = [name for name in table.index.names if name is not None and name not in table.columns]
    series = [(name, table.index.get_level_values(name)) for name in levels]
    series += [(_joined(name), column) for name, column in table.items()]
    return [(name, _cells(column, column.dtype, 0, column.tolist)) for name, column in series]


def _joined(name: object) -> object:
    """Return a name of several levels as one, with points between them."""
    return ".".join(str(part) for part in name if part != "") if isinstance(name, tuple) else name


def _arrow_values(column: Any) -> list[object]:
    try:
        return list(column.to_pylist())
    except (OverflowError, ValueError):  # a date that Python doesn't have
        return list(column.cast("string").to_pylist())


def _cells(column: Any, dtype: Any, nulls: int, values: Callable[[], list[object]]) -> Cells:
    """Return the cells of one column of a frame, given its type, its number of nulls, and a way to list its values."""
    is_float = re.fullmatch(r"float(32|64)?|double", str(dtype).lower()) is not None
    is_whole = re.fullmatch(r"u?int(8|16|32|64)", str(dtype).lower()) is not None and not nulls
    is_masked = hasattr(dtype, "na_value")  # as pandas' Int64 is
    if len(column) >= cells.MANY_CELLS and (is_float or is_whole) and not is_masked:
        import numpy

        from qpref_asp.formats.sheets.arrays import NumberCells

        return NumberCells(numpy.asarray(column))
    # A column of categories has the type of those.
    dtype = getattr(getattr(dtype, "categories", None), "dtype", getattr(dtype, "value_type", dtype))
    type_name = str(dtype).lower().removesuffix("[pyarrow]")
    return ValueCells(values(), _SHORT_FLOATS.get(type_name, ""))


def _record_columns(records: Sequence[object]) -> _Columns:
    """Return the columns of rows that are dicts. A key that a row lacks is an empty cell."""
    rows = []
    names: dict[object, None] = {}
    for number, record in enumerate(records, 1):
        if not isinstance(record, Mapping):
            cause = f"a row is a dict from column to value, not {type(record).__name__}"
            raise InputError(cause, place=f"row {number}")
        if record.keys() - names.keys():
            names.update(dict.fromkeys(record))
            enforce_cells(len(names) * len(records))
        rows.append(record)
    return [(name, ValueCells([row.get(name) for row in rows])) for name in names]
