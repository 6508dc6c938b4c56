"""Finds all outcomes from which flips lead to a given one, as a few *boxes*: for each variable, a set of values.

It works backwards from the outcome, one statement at a time. A set of values is an integer with a bit for each. Those
of a variable that is ordered by size are in ascending order, so `lowest` takes a few operations however many there are.
"""

import functools
import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from qpref_asp.model.columns.domains import scale_of
from qpref_asp.model.derived.aims import DIRECTIONS
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Assignment, Condition
from qpref_asp.model.numbers import EMPTY
from qpref_asp.model.orders import Chain
from qpref_asp.model.statements import Statement
from qpref_asp.reasoning.plan import TooCostlyError
from qpref_asp.watch import checkpoint

MOST_BOXES = 500
_KEPT_SETS = 8
Box = tuple[int, ...]


class Bits:
    """Gives each value of a variable its bit. If the variable has tiers `by_size`, they come first."""

    def __init__(self, domain: Sequence[str], by_size: Chain) -> None:
        in_order = dict.fromkeys(itertools.chain(*by_size, domain))
        self.of_value = dict(zip(in_order, itertools.count()))
        self.all = (1 << len(domain)) - 1

    def of(self, values: Iterable[str]) -> int:
        digits = bytearray(b"0" * len(self.of_value))
        for value in values:
            digits[~self.of_value[value]] = ord("1")
        return int(digits, 2)


class _Listed:
    """An order that lists its tiers."""

    def __init__(self, chain: Chain, bits: Bits) -> None:
        self._tiers = list(map(bits.of, chain))

    def below(self, values: int, *, or_tied: bool) -> int:
        """Return the values that are worse than one of these, or as good."""
        found = 0
        is_past_the_best = False
        for tier in self._tiers:
            if is_past_the_best or (or_tied and tier & values):
                found |= tier
            is_past_the_best = is_past_the_best or tier & values != 0
        return found


class _BySize:
    """`lowest` or `highest`. The empty value, whose bit follows those of the sizes, is the worst in both."""

    def __init__(self, direction: str, by_size: Chain, bits: Bits) -> None:
        self._is_lowest = direction == "lowest"
        self._tier_starts = list(itertools.accumulate(map(len, by_size), initial=0))
        self._tier_of_bit = [number for number, tier in enumerate(by_size) for _ in tier]
        self._sized = (1 << len(self._tier_of_bit)) - 1
        self._empty = bits.of([EMPTY]) if EMPTY in bits.of_value else 0
        self._beyond = functools.lru_cache(_KEPT_SETS)(self._beyond_border)

    def below(self, values: int, *, or_tied: bool) -> int:
        """Return the values that are worse than one of these, or as good."""
        sized = values & self._sized if self._empty else values
        if not sized:
            return 0
        best = (sized & -sized if self._is_lowest else sized).bit_length() - 1
        tier = self._tier_of_bit[best]
        start, end = self._tier_starts[tier : tier + 2]
        return self._beyond(start if or_tied == self._is_lowest else end)

    def _beyond_border(self, border: int) -> int:
        """Return the values on the worse side of the border below a bit."""
        smaller = (1 << border) - 1
        return (self._sized ^ smaller if self._is_lowest else smaller) | self._empty


class _Axis(NamedTuple):
    """The `tiers` of a variable's sizes, along or against which the `orders` of some statements go."""

    orders: Sequence[str] = ()
    tiers: Chain = ()


def _axis(net: Net, variable: str) -> _Axis:
    """Return the axis of the first statement that orders the variable by size, or by distance from a target."""
    for statement in net.tables[variable].statements:
        if statement.order in DIRECTIONS:
            return _Axis(DIRECTIONS, scale_of(variable, net.variables, only_to_order=True).tiers)
        if isinstance(statement.order, str):
            return _Axis([statement.order], tuple(tier for tier in statement.chain(net.variables) if tier != (EMPTY,)))
    return _Axis()


