"""Writes a formula as the text format spells it."""

import json

from qpref_asp.model.addends import Sum, written_sum
from qpref_asp.model.formulas import (
    TRUE,
    AllDifferent,
    Among,
    Between,
    Contains,
    Equal,
    Equation,
    Formula,
    Inequation,
    Threshold,
)
from qpref_asp.model.names import KEYWORDS, written, written_test
from qpref_asp.model.sums import Inequality

_BINDING = {"<->": 0, "->": 1, "or": 2, "and": 3, "not": 4}
_GROUPING_SIDE = {"->": 1, "<->": 0}
"""The operand in which the same operator needs no parentheses."""

_Piece = str | tuple[int, int]
"""Text, or a term still to be written: its index, and how tightly it must bind to go without parentheses."""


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
        return [_written_test(term)]
    if isinstance(term, Inequality):
        return [str(term)]
    if isinstance(term, Threshold):
        return _threshold_layout(term)
    if isinstance(term, Equation | Inequation | Between):
        return [_written_comparisons(term, formula)]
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


def _written_test(test: Among) -> str:
    """Return a test of any sort."""
    if isinstance(test, Contains):
        subject = written(test.variable, KEYWORDS | {"allow", "forbid"})
        return f"{subject} contains {json.dumps(test.values[0], ensure_ascii=False)}"
    if isinstance(test, AllDifferent):
        return f"all different ({', '.join(map(written, test.variables))})"
    return written_test(test.variable, test.values)


def _threshold_layout(threshold: Threshold) -> list[_Piece]:
    """Return the pieces of `at least 2 of (...)` and the like."""
    first, *others = threshold.counted
    pieces: list[_Piece] = [f"{threshold.quantifier} {threshold.number} of (", (first, 0)]
    for index in others:
        pieces += [", ", (index, 0)]
    return [*pieces, ")"]


def _written_comparisons(pair: Equation | Inequation | Between, formula: Formula) -> str:
    """Return two comparisons as the one phrase that they were given as."""
    first, second = (formula[index] for index in pair.operands)
    assert isinstance(first, Inequality) and isinstance(second, Inequality)
    left, right = first.stated_sides
    if isinstance(pair, Between):
        _, high = second.stated_sides
        return f"{written_sum(left)} between {written_sum(right)} and {written_sum(high)}"
    factor = "1 * " if _is_a_word(left) and _is_a_word(right) else ""  # or it would be read as a test of names
    sign = "=" if isinstance(pair, Equation) else "!="
    return f"{factor}{written_sum(left)} {sign} {written_sum(right)}"


def _is_a_word(addends: Sum) -> bool:
    """Tell whether a sum is written as just one name or number."""
    first = addends[0]
    if len(addends) > 1:
        return False
    if first.is_constant:
        return first.literal is None or abs(first.factor) == 1
    is_a_name = first.sized_variable is not None or (first.branch is not None and first.branch.alone)
    return is_a_name and first.factor == 1


def _negation_layout(formula: Formula, index: int) -> list[_Piece]:
    """Return the pieces that negate the term at this index."""
    term = formula[index]
    if isinstance(term, Among) and len(term.values) == 1 and type(term) not in (Equal, Contains, AllDifferent):
        return [f"{written(term.variable, KEYWORDS)} != {written(term.values[0])}"]
    return ["not ", (index, _BINDING["not"])]
