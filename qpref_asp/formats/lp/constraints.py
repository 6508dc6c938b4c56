"""Reads the constraints among the facts of an .lp instance."""

import itertools
import math
from collections.abc import Callable

from clingo import Symbol, SymbolType

from qpref_asp import budget, limits
from qpref_asp.asp.constraint_facts import CONNECTIVES
from qpref_asp.errors import Location
from qpref_asp.formats.lp.facts import Fact, Facts
from qpref_asp.formats.lp.sums import Sums
from qpref_asp.model.constraints import Constraint, FormulaConstraint, TableConstraint
from qpref_asp.model.formulas import FALSE, TRUE, Among, Connective, Formula, Operator, Term

_Key = tuple[Symbol, ...]
_OPERATORS: dict[str, Operator] = {predicate: operator for operator, predicate in CONNECTIVES.items()}


def stated_constraints(
    facts: Facts, sums: Sums, name: Callable[[Symbol], str], marks: dict[Location, Fact]
) -> list[Constraint]:
    """In the order of their identifiers. One that is not a number is also the constraint's name."""
    reader = _Reader(facts, sums, name)
    labels = {fact.arguments[0]: name(fact.arguments[1]) for fact in facts.of("name")}
    heads = [*facts.of("allowed"), *facts.of("forbidden"), *facts.of("require")]
    tables = {fact.arguments[0] for fact in heads if len(fact.arguments) == 1}
    facts.refuse((f for f in facts.of("cell") if f.arguments[0] not in tables), "no allowed/1 or forbidden/1 has it")
    conflicts: dict[_Key, list[Fact]] = {}
    for fact in facts.of("conflict"):
        conflicts.setdefault((fact.arguments[0], fact.arguments[1], fact.arguments[3]), []).append(fact)
    groups = [*([head] for head in heads), *conflicts.values()]
    for head in facts.of("require"):
        with facts.at(head):
            reader.pay_for(head.arguments[1])
    constraints: list[Constraint] = []
    for group in sorted(groups, key=lambda group: group[0].arguments[0]):
        head, key = group[0], group[0].arguments[0]
        label = labels.get(key, None if key.type == SymbolType.Number else name(key))
        marks["constraints", len(constraints)] = head
        if head.symbol.name == "require":
            constraints.append(FormulaConstraint(reader.formula(head), label))
        elif head.symbol.name == "conflict":
            rows = [[name(value) for value in fact.arguments[2::2]] for fact in group]
            constraints.append(TableConstraint(list(map(name, head.arguments[1::2])), rows, False, label))
        else:
            with facts.at(head):
                constraints.append(reader.table(head, label))
    return constraints