class _Rule(NamedTuple):
    """Where the condition holds, a variable may rise in an order, and those that it `frees` may change with it."""

    variable: int
    order: _Listed | _BySize
    condition: Mapping[int, int]
    frees: Sequence[int]


class Downsets:
    """Knows the flips of a net or a theory as rules on boxes. Variables are known by their place in `variables`."""

    def __init__(self, net: Net) -> None:
        self.variables = net.sequence
        self._place = {variable: place for place, variable in enumerate(self.variables)}
        self.bits: list[Bits] = []
        axes = {variable: _axis(net, variable) for variable in self.variables}
        for variable, axis in axes.items():
            self.bits.append(Bits(net.variables[variable], axis.tiers))

        self._flips: list[_Rule] = []
        leaps: list[_Rule] = []
        for place, variable in enumerate(self.variables):
            orders: dict[object, _Listed | _BySize] = {}
            for statement in net.tables[variable].statements:
                if statement.order not in orders:
                    orders[statement.order] = self._order(statement, net, axes[variable])
                self._flips.append(_Rule(place, orders[statement.order], self._condition(statement.condition), ()))
            for leap in net.leaps(variable):
                frees = [self._place[other] for other in leap.frees]
                leaps.append(_Rule(place, orders[leap.because[0].order], self._condition(leap.condition), frees))
        # A variable's only statement, if it has no condition, has done all that it can once a box has grown.
        statements = Counter(rule.variable for rule in self._flips)
        self._branching = [rule for rule in self._flips if rule.condition or statements[rule.variable] > 1] + leaps

    def _order(self, statement: Statement, net: Net, axis: _Axis) -> _Listed | _BySize:
        bits = self.bits[self._place[statement.variable]]
        if statement.order in axis.orders:
            return _BySize("highest" if statement.order == "highest" else "lowest", axis.tiers, bits)
        return _Listed(statement.chain(net.variables), bits)

    def _condition(self, condition: Condition) -> dict[int, int]:
        return {self._place[x]: self.bits[self._place[x]].of(values) for x, values in condition.items()}

    def box_of(self, outcome: Assignment) -> Box:
        return tuple(1 << bits.of_value[outcome[x]] for x, bits in zip(self.variables, self.bits, strict=True))

    def below(self, outcome: Assignment) -> list[Box]:
        """Return boxes that hold the outcome, all from which flips lead to it, and no other."""
        boxes: list[Box] = []
        waiting = [self.box_of(outcome)]
        for _ in range(MOST_BOXES):
            while waiting and any(is_within(waiting[-1], box) for box in boxes):
                waiting.pop()
            if not waiting:
                return boxes
            checkpoint()
            box = self._grown(waiting.pop())
            boxes = [box, *(other for other in boxes if not is_within(other, box))]
            waiting += self._before(box)
        raise TooCostlyError

    def _grown(self, box: Box) -> Box:
        """Return the box with what each statement that applies throughout it leads into it from. It saves boxes."""
        sets = list(box)
        # A child comes before its parents, whose growth would split it.
        for variable, order, condition, _ in reversed(self._flips):
            if all(sets[parent] | values == values for parent, values in condition.items()):
                sets[variable] |= order.below(sets[variable], or_tied=True)
        return tuple(sets)

    def _before(self, box: Box) -> Iterator[Box]:
        """Yield for each rule the box of outcomes from which it leads into this one, if some lie outside it."""
        for variable, order, condition, frees in self._branching:
            sets = list(box)
            if frees:
                sets[variable] = order.below(box[variable], or_tied=False)
            else:
                sets[variable] |= order.below(box[variable], or_tied=True)
                if sets[variable] == box[variable]:
                    continue
            for other in frees:
                sets[other] = self.bits[other].all
            for parent, values in condition.items():
                sets[parent] &= values
            if all(sets) and not is_within(sets, box):
                yield tuple(sets)


def is_within(inner: Sequence[int], outer: Box) -> bool:
    return all(one is other or one | other == other for one, other in zip(inner, outer, strict=True))
