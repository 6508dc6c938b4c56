"""Seeded random instances and tasks."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

import msgspec

from qpref_asp import limits
from qpref_asp.errors import InputError, warn
from qpref_asp.experiments.dice import Dice
from qpref_asp.formats.json.writer import to_data
from qpref_asp.model.answers.base import Json
from qpref_asp.model.constraints import TableConstraint
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds import Kind, kind_named
from qpref_asp.model.kinds.net import flip_net
from qpref_asp.model.names import Outcome
from qpref_asp.model.nodes import Node
from qpref_asp.model.statements import Importance, Statement

_MOST_PATHS = 64
_ATTEMPTS = 50


class ModelRB(msgspec.Struct, frozen=True, kw_only=True):
    """Random constraints on n variables: r n ln n tables, each forbidding the share `tightness` of its tuples.

    With `alpha`, domains have n^alpha values. If `forced`, one random outcome is never forbidden.

    >>> len(generate("cpr-net", 10, constraints=ModelRB(r=1)).constraints)
    23
    """

    tightness: float = 0.25
    r: float = 0.5
    alpha: float | None = None
    arity: int = 2
    forced: bool = False


def generate(
    kind: Kind,
    variables: int = 10,
    seed: int = 0,
    *,
    domain: int | None = None,
    in_degree: int = 2,
    partial: float = 0,
    branching: float = 0.3,
    constraints: ModelRB | None = None,
    cyclic: float = 0,
) -> Instance:
    """Return a random instance, the same for the same arguments on any machine.

    Each variable has up to `in_degree` parents, all of which matter. `partial` is the share of a CP-net's rows with
    a partial order, and `branching` the chance that a tree's node has a child for each value, up to 64 paths.
    `cyclic` is the chance that a variable has one more parent, a later one. A theory without those is a TCP-net.

    >>> list(generate("cp-net", 3, seed=1).variables)
    ['x1', 'x2', 'x3']
    """
    built = kind_named(kind)
    _require(variables >= 1 and in_degree >= 0, "there must be a variable, and the in-degree can't be negative")
    _require(0 <= partial <= 1 and 0 <= branching <= 1 and 0 <= cyclic <= 1, "a share or a chance lies between 0 and 1")
    loose = kind in ("cp-net", "cp-theory")
    _require(loose or not (partial or cyclic), "only a cp-net or a cp-theory can have partial rows or cycles")
    if constraints and constraints.alpha is not None:
        _require(domain is None, "alpha sets the domain size, so give only one of the two")
        _require(0 < constraints.alpha <= 10, "alpha lies above 0, and is at most 10")
        domain = max(2, round(variables**constraints.alpha))
    size = 2 if domain is None else domain
    _require(size >= 2, "a domain needs at least two values")
    limits.enforce(size, limits.DOMAIN_VALUES, "values in a domain")
    rows = size ** min(in_degree, variables - 1, 64)
    limits.enforce(rows, limits.TABLE_ROWS, "rows in a generated table")
    limits.enforce(variables * rows * size, limits.GENERATED_VALUES, "values in generated tables")
    maker = _Maker(Dice(seed), [str(value) for value in range(1, size + 1)], in_degree, partial)
    names = [f"x{number}" for number in range(1, variables + 1)]
    domains = dict.fromkeys(names, maker.values)
    parts: dict[str, Any] = (
        {"nodes": maker.nodes(names, branching)} if "nodes" in built.parts else maker.net(names, cyclic)
    )
    if kind == "cp-theory":
        parts["importance"] = maker.trade_offs(parts["importance"][0] if variables > 1 else [], parts["preferences"])
    return built.build(domains, parts, constraints=maker.constraints(names, constraints))


def _require(condition: bool, cause: str) -> None:
    if not condition:
        raise InputError(cause)


class _Maker:
    def __init__(self, dice: Dice, values: list[str], in_degree: int, partial: float) -> None:
        self.dice, self.values, self.in_degree, self.partial = dice, values, in_degree, partial

    def table(self, variable: str, parents: Sequence[str]) -> list[Statement]:
        """Drawn again until every parent matters. Where that keeps failing, the variable gets fewer parents."""
        for attempt in itertools.count(1):
            rows = {case: self._order() for case in itertools.product(self.values, repeat=len(parents))}
            if all(self._matters(rows, index) for index in range(len(parents))):
                break
            parents = parents if attempt % _ATTEMPTS else parents[:-1]
        return [
            Statement(variable, order, dict(zip(parents, case, strict=True))) for case, order in rows.items() if order
        ]

    def _order(self) -> list[str]:
        order = self.dice.shuffled(self.values)
        if self.partial and self.dice.chance(self.partial):
            length = 1 + self.dice.below(len(order) - 1)
            return order[:length] if length > 1 else []
        return order

    def _matters(self, rows: dict[tuple[str, ...], list[str]], index: int) -> bool:
        return any(order != rows[*case[:index], self.values[0], *case[index + 1 :]] for case, order in rows.items())

    def net(self, names: Sequence[str], cyclic: float) -> dict[str, Any]:
        sequence, statements = self.dice.shuffled(names), []
        for place, variable in enumerate(sequence):
            earlier = self.dice.sample(range(place), min(place, self.in_degree))
            if cyclic and self.dice.chance(cyclic) and place + 1 < len(sequence):
                earlier.append(place + 1 + self.dice.below(min(4, len(sequence) - place - 1)))
            statements += self.table(variable, [sequence[index] for index in sorted(earlier)])
        return {"preferences": statements, "importance": [sequence] * (len(names) > 1)}

    def trade_offs(self, sequence: Sequence[str], statements: Sequence[Statement]) -> list[Importance]:
        """Some neighbours get an order of importance. Where no arc joins them, an earlier variable may reverse it."""
        arcs, chains = {(parent, each.variable) for each in statements for parent in each.when}, []
        for place in range(0, len(sequence) - 1, 2):
            pair = sequence[place : place + 2]
            if place and tuple(pair) not in arcs and self.dice.chance(0.5):
                selector, (value, *rest) = sequence[self.dice.below(place)], self.dice.shuffled(self.values)
                chains += [Importance(pair, {selector: value}), Importance(pair[::-1], {selector: rest})]
            elif self.dice.chance(0.7):
                chains.append(Importance(pair))
        return chains

    def nodes(self, names: Sequence[str], branching: float) -> list[Node]:
        """A path's parents are the variables above that don't branch: the others have one value down there."""
        nodes, ids, paths = [], (f"n{number}" for number in itertools.count(1)), 1
        pending: list[tuple[str, list[str], list[str]]] = [(next(ids), self.dice.shuffled(names), [])]
        for this, remaining, above in pending:
            while True:
                variable = remaining.pop()
                statements = self.table(variable, self.dice.sample(above, min(len(above), self.in_degree)))
                if remaining and paths + len(self.values) - 1 <= _MOST_PATHS and self.dice.chance(branching):
                    paths += len(self.values) - 1
                    children = {value: next(ids) for value in self.values}
                    nodes.append(Node(this, variable, statements, children=children))
                    pending += [(child, self.dice.shuffled(remaining), list(above)) for child in children.values()]
                    break
                nodes.append(Node(this, variable, statements, child := next(ids) if remaining else None))
                if child is None:
                    break
                this = child
                above.append(variable)
        return nodes

    def constraints(self, names: Sequence[str], model: ModelRB | None) -> list[TableConstraint]:
        if model is None:
            return []
        _require(0 <= model.tightness <= 1 and 0 <= model.r < math.inf, "tightness lies between 0 and 1, and r above 0")
        _require(1 <= model.arity <= len(names), "the arity lies between 1 and the number of variables")
        limits.enforce(len(self.values) ** min(model.arity, 64), limits.CONSTRAINT_ROWS, "tuples in a constraint")
        everything = list(itertools.product(self.values, repeat=model.arity))
        forbidden = min(round(model.tightness * len(everything)), len(everything) - model.forced)
        number = round(min(model.r, limits.GENERATED_VALUES) * len(names) * math.log(len(names)))
        limits.enforce(number * max(forbidden, 1) * model.arity, limits.GENERATED_VALUES, "values in generated tables")
        if model.tightness and number and not forbidden:
            warn(f"a tightness of {model.tightness} rounds to none of a table's {len(everything)} tuples")
        hidden = {variable: self.dice.pick(self.values) for variable in names}
        tables = []
        for _ in range(number):
            scope = self.dice.sample(names, model.arity)
            spared = tuple(hidden[variable] for variable in scope) if model.forced else None
            rows = [row for row in self.dice.sample(everything, forbidden + model.forced) if row != spared]
            tables.append(TableConstraint(scope, sorted(rows[:forbidden]), allowed=False))
        return tables


def generate_tasks(instance: Instance, queries: int = 10, seed: int = 0) -> Iterator[Json]:
    """Yield a task to solve the instance, and dominance queries on it.

    On a net or a theory they all pass the ordering test.

    >>> [task["id"] for task in generate_tasks(generate("cp-net"), queries=2)]
    ['solve', 'dominates-1', 'dominates-2']
    """
    data, dice = to_data(instance), Dice(seed)
    yield {"id": "solve", "task": "solve", "instance": data, "n": 0 if instance.by_flips else 1}
    pairs = (random_query(instance, dice) for _ in range(queries * _ATTEMPTS))
    for number, (better, worse) in enumerate(itertools.islice((p for p in pairs if p[0] != p[1]), queries), 1):
        yield {"id": f"dominates-{number}", "task": "dominates", "instance": data, "better": better, "worse": worse}


def random_query(instance: Instance, dice: Dice) -> tuple[Outcome, Outcome]:
    better, worse = ({x: dice.pick(values) for x, values in instance.variables.items()} for _ in range(2))
    settled: set[str] = set()
    net = flip_net(instance)
    for x in net.sequence if net else ():
        if net and settled.issuperset(net.before[x]):
            order = net.tables[x].order(worse)
            if order.prefers(worse[x], better[x]):
                better[x], worse[x] = worse[x], better[x]
            elif not order.prefers(better[x], worse[x]):
                better[x] = worse[x]
                settled.add(x)
    return better, worse
