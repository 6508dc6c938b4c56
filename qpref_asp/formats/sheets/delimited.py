"""CSV and TSV, with whichever separator."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from qpref_asp import limits
from qpref_asp.errors import InputError
from qpref_asp.formats.common import Context
from qpref_asp.formats.sheets.grid import Grid, Line, as_instance, stripped
from qpref_asp.formats.sheets.numbers import reading
from qpref_asp.model.constraints import ConstraintFile
from qpref_asp.model.instance import Instance
from qpref_asp.source import Source

_SEPARATORS = "\t;|,"
"""Where two fit equally well, the first is meant: a comma is the likeliest to stand in a cell."""
_SAMPLE = 200


def read_instance(source: Source, _: Context) -> Instance:
    raise as_instance(source.name)


def read_constraints(source: Source, context: Context) -> ConstraintFile:
    text = source.text()
    if hint := re.match(r'"?sep=([^\n"])"?[,;\t]*(?=\n)', text):  # Excel's own way to say it
        separator, text = hint[1], text[hint.end() :]
    else:
        separator = _separator(text, "\t" if source.extension in ("tsv", "tab") else ",")
    # Spaces after a closing quote are the one slip that is safe to mend.
    # Only the first quote of a run can open a cell; to try each of them would take quadratic time.
    padded = re.compile(rf'(?<!")("(?:[^"]|"")*+") *(?={re.escape(separator)}|$)', re.MULTILINE)
    if re.search(rf'" +({re.escape(separator)}|$)', text, re.MULTILINE):
        text = padded.sub(r"\1", text)
    _check_size(text, separator)
    point = "" if separator == ";" else "."
    return Grid(_lines(text, separator), source.name, point, ragged=False).constraint(context)


def _check_size(text: str, separator: str) -> None:
    """Check the number of cells before any is made. The grid counts them too, but only after each whole line."""
    if text.count(separator) > limits.SHEET_CELLS:
        quoted = sum(cell[0].count(separator) for cell in re.finditer(r'"[^"]*"', text))
        limits.enforce(text.count(separator) - quoted, limits.SHEET_CELLS, "cells in a spreadsheet")


def _separator(text: str, usual: str) -> str:
    """The one that gives the most lines the same number of cells."""

    def agreement(separator: str) -> int:
        widths = Counter[int]()
        with suppress(csv.Error):
            records = csv.reader(io.StringIO(text[:1_000_000]), delimiter=separator, skipinitialspace=True)
            for cells in itertools.islice(filter(None, records), _SAMPLE):
                widths[len(cells)] += 1
        return max((lines for width, lines in widths.items() if width > 1), default=0)

    first, *rest = text[:10_000].strip().split("\n")[:_SAMPLE]
    if not re.search(r"[\t;|,]", first) and all(reading(line.strip()) for line in rest[:-1] or rest if line.strip()):
        return ";"  # one column of numbers, whose commas are their own
    scores = {separator: agreement(separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] > 1 or (not scores[usual] and scores[best]) else usual


def _lines(text: str, separator: str) -> Iterator[Line]:
    records = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, cells in enumerate(records, 1):
            yield Line(number, stripped(cells))
    except csv.Error as error:
        cause = "a quote is not closed, or text follows it; write a quote within quotes twice"
        if "limit" in str(error):
            cause = f"a quote is not closed, or a cell is over the limit of {csv.field_size_limit():,} characters"
        raise InputError(cause, place=f"row {number + 1}") from None
