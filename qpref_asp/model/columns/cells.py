"""Keeps the cells of a column in little room, and says where in its file each stands."""

import itertools
from abc import ABC, abstractmethod
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import ClassVar, NamedTuple, Protocol

from qpref_asp.model.sizes.notation import Stored
from qpref_asp.watch import checkpoint

_INVISIBLE = "\u200b\ufeff"
_SEPARATOR = "\0"
"""No text file that is read has this."""
PACK = 256
"""How many cells are packed together."""
MANY_CELLS = 75_000
"""From so many cells on, numpy saves more time than it takes to import."""


class Cells(Protocol):
    """The texts in a column, from the first row below the header. They may have spaces round them."""

    def __len__(self) -> int: ...

    def __getitem__(self, row: int, /) -> str: ...

    def __iter__(self) -> Iterator[str]: ...


class LongCells(ABC):
    """Cells that have quicker ways than to go through them one by one."""

    are_numerals: ClassVar[bool] = False
    """Is each distinct text the shortest numeral of a stored number, or empty?"""

    @abstractmethod
    def at(self, rows: Sequence[int]) -> list[str]:
        """Return the cells in some rows."""

    @abstractmethod
    def coded(self) -> tuple[Sequence[int], list[str]]:
        """Return what `coded` does."""

    @abstractmethod
    def may_have_words(self) -> bool:
        """Tell whether some cell may begin or end with a letter."""


class PackedCells:
    """Cells that are joined into long strings, as a string of its own would take some 60 bytes more for each."""

    def __init__(self) -> None:
        self.packs: list[str] = []
        self._size = 0
        self._opened: dict[int, list[str]] = {}

    def extend(self, cells: Sequence[str]) -> None:
        """Add cells. Unless they are the last, their number must be a multiple of `PACK`."""
        for start in range(0, len(cells), PACK):
            self.packs.append(_SEPARATOR.join(cells[start : start + PACK]))
        self._size += len(cells)

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, row: int, /) -> str:
        pack, place = divmod(row, PACK)
        return self._opened[pack][place] if pack in self._opened else self.at([row])[0]

    def at(self, rows: Sequence[int]) -> list[str]:
        opened = self._opened
        for pack in {row // PACK for row in rows}.difference(opened):
            opened[pack] = self.packs[pack].split(_SEPARATOR)
        return [opened[row // PACK][row % PACK] for row in rows]

    def __iter__(self) -> Iterator[str]:
        return itertools.chain.from_iterable(map(_unpacked, self.packs))


def _unpacked(pack: str) -> list[str]:
    checkpoint()
    return pack.split(_SEPARATOR)


def coded(cells: Cells) -> tuple[Sequence[int], list[str]]:
    """Return the distinct cells of a column, and before them for each row the index of its own among those."""
    return cells.coded() if isinstance(cells, LongCells) else coded_by_dictionary(cells)


def coded_by_dictionary(cells: Iterable[str]) -> tuple[Sequence[int], list[str]]:
    code_of = defaultdict[str, int](itertools.count().__next__)
    return array("I", map(code_of.__getitem__, cells)), list(code_of)


def packs_with_words(cells: Cells) -> Iterable[str]:
    """Return each `PACK` cells as one text, which is quicker to search for a word. If none has one, return nothing."""
    if isinstance(cells, LongCells) and not cells.may_have_words():
        return ()
    if isinstance(cells, PackedCells):
        return cells.packs
    remaining = iter(cells)
    return (_SEPARATOR.join(itertools.islice(remaining, PACK)) for _ in range(0, len(cells), PACK))


def stripped(cell: str) -> str:
    """Return a cell's text without the spaces and invisible marks round it."""
    if isinstance(cell, Stored):
        return cell
    text = cell.strip()
    return text if text.isascii() else text.strip(_INVISIBLE).strip()


def texts_at(cells: Cells, rows: Sequence[int]) -> list[str]:
    """Return the texts in some rows of a column, as plain strings."""
    found = cells.at(rows) if isinstance(cells, LongCells | PackedCells) else map(cells.__getitem__, rows)
    texts = list(map(str.strip, found))
    return texts if all(map(str.isascii, texts)) else list(map(stripped, texts))


def letters(column: int) -> str:
    """Return a spreadsheet's name for the column at this index."""
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)


class Whereabouts(NamedTuple):
    """A column's file, its index there, and the file's number for each of its rows."""

    file: str
    index_in_file: int | None
    """None where columns have only names, as in JSON."""
    row_numbers: Sequence[int]

    def place(self, row: int) -> str:
        """Return where the cell of a row stands, for a message."""
        number = self.row_numbers[row]
        return f"row {number}" if self.index_in_file is None else f"cell {letters(self.index_in_file)}{number}"
