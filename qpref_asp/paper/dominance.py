"""Acyclic-CP-DT, Algorithm 3, with the repair that makes it complete on multi-valued and partial nets."""

import itertools
from collections.abc import Generator
from typing import Any

from qpref_asp.model.answers.dominance import Dominance
from qpref_asp.model.flips import Flip
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Assignment, written, written_assignment
from qpref_asp.paper.recursion import Trace, result

_Values = tuple[str, ...]
"""Values for consecutive variables in topological order."""
_Flips = tuple[Flip, ...]
_Call = Generator[Any, _Flips | None, _Flips | None]


def dominates(net: Net, better: Assignment, worse: Assignment, trace: Trace | None = None) -> Dominance:
    if better == worse:
        return Dominance(False, "equal")
    first, second = (tuple(outcome[variable] for variable in net.sequence) for outcome in (better, worse))
    if flips := result(_Test(net, trace).call((), first, second, 0)):
        return Dominance(True, "flips", flips)
    variable = next(variable for variable in net.sequence if better[variable] != worse[variable])
    if not net.tables[variable].order(worse).prefers(better[variable], worse[variable]):
        return Dominance(False, "ordering", variable=variable)
    return Dominance(False, "unreachable", part=net.sequence)


class _Test:
    """A sub-net is the net without its first variables, its tables restricted to their `fixed` values.

    A call returns the flips from o2 to o1 for "yes", and None for "no".
    """

    def __init__(self, net: Net, trace: Trace | None) -> None:
        self.net, self.trace = net, trace
        self.place = {variable: place for place, variable in enumerate(net.sequence)}
        self.known: dict[tuple[_Values, _Values, _Values], _Flips | None] = {}

    def call(self, fixed: _Values, o1: _Values, o2: _Values, depth: int) -> _Call:
        if o1 == o2:
            return ()
        if self.trace:
            first, second = (self.spell(len(fixed), values) for values in (o1, o2))
            self.trace(depth, f"{first} > {second}?" + (f"  given {self.spell(0, fixed)}" if fixed else ""))
        if (fixed, o1, o2) not in self.known:
            self.known[fixed, o1, o2] = yield self.acyclic_cp_dt(fixed, o1, o2, depth + 1)
        else:
            self.say(depth + 1, f"{'yes' if self.known[fixed, o1, o2] else 'no'}, as before")
        return self.known[fixed, o1, o2]

    def acyclic_cp_dt(self, fixed: _Values, o1: _Values, o2: _Values, depth: int) -> _Call:
        # Lines 1-2: X is the first variable on which the outcomes differ. The prefix before it is eliminated.
        prefix = next(index for index, (v, w) in enumerate(zip(o1, o2, strict=True)) if v != w)
        fixed, x1, x2 = fixed + o1[:prefix], o1[prefix], o2[prefix]
        rest1, rest2 = o1[prefix + 1 :], o2[prefix + 1 :]
        table = self.net.tables[x := self.net.sequence[len(fixed)]]
        order = table.order({parent: fixed[self.place[parent]] for parent in table.parents})

        # Lines 3-6. Under a partial order, "not better" replaces "worse".
        if not order.prefers(x1, x2):
            self.say(depth, f"no: {written(x)} doesn't prefer {written(x1)} to {written(x2)}")
            return None
        if rest1 == rest2:
            self.say(depth, f"yes: only {written(x)} differs, and it improves")
            return (Flip(x, x1),)

        # Lines 8-21: the lower variables improve under one value of X.
        between = [value for value in order.above(x2) if order.prefers(x1, value)]
        for value in [x1, x2, *between]:
            if flips := (yield self.call((*fixed, value), rest1, rest2, depth)):
                self.say(depth, f"yes: the rest improves under {written_assignment({x: value})}")
                return (Flip(x, value),) * (value != x2) + flips + (Flip(x, x1),) * (value != x1)

        # Lines 22-28, repaired: they improve under x2, X steps to any value on the way to x1, and the test goes on.
        lower = self.net.sequence[len(fixed) + 1 :]
        for rest3 in itertools.product(*(self.net.variables[variable] for variable in lower)):
            if (before := (yield self.call((*fixed, x2), rest3, rest2, depth))) is not None:
                for value in [x1, *between]:
                    if (after := (yield self.call(fixed, (x1, *rest1), (value, *rest3), depth))) is not None:
                        self.say(depth, f"yes: by way of {self.spell(len(fixed), (value, *rest3))}")
                        return (*before, Flip(x, value), *after)
        self.say(depth, "no: every way was tried")
        return None

    def spell(self, start: int, values: _Values) -> str:
        return written_assignment(dict(zip(self.net.sequence[start:], values, strict=False)))

    def say(self, depth: int, text: str) -> None:
        if self.trace:
            self.trace(depth, text)
