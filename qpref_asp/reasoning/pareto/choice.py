"""Which of the two searches for the optimal outcomes a plan calls for."""

from typing import TYPE_CHECKING

from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.pareto.members import Pareto
from qpref_asp.reasoning.plan import Method

if TYPE_CHECKING:
    from qpref_asp.reasoning.pareto.listed import ListedPareto


def pareto_search(engines: Engines) -> "Pareto | ListedPareto":
    """Return the search by candidates, unless the graph of flips makes it needless or changed flips unsound."""
    plan = engines.plan
    if engines.instance.outcome_totals:
        return Pareto(engines)
    graph_is_quickest = plan.uses(Method.FLIP_GRAPH) and not plan.uses(Method.BIT_SETS)
    if graph_is_quickest or not plan.uses(Method.CLIMBING):
        from qpref_asp.reasoning.pareto.listed import ListedPareto

        return ListedPareto(engines)
    return Pareto(engines)
