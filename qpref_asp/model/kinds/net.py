"""What the kinds with one table for each variable share."""

import itertools
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

from qpref_asp.errors import InputError, inside
from qpref_asp.model import graphs
from qpref_asp.model.checked_statements import checked_statements, checked_when
from qpref_asp.model.derived.totals import UnlistedValues
from qpref_asp.model.flips import Flip
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Assignment, Condition
from qpref_asp.model.orders import Chain, Order
from qpref_asp.model.shown import BriefTuple, FrozenDict
from qpref_asp.model.stages import Link, Stage
from qpref_asp.model.statements import Importance, Statement, can_hold, restricted_statements, without_own_condition
from qpref_asp.model.tables import Table
from qpref_asp.model.ties import check_ties, tests_of
from qpref_asp.watch import lazy


class Leap(NamedTuple):
    """A way for one flip of a theory to change several variables, by `regardless` or by importance.

    Where the condition holds, a variable may rise along the chain while those that it `frees` take any value.
    """

    chain: Chain
    condition: Condition
    frees: Sequence[str]
    because: tuple[Statement | Importance, ...] = ()

    def rises_from(self, value: str) -> list[str]:
        """Return the values above this one in the chain."""
        above: list[str] = []
        for tier in self.chain:
            if value in tier:
                return above
            above += tier
        return []

    def allows(self, outcome: Assignment, flip: Flip) -> bool:
        """Tell whether the flip is such a leap from the outcome."""
        if flip.value not in self.rises_from(outcome[flip.variable]):
            return False
        return can_hold(self.condition, outcome) and dict(flip.others).keys() <= set(self.frees)


