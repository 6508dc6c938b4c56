"""UVL's constraints as formulas. Operators wait on a stack, so no depth overflows Python's own."""

from collections.abc import Callable, Iterable
from fractions import Fraction

from qpref_asp import budget, limits
from qpref_asp.errors import InputError, no_such, quote
from qpref_asp.formats.uvl.lines import NUMBER, Line
from qpref_asp.model.addends import Addend
from qpref_asp.model.formulas import Among, Connective, Formula, Operator, Term
from qpref_asp.model.groups import LEFT_OUT, SELECTED
from qpref_asp.model.sums import Inequality, Relation

_CONNECTIVES: dict[str, Operator] = {"<=>": "<->", "=>": "->", "|": "or", "&": "and", "!": "not"}
_RELATIONS: dict[str, tuple[Relation, ...]] = {
    "<": ("<",), "<=": ("<=",), ">": (">",), ">=": (">=",), "==": ("<=", ">="), "!=": ("<", ">"),
}  # fmt: skip
# How tightly each binds. As in UVL's grammar, all group to the left, "=>" too.
_INFIX = {"<=>": 1, "=>": 2, "|": 3, "&": 4, **dict.fromkeys(_RELATIONS, 6), "+": 7, "-": 7, "*": 8}
_PREFIX = {"(": 0, "!": 5, "-": 9}
_LARGEST_FACTOR = 10**1000

_Sum = dict[str | None, Fraction]
"""The factor of each attribute's sum, and under None the constant."""
_Operand = int | _Sum
"""The index of a term, or a quantity."""


