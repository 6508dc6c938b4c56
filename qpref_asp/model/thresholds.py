"""Spells out `at least N of`, `at most N of` and `exactly N of`: as a sum where that is possible, else as a counter."""

from collections.abc import Sequence
from fractions import Fraction

from qpref_asp import budget, limits
from qpref_asp.model.addends import Addend, Sum
from qpref_asp.model.formulas import FALSE, TRUE, Among, Connective, Formula, Term, Threshold
from qpref_asp.model.resolution import resolved
from qpref_asp.model.sums import Inequality, Relation
from qpref_asp.model.vocabulary import Vocabulary

_ONE = Fraction(1)
_MOST_VALUES = 1_000
"""The most values of a variable whose comparison is turned into a test of each."""


def with_counters(formula: Formula, vocabulary: Vocabulary) -> Formula:
    """Return a formula whose thresholds need no more than "and", "or", "not" and comparisons."""
    terms: list[Term] = []
    new_index: list[int] = []
    for term in formula:
        if isinstance(term, Connective):
            term = term.moved(new_index)
        if isinstance(term, Threshold):
            term = _spelled_out(term, terms, vocabulary)
        new_index.append(len(terms))
        terms.append(term)
    return _without_idle_terms(terms)


def _spelled_out(threshold: Threshold, terms: list[Term], vocabulary: Vocabulary) -> Term:
    """Return the term that stands for a threshold. It adds those that it needs to the `terms`."""
    size = len(threshold.counted)
    if threshold.least > size:
        return FALSE
    bounds: list[tuple[Relation, int]] = []
    if threshold.least > 0:
        bounds.append((">=", threshold.least))
    if threshold.most < size:
        bounds.append(("<=", threshold.most))
    if not bounds:
        return TRUE

    addends = _indicators(threshold.counted, terms, vocabulary)
    if addends is not None:
        first = len(terms)
        for relation, bound in bounds:
            terms.append(resolved(Inequality(addends, relation, (Addend(Fraction(bound)),)), vocabulary, {}))
        return terms.pop() if len(bounds) == 1 else Connective("and", (first, first + 1))

    counter = _Totalizer(threshold.counted, terms)
    parts = [counter.at_least(bound) if relation == ">=" else counter.at_most(bound) for relation, bound in bounds]
    return Threshold.of(threshold.quantifier, threshold.number, threshold.counted, tuple(parts))


def _indicators(counted: Sequence[int], terms: Sequence[Term], vocabulary: Vocabulary) -> Sum | None:
    """Return the sum that counts the terms which hold, or None unless each tests one variable."""
    addends: list[Addend] = []
    for index in counted:
        term = terms[index]
        sign = _ONE
        if isinstance(term, Connective) and term.operator == "not":
            addends.append(Addend(_ONE))
            term = terms[term.operands[0]]
            sign = -_ONE
        test = _as_test(term, vocabulary)
        if test is None:
            return None
        addends += [Addend(sign, test.variable, value) for value in test.values]
    budget.spend_terms(len(addends))
    return tuple(addends) or (Addend(Fraction()),)


def _as_test(term: Term, vocabulary: Vocabulary) -> Among | None:
    """Return a test, or a comparison of one variable as the values that meet it. Return None for any other term."""
    if isinstance(term, Among):
        return term if len(term.values) <= _MOST_VALUES else None
    if not isinstance(term, Inequality) or term.weights is None or len(term.weights) != 1:
        return None
    if term.stated or any(addend.attribute for addend in term.addends):  # a later file may add to such a sum
        return None
    ((variable, weights),) = term.weights.items()
    if len(vocabulary.domain(variable)) > _MOST_VALUES:
        return None
    return Among(variable, tuple(value for value, weight in weights.items() if weight <= term.bound))


class _Totalizer:
    """Counts formulas by halves, as Bailleux and Boufkhad's totalizer does. Each partial count is one shared term."""

    def __init__(self, counted: Sequence[int], terms: list[Term]) -> None:
        self._counted = counted
        self._terms = terms
        self._known: dict[tuple[int, int, int], int] = {}

    def at_least(self, number: int) -> int:
        """Return the index of a term which says that so many hold, from one up to all."""
        return self._at_least(number, 0, len(self._counted))

    def at_most(self, number: int) -> int:
        """Return the index of a term which says that no more hold, from none up to all but one."""
        return self._add(Connective("not", (self.at_least(number + 1),)))

    def _at_least(self, number: int, start: int, end: int) -> int:
        """Return the same for a slice of the formulas. The recursion is only as deep as their number has bits."""
        if end - start == 1:
            return self._counted[start]
        key = (number, start, end)
        if key not in self._known:
            middle = (start + end) // 2
            ways = []
            for on_the_left in range(max(0, number - (end - middle)), min(number, middle - start) + 1):
                halves = [(on_the_left, start, middle), (number - on_the_left, middle, end)]
                ways.append(self._joined(Connective("and", tuple(self._at_least(*h) for h in halves if h[0] > 0))))
            self._known[key] = self._joined(Connective("or", tuple(ways)))
        return self._known[key]

    def _joined(self, term: Connective) -> int:
        """Return the index of a new "and" or "or", or that of its only operand."""
        return term.operands[0] if len(term.operands) == 1 else self._add(term)

    def _add(self, term: Connective) -> int:
        """Add a term, and return its index."""
        limits.enforce(len(self._terms), limits.EXPANDED_TERMS, "terms that one formula stands for")
        budget.spend_terms(1)
        self._terms.append(term)
        return len(self._terms) - 1


def _without_idle_terms(terms: Sequence[Term]) -> Formula:
    """Return the formula that the last term is, without the terms that it no longer needs."""
    needed = {len(terms) - 1}
    for index in reversed(range(len(terms))):
        term = terms[index]
        if index in needed and isinstance(term, Connective):
            needed.update(term.operands, term.subformulas)
    new_index = {old: new for new, old in enumerate(sorted(needed))}
    kept = [terms[index] for index in new_index]
    return tuple(term.moved(new_index) if isinstance(term, Connective) else term for term in kept)
