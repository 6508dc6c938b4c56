"""Runs tasks on a Dask cluster. Files travel with each task, so the workers need no shared disk."""

import functools
import itertools
import logging
import os
import queue
import tempfile
import threading
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import msgspec

from qpref_asp import source
from qpref_asp.errors import InputError, warn
from qpref_asp.experiments.queues import next_from
from qpref_asp.experiments.tasks import Job, portable, read_query
from qpref_asp.experiments.workers import Worker
from qpref_asp.formats import files
from qpref_asp.model.answers.base import Json

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.2
_QUEUED_PER_THREAD = 4
_local = threading.local()


def run_on_cluster(jobs: Sequence[Job], address: str) -> Generator[Json, None, None]:
    try:
        import distributed
    except ImportError:
        raise InputError('a scheduler needs Dask: install the extra with `pip install ".[cluster]"`') from None
    for logger in ("distributed", "distributed.client"):
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    lost = InputError(f"lost the connection to the scheduler at {address}")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"can't reach a Dask scheduler at {address}: {error}") from None
    with client:
        waiting = iter(jobs)
        running: dict[distributed.Future[Json], Job] = {}
        finished: queue.SimpleQueue[distributed.Future[Json]] = queue.SimpleQueue()
        if not client.nthreads():
            warn("the cluster has no workers yet; the tasks will wait for one")
        for _ in jobs:
            try:
                # Only a few tasks are out at a time, as each carries its files.
                room = _QUEUED_PER_THREAD * max(1, sum(client.nthreads().values())) - len(running)
                for job in itertools.islice(waiting, max(room, 0)):
                    running[future := client.submit(_run_remotely, _Parcel(job), pure=False)] = job
                    future.add_done_callback(finished.put)
            except (OSError, RuntimeError, AttributeError, distributed.client.ClosedClientError):
                raise lost from None
            job = running.pop(future := next_from(finished))
            try:
                result = future.result()
            except distributed.KilledWorker:
                result = job.failed("the cluster's workers died while they ran this task")
            except Exception as error:
                if client.status != "running" or getattr(error, "reason", None) == "scheduler-connection-lost":
                    raise lost from None
                result = job.failed(f"the cluster could not run this task: {type(error).__name__}: {error}")
            yield result


class _Parcel:
    """A job with its files and encodings. It is an object so that Dask doesn't search it for keys of its own."""

    def __init__(self, job: Job) -> None:
        data = job.data if isinstance(job.data, dict) else {}
        listed = data.get("constraints")
        paths = [
            data.get("instance"),
            data.get("other"),
            data.get("query"),
            *(listed if isinstance(listed, list) else []),
        ]
        if isinstance(query := data.get("query"), str):
            with suppress(InputError):
                paths.append(read_query(job, query).net)
        shipped: dict[str, bytes | InputError] = {}

        def pack(path: source.FilePath) -> source.Source:
            try:
                shipped[portable(os.fspath(path))] = (file := source.read(path)).data
            except InputError as error:
                shipped[portable(os.fspath(path))] = error
                raise
            return source.Source(file.name, file.data, pack)

        for path in (path for path in paths if isinstance(path, str)):
            with suppress(InputError):  # the worker meets the same fault, and reports it
                files.open_references(pack(Path(job.folder, path)))
        folder = job.options.encodings
        self.job = job._replace(shipped=shipped, options=msgspec.structs.replace(job.options, encodings=None))
        self.encodings = None if folder is None else tuple(_encodings(os.fspath(folder)))


def _encodings(folder: str) -> list[tuple[str, bytes]]:
    from qpref_asp.asp.library import files_in

    return [(name, source.read(path).data) for name, path in sorted(files_in(Path(folder)).items())]


@functools.lru_cache(8)
def _unpacked(encodings: tuple[tuple[str, bytes], ...]) -> tempfile.TemporaryDirectory[str]:
    folder = tempfile.TemporaryDirectory(prefix="qpref-encodings-")
    for name, content in encodings:
        Path(folder.name, name).write_bytes(content)
    return folder


def _run_remotely(parcel: _Parcel) -> Json:
    job = parcel.job
    if parcel.encodings is not None:
        job = job._replace(options=msgspec.structs.replace(job.options, encodings=_unpacked(parcel.encodings).name))
    if not hasattr(_local, "worker") or _local.worker.closed:
        _local.worker = Worker()
    worker: Worker = _local.worker
    with _closed_if_cancelled(worker):
        return worker.run(job)


@contextmanager
def _closed_if_cancelled(worker: Worker) -> Iterator[None]:
    """When a batch is interrupted, Dask marks its running tasks as cancelled, but can't stop them."""
    import distributed

    host = distributed.get_worker()
    task, done = host.state.tasks.get(host.get_current_task()), threading.Event()

    def look() -> None:
        while not done.wait(_POLL_SECONDS):
            if task and task.state == "cancelled":
                worker.close()

    (looker := threading.Thread(target=look, daemon=True)).start()
    try:
        yield
    finally:
        done.set()
        looker.join()
