"""Shrinks a dominance query before any search.

A query asks whether flips lead from the worse outcome (the start) to the better (the goal). Three rules apply:

- Suffix fixing drops the variables that are at their goal, as are all their descendants.
- Prefix elimination fixes a variable that is at its goal, and whose parents can't move.
- Forward pruning drops the values that lie on no way from a variable's start to its goal.
"""

import functools
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from qpref_asp import limits
from qpref_asp.asp.merging import members, merged_columns
from qpref_asp.model import graphs
from qpref_asp.model.kinds.net import Leap, Net
from qpref_asp.model.names import Assignment, Domains
from qpref_asp.model.orders import Order
from qpref_asp.model.tables import Row
from qpref_asp.reasoning.dominance.problem import Problem, Variable, WholeNet, affecting, closure
from qpref_asp.watch import checkpoint

_Values = tuple[str, ...]
_Context = tuple[_Values, ...]
"""The values that are left to each parent of a variable, in the order of its table's parents."""
_FlipGraph = dict[str, set[str]]
"""For each value of one variable, the values that are one flip away."""

_CACHED_TABLES = 2**14
"""How many restricted tables a pruner remembers, and how many graphs of their flips."""


class Unreachable(Exception):
    """On these variables of the problem, no flips lead to the goal."""

    def __init__(self, variables: Collection[str], problem: Problem) -> None:
        self.variables = variables
        self.problem = problem


class Pruner:
    """Applies the rules named in `pruning` to queries on one net.

    It remembers restricted tables, as the queries keep meeting the same ones.
    """

    def __init__(self, net: Net, whole: WholeNet, pruning: Collection[str]) -> None:
        self._net = net
        self._whole = whole
        self._pruning = pruning
        self._cached_flip_graphs = functools.lru_cache(_CACHED_TABLES)(self._flip_graphs)
        self._cached_restricted = functools.lru_cache(_CACHED_TABLES)(self._restricted)

    def domains(self, better: Assignment, worse: Assignment) -> Domains:
        """Return the variables that matter, in sequence, with the values that they may need.

        Raise Unreachable if forward pruning leaves some variable no way to its goal.
        """
        net = self._net
        differing = [name for name in net.sequence if better[name] != worse[name]]
        relevant = net.with_ancestors(differing) if "suffix" in self._pruning else net.sequence
        # Until its turn, a variable on a cycle may have any value.
        domains = {name: net.variables[name] for name in relevant}
        for chain in net.chains:
            length = sum(name in domains for name in chain.order)
            limits.enforce(length, limits.CHAIN_VARIABLES, "variables of a chain in a dominance query")
        self._narrow(domains, better, worse)
        return domains

    def pruned(self, domains: Domains, better: Assignment, worse: Assignment) -> Problem:
        """Return the variables that may have to move within the domains, with the rows and leaps that still matter."""
        problem = {name: self._moving_variable(name, domains) for name, values in domains.items() if len(values) > 1}
        if self._net.dependency_cycles:
            turns, _ = graphs.nearly_topological(list(problem), affecting(problem))
            problem = {name: problem[name] for name in turns}
        if "suffix" in self._pruning:
            # Pruning cuts arcs, which can leave more variables that nothing depends on.
            return closure(problem, [name for name in problem if better[name] != worse[name]])
        return problem

    def _narrow(self, domains: dict[str, _Values], better: Assignment, worse: Assignment) -> None:
        """Narrow the domains in place by prefix elimination and forward pruning, each after those of its parents."""
        net = self._net
        eliminates_prefix = "prefix" in self._pruning
        prunes_forward = "forward" in self._pruning
        for name in domains:
            checkpoint()
            # The leap of a more important variable may give this one any value.
            if any(len(domains[freer]) > 1 for freer in net.freers(name)):
                continue
            table = net.tables[name]
            context = tuple([domains[parent] for parent in table.parents])
            start = worse[name]
            goal = better[name]
            has_arrived = start == goal and all(len(values) == 1 for values in context)
            # Under a contradictory table, a variable can leave its goal and come back to it.
            if eliminates_prefix and has_arrived and (net.acyclic or not table.contradictory):
                domains[name] = (start,)
            elif prunes_forward:
                upwards, downwards = self._cached_flip_graphs(name, context)
                on_the_way = graphs.reachable([start], upwards) & graphs.reachable([goal], downwards)
                if not on_the_way:
                    raise Unreachable([name], {})
                domains[name] = tuple([value for value in net.variables[name] if value in on_the_way])

    def _moving_variable(self, name: str, domains: Mapping[str, _Values]) -> Variable:
        """Return a variable that has several values left, with its rows and leaps restricted to the domains."""
        context = tuple([domains[parent] for parent in self._net.tables[name].parents])
        variable = self._cached_restricted(name, context, domains[name])
        if not self._net.has_leaps:
            return variable
        stated = self._whole[name]
        leaps = list(_restricted_leaps(stated.leaps, name, domains))
        parents = {*variable.parents}
        for leap in leaps:
            parents.update(leap.condition.keys())
        freers = [freer for freer in stated.freers if len(domains[freer]) > 1]
        return variable._replace(parents=parents, leaps=leaps, freers=freers)

    def _parent_domains(self, name: str, context: _Context) -> dict[str, _Values]:
        return dict(zip(self._net.tables[name].parents, context, strict=True))

    def _flip_graphs(self, name: str, context: _Context) -> tuple[_FlipGraph, _FlipGraph]:
        """Return the flips that some row allows in this context: from old values to new ones, and from new to old."""
        upwards: _FlipGraph = {}
        downwards: _FlipGraph = {}
        for order in self._net.tables[name].orders_within(self._parent_domains(name, context)):
            for new, old in order.moves:
                upwards.setdefault(old, set()).add(new)
                downwards.setdefault(new, set()).add(old)
        return upwards, downwards

    def _restricted(self, name: str, context: _Context, values: _Values) -> Variable:
        """Return the variable with only these values, and the rows that apply in this context. It has no leaps."""
        parent_domains = self._parent_domains(name, context)
        conditions_by_order: dict[Order, list[dict[str, _Values]]] = {}
        for condition, order in self._net.tables[name].rows_within(parent_domains):
            conditions_by_order.setdefault(order.among(values), []).append(condition)
        rows = []
        parents: set[str] = set()
        for order, conditions in conditions_by_order.items():
            for condition in _merged(conditions, parent_domains):
                rows.append(Row(condition, order))
                parents.update(condition.keys())
        return Variable(values, rows, parents)


