"""Adds up the cells of a grid before their columns have types, to tell whether a row is the total of others."""

import functools
import itertools
import math
import re
from array import array
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Literal, NamedTuple

from qpref_asp.model.columns.cells import Cells, stripped
from qpref_asp.model.sizes.notation import COMMA, POINT, Stored

_SAMPLE = 50
_FEW = 8
_PLAIN = re.compile(r"-?[0-9]{1,15}(?:\.(?:[0-9]{1,2}|[0-9]{4,20}))?")
"""A number that can be read in only one way."""
_MOST_ROUNDED = 10
"""The errors of more rounded cells than this are taken to cancel out."""
_MOST_ERROR = 0.02

Verdict = Literal["sum", "mean", "within", "outside"]
"""How a number stands to those of other rows. One `within` their range may be a ratio of two totals."""
_STRONGEST_FIRST = ("sum", "mean", "within", "outside")


class _Number(NamedTuple):
    amount: float
    rounding: float
    """Half of the last digit that is shown."""


class Comparison(NamedTuple):
    """A verdict for each column in which a row has a number, and the most `cells` that a sum among them has."""

    verdicts: dict[int, Verdict]
    cells: int

    def count(self, verdict: Verdict) -> int:
        return list(self.verdicts.values()).count(verdict)


class RunningSums:
    """Compares a row with spans of other rows, less those that are `left_out`. Both decimal marks are tried."""

    def __init__(self, columns: Sequence[Cells], left_out: Collection[int]) -> None:
        self._columns = columns
        self._left_out = left_out
        self._known: dict[tuple[int, str], tuple[Sequence[float], Sequence[int]]] = {}
        self._marks = [(POINT,) if _is_plain(cells) else (POINT, COMMA) for cells in columns]
        first_cells = ("".join(itertools.islice(cells, _SAMPLE)) for cells in columns)
        self._has_negatives = [re.search("[-−(]", text) is not None for text in first_cells]

    def compared(self, row: int, span: range, *, with_means: bool, is_rounded: bool) -> Comparison:
        """Compare a row with the others in a span. A zero, and a column that is the same throughout, say nothing."""
        verdicts: dict[int, Verdict] = {}
        most_cells = 0
        for place, cells in enumerate(self._columns):
            found = []
            for mark in self._marks[place]:
                number = _number(cells[row], mark)
                if number is None or number.amount == 0:
                    continue
                sample = self._amounts(place, mark, row, span[:_SAMPLE])
                if not sample or (len(sample) > 1 and set(sample) == {number.amount}):
                    continue
                verdict: Verdict = "within" if min(sample) <= number.amount <= max(sample) else "outside"
                if with_means or min(sample) < 0 or sum(sample) <= 2 * number.amount:
                    total, count = self._of_others(place, mark, row, span, sample)
                    verdict = _verdict(number, total, count, with_means, is_rounded) or verdict
                    most_cells = max(most_cells, count) if verdict == "sum" else most_cells
                found.append(verdict)
            if found:
                verdicts[place] = min(found, key=_STRONGEST_FIRST.index)
        return Comparison(verdicts, most_cells)

    def share_that_may_add_up(self, row: int, span: range) -> float:
        """Return what share of a row's numbers a few cells of a span leave room to be its sums. That is quick."""
        may_be_sums = []
        for cells, has_negatives in zip(self._columns, self._has_negatives, strict=True):
            if own := _either_amount(cells[row]):
                others = [cells[other] for other in span[:_FEW] if other != row and other not in self._left_out]
                may_be_sums.append(has_negatives or sum(_either_amount(cell, min) for cell in others) <= 2 * own)
        return sum(may_be_sums) / len(may_be_sums) if may_be_sums else 0

    def are_proportional(self, places: Iterable[int], span: range) -> bool:
        """Tell whether some columns are multiples of each other, so that one adds up if another does."""
        shapes = set()
        for place in places:
            amounts = self._amounts(place, self._marks[place][0], -1, span[:_SAMPLE])
            largest = max(map(abs, amounts), default=0) or 1
            shapes.add(tuple(round(amount / largest, 3) for amount in amounts))
        return len(shapes) < 2

    def _amounts(self, place: int, mark: str, row: int, span: range) -> list[float]:
        cells = self._columns[place]
        numbers = (_number(cells[other], mark) for other in span if other != row and other not in self._left_out)
        return [number.amount for number in numbers if number]

    def _of_others(self, place: int, mark: str, row: int, span: range, sample: Sequence[float]) -> tuple[float, int]:
        """Return the sum and the count of a column's numbers in the span, that of the row aside."""
        if len(span) <= _SAMPLE:
            return sum(sample), len(sample)
        sums, counts = self._running(place, mark)
        own = self._amounts(place, mark, -1, range(row, row + 1)) if row in span else []
        return sums[span.stop] - sums[span.start] - sum(own), counts[span.stop] - counts[span.start] - len(own)

    def _running(self, place: int, mark: str) -> tuple[Sequence[float], Sequence[int]]:
        """Return the sum and the count of a column's numbers above each row."""
        if (place, mark) not in self._known:
            cells = self._columns[place]
            by_text = {cell: number.amount for cell in set(cells) if (number := _number(cell, mark))}
            amounts = list(map(by_text.get, cells))
            for row in self._left_out:
                amounts[row] = None
            sums = array("d", itertools.accumulate((amount or 0.0 for amount in amounts), initial=0.0))
            counts = array("I", itertools.accumulate((amount is not None for amount in amounts), initial=0))
            self._known[place, mark] = sums, counts
        return self._known[place, mark]


