"""The iterator that `solve` returns."""

import itertools
import sys
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from qpref_asp.errors import InputError, TimeLimitError
from qpref_asp.model.answers.base import Json, shown_outcome
from qpref_asp.model.answers.solution import Member, Solution
from qpref_asp.model.names import Outcome
from qpref_asp.model.questions import Question
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.plan import Method
from qpref_asp.reasoning.solve.details import Details
from qpref_asp.reasoning.solve.optimal import members
from qpref_asp.watch import Clock, Stream, lazy

_PREVIEW = 10
"""How many outcomes `print` and notebooks show."""
_ROWS_AT_ONCE = 512
"""How many outcomes the search of rows proves in one go."""


class Outcomes(Iterator[Outcome]):
    """The outcomes of `solve`, each proved when it is asked for.

    To be shown, it proves the first few and hands the display a finished `Solution`. It keeps them for `next`.
    """

    def __init__(self, question: Question, members: Stream[Member], details: Details) -> None:
        self.question = question
        self._members = members
        self._details = details
        self._proved_ahead: deque[Member] = deque()
        self._begun = False
        self._lock = threading.Lock()

    def __next__(self) -> Outcome:
        return shown_outcome(self._take().outcome, self.question)

    def _take(self) -> Member:
        with self._lock:
            self._begun = True
            return self._proved_ahead.popleft() if self._proved_ahead else next(self._members)

    def members(self, *, complete: bool = False, remarks: bool = False) -> Iterator[Member]:
        """Yield the remaining outcomes with their rows, for a front that shows each as soon as it is proved.

        If `complete`, each has a completion. With `remarks`, each says whether it is equivalent to the one before.
        """
        return self._details.added_to(iter(self._take, None), complete=complete, remarks=remarks)

    @property
    def is_ready(self) -> bool:
        """Is the next outcome proved already?"""
        return bool(self._proved_ahead) or self._members.is_ready

    def solution(self, members: Sequence[Member], *, stopped: bool, complete: bool = False) -> Solution:
        """Return the members that a front has taken as a finished answer."""
        has_rows = bool(self.question.instance.sheets)
        return Solution(tuple(members), stopped, has_rows=has_rows, has_completions=complete).about(self.question)

    def inconsistent(self) -> bool:
        """Tell whether the preferences are quickly proved to go round in a circle. It is only for a remark."""
        return self._details.inconsistent()

    def to_dict(self) -> Json:
        """Prove all the outcomes, and return them as `qpref solve --json` prints them. `next` still gives them all."""
        if self._begun:
            raise InputError("some outcomes were already taken from this iterator; call `solve` again for all of them")
        members, stopped = self._look_ahead(None, remarks=False)
        return self.solution(members, stopped=stopped).to_dict()

    def _look_ahead(self, most: int | None, *, remarks: bool) -> tuple[list[Member], bool]:
        """Prove the first outcomes without taking them. Return them, and whether the time limit ended that."""
        members: list[Member] = []
        with self._lock, suppress(TimeLimitError):
            for member in self._details.added_to(itertools.islice(self._peek(), most), remarks=remarks):
                members.append(member)  # one by one, as those before the time limit are kept
            return members, False
        return members, True

    def _peek(self) -> Iterator[Member]:
        yield from list(self._proved_ahead)
        for member in self._members:
            self._proved_ahead.append(member)
            yield member

    def _preview(self) -> Solution | None:
        """Return the first outcomes, or None once some are taken: the rest are then no longer the best."""
        return None if self._begun else self._first_few

    @lazy
    def _first_few(self) -> Solution:
        members, stopped = self._look_ahead(_PREVIEW, remarks=True)
        is_cut = len(members) == _PREVIEW != self.question.n
        inconsistent = bool(members) and self.inconsistent()
        return Solution(tuple(members), stopped, preview=is_cut, inconsistent=inconsistent).about(self.question)

    def __reduce__(self) -> tuple[Any, ...]:
        """Prove the remaining outcomes, and pickle as a plain iterator of them. A solver can't be pickled."""
        with self._lock:
            return iter, ([shown_outcome(member.outcome, self.question) for member in self._peek()],)

    def __repr__(self) -> str:
        return f"<iterator of the outcomes of {self.question.instance!r}>"

    def __str__(self) -> str:
        preview = self._preview()
        return str(preview) if preview else repr(self)

    def _repr_html_(self) -> str | None:
        preview = self._preview()
        return preview._repr_html_() if preview else None


def outcomes_of(engines: Engines, question: Question, clock: Clock, *, ranked: bool) -> Outcomes:
    """Return the iterator that answers a question. Nothing is proved yet."""
    wanted = itertools.islice(members(engines, question.given, ranked), min(question.n, sys.maxsize) or None)
    at_once = _ROWS_AT_ONCE if engines.plan.uses(Method.SKYLINE) and engines.plan.options.engine == "asp" else 1
    return Outcomes(question, clock.stream(wanted, at_once), Details(question, engines, clock))