def _restricted_leaps(leaps: Iterable[Leap], name: str, domains: Mapping[str, _Values]) -> Iterator[Leap]:
    """Yield those of a variable's leaps that can be made within the domains and free something, cut down to them."""
    for leap in leaps:
        chain = []
        for tier in leap.chain:
            if kept := [value for value in tier if value in domains[name]]:
                chain.append(tuple(kept))
        frees = [other for other in leap.frees if other in domains]
        if len(chain) < 2 or not frees:
            continue
        allowed = {}
        for parent, values in leap.condition.items():
            allowed[parent] = [value for value in domains[parent] if value in values]
        if not all(allowed.values()):
            continue
        # A test that every remaining value passes is left out, which cuts an arc.
        condition = {parent: values for parent, values in allowed.items() if len(values) < len(domains[parent])}
        yield Leap(tuple(chain), condition, frees)


def _merged(conditions: Sequence[dict[str, _Values]], domains: Mapping[str, _Values]) -> Iterable[dict[str, _Values]]:
    """Return fewer conditions that cover the same cases, if all give one value each to the same parents."""
    if len(conditions) == 1:
        return conditions
    parents = list(conditions[0])
    rows = []
    for condition in conditions:
        row = [values[0] for values in condition.values() if len(values) == 1]
        if list(condition) != parents or len(row) < len(parents):
            return conditions
        rows.append(row)

    columns = [domains[parent] for parent in parents]
    merged = []
    for masks in zip(*merged_columns(rows, columns), strict=True):
        condition = {}
        for parent, domain, mask in zip(parents, columns, masks, strict=True):
            if mask.bit_count() < len(domain):
                condition[parent] = tuple(members(mask, domain))
        merged.append(condition)
    return merged
