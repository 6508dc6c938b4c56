"""CSV that a spreadsheet can open safely."""

import csv
import io
import re
from collections.abc import Iterable

_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")


def csv_line(cells: Iterable[object]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(map(_cell, cells))
    return line.getvalue()


def _cell(value: object) -> str:
    """An apostrophe keeps text from being run as a formula. Numbers need none."""
    text = "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
    risky = text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if risky and not _NUMBER.fullmatch(text) else text
