"""Defines the LALR(1) tables of text.lark, and reads them from tables.jsonl.

Lark makes them ahead, as to import it and compile the grammar would take longer than all else in a typical run. After a
change to text.lark, make them again with

    python tools/parser_tables.py
"""

from pathlib import Path

import msgspec

STARTS = ("file", "formula")
"""The rules that a text may be parsed as. Each has a line of the file, so that a run decodes only what it needs."""
SHIPPED = Path(__file__).with_name("tables.jsonl")


class Terminal(msgspec.Struct, frozen=True):
    """A sort of token."""

    name: str
    pattern: str
    openings: tuple[str, ...]
    """Each match starts with one of these. So a pattern is compiled only when the text has a use for it."""


class Rule(msgspec.Struct, frozen=True, omit_defaults=True):
    """One alternative of a rule of the grammar: `length` symbols make a `symbol`."""

    symbol: str
    length: int
    kept: tuple[int | None, ...]
    """The indexes of the symbols that become its parts. `None` stands for an `[optional]` part that is absent."""
    spliced: tuple[int, ...] = ()
    """The indexes of those that are lists of parts: repetitions, and rules whose names start with an underscore."""
    name: str | None = None
    """What the builder knows it by. Without a name, it gives its list of parts, to be spliced."""
    collapses: bool = False
    """Is it a `?rule`? If that has a single part, it is just that part."""


class Tables(msgspec.Struct, frozen=True):
    """All that a parser needs. It starts in state 0."""

    ignored: str
    """The pattern of what may stand between tokens."""
    terminals: list[Terminal]
    """In the order in which they are tried."""
    rules: list[Rule]
    shifts: list[dict[str, int]]
    """For each state, the state that follows each terminal or symbol."""
    reductions: list[dict[str, int]]
    """For each state, the index of the rule that ends before each terminal."""
    final_state: int


def shipped(start: str) -> Tables:
    """Return the tables for one of the `STARTS`."""
    line = SHIPPED.read_bytes().split(b"\n")[STARTS.index(start)]
    return msgspec.json.decode(line, type=Tables)
