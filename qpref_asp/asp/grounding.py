"""Grounds a user's program to the facts that it stands for."""

import functools
import re
from collections.abc import Iterable, Sequence
from typing import cast

import clingo

from qpref_asp import limits
from qpref_asp.asp import syntax
from qpref_asp.asp.arithmetic import Probes
from qpref_asp.asp.includes import ProgramFiles
from qpref_asp.asp.lexing import blank, code_of
from qpref_asp.asp.messages import Messages
from qpref_asp.asp.syntax import Signature, Type, Written
from qpref_asp.errors import InputError, warn
from qpref_asp.watch import checkpoint

_PLAIN_FACTS = re.compile(
    r"""
    (?: \A | (?<= [^.] \. ) )    # from the start of a statement,
    (?:                          # a run of facts, each with
        \s* [a-z]\w* \(          # a predicate,
        (?: [a-z][\w']*+         # arguments that are names,
          | -?[0-9]++            # integers,
          | "[ ]*"               # or strings, which `code_of` has blanked,
          | [(),;\s]             # perhaps nested or pooled,
        )*+
        \. (?! \. )              # and a dot that starts no interval
    )+
    """,
    re.VERBOSE,
)
_RULES_PER_CHECKPOINT = 1024


class _Meter:
    """A clingo observer that ends a grounding which runs away, or that nobody waits for."""

    def __init__(self, written_facts: int) -> None:
        self._allowance = written_facts + limits.DERIVED_FACTS

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        """Count a ground rule. Raise if it is one too many, or a constraint that can't be met."""
        self._allowance -= 1
        if self._allowance < 0:
            raise limits.exceeded(limits.DERIVED_FACTS, "facts that an instance's rules may derive")
        if not head and not body:
            raise InputError("one of its integrity constraints is violated")
        if self._allowance % _RULES_PER_CHECKPOINT == 0:
            checkpoint()


def facts_of(files: ProgramFiles) -> tuple[list[clingo.Symbol], set[Signature]]:
    """Return the facts that a program grounds to, and the predicates that its rules read."""
    # Walking a syntax tree is slow, and a large instance is nearly all plain facts, which need no look.
    rules = {}
    plain_facts = {}
    for file, text in files:
        rules[file], plain_facts[file] = _rules_and_plain_facts(text)
    statements = syntax.parse(rules.items())
    syntax.check_safety(statements)

    messages = Messages()
    control = clingo.Control(["--warn=none"], logger=messages)
    meter = _Meter(written_facts=sum(text.count(".") for _, text in files))
    control.register_observer(cast(clingo.Observer, meter), replace=True)
    for file, text in plain_facts.items():
        with messages.blaming(file):
            control.add(text)
    probes = Probes()
    main_file, _ = files[0]
    with messages.blaming(main_file):
        lines = [line for statement in statements for line in _lines_to_ground(statement, probes)]
        control.add("\n".join(lines))
        control.ground([("base", [])])

    atoms = control.symbolic_atoms
    facts = _facts(atoms)
    _warn_of_doubts(statements, probes, atoms)
    return facts, _read_predicates(statements)


def _rules_and_plain_facts(text: str) -> tuple[str, str]:
    """Return the text without its plain facts, and the text with nothing else. Everything keeps its place."""
    rules = []
    facts = []
    position = 0
    for match in _PLAIN_FACTS.finditer(code_of(text)):
        start, end = match.span()
        rules += [text[position:start], blank(text[start:end])]
        facts += [blank(text[position:start]), text[start:end]]
        position = end
    rules.append(text[position:])
    return "".join(rules), "".join(facts)


def _lines_to_ground(statement: Written, probes: Probes) -> list[str]:
    """Return what to ground for a statement, or raise if an instance can't have it."""
    node = statement.node
    kind = node.ast_type
    if kind == Type.Minimize:
        raise statement.error("an instance can't have #minimize or weak constraints; state preferences with prefer/4")
    if kind == Type.Edge:
        raise statement.error("an instance must ground to facts, so it can't have #edge")
    if kind == Type.Definition:  # the plain facts may use the constant
        return [str(node)]
    if kind not in (Type.Rule, Type.External):
        return []
    for atom in syntax.atoms(node):
        if atom.signature == syntax.VALUE:
            cause = "an instance can't have rules over value/2; give them with --constraints"
            raise Written(atom.term, statement.file).error(cause)
    if kind == Type.Rule:
        return [str(node), *probes.rules(statement)]
    return _external_as_rules(statement)


def _external_as_rules(external: Written) -> list[str]:
    """Return a rule for an external that is true by default, a choice for a free one, and else nothing."""
    node = external.node
    body = "; ".join(map(str, node.body)) or "#true"
    default = str(node.external_type)
    if default == "true":
        return [f"{node.atom} :- {body}."]
    if default == "free":
        return [f"{{ {node.atom} }} :- {body}."]
    return []


def _facts(atoms: clingo.SymbolicAtoms) -> list[clingo.Symbol]:
    """Return the ground atoms but for those of the probes, or raise if one is no fact."""
    facts = []
    for atom in atoms:
        symbol = atom.symbol
        if not atom.is_fact:
            raise InputError(f"an instance must ground to facts, but {symbol} is left open")
        if not symbol.name.startswith("_qpref"):
            facts.append(symbol)
    return facts


def _warn_of_doubts(statements: Iterable[Written], probes: Probes, atoms: clingo.SymbolicAtoms) -> None:
    """Warn of the predicates that are read but never hold, and of what the probes found."""
    with_facts = []
    for name, arity, positive in atoms.signatures:
        if any(atoms.by_signature(name, arity, positive)):
            with_facts.append(syntax.signature_of(name, arity, positive))
    for doubt in syntax.underived(statements, with_facts):
        warn(doubt.cause, doubt.file, doubt.place)

    @functools.cache
    def values() -> set[clingo.Symbol]:
        """Return the values of all variables. Few programs need them."""
        return {atom.symbol.arguments[1] for atom in atoms.by_signature("domain", 2)}

    probes.warn(atoms, lambda symbol: symbol in values())


def _read_predicates(statements: Iterable[Written]) -> set[Signature]:
    """Return the predicates that the statements read."""
    atoms = (atom for statement in statements for atom in syntax.atoms(statement.node))
    return {atom.signature for atom in atoms if not atom.is_derived}
