"""Gives a sum to sums.lp as ladders: for each variable, the differences between its weights in ascending order.

So the amounts add up to no more than the range of the sum. A range beyond clingo's integers is split into digits.
"""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence

from qpref_asp.asp.terms import LARGEST, term
from qpref_asp.model.weights import Weights, ladder_of

Ladder = Sequence[tuple[str, int]]
"""A variable's values with their weights, lightest first."""


class Ladders:
    """A sum as a ladder for each variable. `quantity` is the term that names it.

    The facts count from the least sum, in units of `step`. By default that is the largest that divides every rise.
    """

    def __init__(self, quantity: str, ladders: Mapping[str, Ladder], step: int | None = None) -> None:
        self._quantity = quantity
        self._ladders = ladders
        rises = []
        for ladder in ladders.values():
            rises += [high - low for (_, low), (_, high) in itertools.pairwise(ladder)]
        self._step = step or math.gcd(*rises) or 1
        self._most_steps = sum(rises) // self._step
        self._least = sum(map(lightest, ladders.values()))

    @property
    def fit(self) -> bool:
        """Whether the range of the sum is within clingo's integers."""
        return self._most_steps <= LARGEST

    def at_most(self, formula: str, bound: int) -> str:
        """Return the facts for a formula which says that the sum is within the bound."""
        steps = (bound - self._least) // self._step
        steps = max(-1, min(steps, self._most_steps))  # a bound further out says the same, and may not fit
        return f"at_most({formula},{steps}). addend({formula},{self._quantity},1)."

    def amounts(self) -> Iterator[str]:
        """Yield the facts that say what each value adds to the one below it."""
        for variable, ladder in self._ladders.items():
            key = f"{self._quantity},{term(variable)}"
            for place, ((lower, low), (value, high)) in enumerate(itertools.pairwise(ladder)):
                facts = f"amount({key},{term(value)},{(high - low) // self._step})."
                if place > 0:  # the lightest value adds nothing, so no rung leads to it
                    facts += f" rung({key},{term(value)},{term(lower)})."
                yield facts

    def in_digits(self, formula: str, bound: int) -> Iterator[str]:
        """Yield the facts for the same formula as `at_most`, as a comparison of long numbers digit by digit.

        A sum is within a bound if, for some carry, the last digits are within the bound's last plus that carry, and
        the numbers without them are within the rest of the bound less the carry.
        """
        carries = range(len(self._ladders) + 1)
        base = LARGEST // len(carries)
        weights = {variable: _above_lightest(ladder) for variable, ladder in self._ladders.items()}
        formulas = {bound - self._least: formula}  # for each bound on the digits that are left, the formula for it
        for place in itertools.count():
            last_digits = self._last_digits(place, weights, base)
            yield from last_digits.amounts()
            weights = {variable: _without_last_digit(by_value, base) for variable, by_value in weights.items()}
            are_digits_left = any(any(by_value.values()) for by_value in weights.values())
            if not are_digits_left:
                for limit, comparison in formulas.items():
                    yield last_digits.at_most(comparison, limit)
                return
            leading_formulas: dict[int, str] = {}
            for number, (limit, comparison) in enumerate(formulas.items()):
                leading_limit, last_limit = divmod(limit, base)
                for carry in carries:
                    key = f"{self._quantity},{place},{number},{carry}"
                    leading = leading_formulas.setdefault(leading_limit - carry, f"leading({key})")
                    yield last_digits.at_most(f"last({key})", last_limit + carry * base)
                    yield f"disjunction({comparison},carry({key}))."
                    yield f"conjunction(carry({key}),last({key})). conjunction(carry({key}),{leading})."
            formulas = leading_formulas

    def _last_digits(self, place: int, weights: Mapping[str, Weights], base: int) -> "Ladders":
        """Return the ladders of the weights' last digits."""
        ladders = {}
        for variable, by_value in weights.items():
            digits = {value: weight % base for value, weight in by_value.items()}
            ladders[variable] = ladder_of(digits, list(digits))
        return Ladders(f"digits({self._quantity},{place})", ladders)


def lightest(ladder: Ladder) -> int:
    """Return the least weight on a ladder."""
    return ladder[0][1]


def heaviest(ladder: Ladder) -> int:
    """Return the greatest weight on a ladder."""
    return ladder[-1][1]


def _above_lightest(ladder: Ladder) -> Weights:
    """Return how much more each value weighs than the lightest."""
    least = lightest(ladder)
    return {value: weight - least for value, weight in ladder}


def _without_last_digit(weights: Weights, base: int) -> Weights:
    """Return the weights with the last digit of each cut off."""
    return {value: weight // base for value, weight in weights.items()}
