"""Defines and checks hard constraints: tables, formulas, and ASP rules that only a solver can see into."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import msgspec

from qpref_asp import limits
from qpref_asp.errors import InputError, Location, count, inside
from qpref_asp.model import formulas
from qpref_asp.model.absences import Absences
from qpref_asp.model.checked_tests import checked_test
from qpref_asp.model.derived.totals import never_listed
from qpref_asp.model.formulas import AllDifferent, Among, Connective, Contains, Formula
from qpref_asp.model.names import Assignment, name
from qpref_asp.model.shown import Brief
from qpref_asp.model.spelling_out import spelled_out
from qpref_asp.model.sums import Attributes, Inequality
from qpref_asp.model.vocabulary import Vocabulary

_Rows = Sequence[Sequence[str]]


class ColumnarRows(Sequence[Sequence[str]]):
    """Marks the rows of a spreadsheet, which are in normal form already and are best not spelled out."""


class TableConstraint(Brief, msgspec.Struct, frozen=True, dict=True):
    """Requires that the variables in `scope` take the values of one of the rows if `allowed`, or else of none of them.

    >>> import qpref_asp as q
    >>> clash = q.TableConstraint(["main", "wine"], [["fish", "red"]], allowed=False, name="no red with fish")
    >>> clash.holds({"main": "fish", "wine": "red"})
    False
    >>> clash.holds({"main": "fish", "wine": "white"})
    True
    """

    scope: Sequence[str]
    rows: Sequence[Sequence[str]]
    allowed: bool = True
    name: str | None = None

    @cached_property
    def _row_set(self) -> frozenset[tuple[str, ...]]:
        return frozenset(map(tuple, self.rows))

    def holds(self, assignment: Assignment) -> bool:
        """Check an assignment that has a value for every variable in the scope."""
        row = tuple(map(assignment.__getitem__, self.scope))
        is_listed = row in self._row_set
        return is_listed == self.allowed


class FormulaConstraint(Brief, msgspec.Struct, frozen=True, dict=True):
    """Requires that a formula holds. `qpref_asp.formula` makes one from text. `wording` is how its own file puts it.

    >>> import qpref_asp as q
    >>> pairing = q.formula("main = fish -> wine = white")
    >>> pairing.scope
    ('main', 'wine')
    >>> pairing.holds({"main": "fish", "wine": "red"})
    False
    """

    terms: Formula
    name: str | None = None
    wording: str | None = None
    stated: Formula | None = None
    """The terms as they were given, if some had to be spelled out, as `X = Y` and `contains` do."""

    @cached_property
    def scope(self) -> tuple[str, ...]:
        """Return the variables that the formula reads, each once."""
        leaves = [term for term in self.terms if not isinstance(term, Connective)]
        return tuple({variable: None for leaf in leaves for variable in leaf.variables})

    def holds(self, assignment: Assignment) -> bool:
        """Check an assignment that has a value for every variable in the scope."""
        if any(isinstance(term, Contains | AllDifferent) for term in self.terms):
            raise InputError(
                "`contains` and `all different` need the values of an instance; ask one of its constraints"
            )
        possible = {variable: (assignment[variable],) for variable in self.scope}
        truths = formulas.evaluate(self.terms, possible)
        return bool(truths[-1])

    def __str__(self) -> str:
        from qpref_asp.model.formula_text import written_formula

        return written_formula(self.stated or self.terms)


class RulesConstraint(Brief, msgspec.Struct, frozen=True):
    """Requires that an ASP program over `value/2` has an answer set, once it is given the outcome.

    `included` has the name and the text of each further file of the program.

    >>> import qpref_asp as q
    >>> sold_out = q.RulesConstraint(":- value(wine,red).", "sold out")
    >>> wish = q.Statement("wine", ["red", "white"])
    >>> net = q.CPNet({"wine": ["red", "white"]}, [wish], constraints=[sold_out])
    >>> list(q.solve(net))
    [{'wine': 'white'}]
    """

    program: str
    name: str
    included: tuple[tuple[str, str], ...] = ()


PlainConstraint = TableConstraint | FormulaConstraint
Constraint = PlainConstraint | RulesConstraint


def checked_constraints(
    constraints: Iterable[Constraint], vocabulary: Vocabulary, attributes: Attributes, absences: Absences | None = None
) -> tuple[Constraint, ...]:
    """Return the constraints with their names in normal form and their comparisons resolved.

    A value that no row of a spreadsheet has gets a warning. Given `absences` can say where it stands.
    """
    absences = absences or Absences(vocabulary)
    has_spreadsheets = vocabulary.has_spreadsheets
    checked: list[Constraint] = []
    for index, constraint in enumerate(constraints):
        with inside("constraints", index):
            if not isinstance(constraint, Constraint):
                raise InputError("this is no constraint; `formula` makes one from text")
            label = None if constraint.name is None else name(constraint.name)
            if isinstance(constraint, TableConstraint):
                constraint = _checked_table(constraint, label, absences, ("constraints", index))
            elif isinstance(constraint, FormulaConstraint):
                terms = _checked_formula(constraint.stated or constraint.terms, vocabulary, attributes)
                if has_spreadsheets and not _was_checked(constraint):  # or it has had its warnings
                    absences.note_in_formula(terms, ("constraints", index, "formula"))
                constraint = formula_constraint(terms, label, vocabulary, attributes)
            checked.append(constraint)
    return tuple(checked)


def _was_checked(constraint: FormulaConstraint) -> bool:
    """Tell whether a constraint shows that it has been checked, as any that names an absent value does."""
    has_weights = any(isinstance(term, Inequality) and term.weights is not None for term in constraint.terms)
    return has_weights or constraint.stated is not None


def formula_constraint(
    checked: Formula, label: str | None, vocabulary: Vocabulary, attributes: Attributes
) -> FormulaConstraint:
    """Return the constraint of a formula whose tests are checked, with all their shorthand spelled out."""
    terms = spelled_out(checked, vocabulary, attributes)
    return FormulaConstraint(terms, label, stated=None if terms is checked else checked)


def _checked_formula(formula: Formula, vocabulary: Vocabulary, attributes: Attributes) -> Formula:
    """Return the formula with its tests in normal form and its comparisons resolved."""
    terms = list(formula)
    for index, term in enumerate(terms):
        if isinstance(term, Among):
            with inside("formula", index):
                terms[index] = checked_test(term, vocabulary, attributes)
        elif isinstance(term, Inequality):
            from qpref_asp.model.resolution import resolved

            terms[index] = resolved(term, vocabulary, attributes)
    return tuple(terms)


def _checked_table(
    table: TableConstraint, label: str | None, absences: Absences, location: Location
) -> TableConstraint:
    """Return the table with its scope and its rows in normal form, and without the rows that can't match."""
    vocabulary = absences.vocabulary
    with inside("scope"):
        scope = vocabulary.variables(table.scope)
        if not scope:
            raise InputError("a table needs at least one variable")
        for variable in filter(vocabulary.is_derived, scope):
            raise never_listed(variable, "no table can have it; compare it in a formula")
    key = "allowed" if table.allowed else "forbidden"
    with inside(key):
        limits.enforce(len(table.rows), limits.CONSTRAINT_ROWS, "tuples in a constraint")
        rows = tuple(map(tuple, table.rows))
        if not _are_normal(rows, scope, vocabulary):
            present = absences.present_rows(scope, rows, (*location, key))
            rows = tuple(_checked_row(index, rows[index], scope, vocabulary) for index in present)
        elif isinstance(table.rows, ColumnarRows) and scope == tuple(table.scope):
            return msgspec.structs.replace(table, name=label)
    return TableConstraint(scope, rows, table.allowed, label)


def _are_normal(rows: _Rows, scope: Sequence[str], vocabulary: Vocabulary) -> bool:
    """Check that the rows fit the scope as they are. By columns, that is much faster than by rows."""
    if not rows:
        return True
    if set(map(len, rows)) != {len(scope)}:
        return False
    columns = zip(*rows, strict=True)
    return all(vocabulary.sets[variable].issuperset(column) for variable, column in zip(scope, columns, strict=True))


def _checked_row(index: int, row: Sequence[str], scope: Sequence[str], vocabulary: Vocabulary) -> tuple[str, ...]:
    """Return one row in normal form. An error's location is the row's index, and then the cell's."""
    if len(row) != len(scope):
        cause = f"this tuple has {count(len(row), 'value')}, but the scope has {count(len(scope), 'variable')}"
        raise InputError(cause, (index,))
    values: list[str] = []
    try:
        # After an error, the list has the values before the bad one.
        values.extend(map(vocabulary.value, scope, row))
    except InputError as error:
        error.location = (index, len(values))
        raise
    return tuple(values)
