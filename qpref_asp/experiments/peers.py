"""Another program that answers tasks: it reads a line of JSON for each, and prints one."""

import os
import queue
import shlex
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import IO, Any, Self

import msgspec

from qpref_asp.errors import InputError, UnsupportedError, quote, shortened
from qpref_asp.experiments.queues import next_from
from qpref_asp.experiments.tasks import ANSWER_KEYS
from qpref_asp.formats.json import syntax as json_syntax
from qpref_asp.formats.json.syntax import Name
from qpref_asp.model.answers.base import Json

_LONGEST_LINE = 2**24
_LONGEST_REMARK = 300
_EXIT_SECONDS = 0.5
_ANSWER_TYPES: dict[str, Any] = {"outcomes": list[dict[str, Name]], "options": dict[str, list[Name]]}
"""The types of the answers that are no booleans."""
_ENCODER = msgspec.json.Encoder(decimal_format="number")


class NoAnswerInTimeError(InputError):
    """The program stalled, or said that its own time ran out."""


class Peer:
    """A running program, which has `patience` seconds for each answer.

    What it prints on standard error goes to ours. If it is `quiet`, only the last line is kept, to explain a crash.
    """

    def __init__(self, command: str | Sequence[str], patience: float, *, quiet: bool = False) -> None:
        self._patience = patience
        self._process = _started(command, quiet)
        self._tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._lines: queue.Queue[bytes] = queue.Queue(maxsize=16)
        self._last_remark = ""
        self._tasks_given = 0
        self._lines_printed = 0
        self._is_closed = False
        # Each pipe has a thread, as a program that neither reads nor writes must not hold us up.
        threading.Thread(target=self._write_tasks, args=[self._process.stdin], daemon=True).start()
        threading.Thread(target=self._read_lines, args=[self._process.stdout], daemon=True).start()
        self._remark_reader = threading.Thread(target=self._read_remarks, args=[self._process.stderr], daemon=True)
        self._remark_reader.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        close_all([self])

    def end_input(self) -> None:
        """Close the program's standard input, which asks it to exit."""
        self._tasks.put(b"")

    def wait(self, seconds: float) -> None:
        """Wait at most so long for the program to exit."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(seconds)

    def kill(self) -> None:
        """End the program now, with whatever it started."""
        self.end_input()
        with suppress(OSError):
            if sys.platform != "win32":
                os.killpg(self._process.pid, signal.SIGKILL)
            elif self._process.poll() is None:
                subprocess.run(["taskkill", "/F", "/T", "/PID", str(self._process.pid)], capture_output=True)
        self._process.kill()
        self._process.wait()
        self._is_closed = True

    def has_surplus_output(self) -> bool:
        """Tell whether the program has printed more lines than it was given tasks."""
        return 0 < self._tasks_given < self._lines_printed

    def ask(self, task: Json) -> Any:
        """Return the program's answer to a task: a boolean, a list of outcomes, or the options.

        Raises UnsupportedError if it declines the task, NoAnswerInTimeError if time runs out, and else InputError.
        """
        self._tasks_given += 1
        self._tasks.put(msgspec.json.format(_ENCODER.encode(task), indent=0) + b"\n")
        line = self._next_line().decode("utf-8-sig", errors="replace").strip()
        key = ANSWER_KEYS[task["task"]]
        nonsense = f'the program answered {quote(line)}, not a JSON object with "{key}" for this task'
        try:
            reply = json_syntax.parse(line)
        except InputError:
            raise InputError(nonsense) from None

        if not isinstance(reply, dict) or reply.get("id", task["id"]) != task["id"]:
            raise InputError(nonsense)
        if reply.get("status") == "timeout":
            raise NoAnswerInTimeError("the program ran out of its own time")
        if reply.get(key) is None and reply.get("error"):
            raise UnsupportedError(f"the program refused: {shortened(str(reply['error']), _LONGEST_REMARK)}")
        try:
            return json_syntax.typed(reply.get(key), _ANSWER_TYPES.get(key, bool))
        except InputError:
            raise InputError(nonsense) from None

    def _next_line(self) -> bytes:
        try:
            line = next_from(self._lines, self._patience)
        except queue.Empty:
            cause = f"the program stalled: no answer in {self._patience:g} s (does it flush its output?)"
            raise NoAnswerInTimeError(cause) from None
        if line:
            return line
        self._remark_reader.join(_EXIT_SECONDS)
        if self._last_remark:
            raise InputError(f"the program exited without an answer; its last words were: {self._last_remark}")
        raise InputError("the program exited without an answer")

    def _write_tasks(self, pipe: IO[bytes]) -> None:
        """Write each task as it comes. An empty one closes the pipe."""
        with suppress(OSError), pipe:
            while task := self._tasks.get():
                pipe.write(task)
                pipe.flush()

    def _read_lines(self, pipe: IO[bytes]) -> None:
        """Pass on each line that is not blank, and at the end an empty one."""
        with pipe:
            while line := pipe.readline(_LONGEST_LINE):
                if line.strip():
                    self._lines_printed += 1
                    self._pass_on(line)
        self._pass_on(b"")

    def _pass_on(self, line: bytes) -> None:
        """Queue a line once there is room. A flood that nobody will read is dropped when the program is closed."""
        while not self._is_closed:
            with suppress(queue.Full):
                self._lines.put(line, timeout=_EXIT_SECONDS)
                return

    def _read_remarks(self, pipe: IO[bytes] | None) -> None:
        """Keep the last line of standard error, if that comes to us."""
        if pipe is None:
            return
        with pipe:
            while line := pipe.readline(_LONGEST_LINE):
                if line.strip():
                    self._last_remark = shortened(line.decode(errors="replace").strip(), _LONGEST_REMARK)


def close_all(peers: Collection[Peer]) -> None:
    """Ask the programs to exit, give them one moment together, and kill what is left."""
    for peer in peers:
        peer.end_input()
    deadline = time.monotonic() + _EXIT_SECONDS
    for peer in peers:
        peer.wait(max(0, deadline - time.monotonic()))
        peer.kill()


def command_words(command: str | Sequence[str]) -> list[str]:
    """Return the program and its arguments."""
    words = command
    if isinstance(command, str):
        try:
            # On Windows a backslash is part of a path, and escapes nothing.
            words = shlex.split(command.replace("\\", "\\\\") if sys.platform == "win32" else command)
        except ValueError as error:
            raise _cannot_start(command, error) from None
    if not words:
        raise _cannot_start(command, "it is empty")
    return list(words)


def _started(command: str | Sequence[str], quiet: bool) -> "subprocess.Popen[bytes]":
    """Start the program in a session of its own, which then holds whatever it starts in turn."""
    # Windows takes a command line whole, with its own rules for quotes.
    is_whole = sys.platform == "win32" and isinstance(command, str) and command.strip()
    arguments = command if is_whole else command_words(command)
    try:
        return subprocess.Popen(
            arguments,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE if quiet else None,
            start_new_session=True,
        )
    except (OSError, ValueError) as error:
        raise _cannot_start(command, getattr(error, "strerror", error)) from None


def _cannot_start(command: str | Sequence[str], cause: object) -> InputError:
    return InputError(f"can't start {quote(str(command))}: {cause}")
