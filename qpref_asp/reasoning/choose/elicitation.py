"""Finishes a CPR-net by asking which of two variables matters more."""

from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.cpr_net import CPRNet
from qpref_asp.reasoning.choose.unfinished import Pair, answered_pair, as_cpr_net, with_answers, with_importance


class Elicitation:
    """Asks which of two variables matters more, until the order of importance is total.

    It inserts the variables in topological order by binary search, each only behind its known predecessors. So no
    question is implied by arcs or earlier answers, and no answer can make a cycle.

    >>> import qpref_asp as q
    >>> elicitation = q.Elicitation(q.load("instances/trip.qpref"))
    >>> while elicitation.question:
    ...     elicitation.answer(min(elicitation.question))
    >>> elicitation.net().importance
    (('place', 'season', 'stay', 'travel'),)
    """

    def __init__(self, instance: Instance) -> None:
        self._net = as_cpr_net(instance, "elicit")
        self._start()

    def _start(self) -> None:
        self._answers: list[Pair] = []
        self._ranked: list[str] = []
        # The next variable belongs somewhere from place `_low` to place `_high`.
        self._low = 0
        self._high = 0
        self._place_what_is_known()

    @property
    def question(self) -> Pair | None:
        """The two variables to ask about next, or None once the order is settled."""
        if self._is_settled:
            return None
        return self._ranked[self._middle], self._next_variable

    @property
    def answered(self) -> int:
        """The number of answers so far."""
        return len(self._answers)

    @property
    def most_remaining(self) -> int:
        """No more questions than this are left."""
        if self._is_settled:
            return 0
        later_sizes = range(len(self._ranked) + 1, len(self._net.sequence))
        return (self._high - self._low).bit_length() + sum(size.bit_length() for size in later_sizes)

    def answer(self, more_important: str) -> None:
        """Say which variable of the question matters more."""
        pair = answered_pair(self.question, more_important)
        self._answers.append(pair)
        if pair == self.question:
            self._low = self._middle + 1
        else:
            self._high = self._middle
        self._place_what_is_known()

    def undo(self) -> None:
        """Take back the last answer, if there is one."""
        kept = self._answers[:-1]
        self._start()
        for winner, _ in kept:
            self.answer(winner)

    def net(self) -> CPRNet:
        """Return the CPR-net with the answers so far. If it is unfinished, another elicitation can go on from it."""
        if self._is_settled:
            return with_importance(self._net, [self._ranked])
        return with_answers(self._net, self._answers)

    @property
    def _is_settled(self) -> bool:
        return len(self._ranked) == len(self._net.sequence)

    @property
    def _next_variable(self) -> str:
        return self._net.sequence[len(self._ranked)]

    @property
    def _middle(self) -> int:
        return (self._low + self._high) // 2

    def _place_what_is_known(self) -> None:
        """Insert variables for as long as each has only one place left."""
        while self._low == self._high:
            self._ranked.insert(self._low, self._next_variable)
            if self._is_settled:
                return
            predecessors = self._net.before[self._next_variable]
            self._high = len(self._ranked)
            self._low = self._high
            while self._low > 0 and self._ranked[self._low - 1] not in predecessors:
                self._low -= 1
