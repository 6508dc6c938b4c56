"""What the kinds with one table for each variable share."""

import itertools
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

from qpref_asp.errors import InputError, inside
from qpref_asp.model import graphs
from qpref_asp.model.answers import Flip
from qpref_asp.model.instance import Instance, Link, Stage
from qpref_asp.model.names import Assignment, Condition
from qpref_asp.model.orders import Chain
from qpref_asp.model.statements import (
    Importance,
    Statement,
    can_hold,
    checked_statements,
    checked_when,
    restricted_statements,
    without_own_condition,
)
from qpref_asp.model.tables import Table
from qpref_asp.model.ties import check_ties, tests_of


class Leap(NamedTuple):
    """Where the condition holds, a variable may rise along the chain while it `frees` others to take any value."""

    chain: Chain
    condition: Condition
    frees: Sequence[str]
    because: tuple[Statement | Importance, ...] = ()

    def allows(self, outcome: Assignment, flip: Flip) -> bool:
        places = {value: place for place, tier in enumerate(self.chain) for value in tier}
        rises = places.get(flip.value, len(places)) < places.get(outcome[flip.variable], -1)
        return rises and can_hold(self.condition, outcome) and dict(flip.others).keys() <= set(self.frees)


class Net(Instance):
    """A table for each variable.

    `before` holds the variables that directly affect each one, as parents or by mattering more. `components` are the
    strongly connected parts of that graph, and `sequence` is an order as near to topological as it allows.
    """

    dominance_encodings: ClassVar[tuple[str, ...]] = ("dominance.lp",)
    tolerant: ClassVar[bool] = False
    """May statements contradict each other, be regardless of variables, and may importance have conditions?"""

    def _set_preferences(
        self, preferences: Iterable[Statement], importance: Iterable[Sequence[str] | Importance] = ()
    ) -> None:
        self._preferences = checked_statements(list(preferences), self._vocabulary)
        self._chains = tuple(itertools.starmap(self._checked_chain, enumerate(importance)))
        self.tables: Mapping[str, Table] = self._tables()
        if self.has_ties:
            tests = [*tests_of(self._preferences, "preferences"), *tests_of(self._chains, "importance")]
            check_ties(self._preferences, tests, self._variables)
        before = {variable: dict.fromkeys(table.parents) for variable, table in self.tables.items()}
        for statement in self._preferences:
            for other in statement.regardless:
                before[other][statement.variable] = None
        for chain in self._chains:
            for more, less in itertools.pairwise(chain.order):
                before[less][more] = None
                before[more].update(dict.fromkeys(parent for parent in chain.when if parent != more))
        self.before: Mapping[str, Collection[str]] = before
        sequence, ordered = graphs.nearly_topological(list(self._variables), before)
        self.dependency_cycles = [] if ordered else self._dependency_cycles(sequence)
        """The strongly connected parts of more than one variable."""
        self.sequence = tuple(sequence)

    def _checked_chain(self, index: int, chain: Sequence[str] | Importance) -> Importance:
        order, when = (chain.order, chain.when) if isinstance(chain, Importance) else (chain, {})
        with inside("importance", index):
            if when and not self.tolerant:
                raise InputError("only in a cp-theory can importance have a condition")
            variables = self._vocabulary.variables(order)
            with inside("when"):
                return Importance(variables, checked_when(when, self._vocabulary))

    def _tables(self) -> dict[str, Table]:
        grouped: dict[str, list[tuple[int, Statement]]] = {variable: [] for variable in self._variables}
        for index, statement in enumerate(self._preferences):
            if statement.regardless and not self.tolerant:
                raise InputError("only a cp-theory has `regardless`", ("preferences", index, "regardless"))
            if statement.variable in statement.when:
                grouped[statement.variable] += [(index, s) for s in without_own_condition(statement, self._variables)]
            else:
                grouped[statement.variable].append((index, statement))
        return {x: Table(x, group, self._variables, tolerant=self.tolerant) for x, group in grouped.items()}

    def _dependency_cycles(self, sequence: list[str]) -> list[tuple[str, ...]]:
        """It also sorts the sequence, so that each component stays together, after all that affect it."""
        place = {variable: place for place, variable in enumerate(self._variables)}
        parts = [sorted(part, key=place.__getitem__) for part in graphs.strong_components(self.before)]
        components = [tuple(graphs.nearly_topological(part, self.before)[0]) for part in parts]
        sequence[:] = itertools.chain.from_iterable(components)
        return [component for component in components if len(component) > 1]

    @property
    def net(self) -> "Net":
        return self

    @property
    def by_flips(self) -> "Net | None":
        return self

    @cached_property
    def stages(self) -> Sequence[Stage]:
        following = [*range(1, len(self.sequence)), None]
        return [Stage(self.tables[x], index) for x, index in zip(self.sequence, following, strict=True)]

    @cached_property
    def cyclic_components(self) -> Sequence[tuple[str, ...]]:
        """The components within which flips may lead round in a circle."""
        tangled = [component for component in self.dependency_cycles if not self._can_be_ordered(component)]
        single = [x for x, table in self.tables.items() if table.contradictory and not any(x in c for c in tangled)]
        return [*((x,) for x in single), *tangled]

    def _can_be_ordered(self, component: Sequence[str]) -> bool:
        return False

    @cached_property
    def acyclic(self) -> bool:
        """Is there neither a cycle among the variables, nor one within a table?"""
        return not self.dependency_cycles and not self.cyclic_components

    @property
    def has_leaps(self) -> bool:
        """Can a flip change more than one variable?"""
        return False

    def leaps(self, variable: str) -> Sequence[Leap]:
        return ()

    def freers(self, variable: str) -> Collection[str]:
        """The variables whose flips may change this one."""
        return ()

    def allows(self, outcome: Assignment, flip: Flip) -> bool:
        if flip.others:
            return any(leap.allows(outcome, flip) for leap in self.leaps(flip.variable))
        old = outcome[flip.variable]
        return flip.value != old and self.tables[flip.variable].order(outcome).allows(flip.value, old)

    def flip_between(self, better: Assignment, worse: Assignment) -> Sequence[Flip]:
        """The one flip that leads from the worse outcome to the better, if there is one."""
        changes = {variable: value for variable, value in better.items() if value != worse[variable]}
        flips = (
            Flip(x, value, tuple(each for each in changes.items() if each[0] != x)) for x, value in changes.items()
        )
        return next(([flip] for flip in flips if self.allows(worse, flip)), [])

    def with_ancestors(self, variables: Iterable[str]) -> list[str]:
        """The smallest part of the net that holds the variables and all that affect them, in sequence."""
        part = graphs.reachable(variables, self.before)
        return [variable for variable in self.sequence if variable in part]

    def links(self) -> Iterator[Link]:
        stage = {variable: index for index, variable in enumerate(self.sequence)}
        for variable, table in self.tables.items():
            yield from (Link(stage[parent], stage[variable]) for parent in table.parents)
        for more, less, when in self._weighings():
            if when or self.tolerant or more not in self.tables[less].parents:
                yield Link(stage[more], stage[less], importance=True, condition=when)

    def _weighings(self) -> Iterator[tuple[str, str, Condition]]:
        """Each variable that directly matters more than another, with the condition for that."""
        found: list[tuple[str, str, Condition]] = [
            (each.variable, other, each.condition) for each in self._preferences for other in each.regardless
        ]
        found += [(*pair, chain.condition) for chain in self._chains for pair in itertools.pairwise(chain.order)]
        return iter({(more, less, tuple(when.items())): (more, less, when) for more, less, when in found}.values())

    def restricted_parts(self, assignment: Assignment) -> dict[str, Any]:
        return {"preferences": restricted_statements(self._preferences, assignment)}
