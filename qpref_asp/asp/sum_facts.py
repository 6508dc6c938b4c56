"""Comparisons between sums as facts for sums.lp, in two forms: as they were stated, and as ladders for solving."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, cast

from qpref_asp.asp.terms import LARGEST, term
from qpref_asp.errors import InputError, quote, shortened
from qpref_asp.model.addends import Addend
from qpref_asp.model.columns.domains import TypedValues
from qpref_asp.model.instance import Instance
from qpref_asp.model.numbers import EMPTY, Amount
from qpref_asp.model.sums import Inequality, quantity
from qpref_asp.model.weights import Weights, ladder_of

_Amounts = Mapping[str, Mapping[str, Fraction]]
"""What each value of each variable adds to a quantity."""


class CountedSum(NamedTuple):
    """A sum in integers, `unit` of which make 1: a factor for each quantity, and a constant. It is within `reach`."""

    factors: dict[str, int]
    constant: int
    unit: int
    reach: int


class StatedSums:
    """Gives each sum with its variables, attributes and factors, as it was stated.

    A *quantity* is what a factor multiplies. `unit(Q,100)` says that the quantity Q is counted in hundredths.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._units: dict[str, int] = {}
        """By the term of each quantity whose facts have been given."""

    def attributes(self) -> Iterator[str]:
        """Yield the amounts of every attribute, whether or not a sum uses it."""
        for attribute, amounts in self._instance.attributes.items():
            yield from self._quantity_facts(f"sum({term(attribute)})", amounts)

    def inequality(self, formula: int, inequality: Inequality) -> Iterator[str]:
        """Yield the facts that make the formula with this number stand for the comparison."""
        quantity_facts: list[str] = []
        counted = self.counted(inequality.addends, quantity_facts, _too_large(inequality))
        yield from quantity_facts
        relation = "at_most" if "=" in inequality.relation else "below"
        facts = [f"{relation}({formula},{-counted.constant}).", f"unit({formula},{counted.unit})."]
        facts += [f"addend({formula},{key},{factor})." for key, factor in counted.factors.items()]
        yield " ".join(facts)

    def counted(
        self, addends: Sequence[Addend], lines: list[str], too_large: InputError, denominators: Sequence[int] = ()
    ) -> CountedSum:
        """Return a sum in integers, and add to the lines the facts of those of its quantities that are new.

        Its unit is also a multiple of the denominators. If clingo can't count that far, the error is raised.
        """
        factors: dict[str, Fraction] = {}
        sizes: dict[str, Fraction] = {}  # how far each quantity can be from 0, in its unit
        constant = Fraction()
        for addend in addends:
            if addend.is_infinite:
                raise too_large
            key = _quantity_term(addend)
            if key is None:
                constant += addend.converted_factor
                continue
            amounts = _finite(quantity(addend, self._instance.domains, self._instance.attributes), too_large)
            lines += self._quantity_facts(key, amounts)
            factor = addend.converted_factor / self._units[key]
            factors[key] = factors.get(key, Fraction()) + factor
            sizes[key] = self._units[key] * sum(map(abs, _numbers(amounts)), Fraction())

        factor_denominators = [factor.denominator for factor in factors.values()]
        unit = math.lcm(constant.denominator, *denominators, *factor_denominators)
        reach = unit * abs(constant)
        for key, size in sizes.items():
            reach += unit * abs(factors[key]) * (size or 1)  # the factor must fit even if all amounts are 0
        if unit > LARGEST or reach > LARGEST:
            raise too_large
        whole_factors = {key: int(factor * unit) for key, factor in factors.items()}
        return CountedSum(whole_factors, int(constant * unit), unit, int(reach))

    def _quantity_facts(self, key: str, amounts: _Amounts) -> Iterator[str]:
        """Yield a quantity's unit and amounts, unless that is done already."""
        if key in self._units:
            return
        numbers = _numbers(amounts)
        unit = math.lcm(*(number.denominator for number in numbers))
        if unit > LARGEST or any(abs(number) * unit > LARGEST for number in numbers):
            raise InputError(f"the numbers of {quote(key)} don't fit clingo's 32-bit integers, so they would be lost")
        self._units[key] = unit
        yield f"unit({key},{unit})."
        for variable, by_value in amounts.items():
            start = f"amount({key},{term(variable)}"
            yield " ".join(f"{start},{term(value)},{amount * unit})." for value, amount in by_value.items())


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

    def inequality(self, formula: int, inequality: Inequality) -> Iterator[str]:
        """Yield the facts that make the formula with this number stand for the comparison."""
        weights = inequality.weights or {}
        ladders = {variable: ladder_of(weights[variable], self._domains[variable]) for variable in weights}
        if not all(ladders.values()):
            yield f"constant({formula},false)."  # some variable is always empty
            return
        if len(weights) == 1 and self._as_sets:
            (variable,) = weights
            yield self._as_set(formula, variable, weights[variable], inequality.bound)
            return
        from qpref_asp.asp.ladders import Ladders

        ladder_sum = Ladders(str(formula), ladders)
        if ladder_sum.fit:
            yield ladder_sum.at_most(str(formula), inequality.bound)
            yield from ladder_sum.amounts()
            yield from self._void_if_empty(str(formula), weights)
        elif any(isinstance(self._domains[variable], TypedValues) for variable in ladders):
            # Nobody can round the numbers of a spreadsheet for our sake.
            no_cell_is_empty = f"filled({formula})"
            digits_are_within = f"long({formula})"
            yield (
                f"conjunction({formula},{no_cell_is_empty}). conjunction({formula},{digits_are_within}). "
                f"at_most({no_cell_is_empty},0)."
            )
            yield from self._void_if_empty(no_cell_is_empty, weights)
            yield from ladder_sum.in_digits(digits_are_within, inequality.bound)
        else:
            raise _too_large(inequality)

    def _as_set(self, formula: int, variable: str, weights: Weights, bound: int) -> str:
        """Return the facts for a formula which says that the variable's value weighs no more than the bound."""
        values = [value for value in self._domains[variable] if value in weights and weights[value] <= bound]
        if not values:
            return f"constant({formula},false)."
        return among(formula, variable, values)

    def _void_if_empty(self, formula: str, weights: Mapping[str, Weights]) -> Iterator[str]:
        """Yield the facts that make a comparison false where it meets an empty cell."""
        for variable, by_value in weights.items():
            if variable in self._may_be_empty and EMPTY not in by_value:
                yield f"addend({formula},number({term(variable)}),0)."


