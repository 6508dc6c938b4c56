"""Which outcomes of a theory with cycles are equivalent, as far as that is quick to prove."""

import time
from collections.abc import Callable

from qpref_asp.errors import TimeLimitError
from qpref_asp.model.names import Outcome
from qpref_asp.reasoning.reasoner import Reasoner

_SECONDS = 1.0


class Equivalence:
    """It only adds remarks to an answer, so all its questions share a second. False means "not known"."""

    def __init__(self, reasoner: Reasoner, time_limit: float | None) -> None:
        self._reasoner = reasoner
        self._left = _SECONDS if time_limit is None else min(_SECONDS, time_limit / 10)

    def between(self, one: Outcome, other: Outcome) -> bool:
        return self._proved(lambda left: self._reasoner.compare(one, other, time_limit=left).relation == "equivalent")

    def inconsistent(self) -> bool:
        return self._proved(lambda left: self._reasoner.cycle(time_limit=left) is not None)

    def _proved(self, question: Callable[[float], bool]) -> bool:
        if self._left <= 0 or not self._reasoner.instance.cyclic_components:
            return False
        started = time.monotonic()
        try:
            return question(self._left)
        except TimeLimitError:
            return False
        finally:
            self._left -= time.monotonic() - started
