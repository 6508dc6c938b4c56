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
    """One total in one solver: its `terms`, and a literal that says that it is `empty`.

    The terms have positive weights, and count the *steps* by which the total is above its least value.
    """

    def __init__(self, solver: Solver, terms: Terms, empty: int, counting: Counting) -> None:
        self._solver = solver
        self.empty = empty
        self._step = counting.step
        self.terms: list[tuple[int, int]] = []
        negative_steps = 0
        for literal, weight in terms:
            if weight > 0:
                self.terms.append((literal, weight))
            elif weight < 0:  # a weight rule takes no such weight, so it goes to the opposite literal
                self.terms.append((-literal, -weight))
                negative_steps += weight
        self._least = counting.base + counting.step * negative_steps
        self._most_steps = sum(weight for _, weight in self.terms)
        self._lower_bounds: dict[int, int] = {}
        self._ranges: dict[tuple[int, int], int] = {}

    def value(self, model: Model) -> str:
        """Return the total's value in a model."""
        is_true = model.is_true
        if is_true(self.empty):
            return EMPTY
        steps = sum([weight for literal, weight in self.terms if is_true(literal)])
        return numeral(self._least + steps * self._step)

    def one_of(self, values: Collection[str]) -> int:
        """Return a literal that says that the total has one of the values."""
        return self._any_of([self._equals(value) for value in values])

    def better(self, order: Order, value: str) -> int:
        """Return a literal that says that the total is better than the value, by the one aim of an order."""
        aim = _aim_of(order)
        if aim is None:
            return self._solver.false
        if value == EMPTY:
            return -self.empty
        low, high = _better_range(aim, Fraction(value))
        first = 0 if low is None else math.floor(self._steps(low)) + 1
        last = self._most_steps if high is None else math.ceil(self._steps(high)) - 1
        return self._in_steps(first, last)

    def no_better(self, order: Order, value: str) -> int:
        """Return a literal that says that a flip leads from the total to the value, or that none is needed."""
        if _aim_of(order) is None:
            return self._equals(value)
        return -self.better(order, value)

    def worse(self, order: Order, value: str) -> int:
        """Return a literal that says that the total is worse than the value, by the one aim of an order."""
        if _aim_of(order) is None:
            return self._solver.false
        is_better = self.better(order, value)
        is_tied = self.one_of(order.tier(value))
        return -self._any_of([is_better, is_tied])

    def _steps(self, amount: Fraction) -> Fraction:
        """Return how many steps an amount is above the least value. It may lie between two."""
        return (amount - self._least) / self._step

    def _equals(self, value: str) -> int:
        """Return a literal that says that the total has this value."""
        if value == EMPTY:
            return self.empty
        steps = self._steps(Fraction(value))
        if steps.denominator != 1:
            return self._solver.false
        return self._in_steps(int(steps), int(steps))

    def _in_steps(self, first: int, last: int) -> int:
        """Return a literal that says that the total is not empty, and has from `first` to `last` steps."""
        first = max(first, 0)
        last = min(last, self._most_steps)
        if first > last:
            return self._solver.false
        if (first, last) not in self._ranges:
            body = [-self.empty]
            if first > 0:
                body.append(self._at_least(first))
            if last < self._most_steps:
                body.append(-self._at_least(last + 1))
            self._ranges[first, last] = self._solver.all_of(body)
        return self._ranges[first, last]

    def _at_least(self, steps: int) -> int:
        """Return a literal that says that the terms add up to at least so many steps."""
        if steps not in self._lower_bounds:
            self._lower_bounds[steps] = self._solver.weighing(self.terms, steps)
        return self._lower_bounds[steps]

    def _any_of(self, literals: Sequence[int]) -> int:
        """Return a literal for the disjunction of these, without a new atom where none is needed."""
        if not literals:
            return self._solver.false
        if len(literals) == 1:
            return literals[0]
        return self._solver.any_of(literals)


def _aim_of(order: Order) -> Aim | None:
    """Return the order's aim, unless it has none or several."""
    if isinstance(order, SizeOrder) and order.total:
        return order.aims[0]
    return None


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
        """Look up a total's literals and keep them, or raise if it doesn't fit clingo's integers."""
        if not self.counts(variable):
            raise too_wide(self._instance, variable)
        terms = self._terms(variable)
        empty = self._empty_literal(variable)
        self[variable] = TotalLiterals(self._solver, terms, empty, self._countings[variable])
        return self[variable]

    def _terms(self, variable: str) -> Terms:
        """Return the literals of the total's atoms of adds/3, each with its amount."""
        terms = []
        for atom in self._solver.atoms.by_signature("adds", 3):
            total, _, amount = atom.symbol.arguments
            if name_of(total) == variable:
                terms.append((atom.literal or self._solver.false, amount.number))
        return terms

    def _empty_literal(self, variable: str) -> int:
        """Return the literal that says that the total meets an empty cell."""
        total = clingo.Function("total", [symbol(variable)])
        atom = self._solver.atoms[clingo.Function("void", [total])]
        if atom is None or not atom.literal:
            return self._solver.false
        return atom.literal
