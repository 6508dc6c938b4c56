"""Turns tables into the nogoods that tables.lp and pairs.lp stand for."""

from collections.abc import Sequence

from qpref_asp.asp.backend import GroundRules, Literals, Nogood
from qpref_asp.asp.merging import CompactTables, ValueSet, has_few_clashes, members
from qpref_asp.model.constraints import TableConstraint
from qpref_asp.model.names import Domains
from qpref_asp.watch import checkpoint


class _SetLiterals(dict[ValueSet, int]):
    """For each set of one variable's values, a literal that holds if it has one of them. Each is made on first use."""

    def __init__(self, rules: GroundRules, literals: Sequence[int]) -> None:
        self._rules = rules
        self.of_values = literals
        self.whole: ValueSet = (1 << len(literals)) - 1

    def __missing__(self, values: ValueSet) -> int:
        if values == self.whole:
            literal = self._rules.all_of([])
        else:
            literal = self._rules.any_of(members(values, self.of_values))
        self[values] = literal
        return literal


class TableClauses:
    """Gives the nogoods of tables, over the literals that the `values` have."""

    def __init__(self, rules: GroundRules, values: Literals, domains: Domains) -> None:
        self._rules = rules
        self._values = values
        self._domains = domains
        self._compact = CompactTables(domains)
        self._set_literals: dict[str, _SetLiterals] = {}

    def nogoods(self, table: TableConstraint) -> list[Nogood]:
        """Return nogoods that together say that the table holds."""
        if has_few_clashes(table, self._domains):
            return self._clashes(table)
        if len(table.scope) == 2:
            return self._partners(table)
        if table.allowed:
            return self._allowed_rows(table)
        return self._rows(table)

    def _within(self, variable: str) -> _SetLiterals:
        """Return the literals for sets of a variable's values."""
        if variable not in self._set_literals:
            by_value = self._values[variable]
            in_order = [by_value[value] for value in self._domains[variable]]
            self._set_literals[variable] = _SetLiterals(self._rules, in_order)
        return self._set_literals[variable]

    def _clashes(self, table: TableConstraint) -> list[Nogood]:
        """Return a nogood for each forbidden pair: the direct encoding."""
        first, second = table.scope
        of_first = self._values[first]
        of_second = self._values[second]
        return [(of_first[one], of_second[other]) for one, other in table.rows]

    def _partners(self, table: TableConstraint) -> list[Nogood]:
        """Return nogoods which say that a value of either variable needs one of its partners: the support encoding."""
        first, second = (self._values[variable] for variable in table.scope)
        forward, backward = self._compact.partners(table)
        any_of = self._rules.any_of
        nogoods: list[Nogood] = []
        for own, other, partners in [(first, second, forward), (second, first, backward)]:
            for group, its_partners in partners:
                in_group = any_of([own[value] for value in group])
                nogoods.append([in_group, *[-other[value] for value in its_partners]])
        return nogoods

    def _rows(self, table: TableConstraint) -> list[Nogood]:
        """Return, for each merged row, the literals of its cells. So they are the nogoods of a forbidden table."""
        literal_columns = []
        for variable, column in zip(table.scope, self._compact.columns(table), strict=True):
            literal_columns.append(list(map(self._within(variable).__getitem__, column)))
        return list(zip(*literal_columns, strict=True))

    def _allowed_rows(self, table: TableConstraint) -> list[Nogood]:
        """Return nogoods which say that some row fits the outcome, and that each value needs a row that has it."""
        fits = list(map(self._rules.all_of, self._rows(table)))
        nogoods: list[Nogood] = [[-row for row in fits]]
        for variable, column in zip(table.scope, self._compact.columns(table), strict=True):
            checkpoint()
            nogoods += self._supports(variable, column, fits)
        return nogoods

    def _supports(self, variable: str, column: Sequence[ValueSet], fits: Sequence[int]) -> list[Nogood]:
        """Return a nogood for each value: that the variable has it, though no row with it in this column fits."""
        rows_by_cell: dict[ValueSet, list[int]] = {}
        for cell, row in zip(column, fits, strict=True):
            rows_by_cell.setdefault(cell, []).append(row)
        within = self._within(variable)
        if within.whole in rows_by_cell:
            return []  # such a row backs every value
        nogoods = [[literal] for literal in within.of_values]
        for cell, rows in rows_by_cell.items():
            backed = self._rules.any_of(rows)
            for nogood in members(cell, nogoods):
                nogood.append(-backed)
        return [*nogoods]
