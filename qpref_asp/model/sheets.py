"""A spreadsheet is one constraint: the outcome is one of its rows."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import msgspec

from qpref_asp.errors import InputError, count
from qpref_asp.model.constraints import ColumnarRows, Constraint, FormulaConstraint, RulesConstraint, TableConstraint
from qpref_asp.model.names import Condition, Outcome, exactly, written_assignment
from qpref_asp.model.sums import Inequality
from qpref_asp.watch import lazy

if TYPE_CHECKING:
    from qpref_asp.model.columns.base import Column
    from qpref_asp.model.columns.sheet import SheetColumn

Row = dict[str, str]
"""The text in each column."""


class Coding(NamedTuple):
    """A variable's value in each row: `names[codes[row]]`. Several codes may have the same name."""

    codes: Sequence[int]
    names: Sequence[str]

    def values(self, rows: Iterable[int]) -> Iterator[str]:
        """Yield the values in these rows."""
        return map(self.names.__getitem__, map(self.codes.__getitem__, rows))

    def at(self, rows: Sequence[int]) -> Sequence[int]:
        """Return the codes in these rows."""
        return self.codes if rows == range(len(self.codes)) else list(map(self.codes.__getitem__, rows))

    def by_value(self, rows: Sequence[int]) -> dict[str, list[int]]:
        """Return those of the rows that have each value."""
        index: dict[str, list[int]] = defaultdict(list)
        for row, value in zip(rows, self.values(rows), strict=True):
            index[value].append(row)
        return dict(index)

    def rows_with(self, values: Collection[str], among: Iterable[int]) -> list[int]:
        """Return those of the rows that have one of the values."""
        wanted = set(values)
        codes, names = self
        return [row for row in among if names[codes[row]] in wanted]


class SheetRows(ColumnarRows):
    """The rows of a spreadsheet, kept by column. As tuples of values they are made only if someone asks for those.

    A row is known by its index in the columns. Only those that are `kept` count. For a column whose variable had its
    values already, `joined` has the value for each of its texts.
    """

    def __init__(
        self, columns: Mapping[str, "SheetColumn"], kept: Sequence[int], joined: Mapping[str, Sequence[str]]
    ) -> None:
        self.columns = columns
        self.kept = kept
        self.joined = joined

    def coding(self, variable: str) -> Coding:
        column = self.columns[variable]
        return Coding(column.codes, self.joined.get(variable) or column.names)

    @lazy
    def _tuples(self) -> tuple[tuple[str, ...], ...]:
        return tuple(zip(*(self.coding(variable).values(self.kept) for variable in self.columns), strict=True))

    def __len__(self) -> int:
        return len(self.kept)

    def __getitem__(self, index: Any) -> Any:
        return self._tuples[index]

    def __iter__(self) -> Iterator[Sequence[str]]:
        return iter(self._tuples)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._tuples == tuple(other)

    def __hash__(self) -> int:
        return hash(self._tuples)

    def __repr__(self) -> str:
        return f"<{count(len(self), 'row')}>"