def _verdict(number: _Number, total: float, cells: int, with_means: bool, is_rounded: bool) -> Verdict | None:
    """Return whether a number is the sum or the mean of some cells.

    If the sum `is_rounded`, each cell may have been rounded for the eye, but not before it was added.
    """
    slack = min(number.rounding * min(cells, _MOST_ROUNDED), _MOST_ERROR * abs(number.amount)) if is_rounded else 0
    if math.isclose(total, number.amount, rel_tol=1e-9, abs_tol=slack if cells > 1 else 0):
        return "sum"
    if with_means and cells > 1 and math.isclose(total / cells, number.amount, abs_tol=1.01 * number.rounding):
        return "mean"
    return None


def stands_out(columns: Sequence[Cells], row: int) -> bool:
    """Tell, from the first rows alone, whether a row is large enough to be the total of the others in most columns."""
    lead = 0  # by how many the columns in which it is large outnumber the others
    # Plain numbers come first, as they are quick to read and often enough.
    in_turn = sorted(columns, key=lambda cells: not _PLAIN.fullmatch(cells[row]))
    in_turn = [cells for cells in in_turn if _may_have_a_number(cells[row])]
    for number, cells in enumerate(in_turn):
        if lead + len(in_turn) - number <= 0:
            break
        if own := _either_amount(cells[row]):
            others = [cell for other, cell in enumerate(itertools.islice(cells, _SAMPLE)) if other != row]
            lead += 1 if own >= 0.98 * sum(_either_amount(cell, min) for cell in others) else -1
    return lead > 0


def _may_have_a_number(cell: str) -> bool:
    """Tell whether a cell has a number near its start, and is no name like `Room 12`."""
    return (
        re.match(r"\W*\w{0,4}\W*\d", cell) is not None
        and re.fullmatch(r"\s*(?![A-Z]{3} )[^\W\d]+ ?\d+\s*", cell) is None
    )


def _is_plain(cells: Cells) -> bool:
    return all(
        not cell or isinstance(cell, Stored) or _PLAIN.fullmatch(cell) for cell in itertools.islice(cells, _SAMPLE)
    )


def _either_amount(cell: str, which: Callable[..., float] = max) -> float:
    """Return the larger or the smaller of a cell's numbers under the two decimal marks, or 0."""
    numbers = filter(None, (_number(cell, mark) for mark in (POINT, COMMA)))
    return which((number.amount for number in numbers), key=abs, default=0)


@functools.lru_cache(4_096, typed=True)
def _number(cell: str, mark: str) -> _Number | None:
    """Return a cell's finite number or duration, in its base unit. A name such as `Room 12` has none."""
    if _PLAIN.fullmatch(cell):
        return _Number(float(cell), 10.0 ** -len(cell.partition(".")[2]) / 2)
    text = stripped(cell)
    if not _may_have_a_number(text):
        return None
    from qpref_asp.model.sizes.readers import readings

    found = readings(text, "number") or (readings(text, "duration") if re.search(r"[:a-z]", text) else {})
    size = found.get("") or found.get(mark) or found.get("h:mm")
    if size is None or not (size.unit.is_symbol or size.unit.is_money) or abs(size.amount.adjusted()) > 100:
        return None
    amount = float(size.amount) * float(size.unit.factor)
    decimals = max(0, -int(size.amount.normalize().as_tuple().exponent)) if math.isfinite(amount) else 0
    if cents := re.search(r"[.,](\d\d?)\D*$", text):
        decimals = max(decimals, len(cents[1]))
    return _Number(amount, float(size.unit.factor) * 10.0**-decimals / 2) if math.isfinite(amount) else None
