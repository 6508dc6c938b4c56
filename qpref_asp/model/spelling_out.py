"""Spells out the shorthand of a checked formula, so that it has only tests of values, comparisons and connectives."""

import itertools
from collections.abc import Mapping, Sequence
from fractions import Fraction

from qpref_asp import budget, limits
from qpref_asp.errors import InputError, quote
from qpref_asp.model.addends import Addend
from qpref_asp.model.derived.totals import never_listed
from qpref_asp.model.formulas import (
    FALSE,
    AllDifferent,
    Among,
    Connective,
    Contains,
    Equal,
    Formula,
    OfTotal,
    Operator,
    Pairing,
    PartlyAbsent,
    Term,
    Threshold,
    Unequal,
)
from qpref_asp.model.numbers import EMPTY
from qpref_asp.model.sums import Attributes, Inequality, Relation
from qpref_asp.model.vocabulary import Vocabulary

_ONE = Fraction(1)
_SHORTHAND = frozenset([Equal, Unequal, OfTotal, PartlyAbsent, Contains, AllDifferent])


def spelled_out(formula: Formula, vocabulary: Vocabulary, attributes: Attributes) -> Formula:
    """Return a checked formula without any shorthand. If it has none, that is the formula itself."""
    formula = with_plain_tests(formula, vocabulary, attributes)
    if Threshold not in map(type, formula):
        return formula
    from qpref_asp.model.thresholds import with_counters

    return with_counters(formula, vocabulary)


def with_plain_tests(formula: Formula, vocabulary: Vocabulary, attributes: Attributes) -> Formula:
    """Return a checked formula whose tests all just list values. Its thresholds stay."""
    if _SHORTHAND.isdisjoint(map(type, formula)):
        return formula
    speller = _Speller(vocabulary, attributes)
    new_index: list[int] = []
    for term in formula:
        if isinstance(term, Among):
            new_index.append(speller.add_test(term))
        else:
            new_index.append(speller.add(term.moved(new_index) if isinstance(term, Connective) else term))
    return tuple(speller.terms)


