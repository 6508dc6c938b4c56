"""Parses the text format, formulas and sums."""

import functools
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from qpref_asp import limits
from qpref_asp.errors import InputError
from qpref_asp.formats.text import tables
from qpref_asp.formats.text.arithmetic import Operand
from qpref_asp.formats.text.formula_builder import addends_of, as_formula
from qpref_asp.formats.text.line_builder import LineBuilder
from qpref_asp.formats.text.lines import Line
from qpref_asp.formats.text.parser import Mismatch, Parser
from qpref_asp.formats.text.syntax import formula_as_written
from qpref_asp.model.addends import Sum
from qpref_asp.model.formulas import Formula
from qpref_asp.source import place_at

_RARE_TERMINALS = frozenset([
    "CELL", "LISTED_CELL", "LABEL", "PHRASE", "FORMULA_PHRASE", "NAME_LIKE_A_KEYWORD",
    "LEADING_IF", "LEADING_OTHERWISE", "_THEN", "_BETWEEN", "_CONTAINS", "_ALL_DIFFERENT", "QUANTIFIER", "NEAREST",
])  # fmt: skip
"""These are slow to compile, and most texts parse without them. One that needs them fails to, and is parsed again."""

_CELL_LIKE_A_SUM = r"[0-9](?:[eE]\+[0-9]|[^\s\"/0-9]*+/\w)"
"""The exceptions, such as `1e+3` and `14/02/2027`: they would parse, but as sums."""

# A string need not be closed here, or each escaped quote in it would start another search for the end.
_BRACKET = r'"(?:[^"\\\n]|\\.)*+"?|#[^\n]*|[(){}]'


def parse_file(text: str) -> list[Line]:
    """Return the lines of a file."""
    lines: list[Line] = _parse(text + "\n", "file")
    return lines


def parse_formula(text: str) -> Formula:
    """Return a formula whose names are not checked yet."""
    with _placing_by_column("formula"):
        return formula_as_written(as_formula(_parse(text.replace("\n", " "), "formula")))


def parse_sum(text: str) -> Sum:
    """Return a sum whose names are not checked yet."""
    with _placing_by_column("sum"):
        expression = _parse(text.replace("\n", " "), "formula")
        if not isinstance(expression, Operand):
            raise InputError("this is a formula, which is true or false, but a sum is needed, such as `rent + fees`")
        return addends_of(expression)


@contextmanager
def _placing_by_column(noun: str) -> Iterator[None]:
    """Move an error's place into its cause, for a text that is only a part of its file."""
    try:
        yield
    except InputError as error:
        if error.place:
            error.cause = f"at column {error.place.partition(':')[2]} of the {noun}: {error.cause}"
            error.place = ""
        raise


@functools.cache
def _parser(start: str, *, is_whole: bool) -> Parser:
    """Return the parser for a file or a formula. Unless it `is_whole`, it lacks the rare terminals."""
    return Parser(tables.shipped(start), LineBuilder().build, without=() if is_whole else _RARE_TERMINALS)


def _parse(text: str, start: str) -> Any:
    """Return what the builder makes of the text, or raise an error that shows the line."""
    _check_nesting(text)
    if not _has_cell_like_a_sum(text):
        with suppress(Mismatch, InputError):
            return _parser(start, is_whole=False).parse(text)
    try:
        return _parser(start, is_whole=True).parse(text)
    except Mismatch as mismatch:
        from qpref_asp.formats.text.slips import syntax_error

        raise syntax_error(text, mismatch, is_file=start == "file") from None
    except InputError as error:
        from qpref_asp.formats.excerpts import with_excerpt

        raise with_excerpt(error, text) from None


def _has_cell_like_a_sum(text: str) -> bool:
    """Tell whether a text may have a cell that would parse as a sum. Most have neither sign, which is quick to see."""
    return ("/" in text or "+" in text) and re.search(_CELL_LIKE_A_SUM, text) is not None


def _check_nesting(text: str) -> None:
    """Refuse brackets that nest deeper than the limit."""
    if text.count("(") + text.count("{") <= limits.BRACKET_DEPTH:
        return
    depth = 0
    for match in re.finditer(_BRACKET, text):
        if match[0] in ("(", "{"):
            depth += 1
        elif match[0] in (")", "}"):
            depth -= 1
        if depth > limits.BRACKET_DEPTH:
            cause = limits.exceeded(limits.BRACKET_DEPTH, "levels of nesting in parentheses and braces").cause
            raise InputError(cause, place=place_at(text, match.start()))
