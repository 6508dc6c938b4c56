"""Feeds another program random tasks, and shrinks the first one on which it disagrees with us."""

import itertools
from collections.abc import Callable, Collection, Sequence
from contextlib import nullcontext
from typing import Any, get_args

import msgspec

from qpref_asp.display.results import dumps
from qpref_asp.errors import InputError, no_such
from qpref_asp.experiments.generators.small_tasks import Question, small_tasks
from qpref_asp.experiments.jobs import Job
from qpref_asp.experiments.peers import Peer
from qpref_asp.experiments.runner import Runner
from qpref_asp.experiments.simpler_tasks import simpler_tasks
from qpref_asp.model.answers.base import Json
from qpref_asp.model.kinds import Kind
from qpref_asp.model.names import Outcome
from qpref_asp.model.options import Options

KINDS: tuple[Kind, ...] = ("cp-net", "cpr-net", "lp-tree")
"""The kinds that are sent by default. A new kind is not added, so that a program which passes goes on passing."""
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
    _check_words("kind", kinds, get_args(Kind))
    _check_words("task", questions, QUESTIONS)
    options = options or Options()
    if command is None and options.encodings is None:
        raise InputError("give the program to check with --command, or your own --encodings to check against ours")
    tasks = small_tasks(seed, kinds, questions, partial)
    with nullcontext() if command is None else Peer(command, time_limit) as peer:
        judge = _Judge(peer, options)
        for checked in range(1, count + 1):
            found = judge.compare(next(tasks))
            if found is not None:
                smallest = _shrink(found, judge)
                task = smallest.task | {"expect": smallest.ours}
                return Crosscheck(checked, task, smallest.theirs, smallest.evidence)
            if progress:
                progress()
    return Crosscheck(count)


def _check_words(noun: str, words: Sequence[str], known: Collection[str]) -> None:
    """Raise unless there is a word, and all are known."""
    if not words:
        raise InputError(no_such(noun, "", known))
    for word in words:
        if word not in known:
            raise InputError(no_such(noun, word, known))


class _Disagreement(msgspec.Struct, frozen=True):
    """A task with two different answers, and the evidence for ours."""

    task: Json
    ours: bool | list[Outcome]
    theirs: bool | list[Outcome]
    evidence: tuple[str, ...]


class _Judge:
    """Gives tasks to both sides. The other side is the peer, or without one the shipped encodings."""

    def __init__(self, peer: Peer | None, options: Options) -> None:
        self._peer = peer
        self._options = options
        self._runner = Runner()
        self._numbers = itertools.count(1)

    def compare(self, task: Json) -> _Disagreement | None:
        """Give the task a new id, and return how the two sides disagree on it, if they do."""
        contents = {key: value for key, value in task.items() if key != "id"}
        task = {"id": f"task-{next(self._numbers)}", **contents}
        try:
            theirs = self._their_answer(task)
        except InputError as error:
            raise InputError(f"{error.cause}; the task was {dumps(task)}") from None

        job = Job(task | {"expect": theirs}, task["id"], "its answer", ".", self._options, None)
        result = self._runner.run(job)
        if "error" in result:
            raise InputError(f"{result['error']}; the task was {dumps(task)}")
        ours = _answer_in(result)

        # A batch forgives an `expect` that lists more than `n` outcomes, but an answer must not.
        has_too_many = isinstance(theirs, list) and len(theirs) > len(ours)
        if result["match"] and not has_too_many:
            return None
        evidence = result.get("evidence") or [f"The task asks for no more outcomes than {task['n']}."]
        return _Disagreement(task, ours, theirs, tuple(evidence))

    def _their_answer(self, task: Json) -> Any:
        if self._peer is not None:
            return self._peer.ask(task)
        job = Job(task, task["id"], "the task", ".", Options(), None)
        return _answer_in(self._runner.run(job))


def _answer_in(result: Json) -> Any:
    """Return the boolean or the outcomes in a task's result."""
    return result.get("dominates", result.get("outcomes"))


def _shrink(disagreement: _Disagreement, judge: _Judge) -> _Disagreement:
    """Go on to the first simpler task on which the sides still disagree, until there is none."""
    while True:
        for task in simpler_tasks(disagreement.task):
            smaller = judge.compare(task)
            if smaller is not None:
                disagreement = smaller
                break
        else:
            return disagreement
