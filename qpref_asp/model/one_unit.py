"""Brings the addends of a linear sum into one unit, and tells which that is."""

from collections.abc import Iterable, Mapping, Sequence

from qpref_asp.errors import InputError
from qpref_asp.model.addends import Addend, Sum
from qpref_asp.model.columns.base import Column
from qpref_asp.model.numbers import number
from qpref_asp.model.sizes.notation import DAYS, SECONDS
from qpref_asp.model.sizes.scales import NUMBERS, Scale
from qpref_asp.model.vocabulary import Vocabulary


def with_columns_of(addends: Sum, computed: Iterable[Column], vocabulary: Vocabulary) -> Vocabulary:
    """Return a vocabulary that has the values of all the columns in a linear sum."""
    domains = {column.name: column.values for column in computed}
    for addend in addends:
        variable = addend.variable
        if variable is not None and variable not in vocabulary.domains and variable not in domains:
            domains[variable] = vocabulary.domain(variable)
    return vocabulary.updated(domains)


def in_one_unit(
    addends: Sequence[Addend], vocabulary: Vocabulary, on_the_left: int, attribute_units: Mapping[str, str]
) -> list[Addend]:
    """Return the addends of both sides with their worth, and with each numeral as a constant."""
    columns = {x: vocabulary.column(x) for addend in addends if (x := addend.sized_variable)}
    numbers = {addend.literal: number(addend.literal) for addend in addends if addend.literal is not None}
    is_plain = None not in numbers.values() and all(column.scale().is_plain for column in columns.values())
    if is_plain and len(attribute_units) < 2:
        return [Addend(each.factor * (numbers[each.literal] or 0)) if each.literal else each for each in addends]

    from qpref_asp.model.conversion import Conversion, UnreadLiteralError

    signs = [1 if place < on_the_left else -1 for place in range(len(addends))]
    try:
        conversion = Conversion(columns, attribute_units, in_days=_mixes_dates(addends, vocabulary))
        return conversion.converted(addends, signs)
    except UnreadLiteralError as error:
        is_like_a_name = error.word[0].isalpha() and " " not in error.word
        raise InputError(vocabulary.no_such_variable(error.word) if is_like_a_name else error.cause) from None


def scale_of_sum(addends: Sequence[Addend], vocabulary: Vocabulary) -> Scale:
    """Return the scale that `in_one_unit` leaves a sum in: that of its first variable with a unit."""
    scales = [scale for scale in _scales(addends, vocabulary) if not scale.is_plain]
    if _mixes_dates(addends, vocabulary):
        scales = [scale for scale in scales if scale.unit.measure != "time"]
    return scales[0] if scales else Scale({})


def natural_scale(own: Scale) -> Scale:
    """Return the scale in which people would give a sum. Dates differ by days, and other times by seconds."""
    if own.notation.type == "date":
        return Scale({}, NUMBERS, DAYS)
    if own.notation.type == "time":
        return Scale({}, NUMBERS, SECONDS)
    return Scale({}, own.notation, own.unit)


def has_one_measure(addends: Sequence[Addend], vocabulary: Vocabulary) -> bool:
    """Tell whether a sum has only constants and variables that measure the same, so that it can change its unit."""
    if not all(addend.is_constant or addend.sized_variable for addend in addends):
        return False
    return len({scale.unit.measure for scale in _scales(addends, vocabulary)}) <= 1


def _mixes_dates(addends: Sequence[Addend], vocabulary: Vocabulary) -> bool:
    """Tell whether a difference of dates is added to something that is no time, such as a price."""
    has_dates = any(scale.notation.type == "date" for scale in _scales(addends, vocabulary))
    return has_dates and not has_one_measure(addends, vocabulary)


def _scales(addends: Sequence[Addend], vocabulary: Vocabulary) -> list[Scale]:
    return [vocabulary.column(x).scale() for addend in addends if (x := addend.sized_variable)]
