"""Users' names as ASP terms: a constant or an integer where the name is one, else a string."""

import functools
import re
from collections.abc import Iterable

import clingo

LARGEST = 2**31 - 2
"""The largest integer that clingo can count up to."""
_CONSTANT = re.compile(r"(?!not\Z)_*[a-z][A-Za-z0-9_']*")
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,9}")


@functools.lru_cache(maxsize=2**16)
def symbol(name: str) -> clingo.Symbol:
    if _CONSTANT.fullmatch(name):
        return clingo.Function(name)
    return clingo.String(name) if (number := _number(name)) is None else clingo.Number(number)


@functools.lru_cache(maxsize=2**16)
def _number(name: str) -> int | None:
    return int(name) if _INTEGER.fullmatch(name) and -(2**31) <= int(name) < 2**31 else None


@functools.lru_cache(maxsize=2**16)
def term(name: str) -> str:
    """The name as program text. Clingo does the quoting, so no name can become code."""
    return str(symbol(name))


def terms_and_intervals(names: Iterable[str]) -> list[str]:
    """The names as terms, with each run of consecutive integers as one interval, which clingo parses much faster."""
    runs: list[list[str]] = []
    expected = None
    for name in names:
        if (number := _number(name)) is not None and number == expected:
            runs[-1][1:] = [name]
        else:
            runs.append([term(name)])
        # An interval that ends at the largest integer would never end in clingo.
        expected = None if number is None or number >= LARGEST else number + 1
    return list(map("..".join, runs))


def name_of(term: clingo.Symbol) -> str:
    return term.string if term.type == clingo.SymbolType.String else str(term)
