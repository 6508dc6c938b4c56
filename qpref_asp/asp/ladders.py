"""Gives a sum to sums.lp as ladders: for each variable, the differences between its weights in ascending order.

So the amounts add up to no more than the range of the sum. A range beyond clingo's integers is split into digits.
"""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence

from qpref_asp.asp.terms import LARGEST, term
from qpref_asp.model.weights import ladder_of


class Ladders:
    """For each variable, its values with their weights, lightest first. `quantity` is the term for their sum."""

    def __init__(self, quantity: str, rungs: Mapping[str, Sequence[tuple[str, int]]], step: int | None = None) -> None:
        self._quantity = quantity
        self._rungs = rungs
        rises = [high - low for ladder in rungs.values() for (_, low), (_, high) in itertools.pairwise(ladder)]
        self._step = step or math.gcd(*rises) or 1
        self._steps = sum(rises) // self._step
        self._least = sum(ladder[0][1] for ladder in rungs.values())

    @property
    def fit(self) -> bool:
        """Is the range of the sum within clingo's integers?"""
        return self._steps <= LARGEST

    def at_most(self, formula: str, bound: int) -> str:
        """Return the facts for a formula which says that the sum is within the bound."""
        steps = (bound - self._least) // self._step
        return f"at_most({formula},{max(-1, min(steps, self._steps))}). addend({formula},{self._quantity},1)."

    def amounts(self) -> Iterator[str]:
        """Yield the facts that say what each value adds."""
        for variable, ladder in self._rungs.items():
            head = f"{self._quantity},{term(variable)}"
            for place, ((lower, low), (value, high)) in enumerate(itertools.pairwise(ladder)):
                rung = f" rung({head},{term(value)},{term(lower)})." if place else ""
                yield f"amount({head},{term(value)},{(high - low) // self._step}).{rung}"

    def in_digits(self, formula: str, bound: int) -> Iterator[str]:
        """Yield the facts for the same formula, as a comparison of long numbers digit by digit.

        A sum is within a bound if, for some carry, the last digits are within the bound's last plus that carry, and
        the numbers without them are within the rest of the bound less the carry.
        """
        base = LARGEST // (len(self._rungs) + 1)
        rest = {x: {value: weight - ladder[0][1] for value, weight in ladder} for x, ladder in self._rungs.items()}
        formulas = {bound - self._least: formula}
        for place in itertools.count():
            digits = self._of_digits(place, rest, base)
            yield from digits.amounts()
            rest = {x: {value: weight // base for value, weight in own.items()} for x, own in rest.items()}
            if not any(any(own.values()) for own in rest.values()):
                yield from (digits.at_most(each, limit) for limit, each in formulas.items())
                return
            following: dict[int, str] = {}
            for number, (limit, each) in enumerate(formulas.items()):
                leading, last = divmod(limit, base)
                for carry in range(len(rest) + 1):
                    key = f"{self._quantity},{place},{number},{carry}"
                    before = following.setdefault(leading - carry, f"leading({key})")
                    yield digits.at_most(f"last({key})", last + carry * base)
                    yield f"disjunction({each},carry({key}))."
                    yield f"conjunction(carry({key}),last({key})). conjunction(carry({key}),{before})."
            formulas = following

    def _of_digits(self, place: int, weights: Mapping[str, Mapping[str, int]], base: int) -> "Ladders":
        """Return the ladders of the weights' last digits."""
        rungs = {}
        for variable, own in weights.items():
            rungs[variable] = ladder_of({value: weight % base for value, weight in own.items()}, list(own))
        return Ladders(f"digits({self._quantity},{place})", rungs)
