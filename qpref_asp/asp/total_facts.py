"""Derived variables as facts for totals.lp: as they were stated, or as ladders for solving."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from qpref_asp.asp.ladders import Ladders
from qpref_asp.asp.library import Setup
from qpref_asp.asp.statement_ids import identified_statements
from qpref_asp.asp.sum_facts import StatedSums
from qpref_asp.asp.terms import LARGEST, term
from qpref_asp.errors import TooWideError, shortened
from qpref_asp.model.derived.aims import Aim, SizeOrder
from qpref_asp.model.derived.totals import Total
from qpref_asp.model.instance import Instance
from qpref_asp.model.numbers import EMPTY
from qpref_asp.model.weights import ladder_of

_WIDEST = LARGEST // 2
"""The widest range of a total. A target within it, or the weight of an empty cell, may add as much again."""


class Counting(NamedTuple):
    """How the facts count a total: where its terms add up to N, its value is `base` plus N times `step`."""

    base: Fraction
    step: Fraction

    def aim(self, aim: Aim) -> str:
        """Return an aim as a term."""
        if aim.direction != "nearest":
            return aim.direction
        return f"nearest({(aim.target - self.base) / self.step})"


def total_facts(instance: Instance, setup: Setup) -> "TotalFacts":
    """Return the facts of an instance's totals in the form that its constraints have."""
    return TotalFacts(instance, None if setup.scaled_sums else StatedSums(instance))


class TotalFacts:
    """The facts of an instance's totals. They are `stated` with the quantities of its sums, or else are ladders."""

    def __init__(self, instance: Instance, stated: StatedSums | None) -> None:
        self._instance = instance
        self.countings: dict[str, Counting] = {}
        self.lines: list[str] = []
        for variable, total in instance.totals.items():
            targets = _targets(instance, variable)
            if stated:
                self._add_as_stated(total, targets, stated)
            else:
                self._add_as_ladders(total, targets)

    def _add_as_stated(self, total: Total, targets: list[Fraction], sums: StatedSums) -> None:
        error = too_wide(self._instance, total.name)
        counted = sums.counted(total.addends, self.lines, error, [target.denominator for target in targets])
        reach = counted.reach + sum(abs(target) * counted.unit for target in targets)
        if reach > LARGEST:
            raise error
        key = _key(total)
        self.lines.append(f"let({term(total.name)},{counted.constant}). unit({key},{counted.unit}).")
        self.lines.append(" ".join(f"addend({key},{each},{factor})." for each, factor in counted.factors.items()))
        self.countings[total.name] = Counting(Fraction(), Fraction(1, counted.unit))

    def _add_as_ladders(self, total: Total, targets: list[Fraction]) -> None:
        """Add a total, unless it is too wide and no part of the outcome. Then only a question on it is refused."""
        domains = self._instance.domains
        ladders = {x: ladder for x, weights in total.weights.items() if (ladder := ladder_of(weights, domains[x]))}
        least = total.constant + sum(ladder[0][1] for ladder in ladders.values())
        span = sum(ladder[-1][1] - ladder[0][1] for ladder in ladders.values())
        distances = [target * total.unit - least for target in targets]

        # The step is the largest that counts every value and every target in whole numbers.
        parts = math.lcm(*(distance.denominator for distance in distances))
        rises = [weight - ladder[0][1] for ladder in ladders.values() for _, weight in ladder]
        offsets = [int(distance * parts) for distance in distances]
        step = math.gcd(*(rise * parts for rise in rises), *offsets) or 1
        if max([span * parts, *map(abs, offsets)]) // step > _WIDEST:
            if total.name in self._instance.variables:
                raise too_wide(self._instance, total.name)
            return

        key = _key(total)
        if parts > 1:
            ladders = {x: [(value, weight * parts) for value, weight in ladder] for x, ladder in ladders.items()}
        self.lines.append(f"let({term(total.name)},0). addend({key},{key},1).")
        self.lines += Ladders(key, ladders, step).amounts()
        for variable, weights in total.weights.items():
            if EMPTY not in weights and EMPTY in domains[variable]:
                self.lines.append(f"addend({key},number({term(variable)}),0).")
        base = Fraction(least, total.unit)
        self.countings[total.name] = Counting(base, Fraction(step, parts * total.unit))

    def aims(self, *, as_stated: bool = False) -> Iterator[str]:
        """Yield the aim of each statement on a total. `preference_facts` has the rest of it."""
        instance = self._instance
        for table, identifier, statement in identified_statements(instance, as_stated=as_stated):
            if statement.variable in instance.totals:
                aim = self.countings[statement.variable].aim(Aim.of(str(statement.order)))
                yield f"aim({term(table)},{identifier},{aim})."


def too_wide(instance: Instance, variable: str) -> TooWideError:
    """Return the refusal of a total that clingo can't count."""
    line = shortened(f"let {variable} = {instance.derived[variable]}", 200)
    way = "round its numbers, give them in a larger unit, or order its terms one by one"
    if any(addend.operation and addend.operation.operator == "/" for addend in instance.derived[variable].addends):
        way = "each quotient has nine digits, so leave the division out, or multiply by a rounded number"
    return TooWideError(f"the sum in `{line}` doesn't fit clingo's 32-bit integers; {way}")


def _key(total: Total) -> str:
    return f"total({term(total.name)})"


def _targets(instance: Instance, variable: str) -> list[Fraction]:
    """Return the numbers that some statement wants the variable to be nearest to."""
    orders = [order for table, _ in instance.stages if table.variable == variable for order in table.orders]
    aims = {aim for order in orders if isinstance(order, SizeOrder) for aim in order.aims}
    return sorted(aim.target for aim in aims if aim.direction == "nearest")
