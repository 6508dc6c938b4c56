"""Gives each value of a variable its weight in a comparison: the integer that it adds to the sum."""

import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from qpref_asp import budget
from qpref_asp.model.vocabulary import Vocabulary

Weights = Mapping[str, int]
_FEW_VALUES = 8
"""Up to this size, a domain's weights take no more room in full than as `SparseWeights`."""


class SparseWeights(Mapping[str, int]):
    """Gives a weight to every value of a `domain`, but keeps only the `listed` ones. The others have 0.

    "All different" compares once for each value, so with all the zeros it would take cubic room.
    """

    __slots__ = ("_members", "domain", "listed")

    def __init__(self, domain: Sequence[str], members: frozenset[str], listed: Weights) -> None:
        self.domain = domain
        self.listed = listed
        self._members = members

    def __getitem__(self, value: str) -> int:
        if value not in self._members:
            raise KeyError(value)
        return self.listed.get(value, 0)

    def __contains__(self, value: object) -> bool:
        return value in self._members

    def __iter__(self) -> Iterator[str]:
        return iter(self.domain)

    def __len__(self) -> int:
        return len(self.domain)

    def __repr__(self) -> str:
        return f"<{self.listed!r}, and else 0>"


class Share:
    """Collects what one variable adds to a sum: its size times a `factor`, and an amount for each `listed` value.

    The factor is None unless the variable is used by size.
    """

    __slots__ = ("factor", "listed")

    def __init__(self) -> None:
        self.factor: Fraction | None = None
        self.listed: dict[str, Fraction] = {}

    def add_number(self, factor: Fraction) -> None:
        self.factor = factor if self.factor is None else self.factor + factor

    def add_amount(self, value: str, amount: Fraction) -> None:
        if value in self.listed:
            amount += self.listed[value]
        self.listed[value] = amount

    def unit(self, variable: str, vocabulary: Vocabulary) -> int:
        """Return a number that makes all its amounts whole. Raise if it needs sizes that the variable lacks."""
        unit = math.lcm(*[amount.denominator for amount in self.listed.values()])
        if self.factor is None:
            return unit
        scale = vocabulary.column(variable).scale()
        return math.lcm(unit, scale.denominator * self.factor.denominator)

    def infinities(self, variable: str, vocabulary: Vocabulary) -> dict[str, int]:
        """Return the values that add an infinite amount, each with its sign."""
        if self.factor is None:
            return {}
        own_sign = (self.factor > 0) - (self.factor < 0)
        return {value: own_sign * sign for value, sign in vocabulary.column(variable).scale().infinities.items()}

    def weights(self, variable: str, vocabulary: Vocabulary, unit: int) -> Weights:
        """Return the finite amounts times the unit. If the variable is used by size, its empty value gets none."""
        domain = vocabulary.domains[variable]
        listed = {value: amount.numerator * unit // amount.denominator for value, amount in self.listed.items()}
        factor_bits = self.factor.numerator.bit_length() if self.factor else 0
        words = 1 + (unit.bit_length() + factor_bits) // 64  # one long number makes every weight as long
        if self.factor is None and len(domain) > _FEW_VALUES:
            budget.spend_weights(len(listed) * words)
            return SparseWeights(domain, vocabulary.sets[variable], listed)
        budget.spend_weights(max(len(domain), _FEW_VALUES) * words)
        if self.factor is None:
            return _in_full(domain, tuple(listed.items()))
        weights = vocabulary.column(variable).scale().multiples(self.factor * unit)
        if not listed:
            return weights
        return {value: weight + listed.get(value, 0) for value, weight in weights.items()}


@functools.lru_cache(maxsize=4096)
def _in_full(domain: tuple[str, ...], listed: tuple[tuple[str, int], ...]) -> Weights:
    """Return the listed weights, and 0 for the other values. Features that cost the same share the result."""
    weights = dict(listed)
    return {value: weights.get(value, 0) for value in domain}


def ladder_of(weights: Weights, domain: Sequence[str]) -> list[tuple[str, int]]:
    """Return the domain's values with their weights, lightest first. Of the lightest, only one is listed.

    The others would be rungs of no height, with nothing below them.
    """
    values = _telling_values(weights, domain)
    rungs = sorted(((value, weights[value]) for value in values), key=lambda rung: rung[1])
    return rungs[:1] + [rung for rung in rungs if rung[1] > rungs[0][1]]


def _telling_values(weights: Weights, domain: Sequence[str]) -> list[str]:
    """Return the values of the domain that have a weight. Where 0 is the least, one value may stand for all with 0."""
    if isinstance(weights, SparseWeights):
        same_domain = weights.domain is domain or weights.domain == domain
        if same_domain and min(weights.listed.values(), default=0) >= 0:
            # Among one more value than are listed, there is an unlisted one if there is any.
            candidates = domain[: len(weights.listed) + 1]
            unlisted = [value for value in candidates if value not in weights.listed]
            return [*unlisted[:1], *weights.listed]
    return [value for value in domain if value in weights]
