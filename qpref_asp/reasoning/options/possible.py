"""The values that some feasible outcome has: clingo's brave consequences."""

from clingo import Function

from qpref_asp import watch
from qpref_asp.asp.feasibility import feasibility_solver, inside
from qpref_asp.asp.terms import symbol
from qpref_asp.model.names import Condition
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.options.rows import feasible_rows


def possible_values(engines: Engines, assumed: Condition) -> dict[str, list[str]]:
    """Return the values that each variable has in some feasible outcome under the assumptions."""
    engines, given = engines.narrowed(assumed)
    possible = engines.get(_Consequences).values(given)
    domains = engines.instance.domains
    for sheet in engines.instance.sheets:
        hidden = engines.plan.hidden_columns.intersection(sheet.scope)
        if not hidden:
            continue
        rows = [sheet.rows[number] for number in feasible_rows(engines, sheet, given)]
        for column in hidden:
            place = sheet.scope.index(column)
            in_rows = {row[place] for row in rows}
            possible[column] = [value for value in domains[column] if value in in_rows]
    return {variable: possible[variable] for variable in domains}


class _Consequences:
    """options.lp, grounded once."""

    def __init__(self, engines: Engines) -> None:
        watch.report("grounding the constraints")
        self._solver = feasibility_solver(engines.projection, engines.plan.setup, ["options.lp"])
        self._literals = self._solver.literals("value", engines.projection.domains)
        self._atoms = {
            variable: [(value, Function("value", [symbol(variable), symbol(value)])) for value in values]
            for variable, values in engines.projection.domains.items()
        }

    def values(self, given: Condition) -> dict[str, list[str]]:
        """Return the possible values of each variable that the solver knows."""
        found = set(self._solver.possible(inside(self._literals, given)))
        return {variable: [value for value, atom in atoms if atom in found] for variable, atoms in self._atoms.items()}
