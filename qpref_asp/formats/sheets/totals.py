"""Leaves out the rows that are totals of other rows. Each would pass for a candidate, and might win.

A label isn't enough, as a fuel station may be called Total, and a flat's condition be average. The numbers must add up
too, unless the file itself says that the row is a total. A row that only may be one stays, with a warning.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence

from qpref_asp.errors import some, warn
from qpref_asp.formats.sheets.grid import Grid
from qpref_asp.formats.sheets.running_sums import Comparison, RunningSums
from qpref_asp.formats.sheets.suspects import Suspect, suspects
from qpref_asp.model.columns.cells import stripped
from qpref_asp.model.spelling import folded
from qpref_asp.watch import checkpoint

_FEWEST_BY_CHANCE = 3
"""A sum of fewer cells than this is too often met by chance, as in `1, 2, 3`."""
_LEVELS = 4
"""How many levels of totals of totals are found."""
_TRIED = 5
"""Once so many more rows with one label were no totals than were, its others aren't tried."""


def without_totals(grid: Grid, named: Sequence[Collection[str]]) -> Grid:
    """Return the grid without its totals, with a warning. `named` has for each column the values that are mentioned.

    A row whose label the instance mentions stays, as the instance says what is to become of it.
    """
    found = suspects(grid)
    declared = {row for row, number in enumerate(grid.row_numbers) if number in grid.totals} if grid.totals else set()
    search = _Search(grid, found, declared)
    totals = search.totals()

    mentioned = [set(map(folded, words)) for words in named] if totals or found else []
    kept = set()
    for row in {*totals, *found}:
        column = found[row].column if row in found else 0
        if folded(grid.columns[column][row]) in mentioned[column]:
            kept.add(row)
    doubtful = sorted(search.doubtful() - totals - kept) or _footnote(grid, totals)
    if doubtful:
        cause = "this looks like a total or a footnote, but counts as a row like the others; delete it if it is one"
        warn(cause, grid.file, f"row {grid.row_numbers[doubtful[0]]}")

    totals -= kept
    if not totals or len(totals) == len(grid.row_numbers):
        return grid
    first, *others = [str(grid.row_numbers[row]) for row in sorted(totals)]
    also = f", as {'is row' if len(others) == 1 else 'are rows'} {some(others)}" if others else ""
    warn(f"this row is a total of other rows, so it is left out{also}", grid.file, f"row {first}")
    return grid.without_rows(totals)


def _footnote(grid: Grid, totals: Collection[int]) -> list[int]:
    """Return the last row if it has one cell where others have more. Objects and data frames have no footnotes."""
    last = len(grid.row_numbers) - 1
    if grid.indexes is None or last == 0 or last in totals:
        return []
    before, own = (sum(bool(stripped(cells[row])) for cells in grid.columns) for row in (last - 1, last))
    return [last] if before > 2 and own == 1 else []


class _Search:
    """Finds the suspects that add up the rows next to them, or all others. Known totals count for nothing."""

    def __init__(self, grid: Grid, found: Mapping[int, Suspect], declared: set[int]) -> None:
        self._grid = grid
        self._suspects = found
        self._declared = declared
        self._rows = len(grid.row_numbers)
        self._rows_with = Counter(found.values())
        self._labels = sum(suspect.is_label for suspect in found.values())
        self._totals = set(declared)
        self._with_a_sum: set[int] = set()

    def totals(self) -> set[int]:
        """Return the totals. A label that has other rows too, as `average` among `good` and `poor`, makes none."""
        for _ in range(_LEVELS):
            found = set(self._next_level())
            if not found:
                break
            self._totals |= found
        adding_up = Counter(self._suspects[row] for row in self._totals if row in self._suspects)
        are_labels = {suspect for suspect, rows in adding_up.items() if 4 * rows >= 3 * self._rows_with[suspect]}
        return self._declared | {row for row in self._totals if self._suspects.get(row) in are_labels}

    def doubtful(self) -> set[int]:
        """Return the rows that are called a total, or that are the sum of others in some column."""
        lone = {row: suspect for row, suspect in self._suspects.items() if self._rows_with[suspect] == 1}
        called = {
            row for row, each in lone.items() if each.says_only_total and (each.column == 0 or not each.says_mean)
        }
        return called | self._with_a_sum.intersection(lone)

    def _next_level(self) -> Iterator[int]:
        rows = sorted(self._suspects.keys() - self._totals)
        if not rows:
            return
        sums = RunningSums(self._grid.columns, self._totals)
        known = sorted(self._totals, reverse=True)
        last_total = -1
        lead = Counter[Suspect]()  # by how many a label's rows that are no totals outnumber those that are
        for before, row, after in zip([-1, *rows], rows, [*rows[1:], self._rows], strict=False):
            while known and known[-1] < row:
                last_total = max(last_total, known.pop())
            suspect = self._suspects[row]
            if lead[suspect] > _TRIED:
                continue
            checkpoint()
            spans = [range(before + 1, row), range(last_total + 1, row), range(row), range(row + 1, after)]
            is_total = any(self._is_total(sums, row, span) for span in dict.fromkeys([*spans, range(self._rows)]))
            lead[suspect] += -1 if is_total else 1
            if is_total:
                last_total = row
                yield row

    def _is_total(self, sums: RunningSums, row: int, span: range) -> bool:
        suspect = self._suspects[row]
        share = sums.share_that_may_add_up(row, span)
        if not suspect.says_mean and (share == 0 or (share < 0.5 and not suspect.is_label)):
            return False
        found = sums.compared(row, span, with_means=suspect.says_mean, is_rounded=suspect.is_label)
        if found.cells >= (2 if suspect.is_label else _FEWEST_BY_CHANCE):
            self._with_a_sum.add(row)
        if suspect.says_mean:
            return bool(found.count("mean")) and not found.count("within") and not found.count("outside")
        if suspect.is_label:
            return self._is_labelled_total(row, found)
        if suspect.text:
            # An ordinary row may be a sum by chance, but hardly in two columns that are unrelated.
            added = [place for place, verdict in found.verdicts.items() if verdict == "sum"]
            is_mostly_sums = 2 * len(added) > len(found.verdicts) and found.cells >= _FEWEST_BY_CHANCE
            return is_mostly_sums and not sums.are_proportional(added, span)
        fewest = 2 if self._rows_with[suspect] > 1 else _FEWEST_BY_CHANCE
        return found.cells >= fewest and not found.count("outside")

    def _is_labelled_total(self, row: int, found: Comparison) -> bool:
        """Tell whether a row with a label adds up. It needs less at an edge or in a series, where totals stand."""
        is_in_series = bool(self._totals) or self._labels > 1
        if found.cells < (1 if self._totals or self._rows_with[self._suspects[row]] > 1 else 2):
            return False
        if found.count("sum") == len(found.verdicts):
            return True
        if not is_in_series and row not in (0, self._rows - 1):
            return False
        is_long = found.cells >= _FEWEST_BY_CHANCE
        return not found.count("outside") or (is_long and found.count("sum") >= found.count("outside"))
