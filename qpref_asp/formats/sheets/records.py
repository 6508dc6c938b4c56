"""Rows that a program has in memory: a list of dicts, or a data frame."""

import datetime
import numbers
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from qpref_asp import limits
from qpref_asp.errors import InputError
from qpref_asp.formats.common import Context
from qpref_asp.formats.sheets.grid import Grid, Line, stripped
from qpref_asp.formats.sheets.numbers import Typed, plain
from qpref_asp.model.constraints import ConstraintFile


def cell_text(value: object) -> str:
    if isinstance(value, str):
        return stripped([value])[0]
    if value is None or (text := str(value)) in ("nan", "NaN", "<NA>", "NaT"):
        return ""
    if text in ("True", "False"):
        return text.lower()
    if isinstance(value, float | Decimal | numbers.Integral) or type(value).__name__.startswith("float"):
        return Typed(plain(amount)) if (amount := Decimal(text)).is_finite() else text
    return text.removesuffix(" 00:00:00") if isinstance(value, datetime.datetime) else text


def read_records(table: Any, context: Context) -> ConstraintFile:
    records = _records(table)
    for number, record in enumerate(records, 1):
        if not isinstance(record, Mapping):
            raise InputError(
                f"a row is a dict from column to value, not {type(record).__name__}", place=f"row {number}"
            )
    names = list(dict.fromkeys(column for record in records for column in record))
    limits.enforce(len(names) * len(records), limits.SHEET_CELLS, "cells in a spreadsheet")
    lines = [Line(n, [cell_text(record.get(x)) for x in names]) for n, record in enumerate(records, 1)]
    return Grid([Line(0, list(map(cell_text, names))), *lines], context.label, ".").constraint(context)


def _records(table: Any) -> Sequence[Any]:
    """The frames of polars, Arrow and pandas are known by their methods, so that none need be installed."""
    for method in ("to_dicts", "to_pylist"):
        if hasattr(table, method):
            return list(getattr(table, method)())
    if hasattr(table, "to_dict"):
        if len(set(table.columns)) < len(table.columns):
            raise InputError("two columns of the data frame have the same name")
        named = [level for level in table.index.names if level is not None and level not in table.columns]
        table = table.reset_index(named) if named else table
        # Unlike `to_dict`, this keeps a short float's own digits.
        return [
            dict(zip(table.columns, row, strict=True)) for row in zip(*(table[x].array for x in table), strict=True)
        ]
    return list(table)
