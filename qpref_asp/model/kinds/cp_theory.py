"""Defines Wilson's CP-theories, which include TCP-nets."""

import itertools
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from qpref_asp.model import graphs
from qpref_asp.model.addends import Definition
from qpref_asp.model.constraints import Constraint
from qpref_asp.model.kinds.net import Leap, Net
from qpref_asp.model.names import Assignment, Condition
from qpref_asp.model.statements import Importance, Statement, can_hold
from qpref_asp.model.sums import GivenAttributes
from qpref_asp.watch import lazy

_MOST_CASES = 2_000
"""How many cases are tried to show that a component can be ordered. Past that it counts as cyclic, which is safe."""


class _Arc(NamedTuple):
    """An arc into a variable: where the `condition` holds, the `source` must come before that variable."""

    source: str
    condition: Condition


_Arcs = dict[str, list[_Arc]]
"""The arcs into each variable."""


class CPTheory(Net):
    """A CP-theory: a CP-net in which a statement may hold regardless of other variables, which then matter less.

    One outcome dominates another when improving flips lead to it, and a flip may change less important variables.
    Orders may be partial or missing, parents and importance may form cycles, and statements may contradict each other.

    >>> import qpref_asp as q
    >>> flat = q.CPTheory(
    ...     {"rent": ["low", "high"], "size": ["large", "small"]},
    ...     [q.Statement("rent", ["low", "high"], regardless=["size"]), q.Statement("size", ["large", "small"])],
    ... )
    >>> q.compare(flat, {"rent": "low", "size": "small"}, {"rent": "high", "size": "large"}).relation
    'better'
    """

    kind = "cp-theory"
    parts = ("preferences", "importance")
    dominance_encodings = ("dominance.lp", "regardless.lp")
    tolerant = True

    def __init__(
        self,
        variables: Mapping[str, Collection[str]],
        preferences: Iterable[Statement],
        importance: Iterable[Sequence[str] | Importance] = (),
        *,
        constraints: Iterable[Constraint] = (),
        auxiliary: Mapping[str, Collection[str]] | None = None,
        attributes: GivenAttributes | None = None,
        derived: Mapping[str, Definition] | None = None,
    ) -> None:
        preferences, importance = list(preferences), list(importance)
        parts: dict[str, Sequence[Any]] = {"preferences": preferences, "importance": importance}
        super().__init__(variables, constraints, auxiliary, attributes, derived, parts)
        self._define_preferences(preferences, importance)

    def restricted_parts(self, assignment: Assignment) -> dict[str, Any]:
        """Return the statements and the chains that remain once these variables have their values."""
        chains = []
        for chain in self.chains:
            order = [variable for variable in chain.order if variable not in assignment]
            when = {variable: test for variable, test in chain.when.items() if variable not in assignment}
            if len(order) > 1 and can_hold(chain.condition, assignment):
                chains.append(Importance(order, when))
        parts = super().restricted_parts(assignment)
        parts["importance"] = chains
        return parts

    # Flips that change several variables

    @lazy
    def has_leaps(self) -> bool:
        """Can a flip change more than one variable?"""
        if any(statement.regardless for statement in self.preferences):
            return True
        return any(len(chain.order) > 1 for chain in self.chains)

    def leaps(self, variable: str) -> Sequence[Leap]:
        """Return the ways in which the variable's flips may change other variables.

        Each statement with `regardless` is one. A chain of importance adds a copy of each statement on the variable,
        which is regardless of the rest of the chain, and holds where both of their conditions do.
        """
        statements = self.tables[variable].statements
        orders = [statement.chain(self.variables) for statement in statements]
        leaps = []
        for statement, order in zip(statements, orders, strict=True):
            if statement.regardless:
                leaps.append(Leap(order, statement.condition, statement.regardless, because=(statement,)))
        for chain, place in self._places_in_chains[variable]:
            less_important = chain.order[place + 1 :]
            if not less_important:
                continue
            for statement, order in zip(statements, orders, strict=True):
                condition = _conjunction(chain.condition, statement.condition)
                if condition is not None:
                    leaps.append(Leap(order, condition, less_important, because=(statement, chain)))
        return leaps

    def freers(self, variable: str) -> Collection[str]:
        """Return the variables whose flips may change this one: all that are said to matter more."""
        more_important = [arc.source for arc in self._importance_arcs[variable]]
        for chain, place in self._places_in_chains[variable]:
            more_important += chain.order[:place]
        return dict.fromkeys(more_important)

    @lazy
    def _places_in_chains(self) -> dict[str, list[tuple[Importance, int]]]:
        """The chains that name each variable, with its place in them."""
        places: dict[str, list[tuple[Importance, int]]] = {variable: [] for variable in self.variables}
        for chain in self.chains:
            for place, variable in enumerate(chain.order):
                places[variable].append((chain, place))
        return places

    # Which variables must come before which

    @lazy
    def _importance_arcs(self) -> _Arcs:
        """The arcs from the variables that directly matter more, by `regardless` or by a chain."""
        arcs: _Arcs = {variable: [] for variable in self.variables}
        for more, less, condition in self._weighings():
            arcs[less].append(_Arc(more, condition))
        return arcs

    @lazy
    def _arcs(self) -> _Arcs:
        """All the arcs. What a flip reads must always come first, and what matters more only where it does."""
        arcs = {}
        for variable, table in self.tables.items():
            from_parents = [_Arc(parent, {}) for parent in table.parents]
            arcs[variable] = self._importance_arcs[variable] + from_parents
        for chain in self.chains:
            for variable in chain.order[:-1]:  # the last one makes no leaps, so it never reads the condition
                arcs[variable] += [_Arc(parent, {}) for parent in chain.when]
        return arcs

    def _can_be_ordered(self, component: Sequence[str]) -> bool:
        """Tell whether the component meets Wilson's condition.

        That is so if, whatever values the variables before it have, the arcs that are live form no cycle. A case is
        some variables that may form one, and the values known so far. Each cycle that is left is split into cases, by
        a variable outside it that one of its arcs depends on.
        """
        cases: list[tuple[Collection[str], Assignment]] = [(set(component), {})]
        for _ in range(_MOST_CASES):
            if not cases:
                return True
            variables, known = cases.pop()
            for cycle, arcs in self._live_cycles(variables, known):
                splitter = _undecided_variable(arcs, cycle, known)
                if splitter is None:
                    return False
                for value in self.variables[splitter]:
                    cases.append((cycle, {**known, splitter: value}))
        return False

    def _live_cycles(self, variables: Collection[str], known: Assignment) -> Iterator[tuple[set[str], list[_Arc]]]:
        """Yield the cyclic components that the variables form by arcs that can still hold, each with those arcs."""
        live: _Arcs = {}
        sources = {}
        for variable in sorted(variables):  # the order of a set would differ from run to run
            within = [arc for arc in self._arcs[variable] if arc.source in variables]
            live[variable] = [arc for arc in within if can_hold(arc.condition, known)]
            sources[variable] = [arc.source for arc in live[variable]]
        for component in map(set, graphs.strong_components(sources)):
            arcs = []
            for variable in sorted(component):
                arcs += [arc for arc in live[variable] if arc.source in component]
            if arcs:
                yield component, arcs

    # Its lexicographic order

    @lazy
    def _conditional_groups(self) -> dict[int, Sequence[int]]:
        """The groups of stages whose order among themselves depends on earlier values, under each of their stages."""
        stage_of = {variable: index for index, variable in enumerate(self.sequence)}
        groups: dict[int, Sequence[int]] = {}
        for component in self.dependency_cycles:
            if component not in self.cyclic_components:
                group = [stage_of[variable] for variable in component]
                groups.update(dict.fromkeys(group, group))
        return groups

    def next_stage(self, index: int | None, values: Assignment) -> int | None:
        """Return the stage after this one, or the first after None. Within a group, earlier values decide which."""
        groups = self._conditional_groups
        if index is not None and index in groups:
            group = groups[index]
            for stage, successor in itertools.pairwise(self._ordered_group(group, values)):
                if stage == index:
                    return successor
            index = group[-1]  # the group is done, so go on from where it ends in `sequence`
        following = super().next_stage(index, values)
        if following is not None and following in groups:
            return next(self._ordered_group(groups[following], values))
        return following

    def _ordered_group(self, group: Sequence[int], values: Assignment) -> Iterator[int]:
        """Yield the stages of a group in the order that the values give them.

        It reads only the values of the stages that it has passed, as the caller may not have the others yet.
        """
        remaining = {self.sequence[index]: index for index in group}
        while remaining:
            ready = next(variable for variable in remaining if not self._must_wait(variable, remaining, values))
            yield remaining.pop(ready)

    def _must_wait(self, variable: str, remaining: Collection[str], values: Assignment) -> bool:
        """Tell whether one of the remaining variables may have to come before this one, given the others' values."""
        for source, condition in self._arcs[variable]:
            if source in remaining:
                known = {parent: values[parent] for parent in condition if parent not in remaining}
                if can_hold(condition, known):
                    return True
        return False


def _conjunction(one: Condition, other: Condition) -> Condition | None:
    """Return the condition that both hold, or None if they never do."""
    both = dict(one)
    for variable, values in other.items():
        allowed = set(one.get(variable, values))
        both[variable] = [value for value in values if value in allowed]
    return both if all(both.values()) else None


def _undecided_variable(arcs: Iterable[_Arc], cycle: Collection[str], known: Assignment) -> str | None:
    """Return a variable outside the cycle that an arc depends on and whose value isn't known, if there is one."""
    for arc in arcs:
        for variable in arc.condition:
            if variable not in cycle and variable not in known:
                return variable
    return None
