"""Splits a long text of cells into columns with numpy, if its lines are plain: no quotes, and all of one width."""

import numpy as np

from qpref_asp.model.columns.cells import stripped
from qpref_asp.model.columns.spans import MARGIN, SpanCells
from qpref_asp.watch import checkpoint

_AT_ONCE = 2**20


def plain_columns(lines: str, separator: str, width: int) -> list[SpanCells] | None:
    """Return the columns, or None if some line has another width or may be empty. The text has no quote."""
    data = b"".join([b"\0" * MARGIN, lines.encode(), b"\n"])
    characters = np.frombuffer(data, np.uint8)
    found = []
    for start in range(0, len(data), _AT_ONCE):
        checkpoint()
        piece = characters[start : start + _AT_ONCE]
        is_end = (piece == ord(separator)) | (piece == ord("\n"))
        found.append(np.flatnonzero(is_end).astype(np.int32) + start)
    all_ends = np.concatenate(found)
    rows = data.count(b"\n")
    if len(all_ends) != rows * width:
        return None
    ends = all_ends.reshape(rows, width).T.copy()
    if (characters[ends[-1]] != ord("\n")).any():
        return None

    first_starts = np.insert(ends[-1][:-1] + 1, 0, MARGIN)
    starts = [first_starts, *(ends[:-1] + 1)]
    # A line that begins with no plain character may be nothing but spaces and separators.
    first_characters = characters[first_starts]
    is_doubtful = (first_characters <= ord(" ")) | (first_characters == ord(separator)) | (first_characters > 127)
    for row in np.flatnonzero(is_doubtful).tolist():
        line = data[first_starts[row] : ends[-1][row]].decode()
        if not any(map(stripped, line.split(separator))):
            return None
    return [SpanCells(data, own_starts, own_ends) for own_starts, own_ends in zip(starts, ends, strict=True)]
