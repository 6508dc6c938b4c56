"""Finds the skyline of many points with numpy, by the same masks as `skyline.py`. Numpy is slow to import."""

from collections.abc import Sequence
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from qpref_asp.reasoning.rows.skyline import Coordinate
from qpref_asp.watch import checkpoint

_WORD = 64
LARGEST_BLOCK = 1_024
_AT_ONCE = 2**15
"""How many points are compared in one step, so that their masks stay in the processor's cache."""

Ranks = NDArray[np.int64]


def large_skyline(coordinates: Sequence[Coordinate]) -> list[int]:
    """Return the numbers of the points on the skyline, in no particular order. Equal points are on it together.

    One point beats another if it is as small in every coordinate, and its sum is smaller. So each round takes a block
    of the smallest sums, and drops all that it beats. What is left of the block is on the skyline.
    """
    columns = [np.asarray(ranks, dtype=np.int32)[np.asarray(codes)] for codes, ranks in coordinates]
    sums: Ranks = reduce(np.add, columns, np.zeros(len(columns[0]), dtype=np.int64))
    numbers = np.arange(len(sums))
    found: list[int] = []
    size = _WORD
    while len(numbers):
        block = np.argpartition(sums, size)[:size] if len(sums) > size else np.arange(len(sums))
        is_left = _unbeaten(block, columns, sums)
        found += numbers[block[is_left[block]]].tolist()
        is_left[block] = False
        left = np.flatnonzero(is_left)
        numbers, sums, columns = numbers[left], sums[left], [column[left] for column in columns]
        size = min(2 * size, LARGEST_BLOCK)
    return found


def _unbeaten(block: NDArray[np.intp], columns: Sequence[NDArray[np.int32]], sums: Ranks) -> NDArray[np.bool_]:
    """Return for each point whether none of the block beats it."""
    tables = [_Masks(column[block], int(column.max())) for column in columns]
    smaller_sums = _Masks(sums[block] + 1, int(sums.max()))
    is_unbeaten = np.empty(len(sums), dtype=bool)
    for start in range(0, len(sums), _AT_ONCE):
        checkpoint()
        part = slice(start, start + _AT_ONCE)
        beating = smaller_sums.as_small_as(sums[part])
        for table, column in zip(tables, columns, strict=True):
            beating &= table.as_small_as(column[part])
        is_unbeaten[part] = ~beating.any(axis=1)
    return is_unbeaten


class _Masks:
    """For each number up to the `largest`, the points of a block whose rank is no larger, as bits."""

    def __init__(self, ranks: NDArray[np.integer], largest: int) -> None:
        points = np.argsort(ranks)
        bits = np.zeros((len(ranks) + 1, -(-len(ranks) // _WORD)), dtype=np.uint64)
        bits[np.arange(1, len(ranks) + 1), points // _WORD] = np.uint64(1) << (points % _WORD).astype(np.uint64)
        self._of_the_first = np.bitwise_or.accumulate(bits)
        steps = np.diff(ranks[points], prepend=0, append=largest + 1)
        self._count_up_to = np.repeat(np.arange(len(ranks) + 1, dtype=np.uint16), steps)

    def as_small_as(self, numbers: NDArray[np.integer]) -> NDArray[np.uint64]:
        masks: NDArray[np.uint64] = self._of_the_first.take(self._count_up_to.take(numbers), axis=0)
        return masks
