"""Defines CPR-nets: CP-nets with a total order of importance."""

import itertools
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from qpref_asp.errors import InputError, some
from qpref_asp.model.addends import Definition
from qpref_asp.model.constraints import Constraint
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Assignment
from qpref_asp.model.statements import Statement
from qpref_asp.model.sums import GivenAttributes
from qpref_asp.watch import lazy

_MOST_IN_CYCLE = 40
"""How many variables of a cycle its error message names."""


class CPRNet(Net):
    """A CPR-net: an acyclic CP-net with total orders, and with chains that say which variables matter more.

    A parent matters more than its child. Outcomes compare lexicographically along the one order that the arcs and the
    chains allow. While they allow several the net is unfinished: `check` lists its open pairs, and it can't be solved.

    >>> import qpref_asp as q
    >>> flat = q.CPRNet(
    ...     {"rent": ["low", "high"], "size": ["large", "small"]},
    ...     [q.Statement("rent", ["low", "high"]), q.Statement("size", ["large", "small"])],
    ...     importance=[["rent", "size"]],
    ...     constraints=[q.formula("rent = high or size = small")],
    ... )
    >>> next(q.solve(flat))
    {'rent': 'low', 'size': 'small'}
    """

    kind = "cpr-net"
    parts = ("preferences", "importance")
    by_flips = False
    dominance_encodings = ("nets.lp", "lexicographic_dominance.lp")

    def __init__(
        self,
        variables: Mapping[str, Collection[str]],
        preferences: Iterable[Statement],
        importance: Iterable[Sequence[str]] = (),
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
        if self.dependency_cycles:
            raise self._cycle_error()
        self._check_total_orders()

    def _check_total_orders(self) -> None:
        """Check that every row of every table orders all the values."""
        if all(order.total for order in self._orders):
            return
        for variable, table in self.tables.items():
            partial_rows = table.partial_rows()
            if partial_rows:
                gap = table.describe_gap(partial_rows[0])
                location = ("preferences", table.indexes[0]) if table.indexes else ("variables", variable)
                raise InputError(f"{gap}, but a CPR-net needs total orders", location)

    def _cycle_error(self) -> InputError:
        """Return the error for a cycle. It points at the last chain that has a part in it, or else at a statement."""
        cycle = self._some_cycle()
        edges = list(itertools.pairwise(cycle))
        cause = f"form a cycle: {some(cycle, _MOST_IN_CYCLE, ' -> ')}; a cp-theory may have one"
        for index in reversed(range(len(self.chains))):
            chain_edges = itertools.pairwise(self.chains[index].order)
            if set(edges).intersection(chain_edges):
                return InputError(f"arcs and importance {cause}", ("importance", index))
        parent, child = edges[0]
        return InputError(f"the parents {cause}", ("preferences", self._statement_with_arc(parent, child)))

    def _some_cycle(self) -> list[str]:
        """Return the variables along a cycle of arcs and importance, with the first one again at the end."""
        # Every variable of a strongly connected component has another before it, so going back must come round.
        component = set(self.dependency_cycles[0])
        variable = self.dependency_cycles[0][0]
        way_back = []
        while variable not in way_back:
            way_back.append(variable)
            variable = next(earlier for earlier in self.before[variable] if earlier in component)
        on_cycle = way_back[way_back.index(variable) :]
        return [variable, *reversed(on_cycle)]

    def _statement_with_arc(self, parent: str, child: str) -> int:
        """Return the index of the first statement that makes the child depend on the parent."""
        for index, statement in enumerate(self.preferences):
            if statement.variable == child and parent in statement.when:
                return index
        raise AssertionError(f"there is no arc from {parent} to {child}")

    @lazy
    def open_neighbours(self) -> Sequence[tuple[str, str]]:
        """The neighbours in `sequence` that no arc or chain joins. There are none just if no other order would do."""
        neighbours = itertools.pairwise(self.sequence)
        return [(earlier, later) for earlier, later in neighbours if earlier not in self.before[later]]

    def require_finished(self) -> None:
        """Refuse a net whose order of importance is not yet total."""
        super().require_finished()
        if self.open_neighbours:
            pairs = some(f"({first}, {second})" for first, second in self.open_neighbours)
            raise InputError(
                f"this CPR-net is unfinished: its open pairs include {pairs}; `qpref check` lists them all, "
                "and `qpref elicit` asks which variable matters more"
            )

    def restricted_parts(self, assignment: Assignment) -> dict[str, Any]:
        """Return the statements and the importance that remain once these variables have their values."""
        parts = super().restricted_parts(assignment)
        # One chain, as importance that ran through a removed variable would otherwise be lost.
        chain = [variable for variable in self.sequence if variable not in assignment]
        parts["importance"] = [chain] if len(chain) > 1 else []
        return parts
