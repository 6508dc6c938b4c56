"""Feeds another program random tasks, and shrinks the first one on which it disagrees with us."""

import itertools
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from typing import Any, Literal, get_args

import msgspec

from qpref_asp.display.results import dumps
from qpref_asp.errors import InputError, no_such
from qpref_asp.experiments.dice import Dice
from qpref_asp.experiments.generators import ModelRB, generate, random_query
from qpref_asp.experiments.peers import Peer
from qpref_asp.experiments.simpler_tasks import simpler_tasks
from qpref_asp.experiments.tasks import Job, Runner
from qpref_asp.formats.json.writer import to_data
from qpref_asp.model.answers.base import Json
from qpref_asp.model.kinds import Kind
from qpref_asp.model.kinds.net import Net, flip_net
from qpref_asp.model.names import Outcome
from qpref_asp.model.options import Options

Question = Literal["solve", "dominates"]
KINDS: tuple[Kind, ...] = ("cp-net", "cpr-net", "lp-tree")
"""The default: a program that was written for these can go on passing."""
QUESTIONS: tuple[Question, ...] = get_args(Question)


class Crosscheck(msgspec.Struct, frozen=True):
    """The result of `crosscheck`: how many tasks were `checked`, and any `disagreement`.

    That is a small task with our answer as its `expect`. `theirs` is the other program's answer.
    """

    checked: int
    disagreement: Json | None = None
    theirs: bool | list[Outcome] | None = None
    evidence: tuple[str, ...] = ()


def crosscheck(
    command: str | Sequence[str] | None,
    *,
    seed: int = 0,
    count: int = 500,
    kinds: Sequence[Kind] = KINDS,
    questions: Sequence[Question] = QUESTIONS,
    partial: bool = True,
    time_limit: float = 10,
    progress: Callable[[], None] | None = None,
    options: Options | None = None,
) -> Crosscheck:
    """Compare another program's answers with ours on random tasks, and return the first disagreement, made small.

    The command starts once. It is written a task a line, and must give a result for each within `time_limit` seconds.
    With `partial`, some CP-nets have partial orders. `progress` is called after each task. Our side runs under
    the `options`; if those have encodings, a `command` of None checks them against the shipped ones.

    >>> import shutil
    >>> mine = shutil.copytree("encodings", "mine")
    >>> found = crosscheck(None, count=5, options=Options(encodings=mine))
    >>> found.checked, found.disagreement
    (5, None)
    """
    for noun, words, known in [("kind", kinds, get_args(Kind)), ("task", questions, QUESTIONS)]:
        for word in [word for word in words if word not in known] + [""] * (not words):
            raise InputError(no_such(noun, word, known))
    # Dominance in CP-nets is where implementations go wrong, so it gets the most tasks.
    sorts = [
        sort for sort in itertools.product(kinds, questions) for _ in range(1 + 4 * (sort == ("cp-net", "dominates")))
    ]
    dice = Dice(seed)
    if command is None and not (options and options.encodings is not None):
        raise InputError("give the program to check with --command, or your own --encodings to check against ours")
    with nullcontext() if command is None else Peer(command, time_limit) as peer:
        judge = _Judge(peer, options or Options())
        for number in range(1, count + 1):
            if found := judge.disagreement(_random_task(*dice.pick(sorts), partial, dice), number):
                return judge.shrunk(found)
            if progress:
                progress()
    return Crosscheck(count)


class _Judge:
    def __init__(self, peer: Peer | None, options: Options) -> None:
        self._peer, self._options, self._runner, self._ids = peer, options, Runner(), itertools.count(1)

    def _shipped(self, task: Json) -> Any:
        result = self._runner.run(Job(task, task["id"], "the task", ".", Options(), None))
        return result.get("dominates", result.get("outcomes"))

    def disagreement(self, task: Json, checked: int) -> Crosscheck | None:
        task = {"id": ""} | task | {"id": f"task-{next(self._ids)}"}
        try:
            theirs = self._peer.ask(task) if self._peer else self._shipped(task)
        except InputError as error:
            raise InputError(f"{error.cause}; the task was {dumps(task)}") from None
        ours = self._runner.run(Job(task | {"expect": theirs}, task["id"], "its answer", ".", self._options, None))
        if "error" in ours:
            raise InputError(f"{ours['error']}; the task was {dumps(task)}")
        # A batch forgives an `expect` that lists more than `n` outcomes, but an answer must not.
        surplus = isinstance(theirs, list) and len(theirs) > len(ours["outcomes"])
        if ours["match"] and not surplus:
            return None
        evidence = ours.get("evidence") or [f"The task asks for no more outcomes than {task['n']}."]
        answer = ours["dominates" if task["task"] == "dominates" else "outcomes"]
        return Crosscheck(checked, task | {"expect": answer}, theirs, tuple(evidence))

    def shrunk(self, found: Crosscheck) -> Crosscheck:
        while True:
            task = {key: value for key, value in (found.disagreement or {}).items() if key != "expect"}
            attempts = (self.disagreement(simpler, found.checked) for simpler in simpler_tasks(task))
            if (smaller := next(filter(None, attempts), None)) is None:
                return found
            found = smaller


def _random_task(kind: Kind, question: Question, partial: bool, dice: Dice) -> Json:
    """Small enough for a program that visits every outcome."""
    variables, domain = dice.pick([(2, 3), (2, 4), (2, 5), (3, 2), (3, 3), (3, 3), (3, 4), (4, 2), (4, 3), (5, 2)])
    constraints = (
        ModelRB(tightness=dice.pick([0.15, 0.3, 0.5]), r=dice.pick([0.4, 0.8])) if question == "solve" else None
    )
    share = 0.3 if partial and kind == "cp-net" and dice.chance(0.25) else 0
    cyclic = 0.4 if kind == "cp-theory" and dice.chance(0.5) else 0
    instance = generate(
        kind, variables, dice.below(2**31), domain=domain, partial=share, constraints=constraints, cyclic=cyclic
    )
    task: Json = {"task": question, "instance": to_data(instance)}
    if question == "solve":
        variable = dice.pick(list(instance.variables))
        assumed = {"assume": {variable: dice.pick(instance.variables[variable])}} if dice.chance(0.25) else {}
        # Any part of a Pareto set is a right answer for a smaller n, so ask for all of it.
        return task | assumed | {"n": 0 if instance.by_flips else dice.pick([0, 1, 3])}
    better, worse = random_query(instance, dice)
    if (net := flip_net(instance)) and dice.chance(0.5):
        trials = [_farthest(net, random_query(instance, dice)[1], dice) for _ in range(8)]
        _, better, worse = max(trials, key=lambda trial: trial[0])
    return task | ({"better": worse, "worse": better} if dice.chance(0.1) else {"better": better, "worse": worse})


def _farthest(net: Net, start: Outcome, dice: Dice) -> tuple[int, Outcome, Outcome]:
    """An outcome above the start, with how many flips it needs beyond one for each change, as many as can be.

    Such detours are what an incomplete search misses.
    """
    level, seen, distance, found = [start], {tuple(start.values())}, 0, (0, start, start)
    while level:
        distance += 1
        above = (o | {x: v} for o in level for x, table in net.tables.items() for v in table.order(o).above(o[x]))
        fresh = {key: outcome for outcome in above if (key := tuple(outcome.values())) not in seen}
        seen.update(fresh)
        for outcome in (level := dice.shuffled(list(fresh.values()))):
            if (detour := distance - len(outcome.items() - start.items())) >= found[0]:
                found = detour, outcome, start
    return found
