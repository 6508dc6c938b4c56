"""Finds the rows of a grid that may be totals, by their labels, their gaps or their place."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from qpref_asp.formats.sheets.grid import Grid
from qpref_asp.formats.sheets.running_sums import stands_out
from qpref_asp.model.columns.cells import PACK, Cells, packs_with_words, stripped
from qpref_asp.watch import checkpoint

_SUM_WORDS = (
    r"(?:sub|grand)?tota(?:ls?|le|al|lt|ux)|sum|suma|summa|\w*summe|somm[ae]|\w*gesamt\w*|\w*ergebnis|result"
    r"|razem|celkem|toplam|összesen|yhteensä|jumlah|итого|всего"
)
_MEAN_WORDS = r"average|avg|mean|mittel(?:wert)?|durchschnitt|moyenne|promedio|平均"
_LABEL = rf"\b(?:{_SUM_WORDS}|{_MEAN_WORDS})\b|[计計]$|합계"
_STEMS = (
    "tota", "sum", "somm", "gesamt", "ergebnis", "result", "razem", "celkem", "toplam", "összesen", "yhteensä",
    "jumlah", "итого", "всего", "average", "avg", "mean", "mittel", "schnitt", "moyenne", "promedio",
    "平均", "计", "計", "합계",
)  # fmt: skip
"""Every label has one of these. They are much quicker to search for than the pattern."""
_LABELS_AT_AN_EDGE = ("all", "overall", "world", "alle")
_LONGEST_LABEL = 100
_SAMPLE = 50


class Suspect(NamedTuple):
    """Why a row may be a total: the `text` that it has in a `column`, which is empty for a gap."""

    column: int
    text: str
    is_label: bool

    @property
    def says_mean(self) -> bool:
        return self.is_label and re.search(_MEAN_WORDS, self.text) is not None

    @property
    def says_only_total(self) -> bool:
        return self.is_label and re.fullmatch(rf"(?:grand |sub[- ])?(?:{_LABEL})\W*", self.text) is not None


def suspects(grid: Grid) -> dict[int, Suspect]:
    """Return the rows that have a label such as "total", that lack a name, or that are first or last and very large."""
    found: dict[int, Suspect] = {}
    rows = len(grid.row_numbers)
    for row in {0, rows - 1}:
        name = stripped(grid.columns[0][row]).lower()
        if name in _LABELS_AT_AN_EDGE or (rows > 3 and stands_out(grid.columns, row)):
            found[row] = Suspect(0, name, name in _LABELS_AT_AN_EDGE)
    of_words = [place for place, cells in enumerate(grid.columns) if _is_of_words(cells)]
    for place in of_words[:2] if grid.indexes is not None else ():  # an object lacks a key for other reasons
        found |= dict.fromkeys(_gaps(grid.columns[place]), Suspect(place, "", is_label=False))
    if grid.formulas:
        for row, number in enumerate(grid.row_numbers):
            if number in grid.formulas:
                found[row] = Suspect(0, grid.formulas[number], is_label=True)
    for place in {0, *of_words}:
        for number, pack in enumerate(packs_with_words(grid.columns[place])):
            found |= {row: Suspect(place, text, True) for row, text in _labels_in(pack.lower(), number * PACK)}
    return found


def _is_of_words(cells: Cells) -> bool:
    """Tell whether a column begins with words, so that a label may stand in it."""
    first_cells = [stripped(cell) for cell in itertools.islice(cells, _SAMPLE)]
    words = sum(cell[:1].isalpha() for cell in first_cells)
    return 2 * words >= sum(map(bool, first_cells))


def _labels_in(pack: str, first_row: int) -> Iterator[tuple[int, str]]:
    stems = [stem for stem in _STEMS if stem in pack]
    if stems:
        checkpoint()
        for row, cell in enumerate(pack.split("\0"), first_row):
            if len(cell) <= _LONGEST_LABEL and any(map(cell.__contains__, stems)) and re.search(_LABEL, cell.strip()):
                yield row, cell.strip()


def _gaps(cells: Cells) -> list[int]:
    """Return the rows whose cell is empty, if most have one."""
    gaps = [row for row, cell in enumerate(cells) if not cell or cell.isspace()]
    return gaps if 2 * len(gaps) < len(cells) else []
