"""Makes the evidence for a "no" small.

That evidence is a *core*: a few variables on which flips can't lead from the worse outcome to the better, whatever the
other variables do.
"""

import heapq
from collections.abc import Collection, Sequence

from qpref_asp.model.answers.dominance import Stuck
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Assignment
from qpref_asp.reasoning.dominance.exhaustive import Projection, fits_in_bits
from qpref_asp.reasoning.dominance.problem import Problem, WholeNet

_MOST_BITS = 2**26
"""How many bits the exhaustive searches that shrink or confirm a core may take."""
_LISTED_BITS = 2**20
"""How many bits the search may take that lists where flips get stuck."""
_NEAREST = 6
"""How many of the combinations that flips reach are kept to be shown."""


def minimal(problem: Problem, names: Sequence[str], better: Assignment, worse: Assignment) -> list[str]:
    """Return a core without the variables that it can spare, trying the last first. One that is too large is kept."""
    core = list(names)
    if not fits_in_bits(problem, names, _MOST_BITS):
        return core
    for name in reversed(names):
        rest = [other for other in core if other != name]
        if not Projection(problem, rest).reaches(better, worse):
            core = rest
    return core


def core_of(
    net: Net, whole: WholeNet, pruned: Problem, refuted: Collection[str], better: Assignment, worse: Assignment
) -> list[str]:
    """Return a core of the whole net, given the variables on which the pruned problem was refuted.

    A proof on the pruned problem may rest on values that were pruned, so variables are added until it stands alone. If
    it grows too large to check, the refuted variables with all their ancestors are returned, which always are a core.
    """
    if all(name in pruned for name in refuted):
        part = set(minimal(pruned, list(refuted), better, worse))
    else:
        part = set(refuted)
    has_grown = False
    while True:
        names = [name for name in net.sequence if name in part]
        if not fits_in_bits(whole, names, _MOST_BITS):
            break
        if not Projection(whole, names).reaches(better, worse):
            # The whole net has all the flips of the pruned problem, so it can't spare what that couldn't.
            return minimal(whole, names, better, worse) if has_grown else names
        additions = _variables_to_add(whole, pruned, part)
        if not additions:
            break
        part.update(additions)
        has_grown = True
    return net.with_ancestors(refuted)


def _variables_to_add(whole: WholeNet, pruned: Problem, part: Collection[str]) -> list[str]:
    """Return those of the variables that directly affect the part from outside that a proof most likely rests on.

    These are the ones that lost values in pruning. Failing that, they are those that affect a variable that lost
    values, and failing that, one for each variable of the part.
    """

    def lost_values(name: str) -> bool:
        return name not in pruned or pruned[name].values != whole[name].values

    arcs = []
    for inner in sorted(part):  # so that the evidence is the same on every run
        for outer in (*whole[inner].parents, *whole[inner].freers):
            if outer not in part:
                arcs.append((inner, outer))
    if additions := [outer for _, outer in arcs if lost_values(outer)]:
        return additions
    if additions := [outer for inner, outer in arcs if lost_values(inner)]:
        return additions
    one_for_each = dict(arcs)
    return list(one_for_each.values())


def stuck(whole: WholeNet, core: Sequence[str], better: Assignment, worse: Assignment) -> Stuck | None:
    """Return how many combinations of the core's values flips reach, with those that are nearest to the goal.

    Return None for a core that is too large to go through.
    """
    if not fits_in_bits(whole, core, _LISTED_BITS):
        return None
    projection = Projection(whole, core)
    start = 1 << projection.number(worse)
    reached = projection.closure(start)
    goal = [better[variable] for variable in core]

    def wrong_values(values: tuple[str, ...]) -> int:
        return sum(map(str.__ne__, values, goal))

    nearest = heapq.nsmallest(_NEAREST, projection.listed(reached), key=wrong_values)
    return Stuck(reached.bit_count(), tuple(nearest))
