"""Reads the order of a statement. A value's own name wins over `others`, `lowest`, `highest` and `nearest`."""

from collections.abc import Sequence
from typing import Any

from qpref_asp.errors import quote
from qpref_asp.formats.text.lines import StatementLine, error_at, name_at
from qpref_asp.formats.text.tokens import Token
from qpref_asp.formats.text.vocabulary import TextVocabulary
from qpref_asp.model.derived.aims import DIRECTIONS, target_of

_BY_SIZE = "write just `lowest` or `highest`, or `nearest` and a number"
_WORDS_FOR_THE_REST = ("other", "others", "rest")


def order_by_size(line: StatementLine) -> str | None:
    """Return a line's order if it is `lowest`, `highest` or `nearest ...`, whatever the variable's values are."""
    first = line.tiers[0][0]
    if len(line.tiers) > 1 or len(line.tiers[0]) > 1:
        return None
    if first in DIRECTIONS or first.terminal == "NEAREST":
        return str(first)
    has_a_number = any(map(str.isdecimal, first))
    return str(first) if first.terminal == "PHRASE" and target_of(first) is not None and has_a_number else None


def checked_order(line: StatementLine, variable: str, words: TextVocabulary) -> Sequence[Any]:
    """Return a line's order as a `Statement` takes it. It keeps the values that no row has."""
    by_size = order_by_size(line)
    if words.vocabulary.is_derived(variable):
        if by_size is None:
            raise error_at(f"{variable} is derived, so it is ordered by size; {_BY_SIZE}", line.tiers[0][0])
        return by_size
    if by_size is not None and by_size not in words.domains[variable]:
        return by_size

    known = words.sets[variable]
    seen: set[str | None] = set()
    order: list[Any] = []
    for tier in line.tiers:
        values = []
        for token in tier:
            value = str(token) if token in known else _unknown_value(token, variable, words)
            if value in seen:
                what = "`others`" if value is None else f"the value {quote(value)}"
                raise error_at(f"{what} is repeated", token)
            seen.add(value)
            values.append(value)
        if None in values:  # a value that is tied with the others is one of them
            order.append(None)
        else:
            order.append(values if len(values) > 1 else values[0])
    return order


def _unknown_value(token: Token, variable: str, words: TextVocabulary) -> str | None:
    """Return the value for a word that is none as it is spelled, or None for `others`."""
    if token == "others":
        return None
    if not words.vocabulary.column(variable).named(name_at(token)):
        advice = _advice(token, variable, words)
        if advice is not None:
            raise error_at(f"{variable} has no value {quote(token)}; {advice}", token)
    return words.value(variable, token)


def _advice(token: Token, variable: str, words: TextVocabulary) -> str | None:
    """Return what to write for a word that is no value, but is meant as a keyword."""
    column = words.vocabulary.column(variable)
    if token.terminal == "STRING" and column.has_header:
        return None
    if token.lower() in _WORDS_FOR_THE_REST:
        return "for all the rest, write `others`"
    first_word, *_ = token.lower().split()
    is_by_size = first_word in (*DIRECTIONS, "nearest", "closest", "near", "around", "about")
    is_a_word = token.replace(" ", "").isalpha()
    if column.numeral_scale and (is_by_size or is_a_word):
        return f"to order numbers by size, {_BY_SIZE}"
    if (is_by_size or is_a_word) and column.has_header and not column.interpretation.fault and column.known_sizes():
        return f"to order by size, {_BY_SIZE}"
    return None
