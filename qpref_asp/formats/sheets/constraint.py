"""Makes a grid a constraint: each column is a variable, and the outcome is one of the rows."""

from collections.abc import Collection, Mapping, Sequence

from qpref_asp.errors import count, quote, some, warn
from qpref_asp.formats.common import Context
from qpref_asp.formats.sheets import header
from qpref_asp.formats.sheets.grid import Grid
from qpref_asp.formats.sheets.totals import without_totals
from qpref_asp.formats.uses import ColumnUses
from qpref_asp.model.columns.cells import Whereabouts
from qpref_asp.model.columns.domains import TypedValues
from qpref_asp.model.columns.sheet import SheetColumn
from qpref_asp.model.columns.use import Use
from qpref_asp.model.constraint_files import ConstraintFile
from qpref_asp.model.names import CheckedDomains
from qpref_asp.model.numbers import EMPTY
from qpref_asp.model.sheets import Sheet, SheetRows
from qpref_asp.model.sizes.notation import Dialect
from qpref_asp.model.spelling import folded


class NamedGrid:
    """A grid with a name for each column. With an alias, that is `ALIAS.heading`."""

    def __init__(self, grid: Grid, alias: str | None = None) -> None:
        self._grid = grid
        self._prefix = "" if alias is None else f"{alias}."
        self._places = header.column_names(grid)
        self.variables = [self._prefix + name for name in self._places]

    def constraint_file(self, uses: ColumnUses, context: Context) -> ConstraintFile:
        """Return its one constraint, with the variables of those columns that something uses."""
        columns = self._columns(uses)
        _warn_of_joins(columns, context)
        domains = CheckedDomains()
        joined = {}
        for variable, column in columns.items():
            if variable in context.domains:
                from qpref_asp.model.columns.joined import joined_names

                domains[variable] = context.domains[variable]
                joined[variable] = joined_names(column, domains[variable])
            elif variable in uses.uses:
                domains[variable] = column.values
                column.warn()
            elif uses.reads_all:
                domains[variable] = column.values
        rows = SheetRows(columns, _rows_without_strangers(columns, joined), joined)
        return ConstraintFile(domains, [Sheet(tuple(columns), rows, True, context.label)])

    def _columns(self, uses: ColumnUses) -> dict[str, SheetColumn]:
        """Return the typed columns, without any rows of totals. None is read yet."""
        named = [name for name in self._places if self._prefix + name in uses.named]
        if not named:
            header.check_is_header(self._grid)
        header.check_repeated_headings(self._grid, self._places, named)
        words: list[Collection[str]] = [()] * len(self._grid.columns)
        for variable, place in zip(self.variables, self._places.values(), strict=True):
            words[place] = uses.uses.get(variable, Use()).words
        grid = without_totals(self._grid, words)
        columns = {}
        for variable, place in zip(self.variables, self._places.values(), strict=True):
            index = None if grid.indexes is None else grid.indexes[place]
            whereabouts = Whereabouts(grid.file, index, grid.row_numbers)
            dialect = Dialect(grid.separator, grid.columns, place)
            use = uses.uses.get(variable, Use())
            stated = uses.notations.get(variable)
            columns[variable] = SheetColumn(variable, grid.columns[place], whereabouts, use, stated, dialect)
        return columns


def _warn_of_joins(columns: Mapping[str, SheetColumn], context: Context) -> None:
    """Warn of the columns that an earlier spreadsheet has too, and of those that just miss a declared variable."""
    file = next(iter(columns.values())).whereabouts.file
    shared = [variable for variable in columns if variable in context.column_files]
    if shared:
        others = some(dict.fromkeys(context.column_files[variable] for variable in shared))
        advice = "to keep their columns apart, write `use FILE as NAME`"
        warn(f"its rows are joined with those of {others}, and must agree on {some(shared)}; {advice}", file)
    context.column_files |= {variable: file for variable in columns if variable not in shared}

    declared = {folded(x): x for x, values in context.domains.items() if not isinstance(values, TypedValues)}
    for variable in columns:
        twin = declared.get(folded(variable))
        if twin and twin not in columns and variable not in context.domains:
            warn(f"the column {quote(variable)} is not the declared variable {quote(twin)}; spell them alike", file)


def _rows_without_strangers(columns: Mapping[str, SheetColumn], joined: Mapping[str, Sequence[str]]) -> Sequence[int]:
    """Return the rows that have only values which their variables have, with a warning of the others."""
    rows = range(len(next(iter(columns.values())).cells))
    ruled_out: set[int] = set()
    for variable, names in joined.items():
        column = columns[variable]
        own = [row for row, code in enumerate(column.codes) if not names[code]] if not all(names) else []
        if own:
            text = column.texts[column.codes[own[0]]]
            cause = f"{variable} has no value {quote(text or EMPTY)}; such a value rules out {count(len(own), 'row')}"
            warn(cause, column.whereabouts.file, column.whereabouts.place(own[0]))
            ruled_out.update(own)
    return [row for row in rows if row not in ruled_out] if ruled_out else rows
