"""Builds the syntax of a formula while the parser reduces, so that no deep tree is ever walked."""

import re
from functools import partial
from typing import Any

from qpref_asp.errors import InputError
from qpref_asp.formats.text import arithmetic
from qpref_asp.formats.text.arithmetic import ONE, Arithmetic, Operand, as_sum
from qpref_asp.formats.text.lines import error_at
from qpref_asp.formats.text.syntax import Comparison, Compound, Syntax, Test
from qpref_asp.formats.text.tokens import Token
from qpref_asp.model.addends import Addend, Branch, Sum
from qpref_asp.model.formulas import (
    AllDifferent,
    Between,
    Connective,
    Contains,
    Equation,
    Inequation,
    Threshold,
    Unequal,
)
from qpref_asp.model.numbers import EMPTY
from qpref_asp.model.sums import Inequality, Relation

Expression = Operand | Syntax
"""A word, a sum or a formula. Where it stands says which it must be."""

_NOT = partial(Connective, "not")
_AND = partial(Connective, "and")
_OR = partial(Connective, "or")
_IMPLIES = partial(Connective, "->")
_IFF = partial(Connective, "<->")
_RELATIONS: dict[str, Relation] = {"<": "<", "<=": "<=", "≤": "<=", ">": ">", ">=": ">=", "≥": ">="}
_MOST_DIGITS = 9


class FormulaBuilder:
    """Has a method for each rule of a formula in text.lark. It gets the rule's parts, and returns what they mean."""

    def string(self, parts: list[Token]) -> Token:
        """Return the name that stands in quotes."""
        (token,) = parts
        end = max(map(token.rfind, '"”“’'))
        inner, suffix = token[1:end], token[end + 1 :]
        if inner.isprintable() and "\\" not in inner:
            return token.with_text(inner + suffix)
        import json

        if token[0] != '"':  # between curly quotes, a straight one needs no backslash
            inner = re.sub(r'(\\.)|"', lambda found: found[1] or '\\"', inner)
        try:
            text = json.loads(f'"{inner}"')
        except ValueError:
            raise error_at("this string has a bad escape or a control character", token) from None
        return token.with_text(text + suffix)

    def phrase(self, parts: list[Token]) -> Token:
        """Return a name of several words, with one plain space between them."""
        (token,) = parts
        return token.with_text(" ".join(token.split()))

    # Sums

    def sum(self, parts: list[Any]) -> Arithmetic:
        """Return operands with operators between them as one sum."""
        return arithmetic.combined([as_operand(part) for part in parts[::2]], parts[1::2])

    def total(self, parts: list[Token]) -> Arithmetic:
        """Return `sum(price)` or `sum(Branch, price)`."""
        first, second = parts
        if second is None:
            return Arithmetic(first, (Addend(ONE, attribute=str(first)),))
        return Arithmetic(first, (Addend(ONE, attribute=str(second), branch=Branch(str(first))),))

    def count(self, parts: list[Token]) -> Arithmetic:
        """Return `count(value)`."""
        (value,) = parts
        return Arithmetic(value, (Addend(ONE, counted=str(value)),))

    def indicator(self, parts: list[Token]) -> Arithmetic:
        """Return `[variable = value]`."""
        variable, value = parts
        return Arithmetic(variable, (Addend(ONE, str(variable), str(value)),))

    def bracketed(self, parts: list[Expression]) -> Expression:
        """Return what stands in brackets."""
        (inner,) = parts
        if isinstance(inner, Arithmetic):
            return arithmetic.bracketed(inner)
        if isinstance(inner, Token) and inner == "empty":
            return inner.with_terminal("EMPTY")
        return inner

    # Tests and comparisons

    def equal(self, parts: list[Expression]) -> Syntax:
        """Return `=`: a test between two words, and else two comparisons."""
        left, right = parts
        if isinstance(left, Token) and isinstance(right, Token):
            return Test(left, [_as_value(right)])
        return Compound(partial(Equation, "and"), [_compared(left, "<=", right), _compared(left, ">=", right)])

    def unequal(self, parts: list[Expression]) -> Syntax:
        """Return `!=`: a negated test between two words, and else two comparisons."""
        left, right = parts
        if isinstance(left, Token) and isinstance(right, Token):
            return Compound(_NOT, [Test(left, [_as_value(right)], Unequal)])
        return Compound(partial(Inequation, "or"), [_compared(left, "<", right), _compared(left, ">", right)])

    def better(self, parts: list[Token]) -> Token:
        """Return `>` or `≻` as a relation."""
        return parts[0].with_text(">")

    def comparison(self, parts: list[Any]) -> Comparison:
        """Return two sums with a relation between them."""
        left, relation, right = parts
        return Comparison(relation, Inequality(addends_of(left), _RELATIONS[relation], addends_of(right)))

    def between(self, parts: list[Expression]) -> Compound:
        """Return `x between low and high` as two comparisons."""
        subject, low, high = parts
        return Compound(partial(Between, "and"), [_compared(subject, ">=", low), _compared(subject, "<=", high)])

    def among(self, parts: list[Any]) -> Test:
        """Return `x in {v, w}`."""
        subject, values = parts
        return Test(_as_word(subject, "only a variable can stand before `in`"), values)

    def contains(self, parts: list[Expression]) -> Test:
        """Return `x contains "text"`."""
        subject, text = parts
        variable = _as_word(subject, "only a variable can stand before `contains`")
        return Test(variable, [_as_word(text, "put the text after `contains` in double quotes")], Contains)

    def all_different(self, parts: list[list[Token]]) -> Test:
        """Return `all different (x, y, z)`."""
        first, *others = parts[0]
        if not others:
            raise error_at("`all different` needs at least two variables, with commas between them", first)
        seen = {first}
        for other in others:
            if other in seen:
                raise error_at(f"{other} is repeated, and never differs from itself", other)
            seen.add(other)
        return Test(first, others, AllDifferent)

    # Connectives

    def threshold(self, parts: list[Any]) -> Compound:
        """Return `at least 2 of (...)`, `at most 2 of (...)` or `exactly 2 of (...)`."""
        opening, *operands = parts
        *words, digits, _ = opening.split()
        if len(digits) > _MOST_DIGITS:
            raise error_at("this number is far more than there are formulas to count", opening)
        return Compound(partial(Threshold.of, " ".join(words), int(digits)), _as_formulas(operands))

    def constant(self, parts: list[Token]) -> Compound:
        """Return `true` as an empty "and", and `false` as an empty "or"."""
        return Compound(_AND if parts[0] == "true" else _OR, [])

    def negation(self, parts: list[Expression]) -> Compound:
        """Return `not f`."""
        return Compound(_NOT, _as_formulas(parts))

    def conjunction(self, parts: list[Expression]) -> Compound:
        """Return `f and g and ...`."""
        return Compound(_AND, _as_formulas(parts))

    def disjunction(self, parts: list[Expression]) -> Compound:
        """Return `f or g or ...`."""
        return Compound(_OR, _as_formulas(parts))

    def implies(self, parts: list[Expression]) -> Compound:
        """Return `f -> g`."""
        return Compound(_IMPLIES, _as_formulas(parts))

    def iff(self, parts: list[Expression]) -> Compound:
        """Return `f <-> g`."""
        return Compound(_IFF, _as_formulas(parts))


