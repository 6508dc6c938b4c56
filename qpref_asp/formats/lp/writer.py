"""Writes an instance as ASP facts."""

from collections.abc import Iterator

from qpref_asp.asp import facts
from qpref_asp.asp.constraint_facts import ConstraintFacts
from qpref_asp.asp.sum_facts import StatedSums
from qpref_asp.asp.terms import term
from qpref_asp.asp.total_facts import TotalFacts
from qpref_asp.model.instance import Instance


def write(instance: Instance) -> str:
    sums = StatedSums(instance)
    constraints = list(ConstraintFacts(instance, sums))
    totals = TotalFacts(instance, sums)
    sections = [
        [f"kind({instance.kind.replace('-', '_')})."],
        facts.variable_facts(instance),
        facts.preference_facts(instance, as_stated=True),
        constraints,
        [*totals.lines, *totals.aims(as_stated=True)],
        (fact for each in instance.other_facts if not each.helper for fact in each.facts),
        _listing(instance),
    ]
    return "\n\n".join(filter(None, ("\n".join(filter(None, section)) for section in sections))) + "\n"


def _listing(instance: Instance) -> Iterator[str]:
    yield "% The order in which variables and values are listed. It has no bearing on the preferences."
    for place, (variable, values) in enumerate(instance.domains.items(), 1):
        listed = (f"listed({term(variable)},{term(value)},{number})." for number, value in enumerate(values, 1))
        yield f"listed({term(variable)},{place}). {' '.join(listed)}"
