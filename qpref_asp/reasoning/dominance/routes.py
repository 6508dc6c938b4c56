"""What a search for flips ends with: a route, or the evidence that there is none."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from qpref_asp.errors import QprefError
from qpref_asp.model.answers.dominance import Dominance
from qpref_asp.model.flips import Flip
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Assignment
from qpref_asp.reasoning.dominance import cores
from qpref_asp.reasoning.dominance.problem import WholeNet


class Route(NamedTuple):
    """Flips that lead to the goal, and a way to find a sequence with the fewest, which may cost far more."""

    flips: list[Flip]
    shortest: Callable[[], list[Flip]]


def unreachable(net: Net, whole: WholeNet, core: Sequence[str], better: Assignment, worse: Assignment) -> Dominance:
    """Return a "no" that is proved on the core, with where the statements' flips get stuck."""
    stuck = cores.stuck(whole, core, better, worse)
    return Dominance(False, "unreachable", part=tuple(net.with_ancestors(core)), core=tuple(core), stuck=stuck)


def replay(net: Net, flips: Iterable[Flip], goal: Assignment, start: Assignment) -> None:
    """Check that the statements allow each flip, and that they lead from the start to the goal."""
    outcome = dict(start)
    all_allowed = True
    for flip in flips:
        all_allowed = all_allowed and net.allows(outcome, flip)
        outcome |= flip.changes
    if not all_allowed or outcome != goal:
        raise QprefError("the flips that were found don't replay; this is a bug in qpref")
