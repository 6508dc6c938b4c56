"""Derived variables as facts for totals.lp: as they were stated, or as ladders for solving."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from qpref_asp.asp.ladders import Ladder, Ladders, heaviest, lightest
from qpref_asp.asp.library import Setup
from qpref_asp.asp.statement_ids import identified_statements
from qpref_asp.asp.sum_facts import StatedSums
from qpref_asp.asp.terms import LARGEST, term
from qpref_asp.errors import TooWideError, shortened
from qpref_asp.model.derived.aims import Aim, SizeOrder
from qpref_asp.model.derived.totals import Total
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Domains
from qpref_asp.model.numbers import EMPTY
from qpref_asp.model.weights import ladder_of

_WIDEST = LARGEST // 2
"""The widest range of a total. A target within it, or the weight of an empty cell, may add as much again."""


class Counting(NamedTuple):
    """How the facts count a total: where its terms add up to N, its value is `base` plus N times `step`."""

    base: Fraction
    step: Fraction

    def aim_term(self, aim: Aim) -> str:
        """Return an aim as a term, with its target counted as the total is."""
        if aim.direction != "nearest":
            return aim.direction
        return f"nearest({(aim.target - self.base) / self.step})"


def total_facts(instance: Instance, setup: Setup) -> "TotalFacts":
    """Return the facts of an instance's totals in the form that its constraints have."""
    stated = None if setup.scaled_sums else StatedSums(instance)
    return TotalFacts(instance, stated)


class TotalFacts:
    """The facts of an instance's totals as `lines`, and the `countings` that say what their integers stand for.

    With `stated` sums they share the quantities of those. Otherwise they are ladders.
    """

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
        """Add a total with its quantities and factors, in a unit that counts its targets too."""
        error = too_wide(self._instance, total.name)
        denominators = [target.denominator for target in targets]
        counted = sums.counted(total.addends, self.lines, error, denominators)
        reach = counted.reach + sum(abs(target) * counted.unit for target in targets)
        if reach > LARGEST:
            raise error
        key = _total_term(total)
        addends = [f"addend({key},{quantity},{factor})." for quantity, factor in counted.factors.items()]
        self.lines.append(f"let({term(total.name)},{counted.constant}). unit({key},{counted.unit}).")
        self.lines.append(" ".join(addends))
        self.countings[total.name] = Counting(base=Fraction(), step=Fraction(1, counted.unit))

    def _add_as_ladders(self, total: Total, targets: list[Fraction]) -> None:
        """Add a total, unless it is too wide and no part of the outcome. Then only a question on it is refused."""
        domains = self._instance.domains
        ladders = _ladders(total, domains)
        least = total.constant + sum(map(lightest, ladders.values()))
        distances = [target * total.unit - least for target in targets]

        # A target may lie between two whole weights. Then all is magnified until it doesn't.
        scale = math.lcm(*(distance.denominator for distance in distances))
        if scale > 1:
            ladders = {variable: _scaled(ladder, scale) for variable, ladder in ladders.items()}
        offsets = [int(distance * scale) for distance in distances]

        # The step is the largest that counts every value and every target in whole numbers.
        heights = [weight - lightest(ladder) for ladder in ladders.values() for _, weight in ladder]
        step = math.gcd(*heights, *offsets) or 1
        span = sum(heaviest(ladder) - lightest(ladder) for ladder in ladders.values())
        farthest = max([span, *map(abs, offsets)])
        if farthest // step > _WIDEST:
            if total.name in self._instance.variables:
                raise too_wide(self._instance, total.name)
            return

        key = _total_term(total)
        self.lines.append(f"let({term(total.name)},0). addend({key},{key},1).")
        self.lines += Ladders(key, ladders, step).amounts()
        for variable, weights in total.weights.items():
            if EMPTY not in weights and EMPTY in domains[variable]:  # an empty cell makes the total empty
                self.lines.append(f"addend({key},number({term(variable)}),0).")
        self.countings[total.name] = Counting(base=Fraction(least, total.unit), step=Fraction(step, scale * total.unit))

    def aims(self, *, as_stated: bool = False) -> Iterator[str]:
        """Yield the aim of each statement on a total. `preference_facts` has the rest of it."""
        instance = self._instance
        for table, identifier, statement in identified_statements(instance, as_stated=as_stated):
            if statement.variable in instance.totals:
                aim = Aim.of(str(statement.order))
                counting = self.countings[statement.variable]
                yield f"aim({term(table)},{identifier},{counting.aim_term(aim)})."


def too_wide(instance: Instance, variable: str) -> TooWideError:
    """Return the refusal of a total that clingo can't count."""
    definition = instance.derived[variable]
    line = shortened(f"let {variable} = {definition}", 200)
    if any(addend.operation and addend.operation.operator == "/" for addend in definition.addends):
        advice = "each quotient has nine digits, so leave the division out, or multiply by a rounded number"
    else:
        advice = "round its numbers, give them in a larger unit, or order its terms one by one"
    return TooWideError(f"the sum in `{line}` doesn't fit clingo's 32-bit integers; {advice}")


def _total_term(total: Total) -> str:
    """Return the term that names a total's sum in the facts."""
    return f"total({term(total.name)})"


def _ladders(total: Total, domains: Domains) -> Mapping[str, Ladder]:
    """Return a ladder for each variable of the total, but for those that are always empty."""
    ladders = {variable: ladder_of(weights, domains[variable]) for variable, weights in total.weights.items()}
    return {variable: ladder for variable, ladder in ladders.items() if ladder}


def _scaled(ladder: Ladder, scale: int) -> Ladder:
    """Return the ladder with each weight multiplied."""
    return [(value, weight * scale) for value, weight in ladder]


def _targets(instance: Instance, variable: str) -> list[Fraction]:
    """Return the numbers that some statement wants the variable to be nearest to."""
    aims: set[Aim] = set()
    for table, _ in instance.stages:
        if table.variable != variable:
            continue
        for order in table.orders:
            if isinstance(order, SizeOrder):
                aims.update(order.aims)
    return sorted(aim.target for aim in aims if aim.direction == "nearest")
