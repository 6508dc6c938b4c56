"""Defines a formula as it is parsed, which is a tree of tokens, and flattens it into the model's terms."""

from collections.abc import Callable

import msgspec

from qpref_asp.formats.text.tokens import Token
from qpref_asp.model.formulas import Among, Connective, Formula, Term
from qpref_asp.model.sums import Inequality


class Test(msgspec.Struct, frozen=True):
    """A variable and the `words` that it is tested with. The `sort` of term says how."""

    variable: Token
    words: list[Token]
    sort: type[Among] = Among
    stands_alone: bool = False
    """Is it just the variable, which means `= true`?"""


class Comparison(msgspec.Struct, frozen=True):
    """Two sums that are compared, with the token at which an error in them is shown."""

    mark: Token
    inequality: Inequality


class Compound(msgspec.Struct, frozen=True):
    """Formulas that are joined. `connective` makes the term, given the indexes of their terms."""

    connective: Callable[[tuple[int, ...]], Connective]
    operands: list["Syntax"]


Leaf = Test | Comparison
Syntax = Test | Comparison | Compound


def flattened(tree: Syntax, term_of: Callable[[Leaf], Term]) -> Formula:
    """Return a tree as a formula. It keeps its own stack, so the tree may have any depth."""
    terms: list[Term] = []
    finished: list[int] = []
    stack = [(tree, False)]
    while stack:
        node, has_its_operands = stack.pop()
        if not isinstance(node, Compound):
            terms.append(term_of(node))
        elif has_its_operands:
            first = len(finished) - len(node.operands)
            terms.append(node.connective(tuple(finished[first:])))
            del finished[first:]
        else:
            stack.append((node, True))
            stack += [(operand, False) for operand in reversed(node.operands)]
            continue
        finished.append(len(terms) - 1)
    return tuple(terms)


def formula_as_written(tree: Syntax) -> Formula:
    """Return a formula whose names are not checked yet."""
    return flattened(tree, _term_as_written)


def _term_as_written(leaf: Leaf) -> Term:
    """Return the term for a leaf, with its names as they stand."""
    if isinstance(leaf, Comparison):
        return leaf.inequality
    return leaf.sort(str(leaf.variable), tuple(dict.fromkeys(map(str, leaf.words))))
