"""Reads clauses in DIMACS, with the names that comments give their variables."""

import functools
import re
from collections.abc import Iterator

from qpref_asp import budget
from qpref_asp.errors import InputError, count, quote, warn
from qpref_asp.formats.common import Context
from qpref_asp.formats.features import enforce_size, feature_domains, model_as_instance
from qpref_asp.model.constraints import ConstraintFile, FormulaConstraint
from qpref_asp.model.formulas import Among, Connective
from qpref_asp.model.groups import LEFT_OUT, SELECTED
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import name
from qpref_asp.source import Source

_HEADER = re.compile(r"p\s+cnf\s+([0-9]{1,18})\s+([0-9]{1,18})")
_NAMING = re.compile(r"c\s+([0-9]{1,18})\$?\s+(.+)")  # some tools mark their helper variables with "$"
_LITERAL = re.compile(r"[-+]?[0-9]{1,18}")
# Kconfig's types, as its converters write them after a name. Only `nonbool` comes with a value.
_TYPE = re.compile(r"(?:hidden_|choice_)*(?:bool|boolean|nonbool|tristate|string|int|integer|hex)")
_TYPE_WITH_VALUE = re.compile(r"\s(?:hidden_|choice_)*nonbool\s")

_Clause = tuple[int, list[int]]
"""The line on which it begins, and its literals."""


def read_instance(source: Source, context: Context) -> Instance:
    raise model_as_instance(source)


def read_constraints(source: Source, context: Context) -> ConstraintFile:
    reader = _Reader(source)
    clauses = list(reader.clauses())
    names = reader.names(reader.checked_size(len(clauses)))
    leaves = {n: Among(names[abs(n)], SELECTED if n > 0 else LEFT_OUT) for n in reader.literals.values() if n}
    constraints = [
        FormulaConstraint((*map(leaves.__getitem__, literals), *_joining(len(literals))), f"{context.label}:{line}")
        for line, literals in clauses
    ]
    return ConstraintFile(feature_domains(names.values(), context), constraints)


@functools.lru_cache(maxsize=64)
def _joining(size: int) -> tuple[Connective, ...]:
    return () if size == 1 else (Connective("or", tuple(range(size))),)


def _without_type(text: str) -> str | None:
    """Return the name in a naming line that ends in a type, or None if it has no type."""
    *start, last = text.rsplit(None, 1)
    if start and _TYPE.fullmatch(last):
        return start[0]
    found = _TYPE_WITH_VALUE.search(text)
    return text[: found.start()].rstrip() if found else None


