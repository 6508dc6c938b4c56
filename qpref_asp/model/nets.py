"""CP-nets, and CPR-nets, which add importance."""

import graphlib
import heapq
import itertools
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property

from qpref_asp.errors import InputError, Location, inside, some
from qpref_asp.model.constraints import Constraint
from qpref_asp.model.instance import Instance, Stage
from qpref_asp.model.statements import Statement, checked_statements
from qpref_asp.model.tables import Table


class Net(Instance):
    """A table for each variable, over an acyclic graph.

    `before` holds each variable's direct predecessors by arc or importance, and `sequence` is a topological order.
    """

    def __init__(
        self,
        variables: Mapping[str, Collection[str]],
        preferences: Iterable[Statement],
        importance: Iterable[Sequence[str]],
        constraints: Iterable[Constraint],
        auxiliary: Mapping[str, Collection[str]] | None,
    ) -> None:
        super().__init__(variables, constraints, auxiliary)
        self._preferences = checked_statements(list(preferences), self._vocabulary)
        chains = []
        for index, chain in enumerate(importance):
            with inside("importance", index):
                chains.append(self._vocabulary.variables(chain))
        self._importance = tuple(chains)
        grouped: dict[str, dict[int, Statement]] = {variable: {} for variable in self._variables}
        for index, statement in enumerate(self._preferences):
            grouped[statement.variable][index] = statement
        self.tables: Mapping[str, Table] = {x: Table(x, group, self._variables) for x, group in grouped.items()}
        before = {variable: dict.fromkeys(table.parents) for variable, table in self.tables.items()}
        for chain in self._importance:
            for more, less in itertools.pairwise(chain):
                before[less][more] = None
        self.before: Mapping[str, Collection[str]] = before
        self.sequence = self._topological_order()

    @property
    def preferences(self) -> tuple[Statement, ...]:
        return self._preferences

    @property
    def importance(self) -> tuple[tuple[str, ...], ...]:
        return self._importance

    @cached_property
    def stages(self) -> Sequence[Stage]:
        following = [*range(1, len(self.sequence)), None]
        return [Stage(self.tables[x], index) for x, index in zip(self.sequence, following, strict=True)]

    def with_ancestors(self, variables: Iterable[str]) -> list[str]:
        """The smallest part of the net that holds the variables and is closed under parents, in topological order."""
        part = set(variables)
        for variable in reversed(self.sequence):
            if variable in part:
                part.update(self.tables[variable].parents)
        return [variable for variable in self.sequence if variable in part]

    def _topological_order(self) -> tuple[str, ...]:
        """Of the possible orders, the one nearest to the order of declaration."""
        sorter = graphlib.TopologicalSorter(self.before)
        try:
            sorter.prepare()
        except graphlib.CycleError as error:
            raise self._cycle_error(error.args[1]) from None
        place = {variable: index for index, variable in enumerate(self._variables)}
        ready: list[tuple[int, str]] = []
        sequence = []
        while sorter.is_active():
            for variable in sorter.get_ready():
                heapq.heappush(ready, (place[variable], variable))
            sequence.append(heapq.heappop(ready)[1])
            sorter.done(sequence[-1])
        return tuple(sequence)

    def _cycle_error(self, cycle: list[str]) -> InputError:
        links = set(itertools.pairwise(cycle))
        spelled = some(cycle, 40, " -> ")
        if all(parent in self.tables[child].parents for parent, child in links):
            index = next(i for i, s in self.tables[cycle[1]].statements.items() if cycle[0] in s.when)
            return InputError(f"cyclic nets are not supported; the parents form a cycle: {spelled}", _statement(index))
        index = max(i for i, chain in enumerate(self._importance) if links.intersection(itertools.pairwise(chain)))
        return InputError(f"arcs and importance form a cycle: {spelled}", ("importance", index))


def _statement(index: int) -> Location:
    return ("preferences", index)


class CPNet(Net):
    """One outcome dominates another when improving flips lead to it. Orders may be partial or missing."""

    kind = "cp-net"

    def __init__(
        self,
        variables: Mapping[str, Collection[str]],
        preferences: Iterable[Statement],
        *,
        constraints: Iterable[Constraint] = (),
        auxiliary: Mapping[str, Collection[str]] | None = None,
    ) -> None:
        super().__init__(variables, preferences, (), constraints, auxiliary)


class CPRNet(Net):
    """Outcomes compare lexicographically along the one order that arcs and importance chains allow."""

    kind = "cpr-net"

    def __init__(
        self,
        variables: Mapping[str, Collection[str]],
        preferences: Iterable[Statement],
        importance: Iterable[Sequence[str]] = (),
        *,
        constraints: Iterable[Constraint] = (),
        auxiliary: Mapping[str, Collection[str]] | None = None,
    ) -> None:
        super().__init__(variables, preferences, importance, constraints, auxiliary)
        for variable, table in self.tables.items():
            for row in table.partial_rows():
                location = _statement(min(table.statements)) if table.statements else ("variables", variable)
                raise InputError(f"{table.describe_gap(row)}, but a CPR-net needs total orders", location)

    @cached_property
    def open_neighbours(self) -> list[tuple[str, str]]:
        """The neighbours in `sequence` that could swap. A finished net has none."""
        return [(a, b) for a, b in itertools.pairwise(self.sequence) if a not in self.before[b]]


def require_finished(instance: Instance) -> None:
    """Refuse a CPR-net that allows more than one order of importance."""
    if isinstance(instance, CPRNet) and instance.open_neighbours:
        pairs = some(f"({first}, {second})" for first, second in instance.open_neighbours)
        raise InputError(
            f"this CPR-net is unfinished: its open pairs include {pairs}; `qpref check` lists them all, "
            "and `qpref elicit` asks which variable matters more"
        )
