"""The `column` lines of an instance: what they say of declared variables, and those that a writer must give."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import msgspec

from qpref_asp.errors import InputError, quote
from qpref_asp.model.columns.domains import TypedValues, column_of, with_notation
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Domains, name
from qpref_asp.model.provenance import Origin

if TYPE_CHECKING:
    from qpref_asp.model.sizes.notation import Notation

Place = Callable[[], str]
"""Finds where something stands in its file, which is done only for a message."""


class StatedNotation(msgspec.Struct, frozen=True):
    """A `column` line."""

    column: str
    notation: "Notation"
    place: Place


def stated_notation(column: str, words: str, place: Place) -> StatedNotation:
    """Return the line that says these words of a column."""
    from qpref_asp.model.sizes.notation import parse_notation

    return StatedNotation(column, parse_notation(words), place)


def with_notations(domains: dict[str, tuple[str, ...]], notations: Sequence[StatedNotation]) -> Domains:
    """Return the declared domains, with the types that `column` lines give to some."""
    stated: dict[str, Notation] = {}
    for line in notations:
        variable = name(line.column)
        if stated.setdefault(variable, line.notation) != line.notation:
            raise InputError(f"the type of {quote(variable)} is already given", place=line.place())
        if variable in domains:
            domains[variable] = with_notation(variable, domains[variable], line.notation)
    return domains


def notations_to_write(instance: Instance, origin: Origin | None) -> "dict[str, Notation]":
    """Return the `column` lines that a file needs. Unless it names the catalogues, it declares their values."""
    columns = {x: column for sheet in instance.sheets for x, column in sheet.columns.items()} if origin else {}
    notations = {x: column.stated for x, column in columns.items() if column.stated}
    for variable, values in instance.variables.items():
        is_declared = isinstance(values, TypedValues) and not (origin and values.column.has_header)
        if is_declared and (notation := column_of(variable, values).notation_to_declare):
            notations[variable] = notation
    return notations
