"""Turns a study's `[[instances]]` tables into tasks: a grid of generated instances, or files of tasks."""

import itertools
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import msgspec

from qpref_asp import limits
from qpref_asp.errors import InputError, quote
from qpref_asp.experiments.batches import read_jobs
from qpref_asp.experiments.generators import Recipe
from qpref_asp.experiments.jobs import Job
from qpref_asp.experiments.studies import keys
from qpref_asp.experiments.studies.stamps import Stamp, stamps_of
from qpref_asp.experiments.studies.study import Settings, StudyTask, hash_of
from qpref_asp.experiments.tasks import Question, checked_task
from qpref_asp.experiments.trials import Drawn
from qpref_asp.model.options import Options

_AXES = {field.name: field.type for field in msgspec.structs.fields(Recipe) if field.name != "queries"}
"""The options of `generate` but for `queries`, with their types. Each may be a list."""
SETTINGS = (*_AXES, "tasks")
"""The keys that become columns of the results."""

_KEYS = (*SETTINGS, "queries", "question")
_ELSEWHERE = {
    "time_limit": "put it at the top of the file, before the first [[instances]]",
    "task": 'to keep only some of the tasks, write question = "dominates" or question = "solve"',
    "instance": 'name instance files in a file of tasks, and that file with tasks = "mine.jsonl"',
}


class TaskCollector:
    """Gathers the tasks of a study, table by table. It refuses more than the `most`."""

    def __init__(self, folder: Path, most: int) -> None:
        self._folder = folder
        self._most = most
        self._tasks: dict[str, StudyTask] = {}
        self._keys_used: set[str] = set()
        self._keys_with_lists: set[str] = set()

    @property
    def tasks(self) -> list[StudyTask]:
        """The tasks, in the order of the file."""
        return list(self._tasks.values())

    def columns(self) -> list[str]:
        """Return the settings that some table names."""
        return [key for key in SETTINGS if key in self._keys_used]

    def axes(self) -> list[str]:
        """Return the settings that some table gives a list."""
        return [key for key in SETTINGS if key in self._keys_with_lists]

    def add(self, table: dict[str, Any]) -> None:
        """Add the tasks of one table."""
        keys.check_keys(table, _KEYS, _ELSEWHERE)
        self._keys_used.update(table)
        self._keys_with_lists.update(key for key, value in table.items() if isinstance(value, list))
        count_before = len(self._tasks)
        if "tasks" in table:
            self._add_files(table)
        elif "kind" in table:
            self._add_grid(table)
        else:
            raise InputError('these instances need a "kind" to generate, or a file of "tasks"')
        if len(self._tasks) == count_before:
            raise InputError("these instances have no tasks", ("question" if "question" in table else "tasks",))

    def _require_room(self, count: int) -> None:
        if len(self._tasks) + count > self._most:
            raise limits.exceeded(limits.STUDY_RUNS, "runs in a study")

    def _add_grid(self, table: dict[str, Any]) -> None:
        """Add the tasks on each combination of the table's values."""
        axes = {key: _distinct_values(table, key, kind) for key, kind in _AXES.items() if key in table}
        questions = _questions(table, Literal["solve", "dominates"])
        queries = keys.typed("queries", table.get("queries", 0), int)
        if queries < 0:
            raise InputError("the number of queries can't be negative", ("queries",))
        if not queries and ("dominates" in questions or "prefix" in table):
            key = "prefix" if "prefix" in table else "question"
            raise InputError("say how many dominance queries to draw, as in queries = 5", (key,))
        if queries and questions == ["solve"]:
            raise InputError('these queries would not be asked, as the question is "solve"', ("queries",))
        if "branching" in axes and "lp-tree" not in axes["kind"]:
            raise InputError('"branching" is for the kind "lp-tree", and would have no effect here', ("branching",))

        self._require_room(queries)
        drawn_tasks = {"solve": "solve"} if not questions or "solve" in questions else {}
        drawn_tasks |= {f"dominates-{number}": "dominates" for number in range(1, queries + 1)}
        self._require_room(math.prod(map(len, axes.values())) * len(drawn_tasks))
        for values in itertools.product(*axes.values()):
            given = dict(zip(axes, values, strict=True))
            for task in generated_tasks(given, queries, drawn_tasks):
                if task.name in self._tasks:
                    raise InputError(f"an earlier table has the task {quote(task.name)} too")
                self._tasks[task.name] = task

    def _add_files(self, table: dict[str, Any]) -> None:
        """Add the tasks of the table's files."""
        for key in table:
            if key not in ("tasks", "question"):
                raise InputError(f'{quote(key)} is for generated instances, but these are a file of "tasks"', (key,))
        questions = _questions(table, Question)
        for file in _distinct_values(table, "tasks", str):
            jobs = _jobs_in(self._folder, file)
            hashes = _FileHashes()
            for job in jobs:
                question = _checked_question(job)
                if questions and question not in questions:
                    continue
                self._require_room(1)
                name = self._free_name(job, file)
                files_hash, stamps = hashes.of(job)
                self._tasks[name] = StudyTask(
                    name=name,
                    question=question,
                    settings={"tasks": file},
                    data=job.data,
                    folder=job.folder,
                    inputs_hash=hash_of(repr(sorted(job.data.items())), files_hash),
                    stamps=stamps,
                )

    def _free_name(self, job: Job, file: str) -> str:
        """Return the task's id, or if it has none or shares it, a name with its file and line."""
        _, _, line = job.place.rpartition(":")
        given = job.data.get("id")
        has_id = given not in (None, "")
        if has_id and str(given) not in self._tasks:
            return str(given)
        name = f"{given} ({file}:{line})" if has_id else f"{file}:{line}"
        if name in self._tasks:
            raise InputError(f"an earlier table has the tasks of {quote(file)} too", ("tasks",))
        return name


