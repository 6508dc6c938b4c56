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
    """Return the term of a name."""
    if _CONSTANT.fullmatch(name):
        return clingo.Function(name)
    number = _number(name)
    if number is None:
        return clingo.String(name)
    return clingo.Number(number)


@functools.lru_cache(maxsize=2**16)
def _number(name: str) -> int | None:
    """Return the integer that a name spells, if clingo can hold it and would spell it the same."""
    if not _INTEGER.fullmatch(name):
        return None
    number = int(name)
    return number if -(2**31) <= number < 2**31 else None


@functools.lru_cache(maxsize=2**16)
def term(name: str) -> str:
    """Return a name as program text. Clingo does the quoting, so no name can become code."""
    return str(symbol(name))


def terms_and_intervals(names: Iterable[str]) -> list[str]:
    """Return the names as terms. A run of consecutive integers is one interval, which clingo parses much faster."""
    runs: list[list[str]] = []  # each has its first term, and its last if that is another
    expected = None
    for name in names:
        number = _number(name)
        if number is not None and number == expected:
            first = runs[-1][0]
            runs[-1] = [first, name]
        else:
            runs.append([term(name)])
        # An interval that ends at the largest integer would never end in clingo.
        expected = None if number is None or number >= LARGEST else number + 1
    return ["..".join(run) for run in runs]


def name_of(term: clingo.Symbol) -> str:
    """Return the name that a term stands for."""
    return term.string if term.type == clingo.SymbolType.String else str(term)
