"""Standard output and standard error. Text is printed as it is, never as markup."""

import io
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum

from qpref_asp.cli.shared import progress
from qpref_asp.errors import CONTROL_BUT_SPACE, InputError, printable


class Exit(IntEnum):
    ANSWERED = 0
    MISMATCH = 1
    BAD_INPUT = 2
    TIME_LIMIT = 3
    INTERRUPTED = 130
    PIPE_CLOSED = 141


class PipeClosed(Exception):
    """Whoever read our output has gone, as `head` does."""


def prepare_streams() -> None:
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Files and pipes get UTF-8 whatever the locale, so that JSON and programs mean the same everywhere.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def say(*lines: str, end: str = "\n") -> None:
    """Print a result, at once."""
    write(safe("\n".join(lines)), end)


def write(text: str, end: str = "\n") -> None:
    """Print a text that is `safe` already, but for its own colours."""
    try:
        with progress.hidden():
            print(text, end=end, flush=True)
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == 22):
            raise PipeClosed from None
        raise InputError(f"can't write the output: {error.strerror}") from None


def say_json(data: object) -> None:
    say(to_json(data))


def to_json(data: object) -> str:
    import json

    is_unicode = sys.stdout and sys.stdout.encoding.lower().startswith("utf")
    return json.dumps(data, ensure_ascii=not is_unicode, check_circular=False)


def tell(*lines: str, end: str = "\n") -> None:
    """Print a message that is no part of the result."""
    with suppress(OSError), progress.hidden():
        print(safe("\n".join(lines)), end=end, file=sys.stderr, flush=True)


def finish() -> None:
    for stream in filter(None, (sys.stdout, sys.stderr)):
        with suppress(OSError, ValueError):
            stream.flush()


def safe(text: str) -> str:
    """Return a text that can't steer the terminal."""
    return printable(text, CONTROL_BUT_SPACE)


@contextmanager
def undisturbed() -> Iterator[None]:
    """Hold Ctrl-C back until the block is done, so that nothing is left half written."""
    arrived: list[int] = []
    previous = signal.signal(signal.SIGINT, lambda number, _: arrived.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
    if arrived:
        raise KeyboardInterrupt
