"""Grounds a user's program to the facts that it stands for."""

import functools
import re
from collections.abc import Sequence
from typing import cast

import clingo

from qpref_asp import limits
from qpref_asp.asp import syntax
from qpref_asp.asp.arithmetic import Probes
from qpref_asp.asp.messages import Messages
from qpref_asp.asp.screening import Pieces, blank, code_of
from qpref_asp.errors import InputError, warn
from qpref_asp.watch import checkpoint

_PLAIN_FACTS = re.compile(r'(?:\A|(?<=[^.]\.))(?:\s*[a-z]\w*\((?:[a-z][\w\']*+|-?[0-9]++|" *"|[(),;\s])*+\.(?!\.))+')


class _Meter:
    """A clingo observer that ends a grounding which runs away, or that nobody waits for."""

    def __init__(self, written: int) -> None:
        self.allowance = written + limits.DERIVED_FACTS

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        self.allowance -= 1
        if self.allowance < 0:
            raise limits.exceeded(limits.DERIVED_FACTS, "facts that an instance's rules may derive")
        if not head and not body:
            raise InputError("one of its integrity constraints is violated")
        if self.allowance % 1024 == 0:
            checkpoint()


def facts_of(pieces: Pieces) -> tuple[list[clingo.Symbol], set[syntax.Signature]]:
    """The facts, and the predicates that the program's own rules read."""
    file, messages, probes = pieces[0][0], Messages(), Probes()
    control = clingo.Control(["--warn=none"], logger=messages)
    control.register_observer(cast(clingo.Observer, _Meter(sum(text.count(".") for _, text in pieces))), replace=True)
    # Walking a syntax tree is slow, and a large instance is nearly all plain facts, which need no look.
    halves = [(name, *_divided(text)) for name, text in pieces]
    statements = syntax.parse((name, rules) for name, rules, _ in halves)
    syntax.check_safety(statements)
    for name, _, facts in halves:
        with messages.blaming(name):
            control.add(facts)
    with messages.blaming(file):
        control.add("\n".join(text for each in statements for text in _rules(each, probes)))
        control.ground([("base", [])])
    atoms = control.symbolic_atoms
    for atom in (atom for atom in atoms if not atom.is_fact):
        raise InputError(f"an instance must ground to facts, but {atom.symbol} is left open")
    given = [
        ("-" * (not sign) + name, n) for name, n, sign in atoms.signatures if any(atoms.by_signature(name, n, sign))
    ]
    for doubt in syntax.underived(statements, given):
        warn(doubt.cause, doubt.file, doubt.place)
    values = functools.cache(lambda: {each.symbol.arguments[1] for each in atoms.by_signature("domain", 2)})
    probes.warn(atoms, lambda value: value in values())
    read = {signature for each in statements for signature, _, derives in syntax.atoms(each.node) if not derives}
    return [symbol for atom in atoms if not (symbol := atom.symbol).name.startswith("_qpref")], read


def _divided(text: str) -> tuple[str, str]:
    """The text without its plain facts, and the text with nothing else. Everything keeps its place."""
    code, position, rules, facts = code_of(text), 0, [], []
    for start, end in (match.span() for match in _PLAIN_FACTS.finditer(code)):
        rules += [text[position:start], blank(text[start:end])]
        facts += [blank(text[position:start]), text[start:end]]
        position = end
    return "".join([*rules, text[position:]]), "".join(facts)


def _rules(statement: syntax.Written, probes: Probes) -> list[str]:
    """What to ground for a statement. An external is a fact if it is true by default, and else nothing."""
    node, kind = statement.node, statement.node.ast_type
    if kind == syntax.Type.Minimize:
        raise statement.error("an instance can't have #minimize or weak constraints; state preferences with prefer/4")
    if kind == syntax.Type.Edge:
        raise statement.error("an instance must ground to facts, so it can't have #edge")
    if kind == syntax.Type.Definition:  # for the plain facts
        return [str(node)]
    if kind not in (syntax.Type.Rule, syntax.Type.External):
        return []
    for signature, atom, _ in syntax.atoms(node):
        if signature == syntax.VALUE:
            raise statement._replace(node=atom).error(
                "an instance can't have rules over value/2; give them with --constraints"
            )
    if kind == syntax.Type.Rule:
        return [str(node), *probes.rules(statement)]
    head = {"true": f"{node.atom}", "free": f"{{ {node.atom} }}"}.get(str(node.external_type))
    return [f"{head} :- {'; '.join(map(str, node.body)) or '#true'}."] if head else []
