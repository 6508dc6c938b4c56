"""Gives the text of a cell that was stored as a number, a date or another value of Python's."""

import datetime
import numbers
import struct
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal

from qpref_asp.errors import printable
from qpref_asp.model.columns.cells import stripped
from qpref_asp.model.numbers import plain
from qpref_asp.model.sizes.notation import Stored

_MISSING = ("nan", "NaN", "<NA>", "NaT")
_UNWRITABLE = "[\0\ud800-\udfff]"
_LONG_INTEGER = 1_000
"""Python refuses to print an integer of many more bits."""
_SAFE_DIGITS = {"f": 6, "e": 3}
"""So many digits survive in such a float, so to round to them finds any shorter numeral too."""


def cell_text(value: object) -> str:
    """Return the text for any value. One that is missing is empty."""
    if type(value) is float:
        return float_text(repr(value))
    if isinstance(value, str):
        return text_of_string(value)
    if isinstance(value, int) and not isinstance(value, bool):
        return Stored(int(value) if value.bit_length() < _LONG_INTEGER else plain(Decimal(value)))
    text = "" if value is None else str(value)
    if text in _MISSING:
        return ""
    if text in ("True", "False"):
        return text.lower()
    if isinstance(value, float | Decimal | numbers.Integral) or type(value).__name__.startswith("float"):
        return float_text(text)
    return text.removesuffix(" 00:00:00") if isinstance(value, datetime.datetime) else text_of_string(text)


def text_of_string(text: str) -> str:
    """Return a string as a cell's text. A NUL and half of a surrogate pair, which no file may have, are escaped."""
    text = stripped(text)
    if "\0" in text or not (text.isascii() or text.isprintable()):
        return printable(text, _UNWRITABLE)
    return text


def float_text(numeral: str) -> str:
    """Return the text for a float, from the numeral that Python prints for it."""
    if numeral in _MISSING:
        return ""
    is_shortest = "e" not in numeral.lower() and not numeral.endswith("0") and numeral[-1].isdecimal()
    return Stored(numeral if is_shortest else plain(Decimal(numeral)))


def short_float_text(code: str) -> Callable[[object], str]:
    """Return what gives the text of a float of 32 bits (`f`) or 16 (`e`): the fewest digits that tell it apart."""
    packed = struct.Struct(code).pack

    def text(value: object) -> str:
        if type(value) is not float or value != value:
            return cell_text(value)
        bits = packed(value)
        for digits in range(_SAFE_DIGITS[code], 10):
            numeral = f"{value:.{digits}g}"
            with suppress(OverflowError):  # rounded up, the largest has no such float
                if packed(float(numeral)) == bits:
                    return float_text(numeral)
        return cell_text(value)

    return text


class ValueCells:
    """A column of values, each of which becomes a text only when it is asked for."""

    def __init__(self, values: Sequence[object], float_code: str = "") -> None:
        self._values = values
        self._float_code = float_code

    def __len__(self) -> int:
        return len(self._values)

    def __getitem__(self, row: int, /) -> str:
        return self._converter()(self._values[row])

    def __iter__(self) -> Iterator[str]:
        return map(self._converter(), self._values)

    def _converter(self) -> Callable[[object], str]:
        return short_float_text(self._float_code) if self._float_code else cell_text

    def __reduce__(self) -> tuple[type, tuple[list[str]]]:
        """Pickle as texts, since a value may be any object."""
        return list, (list(self),)
