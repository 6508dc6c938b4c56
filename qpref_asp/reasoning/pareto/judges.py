"""Two ways to tell where flips lead. Each answer comes with a whole region of outcomes for which it is the same."""

import functools
from collections.abc import Sequence
from typing import Protocol

from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Assignment, Condition, Outcome, exactly
from qpref_asp.reasoning.dominance.exhaustive import Projection, fits_in_bits
from qpref_asp.reasoning.dominance.problem import WholeNet
from qpref_asp.reasoning.dominance.question import flip_search
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.plan import Method

_SET_BITS = 2**29
"""The most bits with which a theory with cycles is taken as one set."""
_REMEMBERED_TOPS = 256
"""For how many members the set of all below them is kept."""


class Obstacles(Protocol):
    """What a judge needs of a dominance engine."""

    def obstacle(self, better: Assignment, worse: Assignment) -> Sequence[str] | None:
        """Return variables whose values keep flips from leading to the better outcome, or None if they lead there."""


class PairJudge:
    """Asks the dominance engine about one pair at a time."""

    def __init__(self, flips: Obstacles) -> None:
        self._flips = flips

    def out_of_reach(self, outcome: Assignment, start: Assignment) -> Condition | None:
        """Return a region round the outcome that flips from the start don't lead into, or None if they lead to it."""
        variables = self._flips.obstacle(outcome, start)
        if variables is None:
            return None
        return {variable: [outcome[variable]] for variable in variables}

    def beneath(self, outcome: Assignment, tops: Sequence[Outcome]) -> Condition | None:
        """Return a region round the outcome from all of which flips lead to one of the tops, or None if none do."""
        nearest_first = sorted(tops, key=lambda top: -len(top.items() & outcome.items()))
        for top in nearest_first:
            if self._flips.obstacle(top, outcome) is None:
                return exactly(outcome)
        return None


class SetJudge:
    """A shortcut for a small theory with cycles: it has all that flips lead to, or from, as one set of bits."""

    def __init__(self, net: Net, whole: WholeNet) -> None:
        self._sequence = net.sequence
        self._space = Projection(whole, net.sequence)
        self._not_above = functools.lru_cache(1)(self._all_not_above)
        self._below = functools.lru_cache(_REMEMBERED_TOPS)(self._all_below)

    def out_of_reach(self, outcome: Assignment, start: Assignment) -> Condition | None:
        """Return a region round the outcome that flips from the start don't lead into, or None if they lead to it."""
        return self._region(outcome, self._not_above(self._space.number(start)))

    def beneath(self, outcome: Assignment, tops: Sequence[Outcome]) -> Condition | None:
        """Return a region round the outcome from all of which flips lead to one of the tops, or None if none do."""
        below_some = 0
        for top in tops:
            below_some |= self._below(self._space.number(top))
        return self._region(outcome, below_some)

    def _all_not_above(self, number: int) -> int:
        everything = self._space.where({})
        return everything & ~self._space.closure(1 << number)

    def _all_below(self, number: int) -> int:
        return self._space.closure(1 << number, downwards=True)

    def _region(self, outcome: Assignment, outcomes: int) -> Condition | None:
        """Free one variable of the outcome after another, as long as that stays within the set."""
        inside = 1 << self._space.number(outcome)
        if not inside & outcomes:
            return None
        region = {}
        for variable in reversed(self._sequence):
            wider = self._space.spread(inside, [variable])
            if wider & outcomes == wider:
                inside = wider
            else:
                region[variable] = [outcome[variable]]
        return region


def judge_for(engines: Engines) -> PairJudge | SetJudge:
    """Return the judge that the plan calls for."""
    net = engines.net
    if net.cyclic_components and engines.plan.uses(Method.BIT_SETS):
        whole = WholeNet(net)
        if fits_in_bits(whole, net.sequence, _SET_BITS):
            return SetJudge(net, whole)
    return PairJudge(engines.get(flip_search))