class Parser:
    """`resolve` checks a comparison."""

    def __init__(self, features: Iterable[str], resolve: Callable[[Inequality], Inequality]) -> None:
        self._features, self._resolve = dict.fromkeys(features), resolve
        self._leaves: dict[str, Among] = {}  # by spelling
        self._opposites: dict[Among, Among] = {}
        self._terms: list[Term] = []
        self._operands: list[_Operand] = []

    def formula(self, line: Line, index: int, end: int) -> Formula:
        tokens, terms, operands = line.tokens, self._terms, self._operands
        terms.clear()
        operands.clear()
        waiting: list[tuple[int, int, int]] = []  # an operator's binding, its token's index, and its first operand's
        while True:
            while (token := tokens[index]) in _PREFIX:
                waiting.append((_PREFIX[token], index, len(operands)))
                if len(waiting) > limits.BRACKET_DEPTH:
                    raise line.error(limits.exceeded(limits.BRACKET_DEPTH, "levels of nesting").cause, index)
                index += 1
            if (leaf := self._leaves.get(token)) and tokens[index + 1] not in (".", "("):
                operands.append(len(terms))
                terms.append(leaf)
                index += 1
            else:
                index = self._operand(line, index)
            while (token := tokens[index]) == ")" and index < end:
                while waiting and waiting[-1][0]:
                    self._apply(line, *waiting.pop()[1:])
                if not waiting:
                    raise line.error('this ")" closes nothing', index)
                waiting.pop()
                index += 1
            if index == end:
                break
            if (binding := _INFIX.get(token)) is None:
                raise line.unsupported("divisions", index) if token == "/" else _no_operator(line, index)
            joins = token in ("&", "|")  # a run of these makes one term
            while waiting and waiting[-1][0] >= binding + joins:
                self._apply(line, *waiting.pop()[1:])
            if not (joins and waiting and waiting[-1][0] == binding):
                waiting.append((binding, index, len(operands) - 1))
            index += 1
        for binding, position, first in reversed(waiting):
            if not binding:
                raise line.error('this "(" is not closed', position)
            self._apply(line, position, first)
        if not isinstance(operands[0], int):
            raise line.expected("a comparison, such as <=", end)
        return tuple(terms)

    def _added(self, term: Term) -> int:
        self._terms.append(term)
        return len(self._terms) - 1

    def _operand(self, line: Line, index: int) -> int:
        token = line.tokens[index]
        if NUMBER.fullmatch(token):
            self._operands.append({None: Fraction(token)})
            return index + 1
        if len(token) > 1 and token[0] == "'":
            raise line.unsupported("strings in constraints", index)
        feature, after = line.path(index, "a feature")
        if line.tokens[after] == "(" and token in ("sum", "avg", "len", "floor", "ceil"):
            return self._sum(line, index)
        if after > index + 1:
            raise line.unsupported(f"references to one attribute or an imported feature ({quote(feature)})", index)
        if feature not in self._features:
            raise line.error(no_such("feature", feature, self._features), index)
        leaf = self._leaves[token] = Among(feature, SELECTED)
        self._operands.append(self._added(leaf))
        return after

    def _sum(self, line: Line, index: int) -> int:
        if line.tokens[index] != "sum":
            raise line.unsupported(f"constraints with {line.tokens[index]}()", index)
        attribute, after = line.path(index + 2, "an attribute")
        if line.tokens[after] == ",":
            raise line.unsupported("sums over a part of the tree", index)
        if line.tokens[after] != ")":
            raise line.expected('")"', after)
        self._operands.append({attribute: Fraction(1)})
        return after + 1

    def _apply(self, line: Line, position: int, first: int) -> None:
        """Replace the operands from the `first` on by what the operator makes of them."""
        token, operands, terms = line.tokens[position], self._operands, self._terms
        if token == "!" and isinstance(operands[-1], int) and isinstance(leaf := terms[-1], Among):
            if leaf not in self._opposites:
                self._opposites[leaf] = Among(leaf.variable, LEFT_OUT if leaf.values == SELECTED else SELECTED)
            terms[-1] = self._opposites[leaf]
            return
        taken = operands[first:]
        if token in _CONNECTIVES:
            if len(indexes := [each for each in taken if isinstance(each, int)]) < len(taken):
                raise line.error(f"{quote(token)} needs features or comparisons, not numbers", position)
            operands[first:] = [self._added(Connective(_CONNECTIVES[token], tuple(indexes)))]
            return
        if len(sums := [each for each in taken if not isinstance(each, int)]) < len(taken):
            raise line.error(f"{quote(token)} needs numbers or sums, not features or comparisons", position)
        try:
            operands[first:] = [self._compared(token, *sums) if token in _RELATIONS else _calculated(token, sums)]
        except InputError as error:
            error.place = error.place or line.place(position)
            raise

    def _compared(self, token: str, left: _Sum, right: _Sum) -> int:
        stated = [Inequality(_addends(left), relation, _addends(right)) for relation in _RELATIONS[token]]
        parts = tuple(self._added(self._resolve(each)) for each in stated)
        return parts[0] if len(parts) == 1 else self._added(Connective("and" if token == "==" else "or", parts))


def _addends(factors: _Sum) -> tuple[Addend, ...]:
    return tuple(Addend(factor, attribute=attribute) for attribute, factor in factors.items())


def _calculated(token: str, sums: list[_Sum]) -> _Sum:
    """Return what an operator makes of one sum or two. It adds to the left one in place, so a long sum stays linear."""
    total: _Sum = {}
    if token == "*":
        constant, added = sorted(sums, key=any)
        if any(constant):
            raise InputError("products of two sums are not supported")
        scale = constant[None]
    else:
        added = sums[-1]
        scale = Fraction(-1 if token == "-" else 1)
        if len(sums) == 2:
            total = sums[0]
    budget.spend_terms(len(added))
    for attribute, factor in added.items():
        amount = total.get(attribute, 0) + scale * factor
        if max(abs(amount.numerator), amount.denominator) > _LARGEST_FACTOR:
            raise limits.exceeded(1000, "digits in a number")
        total[attribute] = amount
    return total


def _no_operator(line: Line, index: int) -> InputError:
    error = line.expected('"&", "|", "=>", "<=>" or the end of the constraint', index)
    if line.tokens[index][:1].isalnum():
        error.cause += "; a name with a space needs double quotes"
    return error
