"""Shrinks a dominance query before any search: prefix elimination, suffix fixing and forward pruning."""

import functools
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from qpref_asp import limits
from qpref_asp.asp.merging import members, merged_rows
from qpref_asp.model import graphs
from qpref_asp.model.kinds.net import Leap, Net
from qpref_asp.model.names import Assignment
from qpref_asp.model.orders import Order
from qpref_asp.model.tables import Row
from qpref_asp.reasoning.dominance.problem import Problem, Variable, WholeNet, affecting, closure
from qpref_asp.watch import checkpoint

_Values = tuple[str, ...]
_Steps = dict[str, set[str]]


class Unreachable(Exception):
    """On these variables of the problem, no flips lead to the goal."""

    def __init__(self, variables: Collection[str], problem: Problem) -> None:
        self.variables, self.problem = variables, problem


class Pruner:
    """Remembers restricted tables, as the queries on one net keep meeting the same ones."""

    def __init__(self, net: Net, whole: WholeNet, pruning: Collection[str]) -> None:
        self._net, self._whole, self._pruning = net, whole, pruning
        self._steps = functools.lru_cache(2**14)(self._possible_steps)
        self._variable = functools.lru_cache(2**14)(self._restricted)

    def pruned(self, better: Assignment, worse: Assignment) -> Problem:
        """The variables that may have to move, with the values, rows and leaps that still matter."""
        net = self._net
        differing = [variable for variable in net.sequence if better[variable] != worse[variable]]
        # Until its turn, a variable on a cycle may have any value.
        domains = {
            x: net.variables[x] for x in (net.with_ancestors(differing) if "suffix" in self._pruning else net.sequence)
        }
        for chain in net.chains:
            limits.enforce(
                sum(x in domains for x in chain.order),
                limits.CHAIN_VARIABLES,
                "variables of a chain in a dominance query",
            )
        for x in domains:
            checkpoint()
            if any(len(domains[freer]) > 1 for freer in net.freers(x)):
                continue
            context = tuple(domains[parent] for parent in net.tables[x].parents)
            rests = better[x] == worse[x] and all(len(values) == 1 for values in context)
            if "prefix" in self._pruning and rests and (net.acyclic or not net.tables[x].contradictory):
                domains[x] = (worse[x],)
            elif "forward" in self._pruning:
                upwards, downwards = self._steps(x, context)
                useful = graphs.reachable([worse[x]], upwards) & graphs.reachable([better[x]], downwards)
                domains[x] = tuple(value for value in net.variables[x] if value in useful)
                if not useful:
                    raise Unreachable([x], {})
        problem = {x: self._moving(x, domains) for x, values in domains.items() if len(values) > 1}
        if net.dependency_cycles:
            order, _ = graphs.nearly_topological(list(problem), affecting(problem))
            problem = {name: problem[name] for name in order}
        # Pruning cuts arcs, which can leave more variables that nothing depends on.
        return closure(problem, differing) if "suffix" in self._pruning else problem

    def _moving(self, name: str, domains: Mapping[str, _Values]) -> Variable:
        variable = self._variable(
            name, tuple(domains[parent] for parent in self._net.tables[name].parents), domains[name]
        )
        if not self._net.has_leaps:
            return variable
        leaps = list(_restricted_leaps(self._whole[name].leaps, name, domains))
        parents = {*variable.parents, *(parent for leap in leaps for parent in leap.condition)}
        freers = [freer for freer in self._whole[name].freers if len(domains[freer]) > 1]
        return variable._replace(parents=parents, leaps=leaps, freers=freers)

    def _rows(self, variable: str, context: tuple[_Values, ...]) -> Iterable[Row]:
        table = self._net.tables[variable]
        return table.rows_within(dict(zip(table.parents, context, strict=True)))

    def _possible_steps(self, variable: str, context: tuple[_Values, ...]) -> tuple[_Steps, _Steps]:
        upwards: _Steps = {}
        downwards: _Steps = {}
        for order in {row.order for row in self._rows(variable, context)}:
            for new, old in order.moves:
                upwards.setdefault(old, set()).add(new)
                downwards.setdefault(new, set()).add(old)
        return upwards, downwards

    def _restricted(self, variable: str, context: tuple[_Values, ...], values: _Values) -> Variable:
        domains = dict(zip(self._net.tables[variable].parents, context, strict=True))
        conditions: dict[Order, list[dict[str, _Values]]] = {}
        for condition, order in self._rows(variable, context):
            conditions.setdefault(order.among(values), []).append(condition)
        rows = [Row(each, order) for order, group in conditions.items() for each in _merged(group, domains)]
        return Variable(values, rows, {parent for row in rows for parent in row.condition})


def _restricted_leaps(leaps: Iterable[Leap], name: str, domains: Mapping[str, _Values]) -> Iterator[Leap]:
    for leap in leaps:
        chain = tuple(filter(None, (tuple(value for value in tier if value in domains[name]) for tier in leap.chain)))
        frees = [other for other in leap.frees if other in domains]
        if len(chain) > 1 and frees:
            met = {x: [value for value in domains[x] if value in values] for x, values in leap.condition.items()}
            if all(met.values()):
                yield Leap(chain, {x: values for x, values in met.items() if len(values) < len(domains[x])}, frees)


def _merged(conditions: Sequence[dict[str, _Values]], domains: Mapping[str, _Values]) -> Iterable[dict[str, _Values]]:
    """Fewer conditions that cover the same cases."""
    parents = list(conditions[0])
    plain = all(list(each) == parents and all(len(v) == 1 for v in each.values()) for each in conditions)
    if len(conditions) == 1 or not plain:
        return conditions
    columns = [domains[parent] for parent in parents]
    return [
        {
            parent: tuple(members(mask, values))
            for parent, values, mask in zip(parents, columns, row, strict=True)
            if mask.bit_count() < len(values)
        }
        for row in merged_rows([[values[0] for values in each.values()] for each in conditions], columns)
    ]
