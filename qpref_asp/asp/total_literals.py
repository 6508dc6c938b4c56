"""Literals that say how large a total is. They weigh the atoms of totals.lp, so that no value is ever listed."""

import math
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction

import clingo

from qpref_asp.asp.solver import Model, Solver
from qpref_asp.asp.terms import name_of, symbol
from qpref_asp.asp.total_facts import Counting, too_wide
from qpref_asp.model.derived.aims import Aim, SizeOrder
from qpref_asp.model.instance import Instance
from qpref_asp.model.numbers import EMPTY, numeral
from qpref_asp.model.orders import Order

Terms = Sequence[tuple[int, int]]
"""Literals, each with what it adds."""


class TotalLiterals:
    """One total in one solver: its `terms`, and a literal that says that it is `empty`."""

    def __init__(self, solver: Solver, terms: Terms, empty: int, counting: Counting) -> None:
        self._solver = solver
        self.empty = empty
        # A weight rule takes no negative weights, so those go to the opposite literals.
        self.terms = [(literal, weight) if weight > 0 else (-literal, -weight) for literal, weight in terms if weight]
        self._step = counting.step
        self._least = counting.base + counting.step * sum(weight for _, weight in terms if weight < 0)
        self._span = sum(weight for _, weight in self.terms)
        self._at_least: dict[int, int] = {}
        self._within: dict[tuple[int, int], int] = {}

    def value(self, model: Model) -> str:
        """Return its value in a model."""
        if model.is_true(self.empty):
            return EMPTY
        is_true = model.is_true
        steps = sum([weight for literal, weight in self.terms if is_true(literal)])
        return numeral(self._least + steps * self._step)

    def one_of(self, values: Collection[str]) -> int:
        """Return a literal that says that it has one of the values."""
        return self._any_of([self.empty if each == EMPTY else self._between(each, each) for each in values])

    def better(self, order: Order, value: str) -> int:
        """Return a literal that says that it is better than the value, by the one aim of an order."""
        aim = _aim_of(order)
        if aim is None:
            return self._solver.false
        if value == EMPTY:
            return -self.empty
        low, high = _better_range(aim, Fraction(value))
        first = 0 if low is None else math.floor(self._steps(low)) + 1
        last = self._span if high is None else math.ceil(self._steps(high)) - 1
        return self._in_steps(first, last)

    def no_better(self, order: Order, value: str) -> int:
        """Return a literal that says that a flip leads from it to the value, or that none is needed."""
        return -self.better(order, value) if _aim_of(order) else self.one_of([value])

    def worse(self, order: Order, value: str) -> int:
        """Return a literal that says that it is worse than the value, by the one aim of an order."""
        if _aim_of(order) is None:
            return self._solver.false
        return -self._any_of([self.better(order, value), self.one_of(order.tier(value))])

    def _steps(self, amount: Fraction) -> Fraction:
        return (amount - self._least) / self._step

    def _between(self, low: str, high: str) -> int:
        return self._in_steps(math.ceil(self._steps(Fraction(low))), math.floor(self._steps(Fraction(high))))

    def _in_steps(self, first: int, last: int) -> int:
        """Return a literal that says that it is not empty, and that its terms add up to from `first` to `last`."""
        first, last = max(first, 0), min(last, self._span)
        if first > last:
            return self._solver.false
        if (first, last) not in self._within:
            body = [-self.empty]
            if first > 0:
                body.append(self._reaches(first))
            if last < self._span:
                body.append(-self._reaches(last + 1))
            self._within[first, last] = self._solver.all_of(body)
        return self._within[first, last]

    def _reaches(self, steps: int) -> int:
        if steps not in self._at_least:
            self._at_least[steps] = self._solver.weighing(self.terms, steps)
        return self._at_least[steps]

    def _any_of(self, literals: Sequence[int]) -> int:
        if not literals:
            return self._solver.false
        return literals[0] if len(literals) == 1 else self._solver.any_of(literals)


def _aim_of(order: Order) -> Aim | None:
    """Return the order's aim, unless it has none or several."""
    return order.aims[0] if isinstance(order, SizeOrder) and order.total else None


def _better_range(aim: Aim, amount: Fraction) -> tuple[Fraction | None, Fraction | None]:
    """Return the ends of the open range of the numbers that are better than this one. None stands for no end."""
    if aim.direction == "lowest":
        return None, amount
    if aim.direction == "highest":
        return amount, None
    distance = abs(amount - aim.target)
    return aim.target - distance, aim.target + distance


class GroundTotals(dict[str, TotalLiterals]):
    """The totals of a solver that has totals.lp, by name. Each is looked up when it is first needed."""

    def __init__(self, solver: Solver, instance: Instance, countings: Mapping[str, Counting]) -> None:
        self._solver = solver
        self._instance = instance
        self._countings = countings

    def counts(self, variable: str) -> bool:
        """Tell whether the total fits clingo's integers."""
        return variable in self._countings

    def __missing__(self, variable: str) -> TotalLiterals:
        if variable not in self._countings:
            raise too_wide(self._instance, variable)
        solver = self._solver
        terms = []
        for atom in solver.atoms.by_signature("adds", 3):
            owner, _, amount = atom.symbol.arguments
            if name_of(owner) == variable:
                terms.append((atom.literal or solver.false, amount.number))
        void = solver.atoms[clingo.Function("void", [clingo.Function("total", [symbol(variable)])])]
        empty = (0 if void is None else void.literal) or solver.false
        self[variable] = TotalLiterals(solver, terms, empty, self._countings[variable])
        return self[variable]
