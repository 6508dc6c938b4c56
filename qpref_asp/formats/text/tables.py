"""Gives lark's parsers for text.lark, from tables that are made ahead and shipped in tables.jsonl.

Building the tables would be a third of a typical run, and a cache would have to be written somewhere. After a change
to text.lark, or for a new minor version of lark, make them again with

    python -m qpref_asp.formats.text.tables > qpref_asp/formats/text/tables.jsonl
"""

import binascii
import io
import pickle
import sys
from collections.abc import Collection
from pathlib import Path
from typing import Any

import lark
import msgspec

STARTS = ("file", "formula")
_GRAMMAR = Path(__file__).with_name("text.lark")
_SHIPPED = Path(__file__).with_name("tables.jsonl")


def parser(start: str, builder: lark.Transformer[lark.Token, Any], without: Collection[str] = ()) -> lark.Lark:
    """Return the parser for one of the `STARTS`. It is built in memory if the shipped tables don't fit.

    To start sooner, it may do `without` some terminals, which then never match.
    """
    tables = shipped(start)
    if tables is None:
        return _built(start, builder)
    lexer = tables["data"]["parser"]["lexer_conf"]
    lexer["terminals"] = [each for each in lexer["terminals"] if tables["memo"][each["@"]]["name"] not in without]
    # Unlike `Lark.load`, this takes a transformer. Lark's own stand-alone parsers are loaded through it.
    loaded: lark.Lark = lark.Lark._load_from_dict(tables["data"], tables["memo"], transformer=builder)
    return loaded


def stamp() -> dict[str, str]:
    """Return what the tables depend on: the grammar's checksum, and lark's version without its patch level."""
    grammar = _GRAMMAR.read_text(encoding="utf-8")
    version = lark.__version__.split(".")[:2]
    return {"grammar": f"{binascii.crc32(grammar.encode()):08x}", "lark": ".".join(version)}


def shipped(start: str) -> Any:
    """Return the shipped tables, or None if they were made from another grammar or by another lark."""
    try:
        made_for, *lines = _SHIPPED.read_bytes().splitlines()
    except (OSError, ValueError):  # missing, or empty while they are being made again
        return None
    if msgspec.json.decode(made_for) != stamp():
        return None
    tables = msgspec.json.decode(lines[STARTS.index(start)])
    tables["memo"] = _by_number(tables["memo"])
    automaton = tables["data"]["parser"]["parser"]
    automaton["tokens"] = _by_number(automaton["tokens"])
    automaton["states"] = {int(state): _by_number(actions) for state, actions in automaton["states"].items()}
    return tables


def generated(start: str) -> Any:
    """Return the tables that the installed lark makes from the grammar."""
    saved = io.BytesIO()
    _built(start, None).save(saved)
    return pickle.loads(saved.getvalue())


def _built(start: str, builder: lark.Transformer[lark.Token, Any] | None) -> lark.Lark:
    """Return a parser that is built from the grammar."""
    return lark.Lark(_GRAMMAR.read_text(encoding="utf-8"), start=start, parser="lalr", transformer=builder)


def _by_number(entries: dict[str, Any]) -> dict[int, Any]:
    """Return the entries with the keys that lark gave them: JSON has turned its numbers into text."""
    return {int(key): value for key, value in entries.items()}


def _print_tables() -> None:
    """Print the stamp and the tables of each start on a line each, so that a run decodes only those that it needs."""
    for part in [stamp(), *map(generated, STARTS)]:
        sys.stdout.buffer.write(msgspec.json.encode(part, enc_hook=str) + b"\n")


if __name__ == "__main__":
    _print_tables()
