"""Reads a file of tasks, and runs them here or on a cluster."""

import os
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from qpref_asp import source
from qpref_asp.errors import InputError
from qpref_asp.experiments.jobs import Job
from qpref_asp.experiments.pool import run_in_processes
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
    """Return a job for each task of a file or a list. For a line that is not JSON, the job's data is the error."""
    if options.trace or options.statistics:
        raise InputError("a batch runs in other processes, so it has neither a trace nor statistics")
    check_options(options)

    numbered: Iterable[tuple[int, Any]]
    if isinstance(tasks, str | os.PathLike):
        file = source.read(tasks)
        folder = Path(tasks).parent.as_posix()
        origin = f"{file.name}:"
        numbered = _numbered_lines(file)
    else:
        folder = "."
        origin = "task "
        numbered = enumerate(map(dict, tasks), 1)
    return [Job(data, _id(data, number), f"{origin}{number}", folder, options, time_limit) for number, data in numbered]


def _numbered_lines(file: source.Source) -> Iterator[tuple[int, Any]]:
    """Yield the number and the parsed JSON of each line that is not blank."""
    text = file.text()
    # Lines with ids but no "task" are tasks that lack a key, unless they are the nodes of a tree.
    has_tasks = '"task"' in text or ('"id"' in text and '"kind"' not in text)
    if text.strip() and not has_tasks:
        cause = 'this is no file of tasks, which has a JSON object with a "task" on each line'
        raise InputError(cause, file=file.name)
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            yield number, _parsed(line)


def _parsed(line: str) -> Any:
    """Return a line's JSON, or the error that says why it has none."""
    try:
        return json_syntax.parse(line)
    except InputError as error:
        _, _, column = error.place.partition(":")
        return InputError(f"column {column or 1}: {error.cause}")


def _id(data: Any, number: int) -> json_syntax.Name:
    """Return the id that a task gives itself, or else one made of its number."""
    given = data.get("id") if isinstance(data, dict) else None
    if isinstance(given, json_syntax.Name):
        return given
    return f"#{number}"


def check_places(processes: int, scheduler: str | None) -> None:
    """Refuse a choice of where to run that makes no sense."""
    if processes < 1:
        raise InputError("the number of jobs must be at least 1")
    if processes > 1 and scheduler is not None:
        raise InputError("a cluster has its own workers, so give either a scheduler or a number of jobs")


def run_jobs(jobs: Sequence[Job], processes: int = 1, scheduler: str | None = None) -> Generator[Json, None, None]:
    """Yield each job's result as it comes. Closing the generator stops the jobs that still run."""
    check_places(processes, scheduler)
    if scheduler is None:
        return run_in_processes(jobs, processes)
    from qpref_asp.experiments.cluster import run_on_cluster

    return run_on_cluster(jobs, scheduler)
