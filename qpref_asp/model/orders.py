"""Orders over the values of one variable: total or partial, perhaps with ties, and in a theory even contradictory.

Values that are tied form a *tier*, and a *chain* lists tiers from best to worst. A statement gives one chain, and
`join` makes one `Order` of the chains that hold together.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from qpref_asp import limits
from qpref_asp.model import graphs
from qpref_asp.watch import lazy

Tier = tuple[str, ...]
"""Values that are tied. A value that is tied with no other is a tier by itself."""
Chain = tuple[Tier, ...]
"""Tiers from best to worst."""
Choice = str | Tier
"""A tier, written as its bare value if it has only one."""


class Order:
    """An order over the values of one variable.

    `tiers` lists the domain so that better values come first, and a tier's index there is its *place*. A total order
    needs nothing more. Any other also has `masks`: for each tier, a bit mask of the places of the better tiers. The
    order is `contradictory` if some tier is better than itself.
    """

    def __init__(self, tiers: Chain, masks: tuple[int, ...] | None = None) -> None:
        self.tiers = tiers
        self._masks = masks
        self.values = tuple(itertools.chain.from_iterable(tiers))
        self.total = masks is None
        self.has_ties = len(self.values) > len(tiers)
        self.contradictory = masks is not None and any(_has_bit(mask, place) for place, mask in enumerate(masks))

    @lazy
    def _hash(self) -> int:
        return hash((self.tiers, self._masks))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Order) and self.tiers == other.tiers and self._masks == other._masks

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[type["Order"], tuple[Chain, tuple[int, ...] | None]]:
        """Pickle only the arguments. Strings hash differently in each process, so `_hash` must be computed anew."""
        return Order, (self.tiers, self._masks)

    @lazy
    def place(self) -> dict[str, int]:
        """Map each value to the place of its tier."""
        if not self.has_ties:
            return dict(zip(self.values, itertools.count()))
        return {value: place for place, tier in enumerate(self.tiers) for value in tier}

    @lazy
    def choices(self) -> tuple[Choice, ...]:
        """Return the tiers, with a bare value for each tier of one value."""
        return tuple(tier if len(tier) > 1 else tier[0] for tier in self.tiers)

    @property
    def empty(self) -> bool:
        """Check whether the order says nothing: it has several values, and neither ranks nor ties any two."""
        return self._masks is not None and not any(self._masks) and not self.has_ties

    def prefers(self, better: str, worse: str) -> bool:
        """Check whether the first value is strictly better than the second."""
        if self._masks is None:
            return self.place[better] < self.place[worse]
        better_places = self._masks[self.place[worse]]
        return _has_bit(better_places, self.place[better])

    def allows(self, new: str, old: str) -> bool:
        """Check whether the new value is the old one, is tied with it, or is better."""
        return self.place[new] == self.place[old] or self.prefers(new, old)

    def tier(self, value: str) -> Tier:
        """Return the value and all that are tied with it."""
        return self.tiers[self.place[value]]

    def above(self, value: str) -> Sequence[str]:
        """Return the other values that are better than this one."""
        if self.total:
            first_tied = self.tier(value)[0]
            return self.values[: self.values.index(first_tied)]
        return [other for other in self.values if other != value and self.prefers(other, value)]

    def below(self, value: str) -> Sequence[str]:
        """Return the other values that are worse than this one."""
        if self.total:
            last_tied = self.tier(value)[-1]
            return self.values[self.values.index(last_tied) + 1 :]
        return [other for other in self.values if other != value and self.prefers(value, other)]

    @lazy
    def steps(self) -> tuple[tuple[str, str], ...]:
        """Return pairs (better, worse) from which, with the `ties`, the whole order follows by transitivity."""
        if self.contradictory:
            pairs = itertools.permutations(self.values, 2)
            return tuple(pair for pair in pairs if self.prefers(*pair))
        if self._masks is None:
            return tuple(steps_of(self.tiers))
        return tuple(self._covering_pairs(self._masks))

    @lazy
    def ties(self) -> tuple[tuple[str, str], ...]:
        """Return pairs of tied values from which all ties follow."""
        return tuple(ties_of(self.tiers))

    @lazy
    def moves(self) -> tuple[tuple[str, str], ...]:
        """Return the smallest flips as pairs (new, old): first the `steps`, then the `ties` in both directions."""
        reversed_ties = [(second, first) for first, second in self.ties]
        return (*self.steps, *self.ties, *reversed_ties)

    def _covering_pairs(self, masks: tuple[int, ...]) -> Iterator[tuple[str, str]]:
        """Yield (better, worse) for each two tiers with no tier between them. A tier's first value stands for it."""
        for tier, better_places in zip(self.tiers, masks, strict=True):
            while better_places:
                nearest = better_places.bit_length() - 1
                yield self.tiers[nearest][0], tier[0]
                implied = masks[nearest] | (1 << nearest)
                better_places &= ~implied

    def incomparable_pair(self) -> tuple[str, str]:
        """Return two values of which neither is better. The order must be partial."""
        return next(pair for pair in steps_of(self.tiers) if not self.prefers(*pair))

    def among(self, kept: tuple[str, ...]) -> "Order":
        """Return this order restricted to some of its values."""
        if len(kept) == len(self.values):
            return self
        place_of = self.place.__getitem__
        ranked = sorted(kept, key=place_of)
        tiers = tuple(tuple(tier) for _, tier in itertools.groupby(ranked, key=place_of))
        if self.total:
            return Order(tiers)
        chains: list[Chain] = []
        for better, worse in itertools.product(tiers, repeat=2):
            if self.prefers(better[0], worse[0]):
                chains.append((better, worse))
        # A chain of one tier keeps the ties of a tier that is in no pair.
        chains.extend((tier,) for tier in tiers)
        return join(kept, tuple(chains))


