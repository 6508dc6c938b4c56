"""Reads the lines that declare something: variables, attributes, derived variables, catalogues and columns."""

import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING

from qpref_asp import budget, limits
from qpref_asp.errors import InputError, quote
from qpref_asp.formats.common import Declarations
from qpref_asp.formats.notations import StatedNotation, stated_notation
from qpref_asp.formats.text.lines import (
    AttributeLine,
    ColumnLine,
    LetLine,
    Line,
    Marks,
    UseLine,
    VariableLine,
    at,
    error_at,
    lines_of,
    name_at,
    place,
)
from qpref_asp.formats.text.tokens import Token
from qpref_asp.model.addends import Definition
from qpref_asp.model.names import enforce_domain_size
from qpref_asp.model.provenance import Reference

if TYPE_CHECKING:
    from qpref_asp.formats.uses import Uses

_MOST_DIGITS = 99
"""In either end of a range."""


def declared_variables(lines: Sequence[Line], marks: Marks) -> dict[str, list[str]]:
    """Return the values of each variable that is declared."""
    own_lines = lines_of(VariableLine, lines)
    _check_sizes(own_lines)
    declared: dict[str, list[str]] = {}
    for line in own_lines:
        for token in line.variables:
            variable = name_at(token)
            if variable in declared:
                raise error_at(f"the variable {quote(variable)} is repeated", token)
            marks["variables", variable] = token
            values: list[str] = []
            for entry in line.values:
                marks["variables", variable, len(values)] = entry
                values += map(str, _spelled_out(entry))
            declared[variable] = values
    return declared


def _check_sizes(lines: Sequence[VariableLine]) -> None:
    """Check the limits on values before any range is spelled out."""
    total = 0
    for line in lines:
        size = sum(len(_spelled_out(entry)) for entry in line.values)
        for token in line.variables:
            total += size
            with at(token):
                enforce_domain_size(size, total)
                budget.spend_values(size)


def _spelled_out(entry: Token) -> Sequence[object]:
    """Return the values that an entry of a declaration stands for: those of a range, or itself."""
    if entry.terminal != "RANGE":
        return [entry]
    low, high = entry.split("..")
    with at(entry):
        if max(len(low), len(high)) > _MOST_DIGITS or int(low) > int(high):
            raise InputError("a range goes from a smaller whole number to a larger one")
        limits.enforce(int(high) - int(low) + 1, limits.DOMAIN_VALUES, "values in a domain")
    return range(int(low), int(high) + 1)


def declared_attributes(lines: Sequence[Line], marks: Marks) -> dict[str, dict[str, dict[str, str]]]:
    """Return the amounts by attribute, variable and value."""
    attributes: dict[str, dict[str, dict[str, str]]] = {}
    for line in lines_of(AttributeLine, lines):
        attribute = name_at(line.mark)
        variable = str(line.variable)
        amounts = attributes.setdefault(attribute, {}).setdefault(variable, {})
        marks["attributes", attribute, variable] = line.variable
        for value, amount in zip(line.values, line.amounts, strict=True):
            if value in amounts:
                raise error_at(f"the value {quote(value)} is repeated", value)
            amounts[str(value)] = str(amount)
            marks["attributes", attribute, variable, value] = value
    return attributes


def declarations(lines: Sequence[Line], marks: Marks) -> Declarations:
    """Return what the `use`, `column` and `let` lines say."""
    catalogues = [(_reference(line), functools.partial(place, line.mark)) for line in lines_of(UseLine, lines)]
    notations = [_notation(line) for line in lines_of(ColumnLine, lines)]
    return Declarations(catalogues, notations, functools.partial(gather, lines), _definitions(lines, marks))


def gather(lines: Sequence[Line], uses: "Uses") -> None:
    """Tell what the lines do with each name. Only a spreadsheet needs that, so its module is imported late."""
    from qpref_asp.formats.text.uses import add_lines

    add_lines(uses, lines)


def _reference(line: UseLine) -> Reference:
    """Return what a `use` line names."""
    sheet = None if line.sheet is None else str(line.sheet)
    alias = None if line.alias is None else str(line.alias)
    return Reference(str(line.mark), sheet, alias)


def _notation(line: ColumnLine) -> StatedNotation:
    """Return what a `column` line states."""
    with at(line.notation):
        return stated_notation(str(line.mark), line.notation, functools.partial(place, line.mark))


def _definitions(lines: Sequence[Line], marks: Marks) -> dict[str, Definition]:
    """Return the sum of each derived variable."""
    derived = {}
    for line in lines_of(LetLine, lines):
        variable = name_at(line.mark)
        if variable in derived:
            raise error_at(f"the variable {quote(variable)} is repeated", line.mark)
        derived[variable] = Definition(line.addends)
        marks["derived", variable] = line.mark
    return derived
