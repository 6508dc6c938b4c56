"""Builds a formula in conjunctive normal form, and writes it in DIMACS.

A *literal* is the number of a Boolean, or its negative for the negation. A *gate* is a new Boolean that is true exactly
if a function of other literals is, as in Tseitin's transformation. So it may be negated, and it adds no models.
"""

from collections.abc import Iterable, Sequence

from qpref_asp.second_opinion.lines import Lines, one_line

TRUE = 1
FALSE = -TRUE

_MOST_FOR_PAIRS = 20
"""Up to so many literals, "at most one" is a clause for each pair."""


class Clauses:
    """The clauses so far. Their first Boolean is always true, which lets constants be literals like any other."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self._lines.add(f"{TRUE} 0")
        self._booleans = 1
        self._clauses = 1

    def dimacs(self, comments: Iterable[str]) -> str:
        """Return the file: the comments, the header and the clauses."""
        clauses = self._lines.take()
        for comment in comments:
            self._lines.add(f"c {one_line(comment)}")
        self._lines.add(f"p cnf {self._booleans} {self._clauses}")
        return self._lines.take() + clauses

    def new_boolean(self) -> int:
        """Return a Boolean that no clause has yet."""
        self._booleans += 1
        return self._booleans

    def add(self, literals: Iterable[int]) -> None:
        """Require that one of the literals holds."""
        kept = _simplified(literals)
        if kept == [TRUE]:
            return
        # Not every program reads a clause without literals.
        self._lines.add(" ".join(map(str, kept or [FALSE])) + " 0")
        self._clauses += 1

    def add_exactly_one(self, literals: Sequence[int]) -> None:
        """Require that exactly one of the literals holds."""
        self.add(literals)
        if len(literals) <= _MOST_FOR_PAIRS:
            for place, literal in enumerate(literals):
                for earlier in literals[:place]:
                    self.add([-earlier, -literal])
            return
        some_earlier = FALSE
        for literal in literals:
            self.add([-some_earlier, -literal])
            some_earlier = self.any_of([some_earlier, literal])

    def any_of(self, literals: Iterable[int]) -> int:
        """Return a literal that holds exactly if one of these does."""
        kept = _simplified(literals)
        if not kept:
            return FALSE
        if len(kept) == 1:
            return kept[0]
        gate = self.new_boolean()
        self.add([-gate, *kept])
        for literal in kept:
            self.add([gate, -literal])
        return gate

    def all_of(self, literals: Iterable[int]) -> int:
        """Return a literal that holds exactly if all of these do."""
        return -self.any_of(-literal for literal in literals)


def _simplified(literals: Iterable[int]) -> list[int]:
    """Return a disjunction without repeated and false literals, or just TRUE if it always holds."""
    distinct = dict.fromkeys(literals)
    distinct.pop(FALSE, None)
    for literal in distinct:
        if literal == TRUE or -literal in distinct:
            return [TRUE]
    return list(distinct)