def as_formula(expression: Expression) -> Syntax:
    """Return an expression that must be true or false. A word on its own is a variable that must be true."""
    if isinstance(expression, Token):
        return Test(expression, [expression.with_text("true")], stands_alone=True)
    if isinstance(expression, Arithmetic):
        raise error_at("this sum is neither true nor false; compare it, as with `<= 10` or `= 10`", expression.mark)
    return expression


def _as_formulas(expressions: list[Expression]) -> list[Syntax]:
    """Return the operands of a connective."""
    return list(map(as_formula, expressions))


def as_operand(expression: Expression) -> Operand:
    """Return an expression that must be a number."""
    if isinstance(expression, Token | Arithmetic):
        return expression
    advice = "`[x = v]` is 1 or 0, `at least 2 of (...)` counts formulas, and `<->` says that two agree"
    raise _error_in(expression, f"this is a formula, where a number is needed; {advice}")


def addends_of(expression: Expression) -> Sum:
    """Return the terms of an expression that must be a number."""
    return as_sum(as_operand(expression)).addends


def _as_word(expression: Expression, cause: str) -> Token:
    """Return an expression that must be one name."""
    if not isinstance(expression, Token):
        raise _error_in(expression, cause)
    return expression


def _as_value(word: Token) -> Token:
    """Return the word after `=` or `!=`. There the brackets of `(empty)` belong to the name."""
    return word.with_text(EMPTY) if word.terminal == "EMPTY" else word


def _compared(left: Expression, relation: Relation, right: Expression) -> Comparison:
    """Return a comparison that has no sign of its own."""
    subject = as_sum(as_operand(left))
    return Comparison(subject.mark, Inequality(subject.addends, relation, addends_of(right)))


def _error_in(expression: Arithmetic | Syntax, cause: str) -> InputError:
    """Return an error at the start of an expression."""
    while isinstance(expression, Compound):
        if not expression.operands:
            return InputError(cause)
        expression = expression.operands[0]
    return error_at(cause, expression.variable if isinstance(expression, Test) else expression.mark)
