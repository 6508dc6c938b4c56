"""Constraints as facts. encodings/README.md documents the predicates."""

from collections.abc import Container, Hashable, Iterator, Sequence

from qpref_asp.asp.merging import CompactTables, Partners, ValueSet, has_few_clashes, members
from qpref_asp.asp.sum_facts import LadderSums, StatedSums, among
from qpref_asp.asp.terms import term, terms_and_intervals
from qpref_asp.model.constraints import FormulaConstraint, TableConstraint
from qpref_asp.model.formulas import Among, Formula, Operator
from qpref_asp.model.instance import Instance
from qpref_asp.model.sums import Inequality
from qpref_asp.watch import checkpoint

CONNECTIVES: dict[Operator, str] = {
    "not": "negation",
    "and": "conjunction",
    "or": "disjunction",
    "->": "implication",
    "<->": "equivalence",
}


def constraint_keys(instance: Instance) -> dict[int, str]:
    """Return the term that stands for each constraint, by its number. That is the number, or an .lp file's identifier.

    Constraints that share a term are waived together. So a file's own numbers are kept only if none is then repeated.
    """
    numbers = {number: str(number) for number in range(1, len(instance.constraints) + 1)}
    given = dict(enumerate(instance.identifiers.constraints, 1))
    symbolic = {number: key for number, key in given.items() if not key.lstrip("-").isdecimal()}
    numeric = [key for number, key in (numbers | given).items() if number not in symbolic]
    if len(set(numeric)) == len(numeric):
        return numbers | given
    return numbers | symbolic


class ConstraintFacts:
    """The facts of the constraints, a line at a time. This form keeps each table as it was stated.

    Those `without` get none. Names matter only to people and to their own encodings, so they may be left out.
    """

    def __init__(
        self, instance: Instance, sums: StatedSums | LadderSums, without: Container[int] = (), *, named: bool = True
    ) -> None:
        self.instance = instance
        self.domains = instance.domains
        self._sums = sums
        self._without = without
        self._named = named

    def __iter__(self) -> Iterator[str]:
        yield from self._sums.attributes()
        next_formula = 1
        keys = constraint_keys(self.instance)
        for number, constraint in enumerate(self.instance.constraints, 1):
            if number in self._without:
                continue
            checkpoint()
            key = keys[number]
            if self._named and constraint.name is not None:
                yield f"name({key},{term(constraint.name)})."
            if isinstance(constraint, FormulaConstraint):
                yield from self.formula(key, constraint.terms, next_formula)
                next_formula += len(constraint.terms)
            elif isinstance(constraint, TableConstraint) and number in self.instance.identifiers.conflicts:
                yield from self.conflicts(key, constraint)
            elif isinstance(constraint, TableConstraint):
                yield from self.table(key, constraint)

    def conflicts(self, key: str, table: TableConstraint) -> Iterator[str]:
        """Yield the forbidden pairs of a table that was read from conflict/5."""
        first, second = map(term, table.scope)
        for one, other in table.rows:
            yield f"conflict({key},{first},{term(one)},{second},{term(other)})."

    def table(self, key: str, table: TableConstraint) -> Iterator[str]:
        """Yield a table's scope, and then each of its rows."""
        scope = list(map(term, table.scope))
        columns = [f"scope({key},{place},{variable})." for place, variable in enumerate(scope, 1)]
        yield " ".join([_polarity(key, table), *columns])
        for index, row in enumerate(table.rows, 1):
            cells = zip(scope, row, strict=True)
            yield " ".join([f"cell({key},{index},{variable},{term(value)})." for variable, value in cells])

    def formula(self, key: str, formula: Formula, first: int) -> Iterator[str]:
        """Yield a formula's subformulas, which are numbered from `first` on, and then that it is required."""
        for number, part in enumerate(formula, first):
            if isinstance(part, Among):
                yield among(number, *part)
            elif isinstance(part, Inequality):
                yield from self._sums.inequality(number, part)
            else:
                yield _connective(number, part.operator, [first + operand for operand in part.operands])
        whole = first + len(formula) - 1
        yield f"require({key},{whole})."


