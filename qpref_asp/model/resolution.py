"""Resolves a comparison: checks its names, converts its units, and gives each value its weight as an integer."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from qpref_asp.model.addends import Addend, Sum
from qpref_asp.model.columns.base import Column
from qpref_asp.model.numbers import numeral
from qpref_asp.model.one_unit import in_one_unit, with_columns_of
from qpref_asp.model.shorthand import attribute_units, checked_sum, has_shorthand, spelled_out_sum
from qpref_asp.model.sums import Attributes, Inequality
from qpref_asp.model.vocabulary import Vocabulary
from qpref_asp.model.weights import Share, Weights

if TYPE_CHECKING:
    from qpref_asp.model.operations import Operations


def resolved(inequality: Inequality, vocabulary: Vocabulary, attributes: Attributes) -> Inequality:
    """Return the comparison with its names checked, and with its weights and its bound as integers."""
    left, right = (checked_sum(side, vocabulary, attributes) for side in inequality.stated_sides)
    stated = (left, right) if has_shorthand((*left, *right), vocabulary) else None
    units = attribute_units((*left, *right), vocabulary, attributes)
    computed: tuple[Column, ...] = ()
    if stated:
        (left, right), computed = linear_sums(stated, vocabulary, attributes)
    vocabulary = with_columns_of((*left, *right), computed, vocabulary)
    on_the_left = len(left)
    both_sides = in_one_unit((*left, *right), vocabulary, on_the_left, units)
    both_sides = [_spelled(addend, vocabulary) if addend.is_constant else addend for addend in both_sides]
    checked = Inequality(tuple(both_sides[:on_the_left]), inequality.relation, tuple(both_sides[on_the_left:]))

    addends = checked.addends
    constants = [addend for addend in addends if addend.is_constant]
    constant = sum((addend.converted_factor for addend in constants if not addend.is_infinite), Fraction())
    shares = shares_of(addends, vocabulary, attributes)
    unit = math.lcm(constant.denominator, *(share.unit(x, vocabulary) for x, share in shares.items()))
    weights = {variable: share.weights(variable, vocabulary, unit) for variable, share in shares.items()}
    bound = int(-constant * unit)
    if "=" not in inequality.relation:
        bound -= 1

    infinities = {x: signs for x, share in shares.items() if (signs := share.infinities(x, vocabulary))}
    infinite_constant = sum(_sign(addend.converted_factor) for addend in constants if addend.is_infinite)
    if infinities or infinite_constant:
        infinity = _beyond_all(weights, bound)
        for variable, signs in infinities.items():
            weights[variable] = {**weights[variable], **{value: sign * infinity for value, sign in signs.items()}}
        bound -= infinite_constant * infinity
    return checked._replace(weights=weights, bound=bound, stated=stated, computed=computed)


def _sign(amount: Fraction) -> int:
    return (amount > 0) - (amount < 0)


def _beyond_all(weights: Mapping[str, Weights], bound: int) -> int:
    """Return a weight that stands for infinity: nothing else in the comparison can make up for it."""
    return 1 + abs(bound) + sum(max(map(abs, own.values()), default=0) for own in weights.values())


def linear_sums(
    sums: Sequence[Sum], vocabulary: Vocabulary, attributes: Attributes
) -> tuple[list[Sum], tuple[Column, ...]]:
    """Return checked sums with all shorthand spelled out, and the columns that stand for their operations."""
    spelled_out = [spelled_out_sum(addends, vocabulary, attributes) for addends in sums]
    if not any(addend.operation for addends in spelled_out for addend in addends):
        return spelled_out, ()
    operations = operations_for(vocabulary)
    linear = list(map(operations.linear, spelled_out))
    return linear, tuple(operations.columns.values())


def operations_for(vocabulary: Vocabulary) -> "Operations":
    """Return what works out products and quotients. Few instances have any, so it is imported only now."""
    from qpref_asp.model.operations import Operations

    return Operations(vocabulary)


def _spelled(constant: Addend, vocabulary: Vocabulary) -> Addend:
    """Return a constant, spelled with more zeros if its usual numeral would be read as a variable."""
    if constant.literal is not None:
        return constant
    usual = numeral(abs(constant.factor))
    spelling = usual
    while spelling in vocabulary.domains or f"-{spelling}" in vocabulary.domains:
        spelling += "0" if "." in spelling else ".0"
    return Addend(constant.factor, value=None if spelling == usual else spelling)


def shares_of(addends: list[Addend], vocabulary: Vocabulary, attributes: Attributes) -> Mapping[str, Share]:
    """Return what each variable adds to the sum, in the order in which they are first met."""
    shares: dict[str, Share] = defaultdict(Share)
    for addend in _with_attributes_once(addends):
        factor, variable, value, attribute = addend.converted_factor, addend.variable, addend.value, addend.attribute
        if attribute is not None:
            is_plain = factor == 1  # the usual case, and fractions are slow to multiply
            for owner, amounts in attributes[attribute].items():
                share = shares[owner]
                for priced, amount in amounts.items():
                    if priced in vocabulary.sets[owner]:
                        share.add_amount(priced, amount if is_plain else factor * amount)
        elif variable is not None and value is not None:
            shares[variable].add_amount(value, factor)
        elif variable is not None:
            shares[variable].add_number(factor)
    return shares


def _with_attributes_once(addends: list[Addend]) -> Iterator[Addend]:
    """Yield the addends with those of the same attribute joined, as each costs a pass over all its variables."""
    factors: dict[str, Fraction] = defaultdict(Fraction)
    for addend in addends:
        if addend.attribute is not None:
            factors[addend.attribute] += addend.factor
    for addend in addends:
        if addend.attribute is None:
            yield addend
        elif addend.attribute in factors:
            yield Addend(factors.pop(addend.attribute), attribute=addend.attribute)
