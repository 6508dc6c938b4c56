"""XCSP's functional notation, such as `le(add(X,Y),4)`: parsed, and evaluated on many tuples at once."""

import itertools
import operator
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from qpref_asp import limits
from qpref_asp.errors import InputError, count, no_such, quote
from qpref_asp.formats.xcsp.variables import INTEGER
from qpref_asp.watch import checkpoint


class Call(NamedTuple):
    name: str
    operands: tuple["Expression", ...]


Expression = Call | str | int
"""Text is a parameter or a variable."""
_Value = int | None
"""None where an expression is undefined. A tuple for which the whole is undefined is not allowed."""


def _divide(a: int, b: int) -> _Value:
    """Towards zero, as in the specification's own checker."""
    return None if b == 0 else a // b if (a < 0) == (b < 0) else -(-a // b)


def _power(a: int, b: int) -> _Value:
    if abs(a) > 1:
        limits.enforce(a.bit_length() * b, limits.POWER_BITS, "bits in a power")
    return int(a**b) if b >= 0 else _divide(1, a**-b) if abs(a) <= 1 else 0


_OPERATORS: dict[str, tuple[int, Callable[..., Any]]] = {
    "neg": (1, operator.neg), "abs": (1, abs), "add": (2, operator.add), "sub": (2, operator.sub),
    "mul": (2, operator.mul), "div": (2, _divide), "mod": (2, lambda a, b: a - b * (_divide(a, b) or 0) if b else None),
    "pow": (2, _power), "min": (2, min), "max": (2, max),
    "eq": (2, operator.eq), "ne": (2, operator.ne), "ge": (2, operator.ge), "gt": (2, operator.gt),
    "le": (2, operator.le), "lt": (2, operator.lt),
    "not": (1, operator.not_), "xor": (2, lambda a, b: bool(a) != bool(b)), "iff": (2, lambda a, b: bool(a) == bool(b)),
    "and": (2, lambda a, b: False if 0 in (a, b) else None if None in (a, b) else True),
    "or": (2, lambda a, b: True if a or b else None if None in (a, b) else False),
    "if": (3, lambda test, a, b: None if test is None else a if test else b),
}  # fmt: skip
_LAZY = ("and", "or", "if")
PARTIAL = ("div", "mod", "pow")
_BATCH_CELLS = 2**20


def parse(text: str, parameters: Collection[str]) -> Expression:
    tokens = [*re.findall(r"[^\s(),]+|\S", text), ""][::-1]

    def expression(depth: int) -> Expression:
        limits.enforce(depth, limits.PREDICATE_DEPTH, "levels of nesting in a predicate")
        if (word := tokens.pop()) in "(),":
            raise InputError(
                f"in this predicate, expected an expression, but found {quote(word) if word else 'the end'}"
            )
        if tokens[-1] != "(":
            return word if word in parameters else _constant(word, parameters)
        if word not in _OPERATORS:
            raise InputError(no_such("operator", word, _OPERATORS))
        operands = []
        for sign in "(" + "," * (_OPERATORS[word][0] - 1) + ")":
            if tokens.pop() != sign:
                raise InputError(f"{word} takes {count(_OPERATORS[word][0], 'operand')}, in parentheses")
            operands += [] if sign == ")" else [expression(depth + 1)]
        return Call(word, tuple(operands))

    whole = expression(0)
    if tokens[-1]:
        raise InputError(f"in this predicate, expected the end, but found {quote(tokens[-1])}")
    return whole


def _constant(word: str, parameters: Collection[str]) -> int:
    if not INTEGER.fullmatch(word) and word not in ("true", "false"):
        raise InputError(no_such("parameter", word, parameters))
    return int(word) if word[-1].isdecimal() else int(word == "true")


def substituted(expression: Expression, arguments: Mapping[str, Expression]) -> Expression:
    if isinstance(expression, Call):
        return Call(expression.name, tuple([substituted(each, arguments) for each in expression.operands]))
    return arguments[expression] if isinstance(expression, str) else expression


def parts(expression: Expression) -> Iterator[Expression]:
    stack = [expression]
    while stack:
        yield (expression := stack.pop())
        stack += reversed(expression.operands) if isinstance(expression, Call) else ()


def size(expression: Expression) -> int:
    return sum(1 for _ in parts(expression))


def truths(expression: Expression, domains: Mapping[str, Sequence[int]]) -> Iterator[bool]:
    """For each tuple of the domains' product, in order."""
    tuples = itertools.product(*domains.values())
    batch_size = 1 + _BATCH_CELLS // max(len(domains), 16)
    while batch := list(itertools.islice(tuples, batch_size)):
        checkpoint()
        yield from map(bool, _values(expression, dict(zip(domains, zip(*batch, strict=True), strict=True)), len(batch)))


def _most_bits(column: Sequence[_Value]) -> int:
    return max(map(int.bit_length, filter(None, column)), default=0)


def _values(expression: Expression, columns: Mapping[str, Sequence[int]], length: int) -> Sequence[_Value]:
    if not isinstance(expression, Call):
        return columns[expression] if isinstance(expression, str) else [expression] * length
    function, operands = _OPERATORS[expression.name][1], []
    for operand in expression.operands:
        operands.append(_values(operand, columns, length))
    if expression.name == "mul":
        limits.enforce(sum(map(_most_bits, operands)), limits.POWER_BITS, "bits in a product")
    if expression.name in _LAZY or not any(None in each for each in operands):
        return list(map(function, *operands))
    return [None if None in each else function(*each) for each in zip(*operands, strict=True)]
