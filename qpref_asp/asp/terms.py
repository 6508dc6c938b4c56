"""Users' names as ASP terms: a constant or an integer where the name is one, else a string."""

import functools
import re

import clingo

_CONSTANT = re.compile(r"(?!not\Z)_*[a-z][A-Za-z0-9_']*")
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,9}")


@functools.lru_cache(maxsize=2**16)
def symbol(name: str) -> clingo.Symbol:
    if _CONSTANT.fullmatch(name):
        return clingo.Function(name)
    if _INTEGER.fullmatch(name) and -(2**31) <= int(name) < 2**31:
        return clingo.Number(int(name))
    return clingo.String(name)


@functools.lru_cache(maxsize=2**16)
def term(name: str) -> str:
    """The name as program text. Clingo does the quoting, so no name can become code."""
    return str(symbol(name))


def name_of(term: clingo.Symbol) -> str:
    return term.string if term.type == clingo.SymbolType.String else str(term)
