"""Runs jobs in a process of their own, so that one which crashes or can't be stopped costs only itself.

A worker is a plain subprocess that ends when its standard input does. So it can't outlive its parent, a caller's
script needs no `__main__` guard, and a Dask worker, which may not have multiprocessing children, can start one.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import IO

from qpref_asp import watch
from qpref_asp.experiments.jobs import Job
from qpref_asp.experiments.runner import Runner
from qpref_asp.experiments.trials import Referee
from qpref_asp.model.answers.base import Json

_BOOT = "import sys; sys.path.append(sys.argv[1]); from qpref_asp.experiments.workers import serve; serve()"
_ENDING_SECONDS = 3
"""How long a worker gets to stop the programs that it started, before it is killed."""
_IDLE_SECONDS = 10
"""After so long without a job, a worker stops those programs. On a cluster, it outlasts the study."""


class Worker:
    """A process that is started when it is needed, and again after it dies."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self.closed = False

    def run(self, job: Job) -> Json:
        """Return the job's result, which has an "error" if the process died."""
        if self.closed:
            return job.failed("the batch was stopped")
        try:
            result, is_spent = self._exchange(job)
        except RecursionError:
            return job.failed("the task is nested too deeply")
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            result = job.failed("the worker died while it ran this task")
            is_spent = True
        if is_spent:
            self._end()
        return result

    def _exchange(self, job: Job) -> tuple[Json, bool]:
        """Send a job, and return its result and whether abandoned work makes the process unfit for the next."""
        process = self._process or _started()
        self._process = process
        assert process.stdin
        assert process.stdout
        process.stdin.write(pickle.dumps(job))
        process.stdin.flush()
        reply: tuple[Json, bool] = pickle.load(process.stdout)
        return reply

    def close(self) -> None:
        """End the process for good. Any thread may call this, also while a job runs."""
        self.closed = True
        self._end()

    def _end(self) -> None:
        process, self._process = self._process, None
        if process is None:
            return
        assert process.stdin
        assert process.stdout
        with suppress(OSError):
            process.stdin.close()
        with suppress(subprocess.TimeoutExpired):
            process.wait(_ENDING_SECONDS)
        process.kill()
        process.wait()
        process.stdout.close()


def _started() -> "subprocess.Popen[bytes]":
    """Start a process that runs `serve`."""
    package_folder = Path(__file__).parents[2]
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _BOOT, str(package_folder)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        # A signal to our whole process group must leave it the time to stop the programs that it started.
        start_new_session=True,
    )


def serve() -> None:
    """Be a worker: read jobs from standard input, and write a reply to each on standard output."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    watch.own_the_process()
    # On Windows, loading a library waits for any thread that is blocked on standard input. So clingo is loaded first,
    # and the pipe is moved aside for those that only some tasks need.
    import clingo  # noqa: F401

    pipe = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    runner = Runner()
    referee = Referee()
    threading.Thread(target=_listen, args=[pipe, jobs, referee], daemon=True).start()
    while True:
        try:
            job = jobs.get(timeout=_IDLE_SECONDS)
        except queue.Empty:
            referee.stop_programs()
            continue
        try:
            result = referee.run(job) if job.trial else runner.run(job)
        except Exception as error:
            result = job.failed(f"{type(error).__name__}: {error}; this is a bug in qpref")
        sys.stdout.buffer.write(pickle.dumps((result, watch.abandoned_work_runs())))
        sys.stdout.buffer.flush()


def _listen(pipe: IO[bytes], jobs: "queue.SimpleQueue[Job]", referee: Referee) -> None:
    """Pass on the jobs that arrive, and end the process when the pipe closes, whatever is running."""
    try:
        while True:
            jobs.put(pickle.load(pipe))
    finally:
        referee.close()
        os._exit(0)
