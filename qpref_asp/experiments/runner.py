"""Answers one task, and compares the answer with the one that the task expects."""

import time
import warnings
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from typing import Any, NamedTuple

from qpref_asp.display.dominance import dominance_lines
from qpref_asp.display.layout import Block, lines
from qpref_asp.display.theories import consistency_lines, counterexample_lines
from qpref_asp.errors import InputWarning, QprefError, TimeLimitError, inside
from qpref_asp.experiments import mismatches
from qpref_asp.experiments.jobs import Job
from qpref_asp.experiments.tasks import Task, checked_task
from qpref_asp.formats import files
from qpref_asp.formats.catalogues import Opened
from qpref_asp.formats.json import reader as json_format
from qpref_asp.model.answers.base import Json, unknown
from qpref_asp.model.answers.solution import Member
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Condition, Outcome
from qpref_asp.model.provenance import Reference
from qpref_asp.reasoning.reasoner import Reasoner
from qpref_asp.watch import Clock

_KEPT_REASONERS = 4


class LoadedTask(NamedTuple):
    """A task whose files are read, and whose names are checked against its instance."""

    task: Task
    reasoner: Reasoner
    assumed: Condition
    pair: tuple[Outcome, ...] = ()
    """For dominance: the better outcome and the worse."""
    other: Instance | None = None
    """For subsumption: the other instance."""

    def outcome(self, raw: object, key: str) -> Outcome:
        """Return JSON as an outcome of the instance. An error names the key that it stood under."""
        with inside(key):
            return self.reasoner.instance.checked_outcome(json_format.names(raw))

    def expected_options(self) -> Condition:
        """Return the values that a task on options expects. It need not name every variable."""
        with inside("expect"):
            return self.reasoner.instance.checked_choices(json_format.names(self.task.expect or {}))


class _Progress:
    """Holds a way to get what is proved so far, which is all that a time limit leaves of an answer."""

    so_far: Callable[[], Json] = dict


class Runner:
    """Runs jobs. It keeps the last few instances ready, so that many tasks on one read and ground it once."""

    def __init__(self) -> None:
        self._recent: list[tuple[object, Reasoner]] = []

    def run(self, job: Job) -> Json:
        """Return the job's result, which has an "error" if it could not be run."""
        try:
            return self.answer(job)
        except QprefError as error:
            return job.failed(error)
        except MemoryError:
            self._recent.clear()
            return job.failed("out of memory")

    def answer(self, job: Job, *, shortest: bool = False) -> Json:
        """Return the job's result, or raise what keeps it from being run. At the time limit, what is proved."""
        started = time.perf_counter()
        task = checked_task(job.data)
        result = {"id": job.id} | unknown(task.task)
        if task.expect is not None:
            result["match"] = None

        progress = _Progress()
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            try:
                result |= Clock(job.time_limit).run(lambda: _answer(self.load(job, task), progress, shortest))
            except TimeLimitError:
                result |= progress.so_far()

        result["seconds"] = round(time.perf_counter() - started, 4)
        doubts = [str(warning.message) for warning in caught if warning.category is InputWarning]
        if doubts:
            result["warnings"] = doubts
        return result

    def load(self, job: Job, task: Task) -> LoadedTask:
        """Read the files of a job's task, and check its names."""
        query = None if task.query is None else job.read_query(task.query)
        given = query.net if query else task.instance
        reasoner = self._reasoner(job, given, task.constraints, "instance").within(task.where)
        with inside("assume"):
            assumed = reasoner.instance.checked_assumptions(json_format.names(task.assume))
        loaded = LoadedTask(task, reasoner, assumed)

        if task.task == "subsumes":
            return loaded._replace(other=self._reasoner(job, task.other, [], "other").instance)
        if task.task != "dominates":
            return loaded
        if query:
            return loaded._replace(pair=tuple(query.outcomes(reasoner.instance)))
        return loaded._replace(pair=(loaded.outcome(task.better, "better"), loaded.outcome(task.worse, "worse")))

    def _reasoner(self, job: Job, given: Any, constraints: list[str], key: str) -> Reasoner:
        """Return a reasoner on an instance that is given under a key, as a path or inline."""
        # Python holds True and 1 to be equal, but as names they differ.
        identity = (repr(given), constraints, job.folder, job.options, job.shipped)
        for known, reasoner in self._recent:
            if known == identity:
                return reasoner

        is_path = isinstance(given, str)
        catalogues = (Opened(Reference(path), job.read(path)) for path in constraints)
        with nullcontext() if is_path else inside(key):
            content = job.read(given) if is_path else given
            instance = files.read_instance(content, job.options.constants(), catalogues)
        reasoner = Reasoner(instance, job.options)
        self._recent = [(identity, reasoner), *self._recent[: _KEPT_REASONERS - 1]]
        return reasoner


