"""Orders by size. They compare any two numbers, so they need no list of values."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from qpref_asp.model.numbers import EMPTY, Amount, distance, named_amount, numeral
from qpref_asp.model.orders import Order, Tier

DIRECTIONS = ("lowest", "highest")
"""The words that order a variable's values by their sizes."""

_NEAREST = "nearest "


def nearest(target: str) -> str:
    """Return the `order` of a statement that prefers the values nearest to a target."""
    return _NEAREST + target


def target_of(order: str) -> str | None:
    """Return the target of an order such as "nearest 50", or None for any other."""
    return order.removeprefix(_NEAREST) if order.startswith(_NEAREST) else None


class Aim(NamedTuple):
    """What a statement wants of a number: that it is "lowest", "highest", or "nearest" to a target."""

    direction: str
    target: Fraction = Fraction()

    @classmethod
    def of(cls, order: str) -> "Aim":
        """Return the aim of a checked statement on a derived variable."""
        target = target_of(order)
        return cls(order) if target is None else cls("nearest", Fraction(target))

    def __str__(self) -> str:
        """Return it as the `order` of a statement."""
        return nearest(numeral(self.target)) if self.direction == "nearest" else self.direction

    def badness(self, value: str) -> Amount:
        """Return a key that is smaller for better values. The empty value is worst."""
        if value == EMPTY:
            return math.inf
        amount = named_amount(value)
        if self.direction == "nearest":
            return distance(amount, self.target)
        return amount if self.direction == "lowest" else -amount


LOWEST = Aim("lowest")


class _Places(dict[str, Any]):
    """The place of any number under one aim. Places are not whole, but compare as those of listed values do."""

    def __init__(self, aim: Aim) -> None:
        self.aim = aim

    def __missing__(self, value: str) -> Amount:
        self[value] = self.aim.badness(value)
        place: Amount = self[value]
        return place


class SizeOrder(Order):
    """The order of a derived variable where these `aims` apply. With none it says nothing; several contradict.

    It lists no `values`, so it has none `above` or `below` another.
    """

    def __init__(self, aims: tuple[Aim, ...]) -> None:
        super().__init__(())
        self.aims = aims
        self.total = len(aims) == 1
        self.contradictory = len(aims) > 1
        self.has_ties = self.total and aims[0].direction == "nearest"
        vars(self)["place"] = _Places(aims[0] if self.total else LOWEST)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SizeOrder) and self.aims == other.aims

    def __hash__(self) -> int:
        return hash(self.aims)

    def __reduce__(self) -> tuple[Any, ...]:
        return SizeOrder, (self.aims,)

    @property
    def empty(self) -> bool:
        return not self.aims

    def prefers(self, better: str, worse: str) -> bool:
        """Check whether the first value may be strictly better. Under aims that contradict each other, any may."""
        return self.contradictory or (self.total and self.place[better] < self.place[worse])

    def tier(self, value: str) -> Tier:
        """Return the value, and under `nearest` the one that is as far off on the other side."""
        if not self.has_ties or value == EMPTY:
            return (value,)
        mirrored = numeral(2 * self.aims[0].target - Fraction(value))
        return (value,) if mirrored == value else (value, mirrored)

    def above(self, value: str) -> Sequence[str]:
        return ()

    def below(self, value: str) -> Sequence[str]:
        return ()
