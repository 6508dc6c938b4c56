"""Instances in which each total is a plain variable with a few of its values, so that all that needs a list works."""

from collections.abc import Iterable, Mapping

from qpref_asp.model.instance import Instance, Kind
from qpref_asp.model.names import Assignment, CheckedDomains, CheckedValues


def values_in(instance: Instance, *outcomes: Assignment) -> dict[str, list[str]]:
    """Return the values that each total of the outcome has in these outcomes, of which only the first must be whole."""
    return {x: [outcome[x] for outcome in outcomes if x in outcome] for x in instance.outcome_totals}


def with_listed_totals(instance: Kind, values: Mapping[str, Iterable[str]]) -> Kind:
    """Return the instance with just these values for its totals, and with no constraint that ties them to sums."""
    if not values:
        return instance
    return instance.with_variables(listed_variables(instance, values))


def listed_variables(instance: Instance, values: Mapping[str, Iterable[str]]) -> CheckedDomains:
    """Return the instance's variables, with these values for its totals."""
    listed = {variable: CheckedValues(dict.fromkeys(own)) for variable, own in values.items()}
    return CheckedDomains({**instance.variables, **listed})
