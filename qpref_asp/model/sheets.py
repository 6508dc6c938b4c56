"""A spreadsheet is one constraint: the outcome is one of its rows."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence

import msgspec

from qpref_asp.errors import InputError, count
from qpref_asp.model.constraints import Constraint, RulesConstraint, TableConstraint
from qpref_asp.model.names import Condition, Outcome, exactly, written_assignment
from qpref_asp.watch import lazy

Row = dict[str, str]
"""The text in each column."""


class Sheet(TableConstraint, frozen=True, dict=True):
    """A table of allowed rows, which beside each row of values keeps the `texts` of its cells."""

    texts: Sequence[Sequence[str]] = ()

    @lazy
    def _indexes(self) -> dict[str, dict[str, list[int]]]:
        return {}

    def index(self, column: str) -> dict[str, list[int]]:
        """Return the numbers of the rows that have each value in the column."""
        if column not in self._indexes:
            place = self.scope.index(column)
            index: dict[str, list[int]] = {}
            for number, row in enumerate(self.rows):
                index.setdefault(row[place], []).append(number)
            self._indexes[column] = index
        return self._indexes[column]

    def matching(self, condition: Condition) -> Sequence[int]:
        """Return the numbers of the rows that meet the condition, so far as it speaks of their columns."""
        found = []
        for column in self.scope:
            if column in condition:
                index = self.index(column)
                found.append({number for value in condition[column] for number in index.get(value, ())})
        if not found:
            return range(len(self.rows))
        return sorted(set.intersection(*found))

    def values(self, number: int) -> Outcome:
        """Return the values of a row."""
        return dict(zip(self.scope, self.rows[number], strict=True))

    def row(self, number: int) -> Row:
        """Return the texts of a row."""
        return dict(zip(self.scope, self.texts[number], strict=True))

    def narrowed(self, condition: Condition) -> "Sheet":
        """Return the spreadsheet with only the rows that meet the condition."""
        kept = self.matching(condition)
        rows = [self.rows[number] for number in kept]
        texts = [self.texts[number] for number in kept]
        return msgspec.structs.replace(self, rows=rows, texts=texts)

    def without(self, hidden: Collection[str]) -> TableConstraint:
        """Return the projection onto the other columns: each distinct row of those, once."""
        places = [place for place, column in enumerate(self.scope) if column not in hidden]
        columns = [[row[place] for row in self.rows] for place in places]
        distinct_rows = dict.fromkeys(zip(*columns, strict=True))
        scope = tuple(self.scope[place] for place in places)
        return TableConstraint(scope, tuple(distinct_rows), allowed=True, name=self.name)

    def singled_out(self, condition: Condition, wanted: Iterable[str]) -> Outcome:
        """Return the values of the wanted columns in the one row that the condition describes."""
        description = {column: condition[column] for column in condition if column in self.scope}
        columns = [column for column in wanted if column in self.scope]
        found = [self.values(number) for number in self.matching(description)]
        distinct = {tuple(row[column] for column in columns) for row in found}
        if len(distinct) == 1:
            return dict(zip(columns, distinct.pop(), strict=True))
        cause = f"{self.name} has {count(len(found), 'row')} with {written_assignment(description)}"
        if found:
            cause += "; give more values to single one out"
        raise InputError(cause)


def with_rows(values: Outcome, sheets: Iterable[Sheet], variables: Collection[str]) -> Outcome:
    """Replace the values that describe a row by what that row has for these variables."""
    for sheet in sheets:
        given = values.keys() & sheet.scope
        if given and given != set(variables).intersection(sheet.scope):
            row = sheet.singled_out(exactly(values), variables)
            others = {variable: value for variable, value in values.items() if variable not in given}
            values = others | row
    return values


def unmentioned_columns(constraints: Sequence[Constraint], variables: Iterable[str]) -> frozenset[str]:
    """Return the columns that only their own spreadsheet speaks of, less one if it would have none left."""
    sheets = [each for each in constraints if isinstance(each, Sheet)]
    if not sheets:
        return frozenset()
    mentions = Counter(list(variables))
    for constraint in constraints:
        if isinstance(constraint, RulesConstraint):
            return frozenset()  # rules may read any column
        mentions.update(constraint.scope)
    unmentioned: set[str] = set()
    for sheet in sheets:
        columns = [column for column in sheet.scope if mentions[column] == 1]
        if len(columns) == len(sheet.scope):
            columns.remove(min(columns, key=lambda column: len(sheet.index(column))))
        unmentioned.update(columns)
    return frozenset(unmentioned)
