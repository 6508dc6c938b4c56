"""Exhaustive search of a few variables, a whole set of outcomes at a time.

An outcome is a number with one digit for each variable: the index of its value. A variable's *stride* is what one unit
of its digit is worth. A set of outcomes is an integer with one bit for each, at the outcome's number.

A kind of flip adds a constant to the number, so on a set it is a mask and a shift. A *leap* is a flip that also *frees*
less important variables to take any value. To free a variable is to fold the set along its digit and spread it out
again.
"""

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

from qpref_asp.model.kinds.net import Leap
from qpref_asp.model.names import Assignment, Condition
from qpref_asp.reasoning.dominance.problem import Problem
from qpref_asp.watch import checkpoint

_Move = tuple[int, tuple[str, ...], bool]
"""A kind of flip: what it adds to an outcome's number, the variables that it frees, and whether it is strict (no tie).

It is a plain tuple because one is made for every step of every row.
"""


def affordable(problem: Problem, names: Iterable[str], bits: int) -> list[str]:
    """Return the longest prefix of the variables for which a `Projection`'s masks take no more than this many bits."""
    prefix: list[str] = []
    outcomes = 1
    masks = 0
    for name in names:
        variable = problem[name]
        size = len(variable.values)
        outcomes *= size
        # There is a mask for each distance that the digit can go, up or down, and about as many again for leaps.
        shifts = 2 * (size - 1)
        masks += 2 * shifts if variable.leaps else shifts
        if outcomes * masks > bits:
            break
        prefix.append(name)
    return prefix


def fits_in_bits(problem: Problem, names: Collection[str], bits: int) -> bool:
    """Check whether the masks of a `Projection` on all these variables take no more than this many bits."""
    return len(affordable(problem, names, bits)) == len(names)


