"""What can go wrong, and the wording that all messages share."""

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

Location = tuple[str | int, ...]
"""Where a fault lies in an instance, in the keys and indexes of its JSON form."""

_CONTROL = r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]"
CONTROL_BUT_SPACE = r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]"
"""The control characters other than tabs and line feeds."""


class QprefError(Exception):
    """The base of every error that qpref raises on purpose."""


class InputError(QprefError, ValueError):
    """Bad input. The model gives a `location`; a reader turns it into a `file` and a `place` in that file."""

    excerpt: tuple[str, ...] = ()
    """For a syntax error: the line, and a caret under the place."""

    def __init__(self, cause: str, location: Location = (), file: str = "", place: str = "") -> None:
        super().__init__(cause, location, file, place)
        self.cause, self.location, self.file, self.place = cause, location, file, place

    def __str__(self) -> str:
        where = ":".join(filter(None, [self.file, self.place])) or spell(self.location)
        return printable(f"{where}: {self.cause}" if where else self.cause)


class UnsupportedError(InputError):
    """The input is sound, but the engine or the program that was chosen has no way to answer it."""


class TooWideError(UnsupportedError):
    """A total doesn't fit the solver's integers. Only a question that needs the solver brings that out."""


class NoPreferencesError(InputError):
    """Says that a file has only constraints. That is enough for the questions on what is possible."""


class TimeLimitError(QprefError):
    """The time limit passed before the answer was proved."""


class InputWarning(UserWarning):
    """Input that is legal, but probably not what its author meant."""


def warn(cause: str, file: str = "", place: str = "") -> None:
    warnings.warn(str(InputError(cause, file=file, place=place)), InputWarning, stacklevel=3)


@contextmanager
def inside(*location: str | int) -> Iterator[None]:
    """Prefix the location of any input error raised within."""
    try:
        yield
    except InputError as error:
        error.location = (*location, *error.location)
        raise


@contextmanager
def in_file(file: str) -> Iterator[None]:
    """Name the file in any input error that names none yet."""
    try:
        yield
    except InputError as error:
        error.file = error.file or file
        raise


def spell(location: Location) -> str:
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in location).removeprefix(".")


def has_control_character(text: str) -> bool:
    """Tell whether a text has a control character, or half of a surrogate pair."""
    return not text.isprintable() and re.search(_CONTROL, text) is not None


def printable(text: str, unsafe: str = _CONTROL) -> str:
    """Escape control characters, or those in the pattern `unsafe`, so that input can't steer a terminal."""
    if text.isprintable():
        return text
    return re.sub(unsafe, lambda match: f"\\u{ord(match[0]):04x}", text)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def quote(text: str) -> str:
    return json_string(shortened(text, 80))


def json_string(text: str) -> str:
    """Return a text in double quotes, with JSON's escapes."""
    import json

    return json.dumps(text, ensure_ascii=False)


def some(items: Iterable[str], most: int = 8, separator: str = ", ") -> str:
    """The first few items and a count of the rest."""
    listed = list(items)
    return separator.join(listed[:most]) + (f" and {len(listed) - most:,} more" if len(listed) > most else "")


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def no_such(noun: str, word: str, known: Iterable[str]) -> str:
    return f"there is no {noun} {quote(word)}{suggest(word, known)}"


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or else the choices."""
    import difflib

    choices = list(known)
    folded = {choice.casefold(): choice for choice in choices}
    if nearest := difflib.get_close_matches(word.casefold()[:200], folded, n=1, cutoff=0.55):
        return f"; did you mean {quote(folded[nearest[0]])}?"
    return f"; expected one of {some(map(quote, choices))}" if choices else ""
