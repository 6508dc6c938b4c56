"""Parses UVL's constraints into formulas, by the shunting-yard algorithm, so that no depth overflows the stack."""

from fractions import Fraction

from qpref_asp import limits
from qpref_asp.errors import InputError, quote
from qpref_asp.formats.uvl import arithmetic
from qpref_asp.formats.uvl.arithmetic import ONE, RELATIONS, LinearSum, Quantity
from qpref_asp.formats.uvl.lines import NUMBER, Line, is_string
from qpref_asp.formats.uvl.references import References
from qpref_asp.model.formulas import Among, Connective, Formula, Operator, Term
from qpref_asp.model.groups import SELECTED, opposite

_CONNECTIVES: dict[str, Operator] = {"<=>": "<->", "=>": "->", "|": "or", "&": "and", "!": "not"}
# The precedence of each operator. As in UVL's grammar, all group to the left, "=>" too.
_BRACKET = 0
_INFIX = {"<=>": 1, "=>": 2, "|": 3, "&": 4, **dict.fromkeys(RELATIONS, 6), "+": 7, "-": 7, "*": 8}
_PREFIX = {"(": _BRACKET, "!": 5, "-": 9}
_VARIADIC = frozenset("&|")
"""A run of one of these makes a single term."""
_AFTER_NO_FEATURE = frozenset(".(")
"""A name that one of these follows is the start of a path, or a function."""
_FUNCTIONS = frozenset(["sum", "avg", "len", "floor", "ceil"])

_Operand = int | LinearSum
"""The index of a term, or a number."""
_Pending = tuple[int, int, int]
"""An operator that waits for operands: its precedence, the index of its token, and that of its first operand."""