class Projection:
    """The flips of some variables, if all others take whatever value helps, at any time.

    That only adds flips. So what can't be reached in a projection can't be reached in the whole problem.
    """

    def __init__(self, problem: Problem, names: Sequence[str]) -> None:
        self._domains = {name: problem[name].values for name in names}
        self._strides: dict[str, int] = {}
        self._size = 1  # the number of outcomes
        for name, values in self._domains.items():
            self._strides[name] = self._size
            self._size *= len(values)
        self._patterns: dict[tuple[str, tuple[str, ...], int], int] = {}
        # For each kind of flip, its mask: the set of outcomes from which it can be made.
        self._moves: dict[_Move, int] = defaultdict(int)
        for name in names:
            self._add_flips(problem, name)
        self._add_leaps_from_outside(problem)

    def _add_flips(self, problem: Problem, name: str) -> None:
        """Add the moves for one variable's rows and leaps."""
        variable = problem[name]
        stride = self._strides[name]
        offset = {value: digit * stride for digit, value in enumerate(variable.values)}
        # The masks repeat beyond the highest digit that they read, so they are built no longer than that.
        read = [other for other in (name, *variable.parents) if other in self._domains]
        period = max(self._strides[other] * len(self._domains[other]) for other in read)
        at_first_value = self._pattern(name, variable.values[:1], period)
        masks: dict[_Move, int] = defaultdict(int)

        def add(condition: Condition, flips: Iterable[tuple[str, str]], frees: tuple[str, ...], strict: bool) -> None:
            allowed = self.where(condition, period)
            for new, old in flips:
                shift = offset[new] - offset[old]
                at_old_value = at_first_value << offset[old]
                masks[shift, frees, strict] |= allowed & at_old_value

        for condition, order in variable.rows:
            checkpoint()
            add(condition, order.steps, frees=(), strict=True)
            if order.has_ties:
                ties_both_ways = order.moves[len(order.steps) :]
                add(condition, ties_both_ways, frees=(), strict=False)
        for leap in variable.leaps:
            if frees := self._freed(leap):
                add(leap.condition, _flips_of_leap(name, leap), frees, strict=True)
        for move, mask in masks.items():
            self._moves[move] |= _repeated(mask, period, self._size)

    def _add_leaps_from_outside(self, problem: Problem) -> None:
        """Add the moves by which variables outside the projection free some inside it. They shift nothing."""
        freers: list[str] = []
        for name in self._domains:
            freers.extend(problem[name].freers)
        for freer in dict.fromkeys(freers):
            if freer in self._domains:
                continue
            for leap in problem[freer].leaps:
                if frees := self._freed(leap):
                    self._moves[0, frees, True] |= self.where(leap.condition)

    def _freed(self, leap: Leap) -> tuple[str, ...]:
        """Return the variables of the projection that the leap frees."""
        return tuple(name for name in self._domains if name in leap.frees)

    def _pattern(self, name: str, values: Collection[str], length: int) -> int:
        """Return the set of those among the first `length` outcomes in which the variable has one of the values."""
        key = (name, tuple(values), length)
        if key not in self._patterns:
            stride = self._strides[name]
            domain = self._domains[name]
            # As numbers count up, a digit keeps each of its values for `stride` outcomes in a row.
            run = (1 << stride) - 1
            one_period = 0
            for digit, value in enumerate(domain):
                if value in values:
                    one_period |= run << (digit * stride)
            self._patterns[key] = _repeated(one_period, stride * len(domain), length)
        return self._patterns[key]

    def where(self, condition: Condition, length: int | None = None) -> int:
        """Return the set of outcomes that can meet the condition, among all or among the first `length`."""
        length = length or self._size
        outcomes = (1 << length) - 1
        for name, values in condition.items():
            if name in self._domains:
                outcomes &= self._pattern(name, values, length)
        return outcomes

    def number(self, outcome: Assignment) -> int:
        """Return the outcome's number, which is the place of its bit in a set."""
        number = 0
        for name, stride in self._strides.items():
            digit = self._domains[name].index(outcome[name])
            number += digit * stride
        return number

    def listed(self, outcomes: int) -> Iterator[tuple[str, ...]]:
        """Yield the values of each outcome in the set."""
        lowest_bit_first = reversed(f"{outcomes:b}")
        for number, bit in enumerate(lowest_bit_first):
            if bit == "1":
                yield self._values_of(number)

    def _values_of(self, number: int) -> tuple[str, ...]:
        """Return the values of the outcome with this number."""
        values = []
        for domain in self._domains.values():
            number, digit = divmod(number, len(domain))
            values.append(domain[digit])
        return tuple(values)

    def spread(self, outcomes: int, names: Iterable[str]) -> int:
        """Return the set with all outcomes added that differ from one of it only in these variables."""
        for name in names:
            domain = self._domains[name]
            stride = self._strides[name]
            shifts = range(stride, len(domain) * stride, stride)
            # Fold every outcome onto the variable's first value, and then copy those to all its other values.
            folded = outcomes
            for shift in shifts:
                folded |= outcomes >> shift
            folded &= self._pattern(name, domain[:1], self._size)
            outcomes = folded
            for shift in shifts:
                outcomes |= folded << shift
        return outcomes

    def _after(self, outcomes: int, move: _Move) -> int:
        """Return the outcomes to which the move leads from these."""
        shift, frees, _ = move
        # One name serves all steps, so that each large integer is released as soon as the next is made.
        moved = outcomes & self._moves[move]
        moved = moved << shift if shift > 0 else moved >> -shift
        if frees and moved:
            return self.spread(moved, frees)
        return moved

    def _before(self, outcomes: int, move: _Move) -> int:
        """Return the outcomes from which the move leads to these."""
        shift, frees, _ = move
        moved = self.spread(outcomes, frees)
        moved = moved >> shift if shift > 0 else moved << -shift
        return moved & self._moves[move]

    def closure(
        self, outcomes: int, *, downwards: bool = False, ties_only: bool = False, goal: int | None = None
    ) -> int:
        """Return the set with all outcomes added that flips lead to from it, or `downwards` all that lead to it.

        Given the number of a `goal`, it may stop once it has that outcome.
        """
        moves = list(self._moves)
        if ties_only:
            moves = [move for move in moves if not _is_strict(move)]
        step = self._after
        if downwards:
            step = self._before
            moves.reverse()
        previous = 0
        while outcomes != previous:
            if goal is not None and _contains(outcomes, goal):
                break
            previous = outcomes
            for move in moves:
                checkpoint()
                outcomes |= step(outcomes, move)
        return outcomes

    def reaches(self, better: Assignment, worse: Assignment) -> bool:
        """Check whether flips lead from the worse outcome to the better."""
        start = 1 << self.number(worse)
        goal = self.number(better)
        return _contains(self.closure(start, goal=goal), goal)

    def has_cycle(self) -> bool:
        """Check whether flips, not all of them ties, lead from some outcome back to itself.

        It peels off the outcomes that no strict flip leads to from the rest, with any ties after it, until none is left
        or none can go.
        """
        strict_moves = [move for move in self._moves if _is_strict(move)]
        remaining = self.where({})
        previous = 0
        while remaining and remaining != previous:
            previous = remaining
            improved = 0
            for move in strict_moves:
                checkpoint()
                improved |= self._after(remaining, move)
            remaining &= self.closure(improved, ties_only=True)
        return remaining != 0


def _flips_of_leap(name: str, leap: Leap) -> Iterator[tuple[str, str]]:
    """Yield the changes (new, old) of the leaping variable that need a move each."""
    # Lesser steps can be made before the leap, unless its condition asks where it starts from.
    tier_pairs = itertools.combinations(leap.chain, 2) if name in leap.condition else itertools.pairwise(leap.chain)
    for higher, lower in tier_pairs:
        for new in higher:
            yield new, lower[0]


def _is_strict(move: _Move) -> bool:
    _, _, strict = move
    return strict


def _contains(outcomes: int, number: int) -> bool:
    return (outcomes >> number) & 1 == 1


def _repeated(pattern: int, period: int, length: int) -> int:
    """Return a pattern of `period` bits, repeated to fill `length` bits. It doubles with each step."""
    while period < length:
        # The last copy may overlap the others, as the length is a multiple of the first period.
        shift = min(period, length - period)
        pattern |= pattern << shift
        period += shift
    return pattern
