"""Users' programs as syntax trees: parsing, constants, and which predicates they read and derive."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import clingo
from clingo import ast

from qpref_asp import budget
from qpref_asp.asp.messages import Messages
from qpref_asp.errors import InputError

Type = ast.ASTType
Signature = tuple[str, int]
"""A predicate's name, with a minus if it is classically negated, and its arity."""
VALUE: Signature = ("value", 2)


class Written(NamedTuple):
    """A statement, or a part of one, and the file that it stands in."""

    node: ast.AST
    file: str

    def error(self, cause: str) -> InputError:
        begin = self.node.location.begin
        return InputError(cause, file=self.file, place=f"{begin.line}:{begin.column}")


def parse(pieces: Iterable[tuple[str, str]]) -> list[Written]:
    """The statements of screened files, with their constants written out, so that those touch nothing else."""
    statements: list[Written] = []
    for file, text in pieces:
        nodes: list[ast.AST] = []
        with (messages := Messages()).blaming(file):
            ast.parse_string(text, nodes.append, logger=messages)
        statements += [Written(node, file) for node in nodes]
    substitution, rewritten = _Substitution(statements), []
    for each in statements:
        if each.node.ast_type not in (Type.Comment, Type.Program):
            try:
                rewritten.append(each._replace(node=substitution.visit(each.node)))
            except RecursionError:
                raise each.error(
                    "this rule is nested too deeply, or uses a constant that is defined by itself"
                ) from None
            except InputError as error:
                raise each.error(error.cause) from None
    return rewritten


class _Substitution(ast.Transformer):
    def __init__(self, statements: Iterable[Written]) -> None:
        defaults: dict[str, ast.AST] = {}
        overrides: dict[str, ast.AST] = {}
        for each in statements:
            if (node := each.node).ast_type == Type.Definition:
                if node.name in (known := defaults if node.is_default else overrides):
                    raise each.error(f"the constant {node.name} is already defined")
                known[node.name] = node.value
        self._constants = defaults | overrides
        self._written_out: dict[str, tuple[ast.AST, int]] = {}
        self._terms = 0  # how many the constants have stood for so far

    def _constant(self, name: str) -> ast.AST:
        """Return a constant's value, and pay for its size: constants made of constants can double at each step."""
        if name in self._written_out:
            value, size = self._written_out[name]
            budget.spend_terms(size)
            self._terms += size
            return value
        before = self._terms
        definition = self._constants[name]
        value = self.visit(definition)
        self._terms += sum(1 for _ in descendants(definition))
        self._written_out[name] = (value, self._terms - before)
        return value

    def visit_SymbolicAtom(self, atom: ast.AST) -> ast.AST:
        return atom.update(symbol=self._predicate(atom.symbol))

    def _predicate(self, node: ast.AST) -> ast.AST:
        if node.ast_type == Type.Pool:
            return node.update(arguments=list(map(self._predicate, node.arguments)))
        if node.ast_type == Type.UnaryOperation:
            return node.update(argument=self._predicate(node.argument))
        return node.update(**self.visit_children(node))

    def visit_SymbolicTerm(self, node: ast.AST) -> ast.AST:
        name = str(node.symbol)
        return self._constant(name) if name in self._constants else node

    def visit_Function(self, node: ast.AST) -> ast.AST:
        if node.external:
            raise InputError(f"@{node.name} calls a script, and an ASP file can't run scripts")
        if node.name in self._constants and not node.arguments:
            return self._constant(node.name)
        return node.update(**self.visit_children(node))

    def visit_TheoryAtom(self, _: ast.AST) -> ast.AST:
        raise InputError("theory atoms need a solver extension, and qpref has none")


def children(node: ast.AST) -> Iterator[ast.AST]:
    for key in node.child_keys:
        if (child := getattr(node, key)) is not None:
            yield from [child] if isinstance(child, ast.AST) else child


def descendants(node: ast.AST) -> Iterator[ast.AST]:
    stack = [node]
    while stack:
        yield (node := stack.pop())
        stack += children(node)


def atoms(statement: ast.AST) -> Iterator[tuple[Signature, ast.AST, bool]]:
    """Each atom of a statement as a term, with its predicate, and whether the statement derives it."""
    stack = [(statement, False)]
    while stack:
        node, derives = stack.pop()
        if node.ast_type == Type.SymbolicAtom:
            for term in node.symbol.unpool():
                negated = False
                while term.ast_type == Type.UnaryOperation:
                    term, negated = term.argument, not negated
                yield ("-" * negated + term.name, len(term.arguments)), term, derives
        elif node.ast_type in (Type.Rule, Type.External):
            stack += [(each, False) for each in reversed(node.body)]
            stack.append((node.head if node.ast_type == Type.Rule else node.atom, True))
        elif node.ast_type == Type.ConditionalLiteral:
            stack += [(node.literal, derives), *((each, False) for each in node.condition)]
        else:
            derives = derives and (node.ast_type != Type.Literal or node.sign == ast.Sign.NoSign)
            stack += [(each, derives) for each in children(node)]


def underived(statements: Iterable[Written], given: Iterable[Signature]) -> Iterator[InputError]:
    """The predicates that some rule reads, but that are neither derived, declared with #defined, nor given."""
    known, read = set(given), dict[Signature, Written]()
    for node, file in statements:
        if node.ast_type == Type.Defined:
            known.add(("-" * (not node.positive) + node.name, node.arity))
        for signature, term, derives in atoms(node) if node.ast_type in (Type.Rule, Type.External) else ():
            if derives:
                known.add(signature)
            else:
                read.setdefault(signature, Written(term, file))
    for (name, arity), use in read.items():
        if (name, arity) not in known:
            yield use.error(f"no rule derives {name}/{arity}, so it never holds")


def ground_term(node: ast.AST) -> clingo.Symbol | None:
    try:
        return clingo.parse_term(str(node), logger=Messages()) if str(node).isascii() else node.symbol
    except (RuntimeError, AttributeError):
        return None


def check_safety(statements: Iterable[Written]) -> None:
    """Raise for a rule that clingo would refuse to ground."""
    files: dict[str, list[ast.AST]] = {}
    for node, file in statements:
        files.setdefault(file, []).append(node)
    for file, nodes in files.items():
        control = clingo.Control(["--warn=none"], logger=(messages := Messages()))
        with messages.blaming(file):
            with ast.ProgramBuilder(control) as builder:
                for node in nodes:
                    builder.add(node)
            control.ground([])
