"""Reads FeatureIDE's cross-tree constraints, and words them as UVL would."""

from collections.abc import Collection
from typing import NamedTuple
from xml.etree.ElementTree import Element

from qpref_asp import budget
from qpref_asp.errors import count, no_such, shortened
from qpref_asp.formats.feature_tree import LONGEST_WORDING, spelled
from qpref_asp.formats.featureide.elements import REMARKS, ModelDocument
from qpref_asp.model.constraints import FormulaConstraint
from qpref_asp.model.formulas import Among, Connective, Operator, Term
from qpref_asp.model.groups import SELECTED, opposite
from qpref_asp.model.names import name

_TAGS = ("var", "not", "conj", "disj", "imp", "eq", "atmost1")
_ARITIES = {"rule": 1, "not": 1, "imp": 2, "eq": 2}
"""The other operators take any number of operands but none."""
_INFIX: dict[str, tuple[Operator, str]] = {
    "conj": ("and", " & "),
    "disj": ("or", " | "),
    "imp": ("->", " => "),
    "eq": ("<->", " <=> "),
}
_NEEDS_BRACKETS = {
    "not": ("conj", "disj", "imp", "eq"),
    "conj": ("disj", "imp", "eq"),
    "disj": ("imp", "eq"),
    "imp": ("imp", "eq"),
    "eq": ("imp", "eq"),
    "atmost1": (),
}
"""For each operator, those that are put in brackets as its operands."""


class _Subformula(NamedTuple):
    """Holds an element that has been read. `size` is how many tests it has when it is written out as text."""

    tag: str
    term: int
    wording: str
    size: int


class RuleReader:
    """Reads the rules of a model with these features."""

    def __init__(self, document: ModelDocument, features: Collection[str]) -> None:
        self._document = document
        self._features = features
        self._terms: list[Term] = []

    def constraint(self, rule: Element) -> FormulaConstraint:
        """Return a rule as a constraint. It is read without recursion, as rules can be thousands of levels deep."""
        self._document.check_keys(rule, ("coordinates",))
        (formula,) = self._operands(rule, REMARKS)
        self._terms = []
        finished: list[_Subformula] = []
        for element in self._in_postorder(formula):
            if element.tag == "var":
                finished.append(self._variable(element))
            else:
                first = len(finished) - len(element)
                finished[first:] = [self._operation(element, finished[first:])]
        label = self._document.new_constraint_name(rule)
        return FormulaConstraint(tuple(self._terms), label, finished[0].wording)

    def _in_postorder(self, formula: Element) -> list[Element]:
        """Check the elements of a formula, and return them with each one after its operands."""
        backwards = []
        waiting = [formula]
        while waiting:
            element = waiting.pop()
            self._document.check_keys(element, ())
            backwards.append(element)
            if element.tag != "var":
                waiting += self._operands(element)
        return backwards[::-1]

    def _operands(self, element: Element, ignored: Collection[str] = ()) -> list[Element]:
        """Return the formulas inside an element, which must be as many as it takes."""
        operands = self._document.parts(element, _TAGS, ignored)
        arity = _ARITIES.get(element.tag)
        if arity is not None and len(operands) != arity:
            cause = f"<{element.tag}> takes {count(arity, 'formula')}, but has {len(operands):,}"
            raise self._document.error(cause, element)
        if not operands:
            raise self._document.error(f"<{element.tag}> takes at least one formula, but has none", element)
        return operands

    def _variable(self, element: Element) -> _Subformula:
        """Add the test that a feature is selected. Spaces round its name count only if the feature has them too."""
        stripped = self._document.content(element)
        feature = element.text or ""
        if feature not in self._features:
            with self._document.at(element):
                feature = name(stripped)
        if feature not in self._features:
            raise self._document.error(no_such("feature", feature, self._features), element)
        return _Subformula("var", self._added(Among(feature, SELECTED)), spelled(feature), 1)

    def _operation(self, element: Element, operands: list[_Subformula]) -> _Subformula:
        """Add the terms of an operator, whose operands have theirs already."""
        tag = element.tag
        terms = [operand.term for operand in operands]
        size = sum(operand.size for operand in operands)
        wordings = [f"({each.wording})" if each.tag in _NEEDS_BRACKETS[tag] else each.wording for each in operands]
        if tag == "not":
            term = self._negated(terms[0])
            wording = f"!{wordings[0]}"
        elif tag == "atmost1":
            size *= len(operands).bit_length()  # an operand is written once for each round
            with self._document.at(element):
                budget.spend_terms(size)
            term = self._at_most_one(terms)
            wording = f"at most one of ({', '.join(wordings)})"
        else:
            operator, sign = _INFIX[tag]
            term = self._joined(operator, terms)
            wording = sign.join(wordings)
        return _Subformula(tag, term, shortened(wording, LONGEST_WORDING), size)

    def _at_most_one(self, terms: list[int]) -> int:
        """Add the terms that say that at most one of these holds, and return the index of the last.

        As in a knockout, each round pairs the operands: the two of a pair must not both hold, and their disjunction
        goes on to the next round. That takes a linear number of terms, where all pairs would take a quadratic one.
        """
        if len(terms) == 1:
            return self._joined("or", [terms[0], self._added(Connective("not", (terms[0],)))])
        clashes = []
        while len(terms) > 2:
            pairs = [terms[start : start + 2] for start in range(0, len(terms), 2)]
            clashes += [self._joined("and", pair) for pair in pairs if len(pair) == 2]
            terms = [self._joined("or", pair) for pair in pairs]
        clashes.append(self._joined("and", terms))
        return self._negated(self._joined("or", clashes))

    def _negated(self, index: int) -> int:
        """Negate a term that nothing else uses, and return the index of the result. A test just changes its value."""
        term = self._terms[index]
        if not isinstance(term, Among):
            return self._added(Connective("not", (index,)))
        self._terms[index] = opposite(term)
        return index

    def _joined(self, operator: Operator, terms: list[int]) -> int:
        """Join terms by an operator, and return the index of the result. A single one needs none."""
        if len(terms) == 1:
            return terms[0]
        return self._added(Connective(operator, tuple(terms)))

    def _added(self, term: Term) -> int:
        """Add a term to the formula, and return its index."""
        self._terms.append(term)
        return len(self._terms) - 1
