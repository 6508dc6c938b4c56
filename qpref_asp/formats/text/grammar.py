"""Parses the text format and formulas with lark. The result is lines and formulas whose names know their place."""

import functools
import json
import re
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

import lark
from lark import Token

from qpref_asp import limits
from qpref_asp.errors import InputError
from qpref_asp.formats.text import tables
from qpref_asp.formats.text.slips import syntax_error
from qpref_asp.model.addends import Addend
from qpref_asp.model.formulas import Among, Connective, Formula, Operator, Term, Unequal
from qpref_asp.model.numbers import number
from qpref_asp.model.sums import Inequality
from qpref_asp.source import place_at
from qpref_asp.watch import checkpoint

_LISTS = ("file", "block", "names", "values", "order", "tier", "row", "chain", "marked_chain")
# A string need not be closed here, or each escaped quote in it would start another search for the end.
_BRACKET = re.compile(r'"(?:[^"\\\n]|\\.)*+"?|#[^\n]*|[(){}]')


class Line(NamedTuple):
    """One line of a file, or a table: the name of its rule in text.lark, and its parts in order."""

    rule: str
    parts: list[Any]


class Test(NamedTuple):
    variable: Token
    values: list[Token]
    negated: bool = False


class Comparison(NamedTuple):
    relation: Token
    inequality: Inequality


class Compound(NamedTuple):
    operator: Operator
    operands: list["Test | Comparison | Compound"]


def place(token: Token) -> str:
    return f"{token.line}:{token.column}"


def error_at(cause: str, part: Any) -> InputError:
    """An error at a token, or at the first token of a line or a list."""
    while not isinstance(part, Token):
        part = next(each for each in (part.parts if isinstance(part, Line) else part) if each is not None)
    return InputError(cause, place=place(part))


class _Builder(lark.Transformer[Token, Any]):
    """Runs as the parser reduces, so no deep tree is ever walked."""

    def __default__(self, rule: str, parts: list[Any], meta: object) -> Any:
        if rule.startswith("_"):
            return lark.Tree(rule, parts)
        checkpoint()
        return parts if rule in _LISTS else Line(str(rule), parts)

    def string(self, parts: list[Token]) -> Token:
        token = parts[0]
        inner = token[1:-1] if token[0] == '"' else re.sub(r'\\.|"', lambda m: m[0].rjust(2, "\\"), token[1:-1])
        try:
            return token.update(value=json.loads(f'"{inner}"'))
        except ValueError:
            raise error_at("this string has a bad escape or a control character", token) from None

    def statement(self, parts: list[Any]) -> Line:
        """Its parts: the label, the variable, the order, `otherwise`, the condition, and `regardless of`."""
        rest = {line.rule: line.parts for line in parts[3:]}
        scope = rest.get("scope", [])
        otherwise = next((each for each in scope if isinstance(each, Token)), None)
        condition = next((each for each in scope if isinstance(each, Line)), None)
        return Line("statement", [*parts[:3], otherwise, condition, rest.get("regardless", [[]])[0]])

    def label(self, parts: list[Token]) -> Token:
        return parts[0]

    def test(self, parts: list[Any]) -> Test:
        return Test(parts[0], parts[1] if isinstance(parts[1], list) else parts[1:])

    def unequal(self, parts: list[Token]) -> Test:
        return Test(parts[0], parts[1:], negated=True)

    def alone(self, parts: list[Token]) -> Test:
        return Test(parts[0], [parts[0].update(value="true")])

    def better(self, parts: list[Token]) -> Token:
        return parts[0].update(value=">")

    def comparison(self, parts: list[Any]) -> Comparison:
        left, relation, right = parts
        spelled: Any = {"≤": "<=", "≥": ">="}.get(relation, str(relation))
        return Comparison(relation, Inequality(left, spelled, right))

    def sum(self, parts: list[Any]) -> tuple[Addend, ...]:
        signed = zip(["+", *parts[1::2]], parts[::2], strict=True)
        return tuple(each._replace(factor=-each.factor) if sign == "-" else each for sign, each in signed)

    def addend(self, parts: list[Any]) -> Addend:
        """A numeral on its own stays a name for now, as a variable may be called so."""
        factor: Fraction | None = Fraction(1)
        if len(parts) == 2:
            parts = sorted(parts, key=lambda part: not isinstance(part, Token) or number(part) is None)
            if (factor := number(parts[0]) if isinstance(parts[0], Token) else None) is None:
                raise error_at("one side of * must be a number", parts)
        quantity: Addend = Addend(Fraction(1), str(parts[-1])) if isinstance(parts[-1], Token) else parts[-1][1]
        return quantity._replace(factor=factor or Fraction())

    def total(self, parts: list[Token]) -> tuple[Token, Addend]:
        return parts[0], Addend(Fraction(1), attribute=str(parts[0]))

    def count(self, parts: list[Token]) -> tuple[Token, Addend]:
        return parts[0], Addend(Fraction(1), counted=str(parts[0]))

    def indicator(self, parts: list[Token]) -> tuple[Token, Addend]:
        return parts[0], Addend(Fraction(1), str(parts[0]), str(parts[1]))

    def constant(self, parts: list[Token]) -> Compound:
        return Compound("and" if parts[0] == "true" else "or", [])

    def negation(self, parts: list[Any]) -> Compound:
        return Compound("not", parts)

    def conjunction(self, parts: list[Any]) -> Compound:
        return Compound("and", parts)

    def disjunction(self, parts: list[Any]) -> Compound:
        return Compound("or", parts)

    def implies(self, parts: list[Any]) -> Compound:
        return Compound("->", parts)

    def iff(self, parts: list[Any]) -> Compound:
        return Compound("<->", parts)


