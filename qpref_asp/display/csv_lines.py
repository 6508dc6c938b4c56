"""Writes CSV that a spreadsheet can open safely."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence

from qpref_asp.display.results import answer_word
from qpref_asp.errors import CONTROL_BUT_SPACE, printable
from qpref_asp.model.answers.base import Json
from qpref_asp.model.names import written_assignment

CSV_HEAD = "id,answer,match,seconds,outcomes,flips,error,evidence\n"

_MOST_CHARACTERS = 32_767
"""The most that a cell of Excel holds, in UTF-16 code units."""
_CUT_NOTE = "... (cut to fit a cell; .jsonl has it all)"
_FORMULA_START = re.compile(r"""(^|[;\t\n])(?=[\s"]*[-+=@])""")
"""A place where a spreadsheet may begin a cell, and take what follows for a formula."""
_NUMBER = re.compile(r"[-+]?[$€£¥]?[0-9][0-9.,]*([eE][-+]?[0-9]+)?( ?[%$€£¥])?|-")


class Verbatim(str):
    """A cell that goes back, unchanged, into the user's file that it came from."""


def csv_result(result: Json) -> str:
    """Return a task's result as a line with the columns of `CSV_HEAD`."""
    outcomes = [written_assignment(outcome) for outcome in result.get("outcomes", ())]
    flips = [_written_flip(flip) for flip in result.get("flips", ())]
    evidence = [line.strip() for line in result.get("evidence", ())]
    cells = [
        result["id"],
        answer_word(result),
        result.get("match"),
        result.get("seconds"),
        "; ".join(outcomes),
        "; ".join(flips),
        result.get("error"),
        " ".join(evidence),
    ]
    return csv_line(cells)


def _written_flip(flip: Json) -> str:
    changes = {flip["variable"]: flip["value"], **flip.get("with", {})}
    return written_assignment(changes)


def csv_line(cells: Iterable[object]) -> str:
    """Return the cells as a line of CSV, with the longest cut until the whole line would fit into one cell.

    Where `;` is the separator, Excel takes a whole line for one cell.
    """
    texts = [cell_text(value) for value in cells]
    while True:
        line = _joined(texts)
        excess = _utf16_length(line) - _MOST_CHARACTERS
        if excess <= 0:
            return line
        longest = max(texts, key=len)
        # At most half goes at a time, so that several long cells share the loss.
        kept = max(len(longest) // 2, len(longest) - excess - len(_CUT_NOTE))
        texts[texts.index(longest)] = longest[:kept] + _CUT_NOTE


def csv_table(head: Sequence[str], records: Iterable[Mapping[str, str]], separator: str) -> str:
    """Return a header and a line for each record. Nothing is cut, and a cell keeps its line breaks."""
    lines = [_joined(map(_guarded, head), separator)]
    for record in records:
        texts = (printable(record.get(name, ""), CONTROL_BUT_SPACE) for name in head)
        lines.append(_joined(map(_guarded, texts), separator))
    return "".join(lines)


def _utf16_length(text: str) -> int:
    return len(text.encode("utf-16-le")) // 2


def _joined(texts: Iterable[str], separator: str = ",") -> str:
    line = io.StringIO()
    csv.writer(line, delimiter=separator, lineterminator="\n").writerow(texts)
    return line.getvalue()


def cell_text(value: object) -> str:
    """Return the text of a cell."""
    if value is None:
        return ""
    if isinstance(value, Verbatim):
        return value
    if isinstance(value, bool):
        return "true" if value else "false"
    return _guarded(printable(str(value)))


def _guarded(text: str) -> str:
    """Return a text with an apostrophe wherever a spreadsheet might run it as a formula. Numbers need none."""
    if _NUMBER.fullmatch(text):
        return text
    return _FORMULA_START.sub(r"\1'", text)
