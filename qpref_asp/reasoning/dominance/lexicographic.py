"""Dominance along a lexicographic order, as in a CPR-net or an LP-tree."""

from qpref_asp.model.answers.dominance import Dominance
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Assignment
from qpref_asp.reasoning.plan import Method, Plan


def lexicographic_dominance(instance: Instance, better: Assignment, worse: Assignment) -> Dominance:
    """Decide by the tables: the first variable on which the outcomes differ by more than a tie settles it."""
    for variable, order in instance.walk(worse):
        if order.place[better[variable]] != order.place[worse[variable]]:
            return Dominance(order.prefers(better[variable], worse[variable]), "importance", variable=variable)
    return Dominance(False, "equal" if better == worse else "tied")


def encoded_dominance(instance: Instance, better: Assignment, worse: Assignment, plan: Plan) -> Dominance:
    """Decide by lexicographic_dominance.lp. The tables only name the deciding variable, unless the user changed it."""
    from qpref_asp.asp import facts
    from qpref_asp.asp.solver import Solver

    data = [*facts.order_facts(instance, plan.setup.library), *facts.query_facts(better, worse)]
    holds = Solver(instance.dominance_encodings, data, plan.setup).satisfiable([])
    if plan.uses(Method.STATED_COMPARISON):
        by_tables = lexicographic_dominance(instance, better, worse)
        return Dominance(holds, by_tables.reason, variable=by_tables.variable)
    return Dominance(holds, "equal" if better == worse and not holds else "encodings")
