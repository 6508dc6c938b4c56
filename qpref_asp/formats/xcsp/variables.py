"""The variables of an XCSP file. An integer is the same value however it is spelled: 3, +3 or 03."""

import re
from collections.abc import Sequence

from qpref_asp import limits
from qpref_asp.errors import InputError, quote
from qpref_asp.model.names import distinct_names

INTEGER = re.compile(r"[-+]?[0-9]{1,100}")
_RANGE = re.compile(rf"({INTEGER.pattern})\.\.({INTEGER.pattern})")


def _range(word: str) -> range | None:
    """Return the integers of a range, or None for any other word."""
    span = _RANGE.fullmatch(word)
    if not span:
        return None
    low, high = map(int, span.groups())
    if low > high:
        raise InputError(f"the range {word} is empty")
    limits.enforce(high - low + 1, limits.DOMAIN_VALUES, "values in a domain")
    return range(low, high + 1)


def expanded(word: str) -> list[str]:
    """Return the values of a range, or the one that any other word is."""
    numbers = _range(word)
    return list(map(str, numbers)) if numbers else [word]


def domain_size(text: str) -> int:
    """Return how many values a domain has, without spelling them out."""
    size = sum(len(_range(word) or [word]) for word in text.split())
    limits.enforce(size, limits.DOMAIN_VALUES, "values in a domain")
    if not size:
        raise InputError("this domain has no values")
    return size


def domain(text: str) -> tuple[str, ...]:
    """Return the values of a domain whose size has been checked."""
    return distinct_names([value for word in text.split() for value in expanded(word)], "value")


def spellings(words: Sequence[str] | set[str], values: Sequence[str]) -> dict[str, str]:
    """For each word that stands for one of the values: that value."""
    known = set(values)
    integers = {} if known.issuperset(words) else {int(v): v for v in values if INTEGER.fullmatch(v)}
    found = {w: w if w in known else integers.get(int(w)) if INTEGER.fullmatch(w) else None for w in words}
    return {word: value for word, value in found.items() if value is not None}


def integers(variable: str, values: Sequence[str]) -> list[int]:
    for value in (value for value in values if not INTEGER.fullmatch(value)):
        raise InputError(f"{variable} is used as an integer, but it has the value {quote(value)}")
    return list(map(int, values))
