"""The rows of spreadsheets that are part of some feasible outcome."""

import functools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qpref_asp import watch
from qpref_asp.model.constraints import PlainConstraint, RulesConstraint
from qpref_asp.model.names import Condition, Outcome, exactly, settled
from qpref_asp.model.sheets import Row, Sheet
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.plan import Method


def rows(engines: Engines, assumed: Condition) -> list[Row]:
    """Return the feasible rows that meet the assumptions. With several spreadsheets, each is a row of each, joined."""
    engines, given = engines.narrowed(assumed)
    if not engines.instance.sheets:
        return []
    return [texts for _, texts in _joined_rows(engines, engines.instance.sheets, given)]


def completion(engines: Engines, assumed: Condition) -> Outcome | None:
    """Return feasible values for all variables that meet the assumptions, or None if there are none."""
    from qpref_asp.reasoning.best.search import Search

    engines, given = engines.narrowed(assumed)
    search = engines.get(Search)
    # The solver doesn't know hidden columns, so those come from a row.
    sheets = engines.instance.sheets if engines.plan.hidden_columns else ()
    for row_values, _ in _joined_rows(engines, sheets, given):
        if found := search.completion(search.inside(_with_row(engines, given, row_values))):
            values = row_values | found
            return {variable: values[variable] for variable in engines.instance.domains}
    return None


def is_feasible(engines: Engines, given: Condition) -> bool:
    """Tell whether some feasible outcome meets a condition, which must be on no hidden column."""
    from qpref_asp.reasoning.best.search import Search

    search = engines.get(Search)
    return search.solver.satisfiable(search.inside(given))


def feasible_rows(engines: Engines, sheet: Sheet, given: Condition) -> Iterator[int]:
    """Yield the numbers of the rows that are part of some feasible outcome which meets the condition."""
    fixed = settled(given)
    places = [place for place, column in enumerate(sheet.scope) if column not in engines.plan.hidden_columns]
    columns = [sheet.scope[place] for place in places]
    tests = _tests_for(engines, sheet, columns, fixed)

    @functools.cache
    def can_be_completed(linked_values: tuple[str, ...]) -> bool:
        linked = dict(zip(tests.linked_columns, linked_values, strict=True))
        return is_feasible(engines, {**given, **exactly(linked)})

    @functools.cache
    def fits(row: tuple[str, ...]) -> bool:
        watch.checkpoint()
        values = fixed | dict(zip(columns, row, strict=True))
        if not all(constraint.holds(values) for constraint in tests.decided):
            return False
        return not tests.needs_solver or can_be_completed(tuple(values[column] for column in tests.linked_columns))

    for number in sheet.matching(given):
        row = sheet.rows[number]
        if fits(tuple([row[place] for place in places])):
            yield number


class _Tests(NamedTuple):
    """How a row is judged: Python tests the constraints that it `decided`, and the solver is asked about the rest."""

    decided: Sequence[PlainConstraint]
    needs_solver: bool
    linked_columns: Sequence[str]
    """The columns that the rest speak of."""


def _tests_for(engines: Engines, sheet: Sheet, columns: Sequence[str], fixed: Outcome) -> _Tests:
    if not engines.plan.uses(Method.ROW_TESTS):
        return _Tests([], True, columns)
    known = {*sheet.scope, *fixed}
    decided: list[PlainConstraint] = []
    linked: set[str] = set()
    for constraint in engines.instance.constraints:
        if constraint is sheet:
            continue
        if isinstance(constraint, RulesConstraint):
            linked.update(sheet.scope)
        elif known.issuperset(constraint.scope):
            decided.append(constraint)
        else:
            linked.update(constraint.scope)
    return _Tests(decided, bool(linked), [column for column in columns if column in linked])


def _joined_rows(engines: Engines, sheets: Sequence[Sheet], given: Condition) -> Iterator[tuple[Outcome, Row]]:
    """Yield a row of each spreadsheet, where they are feasible together: as values, and as texts."""
    if not sheets:
        yield {}, {}
        return
    sheet, *others = sheets
    for number in feasible_rows(engines, sheet, given):
        values = sheet.values(number)
        for more_values, more_texts in _joined_rows(engines, others, _with_row(engines, given, values)):
            yield values | more_values, sheet.row(number) | more_texts


def _with_row(engines: Engines, given: Condition, row: Outcome) -> Condition:
    """Return the condition with those of a row's values that solvers know."""
    visible = {column: value for column, value in row.items() if column not in engines.plan.hidden_columns}
    return {**given, **exactly(visible)}
