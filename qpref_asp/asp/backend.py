"""Adds ground rules to a program through clingo's backend, without the grounder."""

from collections.abc import Callable, Iterable, Sequence

import clingo

Nogood = Sequence[int]
"""Literals that must not all be true. As a rule, it is an integrity constraint."""
Literals = dict[str, dict[str, int]]
"""A program literal for each variable and value."""


class GroundRules:
    """The rules that the product writes itself, over program literals. A negative literal is the atom's `not`."""

    def __init__(self, backend: clingo.Backend) -> None:
        self._backend = backend
        self._conjunctions: dict[tuple[int, ...], int] = {}
        self.atom: Callable[[], int] = backend.add_atom
        """Return a new atom, which is false until a rule derives it."""

    def free_atoms(self, number: int) -> list[int]:
        """Return so many new atoms, each of which the solver may make true or false."""
        atoms = [self.atom() for _ in range(number)]
        self._backend.add_rule(atoms, choice=True)
        return atoms

    def forbid(self, nogoods: Iterable[Nogood]) -> None:
        """Add an integrity constraint for each nogood."""
        add_rule = self._backend.add_rule
        for nogood in nogoods:
            add_rule((), nogood)

    def all_of(self, literals: Sequence[int]) -> int:
        """Return a literal that holds if all of these do. Equal conjunctions share one atom."""
        if len(literals) == 1:
            return literals[0]
        body = tuple(literals)
        atom = self._conjunctions.get(body)
        if atom is None:
            atom = self.atom()
            self._backend.add_rule((atom,), body)
            self._conjunctions[body] = atom
        return atom

    def any_of(self, literals: Iterable[int]) -> int:
        """Return a literal that holds if one of these does. As "not none of them", that takes a single rule."""
        return -self.all_of([-literal for literal in literals])

    def weighing(self, terms: Sequence[tuple[int, int]], least: int) -> int:
        """Return an atom that holds if the weights of the true literals add up to at least so much."""
        atom = self.atom()
        self._backend.add_weight_rule([atom], least, terms)
        return atom

    def at_least(self, least: int, literals: Iterable[int]) -> int:
        """Return an atom that holds if at least so many of the literals do."""
        return self.weighing([(literal, 1) for literal in literals], least)
