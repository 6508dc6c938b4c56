"""Checks the tests of a formula, and tells by their names what sort each is."""

from collections.abc import Sequence

from qpref_asp.errors import InputError, inside, quote
from qpref_asp.model.formulas import AllDifferent, Among, Contains, Equal, OfTotal, PartlyAbsent, Unequal
from qpref_asp.model.names import distinct_names, name
from qpref_asp.model.numbers import EMPTY, number
from qpref_asp.model.sums import Attributes, names_an_attribute
from qpref_asp.model.vocabulary import Vocabulary


def checked_test(test: Among, vocabulary: Vocabulary, attributes: Attributes) -> Among:
    """Return a test in normal form: with the values that pass it, or with the variable that it compares."""
    if isinstance(test, AllDifferent):
        first, *others = vocabulary.variables(test.variables)
        return AllDifferent(first, tuple(others))
    if isinstance(test, Contains):
        return Contains(vocabulary.variable(test.variable), (name(test.values[0]),))
    is_declared = test.variable not in vocabulary.column_names
    if is_declared and len(test.values) == 1 and test.values[0] in vocabulary.sets.get(test.variable, ()):
        return Among(*test)  # nearly all tests are such

    sort = Unequal if isinstance(test, Unequal) else Equal
    subject = name(test.variable)
    if _is_a_sum(subject, vocabulary, attributes):
        subject = vocabulary.find_variable(subject) or subject
        words = tuple(map(name, test.values))
        return OfTotal(subject, words) if len(words) > 1 or words == (EMPTY,) else sort(subject, words)
    if is_reversed(test, vocabulary):
        return checked_test(sort(test.values[0], (subject,)), vocabulary, attributes)
    variable = vocabulary.variable(subject)
    other = _compared_word(variable, test.values, vocabulary, attributes)
    if other is not None:
        return sort(variable, (other,))
    if vocabulary.may_lack_values(variable):
        return _test_of_a_column(variable, test.values, vocabulary)
    return Among(variable, vocabulary.tested_values(variable, test.values))


def is_reversed(test: Among, vocabulary: Vocabulary) -> bool:
    """Tell whether a test has a number first and the variable second, as in `900 = rent`."""
    if len(test.values) != 1 or number(test.variable) is None or vocabulary.find_variable(test.variable):
        return False
    return vocabulary.find_variable(name(test.values[0])) is not None


def _is_a_sum(word: str, vocabulary: Vocabulary, attributes: Attributes) -> bool:
    """Tell whether a word stands for a number that has no list of values."""
    return vocabulary.is_derived(word) or names_an_attribute(word, vocabulary, attributes)


def _compared_word(variable: str, words: Sequence[str], vocabulary: Vocabulary, attributes: Attributes) -> str | None:
    """Return the other variable or the attribute if the one word of a test names that, and no value of this one."""
    if len(words) != 1:
        return None
    word = name(words[0])
    if word in vocabulary.sets[variable]:
        return None
    other = word if names_an_attribute(word, vocabulary, attributes) else vocabulary.find_variable(word)
    if other is None:
        return None
    column = vocabulary.column(variable)
    return None if column.has_header and column.named(word) else other


def _test_of_a_column(variable: str, raws: Sequence[str], vocabulary: Vocabulary) -> Among:
    """Return a test with the values that pass it, and with any that it names but no row has."""
    column = vocabulary.column(variable)
    values: dict[str, None] = {}
    sort = Among
    for index, word in enumerate(distinct_names(raws, "value")):
        with inside(index):
            found = column.matching(word)
            if not found:
                _refuse_misspelled_column(word, vocabulary)
                sort = PartlyAbsent
        values.update(dict.fromkeys(found or [word]))
    return sort(variable, tuple(values))


def _refuse_misspelled_column(word: str, vocabulary: Vocabulary) -> None:
    """Refuse a word such as `board.sockt`, which is meant as a column of the spreadsheet with that alias."""
    alias, point, _ = word.partition(".")
    if point and any(other.startswith(f"{alias}.") for other in vocabulary.column_names):
        raise InputError(f"{quote(word)} is no value, and {vocabulary.no_such_variable(word)}")
