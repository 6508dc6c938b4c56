"""Tells whether a user's changed flips are memoryless: what a sweep may do depends only on the outcome before it.

Then sequences of sweeps can be cut and joined. So dominance is transitive, and one sweep tells all about every sweep.
The test goes by the form of the rules. It may doubt flips that are in fact memoryless, which only costs time.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from clingo import ast

from qpref_asp.asp import syntax
from qpref_asp.asp.library import Library
from qpref_asp.asp.messages import Messages
from qpref_asp.asp.syntax import Signature, Type
from qpref_asp.model import graphs

_STATE = ("at", 3)
"""The one predicate that a sweep may read of the sweep before it."""
_BEYOND_THE_SWEEP = {("start", 2), ("goal", 2), ("gained", 1), ("better", 4)}
_BEYOND_THE_SWEEP |= {("away", 2), ("reached", 1), ("frozen", 2), ("settled", 2)}
"""The shipped predicates that know of the start, the goal or earlier sweeps."""
_FOR_PRUNING = {("better", 4), ("frozen", 2), ("settled", 2)}
"""Those of them that only pruning rules read, so that it doesn't matter how they are derived."""


class _Rule(NamedTuple):
    """A rule, with the name of the sweep's number if it stands in the part for a step."""

    node: ast.AST
    time: str | None


def has_memoryless_flips(library: Library, names: Sequence[str]) -> bool:
    """Tell whether these encodings of dominance are memoryless, as the shipped ones are."""
    shipped = Library().texts([*names, "prune_ties.lp"])
    rules = list(_rules(library.texts(names).items()))
    question = _rules((path, text) for path, text in shipped.items() if path.endswith("dominance.lp"))
    if not _spellings(question) <= _spellings(rules):
        return False  # it is no longer the goal that flips must lead to
    known = _spellings(_rules(shipped.items()))
    new_rules = [rule for rule in rules if _spelling(rule) not in known]
    timed = _timed_predicates(rules)
    return all(_is_memoryless(rule, timed) for rule in new_rules) and not _choose_once_for_all(new_rules, timed)


def _rules(files: Iterable[tuple[str, str]]) -> Iterator[_Rule]:
    """Yield the statements that bear on which answer sets there are."""
    for path, text in files:
        statements: list[ast.AST] = []
        messages = Messages()
        with messages.blaming(path):
            ast.parse_string(text, statements.append, logger=messages)
        time = None
        for node in statements:
            if node.ast_type == Type.Program:
                time = node.parameters[0].name if node.parameters else None
            elif node.ast_type in (Type.Rule, Type.External, Type.Edge):
                yield _Rule(node, time)


def _spelling(rule: _Rule) -> tuple[str, str | None]:
    return str(rule.node), rule.time


def _spellings(rules: Iterable[_Rule]) -> set[tuple[str, str | None]]:
    return set(map(_spelling, rules))


def _heads(rule: _Rule) -> set[Signature]:
    return {signature for signature, _, derived in syntax.atoms(rule.node) if derived}


def _timed_predicates(rules: Iterable[_Rule]) -> set[Signature]:
    """Return the predicates that are derived anew in each sweep."""
    return {head for rule in rules if _uses_of(rule.time, rule.node) for head in _heads(rule)}


def _is_memoryless(rule: _Rule, timed: set[Signature]) -> bool:
    """Tell whether the rule speaks only of its own sweep and of the outcome before it, and never of its number."""
    heads = _heads(rule)
    if heads and heads <= _FOR_PRUNING:
        return True
    for signature, atom, derived in syntax.atoms(rule.node):
        if signature in _BEYOND_THE_SWEEP:
            return False
        if signature in timed:
            sweeps = [rule.time]
            if signature == _STATE and not derived:
                sweeps.append(f"({rule.time}-1)")
            if not atom.arguments or str(atom.arguments[-1]) not in sweeps:
                return False
    return _uses_of(rule.time, rule.node) == _uses_as_sweep(rule, timed)


def _choose_once_for_all(rules: Iterable[_Rule], timed: set[Signature]) -> bool:
    """Tell whether the rules leave open an atom that belongs to no sweep. Every sweep would have to agree on it."""
    untimed = [rule for rule in rules if _heads(rule) - timed]
    if any(rule.node.ast_type != Type.Rule or rule.node.head.ast_type != Type.Literal for rule in untimed):
        return True
    # Without a choice or a disjunction, only a loop through negation leaves an atom open.
    reads: dict[Signature, set[Signature]] = {}
    for rule in untimed:
        for head in _heads(rule):
            reads.setdefault(head, set()).update(_body(rule.node.body))
    for rule in untimed:
        negated = _body(literal for literal in rule.node.body if not _is_positive(literal))
        if _heads(rule) & graphs.reachable(negated, reads):
            return True
    return False


def _body(literals: Iterable[ast.AST]) -> set[Signature]:
    return {signature for literal in literals for signature, _, _ in syntax.atoms(literal)}


def _is_positive(literal: ast.AST) -> bool:
    is_atom = literal.ast_type == Type.Literal and literal.atom.ast_type == Type.SymbolicAtom
    return bool(is_atom and literal.sign == ast.Sign.NoSign)


def _uses_of(time: str | None, node: ast.AST) -> int:
    """Count the places where the sweep's number stands."""
    return sum(each.ast_type == Type.SymbolicTerm and str(each) == time for each in syntax.descendants(node))


def _uses_as_sweep(rule: _Rule, timed: set[Signature]) -> int:
    """Count those of them that say which sweep an atom belongs to."""
    functions = (each for each in syntax.descendants(rule.node) if each.ast_type == Type.Function)
    atoms = (each for each in functions if (each.name, len(each.arguments)) in timed)
    return sum(_uses_of(rule.time, atom.arguments[-1]) for atom in atoms)
