"""Puts the rows of spreadsheets into tables."""

from collections.abc import Iterator, Mapping, Sequence

from qpref_asp.display.layout import Block, capped_table
from qpref_asp.errors import printable, some
from qpref_asp.model.names import exactly
from qpref_asp.model.questions import Question
from qpref_asp.model.sheets import Row


def row_lines(groups: Mapping[str, Sequence[Row]], heading: str = "") -> Iterator[Block]:
    """Yield one table of all the groups of rows, or nothing if there is no row.

    The keys are labels, each of which stands before the first row of its group, in a column with the heading.
    If all labels are empty, there is no such column.
    """
    labels = []
    rows = []
    for label, group in groups.items():
        for place, row in enumerate(group):
            labels.append(label if place == 0 else "")
            rows.append(row)
    if not rows or not rows[0]:
        return
    head = list(rows[0])
    body = [_cells(row) for row in rows]
    if any(groups.keys()):
        head = [heading, *head]
        body = [[label, *cells] for label, cells in zip(labels, body, strict=True)]
    yield from capped_table(head, body)


def _cells(row: Row) -> list[str]:
    """Return the texts of a row, each on one line."""
    return [printable(" ".join(text.split())) for text in row.values()]


def compared_rows(question: Question) -> Iterator[Block]:
    """Yield the rows of spreadsheets that `compare` was asked about."""
    if question.left_open:
        yield f"The answer is the same for every value of {some(question.left_open)} that both share."
    for sheet in question.instance.sheets:
        groups = {}
        for label, values in zip(["first", "second"], question.described, strict=True):
            numbers = sheet.matching(exactly(values))
            groups[label] = [sheet.row(number) for number in numbers]
        yield from row_lines(groups)
