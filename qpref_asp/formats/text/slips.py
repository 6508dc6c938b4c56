"""Words a syntax error: the line with a caret, what can stand there, and how to write it."""

import re

from qpref_asp.errors import InputError, quote
from qpref_asp.formats.excerpts import with_excerpt
from qpref_asp.formats.text import advice
from qpref_asp.formats.text.parser import Mismatch
from qpref_asp.formats.text.tokens import Token
from qpref_asp.source import place_at

_SPELLING = {
    "WORD": "a name", "COLON": '":"', "COMMA": '","', "_BETTER": '">"', "EQUAL": '"="', "_UNEQUAL": '"!="',
    "RELATION": '"<="', "PLUS": '"+"', "LPAR": '"("', "RPAR": '")"', "LBRACE": '"{"', "RBRACE": '"}"',
    "RSQB": '"]"', "IF": '"if"', "_THEN": '"then"', "OTHERWISE": '"otherwise"', "_REGARDLESS": '"regardless of"',
    "_OF": '"of"', "_IN": '"in"', "_SHEET": '"sheet"', "_AS": '"as"', "NOTATION": "a type such as number or date",
    "_AND": '"and"', "_OR": '"or"', "_NOT": '"not"', "_IMPLIES": '"->"', "_IFF": '"<->"', "_NL": "the end of the line",
}  # fmt: skip
"""How a message names each terminal that may be expected. Rare ones are left out."""
_STRING = r'"(?:[^"\\]|\\.)*+"|[“„][^“”]*+[”“]|‘[^’]*+’'
_MOST_ALTERNATIVES = 6
"""More than these would bury the remedy, if there is one."""


def syntax_error(text: str, mismatch: Mismatch, *, is_file: bool) -> InputError:
    """Return the parser's mismatch as an error for the user."""
    has_ended = mismatch.position is None
    position = len(text.rstrip()) if mismatch.position is None else mismatch.position
    before, after = _line_around(text, position)
    expected = set(mismatch.expected)
    if not is_file:
        expected.discard("_NL")
    if has_ended and "RBRACE" in expected:
        expected = {"RBRACE"}

    if after.startswith(tuple('"“„‘')) and not re.match(_STRING, after):
        return _error("this string is not closed", text, position)
    opening = advice.misspelled_line(before, after) if is_file else None
    if opening is not None:
        return _error(opening, text, position - len(before.lstrip()))
    found = re.match(r"\w+|[!<>]=|\.\.|.", after)
    end = "the end" if has_ended or not is_file else _SPELLING["_NL"]
    what = quote(found[0]) if found else end
    cause = f"expected {_alternatives(expected)}, but found {what}"
    remedy = advice.at_syntax_error(before, after, expected)
    if remedy is not None and len(expected & _SPELLING.keys()) > _MOST_ALTERNATIVES:
        cause = f"{what} can't stand here"
    return _error(cause if remedy is None else f"{cause}; {remedy}", text, position)


def slip_in_phrase(phrase: Token, text: str) -> InputError | None:
    """Return the syntax error for words that name nothing, if one of them is meant as a keyword."""
    start = phrase.start
    before, _ = _line_around(text, start)
    found = advice.in_phrase(phrase, before)
    if found is None:
        return None
    return _error(f"there is no name {quote(phrase)}; {found.remedy}", text, start + found.offset)


def _error(cause: str, text: str, position: int) -> InputError:
    """Return an error at a position in the text."""
    return with_excerpt(InputError(cause, place=place_at(text, position)), text)


def _line_around(text: str, position: int) -> tuple[str, str]:
    """Return what stands before a position in its line, and the rest of the line."""
    start = text.rfind("\n", 0, position) + 1
    return text[start:position], text[position:].partition("\n")[0]


def _alternatives(expected: set[str]) -> str:
    """Return the expected terminals in words."""
    if "WORD" in expected:  # after a connective a line may break, but that is not what is missing
        expected = expected - {"_NL"}
    words = [word for terminal, word in _SPELLING.items() if terminal in expected]
    if len(words) > 1:
        return f"{', '.join(words[:-1])} or {words[-1]}"
    return words[0] if words else "the end"
