"""Defines a size, its unit, and a notation: one way to read the cells of a column."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import msgspec

from qpref_asp.errors import InputError, quote, suggest
from qpref_asp.model.numbers import EMPTY, Amount, amount_of

POINT = "decimal point"
COMMA = "decimal comma"
STYLES = {
    "number": (POINT, COMMA),
    "date": ("dmy", "mdy", "ymd"),
    "time": (),
    "duration": ("h:mm", "m:ss"),
    "version": (),
    "text": (),
}
"""The types of column, each with the styles in which the same text has different sizes."""

BLANKS = frozenset(["", "NA", "N/A", "n/a", "#N/A", "-", "–", "—", "nan", "NaN", "null", "NULL", EMPTY])
"""What stands for an empty cell among values that have sizes."""


class Stored(str):
    """The text of a cell that was stored as a number. Its point is a decimal point, whatever other cells have."""

    __slots__ = ()


class Notation(NamedTuple):
    """A type, and one of its styles if that is known. A `column` line states one."""

    type: str
    style: str = ""

    def __str__(self) -> str:
        return f"{self.type} {self.style}".strip()

    @property
    def has_decimal_comma(self) -> bool:
        return self.style == COMMA


class Unit(NamedTuple):
    """All that stands beside a number. Two units can be converted if they have the same `dimension`."""

    name: str = ""
    """As it is spelled, less any `k` or `M` of money."""
    measure: str = ""
    """What it measures, such as "length", or the code of a currency. It is empty if the unit is unknown."""
    factor: Fraction = Fraction(1)
    """How many of the measure's base unit it is."""
    qualifier: str = ""
    """The other words, such as "/month" or "off", in a normal form."""
    is_money: bool = False
    is_symbol: bool = True
    """Is it a currency or one short word, so that the text is surely a number and no name like "Room 12"?"""

    @property
    def dimension(self) -> tuple[str, str]:
        return self.measure, self.qualifier


NO_UNIT = Unit()
SECONDS = Unit("s", "time")
"""The unit of dates, times and durations, so that they can be added up."""
DAYS = Unit("days", "time", Fraction(24 * 60 * 60))


class Size(NamedTuple):
    """An exact amount of a unit. It may be infinite."""

    amount: Decimal
    unit: Unit = NO_UNIT

    @property
    def in_base_unit(self) -> Amount:
        return amount_of(self.amount) * self.unit.factor


Readings = dict[str, Size]
"""The size of one text in each style that fits it. A size that needs no style is under ""."""


class Doubt(msgspec.Struct, frozen=True):
    """Something to tell the user about a column, and the text of a cell that shows it."""

    text: str
    predicate: str
    """What follows the column's name in the message."""
    remedies: tuple[Notation, ...] = ()
    """What a `column` line might say to settle it."""


class Dialect(msgspec.Struct, frozen=True):
    """What a file says of its decimal mark: by the `separator` of its cells, if it has one, and in its `columns`."""

    separator: str = ""
    columns: Sequence[Iterable[str]] = ()
    own_place: int = 0
    """Which of those is the one to be read."""
    is_declared: bool = False
    """Are the texts values that an instance declares? There a point is a decimal point, as in a formula."""


def parse_notation(text: str) -> Notation:
    """Return what a `column` line says after its colon: a type, a style, or both."""
    words = " ".join(text.lower().replace(",", " ").split())
    known: dict[str, Notation] = {}
    for type_name, styles in STYLES.items():
        known[type_name] = Notation(type_name)
        for style in styles:
            notation = Notation(type_name, style)
            known[str(notation)] = known[style] = notation
    if words not in known:
        choices = dict.fromkeys([*STYLES, *map(str, known.values())])
        raise InputError(f"{quote(text.strip())} is no type of column{suggest(words, choices)}")
    return known[words]
