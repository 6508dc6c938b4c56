"""Strict partial orders over the values of one variable."""

import graphlib
import itertools
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property


class Order:
    """`values` lists the domain so that better values come first; a total order needs nothing more.

    A partial one also has a bit mask for each value, of the places of those that are better.
    """

    def __init__(self, values: tuple[str, ...], masks: tuple[int, ...] | None = None) -> None:
        self.values = values
        self.total = masks is None
        self._masks = masks

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Order) and (self.values, self._masks) == (other.values, other._masks)

    def __hash__(self) -> int:
        return hash((self.values, self._masks))

    @cached_property
    def place(self) -> dict[str, int]:
        return {value: place for place, value in enumerate(self.values)}

    @property
    def empty(self) -> bool:
        return self._masks is not None and not any(self._masks)

    def prefers(self, better: str, worse: str) -> bool:
        if self._masks is None:
            return self.place[better] < self.place[worse]
        return bool(self._masks[self.place[worse]] >> self.place[better] & 1)

    def above(self, value: str) -> Sequence[str]:
        earlier = self.values[: self.place[value]]
        return earlier if self.total else [other for other in earlier if self.prefers(other, value)]

    def below(self, value: str) -> Sequence[str]:
        later = self.values[self.place[value] + 1 :]
        return later if self.total else [other for other in later if self.prefers(value, other)]

    @cached_property
    def steps(self) -> tuple[tuple[str, str], ...]:
        """The pairs (better, worse) with nothing between them. The rest follows by transitivity."""
        return tuple(itertools.pairwise(self.values) if self._masks is None else self._covers(self._masks))

    def _covers(self, masks: tuple[int, ...]) -> Iterator[tuple[str, str]]:
        for value, mask in zip(self.values, masks, strict=True):
            while mask:
                nearest = mask.bit_length() - 1
                yield self.values[nearest], value
                mask &= ~(masks[nearest] | 1 << nearest)

    def incomparable_pair(self) -> tuple[str, str]:
        return next(pair for pair in itertools.pairwise(self.values) if not self.prefers(*pair))

    def among(self, kept: tuple[str, ...]) -> "Order":
        """This order on fewer values."""
        if len(kept) == len(self.values):
            return self
        if self.total:
            return Order(tuple(sorted(kept, key=self.place.__getitem__)))
        return join(kept, [pair for pair in itertools.permutations(kept, 2) if self.prefers(*pair)])


def join(domain: tuple[str, ...], chains: Sequence[tuple[str, ...]]) -> Order:
    """The least order that holds every chain. Raises graphlib.CycleError if they contradict each other."""
    if len(chains) == 1 and len(chains[0]) == len(domain):
        return Order(chains[0])
    direct: dict[str, list[str]] = {value: [] for value in domain}
    for chain in chains:
        for better, worse in itertools.pairwise(chain):
            direct[worse].append(better)
    sequence = tuple(graphlib.TopologicalSorter(direct).static_order())
    if all(better in direct[worse] for better, worse in itertools.pairwise(sequence)):
        return Order(sequence)
    # Sorting by how many values are better makes equal orders look equal, however they were stated.
    heights = _closure(sequence, direct)
    values = tuple(sorted(domain, key=lambda value: heights[value].bit_count()))
    return Order(values, tuple(_closure(values, direct).values()))


def _closure(sequence: Iterable[str], direct: dict[str, list[str]]) -> dict[str, int]:
    place: dict[str, int] = {}
    masks: dict[str, int] = {}
    for value in sequence:
        place[value], masks[value] = len(place), 0
        for better in direct[value]:
            masks[value] |= masks[better] | 1 << place[better]
    return masks
