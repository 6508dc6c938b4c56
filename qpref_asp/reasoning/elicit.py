"""Finishes a CPR-net by asking which of two variables matters more."""

from collections.abc import Iterable, Sequence

from qpref_asp.errors import InputError, quote, some
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.cpr_net import CPRNet
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import name


def rankable(instance: Instance, command: str) -> Net:
    """The instance, if an order of importance is all that it needs to be a finished CPR-net."""
    if not isinstance(net := instance, Net):
        raise InputError(f"an LP-tree already orders its variables; {command} takes a CP-net or a CPR-net")
    if net.dependency_cycles or net.has_leaps or net.cyclic_components:
        raise InputError("a CPR-net has no cycles, contradictions or conditional importance, so this can't become one")
    if gaps := [table.describe_gap(row) for table in net.tables.values() for row in table.partial_rows()]:
        raise InputError(f"a CPR-net needs total orders, but {some(gaps, separator='; ')}")
    return net


def with_importance(net: Net, importance: Iterable[Sequence[str]]) -> CPRNet:
    """The net's tables and constraints, with these chains in place of its own."""
    return net.with_preferences(CPRNet, {"preferences": net.preferences, "importance": importance})


def answered_pair(question: tuple[str, str] | None, more_important: str) -> tuple[str, str]:
    """The question's variables, the more important one first."""
    if question is None:
        raise InputError("there is no question left to answer")
    if (winner := name(more_important)) not in question:
        raise InputError(f"expected {quote(question[0])} or {quote(question[1])}, not {quote(winner)}")
    return question if winner == question[0] else question[::-1]


class Elicitation:
    """Binary insertion, in topological order, and only behind a variable's known predecessors.

    So no question is implied by arcs or earlier answers, and no answer can make a cycle.

    >>> while elicitation.question:
    ...     elicitation.answer(min(elicitation.question))
    >>> finished = elicitation.net()
    """

    def __init__(self, instance: Instance) -> None:
        self._net = rankable(instance, "elicit")
        self._answers: list[tuple[str, str]] = []
        self._ranked: list[str] = []
        # The next variable belongs somewhere from place `_low` to place `_high`.
        self._low = self._high = 0
        self._place_what_is_known()

    @property
    def question(self) -> tuple[str, str] | None:
        """The two variables to ask about next, or None once the order is settled."""
        if len(self._ranked) == len(self._net.sequence):
            return None
        return self._ranked[(self._low + self._high) // 2], self._net.sequence[len(self._ranked)]

    @property
    def answered(self) -> int:
        return len(self._answers)

    @property
    def most_remaining(self) -> int:
        """No more questions than this are left."""
        if self.question is None:
            return 0
        later = range(len(self._ranked) + 1, len(self._net.sequence))
        return (self._high - self._low).bit_length() + sum(ranked.bit_length() for ranked in later)

    def answer(self, more_important: str) -> None:
        self._answers.append(pair := answered_pair(question := self.question, more_important))
        middle = (self._low + self._high) // 2
        if pair == question:
            self._low = middle + 1
        else:
            self._high = middle
        self._place_what_is_known()

    def undo(self) -> None:
        """Take back the last answer, if there is one."""
        kept, self._answers = self._answers[:-1], []
        self._ranked, self._low, self._high = [], 0, 0
        self._place_what_is_known()
        for winner, _ in kept:
            self.answer(winner)

    def net(self) -> CPRNet:
        """The CPR-net with the answers so far. If it is unfinished, another elicitation can go on from it."""
        net = self._net
        importance = (
            [*(chain.order for chain in net.chains), *self._answers]
            if self.question
            else [self._ranked] * (len(self._ranked) > 1)
        )
        return with_importance(net, importance)

    def _place_what_is_known(self) -> None:
        sequence = self._net.sequence
        while self._low == self._high and len(self._ranked) < len(sequence):
            self._ranked.insert(self._low, sequence[len(self._ranked)])
            if len(self._ranked) < len(sequence):
                before = self._net.before[sequence[len(self._ranked)]]
                self._low = self._high = len(self._ranked)
                while self._low and self._ranked[self._low - 1] not in before:
                    self._low -= 1
