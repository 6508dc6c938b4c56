"""Finds the rows that are totals of other rows. Each would pass for a candidate, and might win.

A label isn't enough, as a fuel station may be called Total. The numbers must add up too, unless the file itself says
that the row is a total. A *suspect* is a row with such a label, one without a name, or the last.
"""

import itertools
import re
from collections.abc import Collection, Iterator, Mapping

from qpref_asp.errors import some, warn
from qpref_asp.formats.sheets.grid import Grid
from qpref_asp.formats.sheets.running_sums import RunningSums, may_add_up_the_rest
from qpref_asp.model.columns.cells import PACK, Cells, packs_with_words, stripped
from qpref_asp.watch import checkpoint

_SUM_WORDS = r"(?:sub)?(?:totals?|totale|totaal|totalt)|sum|suma|summa|\w*summe|somm[ae]|\w*gesamt\w*|razem|итого|всего"
_MEAN_WORDS = r"average|avg|mean|mittel(?:wert)?|durchschnitt|moyenne|promedio|平均"
_LABEL = rf"\b(?:{_SUM_WORDS}|{_MEAN_WORDS})\b|[合总小][计計]|합계"
_STEMS = (
    "tota", "sum", "somm", "gesamt", "razem", "итого", "всего", "average", "avg", "mean", "mittel", "schnitt",
    "moyenne", "promedio", "平均", "计", "計", "합계",
)  # fmt: skip
"""Every label has one of these. They are much quicker to search for than the pattern."""
_LONGEST_LABEL = 100
_SAMPLE = 50
_FEWEST_UNLABELLED = 3
"""A row without a label must add up so many, as `1, 2, 3` would else end with a total."""
_LEVELS = 4
"""How many levels of totals of totals are found."""


def without_totals(grid: Grid) -> Grid:
    """Return the grid without its totals, with a warning. A last row that only looks like one gets a warning too."""
    labels = _labels(grid)
    last = len(grid.row_numbers) - 1
    totals = {row for row, number in enumerate(grid.row_numbers) if number in grid.totals} if grid.totals else set()
    suspects = {*labels, *_nameless_rows(grid)}
    if last >= _FEWEST_UNLABELLED and may_add_up_the_rest(grid.columns):
        suspects.add(last)
    for _ in range(_LEVELS):
        found = set(_adding_up(grid, sorted(suspects - totals), labels, totals))
        if not found:
            break
        totals |= found

    if last not in totals and _ends_oddly(grid, labels.get(last, "")):
        cause = "this looks like a total or a footnote, but counts as a row like the others; delete it if it is one"
        warn(cause, grid.file, f"row {grid.row_numbers[last]}")
    if not totals or len(totals) > last:
        return grid
    first, *others = [str(grid.row_numbers[row]) for row in sorted(totals)]
    also = f", as {'is row' if len(others) == 1 else 'are rows'} {some(others)}" if others else ""
    warn(f"this row is a total of other rows, so it is left out{also}", grid.file, f"row {first}")
    return grid.without_rows(totals)


def _is_of_words(cells: Cells) -> bool:
    """Tell whether a column begins with words, so that a label may stand in it."""
    first_cells = [stripped(cell) for cell in itertools.islice(cells, _SAMPLE)]
    words = sum(cell[:1].isalpha() for cell in first_cells)
    return 2 * words >= sum(map(bool, first_cells))


def _labels(grid: Grid) -> dict[int, str]:
    """Return by row the cells that have a word such as "total", in the first column or in one of words."""
    labels: dict[int, str] = {}
    for place, cells in enumerate(grid.columns):
        if place == 0 or _is_of_words(cells):
            for number, pack in enumerate(packs_with_words(cells)):
                labels.update(_labels_in(pack.lower(), number * PACK))
    return labels


def _labels_in(pack: str, first_row: int) -> Iterator[tuple[int, str]]:
    if any(map(pack.__contains__, _STEMS)):
        checkpoint()
        for row, cell in enumerate(pack.split("\0"), first_row):
            if len(cell) <= _LONGEST_LABEL and any(map(cell.__contains__, _STEMS)) and re.search(_LABEL, cell):
                yield row, cell.strip()


def _nameless_rows(grid: Grid) -> list[int]:
    """Return the rows whose first cell is empty, if most rows have a word there."""
    names = grid.columns[0]
    if not _is_of_words(names):
        return []
    nameless = [row for row, cell in enumerate(names) if not cell or cell.isspace()]
    return nameless if 2 * len(nameless) < len(names) else []


def _adding_up(grid: Grid, suspects: list[int], labels: Mapping[int, str], totals: Collection[int]) -> Iterator[int]:
    """Yield the suspects that add up the rows next to them, or all others. Known totals count for nothing."""
    if not suspects:
        return
    sums = RunningSums(grid.columns, totals)
    rows = len(grid.row_numbers)
    known = sorted(totals, reverse=True)
    last_total = -1
    for before, row, after in zip([-1, *suspects], suspects, [*suspects[1:], rows], strict=False):
        checkpoint()
        while known and known[-1] < row:
            last_total = max(last_total, known.pop())
        spans = [range(before + 1, row), range(last_total + 1, row), range(row), range(row + 1, after), range(rows)]
        has_name = bool(stripped(grid.columns[0][row]))
        if any(_is_total(sums, row, span, labels.get(row), has_name, bool(totals)) for span in spans):
            last_total = row
            yield row


def _is_total(sums: RunningSums, row: int, span: range, label: str | None, has_name: bool, has_totals: bool) -> bool:
    """Tell whether enough of a row's numbers are the sums, or as its label says the means, of those in the span."""
    numbers = sum(map(bool, sums.numbers(row)))
    if label is None:
        matches = sums.sums(row, span, _FEWEST_UNLABELLED)
        # In one column alone, an ordinary row may be a sum by chance.
        return 2 * len(matches) > numbers and len(matches) >= (2 if has_name else 1)
    matches = sums.sums(row, span, 1 if has_totals else 2)
    if re.search(_MEAN_WORDS, label) or 0 < 2 * len(matches) < numbers:
        matches |= sums.means(row, span)
    return 2 * len(matches) >= numbers > 0


def _ends_oddly(grid: Grid, label: str) -> bool:
    """Tell whether the last row is called a total, is the sum of one column, or has one cell where others have more."""
    rows = len(grid.row_numbers)
    if re.fullmatch(rf"(?:grand )?(?:{_LABEL})\W*", label):
        return True
    if rows > _FEWEST_UNLABELLED and may_add_up_the_rest(grid.columns):
        sums = RunningSums(grid.columns, ())
        matches = sums.sums(rows - 1, range(rows - 1), _FEWEST_UNLABELLED)
        if 2 * len(matches) > sum(map(bool, sums.numbers(rows - 1))):
            return True
    if grid.indexes is None:  # objects and data frames have no footnotes
        return False
    filled = [sum(bool(stripped(cells[row])) for cells in grid.columns) for row in range(max(rows - 2, 0), rows)]
    return len(filled) == 2 and filled[0] > 2 and filled[1] == 1