class Parser:
    """Parses the constraints of one file, whose features' names begin with the `prefix`."""

    _line: Line
    _terms: list[Term]
    _operands: list[_Operand]
    _operators: list[_Pending]

    def __init__(self, references: References, prefix: str) -> None:
        self._references = references
        self._prefix = prefix
        self._tests: dict[str, Among] = {}
        """The test that a feature is selected, by the token that names it."""
        self._negations: dict[Among, Among] = {}

    def formula(self, line: Line, start: int, end: int) -> Formula:
        """Return the formula in a range of a line's tokens."""
        self._line = line
        self._terms = []
        self._operands = []
        self._operators = []
        tokens = line.tokens
        index = start
        while True:
            index = self._read_operand(index)
            while tokens[index] == ")" and index < end:
                self._close_bracket(index)
                index += 1
            if index == end:
                return self._finished(end)
            self._read_infix(index)
            index += 1

    def _read_operand(self, index: int) -> int:
        """Read an operand with the signs before it, and return the index after it."""
        tokens = self._line.tokens
        operators = self._operators
        while tokens[index] in _PREFIX:
            operators.append((_PREFIX[tokens[index]], index, len(self._operands)))
            if len(operators) > limits.BRACKET_DEPTH:
                raise self._line.too_deep(limits.BRACKET_DEPTH, index)
            index += 1
        test = self._tests.get(tokens[index]) or self._new_test(tokens[index])
        if test is None or tokens[index + 1] in _AFTER_NO_FEATURE:
            try:
                return self._read_any_operand(index)
            except InputError as error:
                error.place = error.place or self._line.place(index)
                raise
        # Nearly all operands of a large model are plain features, and many are negated.
        if tokens[index - 1] == "!":
            operators.pop()
            test = self._negations.get(test) or self._new_negation(test)
        self._operands.append(len(self._terms))
        self._terms.append(test)
        return index + 1

    def _read_any_operand(self, index: int) -> int:
        """Read a number, a function, a feature or an attribute, and return the index after it."""
        line = self._line
        token = line.tokens[index]
        if NUMBER.fullmatch(token):
            self._operands.append({ONE: Fraction(token)})
            return index + 1
        if token.startswith("'") and is_string(token):
            raise line.unsupported("strings in constraints", index)
        if token in _FUNCTIONS and line.tokens[index + 1] == "(":
            return self._read_function(index)
        path, after = line.path(index, "a feature")
        found = self._references.feature_or_number(self._prefix, path)
        if not isinstance(found, str):
            self._operands.append(found)
            return after
        self._operands.append(self._added(Among(found, SELECTED)))
        return after

    def _read_function(self, index: int) -> int:
        """Read `sum(attribute)` or `sum(Branch, attribute)`, and return the index after it."""
        line = self._line
        if line.tokens[index] != "sum":
            raise line.unsupported(f"constraints with {line.tokens[index]}()", index)
        first, after = line.dotted_name(index + 2, "an attribute")
        if line.tokens[after] == ",":
            branch = self._references.feature(self._prefix, first)
            attribute, after = line.dotted_name(after + 1, "an attribute")
            self._operands.append(self._references.branch_sum(branch, attribute))
        else:
            self._operands.append({Quantity(attribute=first): Fraction(1)})
        if line.tokens[after] != ")":
            raise line.expected('")"', after)
        return after + 1

    def _read_infix(self, index: int) -> None:
        """Apply the pending operators that bind at least as tightly as this one, and let it wait in turn."""
        token = self._line.tokens[index]
        precedence = _INFIX.get(token)
        if precedence is None:
            raise _no_operator(self._line, index)
        operators = self._operators
        while operators and operators[-1][0] >= precedence:
            if operators[-1][0] == precedence and token in _VARIADIC:
                return
            self._apply(operators.pop())
        operators.append((precedence, index, len(self._operands) - 1))

    def _close_bracket(self, index: int) -> None:
        """Apply the operators since the last open bracket, and drop that."""
        while self._operators:
            pending = self._operators.pop()
            if pending[0] == _BRACKET:
                return
            self._apply(pending)
        raise self._line.error('this ")" closes nothing', index)

    def _finished(self, end: int) -> Formula:
        """Apply the operators that still wait, and return the formula."""
        for pending in reversed(self._operators):
            precedence, position, _ = pending
            if precedence == _BRACKET:
                raise self._line.error('this "(" is not closed', position)
            self._apply(pending)
        if not isinstance(self._operands[0], int):
            raise self._line.expected("a comparison, such as <=", end)
        return tuple(self._terms)

    def _apply(self, pending: _Pending) -> None:
        """Replace an operator's operands by what it makes of them."""
        _, position, first = pending
        token = self._line.tokens[position]
        operands = self._operands[first:]
        if token not in _CONNECTIVES:
            self._operands[first:] = [self._calculated(position, operands)]
            return
        indexes = [operand for operand in operands if isinstance(operand, int)]
        if len(indexes) < len(operands):
            raise self._line.error(f"{quote(token)} needs features or comparisons, not numbers", position)
        last = self._terms[-1]
        if token == "!" and isinstance(last, Among):
            self._terms[-1] = self._negations.get(last) or self._new_negation(last)
            return
        self._operands[first:] = [len(self._terms)]
        self._terms.append(Connective(_CONNECTIVES[token], tuple(indexes)))

    def _calculated(self, position: int, operands: list[_Operand]) -> _Operand:
        """Return what an arithmetic operator or a comparison makes of its operands."""
        token = self._line.tokens[position]
        sums = [operand for operand in operands if not isinstance(operand, int)]
        if len(sums) < len(operands):
            raise self._line.error(f"{quote(token)} needs numbers or sums, not features or comparisons", position)
        try:
            if token in RELATIONS:
                return self._compared(sums[0], token, sums[1])
            return arithmetic.calculated(token, sums)
        except InputError as error:
            error.place = error.place or self._line.place(position)
            raise

    def _compared(self, left: LinearSum, sign: str, right: LinearSum) -> int:
        """Add the terms of a comparison, and return the index of the one that stands for it."""
        inequalities = map(self._references.resolved, arithmetic.inequalities(left, sign, right))
        indexes = tuple(map(self._added, inequalities))
        if len(indexes) == 1:
            return indexes[0]
        return self._added(Connective("and" if sign == "==" else "or", indexes))

    def _added(self, term: Term) -> int:
        """Add a term to the formula, and return its index."""
        self._terms.append(term)
        return len(self._terms) - 1

    def _new_test(self, token: str) -> Among | None:
        """Return the test of the feature that a token names alone, if there is one, and keep it for the next time."""
        if token.isidentifier():
            feature = self._prefix + token
        elif token.startswith('"') and is_string(token):
            feature = self._prefix + token[1:-1]
        else:
            return None
        if feature not in self._references.domains:
            return None
        test = Among(feature, SELECTED)
        self._tests[token] = test
        return test

    def _new_negation(self, test: Among) -> Among:
        """Return the opposite test of a feature, and keep it for the next time."""
        negation = opposite(test)
        self._negations[test] = negation
        return negation


def _no_operator(line: Line, index: int) -> InputError:
    """Return the error for a token that stands where an operator should."""
    token = line.tokens[index]
    if token == "/":
        return line.unsupported("divisions", index)
    advice = "; a name with a space needs double quotes" if token[:1].isalnum() else ""
    return line.expected('"&", "|", "=>", "<=>" or the end of the constraint', index, advice)
