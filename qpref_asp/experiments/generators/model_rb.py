"""Draws constraints by Model RB."""

import itertools
import math
from collections.abc import Sequence

import msgspec

from qpref_asp import limits
from qpref_asp.errors import InputError, warn
from qpref_asp.experiments.dice import Dice
from qpref_asp.experiments.generators.tables import count_assignments
from qpref_asp.model.constraints import TableConstraint


class ModelRB(msgspec.Struct, frozen=True, kw_only=True):
    """Random constraints on n variables: r n ln n tables, each forbidding the share `tightness` of its tuples.

    With `alpha`, domains have n^alpha values. If `forced`, one random outcome is never forbidden.

    >>> from qpref_asp.experiments import generate
    >>> len(generate("cpr-net", 10, constraints=ModelRB(r=1)).constraints)
    23
    """

    tightness: float = 0.25
    r: float = 0.5
    alpha: float | None = None
    arity: int = 2
    forced: bool = False


def check_model(model: ModelRB, variables: int, domain: int) -> None:
    """Raise if the model makes no sense for that many variables and values, or its tables would be too large."""
    if not (0 <= model.tightness <= 1 and 0 <= model.r < math.inf):
        raise InputError("tightness lies between 0 and 1, and r above 0")
    if not 1 <= model.arity <= variables:
        raise InputError("the arity lies between 1 and the number of variables")
    tuples = count_assignments(domain, model.arity)
    limits.enforce(tuples, limits.CONSTRAINT_ROWS, "tuples in a constraint")
    values_in_a_table = max(_forbidden_count(model, tuples), 1) * model.arity
    values = _table_count(model, variables) * values_in_a_table
    limits.enforce(values, limits.GENERATED_VALUES, "values in generated tables")


def random_constraints(
    dice: Dice, model: ModelRB, variables: Sequence[str], values: Sequence[str]
) -> list[TableConstraint]:
    """Return the model's tables of forbidden tuples."""
    tuples = list(itertools.product(values, repeat=model.arity))
    forbidden_count = _forbidden_count(model, len(tuples))
    table_count = _table_count(model, len(variables))
    if model.tightness and table_count and not forbidden_count:
        warn(f"a tightness of {model.tightness} rounds to none of a table's {len(tuples)} tuples")

    hidden_solution = {variable: dice.pick(values) for variable in variables}
    tables = []
    for _ in range(table_count):
        scope = dice.sample(variables, model.arity)
        if model.forced:
            spared = tuple(hidden_solution[variable] for variable in scope)
            candidates = dice.sample(tuples, forbidden_count + 1)  # one more, in case the spared one is among them
            forbidden = [row for row in candidates if row != spared][:forbidden_count]
        else:
            forbidden = dice.sample(tuples, forbidden_count)
        tables.append(TableConstraint(scope, sorted(forbidden), allowed=False))
    return tables


def _table_count(model: ModelRB, variables: int) -> int:
    """Return r n ln n, rounded."""
    r = min(model.r, limits.GENERATED_VALUES)  # a larger one is refused all the same, but might overflow a float
    return round(r * variables * math.log(variables))


def _forbidden_count(model: ModelRB, tuples: int) -> int:
    """Return how many of a table's tuples are forbidden."""
    most = tuples - 1 if model.forced else tuples
    return min(round(model.tightness * tuples), most)
