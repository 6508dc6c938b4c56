"""The questions that take linear time."""

from qpref_asp.model.answers import Dominance
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Assignment, Outcome
from qpref_asp.model.nets import Net


def lexicographic_dominance(instance: Instance, better: Assignment, worse: Assignment) -> Dominance:
    """The first variable on which the outcomes differ decides."""
    for variable, order in instance.walk(worse):
        if better[variable] != worse[variable]:
            return Dominance(order.prefers(better[variable], worse[variable]), "importance", variable=variable)
    return Dominance(False, "equal")


def ordering_failure(net: Net, better: Assignment, worse: Assignment) -> str | None:
    """A variable whose ancestors agree in both outcomes, and which would have to change but not for the better."""
    settled: set[str] = set()
    for variable in net.sequence:
        table = net.tables[variable]
        if settled.issuperset(table.parents):
            if better[variable] == worse[variable]:
                settled.add(variable)
            elif not table.order(worse).prefers(better[variable], worse[variable]):
                return variable
    return None


def forward_sweep(instance: Instance, given: Assignment) -> Outcome:
    """Each variable in turn takes a best value, unless it is given one. Constraints play no part."""
    outcome: Outcome = {}
    for variable, order in instance.walk(outcome):
        outcome[variable] = given.get(variable, order.values[0])
    return {variable: outcome[variable] for variable in instance.variables}
