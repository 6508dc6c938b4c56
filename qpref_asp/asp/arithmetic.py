"""Finds where a user's rule orders or adds up text, or divides by zero.

To clingo any text is more than any number, and a rule that adds it up has no effect. So each such place gets a probe:
a rule of our own that derives a fact if text can get there.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import clingo
from clingo import ast

from qpref_asp import budget
from qpref_asp.asp.syntax import Type, Written, children, descendants
from qpref_asp.errors import InputError, shortened, warn
from qpref_asp.watch import lazy

_PREDICATE = "_qpref_doubt"
_EQUALITY = (ast.ComparisonOperator.Equal, ast.ComparisonOperator.NotEqual)
_DIVISION = (ast.BinaryOperator.Division, ast.BinaryOperator.Modulo)
_COMPUTED = (Type.BinaryOperation, Type.Interval, Type.UnaryOperation)
_CAUSES = {
    "order": "this rule orders the text {}, which to clingo is more than any number, and else goes by the alphabet",
    "compute": "part of this rule has no effect: it computes with the text {}",
    "divide": "part of this rule has no effect: it divides by {}",
}


class _Literal(NamedTuple):
    """What a probe needs to know of a literal. It is worked out once, as walking a syntax tree is slow."""

    text: str
    variables: set[str]
    binds: bool
    is_equality: bool


def _literals(nodes: Iterable[ast.AST]) -> list[_Literal]:
    return [_Literal(str(node), _variables(node), _binds(node), _is_equality(node)) for node in nodes]


class _Context:
    """The literals that hold at some place in a rule: its own `nodes`, and those of the `outer` context."""

    def __init__(self, nodes: Sequence[ast.AST], outer: "_Context | None" = None) -> None:
        self._nodes = nodes
        self._outer = outer

    @lazy
    def literals(self) -> list[_Literal]:
        inherited = self._outer.literals if self._outer else []
        return inherited + _literals(self._nodes)

    @lazy
    def bound(self) -> set[str]:
        """Return the variables that its atoms give values to."""
        return {name for each in self.literals if each.binds for name in each.variables}

    @lazy
    def body(self) -> list[str]:
        """Return the literals that a probe repeats: those that bind, and the equalities among bound variables."""
        binding = [each.text for each in self.literals if each.binds]
        guards = [each.text for each in self.literals if each.is_equality and each.variables <= self.bound]
        return binding + guards


class _Site(NamedTuple):
    """`symmetric` is a comparison of variables, which may only be there to visit each pair of names once."""

    use: str
    term: ast.AST
    context: _Context
    symmetric: bool = False


class Probes:
    def __init__(self) -> None:
        self._sites: list[tuple[Written, _Site]] = []

    def rules(self, statement: Written) -> Iterator[str]:
        """Yield the probes for a statement, one for each term and use however often the statement has them."""
        seen: set[tuple[str, str, _Context, bool]] = set()
        for site in _sites(statement.node, _Context(statement.node.body)):
            key = (site.use, str(site.term), site.context, site.symmetric)
            if key in seen or not _variables(site.term) <= site.context.bound:
                continue
            seen.add(key)
            try:
                budget.spend_terms(len(site.context.literals))
            except InputError as error:
                raise statement.error(error.cause) from None
            test = f"{site.term} = 0" if site.use == "divide" else f"{2**31 - 1} < {site.term} < #sup"
            body = "; ".join([test, *site.context.body])
            yield f"{_PREDICATE}({len(self._sites)},{site.term}) :- {body}."
            self._sites.append((statement, site))

    def warn(self, atoms: clingo.SymbolicAtoms, is_value: Callable[[clingo.Symbol], bool]) -> None:
        """Once for each rule, after grounding."""
        doubts: dict[int, tuple[Written, str]] = {}
        for number, text in sorted(atom.symbol.arguments for atom in atoms.by_signature(_PREDICATE, 2)):
            statement, site = self._sites[number.number]
            if not site.symmetric or text.type == clingo.SymbolType.String or is_value(text):
                doubts.setdefault(id(statement), (statement, _CAUSES[site.use].format(shortened(str(text), 80))))
        for statement, cause in doubts.values():
            warn(cause, statement.file, statement.error(cause).place)


def _sites(rule: ast.AST, body: _Context) -> Iterator[_Site]:
    stack = [(rule, body)]
    while stack:
        node, context = stack.pop()
        if node.ast_type in (Type.ConditionalLiteral, Type.BodyAggregateElement):
            context = _Context(node.condition, context)
        yield from (site for site in _uses(node, context) if site.use == "divide" or _may_be_text(site.term))
        stack += [(child, context) for child in children(node)]


def _uses(node: ast.AST, context: _Context) -> Iterator[_Site]:
    kind = node.ast_type
    if kind in (Type.BinaryOperation, Type.Interval):
        yield from (_Site("compute", term, context) for term in (node.left, node.right))
        if kind == Type.BinaryOperation and node.operator_type in _DIVISION:
            yield _Site("divide", node.right, context)
    elif kind == Type.UnaryOperation and node.operator_type != ast.UnaryOperator.Minus:
        yield _Site("compute", node.argument, context)
    elif kind == Type.Comparison:
        for left, guard in zip([node.term, *(each.term for each in node.guards)], node.guards, strict=False):
            pair = [left, guard.term]
            symmetric = all(each.ast_type == Type.Variable for each in pair)
            yield from (_Site("order", term, context, symmetric) for term in pair if guard.comparison not in _EQUALITY)
    elif kind in (Type.Aggregate, Type.BodyAggregate, Type.HeadAggregate):
        for guard in filter(None, [node.left_guard, node.right_guard]):
            if guard.comparison not in _EQUALITY:
                yield _Site("order", guard.term, context)
        if kind != Type.Aggregate and node.function != ast.AggregateFunction.Count:
            adds = node.function in (ast.AggregateFunction.Sum, ast.AggregateFunction.SumPlus)
            for element in (element for element in node.elements if element.terms):
                inner = element.condition if kind == Type.BodyAggregate else element.condition.condition
                yield _Site("compute" if adds else "order", element.terms[0], _Context(inner, context), not adds)


def _may_be_text(term: ast.AST) -> bool:
    if term.ast_type == Type.SymbolicTerm:
        return bool(term.symbol.type != clingo.SymbolType.Number)
    return bool(term.ast_type == Type.Variable and term.name != "_")


def _binds(literal: ast.AST) -> bool:
    """A positive atom without arithmetic gives values to all its variables."""
    return bool(
        literal.ast_type == Type.Literal
        and literal.sign == ast.Sign.NoSign
        and literal.atom.ast_type == Type.SymbolicAtom
        and not any(_variables(each) for each in descendants(literal) if each.ast_type in (*_COMPUTED, Type.Pool))
    )


def _is_equality(literal: ast.AST) -> bool:
    return bool(
        literal.ast_type == Type.Literal
        and literal.atom.ast_type == Type.Comparison
        and all(guard.comparison in _EQUALITY for guard in literal.atom.guards)
        and not any(each.ast_type in _COMPUTED for each in descendants(literal))
        and "_" not in _variables(literal)
    )


def _variables(node: ast.AST) -> set[str]:
    return {each.name for each in descendants(node) if each.ast_type == Type.Variable}
