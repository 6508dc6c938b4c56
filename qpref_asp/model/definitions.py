"""Checks the definitions of derived variables, and gives each its domain."""

import math
from collections.abc import Mapping
from fractions import Fraction

from qpref_asp.errors import InputError, inside, quote
from qpref_asp.model.addends import Definition, Sum
from qpref_asp.model.derived.totals import Total, UnlistedValues
from qpref_asp.model.names import name
from qpref_asp.model.numbers import has_decimals
from qpref_asp.model.one_unit import has_one_measure, in_one_unit, natural_scale, scale_of_sum, with_columns_of
from qpref_asp.model.resolution import linear_sums, operations_for, shares_of
from qpref_asp.model.shorthand import attribute_units, checked_sum, refuse_circles, spelled_out_sum
from qpref_asp.model.sizes.scales import NUMBERS, Scale
from qpref_asp.model.sums import Attributes
from qpref_asp.model.vocabulary import Vocabulary


def named_definitions(derived: Mapping[str, Definition]) -> dict[str, Definition]:
    """Return the definitions under their names in normal form, or refuse a circle. Their sums are not checked yet."""
    definitions = {}
    for raw, definition in derived.items():
        with inside("derived", raw):
            variable = name(raw)
            if not isinstance(definition, Definition):
                raise InputError("this is no sum; `total` makes one from text")
            if variable in definitions:
                raise InputError(f"the variable {quote(variable)} is repeated")
        definitions[variable] = definition
    refuse_circles(definitions)
    return definitions


def checked_definitions(vocabulary: Vocabulary, attributes: Attributes) -> dict[str, Definition]:
    """Return the vocabulary's definitions with their names in normal form."""
    checked = {}
    for variable, definition in vocabulary.derived.items():
        with inside("derived", variable):
            if vocabulary.has_listed(variable):
                raise InputError(f"there is already a variable {quote(variable)}; give the sum another name")
            checked[variable] = Definition(checked_sum(definition.addends, vocabulary, attributes))
    return checked


def derived_domain(variable: str, addends: Sum, vocabulary: Vocabulary, attributes: Attributes) -> tuple[str, ...]:
    """Return the domain of a derived variable, given its checked sum.

    One that multiplies or divides within a spreadsheet is a further column of it. Any other is a total.
    """
    with inside("derived", variable):
        spelled_out = spelled_out_sum(addends, vocabulary, attributes)
        if any(addend.operation for addend in spelled_out):
            column = operations_for(vocabulary).column(variable, spelled_out)
            if column is not None:
                return column.values
        return UnlistedValues.of(_total(variable, addends, vocabulary, attributes))


def _total(variable: str, checked: Sum, vocabulary: Vocabulary, attributes: Attributes) -> Total:
    """Return a checked sum in whole steps, with a weight for each value that it adds up."""
    units = attribute_units(checked, vocabulary, attributes)
    (linear,), computed = linear_sums([checked], vocabulary, attributes)
    vocabulary = with_columns_of(linear, computed, vocabulary)
    addends = in_one_unit(linear, vocabulary, len(linear), units)
    own_scale = scale_of_sum(addends, vocabulary)
    for scale in _scales_to_try(own_scale, can_change=has_one_measure(addends, vocabulary)):
        converted = [addend.times(own_scale.unit.factor / scale.unit.factor) for addend in addends]
        constant = sum((addend.converted_factor for addend in converted if addend.is_constant), Fraction())
        shares = shares_of(converted, vocabulary, attributes)
        unit = math.lcm(constant.denominator, *(share.unit(x, vocabulary) for x, share in shares.items()))
        weights = {x: share.weights(x, vocabulary, unit) for x, share in shares.items()}
        if any(addend.is_infinite for addend in addends) or any(s.infinities(x, vocabulary) for x, s in shares.items()):
            raise InputError(f"{variable} may be infinite, which fits no integer; leave such cells empty")
        common = math.gcd(unit, int(constant * unit), *_all_weights(weights)) if not has_decimals(unit) else 1
        if has_decimals(unit // common):
            domains = {x: vocabulary.domains[x] for x in weights}
            return Total(variable, tuple(converted), domains, weights, int(constant * unit), unit, scale, computed)
    raise InputError(f"the values of {variable} have decimals that never end; give its terms in one unit")


def _all_weights(weights: Mapping[str, Mapping[str, int]]) -> set[int]:
    return {weight for own in weights.values() for weight in own.values()}


def _scales_to_try(own: Scale, *, can_change: bool) -> list[Scale]:
    """Return the scales in which a total may be given, the most natural first. Its decimals must end in one."""
    if not can_change:
        return [natural_scale(own)]
    unit = own.unit
    base = unit._replace(name="s" if unit.measure == "time" else f"the base unit of {unit.measure}", factor=Fraction(1))
    return [natural_scale(own), Scale({}, NUMBERS, base)]
