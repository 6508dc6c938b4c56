"""CSV that a spreadsheet can open safely."""

import csv
import io
import re
from collections.abc import Iterable

from qpref_asp.errors import printable
from qpref_asp.formats.results import Json, answer_word
from qpref_asp.model.names import written_assignment

CSV_HEAD = "id,answer,match,seconds,outcomes,flips,error,evidence\n"
_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")


def csv_result(result: Json) -> str:
    """A task's result under CSV_HEAD."""
    outcomes = "; ".join(map(written_assignment, result.get("outcomes", ())))
    flips = "; ".join(written_assignment({flip["variable"]: flip["value"]}) for flip in result.get("flips", ()))
    details = [outcomes, flips, result.get("error"), " ".join(map(str.strip, result.get("evidence", ())))]
    return csv_line([result["id"], answer_word(result), result.get("match"), result.get("seconds"), *details])


def csv_line(cells: Iterable[object]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(map(_cell, cells))
    return line.getvalue()


def _cell(value: object) -> str:
    """An apostrophe keeps text from being run as a formula. Numbers need none."""
    text = "" if value is None else str(value).lower() if isinstance(value, bool) else printable(str(value))
    risky = text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if risky and not _NUMBER.fullmatch(text) else text
