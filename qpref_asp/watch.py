"""Time limits, Ctrl-C and progress.

Grounding can't be interrupted, so work runs in a thread that its caller can abandon. Abandoned work stops at its next
`checkpoint`, and a running solver is told to stop at once.
"""

import atexit
import contextvars
import gc
import itertools
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import Any, Generic, TypeVar, cast

from qpref_asp.errors import QprefError, TimeLimitError

T = TypeVar("T")

_GC_THRESHOLD = 500_000  # reading makes many small objects and no garbage, so frequent collections only cost time
POLL_SECONDS = 0.1  # an endless wait would be deaf to Ctrl-C on Windows
_GRACE_SECONDS = 0.1
_STACK_BYTES = 64 * 2**20  # clingo recurses over terms, and macOS gives a thread only half a megabyte


class _Job:
    def __init__(self) -> None:
        self.started = False
        self.cancelled = False
        self.interrupt: Callable[[], None] | None = None
        self.done = threading.Event()


_job: contextvars.ContextVar[_Job | None] = contextvars.ContextVar("job", default=None)
_abandoned: set[_Job] = set()
_starting = threading.Lock()
_own_process = threading.Event()
listener: contextvars.ContextVar[Callable[[str], None] | None] = contextvars.ContextVar("listener", default=None)
"""Set it to hear what long work is doing."""


def checkpoint() -> None:
    """Stop here if nobody waits for the result any more."""
    if (job := _job.get()) and job.cancelled:
        raise TimeLimitError("the time limit was reached")


def report(activity: str) -> None:
    checkpoint()
    if listen := listener.get():
        listen(activity)


@contextmanager
def interruptible(interrupt: Callable[[], None]) -> Iterator[None]:
    """Have `interrupt` called if the work is abandoned within this block."""
    job = _job.get() or _Job()
    job.interrupt = interrupt
    try:
        checkpoint()
        yield
    finally:
        job.interrupt = None


def own_the_process() -> None:
    """Say that this process is ours, and that it will end without waiting for abandoned work."""
    _own_process.set()
    gc.set_threshold(_GC_THRESHOLD)


def must_stop_when_abandoned() -> bool:
    """Would this work, if it were abandoned, go on in somebody else's program?"""
    return _job.get() is not None and not _own_process.is_set()


def abandoned_work_runs() -> bool:
    return bool(_abandoned)


class lazy(Generic[T]):
    """A cached property. Python 3.11's own locks the whole class, which abandoned work would then hold up."""

    def __init__(self, make: Callable[[Any], T]) -> None:
        self._make = make

    def __get__(self, holder: object, _: type | None = None) -> T:
        if holder is None:
            return cast(T, self)
        value = vars(holder)[self._make.__name__] = self._make(holder)
        return value


class Clock:
    """A budget of seconds, or `None` for no limit. Only time spent in `run` counts against it."""

    def __init__(self, seconds: float | None, guard: AbstractContextManager[object] | None = None) -> None:
        self.left = seconds
        self._guard = guard or nullcontext()

    def with_limit(self, seconds: float) -> "Clock":
        """Return a clock with a budget of its own, and with the same guard."""
        return Clock(seconds, self._guard)

    def run(self, work: Callable[[], T]) -> T:
        """The result of `work`, which holds the guard meanwhile. Raises TimeLimitError when the budget is spent."""
        if self.left is not None and self.left <= 0:
            raise TimeLimitError("the time limit was reached")
        if self.left is None and _job.get():
            with self._guard:
                return work()
        job = _Job()
        results: list[T] = []
        failures: list[BaseException] = []

        def perform() -> None:
            job.started = True
            _job.set(job)
            try:
                with self._guard:
                    checkpoint()  # the wait for the guard may have taken all the time
                    results.append(work())
            except BaseException as failure:
                failures.append(failure)
            job.done.set()
            _abandoned.discard(job)

        try:
            _start(perform)
            self._wait(job)
        except BaseException:
            _abandon(job)
            raise
        if failures:
            raise failures[0]
        return results[0]

    def stream(self, items: Iterator[T], at_once: int = 1) -> "Stream[T]":
        """The items, made under the limit. Where they come quicker than a thread starts, make several `at_once`."""
        return Stream(self, items, at_once)

    def refine(self, answers: Iterator[T]) -> T:
        """The last of a series of ever better answers that arrives in time."""
        arrived: list[T] = []
        with suppress(TimeLimitError):
            self.run(lambda: arrived.extend(answers))
        if not arrived:
            raise TimeLimitError("the time limit was reached")
        return arrived[-1]

    def _wait(self, job: _Job) -> None:
        finished = False
        while not finished:
            started = time.monotonic()
            finished = job.done.wait(POLL_SECONDS if self.left is None else min(POLL_SECONDS, self.left))
            checkpoint()
            if self.left is not None:
                self.left -= time.monotonic() - started
                if self.left <= 0 and not finished:
                    raise TimeLimitError("the time limit was reached")


class Stream(Iterator[T]):
    """Once it has failed it fails again. A generator would end instead, and so seem to say that there is no more."""

    def __init__(self, clock: Clock, items: Iterator[T], at_once: int) -> None:
        self._clock, self._items, self._at_once = clock, items, at_once
        self._made: deque[T] = deque()
        self._failure: BaseException | None = None

    @property
    def is_ready(self) -> bool:
        """Will the next item come without a wait?"""
        return bool(self._made)

    def __next__(self) -> T:
        if not self._made and not self._failure:
            self._make()
        if self._made:
            return self._made.popleft()
        if self._failure:
            raise self._failure
        self.close()
        raise StopIteration

    def _make(self) -> None:
        """Make the next items. Those that are made before the time limit are kept."""
        made: list[T] = []
        try:
            self._clock.run(lambda: made.extend(itertools.islice(self._items, self._at_once)))
        except Exception as failure:
            self._failure = failure
        except BaseException:
            self._failure = QprefError("the search was interrupted")
            raise
        self._made.extend(made[:])

    def close(self) -> None:
        self._clock, self._items = Clock(None), iter(())


def _start(work: Callable[[], None]) -> None:
    with _starting:
        usual = threading.stack_size(_STACK_BYTES)
        try:
            threading.Thread(target=contextvars.copy_context().run, args=[work], daemon=True).start()
        except RuntimeError as error:
            raise MemoryError from error
        finally:
            threading.stack_size(usual)


def _abandon(job: _Job) -> None:
    job.cancelled = True
    _abandoned.add(job)
    if interrupt := job.interrupt:
        interrupt()
    if job.done.wait(_GRACE_SECONDS):
        _abandoned.discard(job)


@atexit.register
def _wait_for_abandoned_work() -> None:
    """Let abandoned work reach its next checkpoint. A grounding that still ran would crash as clingo is unloaded."""
    for job in list(_abandoned):
        while job.started and not job.done.wait(POLL_SECONDS):
            continue
