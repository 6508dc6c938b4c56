"""One run of a command: its options, its clock, its progress display, and how it ends."""

import functools
import inspect
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from types import TracebackType
from typing import TYPE_CHECKING, Any, Self, TypeVar

import typer

from qpref_asp.api import instances
from qpref_asp.cli.shared import parameters, progress, terminal
from qpref_asp.cli.shared.terminal import Exit
from qpref_asp.errors import InputError, TimeLimitError, TooWideError, in_file
from qpref_asp.model.answers.base import Answer, unknown
from qpref_asp.model.answers.solution import PossibleValues
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Condition, Outcome
from qpref_asp.reasoning.reasoner import Reasoner
from qpref_asp.watch import Clock

if TYPE_CHECKING:
    from qpref_asp.display.layout import Block

T = TypeVar("T")


class Run:
    """The time limit or Ctrl-C ends its `with` block quietly, and the command then prints what it has."""

    def __init__(
        self, time_limit: float | None = None, as_json: bool = False, everything: bool = False, **settings: Any
    ) -> None:
        self.code, self.as_json, self.everything = Exit.ANSWERED, as_json, everything
        self.options = parameters.options(as_json=as_json, **settings)
        self._clock = Clock(time_limit)
        self._reading = 0.0
        self._started = time.perf_counter()
        self._display = progress.showing()
        self._file = ""

    def __enter__(self) -> Self:
        self._display.__enter__()
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, _: TracebackType | None) -> bool:
        self._display.__exit__(None, None, None)
        if isinstance(error, TimeLimitError | KeyboardInterrupt):
            self.code = Exit.TIME_LIMIT if isinstance(error, TimeLimitError) else Exit.INTERRUPTED
            return True
        if isinstance(error, TooWideError):
            error.file = error.file or self._file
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
        instance = self.read(lambda: instances.load(file, constraints or (), constants=self.options.constants()))
        self._file = self._file or file
        if not self.as_json:
            from qpref_asp.cli.shared import pages

            pages.keep_names_whole(instance)
        if finished:
            with in_file(file):
                instance.require_finished()
        return instance

    def reasoner(
        self,
        file: str,
        constraints: Sequence[str] | None = None,
        where: Sequence[str] | None = None,
        *,
        finished: bool = True,
    ) -> Reasoner:
        """Return a reasoner on the file, with the constraints of the other files and of the formulas."""
        reasoner = Reasoner(self.load(file, constraints, finished=finished), self.options)
        return self.read(lambda: reasoner.within(where)) if where else reasoner

    def show(
        self, command: str, answer: Answer | PossibleValues | None, words: "Iterable[Block] | None" = None
    ) -> None:
        """Print a command's answer, or that there is none yet. `words` stand in for the answer's own."""
        if self.as_json:
            terminal.say_json(unknown(command) if answer is None else answer.to_dict())
            return
        from qpref_asp.cli.shared import pages
        from qpref_asp.display.layout import Notice
        from qpref_asp.display.render import answer_blocks

        if answer is None:
            pages.show([Notice(f"{self.why_stopped}: the answer is unknown.")])
        else:
            blocks = words or answer_blocks(answer, everything=self.everything)
            pages.show(blocks or (), everything=self.everything)

    def end(self) -> None:
        if figures := self.options.statistics:
            terminal.tell(
                f"read       {self._reading:.3f} s",
                f"ground     {figures.ground_seconds:.3f} s",
                f"solve      {figures.solve_seconds:.3f} s in {figures.calls:,} calls",
                f"total      {time.perf_counter() - self._started:.3f} s",
                f"program    {figures.atoms:,} atoms, {figures.rules:,} rules",
                f"conflicts  {figures.conflicts:,}",
            )
        raise typer.Exit(self.code)


def command(*groups: parameters.Group) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Gives a command these groups of options. In their place it gets a `Run` as its first argument."""
    shared = {name: spec for group in groups for name, spec in group.items()}

    def decorate(function: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(function)
        def with_run(**arguments: Any) -> None:
            function(run := Run(**{name: arguments.pop(name) for name in shared}), **arguments)
            run.end()

        _, *own = inspect.signature(function).parameters.values()
        own += [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, default=default)
            for name, (annotation, default) in shared.items()
        ]
        vars(with_run)["__signature__"] = inspect.Signature(own)
        with_run.__annotations__ = {each.name: each.annotation for each in own}
        return with_run

    return decorate


def argument(label: str, text: str, check: Callable[[Any], Outcome]) -> Outcome:
    """An ASSIGNMENT from the command line. An error says which argument it is about."""
    from qpref_asp.formats.assignments import parse_assignment

    with about(label):
        return check(parse_assignment(text))


def choices(label: str, text: str, instance: Instance) -> Condition:
    """Return an ASSIGNMENT that may say "one of" and "not this"."""
    if not text:
        return {}
    from qpref_asp.formats.assignments import parse_choices

    with about(label):
        return instance.checked_choices(parse_choices(text, instance.vocabulary))


def assumptions(texts: Sequence[str] | None, instance: Instance) -> Condition:
    """Return the values that every `--assume` allows."""
    assumed: dict[str, Collection[str]] = {}
    for text in texts or ():
        for variable, values in choices("--assume", text, instance).items():
            if variable in assumed:
                allowed = set(instance.checked_assumptions({variable: values})[variable])
                assumed[variable] = tuple(value for value in assumed[variable] if value in allowed)
            else:
                assumed[variable] = values
    return assumed


@contextmanager
def about(label: str) -> Iterator[None]:
    """Say in any input error which argument it is about."""
    try:
        yield
    except InputError as error:
        if error.file:  # it is in a cell of a spreadsheet
            raise
        raise InputError(f"{label}: {error.cause}") from None


def outcome_pair(instance: Instance, better: str, worse: str | None) -> tuple[Outcome, Outcome]:
    if worse is None:
        raise InputError("WORSE is missing: give two outcomes, the better and the worse")
    return argument("BETTER", better, instance.checked_outcome), argument("WORSE", worse, instance.checked_outcome)
