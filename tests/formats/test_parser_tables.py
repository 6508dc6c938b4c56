"""The text format's parser runs on shipped tables, as lark's own would, and nothing is written to get it."""

import functools
import random
import subprocess
import sys

import lark
import parser_tables
import pytest
from commands import INSTANCES
from fuzz import mutated
from samples import CONSTRAINTS, NET, TREE

from qpref_asp.formats.text import tables
from qpref_asp.formats.text.parser import Mismatch, Parser

TEXTS = {
    "file": [
        NET + CONSTRAINTS,
        TREE,
        *(path.read_text(encoding="utf-8") for path in sorted(INSTANCES.glob("*.qpref"))),
    ],
    "formula": [
        'not (a = b or c in {1 TB, "x y"}) -> fuel type contains “e” <-> true',
        "2 * sum(Shop, price) - count(on) / [a = b] ≥ £1,000 ∧ rent between 1 and 14/02/2027",
        "at least 2 of (a, b != c, all different (x, y)) # why",
    ],
}
WATCHED = """
import os, sys

def refuse_writing(event, arguments):
    if event == "os.mkdir" or (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)):
        print(event, arguments[0])

sys.addaudithook(refuse_writing)
import qpref_asp as q
q.load(sys.argv[1])
q.formula("a = b")
"""


compiled = functools.cache(parser_tables.compiled)


def by_lark(start, text):
    """Return the tree of a text, or the position of its syntax error and the terminals that could stand there."""

    def plain(part):
        if isinstance(part, lark.Tree):
            return str(part.data), list(map(plain, part.children))
        return part and (str(part), part.type, part.start_pos, part.end_pos, part.line, part.column)

    try:
        return plain(compiled(start).parse(text))
    except lark.UnexpectedInput as error:
        has_ended = isinstance(error, lark.UnexpectedToken) and error.token.type == "$END"
        return None if has_ended else error.pos_in_stream, error.interactive_parser.accepts() - {"$END"}


def by_tables(parser, text):
    """Return the same from our parser."""

    def plain(part):
        if isinstance(part, tuple):
            return part[0], list(map(plain, part[1]))
        return part and (str(part), part.terminal, part.start, part.end, part.line, part.column)

    try:
        return plain(parser.parse(text))
    except Mismatch as mismatch:
        return mismatch.position, mismatch.expected


@pytest.mark.parametrize("start", tables.STARTS)
def test_the_shipped_tables_are_those_of_the_grammar(start):
    is_current = tables.shipped(start) == parser_tables.tables_of(compiled(start))
    assert is_current, "make the tables again: python tools/parser_tables.py"


@pytest.mark.parametrize("start", tables.STARTS)
def test_trees_and_syntax_errors_are_those_of_lark(start):
    rng = random.Random(0)
    damaged = [mutated(rng.choice(TEXTS[start]).encode(), rng).decode(errors="replace") for _ in range(150)]
    parser = Parser(tables.shipped(start), lambda rule, parts: (rule, parts))
    for text in ["", *TEXTS[start], *damaged]:
        assert by_tables(parser, text) == by_lark(start, text), text


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        (r"(?:true|false)\b", ("false", "true")),
        (r"-?[0-1]+x", ("-0", "-1", "0", "1")),
        (r"matters?\s", ("matter",)),
        (r"a|[^b]", ("",)),
        (r"a*b", ("",)),
        (r"(?i:a)", ("",)),
    ],
)
def test_openings(pattern, expected):
    assert parser_tables.openings(pattern) == expected


def test_reading_text_writes_nothing():
    command = [sys.executable, "-B", "-c", WATCHED, INSTANCES / "wine.qpref"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == ""
