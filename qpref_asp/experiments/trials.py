"""Measures one run of a study, inside a worker: one contender on one task.

A run's time must not depend on the runs before it. So qpref reads and grounds each instance anew, and has imported all
its modules before the first clock starts. To draw the task and to judge the answer takes none of the contender's time.
"""

import contextlib
import functools
import gc
import importlib
import pkgutil
import threading
import time
import warnings
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, Literal, NamedTuple

import msgspec

from qpref_asp.display.results import answer_word
from qpref_asp.errors import InputError, InputWarning, QprefError, TimeLimitError, UnsupportedError, quote
from qpref_asp.experiments.comparable import Comparable, comparable_options, comparable_outcomes, comparable_truth
from qpref_asp.experiments.generators import Recipe
from qpref_asp.experiments.jobs import Job, Trial
from qpref_asp.experiments.peers import NoAnswerInTimeError, Peer, close_all
from qpref_asp.experiments.runner import LoadedTask, Runner
from qpref_asp.experiments.tasks import ANSWER_KEYS, Task, checked_task
from qpref_asp.formats import files
from qpref_asp.formats.json import syntax as json_syntax
from qpref_asp.formats.table import format_named
from qpref_asp.model.answers.base import Json
from qpref_asp.model.instance import Instance
from qpref_asp.model.options import Options, Statistics
from qpref_asp.watch import Clock

Status = Literal["answered", "timeout", "refused", "error"]

SECONDS_DIGITS = 4
_READING_SECONDS = 60
_QUESTIONS_OF_THE_PAPER = ("solve", "dominates")
_IMPORTED_AHEAD = ("model", "paper", "asp", "formats", "reasoning")


class Drawn(NamedTuple):
    """Stands for a generated task in a job. The worker draws it, so a study never holds all its instances at once."""

    recipe: Recipe
    id: str


class Measured(msgspec.Struct, kw_only=True):
    """How a run went."""

    status: Status = "answered"
    seconds: float = 0
    answer: Comparable | None = None
    statistics: Statistics | None = None
    remarks: list[str] = []
    """Why there is no answer, and any warnings."""


def measured_in(result: Json, job: Job) -> Measured:
    """Return what a worker's result says of a run, also if the worker died."""
    if "error" in result:
        cause = result["error"].removeprefix(f"{job.place}: ")  # the row names the task
        return Measured(status="error", remarks=[cause])
    measured: Measured = result["measured"]
    return measured


class Referee:
    """Gives tasks to contenders, times them, and makes their answers comparable. It keeps their programs running."""

    def __init__(self) -> None:
        self._shipped = Runner()
        self._programs: dict[Trial, Peer] = {}
        self._programs_lock = threading.RLock()
        self._is_closed = False

    def run(self, job: Job) -> Json:
        """Return the result of a job that has a trial. `measured_in` reads it."""
        assert job.time_limit is not None
        measured = Measured()
        try:
            self._measure(job, measured)
        except NoAnswerInTimeError:
            measured.status = "timeout"
        except QprefError as error:
            measured.status = "refused" if isinstance(error, UnsupportedError) else "error"
            measured.remarks.insert(0, str(error))
        except MemoryError:
            measured.status = "error"
            measured.remarks.insert(0, "out of memory")

        if measured.status == "answered" and measured.seconds > job.time_limit:
            measured.status = "timeout"
            measured.answer = None
        if measured.status == "timeout" or measured.seconds > job.time_limit:
            measured.seconds = job.time_limit
        return {"id": job.id, "measured": measured}

    def _measure(self, job: Job, measured: Measured) -> None:
        """Fill in what is learnt of a run, as far as it gets."""
        if isinstance(job.data, Drawn):
            job = job._replace(data=_drawn(job.data, measured.remarks) | {"id": job.place})
        assert job.trial
        task = checked_task(job.data)
        constants = [f"--const={name}={value}" for name, value in job.options.constants().items()]
        shipped_job = job._replace(options=Options(clingo=constants))  # those are part of an ASP instance

        if job.trial.command is None:
            answer = _ask_qpref(job, measured)
        else:
            answer = self._ask_program(job, self._loaded(shipped_job, task), measured)

        if task.task == "solve":
            loaded = self._loaded(shipped_job, task)
            measured.answer = comparable_outcomes(answer, loaded, shipped_job, self._shipped)
        elif task.task == "options":
            measured.answer = comparable_options(answer, self._loaded(shipped_job, task))
        else:
            measured.answer = comparable_truth(answer, task.expect)
        if measured.answer.remark:
            measured.remarks.insert(0, measured.answer.remark)

    def _loaded(self, job: Job, task: Task) -> LoadedTask:
        """Read a task's files on nobody's time. An ASP instance may never end grounding, so this has a limit too."""
        assert job.time_limit is not None
        seconds = max(job.time_limit, _READING_SECONDS)
        try:
            return Clock(seconds).run(lambda: self._shipped.load(job, task))
        except TimeLimitError:
            raise InputError(f"the instance could not be read in {seconds:g} s") from None

    def _ask_program(self, job: Job, loaded: LoadedTask, measured: Measured) -> Any:
        """Return another program's answer. One that fails to give any is started anew for its next task."""
        assert job.trial
        task = _self_contained(job, loaded)
        program = self._program(job)
        if program.has_surplus_output():  # it would be taken for the answer to this task
            measured.remarks.append("the program was started anew, as it printed more than one line for its last task")
            self._kill_program(job.trial)
            program = self._program(job)
        try:
            with _timed(measured):
                return program.ask(task)
        except UnsupportedError:
            raise
        except InputError:
            self._kill_program(job.trial)
            raise

    def _kill_program(self, trial: Trial) -> None:
        with self._programs_lock:
            if trial in self._programs:
                self._programs.pop(trial).kill()

    def _program(self, job: Job) -> Peer:
        """Return the contender's program, which is started if it doesn't run."""
        trial = job.trial
        assert trial
        assert trial.command is not None
        assert job.time_limit is not None
        with self._programs_lock:
            if self._is_closed:
                raise InputError("the study was stopped")
            if trial not in self._programs:
                # A machine of a cluster may not have the study's folder.
                folder = trial.folder if Path(trial.folder).is_dir() else "."
                with contextlib.chdir(folder):
                    self._programs[trial] = Peer(trial.command, job.time_limit, quiet=True)
            return self._programs[trial]

    def stop_programs(self) -> None:
        """Stop all programs that run."""
        with self._programs_lock:
            close_all(self._programs.values())
            self._programs.clear()

    def close(self) -> None:
        """Stop all programs, and let no other thread start one again."""
        self._is_closed = True
        self.stop_programs()


