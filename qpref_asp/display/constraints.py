"""Puts constraints into words."""

from collections.abc import Iterable, Iterator

from qpref_asp.errors import count, printable, shortened, some
from qpref_asp.model.constraints import Constraint, FormulaConstraint, RulesConstraint, TableConstraint
from qpref_asp.model.derived.totals import let_name
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import written
from qpref_asp.model.sheets import Sheet

_MOST_CHARACTERS = 200
"""The longest that a formula or a program is quoted."""
_MOST_VARIABLES = 12
"""How many of a table's variables are named."""
_MOST_ROWS = 4
"""How many of a table's rows are quoted."""


def constraint_lines(instance: Instance, names: Iterable[str]) -> Iterator[str]:
    """Yield a line for each constraint that has one of the names, in the instance's order, with what it says."""
    wanted = set(names)
    for name, constraint in zip(instance.constraint_names, instance.constraints, strict=True):
        if name in wanted:
            yield f"{name}: {_constraint_words(constraint)}"
    for variable, definition in instance.derived.items():
        if let_name(variable) in wanted:
            yield shortened(printable(f"{let_name(variable)} = {definition}"), _MOST_CHARACTERS)


def _constraint_words(constraint: Constraint) -> str:
    """Return what a constraint says, short enough for a line."""
    if isinstance(constraint, FormulaConstraint):
        formula = constraint.wording or str(constraint)
        return shortened(printable(formula), _MOST_CHARACTERS)
    if isinstance(constraint, Sheet):
        return f"the outcome is one of its {count(len(constraint.rows), 'row')}"
    if isinstance(constraint, TableConstraint):
        return _table_words(constraint)
    return _rules_words(constraint)


def _table_words(table: TableConstraint) -> str:
    """Return a table's variables, and the first rows that it allows or forbids."""
    scope = some(table.scope, _MOST_VARIABLES)
    if table.allowed and not table.rows:
        return f"it allows none of the values that the instance has for {scope}"
    rows = some(map(_written_row, table.rows), _MOST_ROWS) or "nothing"
    verb = "must be one of" if table.allowed else "must not be"
    return f"({scope}) {verb} {rows}"


def _written_row(row: Iterable[str]) -> str:
    values = ", ".join(map(written, row))
    return f"({values})"


def _rules_words(rules: RulesConstraint) -> str:
    """Return the start of an ASP program as one line, without its lines of comment."""
    stripped = [line.strip() for line in rules.program.splitlines()]
    code = [line for line in stripped if line and not line.startswith("%")]
    one_line = " ".join(code).replace("\t", " ")
    return shortened(printable(one_line), _MOST_CHARACTERS)
