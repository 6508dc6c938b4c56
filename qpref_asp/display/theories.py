"""Consistency and subsumption in words."""

from collections.abc import Iterator

from qpref_asp.display.dominance import flip_lines
from qpref_asp.display.layout import Bad, Block, Good
from qpref_asp.errors import count
from qpref_asp.model.answers import Cycle, Subsumption
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import written_assignment
from qpref_asp.model.tables import general_rule


def consistency_lines(net: Instance, cycle: Cycle | None) -> Iterator[Block]:
    if cycle is None or not isinstance(net, Net):
        yield Good("The preferences never go round in a circle (consistent).")
        return
    flipped = {variable: None for flip in cycle.flips for variable in flip.changes}
    read = {parent for x in flipped for leap in net.leaps(x) for parent in leap.condition}
    read.update(flipped, *(net.tables[x].parents for x in flipped))
    start = written_assignment({x: value for x, value in cycle.start.items() if x in read})
    yield Bad("The preferences go round in a circle, so some outcomes are equivalent (inconsistent).")
    yield f"  From {start}, {count(len(cycle.flips), 'improving flip')} lead back to it:"
    yield from flip_lines(net, cycle.flips, cycle.start)
    if len(flipped) == 1 and (
        rule := general_rule([s for s in net.tables[min(flipped)].statements if s.applies(cycle.start)])
    ):
        yield f"  If one is an exception to `{rule}`, end that rule with `otherwise{' if ...' * bool(rule.when)}`."


def counterexample_lines(answer: Subsumption, first: str = "the instance", other: str = "the other") -> Iterator[Block]:
    if answer.better is None or answer.worse is None:
        yield f"Every dominance of {other} holds in {first} too."
        return
    yield f"In {other}, but not in {first}:"
    yield f"  {written_assignment(answer.better)} dominates"
    yield f"  {written_assignment(answer.worse)}"


def subsumption_lines(answer: Subsumption, converse: Subsumption | None, first: str, other: str) -> Iterator[Block]:
    yield Good(f"Yes: {first} subsumes {other}.") if answer else Bad(f"No: {first} does not subsume {other}.")
    yield from counterexample_lines(answer, first, other)
    if not answer:
        yield "So they are not equivalent."
    elif converse is None:
        yield "Whether they are equivalent is unknown."
    elif converse:
        yield "The reverse holds as well, so they are equivalent."
    else:
        yield "They are not equivalent."
        yield from counterexample_lines(converse, other, first)