def among(formula: int, variable: str, values: Iterable[str]) -> str:
    """Return the facts for a formula which says that the variable has one of these values."""
    return " ".join(f"among({formula},{term(variable)},{term(value)})." for value in values)


def _quantity_term(addend: Addend) -> str | None:
    """Return the term for an addend's quantity, or None for a constant."""
    if addend.attribute is not None:
        return f"sum({term(addend.attribute)})"
    if addend.variable is None:
        return None
    if addend.value is None:
        return f"number({term(addend.variable)})"
    return f"is({term(addend.variable)},{term(addend.value)})"


def _numbers(amounts: _Amounts) -> list[Fraction]:
    """Return the amounts of all variables in one list."""
    return [amount for by_value in amounts.values() for amount in by_value.values()]


def _finite(amounts: Mapping[str, Mapping[str, Amount]], too_large: InputError) -> _Amounts:
    """Return the amounts, or raise the error if one is infinite. Only those are floats."""
    for by_value in amounts.values():
        if any(isinstance(amount, float) for amount in by_value.values()):
            raise too_large
    return cast(_Amounts, amounts)


def _too_large(inequality: Inequality) -> InputError:
    """Return the refusal of a comparison that clingo can't count."""
    cause = "doesn't fit clingo's 32-bit integers; round its numbers, or give them in a larger unit"
    return InputError(f"the sum in `{shortened(str(inequality), 200)}` {cause}")