class _Reader:
    def __init__(self, source: Source) -> None:
        self._file, self._lines = source.name, source.text().split("\n")
        self._header: tuple[int, int, int] | None = None  # its line, and its numbers of variables and clauses
        self._namings: list[tuple[int, int, str]] = []
        self.literals: dict[str, int] = {}
        """By their spelling, so that each is checked once."""

    def clauses(self) -> Iterator[_Clause]:
        clause: list[int] = []
        start, known = 0, self.literals
        for line, text in enumerate(map(str.strip, self._lines), 1):
            if text[:1] in "cp":
                self._note(line, text)
                continue
            if text == "%":
                self._trailer(line)
                break
            for word in text.split():
                start = start or line
                if literal := known[word] if word in known else self._literal(line, word):
                    clause.append(literal)
                else:
                    yield start, clause
                    start, clause = 0, []
        if clause:
            warn("the last clause doesn't end in 0; is the file cut short?", self._file, self._place(start))
            yield start, clause

    def _place(self, line: int, word: str = "") -> str:
        found = re.search(rf"(?<!\S){re.escape(word)}(?!\S)", self._lines[line - 1]) if word else None
        return f"{line}:{found.start() + 1 if found else 1}"

    def _note(self, line: int, text: str) -> None:
        if naming := _NAMING.fullmatch(text):
            self._namings.append((line, int(naming[1]), naming[2]))
        elif text.startswith("p"):
            if self._header:
                raise InputError(f"there is already a header, on line {self._header[0]}", place=self._place(line))
            if not (header := _HEADER.fullmatch(text)):
                cause = f"expected the header `p cnf VARIABLES CLAUSES`, but found {quote(text)}"
                raise InputError(cause, place=self._place(line))
            self._header = (line, int(header[1]), int(header[2]))
            self._enforce_size(int(header[1]), line, header[1])

    def _enforce_size(self, variables: int, line: int, word: str) -> None:
        try:
            enforce_size(variables)
        except InputError as error:
            error.place = self._place(line, word)
            raise

    def _literal(self, line: int, word: str) -> int:
        if not self._header:
            raise InputError("expected the header `p cnf VARIABLES CLAUSES`", place=self._place(line))
        if not _LITERAL.fullmatch(word):
            cause = f"expected the number of a variable, or 0 to end the clause, but found {quote(word)}"
            raise InputError(cause, place=self._place(line, word))
        literal = self.literals[word] = int(word)
        self._enforce_size(abs(literal), line, word)
        return literal

    def _trailer(self, start: int) -> None:
        """SATLIB's files end in `%` and a 0, which is no clause."""
        for line, text in enumerate(map(str.strip, self._lines[start:]), start + 1):
            if text[:1] in "cp":
                self._note(line, text)
            elif text != "0":
                raise InputError(f'the "%" on line {start} ends the clauses, but more follow', place=self._place(line))

    def checked_size(self, clauses: int) -> int:
        """The number of variables. More than the header promises loses nothing, but a missing clause would."""
        if not self._header:
            raise InputError("the header `p cnf VARIABLES CLAUSES` is missing", place="1:1")
        line, variables, promised = self._header
        mismatch = f"the header promises {count(promised, 'clause')}, but the file has {clauses:,}"
        if clauses < promised:
            raise InputError(f"{mismatch}; if it is not cut short, correct the header", place=self._place(line))
        if clauses > promised:
            warn(f"{mismatch}; all are read", self._file, self._place(line))
        if (used := max(map(abs, self.literals.values()), default=0)) > variables:
            cause = f"the header promises {count(variables, 'variable')}, but a clause has number {used}; all are read"
            warn(cause, self._file, self._place(line))
        size = max(variables, used)
        try:
            budget.spend_terms(size)  # a header can stand for any number of features
        except InputError as error:
            error.place = self._place(line)
            raise
        return size

    def _given_names(self, size: int) -> list[tuple[int, int, str]]:
        """Return the line, the number and the name of each naming line.

        Types are cut off only if every line has one, as a name such as "Export hex" may just look as if it had.
        """
        namings = []
        for line, number, text in self._namings:
            if 0 < number <= size:
                namings.append((line, number, text))
            else:
                warn(f"there is no variable {number}, so this is read as a comment", self._file, self._place(line))
        cut = [(line, number, _without_type(text) or "") for line, number, text in namings]
        untyped = [line for line, _, text in cut if not text]
        if not untyped:
            return cut
        if 2 * len(untyped) < len(namings):
            cause = "most names end in a type, but this one doesn't, so the types stay part of the names"
            warn(cause, self._file, self._place(untyped[0]))
        return namings

    def names(self, size: int) -> dict[int, str]:
        given: dict[int, str] = {}
        lines: dict[int, int] = {}
        for line, number, text in self._given_names(size):
            try:
                spelled = name(text)
                if given.setdefault(number, spelled) != spelled:
                    raise InputError(f"variable {number} is already {quote(given[number])}, on line {lines[number]}")
            except InputError as error:
                error.place = self._place(line)
                raise
            lines.setdefault(number, line)
        numbers: dict[str, int] = {}
        for number in range(1, size + 1):
            if (first := numbers.setdefault(spelled := given.get(number) or str(number), number)) != number:
                place = self._place(lines.get(number) or lines[first])
                raise InputError(f"the variables {first} and {number} both have the name {quote(spelled)}", place=place)
        return {number: spelled for spelled, number in numbers.items()}
