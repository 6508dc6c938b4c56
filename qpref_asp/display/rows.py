"""Puts the rows of spreadsheets into tables."""

from collections.abc import Iterator, Mapping, Sequence

from qpref_asp.display.layout import Block, capped_table
from qpref_asp.errors import printable, some
from qpref_asp.model.answers import Member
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
    body = [list(map(one_line, row.values())) for row in rows]
    if any(groups.keys()):
        head = [heading, *head]
        body = [[label, *cells] for label, cells in zip(labels, body, strict=True)]
    yield from capped_table(head, body)


def one_line(text: str) -> str:
    """Return the text of a cell as it fits into a table."""
    return printable(" ".join(text.split()))


def member_records(member: Member) -> list[Row]:
    """Return the member's rows, each with its values for the variables that are no columns, or else just its values."""
    values = member.completion or member.outcome
    if not member.rows:
        return [values]
    others = {variable: value for variable, value in values.items() if variable not in member.rows[0]}
    return [row | others for row in member.rows]


def compared_rows(question: Question) -> Iterator[Block]:
    """Yield the rows of spreadsheets that `compare` was asked about."""
    if question.left_open:
        yield f"The answer is the same for every value of {some(question.left_open)} that both share."
    for sheet in question.instance.sheets:
        groups = {}
        for label, values in zip(["first", "second"], question.described, strict=True):
            groups[label] = sheet.texts(sheet.matching(exactly(values)))
        yield from row_lines(groups)
