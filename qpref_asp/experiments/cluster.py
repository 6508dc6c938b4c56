"""Shares out jobs on a Dask cluster."""

import itertools
import logging
import queue
import threading
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from qpref_asp.errors import InputError, warn
from qpref_asp.experiments.jobs import Job
from qpref_asp.experiments.parcels import Parcel
from qpref_asp.experiments.queues import next_from
from qpref_asp.experiments.workers import Worker
from qpref_asp.model.answers.base import Json

if TYPE_CHECKING:
    from distributed import Client, Future

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.2
_QUEUED_PER_THREAD = 4
"""Only a few jobs are out at a time, as each carries its files."""
_this_thread = threading.local()


def run_on_cluster(jobs: Sequence[Job], address: str) -> Generator[Json, None, None]:
    """Yield each job's result as it comes."""
    with _connected(address) as client:
        waiting = iter(jobs)
        running: dict[Future[Json], Job] = {}
        finished: queue.SimpleQueue[Future[Json]] = queue.SimpleQueue()
        if not _threads(client, address):
            warn("the cluster has no workers yet; the tasks will wait for one")
        for _ in jobs:
            room = _QUEUED_PER_THREAD * max(1, _threads(client, address)) - len(running)
            for job in itertools.islice(waiting, max(room, 0)):
                parcel = Parcel(job)
                with _noticing_loss(address):
                    future = client.submit(_run_remotely, parcel, pure=False)
                    future.add_done_callback(finished.put)
                running[future] = job
            future = next_from(finished)
            yield _result(future, running.pop(future), client, address)


def _connected(address: str) -> "Client":
    """Return a client of the scheduler at this address, or say why there can be none."""
    try:
        import distributed
    except ImportError:
        raise InputError('a scheduler needs Dask: install the extra with `pip install ".[cluster]"`') from None
    if not address.strip():
        raise InputError("the scheduler's address is empty; give one such as tcp://127.0.0.1:8786")
    for logger in ("distributed", "distributed.client"):
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # each of Dask's protocols fails in ways of its own
        raise InputError(f"can't reach a Dask scheduler at {address}: {_why_unreachable(error)}") from None


def _why_unreachable(error: Exception) -> str:
    """Return the cause of a failure to connect, in one line."""
    if "ssl_context" in str(error):
        return "TLS needs certificates; name them in Dask's configuration, under distributed.comm.tls"
    return " ".join(str(error).split()) or type(error).__name__


def _threads(client: "Client", address: str) -> int:
    """Return how many jobs the cluster can run at once."""
    with _noticing_loss(address):
        return sum(client.nthreads().values())


@contextmanager
def _noticing_loss(address: str) -> Iterator[None]:
    """Give one message for all the ways in which a client fails once its scheduler is gone."""
    from distributed.client import ClosedClientError

    try:
        yield
    except (OSError, RuntimeError, AttributeError, ClosedClientError):
        raise _lost(address) from None


def _lost(address: str) -> InputError:
    return InputError(f"lost the connection to the scheduler at {address}")


def _result(future: "Future[Json]", job: Job, client: "Client", address: str) -> Json:
    """Return the result of a job that has ended, in whichever way."""
    import distributed

    try:
        return future.result()
    except distributed.KilledWorker:
        return job.failed("the cluster's workers died while they ran this task")
    except Exception as error:
        if client.status != "running" or getattr(error, "reason", None) == "scheduler-connection-lost":
            raise _lost(address) from None
        return job.failed(f"the cluster could not run this task: {type(error).__name__}: {error}")


def _run_remotely(parcel: Parcel) -> Json:
    """Run a job on a machine of the cluster, in the worker process that belongs to this thread of Dask."""
    worker: Worker | None = getattr(_this_thread, "worker", None)
    if worker is None or worker.closed:
        worker = Worker()
        _this_thread.worker = worker
    with _closed_if_cancelled(worker):
        return worker.run(parcel.unpacked())


@contextmanager
def _closed_if_cancelled(worker: Worker) -> Iterator[None]:
    """Close the worker if its batch is interrupted. Dask marks a running task as cancelled, but can't stop it."""
    import distributed

    host = distributed.get_worker()
    task = host.state.tasks.get(host.get_current_task())
    done = threading.Event()

    def watch_for_cancellation() -> None:
        while not done.wait(_POLL_SECONDS):
            if task and task.state == "cancelled":
                worker.close()

    watcher = threading.Thread(target=watch_for_cancellation, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