class Net(Instance):
    """An instance with one table for each variable: a CP-net, a CPR-net or a theory."""

    by_flips: ClassVar[bool] = True
    dominance_encodings: ClassVar[tuple[str, ...]] = ("dominance.lp",)
    tolerant: ClassVar[bool] = False
    """May statements contradict each other, be regardless of variables, and may importance have conditions?"""

    tables: Mapping[str, Table]
    before: Mapping[str, Collection[str]]
    """The variables that directly affect each one, as its parents or by mattering more."""
    sequence: tuple[str, ...]
    """The variables in an order that is as near to topological as `before` allows."""
    dependency_cycles: Sequence[tuple[str, ...]]
    """The strongly connected components of `before` that have more than one variable."""

    def _define_preferences(
        self, preferences: Iterable[Statement], importance: Iterable[Sequence[str] | Importance] = ()
    ) -> None:
        """Check the statements and the chains, and work out the tables and the graph."""
        self._define(preferences=BriefTuple(checked_statements(list(preferences), self._outcome_vocabulary)))
        self._define(chains=tuple(self._checked_chain(index, chain) for index, chain in enumerate(importance)))
        self._define(tables=FrozenDict(self._tables()))
        if self.has_ties:
            tests = [*tests_of(self.preferences, "preferences"), *tests_of(self.chains, "importance")]
            check_ties(self.preferences, tests, self.variables)
        self._define(before=FrozenDict(self._predecessors()))
        sequence, is_topological = graphs.nearly_topological(self._widest_totals_first(), self.before)
        if is_topological:
            self._define(sequence=tuple(sequence), dependency_cycles=())
        else:
            components = self._strong_components()
            self._define(sequence=tuple(itertools.chain.from_iterable(components)))
            self._define(dependency_cycles=tuple(component for component in components if len(component) > 1))

    def _widest_totals_first(self) -> list[str]:
        """Return the variables as declared, but the totals first: a wide sum is easier to minimise than to bound."""
        domains = self.variables.items()
        spans = {variable: values.total.span for variable, values in domains if isinstance(values, UnlistedValues)}
        return sorted(self.variables, key=lambda variable: -spans.get(variable, -1)) if spans else list(self.variables)

    def _checked_chain(self, index: int, chain: Sequence[str] | Importance) -> Importance:
        if not isinstance(chain, Importance):
            chain = Importance(chain)
        with inside("importance", index):
            if chain.when and not self.tolerant:
                raise InputError("only in a cp-theory can importance have a condition")
            variables = self._outcome_vocabulary.variables(chain.order)
            with inside("when"):
                return Importance(variables, checked_when(chain.when, self._outcome_vocabulary))

    def _tables(self) -> dict[str, Table]:
        grouped: dict[str, list[tuple[int, Statement]]] = {variable: [] for variable in self.variables}
        for index, statement in enumerate(self.preferences):
            if statement.regardless and not self.tolerant:
                raise InputError("only a cp-theory has `regardless`", ("preferences", index, "regardless"))
            group = grouped[statement.variable]
            if statement.variable in statement.when:
                group += [(index, piece) for piece in without_own_condition(statement, self.variables)]
            else:
                group.append((index, statement))
        return {x: Table(x, group, self.variables, tolerant=self.tolerant) for x, group in grouped.items()}

    def _predecessors(self) -> dict[str, dict[str, None]]:
        """Return the graph that `before` is, with dictionaries as sets that keep their order."""
        before = {variable: dict.fromkeys(table.parents) for variable, table in self.tables.items()}
        for statement in self.preferences:
            for other in statement.regardless:
                before[other][statement.variable] = None
        for chain in self.chains:
            for more, less in itertools.pairwise(chain.order):
                before[less][more] = None
                for parent in chain.when:
                    if parent != more:
                        before[more][parent] = None
        return before

    def _strong_components(self) -> list[tuple[str, ...]]:
        """Return the strongly connected components of `before`, each after all that affect it."""
        place = {variable: place for place, variable in enumerate(self.variables)}
        components = []
        for component in graphs.strong_components(self.before):
            as_declared = sorted(component, key=place.__getitem__)
            in_turn, _ = graphs.nearly_topological(as_declared, self.before)
            components.append(tuple(in_turn))
        return components

    @lazy
    def stages(self) -> Sequence[Stage]:
        following = [*range(1, len(self.sequence)), None] if self.sequence else []
        return [Stage(self.tables[x], index) for x, index in zip(self.sequence, following, strict=True)]

    @lazy
    def _orders(self) -> Collection[Order]:
        """The orders of all tables. A large net has many tables, but they share a few orders."""
        return {id(order): order for table in self.tables.values() for order in table.orders}.values()

    @lazy
    def has_ties(self) -> bool:
        return any(order.has_ties for order in self._orders)

    @lazy
    def cyclic_components(self) -> Sequence[tuple[str, ...]]:
        """Each variable whose table contradicts itself, and each cycle of dependencies that no order resolves."""
        cycles = [component for component in self.dependency_cycles if not self._can_be_ordered(component)]
        if not any(order.contradictory for order in self._orders):
            return cycles
        on_cycles = set(itertools.chain.from_iterable(cycles))
        contradictory = [x for x, table in self.tables.items() if table.contradictory and x not in on_cycles]
        return [(variable,) for variable in contradictory] + cycles

    def _can_be_ordered(self, component: Sequence[str]) -> bool:
        """Tell whether the component's cycles vanish once the variables before it have values."""
        return False

    @lazy
    def acyclic(self) -> bool:
        """Is there neither a cycle among the variables, nor one within a table?"""
        return not self.dependency_cycles and not self.cyclic_components

    @property
    def has_leaps(self) -> bool:
        """Can a flip change more than one variable?"""
        return False

    def leaps(self, variable: str) -> Sequence[Leap]:
        """Return the ways in which the variable's flips may change other variables."""
        return ()

    def freers(self, variable: str) -> Collection[str]:
        """Return the variables whose flips may change this one."""
        return ()

    def allows(self, outcome: Assignment, flip: Flip) -> bool:
        """Tell whether the statements allow the flip from the outcome."""
        if flip.others:
            return any(leap.allows(outcome, flip) for leap in self.leaps(flip.variable))
        old = outcome[flip.variable]
        return flip.value != old and self.tables[flip.variable].order(outcome).allows(flip.value, old)

    def flip_between(self, better: Assignment, worse: Assignment) -> Flip | None:
        """Return the one flip that leads from the worse outcome to the better, if there is one."""
        changes = {variable: value for variable, value in better.items() if value != worse[variable]}
        for variable, value in changes.items():
            others = tuple(change for change in changes.items() if change[0] != variable)
            flip = Flip(variable, value, others)
            if self.allows(worse, flip):
                return flip
        return None

    def with_ancestors(self, variables: Iterable[str]) -> list[str]:
        """Return the smallest part of the net that holds the variables and all that affect them, in sequence."""
        part = graphs.reachable(variables, self.before)
        return [variable for variable in self.sequence if variable in part]

    def links(self) -> Iterator[Link]:
        stage = {variable: index for index, variable in enumerate(self.sequence)}
        for variable, table in self.tables.items():
            for parent in table.parents:
                yield Link(stage[parent], stage[variable], "arc")
        for more, less, condition in self._weighings():
            yield Link(stage[more], stage[less], "importance", condition)

    def _weighings(self) -> list[tuple[str, str, Condition]]:
        """Return each pair of which the first variable directly matters more, with the condition for that."""
        weighings: list[tuple[str, str, Condition]] = []
        for statement in self.preferences:
            weighings += [(statement.variable, other, statement.condition) for other in statement.regardless]
        for chain in self.chains:
            weighings += [(more, less, chain.condition) for more, less in itertools.pairwise(chain.order)]
        distinct = {(more, less, tuple(when.items())): (more, less, when) for more, less, when in weighings}
        return list(distinct.values())

    def restricted_parts(self, assignment: Assignment) -> dict[str, Any]:
        return {"preferences": restricted_statements(self.preferences, assignment)}


def flip_net(instance: Instance) -> Net | None:
    """Return the instance as a net if improving flips say what is better in it, and else None."""
    return instance if isinstance(instance, Net) and instance.by_flips else None
