"""The values that some feasible outcome has."""

from collections.abc import Collection, Iterable

from qpref_asp.model.names import Condition
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.options.rows import feasible_rows
from qpref_asp.reasoning.plan import Method
from qpref_asp.reasoning.rows.candidates import Candidates


def possible_values(engines: Engines, assumed: Condition, variables: Collection[str]) -> dict[str, list[str]]:
    """Return the values that each of the variables has in some feasible outcome under the assumptions."""
    instance = engines.instance
    for sheet in instance.sheets:
        for variable in filter(sheet.columns.__contains__, variables):
            sheet.columns[variable].warn()
    possible = _in_candidates if engines.plan.uses(Method.SKYLINE) else _by_solver
    found = possible(engines, assumed, variables)
    return {x: list(filter(set(found[x]).__contains__, instance.vocabulary.domain(x))) for x in variables}


def _in_candidates(engines: Engines, assumed: Condition, variables: Collection[str]) -> dict[str, Iterable[str]]:
    candidates = engines.get(Candidates)
    feasible = candidates.meeting(assumed)
    return {variable: candidates.coding(variable).values(feasible) for variable in variables}


def _by_solver(engines: Engines, assumed: Condition, variables: Collection[str]) -> dict[str, Iterable[str]]:
    """Return the solver's brave consequences, and for the columns that it doesn't know those of the feasible rows."""
    from qpref_asp.reasoning.options.consequences import Consequences

    engines, given = engines.narrowed(assumed)
    found: dict[str, Iterable[str]] = dict(engines.get(Consequences).values(given))
    for sheet in engines.instance.sheets:
        hidden = engines.plan.hidden_columns.intersection(sheet.scope, variables)
        rows = list(feasible_rows(engines, sheet, given)) if hidden else []
        found |= {column: sheet.coding(column).values(rows) for column in hidden}
    return found
