"""One run of a command that reasons: its clock, its progress display, and how it ends."""

import time
from collections.abc import Callable, Sequence
from types import TracebackType
from typing import Self, TypeVar

import typer

from qpref_asp import api
from qpref_asp.cli import progress, terminal
from qpref_asp.cli.terminal import Exit
from qpref_asp.errors import InputError, TimeLimitError, in_file
from qpref_asp.formats.assignments import parse_assignment
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Outcome
from qpref_asp.model.nets import require_finished
from qpref_asp.model.options import Options
from qpref_asp.watch import Clock

T = TypeVar("T")


class Run:
    """The time limit or Ctrl-C ends its `with` block quietly. The command then prints what it has, and calls `end`."""

    def __init__(self, time_limit: float | None = None, options: Options | None = None) -> None:
        self.code = Exit.ANSWERED
        self._clock = Clock(time_limit)
        self._statistics = options.statistics if options else None
        self._constants = options.constants() if options else {}
        self._reading = 0.0
        self._started = time.perf_counter()
        self._display = progress.showing()

    def __enter__(self) -> Self:
        self._display.__enter__()
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, _: TracebackType | None) -> bool:
        self._display.__exit__(None, None, None)
        if isinstance(error, TimeLimitError | KeyboardInterrupt):
            self.code = Exit.TIME_LIMIT if isinstance(error, TimeLimitError) else Exit.INTERRUPTED
            return True
        return False

    @property
    def time_left(self) -> float | None:
        return self._clock.left

    @property
    def why_stopped(self) -> str:
        return "Interrupted" if self.code == Exit.INTERRUPTED else "The time limit was reached"

    def read(self, reading: Callable[[], T]) -> T:
        started = time.perf_counter()
        try:
            return self._clock.run(reading)
        finally:
            self._reading += time.perf_counter() - started

    def load(self, file: str, constraints: Sequence[str] | None = None, *, finished: bool = True) -> Instance:
        instance = self.read(lambda: api.load(file, constraints or (), constants=self._constants))
        if finished:
            with in_file(file):
                require_finished(instance)
        return instance

    def end(self) -> None:
        if figures := self._statistics:
            terminal.tell(
                f"read       {self._reading:.3f} s",
                f"ground     {figures.ground_seconds:.3f} s",
                f"solve      {figures.solve_seconds:.3f} s in {figures.calls:,} calls",
                f"total      {time.perf_counter() - self._started:.3f} s",
                f"program    {figures.atoms:,} atoms, {figures.rules:,} rules",
                f"conflicts  {figures.conflicts:,}",
            )
        raise typer.Exit(self.code)


def argument(label: str, text: str, check: Callable[[Outcome], Outcome]) -> Outcome:
    """An ASSIGNMENT from the command line. An error says which argument it is about."""
    try:
        return check(parse_assignment(text))
    except InputError as error:
        raise InputError(f"{label}: {error.cause}") from None
