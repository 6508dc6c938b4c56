"""CPR-nets: CP-nets with a total order of importance."""

import itertools
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from qpref_asp.errors import InputError, some
from qpref_asp.model.constraints import Constraint
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Assignment
from qpref_asp.model.statements import Statement
from qpref_asp.model.sums import GivenAttributes
from qpref_asp.watch import lazy


class CPRNet(Net):
    """Outcomes compare lexicographically along the one order that arcs and importance chains allow."""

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
    ) -> None:
        super().__init__(variables, constraints, auxiliary, attributes)
        self._define_preferences(preferences, importance)
        if self.dependency_cycles:
            raise self._cycle_error()
        for variable, table in self.tables.items():
            for row in table.partial_rows():
                location = ("preferences", table.indexes[0]) if table.indexes else ("variables", variable)
                raise InputError(f"{table.describe_gap(row)}, but a CPR-net needs total orders", location)

    def _cycle_error(self) -> InputError:
        # Every variable of the component has another before it, so going back must come round.
        path, component = [self.dependency_cycles[0][0]], set(self.dependency_cycles[0])
        while (earlier := next(x for x in self.before[path[-1]] if x in component)) not in path:
            path.append(earlier)
        links = list(itertools.pairwise([earlier, *reversed(path[path.index(earlier) :])]))
        cause = (
            f"form a cycle: {some([links[0][0], *(link[1] for link in links)], 40, ' -> ')}; a cp-theory may have one"
        )
        for index, chain in reversed(list(enumerate(self.chains))):
            if set(links).intersection(itertools.pairwise(chain.order)):
                return InputError(f"arcs and importance {cause}", ("importance", index))
        parent, child = links[0]
        index = next(i for i, each in enumerate(self.preferences) if each.variable == child and parent in each.when)
        return InputError(f"the parents {cause}", ("preferences", index))

    @lazy
    def open_neighbours(self) -> Sequence[tuple[str, str]]:
        return [(a, b) for a, b in itertools.pairwise(self.sequence) if a not in self.before[b]]

    def require_finished(self) -> None:
        if self.open_neighbours:
            pairs = some(f"({first}, {second})" for first, second in self.open_neighbours)
            raise InputError(
                f"this CPR-net is unfinished: its open pairs include {pairs}; `qpref check` lists them all, "
                "and `qpref elicit` asks which variable matters more"
            )

    def restricted_parts(self, assignment: Assignment) -> dict[str, Any]:
        # One chain, as importance that ran through a removed variable would otherwise be lost.
        chain = [variable for variable in self.sequence if variable not in assignment]
        return super().restricted_parts(assignment) | {"importance": [chain] * (len(chain) > 1)}
