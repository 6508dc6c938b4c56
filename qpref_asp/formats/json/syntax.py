"""Strict JSON, typed by msgspec, with errors that give the line and column."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, TypeVar

import msgspec

from qpref_asp import limits
from qpref_asp.errors import InputError, Location, quote, spell, suggest
from qpref_asp.source import place_at

T = TypeVar("T")
Name = str | int | bool

_SPACE = r"[\s,:]*"
_BRACKET = r'"(?:[^"\\]|\\.)*"|[\[\]{}]'


class _RepeatedKey(Exception):
    pass


def parse(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_object, parse_float=Decimal)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting") if text.strip() else "it is empty"
        raise InputError(f"this is not JSON: {cause[0].lower()}{cause[1:]}", place=place_at(text, error.pos)) from None
    except (_RepeatedKey, RecursionError):
        raise _structural_fault(text) from None
    except (ValueError, ArithmeticError):
        raise InputError("a number has too many digits; write it in quotes") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(result := dict(pairs)) < len(pairs):
        raise _RepeatedKey
    return result


def _structural_fault(text: str) -> InputError:
    """The first repeated key or too deep bracket. The parser knows that there is one, but not where."""
    open_keys: list[set[str]] = []
    for match in re.finditer(_BRACKET, text):
        if match[0] in "[{":
            open_keys.append(set())
        elif match[0] in "]}":
            open_keys.pop()
        elif re.compile(r"\s*:").match(text, match.end()):
            if (key := json.loads(match[0])) in open_keys[-1]:
                return InputError(f"the key {quote(key)} is repeated", place=place_at(text, match.start()))
            open_keys[-1].add(key)
        if len(open_keys) > limits.MARKUP_DEPTH:
            break
    cause = limits.exceeded(limits.MARKUP_DEPTH, "levels of nesting in JSON").cause
    return InputError(cause, place=place_at(text, match.start()))


def typed(data: Any, shape: type[T], keys: Mapping[str, type[msgspec.Struct]] | None = None) -> T:
    """The data in the given shape. `keys` has the shape of the objects under each key, for suggestions."""
    try:
        return msgspec.convert(data, shape)
    except msgspec.ValidationError as error:
        cause, _, path = str(error).rpartition(" - at `$") if " - at `$" in str(error) else (str(error), "", "")
    except UnicodeEncodeError:
        raise InputError("a key has half of a surrogate pair") from None
    location = _location(data, path)
    if unknown := re.fullmatch(r"Object contains unknown field `(.*)`", cause, re.DOTALL):
        holder = next((keys[str(step)] for step in location[::-1] if step in keys), shape) if keys else shape
        hint = suggest(unknown[1], getattr(holder, "__struct_encode_fields__", ()))
        raise InputError(f"unknown key {quote(unknown[1])}{hint}", (*location, unknown[1]))
    cause = cause.replace("Object missing required field", "missing key").replace(" | null", "")
    cause = re.sub(
        r"`bool \| int \| str[^`]*`, got `(float|decimal.*)`",
        "a name; write a number with a point in quotes",
        cause,
        flags=re.I,
    )
    cause = re.sub(r"`bool \| int \| str[^`]*`", "a name", cause).replace("`", '"')
    raise InputError(cause[0].lower() + cause[1:], location)


def _location(data: Any, path: str) -> Location:
    """msgspec leaves a mapping's key out of its path. Ours all hold names, so it is the one with something else."""
    location: list[str | int] = []
    for key, index in re.findall(r"\.(\w+)|\[(\d+|\.\.\.)\]", path):
        if index == "...":
            if location[:1] in (["attributes"], ["columns"], ["derived"]):
                return tuple(location)
            odd = [k for k, v in data.items() if not all(isinstance(each, Name) for each in _listed(v))]
            shapes = [k for k, v in data.items() if isinstance(v, list) != (location[-1:] == ["variables"])]
            return (*location, *(odd or shapes)[:1])
        location.append(key or int(index))
        data = data[location[-1]]
    return tuple(location)


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


@contextmanager
def locating(text: str) -> Iterator[None]:
    """Turn the location of an input error into a place in this JSON text."""
    try:
        yield
    except InputError as error:
        if not error.place and not error.file:
            position, found = _position(text, error.location)
            error.place = place_at(text, position)
            error.cause = f"{spell(found)}: {error.cause}" if found else error.cause
        raise


def place(text: str, location: Location) -> str:
    return place_at(text, _position(text, location)[0]) if text else ""


def _position(text: str, location: Location) -> tuple[int, Location]:
    """Where the longest part of the location that exists begins."""
    position = shown = _skip(text, 0)
    for depth, step in enumerate(location):
        entry = next((entry for key, *entry in _entries(text, position) if key == step), None)
        if entry is None:
            return shown, location[:depth]
        shown, position = entry
    return shown, location


def _entries(text: str, position: int) -> Iterator[tuple[str | int, int, int]]:
    """For each entry of the object or array here: its key or index, where it begins, and where its value does."""
    decoder, opener = json.JSONDecoder(), text[position]
    position, index = _skip(text, position + 1), 0
    while opener in "[{" and text[position] not in "]}":
        key, end = decoder.raw_decode(text, position) if opener == "{" else (index, position)
        yield key, position, (value := _skip(text, end))
        position, index = _skip(text, decoder.raw_decode(text, value)[1]), index + 1


def _skip(text: str, position: int) -> int:
    match = re.compile(_SPACE).match(text, position)
    return match.end() if match else position
