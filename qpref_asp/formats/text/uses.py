"""Gathers what the lines of a text file do with each name."""

from collections.abc import Sequence
from typing import Any

from qpref_asp.formats.text.grammar import Line, formula_as_written
from qpref_asp.formats.uses import Uses
from qpref_asp.model.derived.aims import DIRECTIONS


def add_lines(uses: Uses, lines: Sequence[Line]) -> None:
    """Take in the lines, and those inside a tree's braces."""
    waiting = list(lines)
    branch_values = []
    nodes = []
    while waiting:
        line = waiting.pop()
        match line:
            case Line("declaration", [variable, *values]):
                uses.add_declarations({variable: values})
            case Line("attribute", [_, variable, *pairs]):
                uses.add_values(variable, pairs[::2])
            case Line("statement", [_, variable, tiers, _, condition, regardless]):
                _add_order(uses, variable, tiers)
                _add_condition(uses, condition)
                uses.add_variables(regardless)
                nodes.append(variable)
            case Line("importance", [*_, chain, condition]):
                uses.add_variables(chain)
                _add_condition(uses, condition)
            case Line("constraint", [_, _, Line("table", [_, scope, *rows])]):
                uses.add_table(scope, rows)
            case Line("constraint", [_, _, formula]):
                uses.add_formula(formula_as_written(formula))
            case Line("case" | "subtree", [values, block]):
                branch_values += values if isinstance(values, list) else []
                waiting += block
    if branch_values:  # which variable a `case` tests is found only when the tree is laid out
        for variable in set(nodes) - {"others"}:
            uses.add_values(variable, branch_values)


def _add_order(uses: Uses, variable: str, tiers: list[list[Any]]) -> None:
    words = [word for tier in tiers for word in tier]
    order = words[0] if len(words) == 1 and words[0] in DIRECTIONS else words
    uses.add_order(variable, order)
    if variable == "others":
        uses.add_unnamed(set(words).difference(DIRECTIONS))


def _add_condition(uses: Uses, condition: Line | None) -> None:
    if condition is not None:
        uses.add_formula(formula_as_written(condition.parts[1]))
