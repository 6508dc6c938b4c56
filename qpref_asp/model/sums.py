"""Defines, evaluates and writes comparisons between sums, such as `rent + 12 * fees <= 1000.50`."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from qpref_asp.errors import inside
from qpref_asp.model.addends import Addend, Sum, written_sum
from qpref_asp.model.columns.domains import column_of, scale_of
from qpref_asp.model.names import Assignment, Condition, Domains, name
from qpref_asp.model.numbers import Amount, exact, number
from qpref_asp.model.shown import FrozenDict
from qpref_asp.model.vocabulary import Vocabulary
from qpref_asp.model.weights import Weights

if TYPE_CHECKING:
    from qpref_asp.model.columns.base import Column

Relation = Literal["<", "<=", ">", ">="]
Attributes = Mapping[str, Mapping[str, Mapping[str, Fraction]]]
"""Numbers by attribute, variable and value."""
GivenAttributes = Mapping[str, Mapping[str, Mapping[str, Any]]]


class Inequality(NamedTuple):
    """Compares two sums. Once `resolved`, it holds if the `weights` of the outcome's values add up to at most `bound`.

    A value without a weight makes it false.
    """

    left: Sum
    relation: Relation
    right: Sum
    weights: Mapping[str, Weights] | None = None
    bound: int = 0
    stated: tuple[Sum, Sum] | None = None
    """Both sides as they were given, if they had shorthand that is now spelled out."""
    computed: "tuple[Column, ...]" = ()
    """The columns that stand for its products and quotients."""

    def __str__(self) -> str:
        left, right = self.stated_sides
        return f"{written_sum(left)} {self.relation} {written_sum(right)}"

    @property
    def stated_sides(self) -> tuple[Sum, Sum]:
        """Both sides as they were given."""
        return self.stated or (self.left, self.right)

    @property
    def variables(self) -> Iterator[str]:
        """Yield the variables that it reads. Those of an attribute are known only once it is resolved."""
        if self.weights:
            yield from self.weights
        else:
            yield from (addend.variable for addend in self.addends if addend.variable)

    @property
    def addends(self) -> list[Addend]:
        """Return both sides as one sum, which is negative where it holds, or else zero unless it is strict."""
        less, more = (self.left, self.right) if "<" in self.relation else (self.right, self.left)
        return [*less, *(addend.negated() for addend in more)]

    def has_units(self, domains: Domains) -> bool:
        """Tell whether it needs more than plain numerals: a unit in the formula, or values that are no numerals."""
        for addend in self.addends:
            variable = addend.sized_variable
            if addend.worth is not None or (variable and None in map(number, scale_of(variable, domains).amounts)):
                return True
        return False

    def truth(self, possible: Condition) -> bool | None:
        """Return whether it holds, or None if the possible values don't settle that."""
        least = most = 0
        all_have_weights = True
        for variable, weights in (self.weights or {}).items():
            values = possible.get(variable)
            if values is None:
                amounts = list(weights.values())
            else:
                amounts = [weights[value] for value in values if value in weights]
            if not amounts:
                return False
            if values is None or len(amounts) < len(values):
                all_have_weights = False
            least += min(amounts)
            most += max(amounts)
        if least > self.bound:
            return False
        if all_have_weights and most <= self.bound:
            return True
        return None

    def within(self, domains: Condition) -> "Inequality":
        """Return it without the addends that test for a value which the variable lacks."""
        return self._replace(left=_within(self.left, domains), right=_within(self.right, domains))

    def given(self, assignment: Assignment, attributes: Attributes, domains: Domains) -> "Inequality":
        """Return it with these values put in, none of them empty. The result needs resolving again."""
        sized = [addend.sized_variable for addend in self.addends]
        keeps_units = any(scale_of(x, domains).unit.name for x in sized if x and x not in assignment)
        left = _given(self.left, assignment, attributes, domains, keeps_units)
        right = _given(self.right, assignment, attributes, domains, keeps_units)
        return Inequality(left, self.relation, right)


def _within(addends: Sum, domains: Condition) -> Sum:
    """Return the sum without its tests for values that the domains lack, or 0 if nothing else is left."""
    kept = []
    for addend in addends:
        if addend.variable is None or addend.value is None or addend.value in domains[addend.variable]:
            kept.append(addend)
    return tuple(kept) or (Addend(Fraction()),)


