"""Finds the best feasible outcome of an unfinished CPR-net, and asks about importance only where that decides it."""

import threading
from collections.abc import Sequence
from typing import NamedTuple

from qpref_asp.errors import InputError, quote, warn
from qpref_asp.model import graphs
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.cpr_net import CPRNet
from qpref_asp.model.names import Choices, Outcome
from qpref_asp.model.options import Options
from qpref_asp.reasoning.choose.unfinished import Pair, answered_pair, as_cpr_net, with_answers, with_importance
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.narrowing import Where, engines_where, formulas_of
from qpref_asp.reasoning.plan import FLIPS, ORDER
from qpref_asp.reasoning.preparation import prepared
from qpref_asp.reasoning.solve.optimal import optimal_outcomes
from qpref_asp.watch import Clock

_Answers = tuple[Pair, ...]


class _Candidate(NamedTuple):
    """An order of importance that agrees with the answers, and the best feasible outcome under it."""

    order: Sequence[str]
    outcome: Outcome


class _Turn(NamedTuple):
    """A question, with the candidate that follows each answer. With no question: the winner, or none if infeasible."""

    question: Pair | None
    candidates: tuple[_Candidate, ...]


class Chooser:
    """Asks which of two variables matters more, until one outcome is best whatever the remaining answers would be.

    Only outcomes that meet `assume` and `where` count. For each question there is an order of importance in which
    the two variables are neighbours, and swapping them changes the best outcome. A question is worked out when it is
    first needed. If that takes more than `time_limit` seconds, TimeLimitError is raised, and the answers are kept.

    >>> import qpref_asp as q
    >>> chooser = q.Chooser(q.load("instances/party.qpref"), assume={"day": "friday"})
    >>> chooser.question
    ('place', 'music')
    >>> chooser.answer("music")
    >>> chooser.question, chooser.outcome["place"]
    (None, 'boat')
    """

    def __init__(
        self,
        instance: Instance,
        options: Options | None = None,
        *,
        time_limit: float | None = None,
        assume: Choices | None = None,
        where: Where = None,
    ) -> None:
        options = options or Options()
        self._net = as_cpr_net(instance, "choose")
        if options.engine == "paper":
            raise InputError("the paper has no algorithm that chooses; use the asp engine")
        engines = engines_where(prepared(self._net, options), formulas_of(where))
        self._engines, self._given = engines.narrowed(engines.instance.checked_assumptions(assume))
        self._library = self._engines.plan.setup.library
        if "lexicographic.lp" in self._library.changed and "rivals.lp" not in self._library.changed:
            cause = "you replaced lexicographic.lp, but `choose` also rests on rivals.lp"
            warn(f"{cause}; change it too, or they may disagree", self._library.folder or "")
        if instance.by_flips and (unused := self._library.changed & (FLIPS - ORDER)):
            cause = f"`choose` reads this {instance.kind} as a CPR-net, in which {min(unused)} plays no part"
            warn(f"{cause}; its outcome need not be optimal under your flips", self._library.folder or "")
        self._time_limit = time_limit
        self._lock = threading.Lock()
        self._answers: _Answers = ()
        self._turns: dict[_Answers, _Turn] = {}

    @property
    def question(self) -> Pair | None:
        """The two variables to ask about next, or None once the outcome is settled."""
        return self._turn().question

    @property
    def at_stake(self) -> tuple[Outcome, Outcome] | None:
        """For each variable of the question, an outcome that can be best if it matters more, and is better on it."""
        question, candidates = self._turn()
        if question is None:
            return None
        return dict(candidates[0].outcome), dict(candidates[1].outcome)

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
        """The number of answers so far."""
        return len(self._answers)

    def answer(self, more_important: str) -> None:
        """Say which variable of the question matters more."""
        self._answers += (answered_pair(self.question, more_important),)

    def undo(self) -> None:
        """Take back the last answer, if there is one."""
        self._answers = self._answers[:-1]

    def net(self) -> CPRNet:
        """Return the CPR-net with the answers so far. It stays unfinished where the order makes no difference."""
        return with_answers(self._net, self._answers)

    def _turn(self) -> _Turn:
        answers = self._answers
        if answers not in self._turns:
            self._turns[answers] = Clock(self._time_limit, self._lock).run(lambda: self._work_out(answers))
        return self._turns[answers]

    def _work_out(self, answers: _Answers) -> _Turn:
        from qpref_asp.reasoning.choose.rivals import Rivals

        candidate = self._candidate_after(answers)
        if candidate is None:
            return _Turn(None, ())
        question = self._engines.get(Rivals).contest(candidate.outcome, candidate.order, answers, self._given)
        if question is None:
            return _Turn(None, (candidate,))
        other = self._best(self._overtaking(candidate.order, *question, answers))
        if other is None:
            raise InputError("the encodings make feasibility depend on importance", file=self._library.folder or "")
        return _Turn(question, (candidate, other))

    def _candidate_after(self, answers: _Answers) -> _Candidate | None:
        """Return the candidate that the last answer picked, or the first one. None means that nothing is feasible."""
        if not answers:
            return self._best(self._net.sequence)
        asked, (if_as_asked, if_reversed) = self._turns[answers[:-1]]
        return if_as_asked if answers[-1] == asked else if_reversed

    def _overtaking(self, order: Sequence[str], holder: str, denied: str, answers: _Answers) -> list[str]:
        """Return the order with the denied variable just ahead of the holder, with all that must come before it."""
        before = {variable: list(earlier) for variable, earlier in self._net.before.items()}
        for more, less in answers:
            before[less].append(more)
        ahead = graphs.reachable([denied], before).union(order[: order.index(holder)])
        return [variable for variable in order if variable in ahead] + [x for x in order if x not in ahead]

    def _best(self, order: Sequence[str]) -> _Candidate | None:
        ranked = Engines(with_importance(self._engines.net, [order]), self._engines.plan)
        outcome = next(optimal_outcomes(ranked, self._given), None)
        return None if outcome is None else _Candidate(order, outcome)
