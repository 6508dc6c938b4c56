"""Twins of a ground program: copies of its rules that say whether it would still have a model under other choices.

Working on ground rules makes this right for any encodings and any user's rules, without knowing what they mean.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property

import clingo

from qpref_asp.asp.ground import Rule
from qpref_asp.model import graphs


class Program:
    """The ground rules that bear on whether there is a model, by the atoms that they define and read."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        self._constraints: list[Rule] = []
        self._definitions: dict[int, list[Rule]] = {}
        """The rules for each atom. A choice of several atoms is kept as one choice for each."""
        for rule in rules:
            if not rule.head and not rule.choice:
                self._constraints.append(rule)
            for atom in rule.head:
                definition = rule._replace(head=[atom]) if rule.choice else rule
                self._definitions.setdefault(atom, []).append(definition)
        self._dependencies = {atom: _body_atoms(definitions) for atom, definitions in self._definitions.items()}

    @property
    def atoms(self) -> set[int]:
        """The atoms that some rule defines."""
        return set(self._definitions)

    @cached_property
    def choices(self) -> list[int]:
        """The atoms in the heads of choice rules."""
        return [atom for atom, rules in self._definitions.items() if any(rule.choice for rule in rules)]

    @cached_property
    def _dependents(self) -> dict[int, list[int]]:
        """For each atom, those whose rules have it in their bodies."""
        dependents: dict[int, list[int]] = {}
        for head, body_atoms in self._dependencies.items():
            for atom in body_atoms:
                dependents.setdefault(atom, []).append(head)
        return dependents

    @cached_property
    def _constraints_by_atom(self) -> dict[int, list[Rule]]:
        """For each atom, the integrity constraints that mention it."""
        constraints: dict[int, list[Rule]] = {}
        for rule in self._constraints:
            for literal in rule.body:
                constraints.setdefault(abs(literal), []).append(rule)
        return constraints

    def affected_by(self, atoms: Iterable[int]) -> set[int]:
        """Return these atoms, and all that depend on them."""
        return graphs.reachable(atoms, self._dependents)

    def is_determined(self, atoms: Collection[int]) -> bool:
        """Tell whether the choices leave these atoms exactly one way to be.

        They do if the atoms' rules are stratified: none is a disjunction, and no cycle leads through negation.
        """
        edges = {atom: self._dependencies.get(atom, set()).intersection(atoms) for atom in atoms}
        for component in map(set, graphs.strong_components(edges)):
            for atom in component:
                for rule in self._definitions.get(atom, ()):
                    is_disjunction = len(rule.head) > 1
                    if is_disjunction or any(-literal in component for literal in rule.body):
                        return False
        return True

    def twin(
        self, backend: clingo.Backend, atoms: Collection[int], wanted: Callable[[int], int], whole: bool = False
    ) -> int:
        """Copy the rules of determined atoms, and return an atom that is false only if the copy has a model.

        In the copy, a chosen atom holds exactly if the literal that is `wanted` for it does. All other atoms are shared
        with the program, so only the constraints on these atoms are copied. A `whole` twin shares no atom, and has all
        the constraints.
        """
        copier = _Copier(backend, atoms, shares_atoms=not whole)
        violated: int = backend.add_atom()
        for atom in atoms:
            copy = copier.copies[atom]
            for rule in self._definitions.get(atom, ()):
                body = copier.body(rule)
                if rule.choice:
                    backend.add_rule([copy], [*body, wanted(atom)])
                    backend.add_rule([violated], [wanted(atom), -copy])
                else:
                    backend.add_rule([copy], body)
        constraints = self._constraints if whole else self._constraints_on(atoms)
        for rule in constraints:
            backend.add_rule([violated], copier.body(rule))
        return violated

    def _constraints_on(self, atoms: Iterable[int]) -> Iterable[Rule]:
        """Return the integrity constraints that mention any of the atoms, once each."""
        by_identity = {id(rule): rule for atom in atoms for rule in self._constraints_by_atom.get(atom, ())}
        return by_identity.values()


class _Copier:
    """Rewrites the bodies of rules over `copies` of some atoms. Other atoms are shared, or else get copies too."""

    def __init__(self, backend: clingo.Backend, atoms: Iterable[int], *, shares_atoms: bool) -> None:
        self._backend = backend
        self._shares_atoms = shares_atoms
        self.copies: dict[int, int] = {atom: backend.add_atom() for atom in atoms}

    def body(self, rule: Rule) -> Sequence[int]:
        """Return literals that together say that the copy of the rule's body holds."""
        copies = self.copies
        if not self._shares_atoms:
            for atom in map(abs, rule.body):
                if atom not in copies:
                    copies[atom] = self._backend.add_atom()  # it has no rules, so it is false
        literals = []
        for literal in rule.body:
            if literal > 0:
                literals.append(copies.get(literal, literal))
            else:
                literals.append(-copies.get(-literal, -literal))
        if rule.weights is None:
            return literals
        bound_is_met = self._backend.add_atom()
        weighted = list(zip(literals, rule.weights, strict=True))
        self._backend.add_weight_rule([bound_is_met], rule.bound, weighted)
        return [bound_is_met]


def _body_atoms(rules: Iterable[Rule]) -> set[int]:
    """Return the atoms in the bodies of the rules."""
    return {abs(literal) for rule in rules for literal in rule.body}
