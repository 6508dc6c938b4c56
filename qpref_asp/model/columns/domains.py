"""Finds the column of a domain, and the sizes of its values.

This is how the rest of the model reaches columns and sizes. They are loaded only when one is asked for.
"""

import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING

from qpref_asp.model.names import CheckedValues, Condition

if TYPE_CHECKING:
    from qpref_asp.model.columns.base import Column
    from qpref_asp.model.sizes.notation import Notation
    from qpref_asp.model.sizes.scales import Scale


class TypedValues(CheckedValues):
    """A domain that knows its column."""

    column: "Column"

    @classmethod
    def of(cls, column: "Column", values: Sequence[str]) -> "TypedValues":
        domain = cls(values)
        domain.column = column
        return domain


def with_notation(variable: str, values: tuple[str, ...], stated: "Notation") -> TypedValues:
    """Return a declared domain whose type a `column` line states."""
    return TypedValues.of(_declared_column(variable, values, stated), values)


def column_of(variable: str, domain: Sequence[str]) -> "Column":
    """Return the column of any domain."""
    if isinstance(domain, TypedValues):
        return domain.column
    return _declared_column(variable, tuple(domain))


def scale_of(variable: str, domains: Condition, *, only_to_order: bool = False) -> "Scale":
    """Return the sizes of a variable's values. Raise if one that is not empty has none."""
    domain = domains[variable]
    column = column_of(variable, domain if isinstance(domain, tuple) else tuple(domain))
    return column.scale(only_to_order=only_to_order)


@functools.lru_cache(maxsize=16)
def _declared_column(variable: str, values: tuple[str, ...], stated: "Notation | None" = None) -> "Column":
    from qpref_asp.model.columns.declared import DeclaredColumn

    return DeclaredColumn(variable, values, stated)
