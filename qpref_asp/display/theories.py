"""Puts consistency and subsumption into words."""

from collections.abc import Iterator

from qpref_asp.display.flips import flip_lines
from qpref_asp.display.layout import Bad, Block, Good
from qpref_asp.errors import count
from qpref_asp.model.answers.dominance import Cycle, Subsumption
from qpref_asp.model.contradictions import general_rule
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.listing import values_in, with_listed_totals
from qpref_asp.model.names import Outcome, written_assignment


def consistency_lines(net: Instance, cycle: Cycle | None) -> Iterator[Block]:
    """Yield that the preferences are consistent, or the cycle of flips which shows that they aren't."""
    if cycle is None or not isinstance(net, Net):
        yield Good("The preferences never go round in a circle (consistent).")
        return
    net = with_listed_totals(net, values_in(net, cycle.start, *(flip.changes for flip in cycle.flips)))
    # If changed encodings allow a flip, the statements tell neither what it depends on nor how to mend the cycle.
    by_statements = _statements_allow(net, cycle)
    start = _relevant_start(net, cycle) if by_statements else cycle.start
    flips = count(len(cycle.flips), "improving flip")
    lead = "leads" if len(cycle.flips) == 1 else "lead"
    yield Bad("The preferences go round in a circle, so some outcomes are equivalent (inconsistent).")
    yield f"  From {written_assignment(start)}, {flips} {lead} back to it:"
    yield from flip_lines(net, cycle.flips, cycle.start)
    if by_statements:
        yield from _exception_hint(net, cycle)


def _statements_allow(net: Net, cycle: Cycle) -> bool:
    """Tell whether the net's statements allow every flip of the cycle."""
    outcome = dict(cycle.start)
    for flip in cycle.flips:
        if not net.allows(outcome, flip):
            return False
        outcome |= flip.changes
    return True


def _changed_variables(cycle: Cycle) -> set[str]:
    changed: set[str] = set()
    for flip in cycle.flips:
        changed.update(flip.changes)
    return changed


def _relevant_start(net: Net, cycle: Cycle) -> Outcome:
    """Return the start of the cycle, with only the variables that its flips change or may depend on."""
    relevant = set()
    for variable in _changed_variables(cycle):
        relevant.add(variable)
        relevant.update(net.tables[variable].parents)
        for leap in net.leaps(variable):
            relevant.update(leap.condition)
    return {variable: value for variable, value in cycle.start.items() if variable in relevant}


def _exception_hint(net: Net, cycle: Cycle) -> Iterator[str]:
    """Yield how to write an exception, if the cycle is within one variable and looks like an exception to a rule."""
    changed = _changed_variables(cycle)
    if len(changed) != 1:
        return
    table = net.tables[changed.pop()]
    applicable = [statement for statement in table.statements if statement.applies(cycle.start)]
    if rule := general_rule(applicable):
        ending = "otherwise if ..." if rule.when else "otherwise"
        yield f"  If one is an exception to `{rule}`, end that rule with `{ending}`."


def counterexample_lines(answer: Subsumption, first: str = "the instance", other: str = "the other") -> Iterator[Block]:
    """Yield a dominance that holds only in the other instance, or that there is none. The two go by these names."""
    if answer.better is None or answer.worse is None:
        yield f"Every dominance of {other} holds in {first} too."
        return
    yield f"In {other}, but not in {first}:"
    yield f"  {written_assignment(answer.better)} dominates"
    yield f"  {written_assignment(answer.worse)}"


def subsumption_lines(answer: Subsumption, converse: Subsumption | None, first: str, other: str) -> Iterator[Block]:
    """Yield whether the first instance subsumes the other, and whether they are equivalent.

    `converse` is whether the other subsumes the first, or None if that is unknown.
    """
    if not answer.holds:
        yield Bad(f"No: {first} does not subsume {other}.")
        yield from counterexample_lines(answer, first, other)
        yield "So they are not equivalent."
        return
    yield Good(f"Yes: {first} subsumes {other}.")
    yield from counterexample_lines(answer, first, other)
    if converse is None:
        yield "Whether they are equivalent is unknown."
    elif converse.holds:
        yield "The reverse holds as well, so they are equivalent."
    else:
        yield "They are not equivalent."
        yield from counterexample_lines(converse, other, first)
