"""Finds the best feasible outcome of an unfinished CPR-net, and asks about importance only where that decides it."""

import threading
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from qpref_asp.errors import InputError, quote
from qpref_asp.model import graphs
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.cpr_net import CPRNet
from qpref_asp.model.names import Outcome
from qpref_asp.model.options import Options
from qpref_asp.reasoning.elicit import answered_pair, rankable, with_importance
from qpref_asp.reasoning.reasoner import Reasoner, check_options
from qpref_asp.watch import Clock, lazy

if TYPE_CHECKING:
    from qpref_asp.reasoning.rivals import Rivals

_Answers = tuple[tuple[str, str], ...]
"""Pairs of variables, the more important one first."""


class _Candidate(NamedTuple):
    """An order of importance that agrees with the answers, and the best feasible outcome under it."""

    order: Sequence[str]
    outcome: Outcome


class _Turn(NamedTuple):
    """A question, with the candidate that follows each answer. With no question: the winner, or none if infeasible."""

    question: tuple[str, str] | None
    candidates: tuple[_Candidate, ...]


class Chooser:
    """Asks which of two variables matters more, until one outcome is best whatever the remaining answers would be.

    For each question there is an order of importance in which the two variables are neighbours, and swapping them
    changes the best outcome. A question is worked out when it is first needed. If that takes more than `time_limit`
    seconds, TimeLimitError is raised, and the answers are kept.

    >>> chooser = Chooser(load("trip.qpref"))
    >>> while chooser.question:
    ...     chooser.answer(min(chooser.question))
    >>> best = chooser.outcome
    """

    def __init__(self, instance: Instance, options: Options | None = None, *, time_limit: float | None = None) -> None:
        self._net = rankable(instance, "choose")
        self._options, self._time_limit = options or Options(), time_limit
        if self._options.engine == "paper":
            raise InputError("the paper has no algorithm that chooses; use the asp engine")
        check_options(self._options)
        self._lock = threading.Lock()
        self._answers: _Answers = ()
        self._turns: dict[_Answers, _Turn] = {}

    @property
    def question(self) -> tuple[str, str] | None:
        """The two variables to ask about next, or None once the outcome is settled."""
        return self._turn().question

    @property
    def at_stake(self) -> tuple[Outcome, Outcome] | None:
        """For each variable of the question, an outcome that can be best if it matters more, and is better on it."""
        question, candidates = self._turn()
        return (dict(candidates[0].outcome), dict(candidates[1].outcome)) if question else None

    @property
    def outcome(self) -> Outcome | None:
        """Once there is no question: the best feasible outcome, or None if none is feasible."""
        question, candidates = self._turn()
        if question:
            first, second = map(quote, question)
            raise InputError(f"the best outcome still depends on whether {first} or {second} matters more")
        return dict(candidates[0].outcome) if candidates else None

    @property
    def answered(self) -> int:
        return len(self._answers)

    def answer(self, more_important: str) -> None:
        self._answers += (answered_pair(self.question, more_important),)

    def undo(self) -> None:
        """Take back the last answer, if there is one."""
        self._answers = self._answers[:-1]

    def net(self) -> CPRNet:
        """The CPR-net with the answers so far. It stays unfinished where the order makes no difference."""
        return with_importance(self._net, [*(chain.order for chain in self._net.chains), *self._answers])

    def _turn(self) -> _Turn:
        answers = self._answers
        if answers not in self._turns:
            self._turns[answers] = Clock(self._time_limit, self._lock).run(lambda: self._work_out(answers))
        return self._turns[answers]

    def _work_out(self, answers: _Answers) -> _Turn:
        if answers:
            asked, candidates = self._turns[answers[:-1]]
            candidate = candidates[0 if answers[-1] == asked else 1]
        elif first := self._best(self._net.sequence):
            candidate = first
        else:
            return _Turn(None, ())
        if (question := self._rivals.contest(candidate.outcome, candidate.order, answers)) is None:
            return _Turn(None, (candidate,))
        if (other := self._best(self._overtaking(candidate.order, *question, answers))) is None:
            raise InputError("the encodings make feasibility depend on importance", file=str(self._options.encodings))
        return _Turn(question, (candidate, other))

    def _overtaking(self, order: Sequence[str], holder: str, denied: str, answers: _Answers) -> list[str]:
        """The order with the denied variable just ahead of the holder, and so also all that must come before it."""
        before = {x: list(earlier) for x, earlier in self._net.before.items()}
        for more, less in answers:
            before[less].append(more)
        ahead = graphs.reachable([denied], before).union(order[: order.index(holder)])
        return sorted(order, key=lambda x: x not in ahead)

    def _best(self, order: Sequence[str]) -> _Candidate | None:
        outcome = next(Reasoner(self._ranked([order] * (len(order) > 1)), self._options).solve(1), None)
        return None if outcome is None else _Candidate(order, outcome)

    def _ranked(self, importance: Sequence[Sequence[str]]) -> CPRNet:
        return with_importance(self._net, importance)

    @lazy
    def _rivals(self) -> "Rivals":
        from qpref_asp.reasoning.rivals import Rivals

        return Rivals(self._ranked([chain.order for chain in self._net.chains]), self._options)
