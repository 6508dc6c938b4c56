"""Keeps a long column of a data frame's numbers as the array that it is, and finds their texts with numpy."""

from array import array
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qpref_asp.formats.sheets.values import float_text
from qpref_asp.model.columns.cells import LongCells
from qpref_asp.model.sizes.notation import Stored
from qpref_asp.watch import checkpoint

_AT_ONCE = 2**14


class NumberCells(LongCells):
    """Whole or floating numbers, of which NaN is an empty cell."""

    are_numerals = True

    def __init__(self, numbers: NDArray[Any]) -> None:
        self._numbers = np.array(numbers)  # a copy, as the frame may change

    def __len__(self) -> int:
        return len(self._numbers)

    def __getitem__(self, row: int, /) -> str:
        return self.at([row])[0]

    def __iter__(self) -> Iterator[str]:
        first, size = 0, 64  # many callers want only the first few
        while first < len(self):
            yield from map(Stored, _numerals(self._numbers[first : first + size]))
            first, size = first + size, min(2 * size, _AT_ONCE)

    def at(self, rows: Sequence[int]) -> list[str]:
        return list(map(Stored, _numerals(self._numbers[np.array(rows, dtype=np.intp)])))

    def may_have_words(self) -> bool:
        return False

    def coded(self) -> tuple[Sequence[int], list[str]]:
        distinct, codes = np.unique(self._numbers, return_inverse=True)
        texts = []
        for first in range(0, len(distinct), _AT_ONCE):
            texts += _numerals(distinct[first : first + _AT_ONCE])
        return array("I", codes.astype(np.uintc).tobytes()), texts


def _numerals(numbers: NDArray[Any]) -> list[str]:
    """Return the shortest plain numerals. Those of a short float have only the digits that tell it apart."""
    checkpoint()
    if numbers.dtype.kind != "f":
        return list(map(str, numbers.tolist()))
    texts = map(repr, numbers.tolist()) if numbers.dtype == np.float64 else numbers.astype(str).tolist()
    return [text if text[-1] in "123456789" and "e" not in text else str(float_text(text)) for text in texts]
