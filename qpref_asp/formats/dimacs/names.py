"""Finds the names of variables among the comments of DIMACS.

`c 2 Fan` names a variable and `c 2 options follow` doesn't, but their form is the same. So every such line is a name
unless that can't be, and then a warning says that it is read as a comment.
"""

import re
from collections import Counter
from collections.abc import Container
from typing import NamedTuple

from qpref_asp.errors import InputError, count, has_control_character, quote, warn
from qpref_asp.model.names import name

# Kconfig's types, as its converters write them after a name. Only `nonbool` comes with a value.
_TYPE = re.compile(r"(?:hidden_|choice_)*(?:bool|boolean|nonbool|tristate|string|int|integer|hex)")
_TYPE_WITH_VALUE = re.compile(r"\s(?:hidden_|choice_)*nonbool\s")
_MOST_WARNINGS = 10


class Naming(NamedTuple):
    """Stands for a line `c NUMBER TEXT`."""

    line: int
    number: int
    text: str
    clauses_before: int

    @property
    def place(self) -> str:
        """Return where it begins."""
        return f"{self.line}:1"

    @property
    def typed_name(self) -> str | None:
        """Return the text before the type that it ends in, or None if it has no type."""
        *start, last = self.text.rsplit(None, 1)
        if not start:
            return None
        if _TYPE.fullmatch(last):
            return start[0]
        found = _TYPE_WITH_VALUE.search(self.text)
        return self.text[: found.start()].rstrip() if found else None

    @property
    def bare_name(self) -> str:
        """Return the text without any type."""
        return self.typed_name or self.text


def variable_names(namings: list[Naming], size: int, file: str, declared: Container[str]) -> dict[int, str]:
    """Return the name of each variable from 1 to `size`. `declared` has the variables that are known already."""
    sieve = _Sieve(size, declared)
    namings = sieve.of_variables(namings)
    namings = sieve.one_for_each_variable(namings)
    namings = sieve.usable(namings)
    sieve.warn_of_comments(file)
    namings = _without_types(namings, file)
    return _distinct_names(namings, size)


class _Sieve:
    """Sets aside the lines that can't be names, each with its reason."""

    def __init__(self, size: int, declared: Container[str]) -> None:
        self._size = size
        self._declared = declared
        self._comments: list[tuple[Naming, str]] = []

    def of_variables(self, namings: list[Naming]) -> list[Naming]:
        """Return the lines whose number is a variable's."""
        kept = []
        for naming in namings:
            if 0 < naming.number <= self._size:
                kept.append(naming)
            else:
                self._comments.append((naming, f"there is no variable {naming.number}"))
        return kept

    def one_for_each_variable(self, namings: list[Naming]) -> list[Naming]:
        """Return the likeliest line of each variable. Two names that are both declared are an error."""
        lines_of = Counter(naming.number for naming in namings)
        if len(lines_of) == len(namings):
            return namings
        likelihood = _Likelihood(namings, lines_of, self._declared)
        chosen = {naming.number: naming for naming in sorted(namings, key=likelihood.rank)}
        for naming in namings:
            rival = chosen[naming.number]
            if naming.text == rival.text:
                continue
            reason = f"variable {naming.number} is {quote(rival.text)} on line {rival.line}"
            if naming.bare_name != rival.bare_name and naming.bare_name in self._declared:
                raise InputError(f"{reason}, so it can't be {quote(naming.text)} too", place=naming.place)
            self._comments.append((naming, f"{reason}, and not {quote(naming.text)}"))
        return sorted(chosen.values())

    def usable(self, namings: list[Naming]) -> list[Naming]:
        """Return the lines whose text can be the name of one variable.

        A text that has a type, or is declared, is surely meant as a name. It stays, so that its fault is an error.
        """
        lines_with = Counter(naming.text for naming in namings)
        numerals = self._clashing_numerals(namings)
        kept = []
        for naming in namings:
            fault = None
            if lines_with[naming.text] > 1 or naming.text in numerals:
                fault = f"more than one variable would have the name {quote(naming.text)}"
            elif has_control_character(naming.text):
                fault = "a name has no tabs or other control characters"
            if fault is None or naming.typed_name or naming.text in self._declared:
                kept.append(naming)
            else:
                self._comments.append((naming, fault))
        return kept

    def _clashing_numerals(self, namings: list[Naming]) -> set[str]:
        """Return the texts that are the number of another variable, if one of those variables goes by its number."""
        numerals = {each.text for each in namings if each.text.isdecimal() and each.text != str(each.number)}
        if not numerals:
            return numerals
        numerals.intersection_update(map(str, range(1, self._size + 1)))
        named = {str(naming.number) for naming in namings}
        return set() if numerals <= named else numerals

    def warn_of_comments(self, file: str) -> None:
        """Warn of the first lines that were set aside, and count the rest."""
        comments = sorted(self._comments)
        for naming, reason in comments[:_MOST_WARNINGS]:
            warn(f"{reason}, so this is read as a comment", file, naming.place)
        rest = comments[_MOST_WARNINGS:]
        if rest:
            first, _ = rest[0]
            warn(f"the same goes for {count(len(rest), 'more line')} with a number, from here on", file, first.place)


