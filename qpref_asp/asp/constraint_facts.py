"""Constraints as facts. encodings/README.md documents the predicates."""

from collections.abc import Container, Iterator, Sequence

from qpref_asp.asp.merging import members, merged_rows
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
    return numbers | (given if len(set(numeric)) == len(numeric) else symbolic)


class ConstraintFacts:
    """The facts of the constraints. This form keeps each table as it was stated.

    Those `without` get none. Names matter only to people and to their own encodings, so they may be left out.
    """

    def __init__(
        self, instance: Instance, sums: StatedSums | LadderSums, without: Container[int] = (), *, named: bool = True
    ) -> None:
        self.instance, self.domains = instance, instance.domains
        self._sums, self._without, self._named = sums, without, named

    def __iter__(self) -> Iterator[str]:
        yield from self._sums.attributes()
        terms = 0
        keys = constraint_keys(self.instance)
        for number, constraint in enumerate(self.instance.constraints, 1):
            if number in self._without:
                continue
            checkpoint()
            key = keys[number]
            if self._named and constraint.name is not None:
                yield f"name({key},{term(constraint.name)})."
            if isinstance(constraint, FormulaConstraint):
                yield from self.formula(key, constraint.terms, terms + 1)
                terms += len(constraint.terms)
            elif isinstance(constraint, TableConstraint) and number in self.instance.identifiers.conflicts:
                yield from self.conflicts(key, constraint)
            elif isinstance(constraint, TableConstraint):
                yield from self.table(key, constraint)

    def conflicts(self, key: str, table: TableConstraint) -> Iterator[str]:
        x, y = map(term, table.scope)
        return (f"conflict({key},{x},{term(v)},{y},{term(w)})." for v, w in table.rows)

    def table(self, key: str, table: TableConstraint) -> Iterator[str]:
        scope = list(map(term, table.scope))
        yield _polarity(key, table) + "".join(f" scope({key},{i},{x})." for i, x in enumerate(scope, 1))
        for index, row in enumerate(table.rows, 1):
            yield " ".join(f"cell({key},{index},{x},{term(v)})." for x, v in zip(scope, row, strict=True))

    def formula(self, key: str, formula: Formula, first: int) -> Iterator[str]:
        for this, part in enumerate(formula, first):
            if isinstance(part, Among):
                yield among(this, *part)
            elif isinstance(part, Inequality):
                yield from self._sums.inequality(this, part)
            elif not part.operands:
                yield f"constant({this},{'true' if part.operator == 'and' else 'false'})."
            elif part.operator in ("and", "or"):
                yield " ".join(f"{CONNECTIVES[part.operator]}({this},{first + each})." for each in part.operands)
            else:
                yield f"{CONNECTIVES[part.operator]}({this},{','.join(str(first + i) for i in part.operands)})."
        yield f"require({key},{first + len(formula) - 1})."


class CompactFacts(ConstraintFacts):
    """The same constraints in fewer facts, for solving: rows are merged, and tables of two columns go to pairs.lp."""

    def __init__(
        self, instance: Instance, sums: StatedSums | LadderSums, without: Container[int] = (), *, named: bool = True
    ) -> None:
        super().__init__(instance, sums, without, named=named)
        self._sets: dict[tuple[str, int], str] = {}
        self._merged: dict[object, list[tuple[int, ...]]] = {}
        self._relations: dict[object, int] = {}
        self._labels: dict[tuple[str, ...], str] = {}

    def table(self, key: str, table: TableConstraint) -> Iterator[str]:
        return self._pair(key, table) if len(table.scope) == 2 else self._rows(key, table)

    conflicts = table

    def _pair(self, key: str, table: TableConstraint) -> Iterator[str]:
        """Few forbidden pairs are listed. Otherwise each value gets its partners, in both directions."""
        (x, y), (first, second) = map(term, table.scope), map(self.domains.__getitem__, table.scope)
        shape, known = (table.rows, table.allowed, first, second), len(self._relations)
        relation = self._relations.setdefault(shape, known + 1)
        listed = not table.allowed and 2 * len(table.rows) <= len(first) * len(second)
        yield f"relates({key},{relation},{x},{y})." + ("" if listed else f" relates({key},-{relation},{y},{x}).")
        if relation > known and listed:
            yield from [f"clash({relation},{term(v)},{term(w)})." for v, w in table.rows]
        elif relation > known:
            forward: dict[str, list[str]] = {value: [] for value in first}
            backward: dict[str, list[str]] = {value: [] for value in second}
            for v, w in table.rows:
                forward[v].append(w)
                backward[w].append(v)
            yield from self._partners(relation, forward, table.allowed, second)
            yield from self._partners(-relation, backward, table.allowed, first)

    def _partners(
        self, relation: int, listed: dict[str, list[str]], allowed: bool, other: Sequence[str]
    ) -> Iterator[str]:
        """Values with the same partners share one fact."""
        groups: dict[frozenset[str], list[str]] = {}
        for value, values in listed.items():
            groups.setdefault(frozenset(values), []).append(value)
        for named, group in groups.items():
            if len(named) != len(other) * allowed:
                sides = (tuple(group), tuple(v for v in other if (v in named) == allowed))
                for side in (side for side in sides if side not in self._labels):
                    label = self._labels[side] = term(side[0]) if len(side) == 1 else f"set({len(self._labels)})"
                    yield from [f"element({label},{each})." for each in terms_and_intervals(side) if len(side) > 1]
                yield f"partners({relation},{self._labels[sides[0]]},{self._labels[sides[1]]})."

    def _rows(self, key: str, table: TableConstraint) -> Iterator[str]:
        yield _polarity(key, table)
        domains: Sequence[Sequence[str]] = [self.domains[variable] for variable in table.scope]
        # Many constraints may share one relation.
        if (shape := (id(table.rows), *domains)) not in self._merged:
            self._merged[shape] = list(merged_rows(table.rows, domains))
        for index, row in enumerate(self._merged[shape], 1):
            cells = list(zip(table.scope, domains, row, strict=True))
            # A cell that holds the whole domain says nothing, but a row needs one cell to exist.
            cells = [(x, domain, mask) for x, domain, mask in cells if mask.bit_count() < len(domain)] or cells[:1]
            for variable, domain, mask in cells:
                if (variable, mask) not in self._sets:
                    yield self._set(variable, mask, members(mask, domain))
            yield " ".join([f"cell({key},{index},{term(x)},{self._sets[x, mask]})." for x, _, mask in cells])

    def _set(self, variable: str, mask: int, values: Sequence[str]) -> str:
        label = self._sets[variable, mask] = term(values[0]) if len(values) == 1 else f"set({len(self._sets)})"
        listed = terms_and_intervals(values) if len(values) > 1 else []
        return " ".join([f"member({term(variable)},{label},{each})." for each in listed])


def _polarity(key: str, table: TableConstraint) -> str:
    return f"{'allowed' if table.allowed else 'forbidden'}({key})."
