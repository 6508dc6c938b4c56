"""The rows of spreadsheets that are part of some feasible outcome."""

import functools
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qpref_asp import watch
from qpref_asp.model.constraints import PlainConstraint, RulesConstraint
from qpref_asp.model.names import Condition, Outcome, exactly, settled
from qpref_asp.model.sheets import Row, Sheet
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.plan import Method
from qpref_asp.reasoning.rows.candidates import Candidates


def rows(engines: Engines, assumed: Condition) -> list[Row]:
    """Return the feasible rows that meet the assumptions. With several spreadsheets, each is a row of each, joined."""
    if engines.plan.uses(Method.SKYLINE):
        candidates = engines.get(Candidates)
        return candidates.sheet.texts(sorted(set(map(candidates.row, candidates.meeting(assumed)))))
    engines, given = engines.narrowed(assumed)
    sheets = engines.instance.sheets
    found = []
    for joined in _joined_rows(engines, sheets, given) if sheets else ():
        texts: Row = {}
        for sheet, row in zip(sheets, joined, strict=True):
            texts |= sheet.texts([row])[0]
        found.append(texts)
    return found


def completion(engines: Engines, assumed: Condition) -> Outcome | None:
    """Return feasible values for all variables that meet the assumptions, or None if there are none."""
    if engines.plan.uses(Method.SKYLINE):
        candidates = engines.get(Candidates)
        return next(candidates.assignments(candidates.meeting(assumed)[:1], engines.instance.named_variables), None)
    from qpref_asp.reasoning.best.search import Search

    engines, given = engines.narrowed(assumed)
    search = engines.get(Search)
    # The solver doesn't know hidden columns, so those come from a row.
    sheets = engines.instance.sheets if engines.plan.hidden_columns else ()
    for joined in _joined_rows(engines, sheets, given):
        values: Outcome = {}
        with_rows = given
        for sheet, row in zip(sheets, joined, strict=True):
            values |= sheet.values(row, sheet.scope)
            with_rows = _with_row(engines, with_rows, sheet, row)
        if found := search.completion(search.inside(with_rows)):
            values |= found
            values |= {variable: total.value_in(values) for variable, total in engines.instance.totals.items()}
            return {variable: values[variable] for variable in engines.instance.named_variables}
    return None


def is_feasible(engines: Engines, given: Condition) -> bool:
    """Tell whether some feasible outcome meets a condition, which must be on no hidden column."""
    from qpref_asp.reasoning.best.search import Search

    search = engines.get(Search)
    return search.solver.satisfiable(search.inside(given))


def feasible_rows(engines: Engines, sheet: Sheet, given: Condition) -> Iterator[int]:
    """Yield the rows that are part of some feasible outcome which meets the condition."""
    if given.keys() & engines.instance.totals:
        return (row for (row,) in _rows_of_solutions(engines, [sheet], given))
    fixed = settled(given)
    columns = _visible_columns(engines, sheet)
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

    matching = sheet.matching(given)
    tuples = zip(*(sheet.coding(column).values(matching) for column in columns), strict=True)
    return itertools.compress(matching, map(fits, tuples))


def _rows_of_solutions(engines: Engines, sheets: Sequence[Sheet], given: Condition) -> list[tuple[int, ...]]:
    """Return a row of each spreadsheet for each way to meet the condition, which the solver lists.

    That is for a condition on a total: few rows add up to it, so it would be slow to try each.
    """
    from qpref_asp.reasoning.best.search import Search

    search = engines.get(Search)
    columns = list(dict.fromkeys(column for sheet in sheets for column in _visible_columns(engines, sheet)))
    found: list[tuple[int, ...]] = []
    for values in search.every(search.inside(given), columns):
        found += itertools.product(*(sheet.matching(exactly(values)) for sheet in sheets))
    return sorted(found)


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


def _joined_rows(engines: Engines, sheets: Sequence[Sheet], given: Condition) -> Iterator[tuple[int, ...]]:
    """Yield a row of each spreadsheet, where they are feasible together."""
    if not sheets:
        yield ()
        return
    if given.keys() & engines.instance.totals:
        yield from _rows_of_solutions(engines, sheets, given)
        return
    sheet, *others = sheets
    for row in feasible_rows(engines, sheet, given):
        for more in _joined_rows(engines, others, _with_row(engines, given, sheet, row)):
            yield (row, *more)


def _with_row(engines: Engines, given: Condition, sheet: Sheet, row: int) -> Condition:
    """Return the condition with those of a row's values that solvers know."""
    return {**given, **exactly(sheet.values(row, _visible_columns(engines, sheet)))}


def _visible_columns(engines: Engines, sheet: Sheet) -> list[str]:
    return [column for column in sheet.scope if column not in engines.plan.hidden_columns]
