"""Users' ASP constraints: checked when they are read, and rewritten so that they can't disturb the encodings."""

from collections.abc import Iterator

import clingo
from clingo import ast

from qpref_asp.asp import syntax
from qpref_asp.asp.arithmetic import Probes
from qpref_asp.asp.screening import screened
from qpref_asp.asp.syntax import VALUE, Type, Written
from qpref_asp.asp.value_atoms import unknown_names, value_atoms
from qpref_asp.errors import in_file, warn
from qpref_asp.model.constraints import RulesConstraint
from qpref_asp.model.instance import Instance
from qpref_asp.model.vocabulary import Vocabulary

_WITHOUT_EFFECT = (
    Type.Definition,
    Type.ShowSignature,
    Type.ShowTerm,
    Type.Heuristic,
    Type.ProjectAtom,
    Type.ProjectSignature,
)
_KIND_FACTS = ("kind(cp_net).", "kind(cpr_net).", "kind(lp_tree).", "kind(cp_theory).")


def checked(rules: RulesConstraint, vocabulary: Vocabulary) -> RulesConstraint:
    """Return the rules, or raise if clingo would reject them. Warn of unknown names, and of atoms that never hold."""
    statements = _statements(rules)
    syntax.check_safety(statements)
    doubts = [*syntax.underived(statements, [VALUE]), *unknown_names(statements, vocabulary)]
    for doubt in doubts:
        warn(doubt.cause, doubt.file, doubt.place)
    return rules


def rule_texts(instance: Instance, *, waivable: bool = False, probes: Probes | None = None) -> Iterator[str]:
    """Yield the instance's ASP constraints, a rule at a time. The predicates of each file are private to it.

    If they are `waivable`, the constraint with the number N forbids nothing once `waived(N)` holds.
    """
    for number, constraint in enumerate(instance.constraints, 1):
        if not isinstance(constraint, RulesConstraint):
            continue
        statements = _statements(constraint)
        prefix = f"rules{number}_"
        derives_values = any(atom.is_derived for atom in value_atoms(statements))
        if derives_values:
            # The file gets a copy of the outcome to add to. What it derives for a variable must agree.
            yield f"{prefix}value(X,V) :- value(X,V)."
            yield f":- {prefix}value(X,V), domain(X,_), not value(X,V), not waived({number})."
        prefixer = _Prefixer(prefix, shares_values=not derives_values)
        for node, file in statements:
            private = prefixer.visit(node)
            if waivable and _may_forbid(private):
                yield str(_unless_waived(private, number))
            else:
                yield str(private)
            if probes and private.ast_type != Type.Defined:
                yield from probes.rules(Written(private, file))


def _statements(rules: RulesConstraint) -> list[Written]:
    """Return the statements that bear on what is feasible, or raise for one that constraints can't have."""
    files = [(rules.name, rules.program), *rules.included]
    with in_file(rules.name):
        files = [(file, screened(text)) for file, text in files]
    statements = [statement for statement in syntax.parse(files) if statement.node.ast_type not in _WITHOUT_EFFECT]
    for statement in statements:
        kind = statement.node.ast_type
        if kind == Type.Rule and str(statement.node) in _KIND_FACTS:
            raise statement.error("this is an instance, not a file of constraints")
        if kind not in (Type.Rule, Type.External, Type.Defined):
            what = "#minimize, #maximize or a weak constraint" if kind == Type.Minimize else "this directive"
            raise statement.error(f"constraints only say what is feasible, so they can't have {what}")
    return statements


def _may_forbid(statement: ast.AST) -> bool:
    """Tell whether a statement may rule out an outcome. A definite rule can't: it only derives an atom from others."""
    if statement.ast_type != Type.Rule:
        return False
    head = statement.head
    if not syntax.is_positive_atom(head) or str(head).startswith("-"):
        return True
    return not all(map(_is_positive, statement.body))


def _is_positive(literal: ast.AST) -> bool:
    """Tell whether a literal is an atom or a comparison, without `not`."""
    return bool(
        literal.ast_type == Type.Literal
        and literal.sign == ast.Sign.NoSign
        and literal.atom.ast_type in (Type.SymbolicAtom, Type.Comparison)
    )


def _unless_waived(rule: ast.AST, number: int) -> ast.AST:
    """Return the rule with `not waived(number)` in its body."""
    waived = clingo.Function("waived", [clingo.Number(number)])
    atom = ast.SymbolicAtom(ast.SymbolicTerm(rule.location, waived))
    not_waived = ast.Literal(rule.location, ast.Sign.Negation, atom)
    return rule.update(body=[*rule.body, not_waived])


class _Prefixer(ast.Transformer):
    """Puts a prefix on every predicate, except on value/2 if that is shared."""

    def __init__(self, prefix: str, *, shares_values: bool) -> None:
        self._prefix = prefix
        self._shares_values = shares_values

    def visit_Defined(self, node: ast.AST) -> ast.AST:
        """Return the `#defined` directive for the prefixed predicate."""
        return node.update(name=self._prefix + node.name)

    def visit_SymbolicAtom(self, atom: ast.AST) -> ast.AST:
        """Return the atom with its predicate prefixed."""
        return atom.update(symbol=self._prefixed(atom.symbol, negated=False))

    def _prefixed(self, node: ast.AST, *, negated: bool) -> ast.AST:
        """Return an atom's term with the prefix, also under a pool or a classical negation."""
        if node.ast_type == Type.Pool:
            return node.update(arguments=[self._prefixed(term, negated=negated) for term in node.arguments])
        if node.ast_type == Type.UnaryOperation:
            return node.update(argument=self._prefixed(node.argument, negated=not negated))
        if self._shares_values and not negated and (node.name, len(node.arguments)) == VALUE:
            return node
        return node.update(name=self._prefix + node.name)
