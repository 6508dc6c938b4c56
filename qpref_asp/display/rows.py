"""The rows of spreadsheets in words."""

from collections.abc import Iterator, Mapping, Sequence

from qpref_asp.display.layout import Block, Good, Table
from qpref_asp.display.outcomes import Listing, capped
from qpref_asp.errors import printable, some
from qpref_asp.model.names import Outcome, exactly
from qpref_asp.model.questions import Question
from qpref_asp.model.sheets import Row


def _cells(row: Mapping[str, str]) -> list[str]:
    return [printable(" ".join(text.split())) for text in row.values()]


def row_lines(groups: Mapping[str, Sequence[Row]], heading: str = "") -> Iterator[Block]:
    """One table, in which a label stands before the first row of each group."""
    rows = [[label * (not n), *_cells(row)] for label, own in groups.items() for n, row in enumerate(own)]
    if first := next((row for own in groups.values() for row in own), None):
        start = 0 if any(groups) else 1
        yield from capped([row[start:] for row in rows], lambda rows: Table([heading, *first][start:], rows))


def compared_rows(question: Question) -> Iterator[Block]:
    """Yield the rows of spreadsheets that `compare` was asked about."""
    if question.left_open:
        yield f"The answer is the same for every value of {some(question.left_open)} that both share."
    for sheet in question.instance.sheets:
        groups = {}
        for label, values in zip(["first", "second"], question.described, strict=True):
            groups[label] = [sheet.row(number) for number in sheet.matching(exactly(values))]
        yield from row_lines(groups)


class RowListing:
    """The outcomes of `solve` as their rows. The table waits for the end, so that its columns line up."""

    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self._groups: tuple[dict[str, Sequence[Row]], ...] = ({}, {})

    def add(self, outcome: Outcome, optimal: bool, rows: Sequence[Row]) -> None:
        """After the listing has had it."""
        beside = {x: value for x, value in outcome.items() if rows and x not in rows[0]}
        self._groups[not optimal][str(self._listing.shown)] = [row | beside for row in rows]

    def lines(self) -> Iterator[Block]:
        title = "Pareto-optimal rows" if self._listing.instance.by_flips else "Best rows, in order"
        for heading, groups in zip([Good(title), "Not optimal"], self._groups, strict=True):
            if groups:
                yield from [*[""] * (groups is self._groups[1]), heading, *row_lines(groups, "outcome")]
