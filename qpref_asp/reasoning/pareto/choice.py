"""Which of the two searches for the optimal outcomes a plan calls for."""

from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.pareto.listed import ListedPareto
from qpref_asp.reasoning.pareto.members import Pareto
from qpref_asp.reasoning.plan import Method


def pareto_search(engines: Engines) -> Pareto | ListedPareto:
    """Return the search by candidates, unless the graph of flips makes it needless or changed flips unsound."""
    if engines.plan.uses(Method.FLIP_GRAPH) or not engines.plan.uses(Method.CLIMBING):
        return ListedPareto(engines)
    return Pareto(engines)
