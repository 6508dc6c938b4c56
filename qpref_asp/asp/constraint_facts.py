"""Constraints as facts. encodings/README.md documents the predicates."""

import itertools
import math
from collections.abc import Container, Iterator, Sequence

from qpref_asp.asp.merging import members, merged_rows
from qpref_asp.asp.terms import term, terms_and_intervals
from qpref_asp.errors import InputError, shortened
from qpref_asp.model.constraints import FormulaConstraint, TableConstraint
from qpref_asp.model.formulas import Among, Formula, Operator
from qpref_asp.model.instance import Instance
from qpref_asp.model.numbers import EMPTY
from qpref_asp.model.sums import Inequality
from qpref_asp.model.weights import ladder_of
from qpref_asp.watch import checkpoint

CONNECTIVES: dict[Operator, str] = {
    "not": "negation",
    "and": "conjunction",
    "or": "disjunction",
    "->": "implication",
    "<->": "equivalence",
}
LARGEST = 2**31 - 2


class ConstraintFacts:
    """Constraints are numbered from 1. This form keeps each one as it was stated, for people to read."""

    def __init__(self, instance: Instance, without: Container[int] = ()) -> None:
        self.instance, self.domains, self._without = instance, instance.domains, without
        self._may_be_empty = {variable for variable, values in self.domains.items() if EMPTY in values}

    def __iter__(self) -> Iterator[str]:
        terms = 0
        for number, constraint in enumerate(self.instance.constraints, 1):
            if number in self._without:
                continue
            checkpoint()
            if constraint.name is not None:
                yield from self.name(number, constraint.name)
            if isinstance(constraint, FormulaConstraint):
                yield from self.formula(number, constraint.terms, terms + 1)
                terms += len(constraint.terms)
            elif isinstance(constraint, TableConstraint):
                yield from self.table(number, constraint)

    def name(self, number: int, name: str) -> Iterator[str]:
        yield f"name({number},{term(name)})."

    def table(self, number: int, table: TableConstraint) -> Iterator[str]:
        scope = list(map(term, table.scope))
        yield _polarity(number, table) + "".join(f" scope({number},{i},{x})." for i, x in enumerate(scope, 1))
        for index, row in enumerate(table.rows, 1):
            yield " ".join(f"cell({number},{index},{x},{term(v)})." for x, v in zip(scope, row, strict=True))

    def formula(self, number: int, formula: Formula, first: int) -> Iterator[str]:
        for this, part in enumerate(formula, first):
            if isinstance(part, Among):
                yield _among(this, *part)
            elif isinstance(part, Inequality):
                yield from self.inequality(this, part)
            elif not part.operands:
                yield f"constant({this},{'true' if part.operator == 'and' else 'false'})."
            elif part.operator in ("and", "or"):
                yield " ".join(f"{CONNECTIVES[part.operator]}({this},{first + each})." for each in part.operands)
            else:
                yield f"{CONNECTIVES[part.operator]}({this},{','.join(str(first + i) for i in part.operands)})."
        yield f"require({number},{first + len(formula) - 1})."

    def inequality(self, this: int, inequality: Inequality) -> Iterator[str]:
        """Each variable's weights as a ladder, so that their total is no more than their range."""
        weights = inequality.weights or {}
        ladders = {x: ladder_of(own, self.domains[x]) for x, own in weights.items()}
        if len(ladders) == 1 or not all(ladders.values()):
            variable = min(ladders, key=lambda x: len(ladders[x]))
            own = weights[variable]
            met = [value for value in self.domains[variable] if value in own and own[value] <= inequality.bound]
            yield _among(this, variable, met) if met else f"constant({this},false)."
            return
        rises = [high - low for ladder in ladders.values() for (_, low), (_, high) in itertools.pairwise(ladder)]
        unit = math.gcd(*rises) or 1
        if (total := sum(rises) // unit) > LARGEST:
            raise too_large(inequality)
        bound = (inequality.bound - sum(ladder[0][1] for ladder in ladders.values())) // unit
        yield f"at_most({this},{max(-1, min(bound, total))}). addend({this},{this},1)."
        for variable, ladder in ladders.items():
            x = term(variable)
            if variable in self._may_be_empty and EMPTY not in weights[variable]:
                yield f"addend({this},number({x}),0)."
            for place, ((lower, low), (value, high)) in enumerate(itertools.pairwise(ladder)):
                rung = f" rung({this},{x},{term(value)},{term(lower)})." if place else ""
                yield f"amount({this},{x},{term(value)},{(high - low) // unit}).{rung}"


class CompactFacts(ConstraintFacts):
    """The same constraints in fewer facts, for solving. Unless `paired`, all tables are left to tables.lp."""

    def __init__(self, instance: Instance, without: Container[int] = (), *, paired: bool = True) -> None:
        super().__init__(instance, without)
        self._paired = paired
        self._sets: dict[tuple[str, int], str] = {}
        self._merged: dict[object, list[tuple[int, ...]]] = {}
        self._relations: dict[object, int] = {}
        self._labels: dict[tuple[str, ...], str] = {}

    def name(self, number: int, name: str) -> Iterator[str]:
        return iter(()) if self._paired else super().name(number, name)

    def table(self, number: int, table: TableConstraint) -> Iterator[str]:
        return self._pair(number, table) if len(table.scope) == 2 and self._paired else self._rows(number, table)

    def _pair(self, number: int, table: TableConstraint) -> Iterator[str]:
        """Few forbidden pairs are listed. Otherwise each value gets its partners, in both directions."""
        (x, y), (first, second) = map(term, table.scope), map(self.domains.__getitem__, table.scope)
        key, known = (table.rows, table.allowed, first, second), len(self._relations)
        relation = self._relations.setdefault(key, known + 1)
        listed = not table.allowed and 2 * len(table.rows) <= len(first) * len(second)
        yield f"relates({number},{relation},{x},{y})." + ("" if listed else f" relates({number},-{relation},{y},{x}).")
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

    def _rows(self, number: int, table: TableConstraint) -> Iterator[str]:
        if len(table.scope) == 2 and not table.allowed:
            x, y = map(term, table.scope)
            yield from [f"conflict({number},{x},{term(v)},{y},{term(w)})." for v, w in table.rows]
            return
        yield _polarity(number, table)
        domains: Sequence[Sequence[str]] = [self.domains[variable] for variable in table.scope]
        # Many constraints may share one relation.
        if (key := (id(table.rows), *domains)) not in self._merged:
            self._merged[key] = list(merged_rows(table.rows, domains))
        for index, row in enumerate(self._merged[key], 1):
            cells = list(zip(table.scope, domains, row, strict=True))
            # A cell that holds the whole domain says nothing, but a row needs one cell to exist.
            cells = [(x, domain, mask) for x, domain, mask in cells if mask.bit_count() < len(domain)] or cells[:1]
            for variable, domain, mask in cells:
                if (variable, mask) not in self._sets:
                    yield self._set(variable, mask, members(mask, domain))
            yield " ".join([f"cell({number},{index},{term(x)},{self._sets[x, mask]})." for x, _, mask in cells])

    def _set(self, variable: str, mask: int, values: Sequence[str]) -> str:
        label = self._sets[variable, mask] = term(values[0]) if len(values) == 1 else f"set({len(self._sets)})"
        listed = terms_and_intervals(values) if len(values) > 1 else []
        return " ".join([f"member({term(variable)},{label},{each})." for each in listed])


def _polarity(number: int, table: TableConstraint) -> str:
    return f"{'allowed' if table.allowed else 'forbidden'}({number})."


def _among(this: int, variable: str, values: Sequence[str]) -> str:
    return " ".join(f"among({this},{term(variable)},{term(value)})." for value in values)


def too_large(inequality: Inequality) -> InputError:
    cause = "doesn't fit clingo's 32-bit integers; round its numbers, or give them in a larger unit"
    return InputError(f"the sum in `{shortened(str(inequality), 200)}` {cause}")