def _ask_qpref(job: Job, measured: Measured) -> Any:
    """Return qpref's answer under the job's options."""
    assert job.trial
    if job.options.engine == "paper" and job.data["task"] not in _QUESTIONS_OF_THE_PAPER:
        # A batch would let the encodings answer, and the contender get the credit.
        raise UnsupportedError(f"the paper has no algorithm for the task {quote(job.data['task'])}")
    statistics = Statistics()
    question = {key: value for key, value in job.data.items() if key != "expect"}
    options = msgspec.structs.replace(job.options, statistics=statistics)
    _import_ahead()
    gc.collect()  # what earlier runs left must not be collected on this one's time

    runner = Runner()  # it holds the ground program, which is so freed only after the clock has stopped
    with _timed(measured):
        result = runner.answer(job._replace(data=question, options=options), shortest=job.trial.shortest)

    measured.remarks += result.get("warnings", [])
    if options.engine == "asp":
        measured.statistics = msgspec.structs.replace(statistics)  # abandoned work may still add to the original
    if answer_word(result) in ("timeout", "unknown"):
        raise NoAnswerInTimeError("the time limit was reached")
    return result[ANSWER_KEYS[question["task"]]]


@contextlib.contextmanager
def _timed(measured: Measured) -> Iterator[None]:
    """Take the time of this block as that of the run, however it ends."""
    started = time.perf_counter()
    try:
        yield
    finally:
        measured.seconds = round(time.perf_counter() - started, SECONDS_DIGITS)


@functools.cache
def _import_ahead() -> None:
    """Import the modules that questions otherwise import when they first need them."""
    for name in _IMPORTED_AHEAD:
        package = importlib.import_module(f"qpref_asp.{name}")
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)
    gc.freeze()


def _drawn(drawn: Drawn, remarks: list[str]) -> Json:
    """Return a generated task, and add the generator's warnings to the remarks."""
    tasks, doubts = _tasks_of(drawn.recipe)
    remarks += doubts
    if drawn.id not in tasks:
        raise UnsupportedError("the instance has too few pairs of outcomes that pass the ordering test")
    return tasks[drawn.id]


@functools.lru_cache(1)
def _tasks_of(recipe: Recipe) -> tuple[dict[str, Json], list[str]]:
    """Return a recipe's tasks by their ids, and the generator's warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        tasks = {task["id"]: task for task in recipe.tasks()}
    return tasks, [str(warning.message) for warning in caught]


def _self_contained(job: Job, loaded: LoadedTask) -> Json:
    """Return the task for another program: with all constraints in an inline instance, and without its answer."""
    task: Json = {
        "id": job.id if loaded.task.id is None else loaded.task.id,
        "task": loaded.task.task,
        "instance": _inline(loaded.reasoner.instance),
    }
    if loaded.task.task == "solve":
        task["n"] = loaded.task.n
    if loaded.task.ranked:
        task["ranked"] = True
    if loaded.assumed:
        task["assume"] = {variable: _one_or_list(values) for variable, values in loaded.assumed.items()}
    if loaded.pair:
        task["better"], task["worse"] = loaded.pair
    if loaded.other is not None:
        task["other"] = _inline(loaded.other)
    return task


def _one_or_list(values: Collection[str]) -> str | list[str]:
    """Return a single value as it is, which is how `crosscheck` sends it, and several as a list."""
    listed = list(values)
    return listed[0] if len(listed) == 1 else listed


def _inline(instance: Instance) -> Any:
    """Return the instance as JSON that names no other file."""
    try:
        return json_syntax.parse(files.written(instance.replace(origin=None), format_named("json")))
    except InputError as error:
        raise UnsupportedError(f"a program gets the instance as JSON, but {error.cause}") from None
