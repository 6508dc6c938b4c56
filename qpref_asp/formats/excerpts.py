"""Shows where in a text a fault lies: its line, with a caret under the place."""

import unicodedata

from qpref_asp.errors import InputError, printable

_WIDEST = 100
"""The most characters of a line that are shown."""


def with_excerpt(error: InputError, text: str) -> InputError:
    """Return an error with the line of its place, and a caret."""
    if error.place:
        line, column = map(int, error.place.split(":"))
        error.excerpt = _excerpt(text.split("\n", line)[line - 1], column - 1)
    return error


def _excerpt(line: str, column: int) -> tuple[str, str]:
    """Return the part of a line round a column, and a line with a caret under that column."""
    start = max(0, column - _WIDEST + 20)
    before = printable(line[start:column].replace("\t", " "))
    after = printable(line[column : start + _WIDEST].replace("\t", " "))
    return f"  | {before}{after}", f"  | {' ' * sum(map(_width, before))}^"


def _width(character: str) -> int:
    """Return how many cells of a terminal a character takes."""
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1
