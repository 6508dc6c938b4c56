"""Fits the constraints of a file to an instance, whose domains may differ from those that the file declares."""

from collections.abc import Mapping, Sequence

import msgspec

from qpref_asp import budget
from qpref_asp.errors import in_file
from qpref_asp.model import formulas
from qpref_asp.model.constraints import Constraint, FormulaConstraint, RulesConstraint, TableConstraint
from qpref_asp.model.formulas import Among, Term
from qpref_asp.model.names import Domains
from qpref_asp.model.sums import Attributes, Inequality
from qpref_asp.model.vocabulary import Vocabulary

_Rows = Sequence[Sequence[str]]
_ValueSets = Mapping[str, frozenset[str]]


class ConstraintFile(msgspec.Struct, frozen=True):
    """Holds constraints to add to an instance, already checked, with the variables that their file declares."""

    variables: Domains
    constraints: Sequence[Constraint]
    attributes: Attributes = {}

    def fitted(self, vocabulary: Vocabulary, attributes: Attributes) -> list[Constraint]:
        """Return the constraints for an instance whose domains may differ from those declared here.

        A value that the instance lacks never matches, and one that this file lacks is ruled out.
        """
        constraints = list(self.constraints)
        for place, constraint in enumerate(constraints):
            if isinstance(constraint, FormulaConstraint) and Inequality in map(type, constraint.terms):
                constraints[place] = _over_all_files(constraint, vocabulary, attributes)
        actual_domains = vocabulary.domains
        differing = {
            x: own for x, own in self.variables.items() if own is not actual_domains[x] and own != actual_domains[x]
        }
        narrowing = _Narrowing(differing, vocabulary.sets)
        if narrowing.variables:
            constraints = [narrowing.applied(each) for each in constraints]
        for variable, declared in differing.items():
            actual = vocabulary.sets[variable]
            if not actual.issubset(declared):
                rows = tuple((value,) for value in declared if value in actual)
                constraints.append(TableConstraint((variable,), rows, name=f"domain of {variable}"))
        return constraints


def _over_all_files(constraint: FormulaConstraint, vocabulary: Vocabulary, attributes: Attributes) -> Constraint:
    """Return the constraint with its sums and counts taken over the instance and all its files, not just its own."""
    from qpref_asp.model.resolution import resolved

    if isinstance(constraint.wording, str) and not attributes:  # a feature model has no other sums that others add to
        return constraint
    terms = list(constraint.terms)
    for index, term in enumerate(terms):
        if isinstance(term, Inequality) and (term.stated or any(addend.attribute for addend in term.addends)):
            with in_file(constraint.name or ""):
                terms[index] = resolved(term, vocabulary, attributes)
    return msgspec.structs.replace(constraint, terms=tuple(terms))


def within(constraint: Constraint, declared: Domains, actual: _ValueSets) -> Constraint:
    """Return the constraint without the values that its file declares but the variable lacks: they never match."""
    if isinstance(constraint, RulesConstraint):
        return constraint
    in_scope = {variable: declared[variable] for variable in constraint.scope if variable in declared}
    return _Narrowing(in_scope, actual).applied(constraint)


class _Narrowing:
    """Takes out of constraints the values that are `declared` but not `actual`. Its `variables` have such values."""

    def __init__(self, declared: Domains, actual: _ValueSets) -> None:
        self.variables = {variable for variable, values in declared.items() if not actual[variable].issuperset(values)}
        self._actual = actual
        self._kept_rows: dict[object, _Rows] = {}

    def applied(self, constraint: Constraint) -> Constraint:
        """Return the constraint without those values."""
        if isinstance(constraint, RulesConstraint) or self.variables.isdisjoint(constraint.scope):
            return constraint
        if isinstance(constraint, TableConstraint):
            return TableConstraint(constraint.scope, self._rows(constraint), constraint.allowed, constraint.name)
        terms = tuple(map(self._term, constraint.terms))
        return msgspec.structs.replace(constraint, terms=terms, stated=None)

    def _rows(self, table: TableConstraint) -> _Rows:
        """Return the rows that can match. Tables that share their rows and their domains share the result too."""
        sets = [self._actual[variable] for variable in table.scope]
        key = (id(table.rows), *sets)
        if key not in self._kept_rows:
            with in_file(table.name or ""):
                budget.spend_values(len(table.rows))
            self._kept_rows[key] = tuple(row for row in table.rows if all(map(frozenset.__contains__, sets, row)))
        return self._kept_rows[key]

    def _term(self, term: Term) -> Term:
        if isinstance(term, Among):
            values = tuple(value for value in term.values if value in self._actual[term.variable])
            return Among(term.variable, values) if values else formulas.FALSE
        if isinstance(term, Inequality):
            return term.within(self._actual)
        return term
