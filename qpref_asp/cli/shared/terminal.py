"""Standard output and standard error. Text is printed as it is, never as markup."""

import io
import itertools
import json
import os
import re
import signal
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum

from qpref_asp.cli.shared import progress
from qpref_asp.display import layout
from qpref_asp.errors import InputError, printable
from qpref_asp.model.instance import Instance

_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_COLOURS: dict[type[str], str] = {layout.Good: "1;32", layout.Bad: "1;31", layout.Notice: "33", layout.Title: "1"}
_fragile_names: set[str] = set()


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
    _write(_safe("\n".join(lines)), end)


def _write(text: str, end: str = "\n") -> None:
    try:
        with progress.hidden():
            print(text, end=end, flush=True)
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == 22):
            raise PipeClosed from None
        raise InputError(f"can't write the output: {error.strerror}") from None


def show(blocks: Iterable[layout.Block], *, everything: bool = False) -> None:
    """A terminal gets colour, and lines of its width. A file or a pipe gets neither."""
    columns = _columns()
    paint = _coloured if columns is not None and _takes_colour() else lambda text, _: _safe(text)
    lines = layout.Page(everything, " (--all lists them)", columns, _fragile_names, paint).lines(blocks)
    while piece := list(itertools.islice(lines, 10_000)):
        _write("\n".join(piece))


def keep_names_whole(instance: Instance) -> None:
    if _columns():
        values = set(instance.vocabulary.domains.values())
        names = itertools.chain(instance.variables, instance.auxiliary_names, instance.constraint_names, *values)
        _fragile_names.update(name for name in names if " " in name or "," in name)


def _columns() -> int | None:
    """None unless the output is a terminal."""
    if not (sys.stdout and sys.stdout.isatty()):
        return None
    import shutil

    return shutil.get_terminal_size().columns


def _takes_colour() -> bool:
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    # The old console of Windows would print the codes. The terminals that obey them set one of these.
    return sys.platform != "win32" or not {"WT_SESSION", "TERM", "TERM_PROGRAM"}.isdisjoint(os.environ)


def _coloured(text: str, tone: type[str]) -> str:
    return f"\x1b[{_COLOURS[tone]}m{_safe(text)}\x1b[0m" if text and tone in _COLOURS else _safe(text)


def say_json(data: object) -> None:
    say(to_json(data))


def to_json(data: object) -> str:
    is_unicode = sys.stdout and sys.stdout.encoding.lower().startswith("utf")
    return json.dumps(data, ensure_ascii=not is_unicode, check_circular=False)


def tell(*lines: str, end: str = "\n") -> None:
    """Print a message that is no part of the result."""
    with suppress(OSError), progress.hidden():
        print(_safe("\n".join(lines)), end=end, file=sys.stderr, flush=True)


def finish() -> None:
    for stream in filter(None, (sys.stdout, sys.stderr)):
        with suppress(OSError, ValueError):
            stream.flush()


def _safe(text: str) -> str:
    return text if text.isprintable() else printable(text, _UNSAFE)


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
