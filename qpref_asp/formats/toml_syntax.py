"""TOML, with errors that give the line and column."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from qpref_asp.errors import InputError, Location
from qpref_asp.formats.excerpts import with_excerpt
from qpref_asp.source import Source, place_at

_MARK = "-at-"


def parse(file: Source) -> dict[str, Any]:
    """Return the tables of a TOML file."""
    text = file.text()
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise _syntax_error(str(error), text, file.name) from None
    except RecursionError:
        raise InputError("its brackets are nested too deeply", file=file.name) from None
    except ValueError:
        raise InputError("a number has too many digits", file=file.name) from None


def _syntax_error(message: str, text: str, file: str) -> InputError:
    """Return tomllib's message as an error with a place. Before Python 3.14, only the message has the place."""
    cause, _, where = message.rpartition(" (at ")
    line_and_column = re.findall(r"\d+", where)
    place = ":".join(line_and_column) or place_at(text, len(text.rstrip()))
    line, column = map(int, place.split(":"))
    character = text.split("\n")[line - 1][column - 1 : column]
    if not character.isascii() and not character.isprintable():
        cause = f"there is an invisible character here, U+{ord(character):04X}; write a plain space"
    elif cause == "Invalid value":
        cause += '; text goes in straight "quotes", a decimal has a point, and a switch is true or false'
    elif cause.startswith(("Unescaped '\\'", "Invalid hex value")):
        cause = "a backslash starts an escape here; write a path with / or in 'single quotes'"
    elif cause.startswith("Cannot overwrite"):
        cause = "this key is repeated"
    error = InputError(f"this is not TOML: {cause[0].lower()}{cause[1:]}", file=file, place=place)
    return with_excerpt(error, text)


@contextmanager
def locating(file: Source) -> Iterator[None]:
    """Turn the location of an input error into a place in this file. An error in another file is left as it is."""
    try:
        yield
    except InputError as error:
        if not error.file:
            error.file = file.name
            error.place = _place(file.text(), error.location)
            with_excerpt(error, file.text())
        raise


def _place(text: str, location: Location) -> str:
    """Return the place of the key at a location, or else of the nearest key above it. It is empty if there is none."""
    for length in range(len(location), 0, -1):
        position = _position(text, location[:length])
        if position is not None:
            return place_at(text, position)
    return ""


def _position(text: str, location: Location) -> int | None:
    """Return where the key at a location is written. For a table in an array, that is its first key.

    tomllib keeps no positions. So each word that could be the key gets its position added to it, and the text is
    parsed again: the key that is then found at the location tells where it stands.
    """
    *parents, key = location
    if isinstance(key, int):
        table = _at(tomllib.loads(text), location)
        return _position(text, (*location, next(iter(table)))) if isinstance(table, dict) and table else None

    as_key = rf"""(?<![\w-]){re.escape(key)}(?=["']?[ \t]*[=.\]])"""
    marked = re.sub(as_key, lambda match: f"{key}{_MARK}{match.start()}", text)
    try:
        table = _at(tomllib.loads(marked), tuple(parents))
    except tomllib.TOMLDecodeError:  # the key looks like a value, such as 1 or true
        return None
    for name in table if isinstance(table, dict) else ():
        position = name.removeprefix(key + _MARK)
        if position != name and position.isdecimal():
            return int(position)
    return None


def _at(data: Any, location: Location) -> Any:
    """Return what lies at a location, or None if nothing does."""
    try:
        for step in location:
            data = data[step]
    except (LookupError, TypeError):
        return None
    return data
