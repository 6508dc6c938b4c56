"""Asks the solver for the least and the greatest value of a total."""

from qpref_asp import watch
from qpref_asp.asp.feasibility import FeasibilitySolver
from qpref_asp.asp.settings import for_totals
from qpref_asp.asp.solver import BudgetSpent
from qpref_asp.asp.total_literals import Terms, TotalLiterals
from qpref_asp.model.answers.solution import Bounds
from qpref_asp.model.names import Condition
from qpref_asp.reasoning.engines import Engines

_CONFLICTS = 5_000
"""How many conflicts the solver may meet for one bound. Each is an optimisation, and `options` should be quick."""


class Extremes:
    """totals.lp with the constraints, grounded once. What is minimised changes from one question to the next."""

    def __init__(self, engines: Engines) -> None:
        watch.report("grounding the totals")
        options = for_totals(engines.instance.totals.values())
        self._solver = FeasibilitySolver(
            engines.projection, engines.plan.setup, needed=(), warns=False, defaults=options
        )

    def bounds(self, variable: str, given: Condition) -> Bounds | None:
        """Return the bounds of a total, or None if no feasible outcome that meets the condition gives it a number."""
        solver = self._solver
        if not solver.totals.counts(variable):
            return Bounds(None, None)
        watch.report(f"bounding {variable}")
        total = solver.totals[variable]
        assumptions = [-total.empty, *solver.inside(given)]
        if not solver.satisfiable(assumptions):
            return None
        opposite = [(-literal, weight) for literal, weight in total.terms]
        return Bounds(self._least(total, total.terms, assumptions), self._least(total, opposite, assumptions))

    def _least(self, total: TotalLiterals, terms: Terms, assumptions: list[int]) -> str | None:
        """Return the total's value where the terms weigh least, or None if that takes too long to prove."""
        self._solver.minimise(terms)
        try:
            return self._solver.find(assumptions, total.value, _CONFLICTS, optimal=True)
        except BudgetSpent:
            return None