def _has_bit(mask: int, place: int) -> bool:
    return (mask >> place) & 1 == 1


def steps_of(chain: Chain) -> Iterator[tuple[str, str]]:
    """Yield (better, worse) for each two neighbouring tiers. A tier's first value stands for it."""
    return itertools.pairwise([tier[0] for tier in chain])


def ties_of(chain: Chain) -> Iterator[tuple[str, str]]:
    """Yield each two neighbouring values within a tier."""
    for tier in chain:
        if len(tier) > 1:
            yield from itertools.pairwise(tier)


def join(domain: tuple[str, ...], chains: tuple[Chain, ...]) -> Order:
    """Return the least order that holds every chain. Equal orders look equal, however they were stated."""
    if len(chains) == 1 and len(chains[0]) == len(domain):
        return Order(chains[0])
    if not chains:
        return Order(tuple(zip(domain)), (0,) * len(domain) if len(domain) > 1 else None)

    ties = itertools.chain.from_iterable(map(ties_of, chains))
    tier_of = tiers_of(domain, ties)

    # In this graph a tier's first value stands for it, as a long tier would be slow to hash.
    stated_above: dict[str, list[str]] = {tier[0]: [] for tier in tier_of.values()}
    for chain in chains:
        for better, worse in steps_of(chain):
            stated_above[tier_of[worse][0]].append(tier_of[better][0])

    components = list(graphs.strong_components(stated_above))
    if _is_total(components, stated_above):
        return Order(tuple(tier_of[value] for (value,) in components))

    beaten = sum(map(bool, stated_above.values()))
    limits.enforce(beaten, limits.DOMAIN_VALUES, "ranked values in an order that is partial or contradictory")

    # Sorting by the number of other tiers above each puts better ones first, and else keeps the domain's order.
    places = {value: place for place, value in enumerate(stated_above)}
    masks = _transitive_closure(components, stated_above, places)
    ranked = sorted(stated_above, key=lambda value: masks[value].bit_count() - _has_bit(masks[value], places[value]))

    places = {value: place for place, value in enumerate(ranked)}
    masks = _transitive_closure(components, stated_above, places)
    return Order(tuple(tier_of[value] for value in ranked), tuple(masks[value] for value in ranked))


def _is_total(components: list[list[str]], stated_above: dict[str, list[str]]) -> bool:
    """Check whether the graph has no cycle, and a path through all its nodes. Its components come best first."""
    if len(components) < len(stated_above):
        return False
    if any(value in above for value, above in stated_above.items()):
        return False
    return all(better in stated_above[worse] for (better,), (worse,) in itertools.pairwise(components))


def _transitive_closure(
    components: list[list[str]], stated_above: dict[str, list[str]], places: dict[str, int]
) -> dict[str, int]:
    """Return for each node a bit mask of the places of all that are above it. The components come best first."""
    masks = dict.fromkeys(stated_above, 0)
    for component in components:
        # The nodes on a cycle are above each other, so they share one mask.
        mask = 0
        for value in component:
            for better in stated_above[value]:
                mask |= masks[better] | (1 << places[better])
        for value in component:
            masks[value] = mask
    return masks


def tiers_of(domain: Sequence[str], ties: Iterable[tuple[str, str]]) -> dict[str, Tier]:
    """Return each value's tier, given pairs of tied values. Keys and tiers are in the order of the domain."""
    neighbours: dict[str, list[str]] = {}
    for one, other in ties:
        neighbours.setdefault(one, []).append(other)
        neighbours.setdefault(other, []).append(one)
    place = {value: place for place, value in enumerate(domain)}
    tiers: dict[str, Tier] = {value: (value,) for value in domain}
    for component in graphs.strong_components(neighbours):
        tier = tuple(sorted(component, key=place.__getitem__))
        for value in tier:
            tiers[value] = tier
    return tiers
