"""Adds up the cells of a grid before their columns have types, to tell whether a row is the total of others."""

import functools
import itertools
import math
import re
from array import array
from collections.abc import Collection, Sequence

from qpref_asp.model.columns.cells import Cells, stripped
from qpref_asp.model.sizes.notation import COMMA, POINT, Stored

_SAMPLE = 50
_PLAIN = re.compile(r"-?[0-9]{1,15}(?:\.(?:[0-9]{1,2}|[0-9]{4,20}))?")
"""A number that can be read in only one way."""
_MOST_ROUNDED = 10
"""The errors of more rounded cells than this are taken to cancel out."""


class RunningSums:
    """For each column and decimal mark, the sum and the count of the numbers above each row, less those `left_out`."""

    def __init__(self, columns: Sequence[Cells], left_out: Collection[int]) -> None:
        self._columns = columns
        self._left_out = left_out
        self._known: dict[tuple[int, str], tuple[Sequence[float], Sequence[int]]] = {}
        self._numbers: tuple[int, list[dict[str, float]]] = (-1, [])
        self._marks = [(POINT,) if _is_plain(cells) else (POINT, COMMA) for cells in columns]

    def numbers(self, row: int) -> list[dict[str, float]]:
        """Return each cell of a row as its number under each decimal mark. Zero counts as none."""
        if self._numbers[0] != row:
            cells = zip((cells[row] for cells in self._columns), self._marks, strict=True)
            found = [{mark: amount for mark in marks if (amount := _amount(cell, mark))} for cell, marks in cells]
            self._numbers = row, found
        return self._numbers[1]

    def sums(self, row: int, span: range, fewest: int) -> set[int]:
        """Return the columns in which a row has the sum of the others in the span, if they are the `fewest` or more."""
        found = set()
        for place, amounts in enumerate(self.numbers(row)):
            for mark, amount in amounts.items():
                if self._is_soon_exceeded(place, mark, row, span):
                    continue
                total, cells = self._of_others(place, mark, row, span)
                # Each cell may have been rounded for the eye, but not before it was added.
                rounding = _rounding(amount, self._columns[place][row])
                slack = rounding * min(cells, _MOST_ROUNDED) if rounding < 0.5 else 0
                if cells >= fewest and math.isclose(total, amount, rel_tol=1e-9, abs_tol=slack):
                    found.add(place)
        return found

    def means(self, row: int, span: range) -> set[int]:
        """Return the columns in which a row has the mean of the others in the span."""
        found = set()
        for place, amounts in enumerate(self.numbers(row)):
            for mark, amount in amounts.items():
                total, cells = self._of_others(place, mark, row, span)
                rounding = _rounding(amount, self._columns[place][row])
                if cells > 1 and math.isclose(total / cells, amount, abs_tol=1.01 * rounding):
                    found.add(place)
        return found

    def _is_soon_exceeded(self, place: int, mark: str, row: int, span: range) -> bool:
        """Tell whether a few cells of a long span, none negative, are well over the row's, to spare reading all."""
        if len(span) <= _SAMPLE or (place, mark) in self._known:
            return False
        cells = self._columns[place]
        others = [other for other in span[:_SAMPLE] if other != row and other not in self._left_out]
        amounts = [_amount(cells[other], mark) or 0 for other in others]
        return min(amounts, default=0) >= 0 and sum(amounts) > 2 * (_amount(cells[row], mark) or 0) > 0

    def _of_others(self, place: int, mark: str, row: int, span: range) -> tuple[float, int]:
        """Return the sum and the count of a column's numbers in the span, that of the row aside."""
        cells = self._columns[place]
        if len(span) <= _SAMPLE and (place, mark) not in self._known:
            others = [other for other in span if other != row and other not in self._left_out]
            amounts = [amount for other in others if (amount := _amount(cells[other], mark)) is not None]
            return sum(amounts), len(amounts)
        sums, counts = self._running(place, mark)
        own = (_amount(cells[row], mark) or 0) if row in span else 0
        return sums[span.stop] - sums[span.start] - own, counts[span.stop] - counts[span.start] - (row in span)

    def _running(self, place: int, mark: str) -> tuple[Sequence[float], Sequence[int]]:
        if (place, mark) not in self._known:
            cells = self._columns[place]
            by_text = {cell: _amount(cell, mark) for cell in set(cells)}
            amounts = list(map(by_text.__getitem__, cells))
            for row in self._left_out:
                amounts[row] = None
            sums = array("d", itertools.accumulate((amount or 0.0 for amount in amounts), initial=0.0))
            counts = array("I", itertools.accumulate((amount is not None for amount in amounts), initial=0))
            self._known[place, mark] = sums, counts
        return self._known[place, mark]


def _rounding(amount: float, cell: str) -> float:
    """Return half of the last digit that a cell shows of its number."""
    decimals = len(f"{amount:.6f}".rstrip("0").partition(".")[2])
    if cents := re.search(r"[.,](\d\d?)\D*$", cell):
        decimals = max(decimals, len(cents[1]))
    return 10.0**-decimals / 2


def may_add_up_the_rest(columns: Sequence[Cells]) -> bool:
    """Tell, from the first rows alone, whether the last is large enough to be their total in most columns."""
    are_large = []
    for cells in columns:
        last_row = len(cells) - 1
        last = _either_amount(cells[last_row])
        if last:
            first_cells = itertools.islice(cells, min(last_row, _SAMPLE))
            are_large.append(last >= 0.99 * sum(map(_either_amount, first_cells)))
    return 2 * sum(are_large) > len(are_large)


def _is_plain(cells: Cells) -> bool:
    return all(
        not cell or isinstance(cell, Stored) or _PLAIN.fullmatch(cell) for cell in itertools.islice(cells, _SAMPLE)
    )


def _either_amount(cell: str) -> float:
    """Return the larger of a cell's numbers under the two decimal marks, or 0."""
    return max(_amount(cell, POINT) or 0, _amount(cell, COMMA) or 0, key=abs)


def _amount(cell: str, mark: str) -> float | None:
    """Return a cell's number under a decimal mark, if it has a finite one. A name such as `Room 12` has none."""
    if _PLAIN.fullmatch(cell):
        return float(cell)
    return _interpreted_amount(cell, mark)


@functools.lru_cache(4_096, typed=True)
def _interpreted_amount(cell: str, mark: str) -> float | None:
    text = stripped(cell)
    if not re.match(r"\W*\w{0,4}\W*\d", text):
        return None
    from qpref_asp.model.sizes.readers import readings

    found = readings(text, "number")
    size = found.get("") or found.get(mark)
    if size is None or not (size.unit.is_symbol or size.unit.is_money):
        return None
    amount = float(size.amount)
    return amount if math.isfinite(amount) else None
