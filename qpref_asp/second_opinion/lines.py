"""Collects the text of an export within its limit, and keeps users' names inside comments."""

import io
import json

from qpref_asp import limits


class Lines:
    """Counts each line before it keeps it, so that a huge export is refused before it fills the memory."""

    def __init__(self) -> None:
        self._buffer = io.StringIO()
        self._characters = 0

    def require_room(self, characters: int) -> None:
        """Refuse the export if this many more characters would take it over the limit."""
        limits.enforce(self._characters + characters, limits.EXPORTED_CHARACTERS, "characters in CNF or PDDL")

    def add(self, line: str) -> None:
        """Add one line."""
        self.require_room(len(line) + 1)
        self._characters += self._buffer.write(line + "\n")

    def take(self) -> str:
        """Return the lines that were added since the last call. They still count towards the limit."""
        text = self._buffer.getvalue()
        self._buffer = io.StringIO()
        return text


def one_line(text: str, *, ascii_only: bool = False) -> str:
    """Return the text with JSON's escapes for all that a reader could take for the end of a comment."""
    characters = []
    for character in text:
        if character.isprintable() and (character.isascii() or not ascii_only):
            characters.append(character)
        else:
            characters.append(json.dumps(character)[1:-1])
    return "".join(characters)
