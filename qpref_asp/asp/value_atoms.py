"""Finds the atoms of value/2 in a user's ASP constraints, and checks that they name real variables and values."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import clingo

from qpref_asp.asp import syntax
from qpref_asp.asp.syntax import VALUE, Written
from qpref_asp.asp.terms import name_of, symbol, term
from qpref_asp.errors import InputError, quote, suggest
from qpref_asp.model.names import name
from qpref_asp.model.vocabulary import Vocabulary
from qpref_asp.watch import lazy

_MOST_SUGGESTIONS = 20


class ValueAtom(NamedTuple):
    """An atom of value/2 where it is written, and whether its statement derives it or reads it."""

    written: Written
    is_derived: bool

    def arguments(self) -> tuple[clingo.Symbol | None, clingo.Symbol | None]:
        """Return its variable and its value. None stands for an argument that isn't ground, and may be anything."""
        variable, value = self.written.node.arguments
        return syntax.ground_term(variable), syntax.ground_term(value)


def value_atoms(statements: Iterable[Written]) -> Iterator[ValueAtom]:
    """Yield the atoms of value/2 in the statements."""
    for node, file in statements:
        for atom in syntax.atoms(node):
            if atom.signature == VALUE:
                yield ValueAtom(Written(atom.term, file), atom.is_derived)


def unknown_names(statements: Iterable[Written], vocabulary: Vocabulary) -> Iterator[InputError]:
    """Yield an error for each atom of value/2 that never matches, and raise for one on a derived variable.

    The rules may use value/2 for a quantity of their own, which they then both derive and read. Its name is no mistake.
    """
    atoms = [(atom, *atom.arguments()) for atom in value_atoms(statements)]
    derived = {variable for atom, variable, _ in atoms if atom.is_derived}
    read = {variable for atom, variable, _ in atoms if not atom.is_derived}
    checker = _NameChecker(vocabulary)
    for atom, variable, value in atoms:
        variable_name = None if variable is None else name_of(variable)
        counterparts = read if atom.is_derived else derived
        if variable_name not in vocabulary.domains and _may_match(variable, counterparts):
            continue
        if variable_name in vocabulary.derived:
            raise atom.written.error(f"{variable_name} is derived, so ASP rules can't read it; use a formula")
        try:
            checker.check(variable, value)
        except InputError as error:
            yield atom.written.error(error.cause)


def _may_match(argument: clingo.Symbol | None, others: set[clingo.Symbol | None]) -> bool:
    """Tell whether an argument may be the same as one of the others. None may be anything."""
    if argument is None:
        return bool(others)
    return argument in others or None in others


class _NameChecker:
    """Checks the arguments of value/2. Only the first unknown names get a suggestion, as each searches all names."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._suggestions = 0

    @lazy
    def _all_values(self) -> set[str]:
        """The values of all variables."""
        vocabulary = self._vocabulary
        distinct_domains = {vocabulary.sets[variable] for variable in vocabulary.domains}
        return {value for domain in distinct_domains for value in domain}

    def check(self, variable: clingo.Symbol | None, value: clingo.Symbol | None) -> None:
        """Raise if an argument names nothing in the instance, or is not spelled as the facts spell it."""
        if variable is not None:
            variable_name = name(name_of(variable))
            value_name = None if value is None else name(name_of(value))
            self._check_pair(variable_name, value_name)
        elif value is not None and name_of(value) not in self._all_values:
            raise InputError(f"no variable has the value {value}")
        for argument in (variable, value):
            if argument is not None and symbol(name_of(argument)) != argument:
                raise InputError(f"{argument} never matches; write it as {term(name_of(argument))}")

    def _check_pair(self, variable: str, value: str | None) -> None:
        """Raise if there is no such variable, or if it has no such value."""
        domains = self._vocabulary.domains
        if variable not in domains:
            raise InputError(f"there is no variable {quote(variable)}{self._suggestion(variable, domains)}")
        if value is not None and value not in self._vocabulary.sets[variable]:
            raise InputError(f"{variable} has no value {quote(value)}{self._suggestion(value, domains[variable])}")

    def _suggestion(self, word: str, known: Iterable[str]) -> str:
        """Return the end of a message that suggests a known name, or nothing once there have been enough."""
        self._suggestions += 1
        return suggest(word, known) if self._suggestions <= _MOST_SUGGESTIONS else ""
