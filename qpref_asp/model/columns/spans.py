"""Keeps a long column as spans of its file's bytes, and finds its distinct texts with numpy.

No string is made for a cell until it is asked for. Only large tables come here, as numpy is slow to import.
"""

from array import array
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from qpref_asp.model.columns.cells import LongCells, coded_by_dictionary
from qpref_asp.watch import checkpoint

Offsets = NDArray[np.integer]
WORD = 8
_MOST_WORDS = 3
MARGIN = WORD * _MOST_WORDS
"""How many bytes must stand before the first cell, so that a whole word can be read up to the end of any."""
_LAST_BYTES = np.array([256**count - 1 for count in range(WORD + 1)], dtype=np.uint64)
"""The masks for so many bytes at the end of a word."""
_AT_ONCE = 2**14


class SpanCells(LongCells):
    """The cells that stand in UTF-8 `data` from each of the `starts` up to each of the `ends`."""

    def __init__(self, data: bytes, starts: Offsets, ends: Offsets) -> None:
        self._data = data
        self._starts = starts
        self._ends = ends

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, row: int, /) -> str:
        return self._data[self._starts[row] : self._ends[row]].decode()

    def __iter__(self) -> Iterator[str]:
        first, size = 0, 64  # many callers want only the first few
        while first < len(self):
            checkpoint()
            yield from self._texts(slice(first, first + size))
            first, size = first + size, min(2 * size, _AT_ONCE)

    def at(self, rows: Sequence[int]) -> list[str]:
        return self._texts(np.array(rows, dtype=np.intp))

    def _texts(self, rows: slice | Offsets) -> list[str]:
        data = self._data
        spans = zip(self._starts[rows].tolist(), self._ends[rows].tolist(), strict=True)
        return [data[start:end].decode() for start, end in spans]

    def may_have_words(self) -> bool:
        data = np.frombuffer(self._data, np.uint8)
        filled = self._starts < self._ends
        edges = (data[self._starts], data[self._ends - 1])
        return any(bool((filled & ((edge > ord("9")) | (edge <= ord(" ")))).any()) for edge in edges)

    def coded(self) -> tuple[Sequence[int], list[str]]:
        """Return the codes and the texts, by sorting the cells as integers. So shorter texts come first."""
        lengths = self._ends - self._starts
        words = max(1, -(-int(lengths.max()) // WORD))
        if words > _MOST_WORDS:
            return coded_by_dictionary(self)
        at_every_byte: NDArray[np.uint64] = np.ndarray(len(self._data) - WORD + 1, ">u8", self._data, strides=(1,))
        keys = []
        for word in range(words):
            own_bytes = np.clip(lengths - WORD * word, 0, WORD)
            keys.append(at_every_byte[self._ends - WORD * (word + 1)] & _LAST_BYTES[own_bytes])
        checkpoint()
        in_order = np.argsort(keys[0]) if words == 1 else np.lexsort(keys)

        is_new = np.zeros(len(self), dtype=bool)
        is_new[0] = True
        for key in keys:
            ordered = key[in_order]
            is_new[1:] |= ordered[1:] != ordered[:-1]
        codes = np.empty(len(self), dtype=np.uintc)
        codes[in_order] = np.cumsum(is_new, dtype=np.uintc) - 1
        return array("I", codes.tobytes()), _spelled([key[in_order[is_new]] for key in reversed(keys)])


def _spelled(words: Sequence[NDArray[np.uint64]]) -> list[str]:
    """Return the texts whose bytes these words have, after zeros."""
    line_ends = np.full(len(words[0]), ord("\n"), dtype=np.uint64)
    lines = np.stack([*words, line_ends], axis=1).astype(">u8").tobytes()
    return lines.translate(None, b"\0").decode().split("\n")[:-1]
