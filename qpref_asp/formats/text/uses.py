"""Gathers what the lines of a text file do with each name."""

from collections.abc import Sequence

from qpref_asp.formats.text.lines import (
    AttributeLine,
    CaseLine,
    ConstraintLine,
    If,
    ImportanceLine,
    Line,
    StatementLine,
    TableSyntax,
    VariableLine,
    lines_of,
    nested_lines,
)
from qpref_asp.formats.text.orders import order_by_size
from qpref_asp.formats.text.syntax import formula_as_written
from qpref_asp.formats.uses import Uses


def add_lines(uses: Uses, lines: Sequence[Line]) -> None:
    """Take in the lines, and those inside a tree's braces. The `let` lines are among the declarations."""
    lines = [*lines, *nested_lines(lines)]
    for line in lines:
        _add_line(uses, line)
    branch_values = [value for line in lines_of(CaseLine, lines) for value in line.values]
    if branch_values:  # which variable a `case` tests is found only when the tree is laid out
        for variable in {str(line.variable) for line in lines_of(StatementLine, lines)} - {"others"}:
            uses.add_values(variable, branch_values)


def _add_line(uses: Uses, line: Line) -> None:
    """Take in one line, without its block."""
    if isinstance(line, VariableLine):
        uses.add_declarations(dict.fromkeys(line.variables, line.values))
    elif isinstance(line, AttributeLine):
        uses.add_values(line.variable, line.values)
    elif isinstance(line, StatementLine):
        _add_order(uses, line)
        _add_condition(uses, line.condition)
        uses.add_variables(line.regardless)
    elif isinstance(line, ImportanceLine):
        uses.add_variables(line.variables)
        _add_condition(uses, line.condition)
    elif isinstance(line, ConstraintLine):
        if isinstance(line.body, TableSyntax):
            uses.add_table(line.body.scope, line.body.rows)
        else:
            uses.add_formula(formula_as_written(line.body))


def _add_order(uses: Uses, line: StatementLine) -> None:
    """Take in the order of a statement."""
    by_size = order_by_size(line)
    uses.add_order(line.variable, by_size or line.words)
    if line.variable == "others":
        uses.add_unnamed([] if by_size else line.words)


def _add_condition(uses: Uses, condition: If | None) -> None:
    """Take in the condition of a line, if it has one."""
    if condition is not None:
        uses.add_formula(formula_as_written(condition.formula))
