"""A ground program as data, and twins of it that say whether it would still have a model if some choices were others.

Working on ground rules makes this right for any encodings and any user's rules, without knowing what they mean.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import clingo

from qpref_asp.model import graphs
from qpref_asp.watch import checkpoint


class Rule(NamedTuple):
    """With `weights`, the body holds if those of its true literals add up to at least the `bound`."""

    choice: bool
    head: Sequence[int]
    body: Sequence[int]
    weights: Sequence[int] | None = None
    bound: int = 0


class Recording:
    """A clingo observer. It takes in rules only while it is `on`, so that later nogoods are no part of the program."""

    def __init__(self) -> None:
        self.rules: list[Rule] = []
        self.on = False

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        if self.on:
            checkpoint()
            self.rules.append(Rule(choice, head, body))

    def weight_rule(self, choice: bool, head: Sequence[int], bound: int, body: Sequence[tuple[int, int]]) -> None:
        if self.on:
            self.rules.append(Rule(choice, head, [each for each, _ in body], [weight for _, weight in body], bound))


class Lookout:
    """A clingo observer that, while it is `on`, ends a grounding that nobody waits for."""

    def __init__(self) -> None:
        self.on = True

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        if self.on:
            checkpoint()


class GroundRules:
    """Adds rules to a program without the grounder."""

    def __init__(self, backend: clingo.Backend) -> None:
        self._backend = backend
        self.atom: Callable[[], int] = backend.add_atom
        self.add: Callable[[Sequence[int], Sequence[int]], None] = backend.add_rule

    def choose(self, atoms: Sequence[int]) -> None:
        self._backend.add_rule(atoms, choice=True)

    def at_least(self, least: int, literals: Iterable[int]) -> int:
        self._backend.add_weight_rule([atom := self.atom()], least, [(literal, 1) for literal in literals])
        return atom


class Program:
    """The rules that bear on whether there is a model."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        self._defining: dict[int, list[Rule]] = {}
        for rule in rules:
            disjunctive = len(rule.head) > 1 and not rule.choice
            for atom in rule.head or ([] if rule.choice else [0]):
                self._defining.setdefault(atom, []).append(
                    rule if disjunctive else rule._replace(head=rule.head and [atom])
                )
        self._reads = {atom: {abs(each) for rule in own for each in rule.body} for atom, own in self._defining.items()}

    @cached_property
    def _readers(self) -> dict[int, list[int]]:
        readers: dict[int, list[int]] = {}
        for atom, read in self._reads.items():
            for each in read:
                readers.setdefault(each, []).append(atom)
        return readers

    @cached_property
    def _constraints(self) -> dict[int, list[Rule]]:
        constraints: dict[int, list[Rule]] = {}
        for rule in self._defining.get(0, ()):
            for each in rule.body:
                constraints.setdefault(abs(each), []).append(rule)
        return constraints

    @property
    def atoms(self) -> set[int]:
        return self._defining.keys() - {0}

    def affected_by(self, atoms: Iterable[int]) -> set[int]:
        return graphs.reachable(atoms, self._readers) - {0}

    def is_determined(self, atoms: Collection[int]) -> bool:
        """Do the choices leave these atoms exactly one way to be? They do without disjunction and negative cycles."""
        edges = {atom: self._reads.get(atom, set()).intersection(atoms) for atom in atoms}
        for component in map(set, graphs.strong_components(edges)):
            for rule in (rule for atom in component for rule in self._defining.get(atom, ())):
                if len(rule.head) > 1 or any(-each in component for each in rule.body):
                    return False
        return True

    def twin(
        self, backend: clingo.Backend, atoms: Collection[int], wanted: Callable[[int], int], whole: bool = False
    ) -> int:
        """Copy the rules of determined atoms, with each choice made as `wanted` says. Other atoms are shared.

        The result is an atom that is false only if that gives a model. It covers the constraints on these atoms,
        or in a `whole` copy, which shares nothing, all of them.
        """
        copies = {atom: backend.add_atom() for atom in atoms}
        broken: int = backend.add_atom()

        def body(rule: Rule) -> Sequence[int]:
            if whole:  # an atom without rules is false
                copies.update({abs(each): backend.add_atom() for each in rule.body if abs(each) not in copies})
            literals = [copies.get(each, each) if each > 0 else -copies.get(-each, -each) for each in rule.body]
            if rule.weights is None:
                return literals
            backend.add_weight_rule(
                [held := backend.add_atom()], rule.bound, list(zip(literals, rule.weights, strict=True))
            )
            return [held]

        for atom in atoms:
            for rule in self._defining.get(atom, ()):
                backend.add_rule([copies[atom]], [*body(rule), *([wanted(atom)] if rule.choice else [])])
                if rule.choice:
                    backend.add_rule([broken], [wanted(atom), -copies[atom]])
        touched: Mapping[int, Rule] = {id(rule): rule for atom in atoms for rule in self._constraints.get(atom, ())}
        for rule in self._defining.get(0, ()) if whole else touched.values():
            backend.add_rule([broken], body(rule))
        return broken

    @cached_property
    def choices(self) -> list[int]:
        return [atom for atom, own in self._defining.items() if any(rule.choice for rule in own)]
