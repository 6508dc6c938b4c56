"""Another program that answers tasks, a line for a line."""

import os
import queue
import shlex
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import IO, Any, Self

from qpref_asp.display.results import dumps
from qpref_asp.errors import InputError, quote
from qpref_asp.experiments.queues import next_from
from qpref_asp.formats.json import syntax as json_syntax
from qpref_asp.model.answers.base import Json

_LONGEST_LINE = 2**24


class Peer:
    def __init__(self, command: str | Sequence[str], patience: float) -> None:
        self._patience = patience
        self._lines: queue.Queue[bytes] = queue.Queue(maxsize=16)
        try:
            # Windows takes a command line whole, with its own rules for quotes.
            words = shlex.split(command) if isinstance(command, str) and sys.platform != "win32" else command
            if not words:
                raise ValueError("it is empty")
            pipe = subprocess.PIPE
            self._process = subprocess.Popen(words, stdin=pipe, stdout=pipe, start_new_session=True)
        except (OSError, ValueError) as error:
            raise InputError(f"can't start {quote(str(command))}: {getattr(error, 'strerror', error)}") from None
        threading.Thread(target=self._listen, args=[self._process.stdout], daemon=True).start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError, subprocess.TimeoutExpired):
            assert self._process.stdin
            self._process.stdin.close()
            self._process.wait(0.5)
        if sys.platform != "win32":
            # Its session holds whatever it started in turn.
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()
        self._process.wait()

    def _listen(self, output: IO[bytes]) -> None:
        with output:
            while line := output.readline(_LONGEST_LINE):
                if line.strip():
                    self._lines.put(line)
        self._lines.put(b"")

    def ask(self, task: Json) -> Any:
        """Its answer to the task: a boolean, or a list of outcomes."""
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.write(dumps(task).encode() + b"\n")
            self._process.stdin.flush()
        line = self._next_line().decode("utf-8-sig", errors="replace").strip()
        key, shape = (
            ("dominates", bool) if task["task"] == "dominates" else ("outcomes", list[dict[str, json_syntax.Name]])
        )
        with suppress(InputError):
            answer = json_syntax.parse(line)
            if (
                isinstance(answer, dict)
                and answer.get("id", task["id"]) == task["id"]
                and answer.get("status") != "timeout"
            ):
                return json_syntax.typed(answer.get(key), shape)
        raise InputError(f'the program answered {quote(line)}, not a JSON object with "{key}" for this task')

    def _next_line(self) -> bytes:
        try:
            line = next_from(self._lines, self._patience)
        except queue.Empty:
            cause = f"the program stalled: no answer in {self._patience:g} s (does it flush its output?)"
            raise InputError(cause) from None
        if not line:
            raise InputError("the program exited without an answer")
        return line