class Sheet(TableConstraint, frozen=True, dict=True):
    """A table of allowed rows, which beside their values knows the texts of their cells."""

    @property
    def _rows(self) -> SheetRows:
        return cast(SheetRows, self.rows)

    @property
    def columns(self) -> Mapping[str, "SheetColumn"]:
        return self._rows.columns

    @property
    def kept(self) -> Sequence[int]:
        """The indexes of its rows, in order."""
        return self._rows.kept

    @property
    def row_numbers(self) -> Sequence[int]:
        """The number that each row, kept or not, has in its file."""
        return self.columns[self.scope[0]].whereabouts.row_numbers

    @property
    def height(self) -> int:
        return len(self.row_numbers)

    def coding(self, column: str) -> Coding:
        """Return the column's value in each row."""
        return self._rows.coding(column)

    @lazy
    def _indexes(self) -> dict[str, dict[str, list[int]]]:
        return {}

    def index(self, column: str) -> dict[str, list[int]]:
        """Return the rows that have each value in the column."""
        if column not in self._indexes:
            self._indexes[column] = self.coding(column).by_value(self.kept)
        return self._indexes[column]

    def matching(self, condition: Condition) -> Sequence[int]:
        """Return the rows that meet the condition, so far as it speaks of their columns."""
        tested = [column for column in self.scope if column in condition]
        if not tested:
            return self.kept
        # The index of the column that is likely to leave the fewest rows is enough.
        first = min(tested, key=lambda column: len(condition[column]) / len(self.coding(column).names))
        index = self.index(first)
        rows = sorted({row for value in condition[first] for row in index.get(value, ())})
        for column in tested:
            if column != first:
                rows = self.coding(column).rows_with(condition[column], rows)
        return rows

    def values(self, row: int, columns: Iterable[str]) -> Outcome:
        """Return the values of a row in some of the columns."""
        found = {}
        for column in columns:
            codes, names = self.coding(column)
            found[column] = names[codes[row]]
        return found

    def texts(self, rows: Sequence[int]) -> list[Row]:
        """Return the texts of some rows."""
        columns = {x: column.texts_at(rows) for x, column in self.columns.items() if not column.is_computed}
        return list(map(dict, map(zip, itertools.repeat(list(columns)), zip(*columns.values(), strict=True))))

    def with_columns(self, columns: Iterable["SheetColumn"]) -> "Sheet":
        """Return the spreadsheet with those of the columns that belong to it, in place of any of the same name."""
        first = self.columns[self.scope[0]]
        own = {**self.columns, **{column.name: column for column in columns if first.is_beside(column)}}
        return msgspec.structs.replace(self, scope=tuple(own), rows=SheetRows(own, self.kept, self._rows.joined))

    def with_only(self, kept: Sequence[int]) -> "Sheet":
        """Return the spreadsheet with only these rows."""
        return msgspec.structs.replace(self, rows=SheetRows(self.columns, kept, self._rows.joined))

    def narrowed(self, condition: Condition) -> "Sheet":
        """Return the spreadsheet with only the rows that meet the condition."""
        return self.with_only(self.matching(condition))

    def without(self, hidden: Collection[str]) -> TableConstraint:
        """Return the projection onto the other columns: each distinct row of those, once."""
        scope = tuple(column for column in self.scope if column not in hidden)
        columns = [self.coding(column).values(self.kept) for column in scope]
        distinct_rows = dict.fromkeys(zip(*columns, strict=True))
        return TableConstraint(scope, tuple(distinct_rows), allowed=True, name=self.name)

    def singled_out(self, condition: Condition, wanted: Iterable[str]) -> Outcome:
        """Return the values of the wanted columns in the one row that the condition describes."""
        description = {column: condition[column] for column in condition if column in self.scope}
        columns = [column for column in dict.fromkeys(wanted) if column in self.scope]
        found = self.matching(description)
        distinct = {tuple(self.values(row, columns).values()) for row in found}
        if len(distinct) == 1:
            return dict(zip(columns, distinct.pop(), strict=True))
        cause = f"{self.name} has {count(len(found), 'row')} with {written_assignment(description)}"
        if found:
            cause += "; give more values to single one out"
        raise InputError(cause)


def sheets_among(constraints: Iterable[Constraint]) -> tuple[Sheet, ...]:
    return tuple(each for each in constraints if isinstance(each, Sheet))


def with_computed_columns(constraints: Sequence[Constraint], computed: "Iterable[Column]") -> list[Constraint]:
    """Return the constraints with these columns, and those that their comparisons need, in their spreadsheets."""
    columns = list(computed)
    for constraint in constraints:
        if isinstance(constraint, FormulaConstraint):
            columns += [column for term in constraint.terms if isinstance(term, Inequality) for column in term.computed]
    of_sheets = cast(list["SheetColumn"], columns)
    return [each.with_columns(of_sheets) if columns and isinstance(each, Sheet) else each for each in constraints]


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
    sheets = sheets_among(constraints)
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
            columns.remove(min(columns, key=lambda column: len(sheet.coding(column).names)))
        unmentioned.update(columns)
    return frozenset(unmentioned)
