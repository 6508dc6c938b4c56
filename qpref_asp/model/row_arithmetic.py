"""Works out a sum with products and quotients in each row of one spreadsheet, and keeps track of its unit."""

import functools
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from qpref_asp.errors import shortened, warn
from qpref_asp.model.addends import Addend, Operation, Sum, with_operands, written_sum
from qpref_asp.model.columns import computed
from qpref_asp.model.columns.computed import ComputedColumn, Numbers
from qpref_asp.model.columns.sheet import SheetColumn
from qpref_asp.model.numbers import number
from qpref_asp.model.one_unit import has_one_measure, in_one_unit, natural_scale, scale_of_sum, with_columns_of
from qpref_asp.model.sizes.notation import NO_UNIT, Unit
from qpref_asp.model.vocabulary import Vocabulary

_ONE = Fraction(1)


class _Result(NamedTuple):
    """A number for each row, all in one unit."""

    numbers: Numbers
    unit: Unit


def computed_column(variable: str, addends: Sum, source: SheetColumn, vocabulary: Vocabulary) -> ComputedColumn:
    """Return a sum of the columns beside the source as a new column."""
    arithmetic = _Arithmetic(source, vocabulary)
    numbers, unit = arithmetic.of_sum(addends)
    if arithmetic.has_fractions and any(map(_has_a_hundred, with_operands(addends))):
        text = shortened(written_sum(addends), 200)
        warn(f"in `{text}` a percentage is a fraction already, so that 60% counts as 0.6; is the 100 meant?")
    return ComputedColumn(variable, numbers, unit, source)


class _Arithmetic:
    """Evaluates sums and operations. It notes whether it `has_fractions` that it made of percentages."""

    def __init__(self, source: SheetColumn, vocabulary: Vocabulary) -> None:
        self._source = source
        self._vocabulary = vocabulary
        self.has_fractions = False

    def of_sum(self, addends: Sum, *, as_fraction: bool = False) -> _Result:
        """Return the value of a sum in each row. If asked, one of percentages becomes a fraction."""
        first, *others = addends
        if first.operation is not None and not others:  # the usual case, which needs no column of its own
            numbers, unit = self._of_operation(first.operation)
            if not (as_fraction and unit.measure == "share"):
                return _Result(computed.scaled(numbers, first.factor), unit)

        linear, vocabulary = self._with_columns(addends)
        converted = in_one_unit(linear, vocabulary, len(linear), {})
        own = scale_of_sum(converted, vocabulary)
        unit = natural_scale(own).unit
        converted = [addend.times(own.unit.factor / unit.factor) for addend in converted]
        if as_fraction and unit.measure == "share" and has_one_measure(converted, vocabulary):
            # A bare number stays as it is, as the 1 of `1 - discount` must.
            converted = [each if _is_bare(each) else each.times(unit.factor / 100) for each in converted]
            unit, self.has_fractions = NO_UNIT, True
        return _Result(self._added_up(converted, vocabulary), unit)

    def _with_columns(self, addends: Sum) -> tuple[Sum, Vocabulary]:
        """Return a sum with a column in place of each operation, and a vocabulary that has those."""
        linear = []
        columns = []
        for addend in addends:
            if addend.operation is not None:
                variable = f"({addend.operation})"
                while self._vocabulary.has_listed(variable):
                    variable += "'"
                columns.append(ComputedColumn(variable, *self._of_operation(addend.operation), self._source))
                addend = Addend(addend.factor, variable)
            linear.append(addend)
        return tuple(linear), with_columns_of(tuple(linear), columns, self._vocabulary)

    def _added_up(self, addends: Sequence[Addend], vocabulary: Vocabulary) -> Numbers:
        """Return a linear sum in each row. It is divided only once, so that 3 days stay exactly 3."""
        denominator = math.lcm(*(addend.converted_factor.denominator for addend in addends))
        parts = [self._of_addend(addend.times(Fraction(denominator)), vocabulary) for addend in addends]
        return computed.over(functools.reduce(computed.added, parts), denominator)

    def _of_addend(self, addend: Addend, vocabulary: Vocabulary) -> Numbers:
        if addend.variable is None:
            amount = addend.factor * (1 if addend.worth is None else addend.worth)
            return [computed.decimal_of(amount)] * len(self._source.codes)
        column = vocabulary.column(addend.variable)
        assert isinstance(column, SheetColumn)
        if addend.value is None:
            numbers = computed.in_rows(column, column.scale().amounts.get)
        else:
            numbers = computed.in_rows(column, lambda value: Fraction(value == addend.value))
        return computed.scaled(numbers, addend.converted_factor)

    def _of_operation(self, operation: Operation) -> _Result:
        """Return a product or a quotient. Of two sizes that measure the same, the left has the unit for both."""
        is_product = operation.operator == "*"
        # Half of 60% is still 30%.
        only_scales = bare_number(operation.right) is not None
        only_scales |= is_product and bare_number(operation.left) is not None
        left = self.of_sum(operation.left, as_fraction=not only_scales)
        right = self.of_sum(operation.right, as_fraction=not only_scales)
        if left.unit.is_money and right.unit.is_money and left.unit.measure != right.unit.measure:
            from qpref_asp.model.conversion import mixed_currencies

            first, second = written_sum(operation.left), written_sum(operation.right)
            raise mixed_currencies(first, left.unit.measure, second, right.unit.measure)

        ratio = right.unit.factor / left.unit.factor if _measure_the_same(left.unit, right.unit) else _ONE
        right_numbers = computed.scaled(right.numbers, Fraction(ratio.numerator))
        if is_product:
            numbers = computed.over(computed.multiplied(left.numbers, right_numbers), ratio.denominator)
        else:
            numbers = computed.divided(computed.scaled(left.numbers, Fraction(ratio.denominator)), right_numbers)
        return _Result(numbers, _unit_of_result(left.unit, right.unit, is_product=is_product))


def _unit_of_result(left: Unit, right: Unit, *, is_product: bool) -> Unit:
    """Return the unit of a product or a quotient. A price for so many, or for each, is still in its currency."""
    if _measure_the_same(left, right):
        return NO_UNIT
    if left.is_money or not right.name:
        return left
    if is_product and (right.is_money or not left.name):
        return right
    return NO_UNIT


def _measure_the_same(one: Unit, other: Unit) -> bool:
    return bool(one.measure) and one.measure == other.measure


def _is_bare(addend: Addend) -> bool:
    return addend.is_constant and addend.literal is None


def _has_a_hundred(addend: Addend) -> bool:
    """Tell whether an addend looks like an attempt to turn percent into a fraction."""
    amount = bare_number((addend,)) or addend.factor
    return abs(amount) in (100, Fraction(1, 100))


def bare_number(addends: Sum) -> Fraction | None:
    """Return the value of a sum of bare numbers, or None for any other."""
    total = Fraction()
    for addend in addends:
        amount = Fraction(1) if addend.literal is None else number(addend.literal)
        if amount is None or not addend.is_constant:
            return None
        total += addend.factor * amount
    return total
