"""Says in clauses that an outcome is better than a given one, in a CPR-net or an LP-tree."""

from qpref_asp.model.derived.aims import SizeOrder
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Outcome
from qpref_asp.model.orders import Order
from qpref_asp.second_opinion.cnf import totals
from qpref_asp.second_opinion.cnf.clauses import FALSE
from qpref_asp.second_opinion.cnf.values import Values


def better_than(values: Values, instance: Instance, outcome: Outcome) -> int:
    """Return a literal that holds exactly if the values make a better outcome than this one.

    The first variable on which two outcomes are not tied decides. No condition or branch tells tied values apart, so up
    to there both have the same variables and orders, and those of the given outcome are all that is needed.
    """
    clauses = values.clauses
    wins_later = FALSE
    for variable, order in reversed(list(instance.walk(outcome))):
        value = outcome[variable]
        wins_here = _beats(values, instance, variable, order, value, strict=True)
        if wins_later == FALSE:
            wins_later = wins_here
            continue
        is_as_good = _beats(values, instance, variable, order, value, strict=False)
        wins_later = clauses.all_of([is_as_good, clauses.any_of([wins_here, wins_later])])
    return wins_later


def _beats(values: Values, instance: Instance, variable: str, order: Order, value: str, *, strict: bool) -> int:
    """Return a literal that holds exactly if the variable is better than the value, or unless `strict` as good."""
    if isinstance(order, SizeOrder):
        (aim,) = order.aims
        return totals.beats(values, instance.totals[variable], aim, value, strict=strict)
    if strict:
        return values.among(variable, order.above(value))
    return -values.among(variable, order.below(value))
