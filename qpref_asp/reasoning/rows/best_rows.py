"""A shortcut: leaves out the rows of spreadsheets that can't be part of an optimal outcome.

A column is *monotone* if all that is done with it is to order it in one way, and to add it up: in totals that are
always wanted lowest, or always highest, and in comparisons that must hold. Take two rows that agree on all other
columns that are mentioned. If one is no worse in any of those orders and sums, and better in an order or a total, then
a swap improves any outcome with the other row.
"""

import math
import operator
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from qpref_asp.model.columns.domains import TypedValues
from qpref_asp.model.constraints import FormulaConstraint, RulesConstraint
from qpref_asp.model.derived.aims import SizeOrder
from qpref_asp.model.formulas import Connective, Formula
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Condition
from qpref_asp.model.orders import Order
from qpref_asp.model.projection import with_matching_rows
from qpref_asp.model.sheets import Sheet, sheets_among
from qpref_asp.model.sums import Inequality
from qpref_asp.watch import checkpoint

_Point = tuple[float, ...]
"""What a row adds to each criterion, and then to each bound."""


class _Sum(NamedTuple):
    """The weights of a sum that is the better the smaller it is, times its `sign`."""

    weights: Mapping[str, Mapping[str, int]]
    sign: int = 1


def with_best_rows(instance: Instance, given: Condition) -> Instance:
    """Return an instance with the same optimal outcomes under some choices, none of them on a total."""
    instance = with_matching_rows(instance, given)
    roles = _Roles(instance)
    constraints = [_best_of(each, roles) if isinstance(each, Sheet) else each for each in instance.constraints]

    # The fewer values a sum has, the smaller its ladder.
    domains = instance.vocabulary.domains
    auxiliary = instance.read_auxiliary
    for sheet in sheets_among(constraints):
        for column in roles.monotone.intersection(sheet.scope, auxiliary).difference(given):
            left = set(sheet.coding(column).values(sheet.kept))
            values = [value for value in domains[column] if value in left]
            auxiliary[column] = TypedValues.of(sheet.columns[column], values or domains[column])
    return instance.replace(constraints=constraints, auxiliary=auxiliary)


class _Roles:
    """What an instance does with its variables: its `criteria` and its `bounds` as sums, and which are `fixed`."""

    def __init__(self, instance: Instance) -> None:
        self.criteria: list[_Sum] = []
        self.bounds: list[_Sum] = []
        self.fixed: set[str] = set()
        """The variables that are mentioned, and not monotone."""
        self._add_preferences(instance)
        self._add_constraints(instance)
        self.monotone = {variable for each in (*self.criteria, *self.bounds) for variable in each.weights} - self.fixed

    def _add_preferences(self, instance: Instance) -> None:
        orders: dict[str, set[Order]] = {variable: set() for variable in instance.variables}
        for table, following in instance.stages:
            orders[table.variable].update(row.order for row in table.rows)
            self.fixed.update(table.parents)
            if isinstance(following, Mapping):  # a tree branches on it
                self.fixed.add(table.variable)
        for chain in instance.chains:
            self.fixed.update(chain.when)

        for variable, (order, *others) in orders.items():
            total = instance.totals.get(variable)
            if others or not order.total or order.has_ties:
                self.fixed.update(total.weights if total else [variable])
            elif total and isinstance(order, SizeOrder):
                self.criteria.append(_Sum(total.weights, 1 if order.aims[0].direction == "lowest" else -1))
            else:
                self.criteria.append(_Sum({variable: order.place}))

    def _add_constraints(self, instance: Instance) -> None:
        columns: set[str] = set()
        for constraint in instance.constraints:
            assert not isinstance(constraint, RulesConstraint)
            if isinstance(constraint, Sheet):
                self.fixed |= columns.intersection(constraint.scope)  # those that join two spreadsheets
                columns.update(constraint.scope)
            elif isinstance(constraint, FormulaConstraint) and (bounds := _required_bounds(constraint.terms)):
                self.bounds += [_Sum(bound.weights or {}) for bound in bounds]
            else:
                self.fixed.update(constraint.scope)


def _required_bounds(formula: Formula) -> list[Inequality]:
    """Return the comparisons of a formula that is just their conjunction, and nothing for any other."""
    is_conjunction = all(term.operator == "and" for term in formula if isinstance(term, Connective))
    leaves = [term for term in formula if not isinstance(term, Connective)]
    bounds = [leaf for leaf in leaves if isinstance(leaf, Inequality)]
    return bounds if is_conjunction and len(bounds) == len(leaves) else []


def _best_of(sheet: Sheet, roles: _Roles) -> Sheet:
    """Return the spreadsheet without the rows that another one improves on."""
    criteria = list(_amounts(roles.criteria, sheet, roles.monotone))
    if not criteria:
        return sheet
    points = zip(*criteria, *_amounts(roles.bounds, sheet, roles.monotone), strict=True)
    fixed = [sheet.coding(column).values(sheet.kept) for column in sheet.scope if column in roles.fixed]
    groups: dict[tuple[str, ...], dict[_Point, list[int]]] = {}
    for row, point, *values in zip(sheet.kept, points, *fixed, strict=True):
        groups.setdefault(tuple(values), {}).setdefault(point, []).append(row)
    kept = [row for group in groups.values() for point in _unbeaten(group, len(criteria)) for row in group[point]]
    return sheet.with_only(sorted(kept))


def _amounts(sums: Sequence[_Sum], sheet: Sheet, monotone: Collection[str]) -> Iterator[list[float]]:
    """Yield, for each of the sums that has monotone columns here, what those add in each row. Empty is worst."""
    for weights, sign in sums:
        columns = [column for column in sheet.scope if column in weights and column in monotone]
        if not columns:
            continue
        amounts: list[float] = [0] * len(sheet.kept)
        for column in columns:
            checkpoint()
            coding = sheet.coding(column)
            by_code = [sign * weights[column][name] if name in weights[column] else math.inf for name in coding.names]
            amounts = list(map(operator.add, amounts, map(by_code.__getitem__, coding.at(sheet.kept))))
        yield amounts


def _unbeaten(points: Collection[_Point], criteria: int) -> list[_Point]:
    """Return the points for which no other is as small everywhere, and smaller in one of the criteria."""
    unbeaten: list[_Point] = []
    for point in sorted(points):
        checkpoint()
        rivals = (other for other in reversed(unbeaten) if all(map(operator.le, other, point)))
        if not any(rival[:criteria] != point[:criteria] for rival in rivals):
            unbeaten.append(point)
    return unbeaten
