"""Grounds a user's program to the facts that it stands for."""

from collections.abc import Sequence
from typing import cast

import clingo

from qpref_asp import limits
from qpref_asp.asp.programs import Messages, located, screened
from qpref_asp.errors import InputError, warn
from qpref_asp.watch import checkpoint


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

    def minimize(self, priority: int, literals: Sequence[tuple[int, int]]) -> None:
        raise InputError("an instance can't have #minimize or weak constraints; state preferences with prefer/4")


def facts_of(program: str, file: str) -> list[clingo.Symbol]:
    program = screened(program)
    messages = Messages()
    control = clingo.Control(logger=messages)
    control.register_observer(cast(clingo.Observer, _Meter(program.count("."))), replace=True)
    with messages.blaming(file):
        control.add(program)
        control.ground([("base", [])])
    notes = [located(note, file) for _, note in messages.notes]
    for note in notes:
        if "head: value(" in note.cause:
            cause = "an instance can't have rules over value/2; give them with --constraints"
            raise InputError(cause, file=file, place=note.place)
    facts = []
    for atom in control.symbolic_atoms:
        if not atom.is_fact:
            raise InputError(f"an instance must ground to facts, but {atom.symbol} is left open")
        facts.append(atom.symbol)
    for note in notes:
        warn(note.cause, file, note.place)
    return facts
