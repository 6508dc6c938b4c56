"""Compares a sum of weights with a bound. The clauses grow with the digits of the weights, not with their size."""

import math
from collections.abc import Mapping

from qpref_asp.model.weights import SparseWeights, Weights, ladder_of
from qpref_asp.second_opinion.cnf import counting
from qpref_asp.second_opinion.cnf.clauses import FALSE, TRUE
from qpref_asp.second_opinion.cnf.values import Values

Sum = Mapping[str, Weights]
"""What each value of each variable adds. A value without a weight makes the sum empty."""


def has_number(values: Values, weights: Sum) -> int:
    """Return a literal that holds exactly if the sum is not empty."""
    gaps = []
    for variable, own in weights.items():
        domain = values.domains[variable]
        # "All different" has a sparse sum for each value, so looking through their domains would take cubic time.
        if not (isinstance(own, SparseWeights) and own.domain == domain):
            gaps.append(values.among(variable, [value for value in domain if value not in own]))
    return -values.clauses.any_of(gaps)


def at_most(values: Values, weights: Sum, bound: int) -> int:
    """Return a literal that holds exactly if the sum is not empty, and is at most the bound."""
    least, rises = _rises(values, weights)
    span = sum(max(own.values()) for own in rises.values())
    if 2 * (bound - least) <= span:
        fits = _fits(values, rises, bound - least)
    else:
        # Counting costs less for a low bound, so this counts down from the top.
        negated_least, falls = _rises(values, _negated(weights))
        fits = -_fits(values, falls, -(bound + 1) - negated_least)
    return values.clauses.all_of([has_number(values, weights), fits])


def at_least(values: Values, weights: Sum, bound: int) -> int:
    """Return a literal that holds exactly if the sum is not empty, and is at least the bound."""
    return at_most(values, _negated(weights), -bound)


def _negated(weights: Sum) -> Sum:
    negated = {}
    for variable, own in weights.items():
        negated[variable] = {value: -weight for value, weight in own.items()}
    return negated


def _rises(values: Values, weights: Sum) -> tuple[int, Sum]:
    """Return the least that the sum can be, and by how much the values that don't give that raise it."""
    least = 0
    rises = {}
    for variable, own in weights.items():
        ladder = ladder_of(own, values.domains[variable])
        if not ladder:  # the sum is always empty
            continue
        (_, lightest), *heavier = ladder
        least += lightest
        if heavier:
            rises[variable] = {value: weight - lightest for value, weight in heavier}
    return least, rises


def _fits(values: Values, rises: Sum, room: int) -> int:
    """Return a literal that holds exactly if the positive weights add up to at most `room`. Other values add 0."""
    if room < 0:
        return FALSE
    excesses = []
    lighter = {}
    for variable, own in rises.items():
        excesses.append(values.among(variable, [value for value, rise in own.items() if rise > room]))
        fitting = {value: rise for value, rise in own.items() if rise <= room}
        if fitting:
            lighter[variable] = fitting
    if sum(max(own.values()) for own in lighter.values()) > room:
        excesses.append(_reaches(values, lighter, room + 1))
    return -values.clauses.any_of(excesses)


def _reaches(values: Values, weights: Sum, goal: int) -> int:
    """Return a literal that holds exactly if the positive weights add up to the goal or more.

    This is the polynomial watchdog of Bailleux, Boufkhad and Roussel. It adds the weights in binary, column by column,
    but counts each column in unary, and carries every second literal of that count to the next. A constant *tare* is
    added too, which rounds the goal up to a multiple of the top bit, so that the last count alone decides.
    """
    distinct = {weight for own in weights.values() for weight in own.values()}
    step = math.gcd(*distinct)
    top_bit = (max(distinct) // step).bit_length() - 1
    steps = _divided_up(goal, step)
    multiple = _divided_up(steps, 2**top_bit)
    tare = multiple * 2**top_bit - steps

    count: list[int] = []
    for bit in range(top_bit + 1):
        column = []
        for variable, own in weights.items():
            with_bit = [value for value, weight in own.items() if _has_bit(weight // step, bit)]
            if with_bit:
                column.append(values.among(variable, with_bit))
        if _has_bit(tare, bit):
            column.append(TRUE)
        most = multiple * 2 ** (top_bit - bit)
        carries = count[1::2]
        count = list(counting.added(values.clauses, counting.counted(values.clauses, column, most), carries, most))
    return counting.reaches(count, multiple)


def _divided_up(number: int, divisor: int) -> int:
    return (number + divisor - 1) // divisor


def _has_bit(number: int, bit: int) -> bool:
    return (number >> bit) & 1 == 1
