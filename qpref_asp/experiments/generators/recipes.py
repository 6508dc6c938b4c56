"""Checks the options of `generate`, and puts a random instance together from its parts."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import msgspec

from qpref_asp import limits
from qpref_asp.errors import InputError
from qpref_asp.experiments.dice import Dice, ExactDice
from qpref_asp.experiments.generators.model_rb import ModelRB, check_model, random_constraints
from qpref_asp.experiments.generators.net_counts import check_countable
from qpref_asp.experiments.generators.nets import random_importance, random_statements
from qpref_asp.experiments.generators.queries import check_prefix, generate_tasks
from qpref_asp.experiments.generators.tables import TableDrawer, count_assignments
from qpref_asp.experiments.generators.trees import TreeDrawer
from qpref_asp.experiments.generators.uniform import uniform_statements
from qpref_asp.model.answers.base import Json
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds import Kind, kind_named
from qpref_asp.model.names import enforce_total_values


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
    uniform: bool = False,
) -> Instance:
    """Return a random instance, the same for the same arguments on any machine.

    Each variable has up to `in_degree` parents, all of which matter. `partial` is the share of a CP-net's rows with
    a partial order, and `branching` the chance that a tree's node has a child for each value, up to 64 paths.
    `cyclic` is the chance that a variable has one more parent, a later one. A theory without those is a TCP-net.

    With `uniform`, every acyclic CP-net with total orders and such parents has exactly the same chance.

    >>> list(generate("cp-net", 3, seed=1).variables)
    ['x1', 'x2', 'x3']
    >>> len({str(generate("cp-net", 2, seed, uniform=True).preferences) for seed in range(100)})
    12
    """
    model_options = {} if constraints is None else msgspec.structs.asdict(constraints)
    recipe = Recipe(
        kind=kind,
        variables=variables,
        seed=seed,
        domain=domain,
        in_degree=in_degree,
        partial=partial,
        cyclic=cyclic,
        branching=branching,
        uniform=uniform,
        **model_options,
    )
    return recipe.instance()


class Recipe(msgspec.Struct, frozen=True, kw_only=True):
    """The options of `qpref generate`, which settle one random instance and the tasks on it.

    There are constraints if any option of `ModelRB` is given. The others then have their defaults.

    >>> recipe = Recipe(kind="cp-net", variables=5, tightness=0.5, queries=2)
    >>> len(recipe.instance().constraints)
    4
    >>> [task["id"] for task in recipe.tasks()]
    ['solve', 'dominates-1', 'dominates-2']
    """

    kind: Kind
    variables: int = 10
    seed: int = 0
    domain: int | None = None
    in_degree: int = 2
    partial: float = 0
    cyclic: float = 0
    branching: float = 0.3
    uniform: bool = False
    tightness: float | None = None
    r: float | None = None
    alpha: float | None = None
    arity: int | None = None
    forced: bool = False
    queries: int = 10
    prefix: float = 0

    def check(self) -> None:
        """Raise InputError if the options make no sense, or ask for too much. This is quick, and generates nothing."""
        self._check_ranges()
        self._check_combinations()
        check_prefix(self.prefix, self.kind)
        self._check_limits()
        model = self._model_rb()
        if model is not None:
            check_model(model, self.variables, self._domain_size())

    def instance(self) -> Instance:
        """Return the instance."""
        self.check()
        variables = [f"x{number}" for number in range(1, self.variables + 1)]
        values = [str(number) for number in range(1, self._domain_size() + 1)]
        dice: Dice
        if self.uniform:
            dice = ExactDice(self.seed)
            parts = {"preferences": uniform_statements(dice, variables, values, self._most_parents())}
        else:
            dice = Dice(self.seed)
            parts = self._random_parts(dice, variables, values)
        model = self._model_rb()
        constraints = [] if model is None else random_constraints(dice, model, variables, values)
        return kind_named(self.kind).build(dict.fromkeys(variables, values), parts, constraints=constraints)

    def tasks(self) -> Iterator[Json]:
        """Return the tasks on the instance: one to solve it, and then the dominance queries."""
        return generate_tasks(self.instance(), self.queries, self.seed, prefix=self.prefix)

    def _random_parts(self, dice: Dice, variables: Sequence[str], values: Sequence[str]) -> dict[str, Any]:
        """Return the parts that the kind is built from. It ignores any that it doesn't have."""
        tables = TableDrawer(dice, values, self.partial)
        if "nodes" in kind_named(self.kind).parts:
            tree = TreeDrawer(dice, tables, self.in_degree, self.branching)
            return {"nodes": tree.draw(variables)}
        sequence = dice.shuffled(variables)
        statements = random_statements(dice, tables, sequence, self.in_degree, self.cyclic)
        if len(sequence) == 1:
            return {"preferences": statements}
        if self.kind == "cp-theory":
            return {"preferences": statements, "importance": random_importance(dice, sequence, values, statements)}
        return {"preferences": statements, "importance": [sequence]}

    def _model_rb(self) -> ModelRB | None:
        """Return the model of the constraints, or None if none of its options is given."""
        options = {"tightness": self.tightness, "r": self.r, "alpha": self.alpha, "arity": self.arity}
        given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
        if not given and not self.forced:
            return None
        return ModelRB(forced=self.forced, **given)

    def _domain_size(self) -> int:
        if self.alpha is not None:
            return max(2, round(math.pow(self.variables, self.alpha)))
        return 2 if self.domain is None else self.domain

    def _most_parents(self) -> int:
        return min(self.in_degree, self.variables - 1)

    def _check_ranges(self) -> None:
        """Raise for an option that is wrong by itself."""
        kind_named(self.kind)
        if self.variables < 1 or self.in_degree < 0:
            raise InputError("there must be a variable, and the in-degree can't be negative")
        if not all(0 <= share <= 1 for share in (self.partial, self.branching, self.cyclic)):
            raise InputError("a share or a chance lies between 0 and 1")
        if self.alpha is not None and not 0 < self.alpha <= 10:
            raise InputError("alpha lies above 0, and is at most 10")
        if self.domain is not None and self.domain < 2:
            raise InputError("a domain needs at least two values")
        if self.queries < 0:
            raise InputError("the number of queries can't be negative")

    def _check_combinations(self) -> None:
        """Raise for options that don't go together."""
        if self.uniform and self.kind != "cp-net":
            raise InputError("only a cp-net can be drawn uniformly")
        if self.uniform and (self.partial or self.cyclic):
            raise InputError("a uniform net has total orders and no cycles, so it takes neither partial nor cyclic")
        if self.kind not in ("cp-net", "cp-theory") and (self.partial or self.cyclic):
            raise InputError("only a cp-net or a cp-theory can have partial rows or cycles")
        if self.alpha is not None and self.domain is not None:
            raise InputError("alpha sets the domain size, so give only one of the two")

    def _check_limits(self) -> None:
        """Raise if the preferences would be too large."""
        # This comes first, as n^alpha might overflow a float.
        limits.enforce(self.variables, limits.GENERATED_VALUES, "values in generated tables")
        domain = self._domain_size()
        limits.enforce(domain, limits.DOMAIN_VALUES, "values in a domain")
        rows = count_assignments(domain, self._most_parents())
        limits.enforce(rows, limits.TABLE_ROWS, "rows in a generated table")
        limits.enforce(self.variables * rows * domain, limits.GENERATED_VALUES, "values in generated tables")
        enforce_total_values(self.variables * domain)
        if self.uniform:
            check_countable(self.variables, domain, self._most_parents())
