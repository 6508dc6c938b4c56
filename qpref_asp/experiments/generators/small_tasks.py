"""Draws the tasks of a cross-check. They are small enough for a program that visits every outcome."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from qpref_asp.experiments.dice import Dice
from qpref_asp.experiments.generators.model_rb import ModelRB
from qpref_asp.experiments.generators.queries import random_query
from qpref_asp.experiments.generators.recipes import generate
from qpref_asp.formats.json.writer import to_data
from qpref_asp.model.answers.base import Json
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds import Kind
from qpref_asp.model.kinds.net import Net, flip_net
from qpref_asp.model.names import Outcome

Question = Literal["solve", "dominates"]

_SIZES = [(2, 3), (2, 4), (2, 5), (3, 2), (3, 3), (3, 3), (3, 4), (4, 2), (4, 3), (5, 2)]
"""Numbers of variables and of values."""
_WEIGHT_OF_CP_NET_DOMINANCE = 5
"""That is where implementations go wrong, so it gets the most tasks."""
_STARTS_FOR_DETOURS = 8


class _Query(NamedTuple):
    """A dominance that holds. Its `detour` is the number of flips that it needs beyond one for each change."""

    better: Outcome
    worse: Outcome
    detour: int


def small_tasks(seed: int, kinds: Sequence[Kind], questions: Sequence[Question], partial: bool) -> Iterator[Json]:
    """Yield tasks without end, and without ids. With `partial`, some CP-nets have partial orders."""
    choices = []
    for choice in itertools.product(kinds, questions):
        weight = _WEIGHT_OF_CP_NET_DOMINANCE if choice == ("cp-net", "dominates") else 1
        choices += [choice] * weight
    dice = Dice(seed)
    while True:
        kind, question = dice.pick(choices)
        instance = _small_instance(dice, kind, constrained=question == "solve", may_be_partial=partial)
        details = _solve_details(dice, instance) if question == "solve" else _dominance_details(dice, instance)
        yield {"task": question, "instance": to_data(instance), **details}


def _small_instance(dice: Dice, kind: Kind, *, constrained: bool, may_be_partial: bool) -> Instance:
    variables, domain = dice.pick(_SIZES)
    constraints = None
    if constrained:
        constraints = ModelRB(tightness=dice.pick([0.15, 0.3, 0.5]), r=dice.pick([0.4, 0.8]))
    partial = 0.0
    if may_be_partial and kind == "cp-net" and dice.chance(0.25):
        partial = 0.3
    cyclic = 0.0
    if kind == "cp-theory" and dice.chance(0.5):
        cyclic = 0.4
    seed = dice.below(2**31)
    return generate(kind, variables, seed, domain=domain, partial=partial, constraints=constraints, cyclic=cyclic)


def _solve_details(dice: Dice, instance: Instance) -> Json:
    """Return the `n` of a task to solve the instance, and sometimes an assumption."""
    details: Json = {}
    variable = dice.pick(list(instance.variables))
    if dice.chance(0.25):
        details["assume"] = {variable: dice.pick(instance.variables[variable])}
    # Any part of a Pareto set is a right answer for a smaller n, so ask for all of it.
    details["n"] = 0 if instance.by_flips else dice.pick([0, 1, 3])
    return details


def _dominance_details(dice: Dice, instance: Instance) -> Json:
    """Return the two outcomes of a dominance query. Many need a detour, which is what an incomplete search misses."""
    better, worse = random_query(instance, dice)
    net = flip_net(instance)
    if net is not None and dice.chance(0.5):
        candidates = []
        for _ in range(_STARTS_FOR_DETOURS):
            _, start = random_query(instance, dice)
            candidates.append(_longest_detour(dice, net, start))
        better, worse, _ = max(candidates, key=lambda query: query.detour)
    if dice.chance(0.1):
        better, worse = worse, better
    return {"better": better, "worse": worse}


def _longest_detour(dice: Dice, net: Net, start: Outcome) -> _Query:
    """Return the query from `start` with the longest detour, by a breadth-first search over flips of one variable."""
    longest = _Query(start, start, detour=0)
    seen = {tuple(start.values())}
    level = [start]
    distance = 0
    while level:
        distance += 1
        level = dice.shuffled(_next_level(net, level, seen))
        for outcome in level:
            changes = sum(outcome[variable] != start[variable] for variable in start)
            if distance - changes >= longest.detour:
                longest = _Query(outcome, start, detour=distance - changes)
    return longest


def _next_level(net: Net, level: Sequence[Outcome], seen: set[tuple[str, ...]]) -> list[Outcome]:
    """Return the new outcomes that are one improving flip from the level, and add them to those `seen`."""
    found = []
    for outcome in level:
        for variable, table in net.tables.items():
            for value in table.order(outcome).above(outcome[variable]):
                improved = outcome | {variable: value}
                values = tuple(improved.values())
                if values not in seen:
                    seen.add(values)
                    found.append(improved)
    return found