class _Likelihood:
    """Judges which of the lines with one number is the variable's name, by how well it fits the file's other names."""

    def __init__(self, namings: list[Naming], lines_of: Counter[int], declared: Container[str]) -> None:
        self._declared = declared
        typed = [naming for naming in namings if naming.typed_name]
        self._types_are_usual = 2 * len(typed) >= len(namings)
        undisputed = [naming for naming in namings if lines_of[naming.number] == 1]
        self._spaces_are_usual = any(" " in naming.bare_name for naming in undisputed)
        self._list_lengths = {naming.line: len(run) for run in _ascending_runs(namings) for naming in run}

    def rank(self, naming: Naming) -> tuple[int, ...]:
        """Return a key that is higher for a likelier name. Of equals the last wins, as remarks tend to come first."""
        is_declared = naming.bare_name in self._declared
        is_printable = not has_control_character(naming.bare_name)
        fits_types = bool(naming.typed_name) == self._types_are_usual
        fits_spaces = self._spaces_are_usual or " " not in naming.bare_name
        return is_declared, is_printable, fits_types, fits_spaces, self._list_lengths[naming.line], naming.line


def _ascending_runs(namings: list[Naming]) -> list[list[Naming]]:
    """Split the lines into lists in which the numbers ascend, and that no clause interrupts."""
    runs: list[list[Naming]] = []
    previous = None
    for naming in namings:
        if previous is None or previous.number >= naming.number or previous.clauses_before != naming.clauses_before:
            runs.append([])
        runs[-1].append(naming)
        previous = naming
    return runs


def _without_types(namings: list[Naming], file: str) -> list[Naming]:
    """Return the lines without their types if every one has a type, as "Export hex" may just look as if it had."""
    untyped = [naming for naming in namings if not naming.typed_name]
    if not untyped:
        return [naming._replace(text=naming.bare_name) for naming in namings]
    if 2 * len(untyped) < len(namings):
        cause = "most names end in a type, but this one doesn't, so the types stay part of the names"
        warn(cause, file, untyped[0].place)
    return namings


def _distinct_names(namings: list[Naming], size: int) -> dict[int, str]:
    """Return the name of each variable, which is its number if no line names it. No two may be the same."""
    names = {number: str(number) for number in range(1, size + 1)}
    for naming in namings:
        try:
            names[naming.number] = name(naming.text)
        except InputError as error:
            error.place = naming.place
            raise
    numbers: dict[str, int] = {}
    for number, text in names.items():
        first = numbers.setdefault(text, number)
        if first != number:
            places = [naming.place for naming in namings if naming.number in (first, number)]
            raise InputError(f"the variables {first} and {number} both have the name {quote(text)}", place=places[-1])
    return names
