"""Tests a constraint on many rows at once, column by column."""

import itertools
from collections.abc import Callable, Sequence

from qpref_asp.model.constraints import PlainConstraint, TableConstraint
from qpref_asp.model.formulas import Among, Formula, Operator
from qpref_asp.model.sheets import Coding
from qpref_asp.model.sums import Inequality
from qpref_asp.watch import checkpoint

Codings = Callable[[str], Coding]


def meeting_constraint(constraint: PlainConstraint, rows: Sequence[int], coding: Codings) -> Sequence[int]:
    """Return those of the rows that meet the constraint."""
    if isinstance(constraint, TableConstraint):
        listed = set(map(tuple, constraint.rows))
        tuples = zip(*(coding(variable).values(rows) for variable in constraint.scope), strict=True)
        return [row for row, values in zip(rows, tuples, strict=True) if (values in listed) == constraint.allowed]
    met = _meeting_formula(constraint.terms, rows, coding)
    return list(filter(met.__contains__, rows))


def _meeting_formula(formula: Formula, rows: Sequence[int], coding: Codings) -> set[int]:
    """Return the rows in which the formula holds."""
    indexes: dict[str, dict[str, list[int]]] = {}
    last_use = {operand: index for index, term in enumerate(formula) for operand in getattr(term, "operands", ())}
    found: dict[int, set[int]] = {}
    for index, term in enumerate(formula):
        checkpoint()
        if isinstance(term, Among):
            if term.variable not in indexes:
                indexes[term.variable] = coding(term.variable).by_value(rows)
            with_value = indexes[term.variable]
            found[index] = {row for value in term.values for row in with_value.get(value, ())}
        elif isinstance(term, Inequality):
            found[index] = _meeting_comparison(term, rows, coding)
        else:
            found[index] = _connected(term.operator, [found[operand] for operand in term.operands], rows)
            for operand in set(term.operands):
                if last_use[operand] == index:
                    del found[operand]  # each may hold a million rows
    return found[len(formula) - 1]


def _connected(operator: Operator, operands: Sequence[set[int]], rows: Sequence[int]) -> set[int]:
    """Return the rows in which a connective holds, given those of its operands."""
    match operator:
        case "or":
            return set().union(*operands)
        case "and":
            return set.intersection(*operands) if operands else set(rows)
        case "not":
            failing = operands[0]
        case "->":
            failing = operands[0] - operands[1]
        case "<->":
            failing = operands[0] ^ operands[1]
    return set(rows) - failing


def _meeting_comparison(comparison: Inequality, rows: Sequence[int], coding: Codings) -> set[int]:
    """Return the rows whose weights add up to no more than the bound. A value without a weight fails."""
    weights = comparison.weights or {}
    for variable, own in weights.items():
        if not all(map(own.__contains__, coding(variable).names)):
            rows = coding(variable).rows_with(own, rows)
    totals = [0] * len(rows)
    for variable, own in weights.items():
        checkpoint()
        totals = list(map(int.__add__, totals, map(own.__getitem__, coding(variable).values(rows))))
    return set(itertools.compress(rows, map(comparison.bound.__ge__, totals)))
