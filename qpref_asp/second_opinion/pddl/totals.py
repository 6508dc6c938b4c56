"""Lists the values of totals, as STRIPS has no numbers."""

from qpref_asp import limits
from qpref_asp.errors import InputError
from qpref_asp.model.derived.totals import Total
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import flip_net
from qpref_asp.model.listing import values_in, with_listed_totals
from qpref_asp.model.names import Outcome, written
from qpref_asp.model.numbers import EMPTY
from qpref_asp.model.stops import needs_stops


def with_values_of_totals(instance: Instance, better: Outcome, worse: Outcome) -> tuple[Instance, list[str]]:
    """Return the instance with each total as a plain variable, and a remark on each that lacks some of its values.

    By definition a total has every value that its sum can take. If those are too many, it gets just the values of the
    two outcomes, provided that flips need no others.
    """
    net = flip_net(instance)
    values = values_in(instance, better, worse)
    remarks = []
    for variable, total in instance.outcome_totals.items():
        attainable = _all_values(total)
        if attainable is not None:
            values[variable] += attainable
        elif net and needs_stops(net, variable):
            raise InputError(
                f"flips may pass through any value of the total {variable}, so PDDL would have to list them all, "
                f"and they are over the limit of {limits.LISTED_TOTAL_VALUES:,}; use `dominates`"
            )
        else:
            remarks.append(f"The total {written(variable)} has just the two outcomes' values, as flips need no others.")
    return with_listed_totals(instance, values), remarks


def _all_values(total: Total) -> list[str] | None:
    """Return every value that the total can take, or None if they are over the limit."""
    sums = {total.constant}
    for weights in total.weights.values():
        earlier_sums = sums
        sums = set()
        for weight in set(weights.values()):
            sums.update(earlier + weight for earlier in earlier_sums)
            if len(sums) > limits.LISTED_TOTAL_VALUES:
                return None
    values = [total.value(steps) for steps in sorted(sums)]
    if total.may_be_empty:
        values.append(EMPTY)
    return values
