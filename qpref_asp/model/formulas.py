"""Evaluates, simplifies and writes propositional formulas over variables and values.

A formula is a flat list of terms in which operands come before their connective, so no depth overflows the stack.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from qpref_asp.model.names import KEYWORDS, Assignment, Condition, Domains, exactly, written, written_test
from qpref_asp.model.sums import Attributes, Inequality

Operator = Literal["not", "and", "or", "->", "<->"]


class Among(NamedTuple):
    """Tests whether the variable has one of the values."""

    variable: str
    values: tuple[str, ...]

    @property
    def variables(self) -> tuple[str]:
        return (self.variable,)


class Equal(Among):
    """A test whose one "value" is another variable. It is spelled out before a formula is used."""

    __slots__ = ()


class Unequal(Among):
    """The test under the negation that `x != y` is parsed as. Once it is checked, it remains only if y is a variable.

    Then `x != y` says more than `not x = y`: that neither is empty. So this holds if they are equal or one is empty.
    """

    __slots__ = ()


class OfTotal(Among):
    """A test of a derived variable for several values, or for the empty one. It is spelled out as comparisons."""

    __slots__ = ()


class Connective(NamedTuple):
    """Joins the earlier terms whose indexes are its `operands`. `true` is the empty "and", `false` the empty "or"."""

    operator: Operator
    operands: tuple[int, ...]


Term = Among | Inequality | Connective
Formula = tuple[Term, ...]

TRUE = Connective("and", ())
FALSE = Connective("or", ())
_BINDING = {"<->": 0, "->": 1, "or": 2, "and": 3, "not": 4}
_GROUPING_SIDE = {"->": 1, "<->": 0}
"""The operand in which the same operator needs no parentheses."""

_Piece = str | tuple[int, int]
"""Text, or a term still to be written: its index, and how tightly it must bind to go without parentheses."""


def evaluate(formula: Formula, possible: Condition) -> list[bool | None]:
    """Return each term's truth when variables take values from `possible`, or None where that doesn't settle it."""
    truths: list[bool | None] = []
    for term in formula:
        if isinstance(term, Connective):
            operands = [truths[operand] for operand in term.operands]
            truths.append(_connect(term.operator, operands))
        elif isinstance(term, Inequality):
            truths.append(term.truth(possible))
        elif term.variable in possible:
            hits = {value in term.values for value in possible[term.variable]}
            truths.append(hits.pop() if len(hits) == 1 else None)
        else:
            truths.append(None)
    return truths


def _connect(operator: Operator, truths: Sequence[bool | None]) -> bool | None:
    """Return a connective's truth in Kleene's logic, where None is "unknown"."""
    if operator == "->":
        premise_fails = _connect("not", truths[:1])
        return _connect("or", [premise_fails, truths[1]])
    if operator == "and" and False in truths:
        return False
    if operator == "or" and True in truths:
        return True
    if None in truths:
        return None
    if operator == "not":
        return not truths[0]
    if operator == "<->":
        return truths[0] == truths[1]
    return operator == "and"


def substitute(formula: Formula, assignment: Assignment, attributes: Attributes, domains: Domains) -> Formula:
    """Return the formula with these values put in, and the constants that result folded away."""
    truths = evaluate(formula, exactly(assignment))
    if truths[-1] is not None:
        return (TRUE if truths[-1] else FALSE,)
    terms: list[Term] = []
    moved: dict[int, int] = {}  # from a term's old index to its new one
    for index in _open_terms(formula, truths):
        term = formula[index]
        if isinstance(term, Connective):
            rest = tuple(moved[operand] for operand in term.operands if operand in moved)
            if _is_negation(term, truths):
                term = Connective("not", rest)
            elif len(rest) == 1:
                moved[index] = rest[0]
                continue
            else:
                term = Connective(term.operator, rest)
        elif isinstance(term, Inequality):
            term = term.given(assignment, attributes, domains)
        moved[index] = len(terms)
        terms.append(term)
    return tuple(terms)


def _open_terms(formula: Formula, truths: Sequence[bool | None]) -> list[int]:
    """Return, in order, the indexes of the unsettled terms on which the whole formula still depends."""
    needed = {len(formula) - 1}
    for index in reversed(range(len(formula))):
        term = formula[index]
        if index in needed and isinstance(term, Connective):
            needed.update(operand for operand in term.operands if truths[operand] is None)
    return sorted(needed)


def _is_negation(term: Connective, truths: Sequence[bool | None]) -> bool:
    """Check whether an unsettled connective negates its open operand, as `a -> false` and `a <-> false` do."""
    if term.operator in ("->", "<->"):
        return any(truths[operand] is False for operand in term.operands)
    return term.operator == "not"


def written_formula(formula: Formula) -> str:
    """Return the formula as the text format spells it, with no more parentheses than it needs."""
    texts: list[str] = []
    stack: list[_Piece] = [(len(formula) - 1, 0)]
    while stack:
        piece = stack.pop()
        if isinstance(piece, str):
            texts.append(piece)
        else:
            stack.extend(reversed(_layout(formula, *piece)))
    return "".join(texts)


def _layout(formula: Formula, index: int, least_binding: int) -> list[_Piece]:
    """Return the pieces of one term, in parentheses if it binds less tightly than `least_binding`."""
    term = formula[index]
    if isinstance(term, Among):
        return [written_test(term.variable, term.values)]
    if isinstance(term, Inequality):
        return [str(term)]
    if not term.operands:
        return ["true" if term == TRUE else "false"]
    if term.operator == "not":
        return _negation_layout(formula, term.operands[0])
    binding = _BINDING[term.operator]
    pieces: list[_Piece] = []
    for position, operand in enumerate(term.operands):
        if pieces:
            pieces.append(f" {term.operator} ")
        groups_here = _GROUPING_SIDE.get(term.operator) == position
        pieces.append((operand, binding if groups_here else binding + 1))
    if binding < least_binding:
        return ["(", *pieces, ")"]
    return pieces


def _negation_layout(formula: Formula, index: int) -> list[_Piece]:
    """Return the pieces that negate the term at this index."""
    term = formula[index]
    if isinstance(term, Among) and len(term.values) == 1 and type(term) is not Equal:
        return [f"{written(term.variable, KEYWORDS)} != {written(term.values[0])}"]
    return ["not ", (index, _BINDING["not"])]
