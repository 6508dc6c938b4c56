"""Checks, evaluates and writes comparisons between sums, such as `rent + 12 * fees <= 1000.50`."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from qpref_asp.errors import InputError, inside, no_such
from qpref_asp.model.names import KEYWORDS, Assignment, Condition, Vocabulary, name, written, written_test
from qpref_asp.model.numbers import exact, number, numbers_of, numeral
from qpref_asp.model.weights import Share, Weights

_RESERVED = KEYWORDS | {"allow", "forbid"}
Relation = Literal["<", "<=", ">", ">="]
Attributes = Mapping[str, Mapping[str, Mapping[str, Fraction]]]
"""Numbers by attribute, variable and value."""
GivenAttributes = Mapping[str, Mapping[str, Mapping[str, Any]]]


class Addend(NamedTuple):
    """Stands for a factor times a quantity, which is one of these:

    - with an `attribute`, its sum over all variables;
    - with a `variable` and a `value`, 1 if it has that value and else 0;
    - with only a `variable`, its number;
    - else 1. Then `value` may say how to spell the factor, where a variable has its usual numeral as a name.
    """

    factor: Fraction
    variable: str | None = None
    value: str | None = None
    attribute: str | None = None

    def __str__(self) -> str:
        """Return it as a formula spells it, but without its sign."""
        size = abs(self.factor)
        if self.attribute is not None:
            quantity = f"sum({written(self.attribute)})"
        elif self.variable is None:
            return self.value or numeral(size)
        elif self.value is None:
            quantity = _written_variable(self.variable)
        else:
            quantity = f"[{written_test(self.variable, [self.value])}]"
        return quantity if size == 1 else f"{numeral(size)} * {quantity}"

    @property
    def is_constant(self) -> bool:
        return self.variable is None and self.attribute is None

    def negated(self) -> "Addend":
        return Addend(-self.factor, self.variable, self.value, self.attribute)


_Sum = tuple[Addend, ...]


class Inequality(NamedTuple):
    """Compares two sums. Once `resolved`, it holds if the `weights` of the outcome's values add up to at most `bound`.

    A value without a weight makes it false.
    """

    left: _Sum
    relation: Relation
    right: _Sum
    weights: Mapping[str, Weights] | None = None
    bound: int = 0

    def __str__(self) -> str:
        return f"{_written_sum(self.left)} {self.relation} {_written_sum(self.right)}"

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

    def given(self, assignment: Assignment, attributes: Attributes) -> "Inequality":
        """Return it with these values put in, none of them empty. The result needs resolving again."""
        left = _given(self.left, assignment, attributes)
        right = _given(self.right, assignment, attributes)
        return Inequality(left, self.relation, right)


def _within(addends: _Sum, domains: Condition) -> _Sum:
    """Return the sum without its tests for values that the domains lack, or 0 if nothing else is left."""
    kept = []
    for addend in addends:
        if addend.variable is None or addend.value is None or addend.value in domains[addend.variable]:
            kept.append(addend)
    return tuple(kept) or (Addend(Fraction()),)


def _given(addends: _Sum, assignment: Assignment, attributes: Attributes) -> _Sum:
    """Return the addends that the assignment leaves open, and one constant for all that it settles."""
    kept = []
    constant = Fraction()
    for addend in addends:
        constant += addend.factor * _settled_part(addend, assignment, attributes)
        if addend.attribute or (addend.variable and addend.variable not in assignment):
            kept.append(addend)
    if constant or not kept:
        kept.append(Addend(constant))
    return tuple(kept)


def _settled_part(addend: Addend, assignment: Assignment, attributes: Attributes) -> Fraction | int:
    """Return what the assigned variables add to an addend's quantity."""
    if addend.attribute is not None:
        amounts = attributes[addend.attribute]
        return sum(amounts[variable].get(assignment[variable], 0) for variable in amounts if variable in assignment)
    if addend.variable is None:
        return 1
    if addend.variable not in assignment:
        return 0
    value = assignment[addend.variable]
    if addend.value is None:
        return number(value) or 0
    return 1 if value == addend.value else 0


def _written_variable(variable: str) -> str:
    """Return a variable as a sum spells it. One that is named like a number needs quotes."""
    reserved = _RESERVED if number(variable) is None else [variable]
    return written(variable, reserved)


def _written_sum(addends: _Sum) -> str:
    """Return a sum as a formula spells it. Only a numeral can have a minus of its own, so `-x` is `0 - x`."""
    first, *others = addends
    start = str(first)
    if first.factor < 0:
        start = f"-{start}" if start[0].isdecimal() else f"0 - {start}"
    rest = [f"- {addend}" if addend.factor < 0 else f"+ {addend}" for addend in others]
    return " ".join([start, *rest])


