"""Gives the values of a declared variable their sizes, by the rules for a column's cells."""

import functools
from collections.abc import Mapping, Sequence

from qpref_asp.errors import InputError
from qpref_asp.model.columns.base import Column
from qpref_asp.model.numbers import EMPTY, number
from qpref_asp.model.sizes.notation import Dialect, Doubt, Notation
from qpref_asp.model.sizes.scales import Scale
from qpref_asp.watch import lazy


class DeclaredColumn(Column):
    """Declared values. Each keeps its name, and none counts as empty for lack of a size."""

    def __init__(self, name: str, values: tuple[str, ...], stated: Notation | None = None) -> None:
        super().__init__(name, stated, Dialect(is_declared=True))
        self._values = values

    @property
    def texts(self) -> Sequence[str]:
        return self._values

    @property
    def names(self) -> Sequence[str]:
        return self._values

    @property
    def values(self) -> tuple[str, ...]:
        return self._values

    @property
    def counts(self) -> Mapping[str, int]:
        return dict.fromkeys(self._values, 1)

    @lazy
    def numeral_scale(self) -> Scale | None:
        return None if self.stated else _numeral_scale(self._values)

    def matching(self, word: str) -> tuple[str, ...]:
        return (word,) if word in self.members else self.of_size(word)

    def error(self, doubt: Doubt) -> InputError:
        return InputError(self.worded(doubt))


@functools.lru_cache(maxsize=16)
def _numeral_scale(values: tuple[str, ...]) -> Scale | None:
    """Return the scale of values that are all numerals. Many variables may have the same domain."""
    amounts = {}
    for value in values:
        amount = number(value)
        if amount is not None:
            amounts[value] = amount
        elif value != EMPTY:
            return None
    return Scale(amounts)
