"""Checks the keys of a study's tables, and the types of their values."""

import math
from collections.abc import Collection, Mapping
from typing import Any, Literal, get_args, get_origin

import msgspec

from qpref_asp.errors import InputError, no_such, quote, shortened, suggest

_TYPE_WORDS = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text in quotes",
    dict: "a table",
}


def check_keys(table: Mapping[str, Any], known: Collection[str], elsewhere: Mapping[str, str]) -> None:
    """Refuse a key that is not known. `elsewhere` has advice on keys that exist, but not in this table."""
    for key in table:
        if key in known:
            continue
        if key in elsewhere:
            raise InputError(f"{quote(key)} doesn't belong here; {elsewhere[key]}", (key,))
        raise InputError(f"unknown key {quote(key)}{suggest(key, known)}", (key,))


def typed(key: str, value: object, kind: Any) -> Any:
    """Return the value of a key, if it has the type. That is a plain one, one of those or None, or a Literal."""
    if get_origin(kind) is Literal:
        word = typed(key, value, str)
        if word not in get_args(kind):
            raise InputError(no_such(key, word, get_args(kind)), (key,))
        return word
    plain, *_ = get_args(kind) or [kind]
    try:
        return msgspec.convert(value, plain)
    except msgspec.ValidationError:
        raise InputError(f"{quote(key)} takes {_TYPE_WORDS[plain]}, not {_described(value)}", (key,)) from None


def one_or_more(key: str, value: object, kind: Any) -> list[Any]:
    """Return the values of a key that takes one value of the type, or a list of them."""
    values = value if isinstance(value, list) else [value]
    return [typed(key, each, kind) for each in values]


def time_limit_in(table: Mapping[str, Any], default: float) -> float:
    """Return the time limit that a table sets, or else the default."""
    seconds: float = typed("time_limit", table.get("time_limit", default), float)
    if not 0 < seconds < math.inf:
        raise InputError("a time limit is a number of seconds above 0", ("time_limit",))
    return seconds


def _described(value: object) -> str:
    """Return a value as a message names it."""
    if isinstance(value, list):
        return "a list"
    if isinstance(value, dict):
        return "a table"
    if isinstance(value, str):
        return f"the text {quote(value)}"
    return shortened(str(value).lower(), 40)
