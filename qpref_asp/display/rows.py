"""Puts the rows of spreadsheets into tables."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from qpref_asp.display.layout import Block, More, capped_table
from qpref_asp.errors import printable, some
from qpref_asp.model.answers.solution import Member
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Assignment, exactly
from qpref_asp.model.questions import Question
from qpref_asp.model.sheets import Row, Sheet

_FEW_COLUMNS = 6
"""Up to so many further columns of several spreadsheets are shown unasked."""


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


def joined_row_lines(instance: Instance, groups: Mapping[str, Sequence[Row]], heading: str = "") -> Iterator[Block]:
    """Yield such a table of an instance's rows. The rows of several spreadsheets together are too wide to read.

    So of those it has the first column of each, which mostly names the row, and the outcome, and the rest on request.
    """
    records = [row for rows in groups.values() for row in rows]
    shown = {*instance.variables, *(sheet.scope[0] for sheet in instance.sheets)}
    hidden = [column for column in records[0] if column not in shown] if records else []
    if len(instance.sheets) < 2 or len(hidden) <= _FEW_COLUMNS:
        yield from row_lines(groups, heading)
        return
    narrow = {label: [_with_only(row, shown) for row in rows] for label, rows in groups.items()}
    yield from row_lines(narrow, heading)
    yield More(f"  and {len(hidden):,} more columns", lambda: ["", *row_lines(groups, heading)])


def _with_only(row: Row, columns: Collection[str]) -> Row:
    return {column: text for column, text in row.items() if column in columns}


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
        if any(values.keys().isdisjoint(sheet.scope) for values in question.described):
            continue
        groups = {}
        for label, values in zip(["first", "second"], question.described, strict=True):
            groups[label] = sheet.texts(_described_rows(question.instance, sheet, values))
        if all(groups.values()):
            yield from row_lines(groups)


def _described_rows(instance: Instance, sheet: Sheet, values: Assignment) -> Sequence[int]:
    """Return the rows that have these values, and that add up to each of these totals that a row settles."""
    rows = sheet.matching(exactly(values))
    for variable, total in instance.totals.items():
        if variable in values and total.weights.keys() <= set(sheet.scope):
            rows = [row for row in rows if total.value_in(sheet.values(row, list(total.weights))) == values[variable]]
    return rows