class CompactFacts(ConstraintFacts):
    """The same constraints in fewer facts, for solving: rows are merged, and tables of two columns go to pairs.lp."""

    def __init__(
        self, instance: Instance, sums: StatedSums | LadderSums, without: Container[int] = (), *, named: bool = True
    ) -> None:
        super().__init__(instance, sums, without, named=named)
        self._compact = CompactTables(self.domains)
        self._relations: dict[Hashable, int] = {}
        self._cell_terms: dict[tuple[str, ValueSet], str] = {}
        self._partner_terms: dict[tuple[str, ...], str] = {}

    def table(self, key: str, table: TableConstraint) -> Iterator[str]:
        """Yield the facts of a table: for pairs.lp if it has two columns, and else for tables.lp."""
        return self._pair(key, table) if len(table.scope) == 2 else self._rows(key, table)

    conflicts = table

    def _pair(self, key: str, table: TableConstraint) -> Iterator[str]:
        """Yield the facts of a table of two columns. Its relation is stated only the first time that it is used."""
        x, y = map(term, table.scope)
        first, second = (self.domains[variable] for variable in table.scope)
        shape = (table.rows, table.allowed, first, second)
        known = len(self._relations)
        relation = self._relations.setdefault(shape, known + 1)
        is_new = relation > known

        yield f"relates({key},{relation},{x},{y})."
        if has_few_clashes(table, self.domains):
            if is_new:
                yield from [f"clash({relation},{term(v)},{term(w)})." for v, w in table.rows]
            return
        yield f"relates({key},-{relation},{y},{x})."
        if is_new:
            forward, backward = self._compact.partners(table)
            yield from self._partners(relation, forward)
            yield from self._partners(-relation, backward)

    def _partners(self, relation: int, partners: Partners) -> Iterator[str]:
        """Yield a fact for each group of values with the same partners, after those of any set that is new."""
        for group, its_partners in partners:
            yield from self._new_partner_set(group)
            yield from self._new_partner_set(its_partners)
            yield f"partners({relation},{self._partner_terms[group]},{self._partner_terms[its_partners]})."

    def _new_partner_set(self, values: tuple[str, ...]) -> list[str]:
        """Give a set of values a term, unless it has one, and return the facts that list its elements."""
        if values in self._partner_terms:
            return []
        label, listed = _set_term(values, len(self._partner_terms))
        self._partner_terms[values] = label
        return [f"element({label},{element})." for element in listed]

    def _rows(self, key: str, table: TableConstraint) -> Iterator[str]:
        """Yield the facts of a table's merged rows."""
        yield _polarity(key, table)
        for index, row in enumerate(zip(*self._compact.columns(table), strict=True), 1):
            cells = list(zip(table.scope, row, strict=True))
            # A cell that holds the whole domain says nothing, but a row needs one cell to exist.
            telling = [(x, values) for x, values in cells if values.bit_count() < len(self.domains[x])]
            facts = []
            for variable, values in telling or cells[:1]:
                if (variable, values) not in self._cell_terms:
                    facts += self._new_cell(variable, values)
                facts.append(f"cell({key},{index},{term(variable)},{self._cell_terms[variable, values]}).")
            yield " ".join(facts)

    def _new_cell(self, variable: str, values: ValueSet) -> list[str]:
        """Give a set of a variable's values a term, and return the facts that list its members."""
        label, listed = _set_term(members(values, self.domains[variable]), len(self._cell_terms))
        self._cell_terms[variable, values] = label
        return [f"member({term(variable)},{label},{member})." for member in listed]


def _set_term(values: Sequence[str], number: int) -> tuple[str, list[str]]:
    """Return the term for a set, and those for its values. A single value stands for itself, and needs none."""
    if len(values) == 1:
        return term(values[0]), []
    return f"set({number})", terms_and_intervals(values)


def _polarity(key: str, table: TableConstraint) -> str:
    """Return the fact that says whether a table's rows are allowed or forbidden."""
    predicate = "allowed" if table.allowed else "forbidden"
    return f"{predicate}({key})."


def _connective(number: int, operator: Operator, operands: Sequence[int]) -> str:
    """Return the facts of a subformula that joins others. An "and" of nothing is true, and such an "or" is false."""
    if not operands:
        truth = "true" if operator == "and" else "false"
        return f"constant({number},{truth})."
    predicate = CONNECTIVES[operator]
    if operator in ("and", "or"):
        return " ".join([f"{predicate}({number},{operand})." for operand in operands])
    return f"{predicate}({number},{','.join(map(str, operands))})."
