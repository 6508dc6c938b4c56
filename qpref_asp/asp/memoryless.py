"""Tells whether a user's changed flips are memoryless: what a sweep may do depends only on the outcome before it.

Then sequences of sweeps can be cut and joined. So dominance is transitive, and one sweep tells all about every sweep.
The test goes by the form of the rules. It may doubt flips that are in fact memoryless, which only costs time.
A predicate is *timed* if it is derived anew in each sweep, with the sweep's number as its last argument.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from clingo import ast

from qpref_asp.asp import syntax
from qpref_asp.asp.library import Library
from qpref_asp.asp.syntax import Atom, Signature, Type
from qpref_asp.model import graphs

_STATE = ("at", 3)
"""The one predicate that a sweep may read of the sweep before it."""
_FOR_PRUNING = {("better", 4), ("frozen", 2), ("settled", 2)}
"""The shipped predicates that only pruning rules read, so that it doesn't matter how they are derived."""
_BEYOND_THE_SWEEP = {("start", 2), ("goal", 2), ("gained", 1), ("away", 2), ("reached", 1), *_FOR_PRUNING}
"""The shipped predicates that know of the start, the goal or earlier sweeps."""


class _Rule(NamedTuple):
    """A rule, with the constant for the number of its `sweep` if it stands in the part for a step."""

    node: ast.AST
    sweep: str | None

    @property
    def spelling(self) -> tuple[str, str | None]:
        """What it has in common with the same rule in another file."""
        return str(self.node), self.sweep

    @property
    def heads(self) -> set[Signature]:
        """The predicates that it derives."""
        return {atom.signature for atom in syntax.atoms(self.node) if atom.is_derived}

    def sweep_numbers_in(self, part: ast.AST) -> int:
        """Count the places in a part of the rule where the sweep's number stands."""
        constants = (node for node in syntax.descendants(part) if node.ast_type == Type.SymbolicTerm)
        return sum(str(constant) == self.sweep for constant in constants)


def has_memoryless_flips(library: Library, names: Sequence[str]) -> bool:
    """Tell whether these encodings of dominance are memoryless, as the shipped ones are."""
    rules = list(_rules(library.texts(names)))
    shipped = Library().texts([*names, "prune_ties.lp"])
    question = {path: text for path, text in shipped.items() if path.endswith("dominance.lp")}
    if not _spellings(_rules(question)) <= _spellings(rules):
        return False  # it is no longer the goal that flips must lead to
    shipped_spellings = _spellings(_rules(shipped))
    new_rules = [rule for rule in rules if rule.spelling not in shipped_spellings]
    timed = _timed_predicates(rules)
    if not all(_is_memoryless(rule, timed) for rule in new_rules):
        return False
    return not _leave_untimed_atom_open(new_rules, timed)


def _rules(texts: Mapping[str, str]) -> Iterator[_Rule]:
    """Yield those statements of some files that bear on which answer sets there are."""
    for path, text in texts.items():
        sweep = None
        for node in syntax.parse_text(text, path):
            if node.ast_type == Type.Program:
                sweep = syntax.parameter_of(node)
            elif node.ast_type in (Type.Rule, Type.External, Type.Edge):
                yield _Rule(node, sweep)


def _spellings(rules: Iterable[_Rule]) -> set[tuple[str, str | None]]:
    """Return the rules in a form that compares across files."""
    return {rule.spelling for rule in rules}


def _timed_predicates(rules: Iterable[_Rule]) -> set[Signature]:
    """Return the predicates that some rule derives with the help of its sweep's number."""
    timed: set[Signature] = set()
    for rule in rules:
        if rule.sweep_numbers_in(rule.node):
            timed |= rule.heads
    return timed


def _is_memoryless(rule: _Rule, timed: set[Signature]) -> bool:
    """Tell whether the rule speaks only of its own sweep and of the outcome before it, and never of its number."""
    heads = rule.heads
    if heads and heads <= _FOR_PRUNING:
        return True
    for atom in syntax.atoms(rule.node):
        if atom.signature in _BEYOND_THE_SWEEP:
            return False
        if atom.signature in timed and not _is_within_sweep(atom, rule.sweep):
            return False
    return rule.sweep_numbers_in(rule.node) == _sweep_numbers_of_timed_atoms(rule, timed)


def _is_within_sweep(atom: Atom, sweep: str | None) -> bool:
    """Tell whether a timed atom belongs to this sweep, or reads the outcome before it."""
    if not atom.term.arguments:
        return False
    time = str(atom.term.arguments[-1])
    reads_state = atom.signature == _STATE and not atom.is_derived
    return time == sweep or (reads_state and time == f"({sweep}-1)")


def _sweep_numbers_of_timed_atoms(rule: _Rule, timed: set[Signature]) -> int:
    """Count the places where the sweep's number only says which sweep an atom belongs to."""
    count = 0
    for node in syntax.descendants(rule.node):
        if node.ast_type == Type.Function and (node.name, len(node.arguments)) in timed:
            count += rule.sweep_numbers_in(node.arguments[-1])
    return count


def _leave_untimed_atom_open(rules: Iterable[_Rule], timed: set[Signature]) -> bool:
    """Tell whether the rules may leave open an atom that belongs to no sweep. Every sweep would have to agree on it."""
    untimed = [rule for rule in rules if rule.heads - timed]
    if not all(_is_normal(rule.node) for rule in untimed):
        return True
    # Without a choice or a disjunction, only a loop through negation leaves an atom open.
    dependencies: dict[Signature, set[Signature]] = {}
    for rule in untimed:
        for head in rule.heads:
            dependencies.setdefault(head, set()).update(_predicates(rule.node.body))
    for rule in untimed:
        negative_body = [literal for literal in rule.node.body if not syntax.is_positive_atom(literal)]
        if rule.heads & graphs.reachable(_predicates(negative_body), dependencies):
            return True
    return False


def _is_normal(statement: ast.AST) -> bool:
    """Tell whether a statement is a rule with one literal as its head."""
    return bool(statement.ast_type == Type.Rule and statement.head.ast_type == Type.Literal)


def _predicates(literals: Iterable[ast.AST]) -> set[Signature]:
    """Return the predicates in some literals."""
    return {atom.signature for literal in literals for atom in syntax.atoms(literal)}
