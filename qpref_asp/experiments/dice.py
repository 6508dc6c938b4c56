"""Random choices that are the same on every machine and Python version."""

import random
from collections.abc import Iterable, Sequence
from typing import TypeVar

T = TypeVar("T")

_BYTES_PER_DRAW = 6
"""`random()` gives 53 random bits, of which these are the whole bytes."""


class Dice:
    """Makes random choices from a seed.

    Python promises a fixed sequence only for `random()`, so everything is built on that.

    >>> dice = Dice(seed=1)
    >>> dice.below(6), dice.shuffled("abc")
    (5, ['c', 'b', 'a'])
    """

    def __init__(self, seed: int) -> None:
        # Python drops a seed's sign, so the negative seeds go to the odd numbers.
        unsigned = 2 * seed if seed >= 0 else -2 * seed - 1
        self._random = random.Random(unsigned).random

    def chance(self, probability: float) -> bool:
        """Return True with the given probability."""
        return self._random() < probability

    def below(self, bound: int) -> int:
        """Return a number from 0 to `bound - 1`. It is a rounded float, so the chances are only nearly equal."""
        return int(self._random() * bound)

    def pick(self, items: Sequence[T]) -> T:
        """Return one of the items."""
        return items[self.below(len(items))]

    def sample(self, items: Sequence[T], size: int) -> list[T]:
        """Return `size` of the items, in a random order.

        This is a Fisher-Yates shuffle that stops early. It notes its swaps, so it need not copy the items.
        """
        swapped: dict[int, int] = {}
        chosen = []
        for place in range(size):
            other = place + self.below(len(items) - place)
            chosen.append(items[swapped.get(other, other)])
            swapped[other] = swapped.get(place, place)
        return chosen

    def shuffled(self, items: Sequence[T]) -> list[T]:
        """Return all the items in a random order."""
        return self.sample(items, len(items))


class ExactDice(Dice):
    """Dice whose numbers, picks, samples and shuffles have exactly equal chances, however large the bound.

    >>> ExactDice(seed=1).below(10**30)
    107588035605776460067458421291
    """

    def below(self, bound: int) -> int:
        """Return a number from 0 to `bound - 1`. Random bits are drawn again until they spell one."""
        bits = (bound - 1).bit_length()
        while True:
            number = self._random_bits(bits)
            if number < bound:
                return number

    def weighted(self, choices: Iterable[tuple[T, int]], total: int) -> T:
        """Return one of the choices, which are pairs of an item and its weight, with the chance weight / total.

        The choices are read only as far as the one that is drawn, which saves time if weights are hard to work out.
        """
        ticket = self.below(total)
        for item, weight in choices:
            if ticket < weight:
                return item
            ticket -= weight
        raise ValueError("the weights add up to less than their total")

    def _random_bits(self, bits: int) -> int:
        """Return a number below 2 to the power of `bits`."""
        drawn = bytearray()
        while 8 * len(drawn) < bits:
            part = int(self._random() * 256**_BYTES_PER_DRAW)  # a power of two, so nothing is rounded
            drawn += part.to_bytes(_BYTES_PER_DRAW, "big")
        spare_bits = 8 * len(drawn) - bits
        return int.from_bytes(drawn, "big") >> spare_bits
