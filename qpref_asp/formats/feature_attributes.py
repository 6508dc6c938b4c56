"""Collects the attributes of a feature model, whatever its format, and decides which of them can be added up."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from qpref_asp.errors import InputError, quote, warn
from qpref_asp.model.sums import AmountsInUnit, Attributes, GivenAttributes
from qpref_asp.watch import lazy


class AttributeValue(NamedTuple):
    """Holds what one feature gives an attribute, and where. `amount` is None if that is no number."""

    amount: Fraction | None
    unit: str
    file: str
    place: Callable[[], str]

    def error(self, cause: str) -> InputError:
        """Return an error at this value."""
        return InputError(cause, file=self.file, place=self.place())

    def warn(self, cause: str) -> None:
        """Give a warning at this value."""
        warn(cause, self.file, self.place())


class FeatureAttributes:
    """Holds the `values` of each attribute by feature. Add all of them before asking for sums."""

    def __init__(self) -> None:
        self.values: dict[str, dict[str, AttributeValue]] = {}
        self._numeric: set[str] = set()

    def add(self, attribute: str, feature: str, value: AttributeValue) -> None:
        """Give a feature a value of an attribute."""
        self.values.setdefault(attribute, {})[feature] = value
        if value.amount is not None:
            self._numeric.add(attribute)

    def declare_numeric(self, attribute: str) -> None:
        """Note that an attribute is meant to be a number, even if no feature has one."""
        self.values.setdefault(attribute, {})
        self._numeric.add(attribute)

    def value(self, attribute: str, feature: str) -> AttributeValue | None:
        """Return a feature's value of an attribute, if it has one."""
        return self.values.get(attribute, {}).get(feature)

    def summable(self, earlier: GivenAttributes) -> Attributes:
        """Return the attributes that are numbers in one unit. Warn of the other numbers, as their sum is a guess.

        `earlier` has the attributes of the instance and of the files before this one.
        """
        attributes = {}
        for attribute, values in self.values.items():
            if attribute not in self._numeric:
                continue
            amounts = {feature: value.amount for feature, value in values.items() if value.amount is not None}
            if len(amounts) < len(values):
                odd = next(value for value in values.values() if value.amount is None)
                how = "a number elsewhere but not here" if amounts else "declared as a number but is none here"
                odd.warn(f"{quote(attribute)} is {how}, so it has no sum")
            elif attribute in self._unit_clashes:
                odd, units = self._unit_clashes[attribute]
                odd.warn(f"{quote(attribute)} is {units}, so it has no sum")
            else:
                unit = _checked_unit(attribute, list(values.values()), earlier)
                attributes[attribute] = {feature: _when_selected(amount, unit) for feature, amount in amounts.items()}
        return attributes

    def amounts(self, attribute: str, features: Iterable[str]) -> dict[str, Fraction]:
        """Return the numbers that these features have, for a constraint to add up. Raise if they can't be added."""
        if attribute in self._unit_clashes:
            odd, units = self._unit_clashes[attribute]
            raise odd.error(f"a constraint adds up {quote(attribute)}, but it is {units}")
        values = self.values.get(attribute, {})
        amounts = {}
        for feature in filter(values.__contains__, features):
            value = values[feature]
            if value.amount is None:
                raise value.error(f"a constraint adds up {quote(attribute)}, but here it is no number")
            amounts[feature] = value.amount
        return amounts

    @lazy
    def _unit_clashes(self) -> dict[str, tuple[AttributeValue, str]]:
        """Return, for each attribute with more than one unit, the first value in a second unit and words for both."""
        clashes = {}
        for attribute in self._numeric:
            # A zero is the same in every unit.
            with_units = [value for value in self.values[attribute].values() if value.unit and value.amount]
            for value in with_units:
                first = with_units[0].unit
                if not _is_same_unit(first, value.unit):
                    clashes[attribute] = value, f"in {quote(value.unit)} here and in {quote(first)} elsewhere"
                    break
        return clashes


def _when_selected(amount: Fraction, unit: str) -> Mapping[str, Fraction]:
    """Return what a feature adds by its value."""
    return AmountsInUnit.of({"true": amount}, unit) if unit else {"true": amount}


def _is_same_unit(first: str, second: str) -> bool:
    """Tell whether two texts spell one unit, as `€` and `EUR` do."""
    if first == second:
        return True

    from qpref_asp.model.sizes.units import unit_of

    one, one_power = unit_of("", first)
    other, other_power = unit_of("", second)
    return (one.dimension, one.factor, one_power) == (other.dimension, other.factor, other_power)


def _checked_unit(attribute: str, values: list[AttributeValue], earlier: GivenAttributes) -> str:
    """Return the one unit of these numbers, if any. Warn if some lack it, or if an earlier model has another."""
    first = next((value for value in values if value.amount and value.unit), None)
    if first is None:
        return ""
    bare = next((value for value in values if value.amount and not value.unit), None)
    if bare:
        bare.warn(f"{quote(attribute)} has no unit here, so it counts as {quote(first.unit)}, as it does elsewhere")
    earlier_units = {each.unit for each in earlier.get(attribute, {}).values() if isinstance(each, AmountsInUnit)}
    for unit in sorted(earlier_units):
        if not _is_same_unit(unit, first.unit):
            units = f"in {quote(first.unit)} here and in {quote(unit)} in another model"
            first.warn(f"{quote(attribute)} is {units}, and its sum converts neither; rename one of them")
    return first.unit
