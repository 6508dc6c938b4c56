"""Why the best outcome is no better: the first choices that it misses."""

from collections.abc import Iterator

from qpref_asp import watch
from qpref_asp.model.answers import Loss
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Outcome, exactly
from qpref_asp.reasoning.explain.conflicts import Conflicts


def losses(instance: Instance, best: Outcome, conflicts: Conflicts) -> Iterator[Loss]:
    """Yield each variable of the best outcome that misses its first choice, with the constraints that forbid that.

    They do so given the variables before it or, where cycles leave no such order, given all the others.
    """
    before: Outcome = {}
    for variable, order in instance.walk(best):
        if better_values := order.above(best[variable]):
            watch.report(f"explaining variable {len(before) + 1} of {len(best)}")
            first_choice = better_values[0]
            context = best if instance.cyclic_components else before
            conflict = conflicts.minimal(exactly(context | {variable: first_choice}))
            # Round a cycle, or under changed encodings, a feasible value may be passed over.
            if conflict is not None:
                yield Loss(variable, first_choice, conflict)
        before[variable] = best[variable]