def resolved(inequality: Inequality, vocabulary: Vocabulary, attributes: Attributes) -> Inequality:
    """Return the comparison with its names checked, and with its weights and its bound as integers."""
    left = tuple(_checked(addend, vocabulary, attributes) for addend in inequality.left)
    right = tuple(_checked(addend, vocabulary, attributes) for addend in inequality.right)
    addends = Inequality(left, inequality.relation, right).addends
    constant = sum((addend.factor for addend in addends if addend.is_constant), Fraction())
    shares = _shares(addends, vocabulary, attributes)
    units = [share.unit(variable, vocabulary) for variable, share in shares.items()]
    unit = math.lcm(constant.denominator, *units)
    weights = {variable: share.weights(variable, vocabulary, unit) for variable, share in shares.items()}
    bound = int(-constant * unit)
    if "=" not in inequality.relation:
        bound -= 1
    return Inequality(left, inequality.relation, right, weights, bound)


def _shares(addends: list[Addend], vocabulary: Vocabulary, attributes: Attributes) -> Mapping[str, Share]:
    """Return what each variable adds to the sum, in the order in which they are first met."""
    shares: dict[str, Share] = defaultdict(Share)
    for factor, variable, value, attribute in _with_attributes_once(addends):
        if attribute is not None:
            is_plain = factor == 1  # the usual case, and fractions are slow to multiply
            for owner, amounts in attributes[attribute].items():
                share = shares[owner]
                for priced, amount in amounts.items():
                    if priced in vocabulary.sets[owner]:
                        share.add_amount(priced, amount if is_plain else factor * amount)
        elif variable is not None and value is not None:
            shares[variable].add_amount(value, factor)
        elif variable is not None:
            shares[variable].add_number(factor)
    return shares


def _with_attributes_once(addends: list[Addend]) -> Iterator[Addend]:
    """Yield the addends with those of the same attribute joined, as each costs a pass over all its variables."""
    factors: dict[str, Fraction] = defaultdict(Fraction)
    for addend in addends:
        if addend.attribute is not None:
            factors[addend.attribute] += addend.factor
    for addend in addends:
        if addend.attribute is None:
            yield addend
        elif addend.attribute in factors:
            yield Addend(factors.pop(addend.attribute), attribute=addend.attribute)


def quantity(addend: Addend, domains: Condition, attributes: Attributes) -> Mapping[str, Mapping[str, Fraction]]:
    """Return what each value of each variable adds, before the factor."""
    if addend.attribute is not None:
        return attributes[addend.attribute]
    if addend.variable is None:
        return {}
    if addend.value is not None:
        return {addend.variable: {addend.value: Fraction(1)}}
    return {addend.variable: numbers_of(addend.variable, domains)}


def _checked(addend: Addend, vocabulary: Vocabulary, attributes: Attributes) -> Addend:
    """Return the addend with its names in normal form. A numeral that names no variable becomes a constant."""
    if addend.attribute is not None:
        attribute = addend.attribute and name(addend.attribute)
        if attribute not in attributes:
            raise InputError(no_such("attribute", attribute, attributes))
        return Addend(addend.factor, attribute=attribute)
    if addend.variable is None:
        return _constant(addend.factor, vocabulary)
    if addend.value is not None:
        variable = vocabulary.variable(addend.variable)
        return Addend(addend.factor, variable, vocabulary.value(variable, addend.value))
    amount = None if addend.variable in vocabulary.sets else number(addend.variable)
    if amount is not None:
        return _constant(addend.factor * amount, vocabulary)
    return Addend(addend.factor, vocabulary.variable(addend.variable))


def _constant(amount: Fraction, vocabulary: Vocabulary) -> Addend:
    """Return a constant, spelled with more zeros if its usual numeral would be read as a variable."""
    usual = numeral(abs(amount))
    spelling = usual
    while spelling in vocabulary.sets or f"-{spelling}" in vocabulary.sets:
        spelling += "0" if "." in spelling else ".0"
    return Addend(amount, value=None if spelling == usual else spelling)


def checked_attributes(attributes: GivenAttributes, vocabulary: Vocabulary) -> Attributes:
    """Return the attributes with their names in normal form, and their amounts as exact numbers."""
    checked: dict[str, dict[str, dict[str, Fraction]]] = {}
    for attribute, variables in attributes.items():
        with inside("attributes", attribute):
            by_variable = checked.setdefault(name(attribute), {})
            for raw, amounts in variables.items():
                with inside(raw):
                    variable = vocabulary.variable(raw)
                    by_value = _checked_amounts(variable, amounts, vocabulary)
                if by_value:
                    by_variable.setdefault(variable, {}).update(by_value)
    return checked


def _checked_amounts(variable: str, amounts: Mapping[str, Any], vocabulary: Vocabulary) -> dict[str, Fraction]:
    checked = {}
    for value, amount in amounts.items():
        with inside(value):
            checked[vocabulary.value(variable, value)] = exact(amount)
    return checked
