"""Turns the products and quotients in a sum into columns of their spreadsheet, so that the sum is linear again."""

from fractions import Fraction

from qpref_asp import budget
from qpref_asp.errors import InputError, shortened, some
from qpref_asp.model.addends import Addend, Operation, Sum, with_operands, written_sum
from qpref_asp.model.columns.computed import ComputedColumn
from qpref_asp.model.columns.sheet import SheetColumn
from qpref_asp.model.numbers import has_decimals
from qpref_asp.model.row_arithmetic import bare_number, computed_column
from qpref_asp.model.vocabulary import Vocabulary


class Operations:
    """Works out products and quotients. It keeps the `columns` that it makes for them, by name."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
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
        if operator == "*" and bare_number(right) is None:
            left, right = right, left
        factor = bare_number(right)
        if operator == "/" and factor is not None:
            factor = 1 / factor if factor and has_decimals(factor.numerator) else None
        if factor is None:
            variables = some(dict.fromkeys(_variables((*operation.left, *operation.right))))
            cause = f"`{shortened(str(operation), 200)}` can be worked out only among the columns of one spreadsheet"
            hint = f", which {variables} are not" if ", " in variables else ""
            way = "leave the division out, multiply by a rounded number, or multiply the other side of a comparison"
            if operator == "*":
                way = "one of the two must be a number"
            raise InputError(f"{cause}{hint}; elsewhere, {way}")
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
            source.computed[key] = computed_column(variable, addends, source, self._vocabulary)
        column = source.computed[key]
        assert isinstance(column, ComputedColumn)
        return column


def _variables(addends: Sum) -> list[str]:
    return [addend.variable for addend in with_operands(addends) if addend.variable is not None]