def _given(addends: Sum, assignment: Assignment, attributes: Attributes, domains: Domains, keeps_units: bool) -> Sum:
    """Return the addends that the assignment leaves open, and one constant for all that it settles.

    If the comparison `keeps_units`, so does a value that has one: it becomes a literal.
    """
    kept = []
    constant = Fraction()
    for addend in addends:
        variable = addend.sized_variable
        if variable and variable in assignment:
            addend = _as_literal(addend, column_of(variable, domains[variable]), assignment[variable])
        if addend.is_infinite or (addend.literal and keeps_units):
            kept.append(addend)
            continue
        constant += addend.converted_factor * _settled_part(addend, assignment, attributes)
        if addend.attribute or (addend.variable and addend.variable not in assignment):
            kept.append(addend)
    if constant or not kept:
        kept.append(Addend(constant))
    return tuple(kept)


def _as_literal(addend: Addend, column: "Column", value: str) -> Addend:
    """Return the addend for a variable's size with this value in its place."""
    scale = column.scale()
    amount = scale.amounts.get(value, Fraction())
    if not scale.unit.name and scale.notation.type == "number" and isinstance(amount, Fraction):
        return Addend(addend.factor * amount)
    text = column.texts[column.names.index(value)]
    return Addend(addend.factor, literal=text, worth=amount * (addend.worth or 1))


def _settled_part(addend: Addend, assignment: Assignment, attributes: Attributes) -> Fraction | int:
    """Return what the assigned variables add to an addend's quantity, which is no assigned variable's size."""
    if addend.attribute is not None:
        amounts = attributes[addend.attribute]
        return sum(amounts[variable].get(assignment[variable], 0) for variable in amounts if variable in assignment)
    if addend.variable is None:
        return 1
    return 1 if addend.variable in assignment and assignment[addend.variable] == addend.value else 0


def quantity(addend: Addend, domains: Condition, attributes: Attributes) -> Mapping[str, Mapping[str, Amount]]:
    """Return what each value of each variable adds, before the factor."""
    if addend.attribute is not None:
        return attributes[addend.attribute]
    if addend.variable is None:
        return {}
    if addend.value is not None:
        return {addend.variable: {addend.value: Fraction(1)}}
    return {addend.variable: scale_of(addend.variable, domains).amounts}


class AmountsInUnit(FrozenDict[Fraction]):
    """What the values of one variable add to an attribute, where a feature model gives that a `unit`."""

    unit = ""

    @classmethod
    def of(cls, amounts: Mapping[str, Fraction], unit: str) -> "AmountsInUnit":
        result = cls(amounts)
        result.unit = unit
        return result

    def __reduce__(self) -> tuple[Any, ...]:
        return AmountsInUnit.of, (dict(self), self.unit)


def unit_among(amounts: Iterable[Mapping[str, Any]]) -> str:
    """Return the unit of an attribute, given the amounts of its variables. It is empty if they have none."""
    return next((each.unit for each in amounts if isinstance(each, AmountsInUnit)), "")


def checked_attributes(attributes: GivenAttributes, vocabulary: Vocabulary) -> Attributes:
    """Return the attributes with their names in normal form, and their amounts as exact numbers."""
    checked: dict[str, dict[str, Mapping[str, Fraction]]] = {}
    for attribute, variables in attributes.items():
        with inside("attributes", attribute):
            by_variable = checked.setdefault(name(attribute), {})
            for raw, amounts in variables.items():
                with inside(raw):
                    variable = vocabulary.variable(raw)
                    by_value = _checked_amounts(variable, amounts, vocabulary)
                if by_value:
                    by_value = {**by_variable.get(variable, {}), **by_value}
                    has_unit = isinstance(amounts, AmountsInUnit)
                    by_variable[variable] = AmountsInUnit.of(by_value, unit_among([amounts])) if has_unit else by_value
    return checked


def _checked_amounts(variable: str, amounts: Mapping[str, Any], vocabulary: Vocabulary) -> dict[str, Fraction]:
    checked = {}
    for value, amount in amounts.items():
        with inside(value):
            checked[vocabulary.value(variable, value)] = exact(amount)
    return checked


def names_an_attribute(word: str, vocabulary: Vocabulary, attributes: Attributes) -> bool:
    """Tell whether a word is no variable, but one variable's attribute, as `Camera.price` is."""
    if "." not in word or vocabulary.find_variable(word) is not None:
        return False
    return any(vocabulary.find_variable(word.removesuffix(f".{attribute}")) for attribute in attributes)


def tests_an_absent_value(addend: Addend, vocabulary: Vocabulary) -> bool:
    """Tell whether a checked addend is `[X = v]` for a value that no row has, and so is always 0."""
    variable, value = addend.variable, addend.value
    return variable is not None and value is not None and vocabulary.is_absent(variable, value)
