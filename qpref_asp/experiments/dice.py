"""Random choices that are the same on every machine and Python version."""

import random
from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")


class Dice:
    """Python promises a fixed sequence only for `random()`, so everything is built on that."""

    def __init__(self, seed: int) -> None:
        # Python drops a seed's sign.
        self._random = random.Random(2 * seed if seed >= 0 else -2 * seed - 1).random

    def chance(self, probability: float) -> bool:
        return self._random() < probability

    def below(self, bound: int) -> int:
        return int(self._random() * bound)

    def pick(self, items: Sequence[T]) -> T:
        return items[self.below(len(items))]

    def sample(self, items: Sequence[T], size: int) -> list[T]:
        """A Fisher-Yates shuffle that stops early and copies nothing."""
        swapped: dict[int, int] = {}
        chosen = []
        for place in range(size):
            other = place + self.below(len(items) - place)
            chosen.append(items[swapped.get(other, other)])
            swapped[other] = swapped.get(place, place)
        return chosen

    def shuffled(self, items: Sequence[T]) -> list[T]:
        return self.sample(items, len(items))
