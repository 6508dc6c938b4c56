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
        """Return an error at the place where it begins."""
        begin = self.node.location.begin
        return InputError(cause, file=self.file, place=f"{begin.line}:{begin.column}")


class Atom(NamedTuple):
    """An atom in a statement: its predicate, itself as a term, and whether the statement derives it or reads it."""

    signature: Signature
    term: ast.AST
    is_derived: bool


def signature_of(name: str, arity: int, positive: bool) -> Signature:
    """Return the signature of a predicate, which is classically negated unless it is `positive`."""
    return (name, arity) if positive else (f"-{name}", arity)


def parse_text(text: str, file: str) -> list[ast.AST]:
    """Return the statements of a text as clingo parses them, with comments and `#program` directives among them."""
    nodes: list[ast.AST] = []
    messages = Messages()
    with messages.blaming(file):
        ast.parse_string(text, nodes.append, logger=messages)
    return nodes


def parameter_of(directive: ast.AST) -> str | None:
    """Return the name of the first parameter of a `#program` directive, if it has any."""
    return str(directive.parameters[0].name) if directive.parameters else None


def parse(files: Iterable[tuple[str, str]]) -> list[Written]:
    """Return the statements of screened files, each given as its name and its text, with their constants written out.

    Left to clingo, a constant would also replace the same name in the encodings and in other files.
    """
    statements = [Written(node, file) for file, text in files for node in parse_text(text, file)]
    substitution = _Substitution(_constants(statements))
    rewritten = []
    for statement in statements:
        if statement.node.ast_type in (Type.Comment, Type.Program):
            continue
        try:
            node = substitution.visit(statement.node)
        except RecursionError:
            cause = "this rule is nested too deeply, or uses a constant that is defined by itself"
            raise statement.error(cause) from None
        except InputError as error:
            raise statement.error(error.cause) from None
        rewritten.append(Written(node, statement.file))
    return rewritten


def _constants(statements: Iterable[Written]) -> dict[str, ast.AST]:
    """Return the definition of each constant. One that is marked `[override]` takes the place of a default."""
    defaults: dict[str, ast.AST] = {}
    overrides: dict[str, ast.AST] = {}
    for statement in statements:
        node = statement.node
        if node.ast_type != Type.Definition:
            continue
        definitions = defaults if node.is_default else overrides
        if node.name in definitions:
            raise statement.error(f"the constant {node.name} is already defined")
        definitions[node.name] = node.value
    return defaults | overrides


class _Substitution(ast.Transformer):
    """Replaces constants by their values. As it visits every term, it also refuses scripts and theory atoms."""

    def __init__(self, definitions: dict[str, ast.AST]) -> None:
        self._definitions = definitions
        self._values: dict[str, tuple[ast.AST, int]] = {}
        """For each constant that has been used: its value, and the number of terms in that."""
        self._terms_written = 0

    def _value(self, name: str) -> ast.AST:
        """Return a constant's value, and pay for its size: constants made of constants can double at each step."""
        if name in self._values:
            value, size = self._values[name]
            budget.spend_terms(size)
            self._terms_written += size
            return value
        terms_before = self._terms_written
        definition = self._definitions[name]
        value = self.visit(definition)
        self._terms_written += sum(1 for _ in descendants(definition))
        self._values[name] = (value, self._terms_written - terms_before)
        return value

    def visit_SymbolicAtom(self, atom: ast.AST) -> ast.AST:
        """Return the atom with its arguments rewritten. Its predicate stays, even if a constant has that name."""
        return atom.update(symbol=self._with_new_arguments(atom.symbol))

    def _with_new_arguments(self, node: ast.AST) -> ast.AST:
        """Return an atom's term with its arguments rewritten, also under a pool or a classical negation."""
        if node.ast_type == Type.Pool:
            return node.update(arguments=list(map(self._with_new_arguments, node.arguments)))
        if node.ast_type == Type.UnaryOperation:
            return node.update(argument=self._with_new_arguments(node.argument))
        return node.update(**self.visit_children(node))

    def visit_SymbolicTerm(self, node: ast.AST) -> ast.AST:
        """Return the term's value if it is a constant, and else the term."""
        name = str(node.symbol)
        return self._value(name) if name in self._definitions else node

    def visit_Function(self, node: ast.AST) -> ast.AST:
        """Return the term with its arguments rewritten. One without any, as in `n()`, may be a constant."""
        if node.external:
            raise InputError(f"@{node.name} calls a script, and an ASP file can't run scripts")
        if node.name in self._definitions and not node.arguments:
            return self._value(node.name)
        return node.update(**self.visit_children(node))

    def visit_TheoryAtom(self, _: ast.AST) -> ast.AST:
        """Refuse a theory atom."""
        raise InputError("theory atoms need a solver extension, and qpref has none")


