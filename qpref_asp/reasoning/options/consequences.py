"""The values that some feasible outcome has, as clingo's brave consequences."""

from clingo import Function

from qpref_asp import watch
from qpref_asp.asp.feasibility import FeasibilitySolver
from qpref_asp.asp.terms import symbol
from qpref_asp.model.names import Condition
from qpref_asp.reasoning.engines import Engines


class Consequences:
    """options.lp, grounded once."""

    def __init__(self, engines: Engines) -> None:
        watch.report("grounding the constraints")
        self._solver = FeasibilitySolver(engines.projection, engines.plan.setup, ["options.lp"])
        self._atoms = {
            variable: [(value, Function("value", [symbol(variable), symbol(value)])) for value in values]
            for variable, values in engines.projection.domains.items()
        }

    def values(self, given: Condition) -> dict[str, list[str]]:
        """Return the possible values of each variable that the solver knows."""
        found = set(self._solver.possible(self._solver.inside(given)))
        return {variable: [value for value, atom in atoms if atom in found] for variable, atoms in self._atoms.items()}
