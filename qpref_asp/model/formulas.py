"""Defines, evaluates and simplifies propositional formulas over variables and values.

A formula is a flat list of terms in which operands come before their connective, so no depth overflows the stack.
"""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from qpref_asp.model.names import Assignment, Condition, Domains, exactly
from qpref_asp.model.sums import Attributes, Inequality

Operator = Literal["not", "and", "or", "->", "<->"]


class Among(NamedTuple):
    """Tests whether the variable has one of the values."""

    variable: str
    values: tuple[str, ...]

    @property
    def variables(self) -> tuple[str, ...]:
        return (self.variable,)


class Equal(Among):
    """A test whose one "value" is another variable. It is spelled out before a formula is used."""

    __slots__ = ()


class Unequal(Among):
    """The test under the negation that `x != y` is parsed as. Once it is checked, it remains only if y is a variable.

    Then `x != y` says more than `not x = y`: that neither is empty. So this holds if they are equal or one is empty.
    """

    __slots__ = ()


class OfTotal(Among):
    """A test of a derived variable for several values, or for the empty one. It is spelled out as comparisons."""

    __slots__ = ()


class PartlyAbsent(Among):
    """A test of a spreadsheet's column that names a value which no row has. It is spelled out without that value."""

    __slots__ = ()


class Contains(Among):
    """A test whose one "value" is a text. It is spelled out as the values that have that text in them."""

    __slots__ = ()


class AllDifferent(Among):
    """A test whose "values" are further variables. It is spelled out as `!=` between any two of them all."""

    __slots__ = ()

    @property
    def variables(self) -> tuple[str, ...]:
        return (self.variable, *self.values)


class Connective(NamedTuple):
    """Joins the earlier terms whose indexes are its `operands`. `true` is the empty "and", `false` the empty "or"."""

    operator: Operator
    operands: tuple[int, ...]

    @property
    def subformulas(self) -> tuple[int, ...]:
        """The indexes of the terms that it is written with."""
        return self.operands

    def moved(self, new_index: Mapping[int, int] | Sequence[int]) -> "Connective":
        """Return it for a formula in which the terms have other indexes."""
        return Connective(self.operator, tuple(new_index[operand] for operand in self.operands))


class Equation(Connective):
    """The "and" of `a <= b` and `a >= b`, which is written `a = b`."""

    __slots__ = ()


class Inequation(Connective):
    """The "or" of `a < b` and `a > b`, which is written `a != b`."""

    __slots__ = ()


class Between(Connective):
    """The "and" of `x >= low` and `x <= high`, which is written `x between low and high`."""

    __slots__ = ()


class Pairing(Connective):
    """The "and" of `X = v` and `Y = w`, as one case of `X = Y`. No other case has the same value of X."""

    __slots__ = ()


class Threshold(Connective):
    """Says that "at least", "at most" or "exactly" a `number` of the `counted` terms hold.

    Once it is spelled out, it is also the "and" of its operands: a counter that solvers take as any other formula.
    """

    quantifier: str
    number: int
    counted: tuple[int, ...]

    @classmethod
    def of(cls, quantifier: str, number: int, counted: tuple[int, ...], counter: tuple[int, ...] = ()) -> "Threshold":
        threshold = cls("and", counter or counted)
        threshold.quantifier = quantifier
        threshold.number = number
        threshold.counted = counted
        return threshold

    @property
    def least(self) -> int:
        return 0 if self.quantifier == "at most" else self.number

    @property
    def most(self) -> int:
        return len(self.counted) if self.quantifier == "at least" else self.number

    @property
    def subformulas(self) -> tuple[int, ...]:
        return self.counted

    def moved(self, new_index: Mapping[int, int] | Sequence[int]) -> "Threshold":
        counted = tuple(new_index[index] for index in self.counted)
        return Threshold.of(self.quantifier, self.number, counted, super().moved(new_index).operands)

    def truth(self, truths: Sequence[bool | None]) -> bool | None:
        """Return whether it holds, given the truths of all earlier terms, or None if they don't settle that."""
        own = [truths[index] for index in self.counted]
        surely = own.count(True)
        possibly = surely + own.count(None)
        if possibly < self.least or surely > self.most:
            return False
        return True if self.least <= surely and possibly <= self.most else None


Term = Among | Inequality | Connective
Formula = tuple[Term, ...]

TRUE = Connective("and", ())
FALSE = Connective("or", ())


def evaluate(formula: Formula, possible: Condition) -> list[bool | None]:
    """Return each term's truth when variables take values from `possible`, or None where that doesn't settle it."""
    truths: list[bool | None] = []
    for term in formula:
        if isinstance(term, Threshold):
            truths.append(term.truth(truths))
        elif isinstance(term, Connective):
            operands = [truths[operand] for operand in term.operands]
            truths.append(_connect(term.operator, operands))
        elif isinstance(term, Inequality):
            truths.append(term.truth(possible))
        elif term.variable in possible:
            hits = {value in term.values for value in possible[term.variable]}
            truths.append(hits.pop() if len(hits) == 1 else None)
        else:
            truths.append(None)
    return truths


def _connect(operator: Operator, truths: Sequence[bool | None]) -> bool | None:
    """Return a connective's truth in Kleene's logic, where None is "unknown"."""
    if operator == "->":
        premise_fails = _connect("not", truths[:1])
        return _connect("or", [premise_fails, truths[1]])
    if operator == "and" and False in truths:
        return False
    if operator == "or" and True in truths:
        return True
    if None in truths:
        return None
    if operator == "not":
        return not truths[0]
    if operator == "<->":
        return truths[0] == truths[1]
    return operator == "and"


def substitute(formula: Formula, assignment: Assignment, attributes: Attributes, domains: Domains) -> Formula:
    """Return the formula with these values put in, and the constants that result folded away."""
    truths = evaluate(formula, exactly(assignment))
    if truths[-1] is not None:
        return (TRUE if truths[-1] else FALSE,)
    terms: list[Term] = []
    moved: dict[int, int] = {}  # from a term's old index to its new one
    for index in _open_terms(formula, truths):
        term = formula[index]
        if isinstance(term, Threshold):
            met = sum(truths[each] is True for each in term.counted)
            rest = tuple(moved[each] for each in term.counted if each in moved)
            term = Threshold.of(term.quantifier, term.number - met, rest)
        elif isinstance(term, Connective):
            rest = tuple(moved[operand] for operand in term.operands if operand in moved)
            if _is_negation(term, truths):
                term = Connective("not", rest)
            elif len(rest) == 1:
                moved[index] = rest[0]
                continue
            else:
                term = Connective(term.operator, rest)
        elif isinstance(term, Inequality):
            term = term.given(assignment, attributes, domains)
        moved[index] = len(terms)
        terms.append(term)
    return tuple(terms)


def _open_terms(formula: Formula, truths: Sequence[bool | None]) -> list[int]:
    """Return, in order, the indexes of the unsettled terms on which the whole formula still depends."""
    needed = {len(formula) - 1}
    for index in reversed(range(len(formula))):
        term = formula[index]
        if index in needed and isinstance(term, Connective):
            needed.update(operand for operand in term.subformulas if truths[operand] is None)
    return sorted(needed)


def _is_negation(term: Connective, truths: Sequence[bool | None]) -> bool:
    """Check whether an unsettled connective negates its open operand, as `a -> false` and `a <-> false` do."""
    if term.operator in ("->", "<->"):
        return any(truths[operand] is False for operand in term.operands)
    return term.operator == "not"
