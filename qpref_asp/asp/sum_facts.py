"""Comparisons between sums as facts for sums.lp, in two forms: as they were stated, and as ladders for solving."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, cast

from qpref_asp.asp.terms import LARGEST, term
from qpref_asp.errors import InputError, quote, shortened
from qpref_asp.model.addends import Addend
from qpref_asp.model.columns.base import TypedValues
from qpref_asp.model.instance import Instance
from qpref_asp.model.numbers import EMPTY, Amount
from qpref_asp.model.sums import Inequality, quantity
from qpref_asp.model.weights import Weights, ladder_of


class CountedSum(NamedTuple):
    """A sum in integers, `unit` of which make 1: a factor for each quantity, and a constant. It is within `reach`."""

    factors: dict[str, int]
    constant: int
    unit: int
    reach: int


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
        lines: list[str] = []
        counted = self.counted(inequality.addends, lines, _too_large(inequality))
        yield from lines
        relation = "at_most" if "=" in inequality.relation else "below"
        head = f"{relation}({this},{-counted.constant}). unit({this},{counted.unit})."
        yield " ".join([head, *(f"addend({this},{key},{factor})." for key, factor in counted.factors.items())])

    def counted(
        self, addends: Sequence[Addend], lines: list[str], too_large: InputError, denominators: Sequence[int] = ()
    ) -> CountedSum:
        """Return a sum in integers, and add to the lines the facts of those of its quantities that are new.

        Its unit is also a multiple of the denominators. If clingo can't count that far, the error is raised.
        """
        factors: dict[str, Fraction] = {}
        sizes: dict[str, Fraction] = {}
        constant = Fraction()
        for addend in addends:
            key = _key(addend)
            if addend.is_infinite:
                raise too_large
            if key is None:
                constant += addend.converted_factor
                continue
            amounts = _finite(quantity(addend, self._instance.domains, self._instance.attributes), too_large)
            lines += self._quantity(key, amounts)
            factors[key] = factors.get(key, Fraction()) + addend.converted_factor / self._units[key]
            sizes[key] = self._units[key] * sum((abs(n) for own in amounts.values() for n in own.values()), Fraction())

        unit = math.lcm(constant.denominator, *denominators, *(factor.denominator for factor in factors.values()))
        reach = unit * (abs(constant) + sum(abs(factors[key]) * (size or 1) for key, size in sizes.items()))
        if unit > LARGEST or reach > LARGEST:
            raise too_large
        return CountedSum(
            {key: int(factor * unit) for key, factor in factors.items()}, int(constant * unit), unit, int(reach)
        )

    def _quantity(self, key: str, amounts: Mapping[str, Mapping[str, Fraction]]) -> Iterator[str]:
        """Yield a quantity's unit and amounts, unless that is done already."""
        if key in self._units:
            return
        numbers = [amount for by_value in amounts.values() for amount in by_value.values()]
        unit = math.lcm(*(amount.denominator for amount in numbers))
        if unit > LARGEST or any(abs(amount) * unit > LARGEST for amount in numbers):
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
        from qpref_asp.asp.ladders import Ladders

        whole = Ladders(str(this), ladders)
        if whole.fit:
            yield whole.at_most(str(this), inequality.bound)
            yield from whole.amounts()
            yield from self._void_if_empty(str(this), weights)
        elif any(isinstance(self._domains[variable], TypedValues) for variable in ladders):
            # Nobody can round the numbers of a spreadsheet for our sake.
            yield f"conjunction({this},filled({this})). conjunction({this},long({this})). at_most(filled({this}),0)."
            yield from self._void_if_empty(f"filled({this})", weights)
            yield from whole.in_digits(f"long({this})", inequality.bound)
        else:
            raise _too_large(inequality)

    def _void_if_empty(self, formula: str, weights: Mapping[str, Weights]) -> Iterator[str]:
        """Yield the facts that make a comparison false where it meets an empty cell."""
        for variable, own in weights.items():
            if variable in self._may_be_empty and EMPTY not in own:
                yield f"addend({formula},number({term(variable)}),0)."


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


def _finite(amounts: Mapping[str, Mapping[str, Amount]], too_large: InputError) -> Mapping[str, Mapping[str, Fraction]]:
    if any(isinstance(amount, float) for by_value in amounts.values() for amount in by_value.values()):
        raise too_large
    return cast(Mapping[str, Mapping[str, Fraction]], amounts)


def _too_large(inequality: Inequality) -> InputError:
    cause = "doesn't fit clingo's 32-bit integers; round its numbers, or give them in a larger unit"
    return InputError(f"the sum in `{shortened(str(inequality), 200)}` {cause}")
