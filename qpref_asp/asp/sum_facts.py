"""Comparisons between sums as facts for sums.lp, in two forms: as they were stated, and as ladders for solving."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from qpref_asp.asp.terms import term
from qpref_asp.errors import InputError, quote, shortened
from qpref_asp.model.instance import Instance
from qpref_asp.model.numbers import EMPTY
from qpref_asp.model.sums import Addend, Inequality, quantity
from qpref_asp.model.weights import ladder_of

_LARGEST = 2**31 - 2


class StatedSums:
    """Keeps each sum's variables, attributes and factors. `unit(Q,100)` says that Q is counted in hundredths."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._units: dict[str, int] = {}

    def attributes(self) -> Iterator[str]:
        """Yield the amounts of every attribute, whether or not a sum uses it."""
        for attribute, amounts in self._instance.attributes.items():
            yield from self._quantity(f"sum({term(attribute)})", amounts)

    def inequality(self, this: int, inequality: Inequality) -> Iterator[str]:
        """Yield the facts that make the formula with this number stand for the comparison."""
        factors: dict[str, Fraction] = {}
        sizes: dict[str, Fraction] = {}
        bound = Fraction()
        for addend in inequality.addends:
            key = _key(addend)
            if key is None:
                bound -= addend.factor
                continue
            amounts = quantity(addend, self._instance.domains, self._instance.attributes)
            yield from self._quantity(key, amounts)
            factors[key] = factors.get(key, Fraction()) + addend.factor / self._units[key]
            sizes[key] = self._units[key] * sum((abs(n) for own in amounts.values() for n in own.values()), Fraction())
        unit = math.lcm(bound.denominator, *(factor.denominator for factor in factors.values()))
        reach = abs(bound) + sum(abs(factors[key]) * (size or 1) for key, size in sizes.items())
        if unit > _LARGEST or unit * reach > _LARGEST:
            raise _too_large(inequality)
        head = f"{'at_most' if '=' in inequality.relation else 'below'}({this},{bound * unit}). unit({this},{unit})."
        yield " ".join([head, *(f"addend({this},{key},{factor * unit})." for key, factor in factors.items())])

    def _quantity(self, key: str, amounts: Mapping[str, Mapping[str, Fraction]]) -> Iterator[str]:
        """Yield a quantity's unit and amounts, unless that is done already."""
        if key in self._units:
            return
        numbers = [amount for by_value in amounts.values() for amount in by_value.values()]
        unit = math.lcm(*(amount.denominator for amount in numbers))
        if unit > _LARGEST or any(abs(amount) * unit > _LARGEST for amount in numbers):
            raise InputError(f"the numbers of {quote(key)} don't fit clingo's 32-bit integers, so they would be lost")
        self._units[key] = unit
        yield f"unit({key},{unit})."
        for variable, by_value in amounts.items():
            yield " ".join(f"amount({key},{term(variable)},{term(v)},{n * unit})." for v, n in by_value.items())


class LadderSums:
    """Gives each variable's weights as a ladder of differences, so that their total is no more than their range.

    With `as_sets`, a comparison of one variable is just the set of values that meet it.
    """

    def __init__(self, instance: Instance, *, as_sets: bool) -> None:
        self._domains = instance.domains
        self._may_be_empty = {variable for variable, values in self._domains.items() if EMPTY in values}
        self._as_sets = as_sets

    def attributes(self) -> Iterator[str]:
        """Yield nothing: the ladders hold all the amounts that count."""
        yield from ()

    def inequality(self, this: int, inequality: Inequality) -> Iterator[str]:
        """Yield the facts that make the formula with this number stand for the comparison."""
        weights = inequality.weights or {}
        ladders = {variable: ladder_of(weights[variable], self._domains[variable]) for variable in weights}
        if not all(ladders.values()):
            yield f"constant({this},false)."  # some variable is always empty
            return
        if len(ladders) == 1 and self._as_sets:
            ((variable, weight),) = weights.items()
            met = [value for value in self._domains[variable] if value in weight and weight[value] <= inequality.bound]
            yield among(this, variable, met) if met else f"constant({this},false)."
            return
        rises = [high - low for ladder in ladders.values() for (_, low), (_, high) in itertools.pairwise(ladder)]
        unit = math.gcd(*rises) or 1
        total = sum(rises) // unit
        if total > _LARGEST:
            raise _too_large(inequality)
        bound = (inequality.bound - sum(ladder[0][1] for ladder in ladders.values())) // unit
        yield f"at_most({this},{max(-1, min(bound, total))}). addend({this},{this},1)."
        for variable, ladder in ladders.items():
            x = term(variable)
            if variable in self._may_be_empty and EMPTY not in weights[variable]:
                yield f"addend({this},number({x}),0)."
            for place, ((lower, low), (value, high)) in enumerate(itertools.pairwise(ladder)):
                rung = f" rung({this},{x},{term(value)},{term(lower)})." if place else ""
                yield f"amount({this},{x},{term(value)},{(high - low) // unit}).{rung}"


def among(this: int, variable: str, values: Sequence[str]) -> str:
    """Return the facts for a formula which says that the variable has one of these values."""
    return " ".join(f"among({this},{term(variable)},{term(value)})." for value in values)


def _key(addend: Addend) -> str | None:
    """Return the term for an addend's quantity, or None for a constant."""
    if addend.attribute is not None:
        return f"sum({term(addend.attribute)})"
    if addend.variable is None:
        return None
    if addend.value is None:
        return f"number({term(addend.variable)})"
    return f"is({term(addend.variable)},{term(addend.value)})"


def _too_large(inequality: Inequality) -> InputError:
    cause = "doesn't fit clingo's 32-bit integers; round its numbers, or give them in a larger unit"
    return InputError(f"the sum in `{shortened(str(inequality), 200)}` {cause}")
