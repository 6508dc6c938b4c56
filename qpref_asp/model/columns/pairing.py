"""Pairs the values of two variables, for `X = Y` and for a column that is joined to another variable."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from qpref_asp.errors import InputError
from qpref_asp.model.columns.base import Column
from qpref_asp.model.numbers import EMPTY
from qpref_asp.model.sizes.scales import Scale
from qpref_asp.model.spelling import folded


def counterparts(one: Column, other: Column) -> dict[str, Sequence[str]]:
    """Return for the values of the other column those of the one that equal it, if there are any.

    Values go by size where both have one, and else by their texts. The empty value equals none.
    """
    by_size = _by_size(one, other)
    exactly, loosely = _values_by_text(one)
    # Where the other column keeps two spellings apart, so does the pairing.
    _, others_loosely = _values_by_text(other)
    found: dict[str, Sequence[str]] = {}
    for text, value in zip(other.texts, other.names, strict=True):
        if value == EMPTY or found.get(value):
            continue
        if value in by_size:
            found[value] = by_size[value]
        elif value in exactly or text in exactly:
            found[value] = (exactly.get(value) or exactly[text],)
        elif len(others_loosely[folded(text)]) == 1:
            found[value] = tuple(loosely.get(folded(text), ()))
    return {value: equals for value, equals in found.items() if equals}


def equality_keys(columns: Sequence[Column]) -> Mapping[str, object] | None:
    """Return for each value of declared variables a key that it shares with just those that it equals.

    Return None where a value's name doesn't settle that, so that the columns must be paired.
    """
    if any(column.has_header for column in columns):
        return None
    alike = {(column.values, column.stated): column for column in columns}
    first, *others = alike.values()
    if not others:
        return counterparts(first, first)
    keys: dict[str, object] = {}
    if all(column.numeral_scale for column in alike.values()):
        for column in alike.values():
            keys.update(column.scale().amounts)
        return keys
    if any(column.known_sizes() for column in alike.values()):
        return None
    keys = {value: folded(value) for column in alike.values() for value in column.values}
    return keys if len(set(keys.values())) == len(keys) else None


def _values_by_text(column: Column) -> tuple[Mapping[str, str], Mapping[str, dict[str, None]]]:
    """Return a column's values by their names and their cells' texts: as those stand, and in any spelling."""
    exactly = {}
    loosely: dict[str, dict[str, None]] = {}
    for text, value in zip(column.texts, column.names, strict=True):
        if value != EMPTY:
            exactly[text] = exactly[value] = value
            loosely.setdefault(folded(text), {})[value] = None
    return exactly, loosely


def _by_size(one: Column, other: Column) -> dict[str, Sequence[str]]:
    """Return for each value of the other column that has a size those of the one that have the same."""
    own = one.known_sizes()
    others = other.known_sizes() if own else None
    if own is None or others is None:
        return {}
    factor = _conversion(own, others, f"{one.name} and {other.name}")
    if factor is None:
        return {}
    return {value: own.values_by_amount.get(amount * factor, ()) for value, amount in others.amounts.items()}


def _conversion(own: Scale, others: Scale, both: str) -> Fraction | None:
    """Return the factor from the other scale's unit to the own one's, or None if their types differ."""
    unit, other_unit = own.unit, others.unit
    types = {own.notation.type, others.notation.type}
    if len(types) > 1 and not (unit.measure == other_unit.measure and "date" not in types):
        return None
    if unit.measure == other_unit.measure and (unit.measure or unit.qualifier == other_unit.qualifier):
        return other_unit.factor / unit.factor
    if unit.is_money and other_unit.is_money:
        raise InputError(f"{both} are in {unit.name} and {other_unit.name}, and currencies are never converted")
    if unit.measure and other_unit.measure:
        raise InputError(f"{both} are in {unit.name} and {other_unit.name}, which measure different things")
    if unit.name and other_unit.name:
        return None
    if own.mixed or others.mixed:
        raise InputError(f"{both} can't be matched, as one mixes units and the other has none")
    return Fraction(1)
