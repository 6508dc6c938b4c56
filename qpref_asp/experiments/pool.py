"""Shares out jobs among worker processes on this machine."""

import itertools
import queue
import threading
from collections import deque
from collections.abc import Generator, Iterator, Sequence

from qpref_asp.experiments.jobs import Job
from qpref_asp.experiments.queues import next_from
from qpref_asp.experiments.workers import Worker
from qpref_asp.model.answers.base import Json

_CHUNKS_PER_WORKER = 4
"""With fewer, one worker may be left with a long chunk while the others idle."""


def run_in_processes(jobs: Sequence[Job], processes: int) -> Generator[Json, None, None]:
    """Yield each job's result as it comes."""
    longest = max(1, len(jobs) // (_CHUNKS_PER_WORKER * processes))
    waiting = deque(_chunks(jobs, longest))
    results: queue.SimpleQueue[Json | BaseException] = queue.SimpleQueue()
    workers = [Worker() for _ in range(min(processes, len(waiting)))]

    def feed(worker: Worker) -> None:
        """Give a worker one chunk after another, until none is left."""
        try:
            for chunk in _drained(waiting):
                for job in chunk:
                    results.put(worker.run(job))
        except BaseException as failure:
            results.put(failure)

    try:
        for worker in workers:
            threading.Thread(target=feed, args=[worker], daemon=True).start()
        for _ in jobs:
            result = next_from(results)
            if isinstance(result, BaseException):
                raise result
            yield result
    finally:
        waiting.clear()
        for worker in workers:
            worker.close()


def _drained(waiting: deque[list[Job]]) -> Iterator[list[Job]]:
    """Take chunks from a queue that other threads take from too."""
    while True:
        try:
            yield waiting.popleft()
        except IndexError:
            return


def _chunks(jobs: Sequence[Job], longest: int) -> Iterator[list[Job]]:
    """Yield the jobs in chunks. Neighbouring tasks on one instance stay together, so that one worker prepares it."""
    for _, neighbours in itertools.groupby(jobs, key=_subject):
        while chunk := list(itertools.islice(neighbours, longest)):
            yield chunk


def _subject(job: Job) -> object:
    """Return the job's instance, or if it names none, something that only its own task has."""
    if isinstance(job.data, dict) and job.data.get("instance"):
        return job.data["instance"]
    return job.place
