"""Reads a value in a formula or a choice, such as `£1,000` or `2h 30m`, the way that a variable's own are read."""

from fractions import Fraction

from qpref_asp.errors import InputError, quote
from qpref_asp.model.numbers import Amount, amount_of, plain
from qpref_asp.model.sizes.clocks import HOUR, lacks_a_unit
from qpref_asp.model.sizes.notation import COMMA, POINT, Readings, Size
from qpref_asp.model.sizes.readers import readings
from qpref_asp.model.sizes.scales import Scale


def literal_amount(text: str, scale: Scale) -> Amount | None:
    """Return the amount of a text in the unit of the scale, or None if it is no such value."""
    size = literal_size(text, scale)
    if size is None:
        return None
    factor = _conversion(size, scale)
    return None if factor is None else amount_of(size.amount) * factor


def literal_size(text: str, scale: Scale) -> Size | None:
    """Return the size of a text as a value of the scale's type, in whatever unit. Refuse one that has two."""
    type_name, style = scale.notation
    found = readings(text, type_name)
    if type_name == "number" and scale.unit.measure == "time":
        found = readings(text, "duration") or found
    if style not in ("h:mm", "m:ss") and scale.unit.measure == "time" and type_name != "date":
        _refuse_if_minutes(text, scale)
    if style in found and not _has_tenths_of_cents(found, style, scale):
        return found[style]
    found.pop("ymd", None)
    if len(set(found.values())) > 1:
        return _likely_size(text, found, style)
    return next(iter(found.values()), None)


def elapsed_amount(text: str) -> Amount | None:
    """Return the seconds of a duration that is compared with dates or times, or None if the text is none."""
    found = readings(text, "duration")
    size = found.get("") or found.get("h:mm")
    return None if size is None else amount_of(size.amount)


def may_mean_minutes(seconds: Amount, scale: Scale) -> bool:
    """Tell whether a duration suggests that the scale's `3:45` are minutes, though they were read as hours."""
    return scale.lacks_units and -HOUR < seconds < HOUR


def _refuse_if_minutes(text: str, scale: Scale) -> None:
    """Refuse a text such as `3:15`, which would be hours and minutes, where every value is under an hour."""
    seconds = (amount * scale.unit.factor for amount in scale.amounts.values())
    if lacks_a_unit(text) and not scale.lacks_units and all(amount < HOUR for amount in seconds):
        first, _, second = text.partition(":")
        ways = f"`{first}h {second}m` or `{first}m {second}s`"
        raise InputError(f"{quote(text)} may mean hours and minutes or minutes and seconds; write {ways}")


def _has_tenths_of_cents(found: Readings, style: str, scale: Scale) -> bool:
    """Tell whether a style would give money three decimals, as to `€1,200`, though no value has so many."""
    size = found[style]
    is_smaller = any(abs(size.amount) < abs(other.amount) for other in found.values())
    return is_smaller and size.unit.is_money and 100 % scale.denominator == 0


def _likely_size(text: str, found: Readings, style: str) -> Size:
    """Return the size of a text that fits two styles, where the variable's own style doesn't settle it."""
    if "h:mm" in found:
        return found["h:mm"]
    if "dmy" in found:
        raise InputError(f"{quote(text)} may have its day or its month first; write it as in 2027-12-31")
    point, comma = found[POINT], found[COMMA]
    if point.unit.is_money and (style or abs(point.amount) < abs(comma.amount)):
        raise InputError(f"{quote(text)} may mean {plain(point.amount)} or {plain(comma.amount)}; write one of those")
    return point


def _conversion(size: Size, scale: Scale) -> Fraction | None:
    """Return the factor that turns an amount of a size's unit into one of the scale's, if there is one."""
    given, own = size.unit, scale.unit
    is_bare = not given.measure and not given.qualifier
    if is_bare and given.factor == 1:
        is_the_same_in_any = size.amount == 0 or size.amount.is_infinite()
        return Fraction(1) if is_the_same_in_any or not scale.mixed else None
    # `40%` will do for `40% off`, and `€900` for `€900/month`.
    if given.measure == own.measure and given.qualifier in (own.qualifier, ""):
        return given.factor / own.factor
    if is_bare:  # as `500k` is
        return None if scale.mixed else given.factor
    if given.is_money and not given.qualifier and not own.name:
        return Fraction(1)
    return None