def generated_tasks(given: Settings, queries: int, drawn_tasks: dict[str, str]) -> Iterator[StudyTask]:
    """Yield tasks on the instance that some options of `generate` give. `drawn_tasks` has each one's question by id."""
    recipe = Recipe(**given, queries=queries)
    words = [str(value) if key == "kind" else f"{key}={str(value).lower()}" for key, value in given.items()]
    instance_name = " ".join(words)
    try:
        recipe.check()
    except InputError as error:
        raise InputError(f"{instance_name}: {error.cause}") from None
    settings = {key: getattr(recipe, key) for key in _AXES}
    for task_id, question in drawn_tasks.items():
        # The name says all that the task depends on, as a seed draws the same instance in every release.
        name = f"{instance_name} {task_id}"
        yield StudyTask(name=name, question=question, settings=settings, data=Drawn(recipe, task_id))


def _distinct_values(table: dict[str, Any], key: str, kind: Any) -> list[Any]:
    """Return the values of an axis."""
    values = keys.one_or_more(key, table[key], kind)
    if not values:
        raise InputError("an empty list leaves no instances", (key,))
    if len(set(values)) < len(values):
        raise InputError("this list has a value twice", (key,))
    return values


def _questions(table: dict[str, Any], known: Any) -> list[str]:
    """Return the questions that the table keeps, or none if it keeps all."""
    if "question" not in table:
        return []
    return _distinct_values(table, "question", known)


def _jobs_in(folder: Path, file: str) -> list[Job]:
    """Return the jobs of a file of tasks. A fault in the file as a whole is placed at the key that names it."""
    try:
        return read_jobs(folder / file, Options(), None)
    except InputError as error:
        raise InputError(str(error), ("tasks",)) from None


def _checked_question(job: Job) -> str:
    """Return a task's question, or refuse a task that no contender could run."""
    try:
        return checked_task(job.data).task
    except InputError as error:
        raise InputError(str(error), file=job.place) from None


class _FileHashes:
    """Hashes the files that tasks read. Many tasks name the same ones, which are then read once."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, ...], tuple[str, tuple[Stamp, ...]]] = {}

    def of(self, job: Job) -> tuple[str, tuple[Stamp, ...]]:
        """Return the hash of all files of a task and their stamps, or refuse a task with one that can't be read."""
        paths = tuple(job.named_files())
        if paths not in self._known:
            contents = {}
            for path, content in job.contents().items():
                if isinstance(content, InputError):
                    raise InputError(str(content), file=job.place)
                contents[path] = content
            self._known[paths] = hash_of(*contents.values()), stamps_of(contents)
        return self._known[paths]