def _answer(loaded: LoadedTask, progress: _Progress, shortest: bool) -> Json:
    """Return the JSON of the task's command, with the verdict on what it expects."""
    match loaded.task.task:
        case "solve":
            return _solve(loaded, progress)
        case "options":
            return _options(loaded)
        case "dominates":
            return _dominates(loaded, shortest)
        case "consistent":
            return _consistent(loaded)
        case "subsumes":
            return _subsumes(loaded)


def _solve(loaded: LoadedTask, progress: _Progress) -> Json:
    task = loaded.task
    expected = None
    if isinstance(task.expect, list):
        expected = [loaded.outcome(each, "expect") for each in task.expect]

    outcomes = loaded.reasoner.solve(task.n, assume=loaded.assumed, ranked=task.ranked)
    members: list[Member] = []
    progress.so_far = lambda: outcomes.solution(members, stopped=True, complete=task.complete).to_dict()
    for member in outcomes.members(complete=task.complete):
        members.append(member)  # one by one, so that a time limit keeps them

    verdict = {}
    if expected is not None:
        verdict = _verdict_on_outcomes(loaded, [member.outcome for member in members], expected)
    return outcomes.solution(members, stopped=False, complete=task.complete).to_dict() | verdict


def _verdict_on_outcomes(loaded: LoadedTask, found: list[Outcome], expected: list[Outcome]) -> Json:
    """Return "match", with "evidence" if the outcomes that were found are not those expected."""
    task, reasoner, assumed = loaded.task, loaded.reasoner, loaded.assumed
    if task.ranked and reasoner.instance.by_flips:
        return _verdict(mismatches.of_ranking(reasoner, assumed, len(found), expected[: task.n or None]))
    if mismatches.match(reasoner, assumed, found, expected, task.n):
        return {"match": True}
    return {"match": False, "evidence": list(mismatches.evidence(reasoner, assumed, found, expected))}


def _options(loaded: LoadedTask) -> Json:
    expected = loaded.expected_options()
    found = loaded.reasoner.options(loaded.assumed)
    if loaded.task.expect is None:
        return found.to_dict()
    return found.to_dict() | _verdict(mismatches.of_options(loaded.reasoner, loaded.assumed, found, expected))


def _verdict(faults: Iterable[str]) -> Json:
    """Return a match if there are no faults, and else a mismatch with those as its evidence."""
    evidence = list(faults)
    if evidence:
        return {"match": False, "evidence": evidence}
    return {"match": True}


def _dominates(loaded: LoadedTask, shortest: bool) -> Json:
    better, worse = loaded.pair
    answer = loaded.reasoner.dominates(better, worse, shortest=shortest)
    evidence = dominance_lines(loaded.reasoner.instance, answer, better, worse)
    return _with_verdict(loaded.task, answer.to_dict(), evidence)


def _consistent(loaded: LoadedTask) -> Json:
    cycle = loaded.reasoner.cycle()
    answer: Json = {"consistent": not cycle}
    if cycle:
        answer["cycle"] = cycle.to_dict()
    return _with_verdict(loaded.task, answer, consistency_lines(loaded.reasoner.instance, cycle))


def _subsumes(loaded: LoadedTask) -> Json:
    assert loaded.other is not None
    answer = loaded.reasoner.subsumes(loaded.other)
    return _with_verdict(loaded.task, answer.to_dict(), counterexample_lines(answer))


def _with_verdict(task: Task, answer: Json, evidence: Iterable[Block]) -> Json:
    """Return a yes or a no with "match", if the task expects one, and with the evidence if it expects the other."""
    if task.expect is None:
        return answer
    if answer[task.task] == task.expect:
        return answer | {"match": True}
    return answer | {"match": False, "evidence": list(lines(evidence))}
