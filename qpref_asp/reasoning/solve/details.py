"""What `solve` gives beside each outcome: its rows, a completion, and remarks on which outcomes are equivalent."""

from collections.abc import Callable, Iterable, Iterator

import msgspec

from qpref_asp.errors import TimeLimitError
from qpref_asp.model.answers.solution import Member
from qpref_asp.model.derived.totals import NeverListedError
from qpref_asp.model.names import Outcome, exactly
from qpref_asp.model.questions import Question
from qpref_asp.reasoning.engines import Engines
from qpref_asp.watch import Clock

_SECONDS_FOR_REMARKS = 1.0
_SHARE_FOR_REMARKS = 0.1


class Details:
    """Adds details to members. Remarks only adorn an answer, so all of them together get at most a second."""

    def __init__(self, question: Question, engines: Engines, clock: Clock) -> None:
        self._question = question
        self._engines = engines
        self._clock = clock
        seconds = _SECONDS_FOR_REMARKS
        if clock.left is not None:
            seconds = min(seconds, _SHARE_FOR_REMARKS * clock.left)
        self._clock_for_remarks = clock.with_limit(seconds)

    def added_to(self, members: Iterable[Member], *, complete: bool = False, remarks: bool) -> Iterator[Member]:
        """Yield each member with its rows, and as asked with a completion and with remarks."""
        previous = None
        for member in members:
            if complete or (self._question.instance.sheets and not member.rows):
                member = self._completed(member, complete)
            if remarks and previous:
                member = msgspec.structs.replace(member, equivalent=self._are_equivalent(previous, member.outcome))
            previous = member.outcome
            yield member

    def _completed(self, member: Member, complete: bool) -> Member:
        from qpref_asp.reasoning.options.rows import completion, rows

        given = {**self._question.given, **exactly(member.outcome)}
        if not member.rows:
            member = msgspec.structs.replace(member, rows=self._clock.run(lambda: rows(self._engines, given)))
        if complete:
            completed = self._clock.run(lambda: completion(self._engines, given))
            member = msgspec.structs.replace(member, completion=completed)
        return member

    def _are_equivalent(self, one: Outcome, other: Outcome) -> bool:
        """Tell whether the outcomes are known to be equivalent."""
        if not self._engines.plan.may_cycle:
            return not self._question.own_meaning and self._question.instance.are_tied(one, other)
        from qpref_asp.reasoning.dominance.question import comparison

        return self._quickly_proved(lambda: comparison(self._engines, one, other).relation == "equivalent")

    def inconsistent(self) -> bool:
        """Tell whether the preferences are known to go round in a circle."""
        if not self._engines.plan.may_cycle:
            return False
        from qpref_asp.reasoning.check.consistency import find_cycle

        return self._quickly_proved(lambda: find_cycle(self._engines) is not None)

    def _quickly_proved(self, claim: Callable[[], bool]) -> bool:
        try:
            return self._clock_for_remarks.run(claim)
        except (TimeLimitError, NeverListedError):
            return False
