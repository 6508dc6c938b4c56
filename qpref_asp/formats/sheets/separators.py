"""Finds the separator of a text file of cells, and mends those slips with quotes that leave no doubt."""

import csv
import io
import itertools
import re
from collections import Counter
from contextlib import suppress

from qpref_asp import limits
from qpref_asp.formats.sheets.grid import enforce_cells
from qpref_asp.watch import checkpoint

_SEPARATORS = "\t;|,"
"""Where two fit equally well, the first is meant: a comma is the likeliest to stand in a cell."""
_LINES = 200
_CHARACTERS = 200_000
_QUOTED = r'"(?:[^"]|"")*+"'


def with_separator(text: str, usual: str) -> tuple[str, str]:
    """Return the text, without any line that states its separator, and that separator."""
    stated = re.match(r'"?sep=([^\n"])"?[,;\t]*(?=\n)', text)  # Excel's own way to say it
    if stated:
        return text[stated.end() :], stated[1]
    start = text[:_CHARACTERS]
    if re.match(r'"[^"\n]*"(?: "[^"\n]*")+\n', start):  # as R's write.table has it
        return text, " "
    if _is_one_column_of_numbers(start):
        return text, ";"
    scores = {separator: _agreement(start, separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    is_clear = scores[best] > 1 or (scores[best] and not scores[usual])
    return text, best if is_clear else usual


def _is_one_column_of_numbers(start: str) -> bool:
    """Tell whether the first line is one name and the others are numbers, whose commas are their own."""
    first, *rest = start[:10_000].strip().split("\n")[:_LINES]
    if re.search(r"[\t;|,]", first):
        return False
    from qpref_asp.model.sizes.readers import readings

    whole_lines = rest[:-1] or rest
    found = [readings(line.strip(), "number") for line in whole_lines if line.strip()]
    return all(any(size.unit.is_symbol for size in each.values()) for each in found)


def _agreement(start: str, separator: str) -> int:
    """Return the most lines that have the same number of cells, and more than one, under this separator."""
    if separator not in start:
        return 0
    widths = Counter[int]()
    with suppress(csv.Error):
        records = csv.reader(io.StringIO(start), delimiter=separator, skipinitialspace=True)
        for cells in itertools.islice(filter(None, records), _LINES):
            widths[len(cells)] += 1
    return max((lines for width, lines in widths.items() if width > 1), default=0)


def enforce_size(text: str, separator: str) -> None:
    """Check the number of cells before any is made."""
    cells = text.count(separator) + text.count("\n")
    if cells > limits.SHEET_CELLS:
        for quoted in re.finditer(r'"[^"]*"', text):
            checkpoint()
            cells -= quoted[0].count(separator) + quoted[0].count("\n")
        enforce_cells(cells)


def without_padding(text: str, separator: str) -> str:
    """Return the text without spaces between a closing quote and the end of its cell."""
    end = rf"(?={re.escape(separator)}|$)"
    if separator == " " or not re.search(rf'" +{end}', text, re.MULTILINE):
        return text
    # Only the first quote of a run can open a cell; to try each of them would take quadratic time.
    return re.sub(rf'(?<!")({_QUOTED}) *{end}', r"\1", text, flags=re.MULTILINE)


def stray_quote(text: str, separator: str) -> int | None:
    """Return the number of a line whose quotes break CSV's rules, if all lines have one width when quotes are text."""
    lines = text.split("\n")
    if len({line.count(separator) for line in lines if line}) > 1:
        return None
    for number, line in enumerate(lines, 1):
        if '"' in line:
            checkpoint()
            if any(_is_stray(cell) for cell in line.split(separator)):
                return number
    return None


def with_literal_quotes(text: str, separator: str) -> str:
    """Return the text with each cell that has a stray quote at its start put in quotes of its own."""

    def mended(cell: re.Match[str]) -> str:
        return '"' + cell[0].replace('"', '""') + '"' if _is_stray(cell[0]) else cell[0]

    return re.sub(rf"[^\n{re.escape(separator)}]+", mended, text)


def _is_stray(cell: str) -> bool:
    text = cell.strip(" ")
    return text.startswith('"') and re.fullmatch(_QUOTED, text) is None
