"""Checks the formulas of a text file: its constraints, its conditions and the sums of its `let` lines."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from qpref_asp import budget
from qpref_asp.errors import InputError, count, quote, shortened
from qpref_asp.formats.text import conditions
from qpref_asp.formats.text.conditions import Case
from qpref_asp.formats.text.grammar import parse_formula
from qpref_asp.formats.text.lines import ConstraintLine, If, LetLine, TableSyntax, at, error_at, name_at
from qpref_asp.formats.text.syntax import Comparison, Leaf, Syntax, Test, flattened
from qpref_asp.formats.text.tokens import Token
from qpref_asp.formats.text.vocabulary import TextVocabulary
from qpref_asp.model.addends import Sum, with_operands
from qpref_asp.model.checked_statements import refuse_derived_parent
from qpref_asp.model.checked_tests import checked_test, is_reversed
from qpref_asp.model.constraints import (
    Constraint,
    FormulaConstraint,
    TableConstraint,
    checked_constraints,
    formula_constraint,
)
from qpref_asp.model.formulas import AllDifferent, Among, Contains, Equal, Formula, PartlyAbsent, Term, Unequal
from qpref_asp.model.names import name
from qpref_asp.model.spelling_out import with_plain_tests
from qpref_asp.model.sums import Attributes, Inequality, names_an_attribute, tests_an_absent_value


class FormulaReader:
    """Checks each test and each comparison where it stands, against the `words` and the attributes."""

    def __init__(self, words: TextVocabulary, attributes: Attributes) -> None:
        self.words = words
        self._vocabulary = words.vocabulary
        self._attributes = attributes
        self._has_spreadsheets = words.vocabulary.has_spreadsheets

    # Constraints

    def constraint(self, line: ConstraintLine) -> Constraint:
        """Return the constraint that a line states."""
        label = None if line.label is None else name_at(line.label)
        if isinstance(line.body, TableSyntax):
            return self._table(label, line.body)
        by_the_clock = self._with_label_as_hour(line)
        try:
            constraint = self._formula_constraint(line.mark, label, line.body)
        except InputError:
            if by_the_clock is None:
                raise
            return by_the_clock
        if by_the_clock is not None:
            cause = f"{label} is the name of this constraint, which says `{shortened(str(constraint), 200)}`"
            self.words.warn(f"{cause}; if it is an hour, put the formula in parentheses", line.mark)
        return constraint

    def _formula_constraint(self, keyword: Token, label: str | None, body: Syntax) -> FormulaConstraint:
        """Return the constraint of a formula."""
        formula = flattened(body, self._term)
        with at(keyword):
            return formula_constraint(formula, label, self._vocabulary, self._attributes)

    def _with_label_as_hour(self, line: ConstraintLine) -> Constraint | None:
        """Return a line such as `constraint 18:00 <= x` as a constraint with no name, if it makes sense so."""
        label = line.label
        if label is None or not label.isdecimal():
            return None
        text = self.words.rest_of_line(label).partition("#")[0]
        if not re.match(r"[0-9]+:[0-5][0-9]", text):
            return None
        try:
            return checked_constraints([FormulaConstraint(parse_formula(text))], self._vocabulary, self._attributes)[0]
        except InputError:
            return None

    def _table(self, label: str | None, table: TableSyntax) -> TableConstraint:
        """Return the constraint of a table, without the rows that have a value which no row of a spreadsheet has."""
        scope = self.words.variables(table.scope)
        for variable, token in zip(scope, table.scope, strict=True):
            if self._vocabulary.is_derived(variable):
                raise error_at(f"{variable} is derived, so no table can have it; compare it in a formula", token)
        sets = [self.words.sets[variable] for variable in scope]
        rows = []
        for row in table.rows:
            if len(row) != len(scope):
                cause = f"this tuple has {count(len(row), 'value')}, but the scope has {count(len(scope), 'variable')}"
                raise error_at(cause, row[0])
            values = tuple(map(str, row))
            if not all(map(frozenset.__contains__, sets, values)):
                values = tuple(map(self.words.value, scope, row))
                if not all(map(frozenset.__contains__, sets, values)):
                    continue
            rows.append(values)
        return TableConstraint(scope, tuple(rows), table.keyword == "allow", label)

    # Conditions

    def cases(self, condition: If | None) -> list[Case]:
        """Return the cases in which a condition holds.

        If it names a value that no row has, a case that never holds keeps all its variables as parents.
        """
        if condition is None:
            return [{}]
        checked = flattened(condition.formula, self._term_of_a_condition)
        with at(condition.keyword):
            formula = with_plain_tests(checked, self._vocabulary, self._attributes)
            budget.spend_terms(len(formula))  # `others` repeats its condition for each variable
            found = conditions.cases(formula, self.words.domains)
            if found and not self._has_spreadsheets:
                return found
            return self._with_all_parents(found, checked)

    def _with_all_parents(self, found: list[Case], checked: Formula) -> list[Case]:
        """Return the cases with a dead one for the parents that they lack, or refuse a condition that can't be met."""
        parents = [x for term in checked if isinstance(term, Among | Inequality) for x in self._tested_variables(term)]
        tested = {parent for case in found for parent in case}
        lacking = [parent for parent in parents if parent not in tested]
        if lacking and any(map(self._misses, checked)):
            return [*found, dict.fromkeys(lacking, ())]
        if not found:
            raise InputError("no outcome meets this condition")
        return found

    def _misses(self, term: Term) -> bool:
        """Tell whether a term looks for something that a spreadsheet need not have."""
        if isinstance(term, Inequality):
            addends = [addend for side in term.stated_sides for addend in side]
            return any(tests_an_absent_value(addend, self._vocabulary) for addend in addends)
        return isinstance(term, PartlyAbsent | Contains) and self._vocabulary.may_lack_values(term.variable)

    def _tested_variables(self, term: Among | Inequality) -> list[str]:
        """Return the variables that a checked term names, derived ones too."""
        if isinstance(term, Inequality):
            left, right = term.stated_sides
            words = [addend.variable for addend in with_operands((*left, *right)) if addend.variable]
        elif isinstance(term, Equal | Unequal | AllDifferent):
            words = [term.variable, *term.values]
        else:
            words = [term.variable]
        return [variable for variable in map(self._vocabulary.find_variable, words) if variable is not None]

    def _term_of_a_condition(self, leaf: Leaf) -> Term:
        """Return a leaf as a term, or refuse one that has no parents to test."""
        term = self._term(leaf)
        if type(term) is Among:
            return term
        with at(leaf.variable if isinstance(leaf, Test) else leaf.mark):
            for variable in self._tested_variables(term):
                refuse_derived_parent(variable, self._vocabulary)
            if isinstance(term, Inequality) and term.computed:
                way = (
                    f"declare `variable met: true, false`, tie it with `constraint met <-> {shortened(str(term), 200)}`"
                )
                raise InputError(f"a condition can't multiply or divide columns; {way}, and test that")
        return term

    # Tests

    def _term(self, leaf: Leaf) -> Among | Inequality:
        """Return a leaf as a checked term."""
        if isinstance(leaf, Comparison):
            return self._comparison(leaf)
        if leaf.sort is AllDifferent:
            first, *others = self.words.variables([leaf.variable, *leaf.words])
            return AllDifferent(first, tuple(others))
        test = leaf.sort(self._subject(leaf), tuple(map(str, leaf.words)))
        try:
            checked = checked_test(test, self._vocabulary, self._attributes)
        except InputError:
            with (
                self.words.advising(leaf.words, self.words.domains.get(test.variable, ())),
                at(leaf.words),
            ):  # only now, as there may be millions of tests
                raise
        if isinstance(checked, PartlyAbsent):
            for token in [leaf.variable] if is_reversed(test, self._vocabulary) else leaf.words:
                self.words.is_absent(checked.variable, token)
        return checked

    def _subject(self, test: Test) -> str:
        """Return what a test is of: nearly always a variable."""
        if test.stands_alone:
            return self._lone_variable(test.variable)
        word = str(test.variable)
        if word in self.words.domains:
            return word
        with at(test.variable):
            is_attribute = names_an_attribute(word, self._vocabulary, self._attributes)
            if is_attribute or is_reversed(Among(word, tuple(map(str, test.words))), self._vocabulary):
                return word
        with self._advising_on([word]):
            return self.words.variable(test.variable)

    def _lone_variable(self, token: Token) -> str:
        """Return a variable that is a formula by itself. A spreadsheet may spell true and false in any letter case."""
        word = self.words.known_as(token)
        if word not in self.words.domains and not self._vocabulary.is_derived(word):
            for owner in self.words.domains:
                if word in self.words.sets[owner]:
                    advice = f"write `{owner} = {word}` or `{owner} in {{...}}`"
                    raise error_at(f"{quote(word)} is a value, not a variable; {advice}", token)
        variable = self.words.variable(token)
        values = frozenset(["a number"]) if self._vocabulary.is_derived(variable) else self.words.sets[variable]
        if self._vocabulary.may_lack_values(variable):
            values = frozenset(map(str.lower, values))
        if not values <= {"true", "false"}:
            raise error_at(f"{variable} can't stand alone, as its values are not true and false", token)
        return variable

    # Sums

    def check_definition(self, line: LetLine) -> None:
        """Check the names in a `let` line, before a formula that uses it would get the blame."""
        from qpref_asp.model.shorthand import checked_sum

        with at(line.mark), self._advising_on(_words_in(line.addends)):
            if self._vocabulary.has_listed(name(line.mark)):
                raise InputError(f"there is already a variable {quote(line.mark)}; give the sum another name")
            for addend in with_operands(checked_sum(line.addends, self._vocabulary, self._attributes)):
                if addend.literal and any(map(self._vocabulary.find_variable, addend.literal.split("/")[1:])):
                    raise InputError(f"{quote(addend.literal)} is no number")

    def _comparison(self, leaf: Comparison) -> Inequality:
        """Return a comparison with its weights."""
        from qpref_asp.model.resolution import resolved

        inequality = leaf.inequality
        with at(leaf.mark), self._advising_on(_words_in((*inequality.left, *inequality.right))):
            inequality = resolved(inequality, self._vocabulary, self._attributes)
        if inequality.stated:
            self.words.absences.note_in_formula((inequality,), self.words.location_of(leaf.mark))
        return inequality

    @contextmanager
    def _advising_on(self, words: list[str]) -> Iterator[None]:
        """Give a better cause to an error about one of these words, if it is nearly a sum."""
        try:
            yield
        except InputError as error:
            from qpref_asp.formats.text.advice import nearly_a_sum

            for word in words:
                if quote(word) in error.cause:
                    error.cause = nearly_a_sum(word, self._vocabulary, self._attributes) or error.cause
            raise


def _words_in(addends: Sum) -> list[str]:
    """Return the words that stand for sizes in a sum."""
    return [addend.sized_variable for addend in with_operands(addends) if addend.sized_variable]
