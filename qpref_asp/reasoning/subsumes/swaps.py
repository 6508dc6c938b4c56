"""Tests the pairs of outcomes from which all of another instance's dominances follow.

swaps.lp proposes them. The evidence for each shows which values it rests on, and all pairs that share those need no
test of their own.
"""

from collections.abc import Sequence
from typing import NamedTuple

from qpref_asp import watch
from qpref_asp.asp import facts
from qpref_asp.asp.solver import Model, Solver, read_outcome
from qpref_asp.errors import InputError, count, some
from qpref_asp.model.answers.dominance import Subsumption
from qpref_asp.model.flips import Flip
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net, flip_net
from qpref_asp.model.names import Outcome
from qpref_asp.reasoning.dominance.question import dominance
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.plan import Method

_SWEEPS_WITH_TIES = 3
"""Ties may come before and after the one flip that gains."""


class _Grounds(NamedTuple):
    """What the evidence for a dominance rests on."""

    read: set[str]
    """The variables whose values in the worse outcome it reads."""
    free: set[str]
    """The variables whose values in the better outcome don't matter."""


def subsumption(engines: Engines, other: Instance) -> Subsumption:
    """Decide whether every dominance of the other instance holds in this one."""
    if not engines.plan.uses(Method.SWAPS):
        raise InputError("subsumption rests on what the shipped encodings of dominance mean, so it takes no others")
    for instance in (engines.instance, other):
        instance.require_listed("subsumption, which is about all of them, can't be decided")
    _require_same_variables(engines.instance, other)
    swaps = _Swaps(engines, other)
    tried = 0
    while pair := swaps.next_pair():
        tried += 1
        watch.report(f"{count(tried, 'pair')} compared")
        better, worse = pair
        grounds = _grounds(engines, better, worse)
        if grounds is None:
            return Subsumption(False, better, worse)
        swaps.rule_out(grounds, better, worse)
    return Subsumption(True)


def _require_same_variables(one: Instance, other: Instance) -> None:
    variables = {**one.variables, **other.variables}
    differing = [x for x in variables if set(one.variables.get(x, ())) != set(other.variables.get(x, ()))]
    if differing:
        raise InputError(f"the two instances need the same variables and values, but they differ in {some(differing)}")


class _Swaps:
    """swaps.lp, with the other instance's dominance encodings."""

    def __init__(self, engines: Engines, other: Instance) -> None:
        domains = engines.instance.variables
        setup = engines.plan.setup
        solver = Solver([*other.dominance_encodings, "swaps.lp"], facts.order_facts(other, setup.library), setup)
        self._solver = solver
        self._question = []
        if other.by_flips:
            solver.ground_steps(_SWEEPS_WITH_TIES if other.has_ties else 1)
            self._question = [solver.literal("reached", solver.steps), solver.literal("gained", solver.steps)]
            self._question += [solver.literal("active", variable) for variable in domains]
        self._starts = solver.literals("start", domains)
        self._goals = solver.literals("goal", domains)
        self._same = {variable: solver.literal("same", variable) for variable in domains}

    def next_pair(self) -> tuple[Outcome, Outcome] | None:
        """Return a better and a worse outcome that no evidence so far covers, or None if there are none."""

        def read(model: Model) -> tuple[Outcome, Outcome]:
            return read_outcome(model, self._goals), read_outcome(model, self._starts)

        return self._solver.find(self._question, read)

    def rule_out(self, grounds: _Grounds, better: Outcome, worse: Outcome) -> None:
        """Rule out all pairs that the evidence for this one covers."""
        nogood = [self._starts[variable][worse[variable]] for variable in grounds.read]
        for variable, same in self._same.items():
            if variable in grounds.free:
                continue
            is_untouched = better[variable] == worse[variable] and variable not in grounds.read
            nogood.append(same if is_untouched else self._goals[variable][better[variable]])
        self._solver.forbid(nogood)


def _grounds(engines: Engines, better: Outcome, worse: Outcome) -> _Grounds | None:
    """Return what the dominance rests on, or None if it doesn't hold."""
    net = flip_net(engines.instance)
    if net and engines.plan.uses(Method.SINGLE_FLIP) and not net.are_tied(better, worse):
        flip = net.flip_between(better, worse)
        if flip:
            return _grounds_of_flips(net, [flip], worse)
    answer = dominance(engines, better, worse)
    if not answer.holds:
        return None
    if net:
        return _grounds_of_flips(net, answer.flips, worse)
    return _lexicographic_grounds(engines.instance, better, worse)


def _grounds_of_flips(net: Net, flips: Sequence[Flip], worse: Outcome) -> _Grounds:
    """Return what flips rest on. A variable's end is free if a flip could have set it, and no later one reads it."""
    read: set[str] = set()
    free: set[str] = set()
    changed: set[str] = set()
    outcome = dict(worse)
    for flip in flips:
        leaps = [leap for leap in net.leaps(flip.variable) if leap.allows(outcome, flip)]
        widest = max(leaps, key=lambda leap: len(leap.frees), default=None)
        parents = widest.condition if widest else net.tables[flip.variable].parents
        looked_at = {flip.variable, *parents}
        read |= looked_at
        free -= looked_at
        if widest:
            free.update(widest.frees)
        changed.update(flip.changes)
        outcome |= flip.changes
    return _Grounds(read | (changed - free), free)


def _lexicographic_grounds(instance: Instance, better: Outcome, worse: Outcome) -> _Grounds:
    """Return what a lexicographic comparison rests on: the path to the variable that decides, and its parents."""
    read: set[str] = set()
    free = set(worse)
    index = instance.next_stage(None, worse)
    while index is not None:
        table = instance.stages[index].table
        variable = table.variable
        free.remove(variable)
        if better[variable] != worse[variable]:
            read.update([variable, *table.parents])
            if table.order(worse).prefers(better[variable], worse[variable]):
                break
        elif len(instance.branches(index)) > 1:
            read.add(variable)
        index = instance.next_stage(index, worse)
    return _Grounds(read, free)
