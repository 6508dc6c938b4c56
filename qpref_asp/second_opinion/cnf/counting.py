"""Counts true literals with Batcher's odd-even sorting network.

A count is in unary: a list of literals in which the one at index i says that more than i are true. Each function takes
a `most`, and spares the gates for all past that many.
"""

import itertools
from collections.abc import Sequence

from qpref_asp.second_opinion.cnf.clauses import FALSE, TRUE, Clauses


def counted(clauses: Clauses, literals: Sequence[int], most: int) -> Sequence[int]:
    """Return how many of the literals are true."""
    if len(literals) <= 1 or most <= 0:
        return literals[: max(most, 0)]
    middle = len(literals) // 2
    first = counted(clauses, literals[:middle], most)
    second = counted(clauses, literals[middle:], most)
    return added(clauses, first, second, most)


def added(clauses: Clauses, first: Sequence[int], second: Sequence[int], most: int) -> Sequence[int]:
    """Return the sum of two counts."""
    first = first[:most]
    second = second[:most]
    if not first or not second:
        return first or second
    if len(first) == len(second) == 1:
        total = []
        pairs = [(first[0], second[0])]
    else:
        # The even places have as many true literals as the odd ones, or one or two more. So if the two sums are
        # interleaved, only neighbours can be out of order.
        evens = added(clauses, first[::2], second[::2], most // 2 + 1)
        odds = added(clauses, first[1::2], second[1::2], most // 2)
        total = [evens[0]]
        pairs = list(itertools.zip_longest(odds, evens[1:], fillvalue=FALSE))
    for pair in pairs:
        total.append(clauses.any_of(pair))
        if len(total) < most:
            total.append(clauses.all_of(pair))
    return total[: min(most, len(first) + len(second))]


def reaches(count: Sequence[int], number: int) -> int:
    """Return the literal which says that a count is at least the number. That must be within its `most`."""
    if number <= 0:
        return TRUE
    if number > len(count):
        return FALSE
    return count[number - 1]
