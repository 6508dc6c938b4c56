"""The ordering test, which answers some dominance queries with "no" in linear time."""

from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Assignment


def ordering_failure(net: Net, better: Assignment, worse: Assignment) -> str | None:
    """Return a variable that shows that no flips lead from the worse outcome to the better, or None if none does.

    Its ancestors are *settled*: they agree in both outcomes, up to ties, and can't leave their values and come back. So
    one order holds for it throughout, and in that order it would have to change, but not for the better.
    """
    settled: set[str] = set()
    for variable in net.sequence:
        if not settled.issuperset(net.before[variable]):
            continue
        new = better[variable]
        old = worse[variable]
        if new == old and net.acyclic:  # the usual case, which needs no look at the table
            settled.add(variable)
            continue
        order = net.tables[variable].order(worse)
        if not order.allows(new, old):
            return variable
        if order.place[new] == order.place[old] and not order.contradictory:
            settled.add(variable)
    return None
