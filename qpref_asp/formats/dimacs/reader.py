"""Reads clauses in DIMACS. Each is a constraint, named by the line on which it begins."""

import functools
import re
from typing import NamedTuple

from qpref_asp import budget
from qpref_asp.errors import InputError, count, quote, warn
from qpref_asp.formats.common import Context
from qpref_asp.formats.dimacs.names import Naming, variable_names
from qpref_asp.formats.features import enforce_size, feature_domains, model_as_instance
from qpref_asp.model.constraint_files import ConstraintFile
from qpref_asp.model.constraints import FormulaConstraint
from qpref_asp.model.formulas import Among, Connective, Term
from qpref_asp.model.groups import LEFT_OUT, SELECTED
from qpref_asp.model.instance import Instance
from qpref_asp.source import Source

_HEADER = re.compile(r"p\s+cnf\s+([0-9]{1,18})\s+([0-9]{1,18})")
_NAMING = re.compile(r"c\s+([0-9]{1,18})\$?\s+(.+)")  # some converters mark their auxiliary variables with "$"
_LITERAL = re.compile(r"[-+]?[0-9]{1,18}")


class _Header(NamedTuple):
    """Holds the numbers that the line `p cnf` promises."""

    line: int
    variables: int
    clauses: int


def read_instance(source: Source, context: Context) -> Instance:
    """Refuse the file as an instance, as it has no preferences."""
    raise model_as_instance(source)


def read_constraints(source: Source, context: Context) -> ConstraintFile:
    """Return the file's variables as features, and a constraint for each clause."""
    reader = _Reader(source)
    reader.read()
    names = variable_names(reader.namings, reader.checked_size(), source.name, context.domains)
    tests: dict[int, Term] = {}
    for literal in filter(None, reader.literals.values()):
        tests[literal] = Among(names[abs(literal)], SELECTED if literal > 0 else LEFT_OUT)
    constraints = []
    for line, literals in reader.clauses:
        terms = (*map(tests.__getitem__, literals), *_disjunction(len(literals)))
        constraints.append(FormulaConstraint(terms, f"{context.label}:{line}"))
    return ConstraintFile(feature_domains(names.values(), context), constraints)


@functools.lru_cache(maxsize=64)
def _disjunction(size: int) -> tuple[Term, ...]:
    """Return the term that joins this many literals, or none for a single one."""
    if size == 1:
        return ()
    return (Connective("or", tuple(range(size))),)


class _Reader:
    """Collects a file's clauses, and the comments that may name its variables."""

    def __init__(self, source: Source) -> None:
        self._file = source.name
        self._lines = source.text().split("\n")
        self._header: _Header | None = None
        self.namings: list[Naming] = []
        self.clauses: list[tuple[int, list[int]]] = []
        """For each, the line on which it begins, and its literals."""
        self.literals: dict[str, int] = {}
        """By their spelling, so that each is checked once."""

    def read(self) -> None:
        """Read all the lines. A clause may span several, and one line may have several clauses."""
        known = self.literals
        clause: list[int] = []
        start = 0
        for line, text in enumerate(map(str.strip, self._lines), 1):
            if not text or text[0] in "cp":
                self._read_comment_or_header(line, text)
                continue
            if text == "%":
                self._read_trailer(line)
                break
            for word in text.split():
                if not clause:
                    start = line
                literal = known[word] if word in known else self._new_literal(line, word)
                if literal:
                    clause.append(literal)
                else:
                    self.clauses.append((start, clause))
                    clause = []
        if clause:
            warn("the last clause doesn't end in 0; is the file cut short?", self._file, self._place(start))
            self.clauses.append((start, clause))

    def checked_size(self) -> int:
        """Return the number of variables. More than the header promises loses nothing, but a missing clause would."""
        header = self._header
        if header is None:
            raise InputError("the header `p cnf VARIABLES CLAUSES` is missing", place="1:1")
        place = self._place(header.line)
        mismatch = f"the header promises {count(header.clauses, 'clause')}, but the file has {len(self.clauses):,}"
        if len(self.clauses) < header.clauses:
            raise InputError(f"{mismatch}; if it is not cut short, correct the header", place=place)
        if len(self.clauses) > header.clauses:
            warn(f"{mismatch}; all are read", self._file, place)
        highest = max(map(abs, self.literals.values()), default=0)
        if highest > header.variables:
            promise = f"the header promises {count(header.variables, 'variable')}"
            warn(f"{promise}, but a clause has number {highest}; all are read", self._file, place)
        size = max(header.variables, highest)
        try:
            budget.spend_terms(size)  # a header can stand for any number of features
        except InputError as error:
            error.place = place
            raise
        return size

    def _read_comment_or_header(self, line: int, text: str) -> None:
        """Read a line that has no literals."""
        if text.startswith("p"):
            self._read_header(line, text)
            return
        naming = _NAMING.fullmatch(text)
        if naming:
            self.namings.append(Naming(line, int(naming[1]), naming[2], len(self.clauses)))

    def _read_header(self, line: int, text: str) -> None:
        """Read the line `p cnf VARIABLES CLAUSES`."""
        if self._header:
            raise InputError(f"there is already a header, on line {self._header.line}", place=self._place(line))
        header = _HEADER.fullmatch(text)
        if not header:
            cause = f"expected the header `p cnf VARIABLES CLAUSES`, but found {quote(text)}"
            raise InputError(cause, place=self._place(line))
        self._header = _Header(line, int(header[1]), int(header[2]))
        self._enforce_size(self._header.variables, line, header[1])

    def _new_literal(self, line: int, word: str) -> int:
        """Check a literal that is spelled so for the first time, and return it."""
        if not self._header:
            raise InputError("expected the header `p cnf VARIABLES CLAUSES`", place=self._place(line))
        if not _LITERAL.fullmatch(word):
            cause = f"expected the number of a variable, or 0 to end the clause, but found {quote(word)}"
            raise InputError(cause, place=self._place(line, word))
        literal = int(word)
        self._enforce_size(abs(literal), line, word)
        self.literals[word] = literal
        return literal

    def _read_trailer(self, start: int) -> None:
        """Read what follows the line `%`. SATLIB's files have a 0 there, which is no clause."""
        for line, text in enumerate(map(str.strip, self._lines[start:]), start + 1):
            if not text or text[0] in "cp":
                self._read_comment_or_header(line, text)
            elif text != "0":
                raise InputError(f'the "%" on line {start} ends the clauses, but more follow', place=self._place(line))

    def _enforce_size(self, variables: int, line: int, word: str) -> None:
        """Check the number of variables that a word implies."""
        try:
            enforce_size(variables)
        except InputError as error:
            error.place = self._place(line, word)
            raise

    def _place(self, line: int, word: str = "") -> str:
        """Return the place of a word in a line, or of the line's start."""
        found = re.search(rf"(?<!\S){re.escape(word)}(?!\S)", self._lines[line - 1]) if word else None
        column = found.start() + 1 if found else 1
        return f"{line}:{column}"
