"""The values that some feasible outcome has: clingo's brave consequences."""

from clingo import Function

from qpref_asp import watch
from qpref_asp.asp.feasibility import feasibility_solver, inside
from qpref_asp.asp.terms import symbol
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Condition
from qpref_asp.model.options import Options
from qpref_asp.model.projection import projection
from qpref_asp.reasoning.rows import Satisfiable, feasible_rows


class Possible:
    def __init__(self, instance: Instance, options: Options) -> None:
        self._instance = instance
        watch.report("grounding the constraints")
        self._solver = feasibility_solver(instance, options, ["options.lp"])
        self._literals = self._solver.literals("value", projection(instance).domains)
        self._atoms = {
            x: [(value, Function("value", [symbol(x), symbol(value)])) for value in own]
            for x, own in self._literals.items()
        }

    def values(self, given: Condition, satisfiable: Satisfiable) -> dict[str, list[str]]:
        found = set(self._solver.possible(inside(self._literals, given)))
        options = {x: [value for value, atom in own if atom in found] for x, own in self._atoms.items()}
        instance, domains = self._instance, self._instance.domains
        for sheet in instance.sheets:
            rows = [sheet.rows[number] for number in feasible_rows(instance, sheet, given, satisfiable)]
            for place, column in enumerate(sheet.scope):
                if column in instance.unmentioned_columns:
                    options[column] = list(filter({row[place] for row in rows}.__contains__, domains[column]))
        return {x: options[x] for x in domains}
