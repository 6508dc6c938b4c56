"""Finds where a user's rule orders or adds up text, or divides by zero.

To clingo any text is more than any number, and a rule that adds it up has no effect. So each such operand gets a
*probe*: an extra rule that derives a fact if text can get there. For `:- value(x,V), V > 3.` it is

    _qpref_doubt(0,V) :- 2147483647 < V < #sup; value(x,V).
"""

import enum
import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import clingo
from clingo import ast

from qpref_asp import budget
from qpref_asp.asp.syntax import Type, Written, children, descendants, is_positive_atom
from qpref_asp.errors import InputError, shortened, warn
from qpref_asp.watch import lazy

_PREDICATE = "_qpref_doubt"
_LARGEST_NUMBER = 2**31 - 1
_EQUALITY = (ast.ComparisonOperator.Equal, ast.ComparisonOperator.NotEqual)
_DIVISION = (ast.BinaryOperator.Division, ast.BinaryOperator.Modulo)
_SUMS = (ast.AggregateFunction.Sum, ast.AggregateFunction.SumPlus)
_ARITHMETIC = (Type.BinaryOperation, Type.Interval, Type.UnaryOperation)


class _Use(enum.Enum):
    """What a rule does with an operand. The value is the warning for one that doesn't suit that."""

    ORDER = "this rule orders the text {}, which to clingo is more than any number, and else goes by the alphabet"
    COMPUTE = "part of this rule has no effect: it computes with the text {}"
    DIVIDE = "part of this rule has no effect: it divides by {}"


class _Literal(NamedTuple):
    """What a probe needs to know of a literal. It is worked out once, as walking a syntax tree is slow."""

    text: str
    variables: set[str]
    binds: bool
    is_equality: bool

    @classmethod
    def of(cls, node: ast.AST) -> "_Literal":
        """Return that of a literal in a body or a condition."""
        return cls(str(node), _variables(node), _binds(node), _is_equality(node))


class _Scope:
    """The literals that hold at some place in a rule: a body or a condition, and those of the scope around it."""

    def __init__(self, nodes: Sequence[ast.AST], outer: "_Scope | None" = None) -> None:
        self._nodes = nodes
        self._outer = outer

    @lazy
    def literals(self) -> list[_Literal]:
        """All its literals, the outer ones first."""
        inherited = self._outer.literals if self._outer else []
        return inherited + [_Literal.of(node) for node in self._nodes]

    @lazy
    def bound(self) -> set[str]:
        """The variables that its atoms give values to."""
        bound: set[str] = set()
        for literal in self.literals:
            if literal.binds:
                bound |= literal.variables
        return bound

    @lazy
    def body(self) -> list[str]:
        """The literals that a probe repeats: those that bind, and the equalities among bound variables."""
        binders = [literal for literal in self.literals if literal.binds]
        equalities = [literal for literal in self.literals if literal.is_equality and literal.variables <= self.bound]
        return [literal.text for literal in binders + equalities]


class _Operand(NamedTuple):
    """A term that a rule orders, computes with or divides by."""

    use: _Use
    term: ast.AST
    scope: _Scope
    may_break_symmetry: bool = False
    """Is it ordered as in `X < Y` or `#min`? That may only be to visit each pair of names once, or to pick one."""

    def probe(self, number: int) -> str:
        """Return the rule that derives a fact for each unsuitable value that the term takes."""
        is_zero = f"{self.term} = 0"
        is_text = f"{_LARGEST_NUMBER} < {self.term} < #sup"
        test = is_zero if self.use is _Use.DIVIDE else is_text
        body = "; ".join([test, *self.scope.body])
        return f"{_PREDICATE}({number},{self.term}) :- {body}."


class Probes:
    """The probes of one program. Ground their `rules` with it, and then have them `warn`."""

    def __init__(self) -> None:
        self._probed: list[tuple[Written, _Operand]] = []
        """By the number of the probe."""

    def rules(self, statement: Written) -> Iterator[str]:
        """Yield the probes for a statement, one for each term and use however often the statement has them."""
        seen: set[tuple[_Use, str, _Scope, bool]] = set()
        for operand in _doubtful_operands(statement.node):
            key = (operand.use, str(operand.term), operand.scope, operand.may_break_symmetry)
            if key in seen:
                continue
            if not _variables(operand.term) <= operand.scope.bound:
                continue  # its probe would be unsafe
            seen.add(key)
            try:
                budget.spend_terms(len(operand.scope.literals))
            except InputError as error:
                raise statement.error(error.cause) from None
            yield operand.probe(len(self._probed))
            self._probed.append((statement, operand))

    def warn(self, atoms: clingo.SymbolicAtoms, is_value: Callable[[clingo.Symbol], bool]) -> None:
        """Warn once of each statement whose probes derived a fact. `is_value` tells the values of variables."""
        findings = sorted(atom.symbol.arguments for atom in atoms.by_signature(_PREDICATE, 2))
        doubts: dict[int, InputError] = {}
        for number, found in findings:
            statement, operand = self._probed[number.number]
            if id(statement) in doubts:
                continue
            if operand.may_break_symmetry and found.type != clingo.SymbolType.String and not is_value(found):
                continue
            cause = operand.use.value.format(shortened(str(found), 80))
            doubts[id(statement)] = statement.error(cause)
        for doubt in doubts.values():
            warn(doubt.cause, doubt.file, doubt.place)


