"""Why the best outcome is no better: the first choices that it misses."""

from collections.abc import Iterator

from qpref_asp import watch
from qpref_asp.model.answers.explanation import Loss
from qpref_asp.model.derived.aims import SizeOrder
from qpref_asp.model.derived.values import best_value
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Outcome, exactly
from qpref_asp.model.numbers import EMPTY, numeral
from qpref_asp.model.orders import Order
from qpref_asp.reasoning.explain.conflicts import Conflicts


def losses(instance: Instance, best: Outcome, conflicts: Conflicts) -> Iterator[Loss]:
    """Yield each variable of the best outcome that misses its first choice, with the constraints that forbid that.

    They do so given the variables before it or, where cycles leave no such order, given all the others.
    """
    before: Outcome = {}
    for variable, order in instance.walk(best):
        value = best[variable]
        context = best if instance.cyclic_components else before
        wanted = _wanted(instance, variable, order, value)
        if wanted is not None:
            watch.report(f"explaining variable {len(before) + 1} of {len(best)}")
            if isinstance(order, SizeOrder):
                others = {x: own for x, own in context.items() if x != variable}
                conflict = conflicts.minimal(exactly(others), better=(variable, order, value))
            else:
                conflict = conflicts.minimal(exactly(context | {variable: wanted}))
            # Round a cycle, or under changed encodings, a feasible value may be passed over.
            if conflict is not None:
                yield Loss(variable, wanted, conflict)
        before[variable] = best[variable]


def _wanted(instance: Instance, variable: str, order: Order, value: str) -> str | None:
    """Return the first choice that a value misses, if it misses one. For a total, that is a better value in words."""
    if not isinstance(order, SizeOrder):
        return next(iter(order.above(value)), None)
    if not order.total:
        return None
    if value == EMPTY:
        return "a number"
    (aim,) = order.aims
    if aim.direction == "nearest":
        return f"nearer to {numeral(aim.target)}" if aim.badness(value) else None
    if value == best_value(instance.totals[variable], order):
        return None
    return f"less than {value}" if aim.direction == "lowest" else f"more than {value}"
