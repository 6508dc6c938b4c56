"""Users' ASP constraints, rewritten so that they can't disturb the encodings."""

from collections.abc import Iterator

import clingo
from clingo import ast

from qpref_asp.asp.programs import Messages, UsersRule, screened
from qpref_asp.asp.terms import name_of, symbol, term
from qpref_asp.errors import InputError, in_file, warn
from qpref_asp.model.constraints import RulesConstraint
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Domains, Vocabulary

_Type = ast.ASTType
_KINDS = ("kind(cp_net).", "kind(cpr_net).", "kind(lp_tree).")
_WITHOUT_EFFECT = (_Type.Comment, _Type.ShowSignature, _Type.ShowTerm, _Type.Definition)


def checked(rules: RulesConstraint, domains: Domains) -> RulesConstraint:
    """Raise for rules that clingo would reject; warn of unknown names and of atoms that nothing derives."""
    messages = Messages()
    control = clingo.Control(logger=messages)
    isolator = _Isolator("")
    with messages.blaming(rules.name), ast.ProgramBuilder(control) as builder:
        for statement in isolator.rewrite(rules):
            builder.add(statement)
    with messages.blaming(rules.name):
        control.add("#defined value/2.")
        # With no part to ground, this only checks that every rule is safe.
        control.ground([])
    problems = [
        _error(f"no rule derives {name}/{arity}, so it never holds", atom, rules.name)
        for (name, arity), atom in isolator.used.items()
        if (name, arity) not in isolator.derived
    ]
    vocabulary = Vocabulary(domains)
    for atom in isolator.value_atoms:
        try:
            _check_names(atom, vocabulary)
        except InputError as error:
            problems.append(_error(error.cause, atom, rules.name))
    for problem in problems:
        warn(problem.cause, problem.file, problem.place)
    return rules


def _check_names(atom: ast.AST, vocabulary: Vocabulary) -> None:
    variable, value = map(_ground_term, atom.arguments)
    if variable is not None:
        known = vocabulary.variable(name_of(variable))
        if value is not None:
            vocabulary.value(known, name_of(value))
    elif value is not None and not any(name_of(value) in values for values in vocabulary.sets.values()):
        raise InputError(f"no variable has the value {value}")
    for given in (variable, value):
        if given is not None and symbol(name_of(given)) != given:
            raise InputError(f"{given} never matches; write it as {term(name_of(given))}")


def _ground_term(node: ast.AST) -> clingo.Symbol | None:
    try:
        return clingo.parse_term(str(node), logger=Messages()) if str(node).isascii() else node.symbol
    except (RuntimeError, AttributeError):
        return None


def rule_texts(instance: Instance, *, waivable: bool = False) -> Iterator[str]:
    """The instance's ASP constraints as one rule a line."""
    for number, constraint in enumerate(instance.constraints, 1):
        if isinstance(constraint, RulesConstraint):
            for statement in _Isolator(f"rules{number}_").rewrite(constraint):
                rule = UsersRule(_waivable(statement, number) if waivable else statement)
                rule.file, rule.place = constraint.name, _place(statement)
                yield rule


def _waivable(rule: ast.AST, number: int) -> ast.AST:
    """The rule, without effect once its constraint is waived. Rules that forbid nothing stay as they are."""
    if rule.ast_type != _Type.Rule or (_is_plain(rule.head) and all(map(_is_positive, rule.body))):
        return rule
    waived = ast.SymbolicTerm(rule.location, clingo.Function("waived", [clingo.Number(number)]))
    return rule.update(body=[*rule.body, ast.Literal(rule.location, ast.Sign.Negation, ast.SymbolicAtom(waived))])


def _is_positive(literal: ast.AST) -> bool:
    return bool(
        literal.ast_type == _Type.Literal
        and literal.sign == ast.Sign.NoSign
        and literal.atom.ast_type in (_Type.SymbolicAtom, _Type.Comparison)
    )


def _is_plain(head: ast.AST) -> bool:
    return _is_positive(head) and head.atom.ast_type == _Type.SymbolicAtom and str(head).startswith("rules")


def _error(cause: str, node: ast.AST, file: str) -> InputError:
    return InputError(cause, file=file, place=_place(node))


def _place(node: ast.AST) -> str:
    return f"{node.location.begin.line}:{node.location.begin.column}"


def _constants(statements: list[ast.AST], file: str) -> dict[str, ast.AST]:
    defaults: dict[str, ast.AST] = {}
    overrides: dict[str, ast.AST] = {}
    for each in statements:
        if each.ast_type == _Type.Definition:
            if each.name in (known := defaults if each.is_default else overrides):
                raise _error(f"the constant {each.name} is already defined", each, file)
            known[each.name] = each.value
    return defaults | overrides


class _Isolator(ast.Transformer):
    """Puts a prefix on every predicate but value/2, and writes out constants so that they touch nothing else."""

    def __init__(self, prefix: str) -> None:
        self.prefix = prefix
        self.constants: dict[str, ast.AST] = {}
        self.value_atoms: list[ast.AST] = []
        self.used: dict[tuple[str, int], ast.AST] = {}
        self.derived: set[tuple[str, int]] = set()
        self._in_head = False

    def rewrite(self, rules: RulesConstraint) -> Iterator[ast.AST]:
        with in_file(rules.name):
            program = screened(rules.program)
        statements: list[ast.AST] = []
        messages = Messages()
        with messages.blaming(rules.name):
            ast.parse_string(program, statements.append, logger=messages)
        self.constants = _constants(statements, rules.name)
        for statement in statements:
            if statement.ast_type == _Type.Rule and str(statement) in _KINDS:
                raise _error("this is an instance, not a file of constraints", statement, rules.name)
            kind = statement.ast_type
            if kind in _WITHOUT_EFFECT or (kind == _Type.Program and statement.name == "base"):
                continue
            if kind == _Type.Defined:
                self.derived.add((statement.name, statement.arity))
                yield statement.update(name=self.prefix + statement.name)
            elif kind == _Type.Rule:
                try:
                    yield self.visit(statement)
                except RecursionError:
                    cause = "this rule is nested too deeply, or uses a constant that is defined by itself"
                    raise _error(cause, statement, rules.name) from None
            else:
                what = "#minimize, #maximize or a weak constraint" if kind == _Type.Minimize else "this directive"
                raise _error(f"constraints only say what is feasible, so they can't have {what}", statement, rules.name)

    def visit_Rule(self, rule: ast.AST) -> ast.AST:
        self._in_head = True
        head = self.visit(rule.head)
        self._in_head = False
        return rule.update(head=head, body=list(map(self.visit, rule.body)))

    def visit_SymbolicAtom(self, atom: ast.AST) -> ast.AST:
        return atom.update(symbol=self._predicate(atom.symbol))

    def visit_SymbolicTerm(self, node: ast.AST) -> ast.AST:
        definition = self.constants.get(str(node.symbol))
        return node if definition is None else self.visit(definition)

    def _predicate(self, node: ast.AST) -> ast.AST:
        if node.ast_type == _Type.Pool:
            return node.update(arguments=list(map(self._predicate, node.arguments)))
        if node.ast_type == _Type.UnaryOperation:
            return node.update(argument=self._predicate(node.argument))
        node = self.visit(node)
        if node.name == "value" and len(node.arguments) == 2:
            self.value_atoms += node.unpool()
            return node
        if self._in_head:
            self.derived.add((node.name, len(node.arguments)))
        self.used.setdefault((node.name, len(node.arguments)), node)
        return node.update(name=self.prefix + node.name)
