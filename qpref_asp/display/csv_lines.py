"""CSV that a spreadsheet can open safely."""

import csv
import io
import re
from collections.abc import Iterable

from qpref_asp.display.results import answer_word
from qpref_asp.errors import printable
from qpref_asp.model.answers import Json
from qpref_asp.model.names import written_assignment

CSV_HEAD = "id,answer,match,seconds,outcomes,flips,error,evidence\n"
_MOST_CHARACTERS = 32_767
_CUT = "... (cut to fit a cell; .jsonl has it all)"
_FORMULA = re.compile(r"""(^|;)(?=[\s"]*[-+=@])""")
_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")


def csv_result(result: Json) -> str:
    """A task's result under CSV_HEAD."""
    outcomes = "; ".join(map(written_assignment, result.get("outcomes", ())))
    flips = "; ".join(
        written_assignment({flip["variable"]: flip["value"], **flip.get("with", {})})
        for flip in result.get("flips", ())
    )
    details = [outcomes, flips, result.get("error"), " ".join(map(str.strip, result.get("evidence", ())))]
    return csv_line([result["id"], answer_word(result), result.get("match"), result.get("seconds"), *details])


def csv_line(cells: Iterable[object]) -> str:
    """Where `;` separates, Excel takes a whole line for one cell. So the line must fit into one too."""
    texts = list(map(_cell, cells))
    while (excess := len((line := _joined(texts)).encode("utf-16-le")) // 2 - _MOST_CHARACTERS) > 0:
        index = max(range(len(texts)), key=lambda index: len(texts[index]))
        kept = max(len(texts[index]) // 2, len(texts[index]) - excess - len(_CUT))
        texts[index] = texts[index][:kept] + _CUT
    return line


def _joined(texts: Iterable[str]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(texts)
    return line.getvalue()


def _cell(value: object) -> str:
    """An apostrophe keeps text, and what follows a `;` in it, from being run as a formula. Numbers need none."""
    text = "" if value is None else str(value).lower() if isinstance(value, bool) else printable(str(value))
    return text if _NUMBER.fullmatch(text) else _FORMULA.sub(r"\1'", text)
