"""Finds the skyline of points: those than which no other is as small in every coordinate, and smaller in one.

A *block* of points is kept as bits. For each coordinate, a mask says which of them are no larger than a given number.
So one `and` for each coordinate compares a point with the whole block.
"""

import itertools
import operator
from collections.abc import Iterable, Iterator, Sequence
from functools import partial, reduce
from typing import NamedTuple

from qpref_asp.watch import checkpoint

BLOCK = 1_024
"""How many points are compared at once."""
_BITS = [1 << point for point in range(BLOCK)]

Point = tuple[int, ...]


class Coordinate(NamedTuple):
    """One coordinate of all the points: that of a point is `ranks[codes[point]]`."""

    codes: Sequence[int]
    ranks: Sequence[int]


def skyline(coordinates: Sequence[Coordinate]) -> list[int]:
    """Return the numbers of the points on the skyline, in no particular order. Equal points are on it together."""
    with_point: dict[Point, list[int]] = {}
    columns = [_without_gaps(list(map(ranks.__getitem__, codes))) for codes, ranks in coordinates]
    for number, point in enumerate(zip(*columns, strict=True)):
        with_point.setdefault(point, []).append(number)
    return [number for point in _skyline_of_distinct(with_point) for number in with_point[point]]


def _without_gaps(ranks: list[int]) -> list[int]:
    """Return ranks in the same order that count from 0, so that a table of them is no longer than they are."""
    dense = dict(zip(sorted(set(ranks)), itertools.count()))
    return list(map(dense.__getitem__, ranks))


def _skyline_of_distinct(points: Iterable[Point]) -> list[Point]:
    """Return the skyline of points that all differ.

    Only a point with a smaller sum can beat another. So the first block of those that remain need only be compared
    with itself, and then what is left of it with the rest.
    """
    remaining = sorted(points, key=sum)
    sizes = [max(ranks) + 1 for ranks in zip(*remaining, strict=True)]
    found: list[Point] = []
    while remaining:
        checkpoint()
        block, remaining = remaining[:BLOCK], remaining[BLOCK:]
        tables = list(map(_masks, zip(*block, strict=True), sizes))
        as_small = _in_all(tables, zip(*block, strict=True))
        found += [point for point, bits in zip(block, as_small, strict=True) if bits.bit_count() == 1]  # only itself
        if remaining:
            as_small = _in_all(tables, zip(*remaining, strict=True))
            remaining = list(itertools.compress(remaining, map(operator.not_, as_small)))
    return found


def _masks(ranks: Sequence[int], size: int) -> list[int]:
    """Return for each number below the size the points whose rank is no larger, as bits."""
    points = sorted(range(len(ranks)), key=ranks.__getitem__)
    of_the_first = itertools.accumulate(map(_BITS.__getitem__, points), operator.or_, initial=0)
    borders = [0, *sorted(ranks), size]
    widths = map(operator.sub, borders[1:], borders)
    return list(itertools.chain.from_iterable(map(itertools.repeat, of_the_first, widths)))


def _in_all(tables: Sequence[Sequence[int]], columns: Iterable[Iterable[int]]) -> Iterator[int]:
    """Yield for each point the bits that the tables of all coordinates have for it."""
    masks: list[Iterator[int]] = [map(table.__getitem__, column) for table, column in zip(tables, columns, strict=True)]
    return reduce(partial(map, operator.and_), masks)
