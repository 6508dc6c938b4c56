"""Search-CPR and Search-LP, Algorithms 1 and 2. Where the paper exits, they put the outcome out and go on."""

from collections.abc import Generator, Iterator
from typing import Any

from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.lp_tree import LPTree
from qpref_asp.model.kinds.net import Net, flip_net
from qpref_asp.model.kinds.reduced_tree import Subtree, TreeReducer
from qpref_asp.model.names import Condition, Outcome, written_assignment
from qpref_asp.model.options import Propagation
from qpref_asp.paper.dominance import dominates
from qpref_asp.paper.propagation import Store
from qpref_asp.paper.recursion import Trace, outputs

_Call = Generator[Any, None, None]


def solve(instance: Instance, assumed: Condition, propagation: Propagation, trace: Trace | None) -> Iterator[Outcome]:
    """The feasible outcomes, best first. For a CP-net, those that no earlier one dominates."""
    members: list[Outcome] = []
    for outcome in _Search(instance, propagation, trace).outcomes(assumed):
        if net := flip_net(instance):
            if rival := next((member for member in members if dominates(net, member, outcome)), None):
                if trace:
                    trace(0, f"that outcome is dominated by {written_assignment(rival)}")
                continue
            members.append(outcome)
        yield dict(outcome)


class _Search:
    def __init__(self, instance: Instance, propagation: Propagation, trace: Trace | None) -> None:
        self.instance, self.trace = instance, trace
        self.store = Store(instance, propagation)

    def outcomes(self, assumed: Condition) -> Iterator[Outcome]:
        consistent = self.store.start(assumed)
        given = {x: value for x, value in self.store.assigned.items() if x in self.instance.variables}
        if self.trace and (given or not consistent):
            self.trace(0, f"from the start: {written_assignment(given) if consistent else 'inconsistent'}")
        if consistent and isinstance(self.instance, LPTree):
            reducer = TreeReducer(self.instance)
            yield from filter(None, outputs(self.search_lp(reducer, reducer.reduce(reducer.root, given), 0)))
        elif consistent and isinstance(self.instance, Net):
            yield from filter(None, outputs(self.search_cpr(self.instance, 0, 0)))

    def search_cpr(self, net: Net, removed: int, depth: int) -> _Call:
        """The sub-net is what K leaves of the net. Its first `removed` variables are known to be in K."""
        while removed < len(net.sequence) and net.sequence[removed] in self.store.assigned:
            removed += 1
        if removed == len(net.sequence):
            yield self.solution(depth)
            return
        variable = net.sequence[removed]  # it has no parents in the sub-net
        for value in net.tables[variable].order(self.store.assigned).values:
            mark = self.store.mark()
            if self.strengthen(variable, value, depth) is not None:
                yield self.search_cpr(net, removed, depth + 1)
            self.store.undo(mark)

    def search_lp(self, reducer: TreeReducer, tree: Subtree | None, depth: int) -> _Call:
        if tree is None:
            yield self.solution(depth)
            return
        variable = tree.table.variable  # the root, whose table is now unconditional
        for value in tree.table.order({}).values:
            mark = self.store.mark()
            if (induced := self.strengthen(variable, value, depth)) is not None:
                yield self.search_lp(reducer, reducer.reduce(tree, induced), depth + 1)
            self.store.undo(mark)

    def strengthen(self, variable: str, value: str, depth: int) -> Outcome | None:
        induced = self.store.strengthen(variable, value)
        if induced is not None:
            induced = {x: v for x, v in induced.items() if x in self.instance.variables}
        if self.trace:
            others = written_assignment({x: v for x, v in (induced or {}).items() if x != variable})
            remark = "  inconsistent" if induced is None else f"  induces {others}" if others else ""
            self.trace(depth, written_assignment({variable: value}) + remark)
        return induced

    def solution(self, depth: int) -> Outcome | None:
        outcome = {variable: self.store.assigned[variable] for variable in self.instance.variables}
        feasible = self.store.auxiliaries_have_values()
        if self.trace:
            self.trace(depth, f"solution {written_assignment(outcome)}" if feasible else "no auxiliary values fit")
        return outcome if feasible else None
