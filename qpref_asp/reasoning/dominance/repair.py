"""A shortcut: local search for a sequence of flips. It finds most in far less time than grounding takes.

To *reroute* a variable is to take its changes out of a draft, and put in those that leave the lightest faults. Each
round picks a fault, makes it weigh more, and reroutes its variable and one that affects it. This is the min-conflicts
heuristic, with the weights of the breakout method.

A draft without faults proves a "yes". The search never proves a "no", but it shows where to look for a proof.
"""

import heapq
import math
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TypeVar

import msgspec

from qpref_asp.model.names import Assignment
from qpref_asp.reasoning.dominance.draft import Draft, Step
from qpref_asp.watch import checkpoint

T = TypeVar("T")

_MOST_VALUES = 8
"""How many new values a variable may pass through in one reroute, which tries every change between two."""
_TRIALS_PER_ROUND = 64
"""How many changes a round may try on average. Rerouting a parent of hundreds of children tries thousands."""
_LEAST_COST = 0.05
"""What a change costs at least, so that none is made for nothing. A fault weighs 1 or more."""
_SHARED_WEIGHT = 0.3
"""When a round adds 1 to the weight of a fault, it adds this much to every fault that the variable can have."""


class _Change(msgspec.Struct, frozen=True):
    """A variable takes a value, as part of a step that is in the draft, or else alone between two times."""

    value: str
    when: Step | tuple[float, float]
    previous: "_Change | None"


_Ways = dict[str, tuple[float, _Change | None]]
"""For each value that a variable can have at some time, the least cost of getting there, and the last change."""


class Repair:
    """Rids a draft of its faults. Its choices are seeded, so that the same query always gets the same flips."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._random = random.Random(0).random  # the one method that gives the same numbers in every Python
        self._blame = dict.fromkeys(draft.domains, 0)
        self._picked: Counter[tuple[str, ...]] = Counter()
        self._trials = 0

    def rounds(self, most: int) -> Iterator[tuple[str, int]]:
        """Yield the variable of each round's fault, and how often it has been to blame, until there is no fault.

        It gives up after the `most` rounds, or sooner if they are much dearer than usual.
        """
        draft = self._draft
        for _ in range(most):
            if not draft.faults or self._trials > most * _TRIALS_PER_ROUND:
                return
            checkpoint()
            fault = self._pick(list(draft.faults))
            name, value = self._pick(list(fault.changes.items()))
            self._blame[name] += 1
            self._picked[self._situation(name, value, fault.before)] += 1
            yield name, self._blame[name]
            if draft.affecting[name]:
                self._reroute(self._pick(draft.affecting[name]))
            self._reroute(name)

    def suspects(self, name: str) -> Iterator[str]:
        """Yield the variable, and then again and again the most blamed neighbour of those that were yielded."""
        queue = [(0, 0, name)]
        seen = {name}
        while queue:
            _, _, suspect = heapq.heappop(queue)
            yield suspect
            blamed_below = [other for other in self._draft.affected[suspect] if self._blame[other]]
            for other in (*self._draft.affecting[suspect], *blamed_below):
                if other not in seen:
                    seen.add(other)
                    heapq.heappush(queue, (-self._blame[other], len(seen), other))

    def _pick(self, choices: Sequence[T]) -> T:
        return choices[int(self._random() * len(choices))]

    def _situation(self, name: str, value: str, before: Assignment) -> tuple[str, ...]:
        """Return what makes two faults the same: the variable, its new and old values, and those of its parents."""
        return (name, value, before[name], *map(before.__getitem__, self._draft.whole[name].parents))

    def _weight(self, name: str, value: str, before: Assignment) -> float:
        """Return what it costs if this change is part of a fault."""
        if not self._blame[name]:
            return 1
        return 1 + _SHARED_WEIGHT * self._blame[name] + self._picked.get(self._situation(name, value, before), 0)

    def _cost_of_change(self) -> float:
        # The noise lets the search wander among drafts that are about as good.
        return _LEAST_COST + self._random()

    def _reroute(self, name: str) -> None:
        """Replace the variable's changes by the cheapest that lead to its goal."""
        candidates = self._candidates(name)
        steps = self._draft.take_out(name)
        self._trials += (len(steps) + 1) * len(candidates) ** 2
        values = {}
        change = self._cheapest_way(name, candidates, steps)
        while change:
            if isinstance(change.when, Step):
                step = change.when
            else:
                earliest, latest = change.when
                step = Step(time=earliest + (latest - earliest) * self._random())
            values[step] = change.value
            change = change.previous
        self._draft.put_in(name, values, among=steps)

    def _candidates(self, name: str) -> Sequence[str]:
        """Return the values that a reroute may use. Of a large domain, those that are in use and a few at random."""
        draft = self._draft
        domain = draft.domains[name]
        if len(domain) <= _MOST_VALUES:
            return domain
        drawn = [self._pick(domain) for _ in range(_MOST_VALUES)]
        return list(dict.fromkeys([*draft.values_of(name), *drawn]))

    def _cheapest_way(self, name: str, candidates: Sequence[str], steps: Sequence[Step]) -> _Change | None:
        """Return the last change of that way, by dynamic programming along the steps of the variable's neighbours."""
        draft = self._draft
        ways: _Ways = dict.fromkeys([*candidates, draft.goal[name]], (math.inf, None))
        ways[draft.start[name]] = (0, None)
        outcome = draft.read_by(name, draft.start)
        time = 0.0
        for step in steps:
            ways = self._with_own_step(name, ways, outcome, (time, step.time))
            ways = self._past(step, name, ways, outcome)
            step.advance(outcome)
            time = step.time
        ways = self._with_own_step(name, ways, outcome, (time, 1.0))
        _, last_change = ways[draft.goal[name]]
        return last_change

    def _with_own_step(self, name: str, ways: _Ways, outcome: Assignment, when: tuple[float, float]) -> _Ways:
        """Return the ways that there are if the variable may also change alone between two times."""
        order = self._draft.net.tables[name].order(outcome)
        longer = dict(ways)
        for old, (cost, change) in ways.items():
            for new in ways:
                if cost >= longer[new][0]:
                    continue
                new_cost = cost + self._cost_of_change()
                if not order.allows(new, old):
                    new_cost += self._weight(name, new, {**outcome, name: old})
                if new_cost < longer[new][0]:
                    longer[new] = (new_cost, _Change(new, when, change))
        return longer

    def _past(self, step: Step, name: str, ways: _Ways, outcome: Assignment) -> _Ways:
        """Return the ways past a step, which may read the variable, and in which it may take part by a leap."""
        may_join = self._may_join(step, name)
        if name not in step.before and not may_join:
            return ways
        as_flip = self._draft.as_flip
        before = {**step.before, **outcome}
        longer = {}
        for old, (cost, change) in ways.items():
            before[name] = old
            if as_flip(before, step.changes) is None:
                for other, value in step.changes.items():
                    cost += self._weight(other, value, before)
            longer[old] = (cost, change)
        if not may_join:
            return longer
        for old, (cost, change) in ways.items():
            before[name] = old
            for new in ways:
                if new == old or cost >= longer[new][0]:
                    continue
                new_cost = cost + self._cost_of_change()
                if new_cost < longer[new][0] and as_flip(before, {**step.changes, name: new}):
                    longer[new] = (new_cost, _Change(new, step, change))
        return longer

    def _may_join(self, step: Step, name: str) -> bool:
        """Tell whether the variable frees one that changes in the step, or is freed by one."""
        if not self._draft.net.has_leaps:
            return False
        whole = self._draft.whole
        return any(other in whole[name].freers or name in whole[other].freers for other in step.changes)
