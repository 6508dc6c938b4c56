"""Turns what is added, multiplied and divided in a formula into the model's sums."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Literal

import msgspec

from qpref_asp import limits
from qpref_asp.formats.text.lines import at
from qpref_asp.formats.text.tokens import Token
from qpref_asp.model.addends import Addend, Operation, Sum
from qpref_asp.model.numbers import number

ONE = Fraction(1)


class Arithmetic(msgspec.Struct, frozen=True):
    """A sum, with its first token and how deep products and quotients, and brackets, nest in it."""

    mark: Token
    addends: Sum
    depth: int = 0
    brackets: int = 0


Operand = Token | Arithmetic
"""A numeral on its own stays a word for now, as a variable may be called so."""


def as_sum(operand: Operand) -> Arithmetic:
    """Return an operand as a sum."""
    if isinstance(operand, Arithmetic):
        return operand
    return Arithmetic(operand, (Addend(ONE, str(operand)),))


def combined(operands: Sequence[Operand], operators: Sequence[Token]) -> Arithmetic:
    """Return the sum of operands that have these operators between them. `*` and `/` bind tighter."""
    products: list[list[tuple[str, Operand]]] = [[("*", operands[0])]]
    signs = ["+"]
    for operator, operand in zip(map(str, operators), operands[1:], strict=True):
        if operator in ("+", "-"):
            signs.append(operator)
            products.append([("*", operand)])
        else:
            products[-1].append((operator, operand))

    addends: list[Addend] = []
    depth = 0
    brackets = max(as_sum(operand).brackets for operand in operands)
    for sign, factors in zip(signs, products, strict=True):
        product = _product(factors)
        addends += map(Addend.negated, product.addends) if sign == "-" else product.addends
        depth = max(depth, product.depth)
    return Arithmetic(as_sum(operands[0]).mark, tuple(addends), depth, brackets)


def bracketed(inner: Arithmetic) -> Arithmetic:
    """Return a sum that stands in brackets. Their depth is limited, as each level copies its terms."""
    with at(inner.mark):
        limits.enforce(inner.brackets + 1, limits.SUM_BRACKETS, "levels of brackets in a sum")
    return msgspec.structs.replace(inner, brackets=inner.brackets + 1)


def _product(factors: Sequence[tuple[str, Operand]]) -> Arithmetic:
    """Return a product, from left to right. A numeral that multiplies becomes a factor of the addends."""
    if len(factors) == 1:
        return as_sum(factors[0][1])
    product: Arithmetic | None = None
    coefficient = ONE
    for index, (operator, operand) in enumerate(factors):
        amount = number(operand) if operator == "*" and isinstance(operand, Token) else None
        is_multiplied = index + 1 < len(factors) and factors[index + 1][0] == "*"
        if amount is not None and (product is not None or is_multiplied):
            coefficient = _times(coefficient, amount, as_sum(operand).mark)
        elif product is None:
            product = as_sum(operand)
        elif operator == "*":
            product = _operation("*", product, as_sum(operand))
        else:  # a quotient is rounded, so the factors before it belong to its dividend
            product = _operation("/", _scaled(product, coefficient), as_sum(operand))
            coefficient = ONE
    assert product is not None
    return _scaled(product, coefficient)


def _scaled(operand: Arithmetic, coefficient: Fraction) -> Arithmetic:
    """Return a sum times a number."""
    addends = [each._replace(factor=_times(each.factor, coefficient, operand.mark)) for each in operand.addends]
    return msgspec.structs.replace(operand, addends=tuple(addends))


def _times(one: Fraction, other: Fraction, mark: Token) -> Fraction:
    """Return the product of two numbers, or refuse one that has grown too long."""
    if abs(one) == 1 or abs(other) == 1:
        return one * other
    product = one * other
    bits = max(product.numerator.bit_length(), product.denominator.bit_length())
    with at(mark):
        limits.enforce(bits, limits.FACTOR_BITS, "bits in a product of numbers")
    return product


def _operation(operator: Literal["*", "/"], left: Arithmetic, right: Arithmetic) -> Arithmetic:
    """Return the product or the quotient of two sums. Their depth is limited, as the model recurses on them."""
    depth = max(left.depth, right.depth) + 1
    with at(left.mark):
        limits.enforce(depth, limits.SUM_DEPTH, "levels of products and quotients in a sum")
    addend = Addend(ONE, operation=Operation(operator, left.addends, right.addends))
    return Arithmetic(left.mark, (addend,), depth)
