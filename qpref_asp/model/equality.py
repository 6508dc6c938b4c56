"""Checks the tests of a formula, and spells out `X = Y` and `X != Y`, between variables, as tests of their values."""

from collections.abc import Sequence
from fractions import Fraction

from qpref_asp import budget
from qpref_asp.model.addends import Addend
from qpref_asp.model.formulas import Among, Connective, Equal, Formula, OfTotal, Term, Unequal
from qpref_asp.model.names import name
from qpref_asp.model.numbers import EMPTY
from qpref_asp.model.resolution import resolved
from qpref_asp.model.sums import Attributes, Inequality, Relation
from qpref_asp.model.vocabulary import Vocabulary


def checked_test(test: Among, vocabulary: Vocabulary) -> Among:
    """Return a test in normal form: with the values that pass it, or with the variable that it compares."""
    variable = vocabulary.variable(test.variable)
    sort = Unequal if isinstance(test, Unequal) else Equal
    words = tuple(map(name, test.values)) if vocabulary.is_derived(variable) else ()
    if words:
        return OfTotal(variable, words) if len(words) > 1 or words == (EMPTY,) else sort(variable, words)
    other = _compared_variable(variable, test.values, vocabulary)
    if other is None:
        return Among(variable, vocabulary.tested_values(variable, test.values))
    return sort(variable, (other,))


def _compared_variable(variable: str, words: Sequence[str], vocabulary: Vocabulary) -> str | None:
    """Return the other variable if the one word of a test names that, and no value of this one."""
    if len(words) != 1 or words[0] in vocabulary.sets[variable]:
        return None
    word = name(words[0])
    other = vocabulary.find_variable(word)
    if other is None or word in vocabulary.sets[variable]:
        return None
    column = vocabulary.column(variable)
    return None if column.has_header and column.named(word) else other


def spelled_out(formula: Formula, vocabulary: Vocabulary, attributes: Attributes) -> Formula:
    """Return a checked formula without comparisons of two variables. If it has none, that is the formula itself."""
    if not any(isinstance(term, Equal | Unequal | OfTotal) for term in formula):
        return formula
    terms: list[Term] = []
    moved: list[int] = []  # from a term's old index to its new one
    for term in formula:
        if isinstance(term, Among) and _tests_a_total(term, vocabulary):
            _add_test_of_total(terms, term, vocabulary, attributes)
        elif isinstance(term, Equal | Unequal):
            _add_comparison(terms, term, vocabulary)
        elif isinstance(term, Connective):
            terms.append(Connective(term.operator, tuple(moved[operand] for operand in term.operands)))
        else:
            terms.append(term)
        moved.append(len(terms) - 1)
    return tuple(terms)


def _tests_a_total(test: Among, vocabulary: Vocabulary) -> bool:
    compares = isinstance(test, Equal | Unequal) and vocabulary.is_derived(test.values[0])
    return compares or vocabulary.is_derived(test.variable)


def _add_test_of_total(terms: list[Term], test: Among, vocabulary: Vocabulary, attributes: Attributes) -> None:
    """Add the comparisons that stand for a test of a derived variable, which has no values to test."""

    def add(term: Term) -> int:
        terms.append(term)
        return len(terms) - 1

    def compare(relation: Relation, word: str) -> int:
        left, right = Addend(Fraction(1), test.variable), Addend(Fraction(1), word)
        return add(resolved(Inequality((left,), relation, (right,)), vocabulary, attributes))

    cases = []
    for word in test.values:
        if word == EMPTY:  # only an empty sum fails to compare with itself
            cases.append(add(Connective("not", (compare("<=", test.variable),))))
        elif isinstance(test, Unequal) and vocabulary.find_variable(word):
            differs = add(Connective("or", (compare("<", word), compare(">", word))))
            cases.append(add(Connective("not", (differs,))))
        else:
            cases.append(add(Connective("and", (compare("<=", word), compare(">=", word)))))
    if len(cases) > 1:
        add(Connective("or", tuple(cases)))


def _add_comparison(terms: list[Term], test: Equal | Unequal, vocabulary: Vocabulary) -> None:
    """Add the terms that stand for the test: a case for each class of equal values."""
    from qpref_asp.model.columns.pairing import counterparts

    def add(term: Term) -> int:
        terms.append(term)
        return len(terms) - 1

    one, (other,) = test
    classes: dict[Sequence[str], list[str]] = {}
    for value, equals in counterparts(vocabulary.column(one), vocabulary.column(other)).items():
        classes.setdefault(equals, []).append(value)
    budget.spend_terms(3 * len(classes))

    cases = []
    for own, others in classes.items():
        both = (add(Among(one, tuple(own))), add(Among(other, tuple(others))))
        cases.append(add(Connective("and", both)))
    if isinstance(test, Unequal):
        cases += [add(Among(x, (EMPTY,))) for x in (one, other) if EMPTY in vocabulary.sets[x]]
    add(Connective("or", tuple(cases)))