class _Reader:
    def __init__(self, facts: Facts, sums: Sums, name: Callable[[Symbol], str]) -> None:
        self.facts, self.sums, self.name = facts, sums, name
        self.cells, self.scopes = facts.grouped("cell"), facts.grouped("scope")
        self.members, self.domains = self._values("member", 2), self._values("domain", 1)
        self._sizes: dict[Symbol, tuple[int, int]] = {}  # terms, and terms with their values and addends
        self.definitions: dict[Symbol, tuple[str, list[Fact]]] = {}
        for predicate in ["constant", "among", "at_most", "below", *_OPERATORS]:
            for (key,), group in facts.grouped(predicate).items():
                several = predicate in ("conjunction", "disjunction", "among")
                mixed = predicate == "among" and group[0].arguments[1] != group[-1].arguments[1]
                if key in self.definitions or mixed or (len(group) > 1 and not several):
                    raise facts.error("this formula is already defined", group[-1])
                self.definitions[key] = predicate, group

    def _values(self, predicate: str, width: int) -> dict[_Key, list[str]]:
        """Return the last arguments of a predicate's facts as names, by the others."""
        groups = self.facts.grouped(predicate, width)
        return {key: [self.name(fact.arguments[-1]) for fact in group] for key, group in groups.items()}

    def table(self, head: Fact, label: str | None) -> TableConstraint:
        """A row without a cell for some variable stands for all of its values, and a set for its members."""
        key = tuple(head.arguments)
        cells = self.cells.get(key, [])
        scope = list({fact.arguments[2]: None for fact in [*self.scopes.get(key, []), *cells]})
        rows: dict[Symbol, dict[Symbol, list[str]]] = {}
        for fact in cells:
            _, row, variable, entry = fact.arguments
            if variable in rows.setdefault(row, {}):
                raise self.facts.error("the row already has a cell for this variable; a set takes member/3", fact)
            rows[row][variable] = self.members.get((variable, entry)) or [self.name(entry)]
        budget.spend_values(len(rows) * len(scope))
        domains = {variable: self.domains.get((variable,), []) for variable in scope}
        spelled_out = [list((domains | given).values()) for given in rows.values()]
        total = 0
        for columns in spelled_out:
            total += math.prod(map(len, columns))
            limits.enforce(total, limits.CONSTRAINT_ROWS, "tuples in a constraint")
        budget.spend_tuples(total, len(scope))
        tuples = [each for columns in spelled_out for each in itertools.product(*columns)]
        return TableConstraint(list(map(self.name, scope)), tuples, head.symbol.name == "allowed", label)

    def formula(self, head: Fact) -> Formula:
        """A subformula that several formulas share is spelled out in each."""
        terms: list[Term] = []
        finished: list[int] = []
        entered: set[Symbol] = set()
        stack = [(head.arguments[1], head, False)]
        while stack:
            key, user, expanded = stack.pop()
            if key not in self.definitions or (key in entered and not expanded):
                raise self.facts.error(
                    f"the formula {key} {'contains itself' if key in entered else 'is not defined'}", user
                )
            predicate, group = self.definitions[key]
            operands = [(each, fact) for fact in group for each in fact.arguments[1:]]
            if predicate not in _OPERATORS:
                terms.append(self._leaf(predicate, group))
            elif expanded:
                entered.remove(key)
                taken = [finished.pop() for _ in operands][::-1]
                terms.append(Connective(_OPERATORS[predicate], tuple(taken)))
            else:
                entered.add(key)
                stack += [(key, user, True), *((each, fact, False) for each, fact in reversed(operands))]
                continue
            finished.append(len(terms) - 1)
        return tuple(terms)

    def pay_for(self, whole: Symbol) -> None:
        """Check the limits on the terms, values and addends that a formula has once it is spelled out."""
        stack = [(whole, False)]
        while stack:
            key, expanded = stack.pop()
            predicate, group = self.definitions.get(key, ("", []))
            if predicate not in _OPERATORS:
                self._sizes[key] = (1, len(group) + self.sums.addend_count(key))
            elif expanded:
                sizes = [self._sizes[each] for fact in group for each in fact.arguments[1:]]
                terms, parts = map(sum, zip((1, 1), *sizes, strict=True))
                limits.enforce(terms, limits.FORMULA_TERMS, "terms in a formula")
                self._sizes[key] = (terms, parts)
            elif key not in self._sizes:
                self._sizes[key] = (0, 0)  # ends a cycle, which `formula` reports
                stack.append((key, True))
                stack += [(each, False) for fact in group for each in fact.arguments[1:]]
        budget.spend_terms(self._sizes[whole][1])

    def _leaf(self, predicate: str, group: list[Fact]) -> Term:
        if predicate in ("at_most", "below"):
            return self.sums.inequality(group[0])
        if predicate == "among":
            return Among(self.name(group[0].arguments[1]), tuple(self.name(fact.arguments[2]) for fact in group))
        if (truth := str(group[0].arguments[1])) not in ("true", "false"):
            raise self.facts.error("a constant is true or false", group[0])
        return TRUE if truth == "true" else FALSE
