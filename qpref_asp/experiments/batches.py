"""Runs a file of tasks, here or on a cluster."""

import itertools
import os
import queue
import threading
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from qpref_asp import source
from qpref_asp.errors import InputError
from qpref_asp.experiments.queues import next_from
from qpref_asp.experiments.tasks import Job
from qpref_asp.experiments.workers import Worker
from qpref_asp.formats.json import syntax as json_syntax
from qpref_asp.model.answers.base import Json
from qpref_asp.model.options import Options
from qpref_asp.reasoning.preparation import check_options
from qpref_asp.source import FilePath


def batch(
    tasks: FilePath | Iterable[Mapping[str, Any]],
    *,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    options: Options | None = None,
) -> Generator[Json, None, None]:
    """Yield a result for each task of a file or a list, as it comes. `time_limit` is per task.

    The tasks run in `jobs` processes, or on the Dask cluster whose `scheduler` is at that address.

    >>> [result["outcomes"] for result in batch([{"task": "solve", "instance": "instances/wine.qpref"}])]
    [[{'main': 'meat', 'wine': 'white'}]]
    """
    return run_jobs(read_jobs(tasks, options or Options(), time_limit), jobs, scheduler)


def read_jobs(tasks: FilePath | Iterable[Mapping[str, Any]], options: Options, time_limit: float | None) -> list[Job]:
    """A line that is not JSON becomes a job whose data is the error."""
    if options.trace or options.statistics:
        raise InputError("a batch runs in other processes, so it has neither a trace nor statistics")
    check_options(options)
    entries: Iterable[tuple[int, Any]]
    if isinstance(tasks, str | os.PathLike):
        file = source.read(tasks)
        folder, origin, text = Path(tasks).parent.as_posix(), f"{file.name}:", file.text()
        _refuse_other_sorts(text, file.name)
        entries = ((number, _parsed(line)) for number, line in enumerate(text.split("\n"), 1) if line.strip())
    else:
        folder, origin, entries = ".", "task ", enumerate(map(dict, tasks), 1)
    return [Job(data, _id(data, number), f"{origin}{number}", folder, options, time_limit) for number, data in entries]


def _refuse_other_sorts(text: str, file: str) -> None:
    if text.strip() and '"task"' not in text and ('"id"' not in text or '"kind"' in text):
        raise InputError('this is no file of tasks, which has a JSON object with a "task" on each line', file=file)


def _parsed(line: str) -> Any:
    try:
        return json_syntax.parse(line)
    except InputError as error:
        return InputError(f"column {error.place.partition(':')[2] or 1}: {error.cause}")


def _id(data: Any, number: int) -> json_syntax.Name:
    given = data.get("id") if isinstance(data, dict) else None
    return given if isinstance(given, json_syntax.Name) else f"#{number}"


def run_jobs(jobs: Sequence[Job], processes: int = 1, scheduler: str | None = None) -> Generator[Json, None, None]:
    if processes < 1:
        raise InputError("the number of jobs must be at least 1")
    if scheduler is not None and processes > 1:
        raise InputError("a cluster has its own workers, so give either a scheduler or a number of jobs")
    if scheduler is None:
        return _run_here(jobs, processes)
    from qpref_asp.experiments.cluster import run_on_cluster

    return run_on_cluster(jobs, scheduler)


def _run_here(jobs: Sequence[Job], processes: int) -> Generator[Json, None, None]:
    waiting = deque(_runs(jobs, longest=max(1, len(jobs) // (4 * processes))))
    results: queue.SimpleQueue[Json | BaseException] = queue.SimpleQueue()
    workers = [Worker() for _ in range(min(processes, len(waiting)))]

    def feed(worker: Worker) -> None:
        try:
            while True:
                for job in waiting.popleft():
                    results.put(worker.run(job))
        except IndexError:
            return
        except BaseException as failure:
            results.put(failure)

    try:
        for worker in workers:
            threading.Thread(target=feed, args=[worker], daemon=True).start()
        for _ in jobs:
            if isinstance(result := next_from(results), BaseException):
                raise result
            yield result
    finally:
        waiting.clear()
        for worker in workers:
            worker.close()


def _runs(jobs: Sequence[Job], longest: int) -> Iterator[list[Job]]:
    """Neighbouring tasks on one instance stay together, so that one worker prepares it."""

    def subject(job: Job) -> object:
        return (job.data.get("instance") or job.place) if isinstance(job.data, dict) else job.place

    for _, group in itertools.groupby(jobs, key=subject):
        while run := list(itertools.islice(group, longest)):
            yield run