@functools.cache
def _parser(start: str, *, with_cells: bool) -> lark.Lark:
    return tables.parser(start, _Builder(), without=() if with_cells else ("CELL", "LISTED_CELL", "LABEL"))


def parse_file(text: str) -> list[Line]:
    lines: list[Line] = _parse(text + "\n", "file")
    return lines


def parse_formula(text: str) -> Formula:
    try:
        tree = _parse(text.replace("\n", " "), "formula")
    except InputError as error:
        error.cause, error.place = f"at column {error.place.partition(':')[2]} of the formula: {error.cause}", ""
        raise
    return formula_as_written(tree)


def parse_sum(text: str) -> tuple[Addend, ...]:
    """Return a sum whose names are not checked yet."""
    (comparison,) = parse_formula(f"{text} <= 0")
    assert isinstance(comparison, Inequality)
    return comparison.left


def formula_as_written(tree: Test | Comparison | Compound) -> Formula:
    """Return a formula whose names are not checked yet."""
    return flatten(tree, _as_written)


def _as_written(leaf: Test | Comparison) -> Term:
    if isinstance(leaf, Comparison):
        return leaf.inequality
    sort = Unequal if leaf.negated else Among
    return sort(str(leaf.variable), tuple(dict.fromkeys(map(str, leaf.values))))


def flatten(tree: Test | Comparison | Compound, leaf: Callable[[Test | Comparison], Term]) -> Formula:
    terms: list[Term] = []
    finished: list[int] = []
    stack = [(tree, False)]
    while stack:
        node, expanded = stack.pop()
        if not isinstance(node, Compound):
            terms.append(leaf(node))
            if isinstance(node, Test) and node.negated:
                terms.append(Connective("not", (len(terms) - 1,)))
        elif expanded:
            first = len(finished) - len(node.operands)
            terms.append(Connective(node.operator, tuple(finished[first:])))
            del finished[first:]
        else:
            stack += [(node, True), *((operand, False) for operand in reversed(node.operands))]
            continue
        finished.append(len(terms) - 1)
    return tuple(terms)


def _parse(text: str, start: str) -> Any:
    depth = 0
    for match in _BRACKET.finditer(text):
        depth += (match[0] in ("(", "{")) - (match[0] in (")", "}"))
        if depth > limits.BRACKET_DEPTH:
            cause = limits.exceeded(limits.BRACKET_DEPTH, "levels of nesting in parentheses and braces").cause
            raise InputError(cause, place=place_at(text, match.start()))
    # The patterns for values like `1 TB` are slow to compile, and most texts parse without them. Only `1e+3` would
    # then be taken for a sum.
    if not re.search(r"[0-9][eE]\+[0-9]", text):
        with suppress(lark.UnexpectedInput):
            return _parser(start, with_cells=False).parse(text)
    try:
        return _parser(start, with_cells=True).parse(text)
    except (lark.UnexpectedToken, lark.UnexpectedCharacters) as error:
        raise syntax_error(text, error, whole_file=start == "file") from None
