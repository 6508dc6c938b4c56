"""Wilson's CP-theories, which include TCP-nets."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from qpref_asp.model import graphs
from qpref_asp.model.constraints import Constraint
from qpref_asp.model.kinds.net import Leap, Net
from qpref_asp.model.names import Assignment, Condition
from qpref_asp.model.statements import Importance, Statement, can_hold
from qpref_asp.model.sums import GivenAttributes
from qpref_asp.watch import lazy

_Arcs = dict[str, list[tuple[str, Condition]]]
"""For each variable: those that must come before it, each with the condition under which it must."""
_MOST_CASES = 2_000


class CPTheory(Net):
    """One outcome dominates another when improving flips lead to it, and a flip may change less important variables.

    Orders may be partial or missing, parents and importance may form cycles, and statements may contradict each other.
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
    ) -> None:
        super().__init__(variables, constraints, auxiliary, attributes)
        self._define_preferences(preferences, importance)

    @lazy
    def has_leaps(self) -> bool:
        return any(s.regardless for s in self.preferences) or any(len(each.order) > 1 for each in self.chains)

    @lazy
    def _places(self) -> dict[str, list[tuple[Importance, int]]]:
        """The chains that name each variable, with its place in them."""
        places: dict[str, list[tuple[Importance, int]]] = {variable: [] for variable in self.variables}
        for chain in self.chains:
            for place, variable in enumerate(chain.order):
                places[variable].append((chain, place))
        return places

    def leaps(self, variable: str) -> Sequence[Leap]:
        """A chain of importance adds a copy of each statement, regardless of the rest of the chain."""
        stated = [(each, each.chain(self.variables), each.condition) for each in self.tables[variable].statements]
        leaps = [Leap(chain, when, each.regardless, (each,)) for each, chain, when in stated if each.regardless]
        for importance, place in self._places[variable]:
            rest, needed = importance.order[place + 1 :], importance.condition
            for statement, chain, when in stated if rest else ():
                both = needed | {x: [v for v in values if v in needed.get(x, values)] for x, values in when.items()}
                leaps += [Leap(chain, both, rest, (statement, importance))] * all(both.values())
        return leaps

    def freers(self, variable: str) -> Collection[str]:
        chained = (earlier for chain, place in self._places[variable] for earlier in chain.order[:place])
        return dict.fromkeys([*(source for source, when in self._weighty[variable]), *chained])

    @lazy
    def _weighty(self) -> _Arcs:
        arcs: _Arcs = {variable: [] for variable in self.variables}
        for more, less, when in self._weighings():
            arcs[less].append((more, when))
        return arcs

    @lazy
    def _arcs(self) -> _Arcs:
        """What a flip reads must always come first, and what matters more only where it does."""
        arcs = {x: [*self._weighty[x], *((parent, {}) for parent in table.parents)] for x, table in self.tables.items()}
        for chain in self.chains:
            for variable in chain.order[:-1]:
                arcs[variable] += [(parent, {}) for parent in chain.when]
        return arcs

    def _can_be_ordered(self, component: Sequence[str]) -> bool:
        """Wilson's condition: whatever values the variables before it have, the arcs that are live form no cycle."""
        waiting: list[tuple[Collection[str], Assignment]] = [(set(component), {})]
        for _ in range(_MOST_CASES):
            if not waiting:
                return True
            part, known = waiting.pop()
            live = {x: [arc for arc in self._arcs[x] if arc[0] in part and can_hold(arc[1], known)] for x in part}
            for cycle in map(set, graphs.strong_components({x: [arc[0] for arc in live[x]] for x in sorted(part)})):
                inside = [when for x in sorted(cycle) for source, when in live[x] if source in cycle]
                decisive = next((x for when in inside for x in when if x not in cycle and x not in known), None)
                if inside and decisive is None:
                    return False
                waiting += [(cycle, {**known, decisive: v}) for v in self.variables[decisive]] if decisive else []
        return False

    @lazy
    def _turns(self) -> dict[int, Sequence[int]]:
        """The stages whose order among themselves depends on earlier values, under each of them."""
        stage = {variable: index for index, variable in enumerate(self.sequence)}
        groups = [
            [stage[x] for x in component]
            for component in self.dependency_cycles
            if component not in self.cyclic_components
        ]
        return {index: group for group in groups for index in group}

    def next_stage(self, index: int | None, values: Assignment) -> int | None:
        if index in self._turns:
            assert index is not None
            stages = self._in_turn(self._turns[index], values)
            if index in stages and (following := next(stages, None)) is not None:  # `in` stops right after it
                return following
            index = self._turns[index][-1]
        first = super().next_stage(index, values)
        return next(self._in_turn(self._turns[first], values)) if first is not None and first in self._turns else first

    def _in_turn(self, group: Sequence[int], values: Assignment) -> Iterator[int]:
        """It reads only the values of the stages that it has passed."""
        rest = {self.sequence[index]: index for index in group}

        def is_due(variable: str) -> bool:
            live = (when for source, when in self._arcs[variable] if source in rest)
            return not any(all(x in rest or values[x] in listed for x, listed in when.items()) for when in live)

        while rest:
            yield rest[variable := next(filter(is_due, rest))]
            del rest[variable]

    def restricted_parts(self, assignment: Assignment) -> dict[str, Any]:
        chains = [
            Importance(
                [x for x in each.order if x not in assignment],
                {x: v for x, v in each.when.items() if x not in assignment},
            )
            for each in self.chains
            if can_hold(each.condition, assignment)
        ]
        return super().restricted_parts(assignment) | {"importance": [each for each in chains if each.order[1:]]}