class _Speller:
    """Collects the `terms` of a formula. Each method adds some, and returns the index of the last."""

    def __init__(self, vocabulary: Vocabulary, attributes: Attributes) -> None:
        self._vocabulary = vocabulary
        self._attributes = attributes
        self.terms: list[Term] = []

    def add(self, term: Term) -> int:
        """Add one term."""
        self.terms.append(term)
        return len(self.terms) - 1

    def add_test(self, test: Among) -> int:
        """Add what a test of any sort stands for."""
        if isinstance(test, AllDifferent):
            return self._all_different(test.variables)
        if isinstance(test, Contains):
            return self._among(test.variable, self._values_containing(test.variable, test.values[0]))
        if isinstance(test, PartlyAbsent):
            present = self._vocabulary.sets[test.variable]
            return self._among(test.variable, [value for value in test.values if value in present])
        if type(test) is Among:
            return self.add(test)
        if all(map(self._has_values, (test.variable, *test.values))):
            return self._comparison_of_variables(test)
        return self._test_of_a_sum(test)

    def _join(self, operator: Operator, operands: Sequence[int]) -> int:
        """Add a connective."""
        return self.add(Connective(operator, tuple(operands)))

    def _among(self, variable: str, values: Sequence[str]) -> int:
        """Add a test that may have no values left."""
        return self.add(Among(variable, tuple(values)) if values else FALSE)

    def _has_values(self, word: str) -> bool:
        """Tell whether a word is a variable whose values are listed."""
        return self._vocabulary.has_listed(word) and not self._vocabulary.is_derived(word)

    def _values_containing(self, variable: str, text: str) -> list[str]:
        """Return the values that have the text in one of their cells, in any letter case."""
        if self._vocabulary.is_derived(variable):
            raise never_listed(variable, "it contains no text")
        column = self._vocabulary.column(variable)
        budget.spend_values(len(column.texts))
        values = column.containing(text)
        if not values and not column.has_header:
            raise InputError(f"no value of {variable} contains {quote(text)}")
        return values

    def _test_of_a_sum(self, test: Among) -> int:
        """Add the comparisons that stand for a test of something that has no values to test."""
        cases = []
        for word in test.values:
            if word == EMPTY:  # only an empty sum fails to compare with itself
                cases.append(self._join("not", [self._compare(test.variable, "<=", test.variable)]))
            elif isinstance(test, Unequal) and self._vocabulary.find_variable(word):
                sides = [self._compare(test.variable, "<", word), self._compare(test.variable, ">", word)]
                cases.append(self._join("not", [self._join("or", sides)]))
            else:
                sides = [self._compare(test.variable, "<=", word), self._compare(test.variable, ">=", word)]
                cases.append(self._join("and", sides))
        return cases[0] if len(cases) == 1 else self._join("or", cases)

    def _compare(self, left: str, relation: Relation, right: str) -> int:
        """Add a comparison of two words."""
        return self._add_resolved(Inequality((Addend(_ONE, left),), relation, (Addend(_ONE, right),)))

    def _add_resolved(self, inequality: Inequality) -> int:
        """Add a comparison with its weights."""
        from qpref_asp.model.resolution import resolved

        return self.add(resolved(inequality, self._vocabulary, self._attributes))

    def _comparison_of_variables(self, test: Among) -> int:
        """Add a case for each class of equal values. Under `!=`, an empty value is a case too."""
        from qpref_asp.model.columns.pairing import counterparts

        one, (other,) = test
        classes: dict[Sequence[str], list[str]] = {}
        for value, equals in counterparts(self._vocabulary.column(one), self._vocabulary.column(other)).items():
            classes.setdefault(equals, []).append(value)
        budget.spend_terms(3 * len(classes))
        cases = []
        for own, others in classes.items():
            cases.append(self.add(Pairing("and", (self._among(one, own), self._among(other, others)))))
        if isinstance(test, Unequal):
            cases += self._tests_for_empty([one, other])
        return self._join("or", cases)

    def _tests_for_empty(self, variables: Sequence[str]) -> list[int]:
        """Add a test for the empty value to each variable that has it, and return them all."""
        return [self._among(variable, [EMPTY]) for variable in variables if EMPTY in self._vocabulary.sets[variable]]

    def _all_different(self, variables: Sequence[str]) -> int:
        """Add that no value is taken twice: by one sum for each value where that is possible, and else by pairs."""
        from qpref_asp.model.columns.pairing import equality_keys

        keys = None
        if all(map(self._has_values, variables)):
            keys = equality_keys(list(map(self._vocabulary.column, variables)))
        if keys is None:
            return self._join("and", self._pairwise_different(variables))
        parts = [self._join("not", [test]) for test in self._tests_for_empty(variables)]
        return self._join("and", parts + self._taken_at_most_once(variables, keys))

    def _pairwise_different(self, variables: Sequence[str]) -> list[int]:
        """Add `X != Y` for each two variables, and return them all."""
        pairs = len(variables) * (len(variables) - 1) // 2
        limits.enforce(pairs, limits.FORMULA_TERMS, "pairs that one `all different` stands for")
        budget.spend_terms(pairs)
        parts = []
        for one, other in itertools.combinations(variables, 2):
            parts.append(self._join("not", [self.add_test(Unequal(one, (other,)))]))
        return parts

    def _taken_at_most_once(self, variables: Sequence[str], keys: Mapping[str, object]) -> list[int]:
        """Add for each class of equal values that at most one variable has one of them, and return them all."""
        budget.spend_different_values(sum(len(self._vocabulary.domain(variable)) for variable in variables))
        takers: dict[object, list[Addend]] = {}
        for variable in variables:
            for value in self._vocabulary.domain(variable):
                if value != EMPTY:
                    takers.setdefault(keys[value], []).append(Addend(_ONE, variable, value))
        sums = [Inequality(tuple(tests), "<=", (Addend(_ONE),)) for tests in takers.values() if len(tests) > 1]
        return list(map(self._add_resolved, sums))
