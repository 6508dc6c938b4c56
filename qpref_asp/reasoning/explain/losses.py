"""Why not this?"""

from collections.abc import Iterator

from qpref_asp import watch
from qpref_asp.model.answers import Loss
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Outcome, exactly
from qpref_asp.reasoning.explain.conflicts import Conflicts


def losses(instance: Instance, best: Outcome, conflicts: Conflicts) -> Iterator[Loss]:
    """For each variable of the best outcome that missed its first choice: the constraints that took it.

    That is given the variables before it or, where cycles leave no such order, given all the others.
    """
    before: Outcome = {}
    for variable, order in instance.walk(best):
        if above := order.above(best[variable]):
            watch.report(f"explaining variable {len(before) + 1} of {len(best)}")
            # Changed encodings may have other reasons to pass a value over.
            if (
                conflict := conflicts.minimal(
                    exactly((best if instance.cyclic_components else before) | {variable: above[0]})
                )
            ) is not None:
                yield Loss(variable, above[0], conflict)
        before[variable] = best[variable]
