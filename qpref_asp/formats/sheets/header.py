"""Finds a spreadsheet's header, names its columns, and refuses one whose first row is data."""

import itertools
import re
from collections.abc import Sequence

from qpref_asp.errors import InputError, quote, warn
from qpref_asp.formats.sheets.grid import Grid, Line, no_cells
from qpref_asp.model.columns.cells import Cells, stripped
from qpref_asp.model.sizes.notation import BLANKS
from qpref_asp.model.spelling import text_name

LINES_TO_FIND_IT = 50
_NO_WORD = re.compile(r"\W*(?:\w{0,3}\W*)?\d.*")
"""A cell that begins with a number, perhaps after a sign or the letters of a currency."""


def find_header(lines: Sequence[Line], file: str) -> Line:
    """Return the header among the first lines that aren't empty, with a warning if a title stands above it.

    It is the first line that is over half as full as the fullest. If that has gaps, and the next has words that stand
    above numbers, it is the next. If it has numbers below a line of words that is half as full, it is that line.
    """
    if not lines:
        raise no_cells()
    filled = [sum(map(bool, line.cells)) for line in lines]
    fullest = max(filled)
    place = next(place for place, cells in enumerate(filled) if 2 * cells > fullest)
    following = lines[place + 1 : place + 3]
    has_gaps = filled[place] < fullest
    if has_gaps and len(following) == 2 and _are_words(following[0]) and not _are_words(following[1]):
        place += 1
    elif place and 2 * filled[place - 1] == fullest and _are_words(lines[place - 1]) and _is_data(lines[place]):
        place -= 1
    header = lines[place]
    if place:
        cause = f"the column names are taken from row {header.number}, and what stands above it as a title"
        warn(cause, file, f"row {lines[0].number}")
    return header


def _is_data(line: Line) -> bool:
    """Tell whether a line has a number that is no year, and so is no header."""
    return any(_is_number(cell) and not re.fullmatch(r"(?:19|20)\d\d", cell) for cell in line.cells)


def _are_words(line: Line) -> bool:
    return not any(re.match(r"[\W_]*\d", cell) for cell in line.cells)


def column_names(grid: Grid) -> dict[str, int]:
    """Return the name of each column that has a heading or any cell, with its place. No two names are the same."""
    headings = [text_name(text) if text else "" for text in grid.header.cells]
    taken = set(headings)
    names: dict[str, int] = {}
    for place, heading in enumerate(headings):
        name = heading
        if not heading:
            if not any(map(stripped, grid.columns[place])):
                continue
            name = _unused(f"column {grid.label(place)}", taken)
            warn(f"this column has no name, so it is called {quote(name)}", grid.file, grid.header_place(place))
        elif heading in names:
            name = _unused(f"{heading} ({grid.label(place)})", taken)
        names[name] = place
    return names


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "'"
    taken.add(name)
    return name


def check_repeated_headings(grid: Grid, names: dict[str, int], used: Sequence[str]) -> None:
    """Warn of each column that has the heading of an earlier one, or refuse it if that heading is used."""
    for name, place in names.items():
        text = grid.header.cells[place]
        heading = text_name(text)
        if not text or name == heading:
            continue
        cause = f"column {grid.label(names[heading])} is already named {quote(heading)}"
        if heading in used and name not in used:
            raise InputError(f"{cause}, so it is unclear which is meant; rename one", place=grid.header_place(place))
        warn(f"{cause}, so this one is called {quote(name)}", grid.file, grid.header_place(place))


def check_is_header(grid: Grid) -> None:
    """Refuse a spreadsheet whose header looks like its other rows. It is for one whose names nothing mentions."""
    if grid.indexes is None:
        return
    numbers_above_numbers = []
    for heading, cells in zip(grid.header.cells, grid.columns, strict=True):
        if _holds_numbers(cells) and heading:
            if not _is_number(heading):
                return
            numbers_above_numbers.append(heading)
    if numbers_above_numbers and not _count_up(numbers_above_numbers):
        cause = f"it has no header row: {quote(numbers_above_numbers[0])} looks like the cells below it"
        raise InputError(f"{cause}; add a first row that names the columns", place=f"row {grid.header.number}")


def _holds_numbers(cells: Cells) -> bool:
    first_cells = map(stripped, itertools.islice(cells, LINES_TO_FIND_IT))
    filled = [cell for cell in first_cells if cell not in BLANKS]
    return bool(filled) and all(map(_is_number, filled))


def _is_number(text: str) -> bool:
    """Tell whether a text is a number, a date or the like. `c1` and `Q3` are names."""
    return _NO_WORD.fullmatch(text) is not None and re.match(r"[^\W\d]+\d", text) is None


def _count_up(headings: Sequence[str]) -> bool:
    """Tell whether several headings are whole numbers at even steps, as years are."""
    if len(headings) < 2 or not all(heading.isdecimal() and len(heading) <= 4 for heading in headings):
        return False
    steps = {int(later) - int(earlier) for earlier, later in itertools.pairwise(headings)}
    return len(steps) == 1 and abs(steps.pop()) in (1, 5, 10)