def _doubtful_operands(rule: ast.AST) -> Iterator[_Operand]:
    """Yield the rule's divisors, and those of its other operands that may be text."""
    stack = [(rule, _Scope(rule.body))]
    while stack:
        node, scope = stack.pop()
        if node.ast_type in (Type.ConditionalLiteral, Type.BodyAggregateElement):
            scope = _Scope(node.condition, scope)
        for operand in _operands(node, scope):
            if operand.use is _Use.DIVIDE or _may_be_text(operand.term):
                yield operand
        stack += [(child, scope) for child in children(node)]


def _operands(node: ast.AST, scope: _Scope) -> Iterator[_Operand]:
    """Yield the operands of the node itself, if it is an operation, a comparison or an aggregate."""
    kind = node.ast_type
    if kind in (Type.BinaryOperation, Type.Interval):
        yield _Operand(_Use.COMPUTE, node.left, scope)
        yield _Operand(_Use.COMPUTE, node.right, scope)
        if kind == Type.BinaryOperation and node.operator_type in _DIVISION:
            yield _Operand(_Use.DIVIDE, node.right, scope)
    elif kind == Type.UnaryOperation and node.operator_type != ast.UnaryOperator.Minus:  # a name may have a minus
        yield _Operand(_Use.COMPUTE, node.argument, scope)
    elif kind == Type.Comparison:
        yield from _comparison_operands(node, scope)
    elif kind in (Type.Aggregate, Type.BodyAggregate, Type.HeadAggregate):
        yield from _aggregate_operands(node, scope)


def _comparison_operands(comparison: ast.AST, scope: _Scope) -> Iterator[_Operand]:
    """Yield both sides of each inequality in a chain such as `1 < X <= Y`."""
    terms = [comparison.term, *(guard.term for guard in comparison.guards)]
    for guard, sides in zip(comparison.guards, itertools.pairwise(terms), strict=True):
        if guard.comparison in _EQUALITY:
            continue
        are_variables = all(side.ast_type == Type.Variable for side in sides)
        for side in sides:
            yield _Operand(_Use.ORDER, side, scope, may_break_symmetry=are_variables)


def _aggregate_operands(aggregate: ast.AST, scope: _Scope) -> Iterator[_Operand]:
    """Yield an aggregate's bounds, and unless it only counts, the weights of its elements."""
    for guard in (aggregate.left_guard, aggregate.right_guard):
        if guard is not None and guard.comparison not in _EQUALITY:
            yield _Operand(_Use.ORDER, guard.term, scope)
    kind = aggregate.ast_type
    if kind == Type.Aggregate or aggregate.function == ast.AggregateFunction.Count:
        return
    for element in aggregate.elements:
        if not element.terms:
            continue
        weight = element.terms[0]
        condition = element.condition if kind == Type.BodyAggregate else element.condition.condition
        inner_scope = _Scope(condition, scope)
        if aggregate.function in _SUMS:
            yield _Operand(_Use.COMPUTE, weight, inner_scope)
        else:
            yield _Operand(_Use.ORDER, weight, inner_scope, may_break_symmetry=True)


def _may_be_text(term: ast.AST) -> bool:
    """Tell whether the term is a name, a string or a named variable."""
    if term.ast_type == Type.SymbolicTerm:
        return bool(term.symbol.type != clingo.SymbolType.Number)
    return bool(term.ast_type == Type.Variable and term.name != "_")


def _binds(literal: ast.AST) -> bool:
    """Tell whether the literal gives values to all its variables: a positive atom with none in arithmetic or a pool."""
    if not is_positive_atom(literal):
        return False
    computed = (node for node in descendants(literal) if node.ast_type in (*_ARITHMETIC, Type.Pool))
    return not any(map(_variables, computed))


def _is_equality(literal: ast.AST) -> bool:
    """Tell whether the literal only tests terms with `=` or `!=`, without arithmetic or an anonymous variable."""
    return bool(
        literal.ast_type == Type.Literal
        and literal.atom.ast_type == Type.Comparison
        and all(guard.comparison in _EQUALITY for guard in literal.atom.guards)
        and not any(node.ast_type in _ARITHMETIC for node in descendants(literal))
        and "_" not in _variables(literal)
    )


def _variables(root: ast.AST) -> set[str]:
    """Return the names of the variables in a part of a rule."""
    return {node.name for node in descendants(root) if node.ast_type == Type.Variable}
