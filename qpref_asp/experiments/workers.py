"""Tasks run in worker processes, so that one which crashes or can't be stopped costs only itself.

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

from qpref_asp import watch
from qpref_asp.experiments.tasks import Job, Runner
from qpref_asp.model.answers.base import Json

_BOOT = "import sys; sys.path.append(sys.argv[1]); from qpref_asp.experiments.workers import serve; serve()"


class Worker:
    """A process that is started when it is needed, and again after it dies."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self.closed = False

    def run(self, job: Job) -> Json:
        try:
            if self._process is None and not self.closed:
                command = [sys.executable, "-P", "-c", _BOOT, str(Path(__file__).parents[2])]
                pipe, discard = subprocess.PIPE, subprocess.DEVNULL
                self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=discard)
            if not ((process := self._process) and process.stdin and process.stdout):
                return job.failed("the batch was stopped")
            process.stdin.write(pickle.dumps(job))
            process.stdin.flush()
            result: Json
            result, spent = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            result, spent = job.failed("the worker died while it ran this task"), True
        except RecursionError:
            result, spent = job.failed("the task is nested too deeply"), False
        if spent:
            self._end()
        return result

    def close(self) -> None:
        self.closed = True
        self._end()

    def _end(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            process.wait()
            for pipe in filter(None, [process.stdin, process.stdout]):
                with suppress(OSError):
                    pipe.close()


def serve() -> None:
    """The worker's side. With each result it says whether abandoned work makes it unfit for the next task."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    watch.own_the_process()
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    # On Windows, loading a library waits for any thread that is blocked on standard input. So clingo is loaded first,
    # and the pipe is moved aside for those that only some tasks need.
    import clingo  # noqa: F401

    pipe = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def listen() -> None:
        try:
            while True:
                jobs.put(pickle.load(pipe))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    runner = Runner()
    while True:
        job = jobs.get()
        try:
            result = runner.run(job)
        except Exception as error:
            result = job.failed(f"{type(error).__name__}: {error}; this is a bug in qpref")
        sys.stdout.buffer.write(pickle.dumps((result, watch.abandoned_work_runs())))
        sys.stdout.buffer.flush()
