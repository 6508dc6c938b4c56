"""Turns the products and quotients in a sum into columns of their spreadsheet, so that the sum is linear again."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from qpref_asp import budget
from qpref_asp.errors import InputError, shortened, some
from qpref_asp.model.addends import Addend, Operation, Sum, with_operands, written_sum
from qpref_asp.model.columns import computed
from qpref_asp.model.columns.computed import ComputedColumn, Numbers
from qpref_asp.model.columns.sheet import SheetColumn
from qpref_asp.model.numbers import has_decimals, number
from qpref_asp.model.vocabulary import Vocabulary

InOneUnit = Callable[[Sum], Sequence[Addend]]
"""Returns the addends of a linear sum, each with its worth in the sum's unit."""


class Operations:
    """Works out products and quotients. It keeps the `columns` that it makes for them, by name."""

    def __init__(self, vocabulary: Vocabulary, in_one_unit: InOneUnit) -> None:
        self._vocabulary = vocabulary
        self._in_one_unit = in_one_unit
        self.columns: dict[str, ComputedColumn] = {}

    def linear(self, addends: Sum) -> Sum:
        """Return a sum that is spelled out, with a column or a plain factor in place of each operation."""
        found: list[Addend] = []
        for addend in addends:
            if addend.operation is None:
                found.append(addend)
            else:
                found += [each.times(addend.factor) for each in self._linear_operation(addend.operation)]
        return tuple(found)

    def _linear_operation(self, operation: Operation) -> Sum:
        whole = (Addend(Fraction(1), operation=operation),)
        variable = f"({operation})"
        while variable not in self.columns and self._is_taken(variable):
            variable += "'"
        if variable not in self.columns:
            column = self.column(variable, whole)
            if column is None:
                return self._with_plain_factor(operation)
            self.columns[variable] = column
        return (Addend(Fraction(1), variable),)

    def _is_taken(self, variable: str) -> bool:
        found = self._vocabulary.find_variable(variable)
        return found is not None and (
            found in self._vocabulary.derived or not self._vocabulary.column(found).is_computed
        )

    def _with_plain_factor(self, operation: Operation) -> Sum:
        """Return an operation that goes beyond one spreadsheet as a multiple of one side, or refuse it."""
        operator, left, right = operation
        left, right = self.linear(left), self.linear(right)
        if operator == "*" and _number(right) is None:
            left, right = right, left
        factor = _number(right)
        if operator == "/" and factor is not None:
            factor = 1 / factor if factor and has_decimals(factor.numerator) else None
        if factor is None:
            variables = some(dict.fromkeys(_variables((*operation.left, *operation.right))))
            cause = f"`{shortened(str(operation), 200)}` can be worked out only among the columns of one spreadsheet"
            hint = f", which {variables} are not" if ", " in variables else ""
            raise InputError(f"{cause}{hint}; elsewhere, multiply by a number, or multiply the other side")
        return tuple(addend.times(factor) for addend in left)

    def column(self, variable: str, addends: Sum) -> ComputedColumn | None:
        """Return a sum that is spelled out as a new column, or None unless it has just columns of one spreadsheet."""
        if any(addend.attribute is not None for addend in with_operands(addends)):
            return None
        sources = [self._vocabulary.column(each) for each in _variables(addends)]
        columns = [column for column in sources if isinstance(column, SheetColumn)]
        if not columns or len(columns) < len(sources) or not all(map(columns[0].is_beside, columns)):
            return None
        source = columns[0]
        key = (variable, written_sum(addends))
        if key not in source.computed:
            budget.spend_weights(len(source.codes) * len(columns))
            source.computed[key] = ComputedColumn(variable, self._numbers(addends, len(source.codes)), source)
        column = source.computed[key]
        assert isinstance(column, ComputedColumn)
        return column

    def _numbers(self, addends: Sum, height: int) -> Numbers:
        """Return the value of a sum in each row."""
        linear = tuple(addend for addend in addends if addend.operation is None)
        parts = [self._linear_numbers(addend, height) for addend in self._in_one_unit(linear)]
        for addend in addends:
            if addend.operation is not None:
                operator, left, right = addend.operation
                combine = computed.multiplied if operator == "*" else computed.divided
                result = combine(self._numbers(left, height), self._numbers(right, height))
                parts.append(computed.scaled(result, addend.factor))
        numbers, *others = parts
        for other in others:
            numbers = computed.added(numbers, other)
        return numbers

    def _linear_numbers(self, addend: Addend, height: int) -> Numbers:
        if addend.variable is None:
            return [computed.decimal_of(addend.factor * (1 if addend.worth is None else addend.worth))] * height
        column = self._vocabulary.column(addend.variable)
        assert isinstance(column, SheetColumn)
        if addend.value is None:
            numbers = computed.in_rows(column, column.scale().amounts.get)
        else:
            numbers = computed.in_rows(column, lambda value: Fraction(value == addend.value))
        return computed.scaled(numbers, addend.converted_factor)


def _variables(addends: Sum) -> list[str]:
    return [addend.variable for addend in with_operands(addends) if addend.variable is not None]


def _number(addends: Sum) -> Fraction | None:
    """Return the value of a sum of bare numbers, or None for any other."""
    total = Fraction()
    for addend in addends:
        amount = Fraction(1) if addend.literal is None else number(addend.literal)
        if amount is None or not addend.is_constant:
            return None
        total += addend.factor * amount
    return total
