"""Users' ASP constraints, rewritten so that they can't disturb the encodings or one another."""

from collections.abc import Iterable, Iterator

import clingo
from clingo import ast

from qpref_asp.asp import syntax
from qpref_asp.asp.arithmetic import Probes
from qpref_asp.asp.screening import screened
from qpref_asp.asp.syntax import VALUE, Type, Written
from qpref_asp.asp.terms import name_of, symbol, term
from qpref_asp.errors import InputError, in_file, quote, suggest, warn
from qpref_asp.model.constraints import RulesConstraint
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import name
from qpref_asp.model.vocabulary import Vocabulary
from qpref_asp.watch import lazy

_WITHOUT_EFFECT = (
    Type.Definition,
    Type.ShowSignature,
    Type.ShowTerm,
    Type.Heuristic,
    Type.ProjectAtom,
    Type.ProjectSignature,
)
_KINDS = ("kind(cp_net).", "kind(cpr_net).", "kind(lp_tree).", "kind(cp_theory).")
_MOST_SUGGESTIONS = 20


def checked(rules: RulesConstraint, vocabulary: Vocabulary) -> RulesConstraint:
    """Raise for rules that clingo would reject; warn of unknown names and of atoms that nothing derives."""
    statements = _statements(rules)
    syntax.check_safety(statements)
    for problem in [*syntax.underived(statements, [VALUE]), *_unknown_names(statements, vocabulary)]:
        warn(problem.cause, problem.file, problem.place)
    return rules


def _statements(rules: RulesConstraint) -> list[Written]:
    with in_file(rules.name):
        pieces = [(file, screened(text)) for file, text in [(rules.name, rules.program), *rules.included]]
    statements = [each for each in syntax.parse(pieces) if each.node.ast_type not in _WITHOUT_EFFECT]
    for each in statements:
        if (kind := each.node.ast_type) == Type.Rule and str(each.node) in _KINDS:
            raise each.error("this is an instance, not a file of constraints")
        if kind not in (Type.Rule, Type.External, Type.Defined):
            what = "#minimize, #maximize or a weak constraint" if kind == Type.Minimize else "this directive"
            raise each.error(f"constraints only say what is feasible, so they can't have {what}")
    return statements


def _value_atoms(statements: list[Written]) -> list[tuple[Written, bool]]:
    return [
        (Written(atom, file), derives)
        for node, file in statements
        for signature, atom, derives in syntax.atoms(node)
        if signature == VALUE
    ]


def _unknown_names(statements: list[Written], vocabulary: Vocabulary) -> Iterator[InputError]:
    """A quantity that the file both derives and reads is its own. None stands for any."""
    atoms = [
        (each, derives, list(map(syntax.ground_term, each.node.arguments)))
        for each, derives in _value_atoms(statements)
    ]
    subjects = {side: {x for _, derives, (x, _) in atoms if derives == side} for side in (True, False)}
    names = _Names(vocabulary)
    for written, derives, (variable, value) in atoms:
        others = subjects[not derives]
        known = variable is not None and name_of(variable) in vocabulary.domains
        if known or not (others if variable is None else others & {None, variable}):
            if variable is not None and name_of(variable) in vocabulary.derived:
                raise written.error(f"{name_of(variable)} is derived, so ASP rules can't read it; use a formula")
            try:
                names.check(variable, value)
            except InputError as error:
                yield written.error(error.cause)


class _Names:
    """Checks the arguments of value/2. Only the first unknown names get a suggestion, as each searches all names."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._suggestions = 0

    @lazy
    def _all_values(self) -> set[str]:
        return set[str]().union(*{self._vocabulary.sets[x] for x in self._vocabulary.domains})

    def check(self, variable: clingo.Symbol | None, value: clingo.Symbol | None) -> None:
        if variable is not None:
            self._check_pair(name(name_of(variable)), None if value is None else name(name_of(value)))
        elif value is not None and name_of(value) not in self._all_values:
            raise InputError(f"no variable has the value {value}")
        for given in (variable, value):
            if given is not None and symbol(name_of(given)) != given:
                raise InputError(f"{given} never matches; write it as {term(name_of(given))}")

    def _check_pair(self, variable: str, value: str | None) -> None:
        domains = self._vocabulary.domains
        if variable not in domains:
            raise InputError(f"there is no variable {quote(variable)}{self._suggestion(variable, domains)}")
        if value is not None and value not in self._vocabulary.sets[variable]:
            raise InputError(f"{variable} has no value {quote(value)}{self._suggestion(value, domains[variable])}")

    def _suggestion(self, word: str, known: Iterable[str]) -> str:
        self._suggestions += 1
        return suggest(word, known) if self._suggestions <= _MOST_SUGGESTIONS else ""


def rule_texts(instance: Instance, *, waivable: bool = False, probes: Probes | None = None) -> Iterator[str]:
    """The instance's ASP constraints as one rule a line."""
    for number, constraint in enumerate(instance.constraints, 1):
        if not isinstance(constraint, RulesConstraint):
            continue
        statements, prefix = _statements(constraint), f"rules{number}_"
        derives_values = any(derives for _, derives in _value_atoms(statements))
        if derives_values:
            # The file gets a copy of the outcome to add to. What it derives for a variable must agree.
            yield f"{prefix}value(X,V) :- value(X,V)."
            yield f":- {prefix}value(X,V), domain(X,_), not value(X,V), not waived({number})."
        isolator = _Isolator(prefix, shares_values=not derives_values)
        for node, file in statements:
            private = isolator.visit(node)
            yield str(_waivable(private, number) if waivable else private)
            if probes and private.ast_type != Type.Defined:
                yield from probes.rules(Written(private, file))


def _waivable(rule: ast.AST, number: int) -> ast.AST:
    """The rule, without effect once its constraint is waived. Rules that forbid nothing stay as they are."""
    if rule.ast_type != Type.Rule or (_is_plain(rule.head) and all(map(_is_positive, rule.body))):
        return rule
    waived = ast.SymbolicTerm(rule.location, clingo.Function("waived", [clingo.Number(number)]))
    return rule.update(body=[*rule.body, ast.Literal(rule.location, ast.Sign.Negation, ast.SymbolicAtom(waived))])


def _is_positive(literal: ast.AST) -> bool:
    return bool(
        literal.ast_type == Type.Literal
        and literal.sign == ast.Sign.NoSign
        and literal.atom.ast_type in (Type.SymbolicAtom, Type.Comparison)
    )


def _is_plain(head: ast.AST) -> bool:
    return _is_positive(head) and head.atom.ast_type == Type.SymbolicAtom and not str(head).startswith("-")


class _Isolator(ast.Transformer):
    """Puts a prefix on every predicate, except on value/2 if that is shared."""

    def __init__(self, prefix: str, *, shares_values: bool) -> None:
        self._prefix, self._shares_values = prefix, shares_values

    def visit_Defined(self, node: ast.AST) -> ast.AST:
        return node.update(name=self._prefix + node.name)

    def visit_SymbolicAtom(self, atom: ast.AST) -> ast.AST:
        return atom.update(symbol=self._predicate(atom.symbol, negated=False))

    def _predicate(self, node: ast.AST, *, negated: bool) -> ast.AST:
        if node.ast_type == Type.Pool:
            return node.update(arguments=[self._predicate(each, negated=negated) for each in node.arguments])
        if node.ast_type == Type.UnaryOperation:
            return node.update(argument=self._predicate(node.argument, negated=not negated))
        shared = self._shares_values and not negated and (node.name, len(node.arguments)) == VALUE
        return node if shared else node.update(name=self._prefix + node.name)
