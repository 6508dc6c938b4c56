"""Turns tables and formulas into clauses."""

from qpref_asp.model import graphs
from qpref_asp.model.constraints import TableConstraint
from qpref_asp.model.formulas import Among, Connective, Formula, Term, Threshold
from qpref_asp.model.sums import Inequality
from qpref_asp.second_opinion.cnf import counting, sums
from qpref_asp.second_opinion.cnf.clauses import Clauses
from qpref_asp.second_opinion.cnf.values import Values

_Literals = dict[int, int]
"""The literal of each term of a formula, by its index."""


def add_table(values: Values, table: TableConstraint) -> None:
    """Require that the table holds.

    A forbidden row is a clause. With allowed rows, each value needs a *support*: one of the rows that have it. In a
    table of two columns the other value stands for the row. In any other a new Boolean does, which implies its values.
    """
    clauses = values.clauses
    columns = [values.literals[variable] for variable in table.scope]
    if not table.allowed:
        for row in table.rows:
            clauses.add(-column[value] for column, value in zip(columns, row, strict=True))
        return
    supports: dict[int, list[int]] = {literal: [] for column in columns for literal in column.values()}
    for row in dict.fromkeys(map(tuple, table.rows)):
        cells = [column[value] for column, value in zip(columns, row, strict=True)]
        if len(cells) == 2:
            first, second = cells
            supports[first].append(second)
            supports[second].append(first)
            continue
        is_chosen = clauses.new_boolean()
        for cell in cells:
            clauses.add([-is_chosen, cell])
            supports[cell].append(is_chosen)
    for literal, rows in supports.items():
        clauses.add([-literal, *rows])


def add_formula(values: Values, formula: Formula) -> None:
    """Require that the formula holds. One that is a clause already stays one."""
    last = len(formula) - 1
    parts = {index: term.subformulas for index, term in enumerate(formula) if isinstance(term, Connective)}
    # This leaves out the counters that the model adds to `at least N of`.
    needed = graphs.reachable(parts.get(last, ()), parts)
    literals: _Literals = {}
    for index in sorted(needed):
        literals[index] = _literal(values, formula[index], literals)
    for clause in _as_clauses(values, formula[last], literals):
        values.clauses.add(clause)


def _literal(values: Values, term: Term, literals: _Literals) -> int:
    """Return a literal that holds exactly if the term does."""
    clauses = values.clauses
    return clauses.all_of(map(clauses.any_of, _as_clauses(values, term, literals)))


def _as_clauses(values: Values, term: Term, literals: _Literals) -> list[list[int]]:
    """Return clauses that all hold exactly if the term does, given the literals of its parts."""
    if isinstance(term, Among):
        return [[values.among(term.variable, term.values)]]
    if isinstance(term, Inequality):
        assert term.weights is not None, "an instance has resolved its comparisons"
        return [[sums.at_most(values, term.weights, term.bound)]]
    operands = [literals[index] for index in term.subformulas]
    if isinstance(term, Threshold):
        return _threshold(values.clauses, operands, term.least, term.most)
    if term.operator == "and":
        return [[operand] for operand in operands]
    if term.operator == "or":
        return [operands]
    if term.operator == "not":
        return [[-operands[0]]]
    left, right = operands
    if term.operator == "->":
        return [[-left, right]]
    return [[-left, right], [left, -right]]


def _threshold(clauses: Clauses, literals: list[int], least: int, most: int) -> list[list[int]]:
    """Return clauses that all hold exactly if from `least` to `most` of the literals do."""
    if most >= len(literals):
        count = counting.counted(clauses, literals, least)
        return [[counting.reaches(count, least)]]
    count = counting.counted(clauses, literals, most + 1)
    return [[counting.reaches(count, least)], [-counting.reaches(count, most + 1)]]
