"""Observers of the ground rules on their way to the solver."""

from collections.abc import Sequence
from typing import NamedTuple

from qpref_asp.watch import checkpoint


class Rule(NamedTuple):
    """A ground rule over program literals. Without a head, and unless it is a `choice`, it is an integrity constraint.

    With `weights`, the body holds if those of its true literals add up to at least the `bound`.
    """

    choice: bool
    head: Sequence[int]
    body: Sequence[int]
    weights: Sequence[int] | None = None
    bound: int = 0


class Recording:
    """A clingo observer that keeps the `rules`, but only while it is `on`: later nogoods are no part of the program."""

    def __init__(self) -> None:
        self.rules: list[Rule] = []
        self.on = False

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        """Keep a rule whose body is a conjunction."""
        if self.on:
            checkpoint()
            self.rules.append(Rule(choice, head, body))

    def weight_rule(self, choice: bool, head: Sequence[int], bound: int, body: Sequence[tuple[int, int]]) -> None:
        """Keep a rule whose body is a bound on a sum."""
        if self.on:
            literals = [literal for literal, _ in body]
            weights = [weight for _, weight in body]
            self.rules.append(Rule(choice, head, literals, weights, bound))


class Lookout:
    """A clingo observer that, while it is `on`, ends a grounding that nobody waits for."""

    def __init__(self) -> None:
        self.on = True

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        """Raise if the work has been abandoned. Clingo can't interrupt its grounder in any other way."""
        if self.on:
            checkpoint()
