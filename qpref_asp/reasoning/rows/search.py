"""Finds the optimal candidates: first a skyline, and then, under conditions or importance, what its points dominate."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from qpref_asp import watch
from qpref_asp.model.answers.solution import Member
from qpref_asp.model.columns import cells
from qpref_asp.model.kinds.net import Net, flip_net
from qpref_asp.model.names import Condition, Outcome
from qpref_asp.model.orders import Order
from qpref_asp.model.sheets import Row
from qpref_asp.model.tables import Table
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.rows.box_index import BoxIndex
from qpref_asp.reasoning.rows.boxes import Downsets, is_within
from qpref_asp.reasoning.rows.candidates import Candidates
from qpref_asp.reasoning.rows.ranking import Tie, ranking
from qpref_asp.reasoning.rows.skyline import Coordinate, skyline
from qpref_asp.watch import lazy

_LARGEST_BATCH = 512


class RowSearch:
    """Answers `solve` from the candidates. A method that needs boxes may raise TooCostlyError."""

    def __init__(self, engines: Engines) -> None:
        self._candidates = engines.get(Candidates)
        self._instance = self._candidates.instance
        self._net = flip_net(self._instance)

    def members(self, given: Condition, *, ranked: bool = False) -> Iterator[Member]:
        """Yield the outcomes of `solve` with their rows: all of a total order, or the optimal ones of a partial one."""
        among = self._candidates.meeting(given)
        if self._net is None:
            yield from self._as_members(ranking(self._candidates, among), optimal=True)
            return
        taken: set[int] = set()
        yield from self._as_members(_noted(self._pareto_set(self._net, among), taken), optimal=True)
        if ranked:
            rest = [candidate for candidate in among if candidate not in taken]
            yield from self._as_members(ranking(self._candidates, rest), optimal=False)

    def optimal_rows(self) -> set[int]:
        """Return the rows of all the optimal outcomes."""
        among = self._candidates.meeting({})
        best = (
            self._pareto_set(self._net, among) if self._net else itertools.islice(ranking(self._candidates, among), 1)
        )
        return {self._candidates.row(candidate) for tie in best for candidate in tie}

    def rival(self, outcome: Outcome, given: Condition) -> Outcome | None:
        """Return the first optimal outcome that is strictly better than this feasible one, if there is one."""
        own_ranks = self._instance.ranks(outcome)
        for member in self.members(given):
            if self._instance.ranks(member.outcome) >= own_ranks:
                break
            if self._net is None:
                return member.outcome
            own_box = self._downsets.box_of(outcome)
            if any(is_within(own_box, box) for box in self._downsets.below(member.outcome)):
                return member.outcome
        return None

    def _pareto_set(self, net: Net, among: Sequence[int]) -> Iterator[Tie]:
        """Yield the candidates that no other dominates, along the lexicographic order."""
        watch.report("comparing the rows")
        survivors: list[int] = []
        for orders, group in self._comparable_groups(net, among):
            survivors += self._skyline(orders, group)
        ties = ranking(self._candidates, sorted(survivors))
        is_plain = all(not table.parents and table.order({}).total for table in net.tables.values())
        return ties if is_plain and not net.has_leaps else self._undominated(list(ties))

    def _comparable_groups(self, net: Net, among: Sequence[int]) -> Iterator[tuple[dict[str, Order], Sequence[int]]]:
        """Yield groups of candidates that have the same orders, and the same place in each that is partial.

        Each comes with its total orders. Within a group, a candidate that is as good in all of those and better in one
        dominates, as one sweep of flips leads to it.
        """
        tables = net.tables.values()
        keys = [self._keys(table, among) for table in tables if table.parents or not table.order({}).total]
        groups: dict[object, list[int]] = {}
        for candidate, key in zip(among, zip(*keys, strict=True), strict=False):
            groups.setdefault(key, []).append(candidate)
        for group in groups.values() if keys or not among else [among]:
            watch.checkpoint()
            orders = dict(net.walk(self._candidates.outcome(group[0]))) if len(group) > 1 else {}
            yield {variable: order for variable, order in orders.items() if order.total}, group

    def _keys(self, table: Table, among: Sequence[int]) -> list[tuple[int, int]]:
        """Return for each candidate which of the table's orders it has, and its place there if that is partial."""
        watch.checkpoint()
        own_codes = self._candidates.coding(table.variable).at(among)
        if table.parents:
            cases = list(zip(*(self._candidates.coding(parent).values(among) for parent in table.parents), strict=True))
            order_in = {case: table.order(dict(zip(table.parents, case, strict=True))) for case in set(cases)}
            orders = list(map(order_in.__getitem__, cases))
        else:
            orders = [table.order({})] * len(among)
        return [
            (id(order), 0 if order.total else self._candidates.places(table.variable, order)[code])
            for order, code in zip(orders, own_codes, strict=True)
        ]

    def _skyline(self, orders: dict[str, Order], group: Sequence[int]) -> Sequence[int]:
        if not orders:
            return group
        coordinates = []
        for variable, order in orders.items():
            codes = self._candidates.coding(variable).at(group)
            coordinates.append(Coordinate(codes, self._candidates.places(variable, order)))
        if len(group) * len(orders) < cells.MANY_CELLS:
            return [group[number] for number in skyline(coordinates)]
        from qpref_asp.reasoning.rows.large_skyline import large_skyline

        return [group[number] for number in large_skyline(coordinates)]

    def _undominated(self, ties: Sequence[Tie]) -> Iterator[Tie]:
        """Yield the ties that no earlier one dominates. Along the lexicographic order, no later one can."""
        firsts = [tie[0] for tie in reversed(ties)]  # the highest bit is the quickest to find
        index = BoxIndex(self._candidates, firsts, self._downsets)
        remaining = (1 << len(ties)) - 1
        while remaining:
            bit = remaining.bit_length() - 1
            yield ties[~bit]
            remaining ^= 1 << bit
            for box in self._downsets.below(self._candidates.outcome(firsts[bit])) if remaining else ():
                remaining ^= index.inside(box, remaining)

    @lazy
    def _downsets(self) -> Downsets:
        assert self._net is not None
        return Downsets(self._net)

    def _as_members(self, ties: Iterable[Tie], *, optimal: bool) -> Iterator[Member]:
        """Yield each outcome of the ties with its rows. Many are looked up at once, but few at first."""
        candidates = self._candidates
        variables = tuple(self._instance.variables)
        remaining = iter(ties)
        size = 1
        while batch := [candidate for tie in itertools.islice(remaining, size) for candidate in tie]:
            size = min(2 * size, _LARGEST_BATCH)
            outcomes = zip(*(candidates.coding(variable).values(batch) for variable in variables), strict=True)
            rows = list(map(candidates.row, batch))
            rows_of: dict[tuple[str, ...], dict[int, Row]] = {}
            for values, row, texts in zip(outcomes, rows, candidates.sheet.texts(rows), strict=True):
                rows_of.setdefault(values, {})[row] = texts
            for values, own in rows_of.items():
                in_order = list(own.values()) if len(own) == 1 else [own[row] for row in sorted(own)]
                yield Member(dict(zip(variables, values, strict=False)), optimal, rows=in_order)


def _noted(ties: Iterable[Tie], taken: set[int]) -> Iterator[Tie]:
    """Yield the ties, and add their candidates to a set."""
    for tie in ties:
        taken.update(tie)
        yield tie
