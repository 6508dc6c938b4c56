"""Picks the best rows of a table that a program has in memory."""

from collections.abc import Mapping
from typing import Any, TypeVar, cast

from qpref_asp.api.instances import Catalogue, loads
from qpref_asp.reasoning.reasoner import Reasoner
from qpref_asp.watch import Clock

Table = TypeVar("Table")


def select(table: Table, text: str | Mapping[str, Any], *, time_limit: float | None = None) -> Table:
    """Return the optimal rows of a table under the preferences and constraints of an instance in text, or as JSON.

    The table is a list of dicts, or one of pandas, polars or Arrow. The result is the same sort of object, and its
    rows keep their order, their types and their index.

    >>> import qpref_asp as q
    >>> tents = [{"tent": "Dome", "kg": 2.4, "price": 90}, {"tent": "Tarp", "kg": 0.6, "price": 120}]
    >>> q.select(tents, "kg: lowest \\n constraint price <= 100")
    [{'tent': 'Dome', 'kg': 2.4, 'price': 90}]
    """
    from qpref_asp.formats.sheets import frames

    rows = frames.listed(table)
    if len(rows) == 0:
        return cast(Table, frames.taken(rows, []))
    clock = Clock(time_limit)
    reasoner = clock.run(lambda: Reasoner(loads(text, constraints=Catalogue(rows))))
    numbers = reasoner.optimal_rows(clock.left)
    return cast(Table, frames.taken(rows, [number - 1 for number in numbers]))