def children(node: ast.AST) -> Iterator[ast.AST]:
    """Yield the nodes directly below this one."""
    for key in node.child_keys:
        child = getattr(node, key)
        if isinstance(child, ast.AST):
            yield child
        elif child is not None:
            yield from child


def descendants(root: ast.AST) -> Iterator[ast.AST]:
    """Yield a node and all below it."""
    stack = [root]
    while stack:
        node = stack.pop()
        yield node
        stack += children(node)


def atoms(statement: ast.AST) -> Iterator[Atom]:
    """Yield the atoms of a statement, with pools spelled out. It derives those in its head that are not under `not`."""
    stack = [(statement, False)]
    while stack:
        node, is_derived = stack.pop()
        kind = node.ast_type
        if kind == Type.SymbolicAtom:
            for term in node.symbol.unpool():
                yield _atom(term, is_derived)
        elif kind in (Type.Rule, Type.External):
            head = node.head if kind == Type.Rule else node.atom
            stack += [(literal, False) for literal in reversed(node.body)]
            stack.append((head, True))
        elif kind == Type.ConditionalLiteral:
            stack.append((node.literal, is_derived))
            stack += [(literal, False) for literal in node.condition]
        else:
            if is_derived and kind == Type.Literal:
                is_derived = node.sign == ast.Sign.NoSign
            stack += [(child, is_derived) for child in children(node)]


def _atom(term: ast.AST, is_derived: bool) -> Atom:
    """Return the atom that a term stands for. Its minus signs go into the signature."""
    positive = True
    while term.ast_type == Type.UnaryOperation:
        term = term.argument
        positive = not positive
    return Atom(signature_of(term.name, len(term.arguments), positive), term, is_derived)


def is_positive_atom(literal: ast.AST) -> bool:
    """Tell whether a literal is an atom without `not`, rather than a comparison, an aggregate or a condition."""
    if literal.ast_type != Type.Literal:
        return False
    return bool(literal.sign == ast.Sign.NoSign and literal.atom.ast_type == Type.SymbolicAtom)


def underived(statements: Iterable[Written], given: Iterable[Signature]) -> Iterator[InputError]:
    """Yield an error for each predicate that some rule reads, but that is not derived, `#defined` or given."""
    known = set(given)
    first_reads: dict[Signature, Written] = {}
    for node, file in statements:
        if node.ast_type == Type.Defined:
            known.add(signature_of(node.name, node.arity, node.positive))
        elif node.ast_type in (Type.Rule, Type.External):
            for atom in atoms(node):
                if atom.is_derived:
                    known.add(atom.signature)
                else:
                    first_reads.setdefault(atom.signature, Written(atom.term, file))
    for (name, arity), first_read in first_reads.items():
        if (name, arity) not in known:
            yield first_read.error(f"no rule derives {name}/{arity}, so it never holds")


def ground_term(node: ast.AST) -> clingo.Symbol | None:
    """Return the symbol that a term evaluates to, or None if it has variables or stands for several."""
    text = str(node)
    try:
        # Only ASCII is parsed, as clingo's message on other text may hold half a character.
        return clingo.parse_term(text, logger=Messages()) if text.isascii() else node.symbol
    except (RuntimeError, AttributeError):
        return None


def check_safety(statements: Iterable[Written]) -> None:
    """Raise for a rule that clingo would refuse to ground, such as one with an unsafe variable."""
    nodes_by_file: dict[str, list[ast.AST]] = {}
    for node, file in statements:
        nodes_by_file.setdefault(file, []).append(node)
    for file, nodes in nodes_by_file.items():
        messages = Messages()
        control = clingo.Control(["--warn=none"], logger=messages)
        with messages.blaming(file):
            with ast.ProgramBuilder(control) as builder:
                for node in nodes:
                    builder.add(node)
            control.ground([])  # this checks the rules, and grounds none
