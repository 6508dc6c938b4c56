"""Brings the two sides of a comparison into one unit, and refuses one whose units leave its meaning open."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction

from qpref_asp.errors import InputError, quote, warn
from qpref_asp.model.addends import Addend
from qpref_asp.model.columns.base import Column
from qpref_asp.model.names import written
from qpref_asp.model.numbers import Amount, number
from qpref_asp.model.sizes.literals import elapsed_amount, literal_amount, literal_size, may_mean_minutes
from qpref_asp.model.sizes.notation import COMMA, DAYS, NO_UNIT, Doubt, Notation
from qpref_asp.model.sizes.readers import readings
from qpref_asp.model.sizes.scales import Scale
from qpref_asp.model.sizes.units import unit_of

_FITS_BOTH_MARKS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")
_EXAMPLES = {"date": "2027-12-31", "time": "18:00", "duration": "2h 30m", "version": "1.2.3"}


class UnreadLiteralError(InputError):
    """Says that a `word` in a sum is neither a variable nor a value that fits the others."""

    word = ""


class Conversion:
    """Converts one comparison. Of the variables that measure the same, the first has the unit for all.

    Sizes of different measures, such as a rent and a distance, are added as the numbers that they are. Beside those,
    dates and all other times are `in_days`. Attributes are never converted, but their currencies must agree.
    """

    def __init__(self, columns: Mapping[str, Column], attribute_units: Mapping[str, str], *, in_days: bool) -> None:
        self._attribute_units = attribute_units
        self._in_days = in_days
        self._columns = columns
        self._scales = {variable: column.scale() for variable, column in columns.items()}
        self._factors: dict[str, Fraction] = {}
        first_of = {"time": DAYS} if in_days else {}
        for variable, scale in self._scales.items():
            first = first_of.setdefault(scale.unit.measure, scale.unit)
            self._factors[variable] = scale.unit.factor / first.factor
        self._currencies = {scale.unit.measure: x for x, scale in self._scales.items() if scale.unit.is_money}
        for attribute, text in attribute_units.items():
            unit, _ = unit_of("", text)
            if unit.is_money:
                self._currencies.setdefault(unit.measure, f"the attribute {attribute}")
        self._types = {scale.notation.type for scale in self._scales.values()}

    def converted(self, addends: Sequence[Addend], signs: Sequence[int]) -> list[Addend]:
        """Return the addends with their worth. The signs say on which side each stands."""
        found = []
        moments = {"date": Fraction(), "time": Fraction()}
        has_short_duration = False
        for addend, sign in zip(addends, signs, strict=True):
            type_name = "number"
            if variable := addend.sized_variable:
                factor = self._factors[variable]
                addend = addend._replace(worth=None if factor == 1 else factor)
                type_name = self._scales[variable].notation.type
            elif addend.literal is not None:
                addend, type_name = self._with_worth(addend, addend.literal)
                is_short = any(may_mean_minutes(addend.worth or 0, scale) for scale in self._scales.values())
                has_short_duration |= type_name == "duration" and is_short
            if addend.is_constant and addend.literal is None:
                self._check_bare_number(addend)
            if type_name in moments:
                moments[type_name] += sign * addend.factor
            found.append(addend)
        self._check_currencies()
        if moments["date"]:
            raise InputError("a date is compared with a date, such as 2027-12-31, or two dates' difference with a time")
        if moments["time"] and has_short_duration:
            raise self._hours_or_minutes()
        return found

    def _with_worth(self, addend: Addend, word: str) -> tuple[Addend, str]:
        """Return a literal with its worth, or as a bare number if it is one, and its type."""
        amount = number(word)
        if amount is not None and not self._is_read_as_a_cell(word):
            return Addend(addend.factor * amount), "number"
        worth, type_name = self._literal(word)
        return addend._replace(worth=worth), type_name

    def _is_read_as_a_cell(self, numeral: str) -> bool:
        """Tell whether a numeral is a version, or has a point that a `column` line says is between thousands."""
        if "version" in self._types:
            return True
        for variable, scale in self._scales.items():
            if scale.notation.style == COMMA and _FITS_BOTH_MARKS.fullmatch(numeral):
                if self._columns[variable].stated:
                    return True
                warn(f"{variable} has decimal commas, but the point in {numeral} is a decimal point, as in any formula")
        return False

    def _literal(self, word: str) -> tuple[Amount, str]:
        """Return the amount of a literal, read as a value of the first variable that it fits, and its type."""
        scales = self._scales or {"": Scale({})}
        # `$5` goes with the variable that has dollars, rather than with one that has no unit.
        for variable in sorted(scales, key=lambda variable: not scales[variable].unit.name):
            scale = scales[variable]
            size = literal_size(word, scale)
            if size is not None and size.unit.is_money:
                self._currencies.setdefault(size.unit.measure, word)
            if size is not None and size.unit == NO_UNIT and size.amount.is_finite():
                self._check_bare_number(Addend(Fraction(size.amount)))
            amount = literal_amount(word, scale)
            if amount is not None:
                return amount * self._factors.get(variable, 1), scale.notation.type
        for variable, scale in self._scales.items():
            if scale.notation.type in ("date", "time") and (seconds := elapsed_amount(word)) is not None:
                return seconds * self._factors[variable], "duration"
        self._check_currencies()
        raise self._unread(word)

    def _unread(self, word: str) -> InputError:
        cause = f"{quote(word)} is no number"
        for attribute, unit in self._attribute_units.items():
            cause = f"the attribute {attribute} is not converted; for {quote(word)}, write a bare number of {unit}"
        for variable, scale in list(self._scales.items())[:1]:
            cause = f"{quote(word)} can't be compared with {variable}, {_described(scale)}"
            if scale.is_plain and readings(word, "date"):
                line = f"`column {written(variable)}: date`"
                cause = (
                    f"{quote(word)} is a date, but {variable} has numbers; if they stand for dates, add the line {line}"
                )
        error = UnreadLiteralError(cause)
        error.word = word
        return error

    def _check_bare_number(self, constant: Addend) -> None:
        """Refuse a number without a unit where the variables have no one unit. Zero is the same in all."""
        for variable, scale in self._scales.items():
            type_name = scale.notation.type
            if constant.factor == 0 and type_name != "time":
                continue
            if self._in_days and scale.unit.measure == "time":
                continue
            if type_name != "number":
                is_difference = len(self._scales) > 1 and type_name in ("date", "time")
                elapsed = "days" if type_name == "date" else "hours"
                example = f"{constant} {elapsed}" if is_difference else f"{variable} <= {_EXAMPLES[type_name]}"
                advice = f"write a {'duration' if is_difference else type_name}, as in `{example}`"
                raise InputError(f"{variable} is a {type_name}, so {constant} alone means nothing; {advice}")
            if scale.mixed or self._factors[variable] != 1:
                what = f"{variable} mixes units" if scale.mixed else "these variables have different units"
                raise InputError(f"{what}, so {constant} needs one, as in `{constant} {scale.unit.name}`")

    def _check_currencies(self) -> None:
        if len(self._currencies) > 1:
            (one, first), (other, second), *_ = self._currencies.items()
            raise mixed_currencies(first, one, second, other)

    def _hours_or_minutes(self) -> InputError:
        variable = next(x for x, scale in self._scales.items() if scale.lacks_units)
        column = self._columns[variable]
        text = next(text for text in column.texts if text.count(":") == 1)
        predicate = f"has {quote(text)}, which may mean hours and minutes or minutes and seconds"
        return column.error(Doubt(text, predicate, (Notation("duration", "h:mm"), Notation("duration", "m:ss"))))


def mixed_currencies(first: str, one: str, second: str, other: str) -> InputError:
    """Return the refusal of two amounts, each with its currency."""
    cause = f"{first} is in {one} and {second} in {other}, and currencies are never converted"
    return InputError(f"{cause}; give all the amounts in one currency")


def _described(scale: Scale) -> str:
    """Return what a variable's values are, for a message."""
    type_name = scale.notation.type
    if type_name != "number":
        return f"which is a {type_name} such as {_EXAMPLES[type_name]}"
    if not scale.unit.name:
        return "which has no unit; write a bare number"
    if scale.unit.name == "m":
        return "which is in metres; for minutes, a `column` line can say that it is a duration"
    return f"which is in {scale.unit.name}"
