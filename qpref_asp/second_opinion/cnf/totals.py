"""Tests the value of a total. It has no Booleans of its own, so each test compares its sum."""

import math
from fractions import Fraction

from qpref_asp.model.derived.aims import Aim
from qpref_asp.model.derived.totals import Total
from qpref_asp.model.numbers import EMPTY
from qpref_asp.second_opinion.cnf import sums
from qpref_asp.second_opinion.cnf.clauses import TRUE
from qpref_asp.second_opinion.cnf.values import Values


def equals(values: Values, total: Total, value: str) -> int:
    """Return a literal that holds exactly if the total has the value."""
    if value == EMPTY:
        return -sums.has_number(values, total.weights)
    number = Fraction(value)
    return _between(values, total, number, number, strict=False)


def beats(values: Values, total: Total, aim: Aim, value: str, *, strict: bool) -> int:
    """Return a literal that holds exactly if the total is better than the value, or unless `strict` as good."""
    if value == EMPTY:  # it is worse than any number
        return sums.has_number(values, total.weights) if strict else TRUE
    number = Fraction(value)
    if aim.direction == "lowest":
        return _below(values, total, number, strict=strict)
    if aim.direction == "highest":
        return _above(values, total, number, strict=strict)
    distance = abs(number - aim.target)
    return _between(values, total, aim.target - distance, aim.target + distance, strict=strict)


def _between(values: Values, total: Total, low: Fraction, high: Fraction, *, strict: bool) -> int:
    sides = [_above(values, total, low, strict=strict), _below(values, total, high, strict=strict)]
    return values.clauses.all_of(sides)


def _below(values: Values, total: Total, number: Fraction, *, strict: bool) -> int:
    weight = number * total.unit - total.constant
    bound = math.ceil(weight) - 1 if strict else math.floor(weight)
    return sums.at_most(values, total.weights, bound)


def _above(values: Values, total: Total, number: Fraction, *, strict: bool) -> int:
    weight = number * total.unit - total.constant
    bound = math.floor(weight) + 1 if strict else math.ceil(weight)
    return sums.at_least(values, total.weights, bound)
