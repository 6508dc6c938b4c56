"""Predicates and global constraints, as tables where those are small, and else as formulas over sums."""

import itertools
import re
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from qpref_asp import budget, limits
from qpref_asp.errors import InputError, no_such, quote
from qpref_asp.formats.xcsp import expressions
from qpref_asp.formats.xcsp.expressions import Call, Expression
from qpref_asp.formats.xcsp.variables import INTEGER, integers
from qpref_asp.model.addends import Addend
from qpref_asp.model.constraints import FormulaConstraint, PlainConstraint, TableConstraint
from qpref_asp.model.formulas import Among, Connective, Operator, Term
from qpref_asp.model.names import Domains
from qpref_asp.model.resolution import resolved
from qpref_asp.model.sums import Inequality, Relation
from qpref_asp.model.vocabulary import Vocabulary

_SMALL_TABLE = 4096
_RELATIONS: dict[str, tuple[Operator, Sequence[Relation]]] = {
    "le": ("and", ["<="]), "lt": ("and", ["<"]), "ge": ("and", [">="]), "gt": ("and", [">"]),
    "eq": ("and", ["<=", ">="]), "ne": ("or", ["<", ">"]),
}  # fmt: skip
_CONNECTIVES: dict[str, Operator] = {"not": "not", "and": "and", "or": "or", "iff": "<->", "xor": "<->"}
_Sum = list[Addend]
_ONE = Fraction(1)


class _Traits(NamedTuple):
    """What decides how a part of a predicate is stated.

    It `decomposes` if it is sums, or parts with small tables, under connectives. If `partial`, it can be undefined.
    """

    scope: tuple[str, ...]
    partial: bool = False
    decomposes: bool = False


class Translator:
    def __init__(self, domains: Domains) -> None:
        self._domains, self._vocabulary = domains, Vocabulary(domains)
        self._tables: dict[object, tuple[tuple[tuple[str, ...], ...], bool]] = {}
        self._terms: list[Term] = []
        self._traits: dict[int, _Traits] = {}  # by the `id` of a part of the predicate at hand

    def argument(self, word: str, scope: Collection[str]) -> Expression:
        if word not in scope and not INTEGER.fullmatch(word):
            raise InputError(f"a parameter is an integer or in the scope, but {no_such('variable', word, scope)}")
        return word if word in scope else int(word)

    def predicate(self, expression: Expression, label: str | None) -> list[PlainConstraint]:
        """Return one constraint, or one for each part of a conjunction that is too large for a table."""
        self._traits.clear()
        return list(self._constraints(expression, label))

    def _constraints(self, expression: Expression, label: str | None) -> Iterator[PlainConstraint]:
        scope, _, decomposes = self._traits_of(expression)
        is_small = self._size(scope) <= _SMALL_TABLE
        if not scope or (not is_small and decomposes):
            self._formula(expression)
            yield self._finished(label)
        elif not is_small and isinstance(expression, Call) and expression.name == "and":
            for operand in expression.operands:
                yield from self._constraints(operand, label)
        else:
            yield self._table(expression, label)

    def all_different(self, arguments: Sequence[Expression], label: str | None) -> Iterator[PlainConstraint]:
        """Yield the formula that no value is taken twice: one sum for each value, and no pairs."""
        budget.spend_different_values(sum(len(self._domains[each]) for each in arguments if isinstance(each, str)))
        takers: dict[str | int, _Sum] = {}
        for each in arguments:
            for value in self._domains[each] if isinstance(each, str) else [str(each)]:
                addend = Addend(_ONE, each, value) if isinstance(each, str) else Addend(_ONE)
                takers.setdefault(int(value) if INTEGER.fullmatch(value) else value, []).append(addend)
        once = [self._compare(each, "le", [Addend(_ONE)]) for each in takers.values() if len(each) > 1]
        self._add(Connective("and", tuple(once)))
        yield self._finished(label)

    def weighted_sum(self, text: str, scope: Collection[str], label: str | None) -> Iterator[PlainConstraint]:
        """From `[ {2 X} {3 Y} ] <le/> 12`, where the keys `/coef` and `/var` may be spelled out."""
        match = re.fullmatch(r"\s*\[((?:\s*\{[^{}]*\})*)\s*\]\s*<(\w+)/>\s*(\S+)\s*", text)
        if not match or match[2] not in _RELATIONS:
            raise InputError("weightedSum takes parameters such as `[ {2 X} {3 Y} ] <le/> 12`")
        addends = []
        for entry in re.findall(r"\{([^{}]*)\}", match[1]):
            words = entry.split()
            if sorted(words[::2]) == ["/coef", "/var"] and len(words) == 4:
                words = words[1::2] if words[0] == "/coef" else words[:0:-2]
            if len(words) != 2 or not INTEGER.fullmatch(words[0]):
                raise InputError(f"expected a coefficient and a variable, not {quote(entry)}")
            addends += _sum(Call("mul", (int(words[0]), self.argument(words[1], scope)))) or []
        self._compare(addends or [Addend(Fraction())], match[2], _sum(self.argument(match[3], scope)) or [])
        yield self._finished(label)

    def _size(self, scope: Sequence[str]) -> int:
        """Return the number of tuples over the scope, or some number past the limit on them."""
        size = 1
        for variable in scope:
            size *= len(self._domains[variable])
            if size > limits.CONSTRAINT_ROWS:
                break
        return size

    def _table(self, expression: Expression, label: str | None) -> TableConstraint:
        """Return the allowed tuples or the forbidden ones, whichever are fewer. Constraints of one shape share them."""
        scope = self._traits_of(expression).scope
        shape = expressions.substituted(expression, {x: str(place) for place, x in enumerate(scope)})
        key = (shape, *(self._vocabulary.sets[variable] for variable in scope))
        if key not in self._tables:
            limits.enforce(self._size(scope), limits.CONSTRAINT_ROWS, "tuples that a predicate is tried on")
            budget.spend_steps(self._size(scope) * expressions.size(expression))
            truths = list(expressions.truths(expression, {x: integers(x, self._domains[x]) for x in scope}))
            allowed = 2 * sum(truths) <= len(truths)
            budget.spend_tuples(truths.count(allowed), len(scope))
            tuples = itertools.product(*(self._domains[variable] for variable in scope))
            self._tables[key] = tuple(itertools.compress(tuples, map(allowed.__eq__, truths))), allowed
        rows, allowed = self._tables[key]
        budget.spend_shared_cells(len(rows) * len(scope))
        return TableConstraint(scope, rows, allowed, label)

    def _traits_of(self, expression: Expression) -> _Traits:
        """Return the traits of a part. They are kept, or each level of a deep predicate would walk all below it."""
        if not isinstance(expression, Call):
            return _Traits((expression,) if isinstance(expression, str) else ())
        if id(expression) not in self._traits:
            self._traits[id(expression)] = self._traits_of_call(expression)
        return self._traits[id(expression)]

    def _traits_of_call(self, call: Call) -> _Traits:
        operands = list(map(self._traits_of, call.operands))
        scope = tuple(dict.fromkeys(itertools.chain.from_iterable(each.scope for each in operands)))
        if call.name in expressions.PARTIAL or any(each.partial for each in operands):
            return _Traits(scope, partial=True)  # an undefined part would be false on its own
        if call.name in _CONNECTIVES:
            decomposes = all(each.decomposes or self._size(each.scope) <= _SMALL_TABLE for each in operands)
        else:
            decomposes = call.name in _RELATIONS and None not in map(_sum, call.operands)
        return _Traits(scope, decomposes=decomposes)

    def _formula(self, expression: Expression) -> int:
        scope, _, decomposes = self._traits_of(expression)
        if not scope:
            return self._add(Connective("and" if any(expressions.truths(expression, {})) else "or", ()))
        if not isinstance(expression, Call) or not decomposes:
            table = self._table(expression, None)
            budget.spend_terms(len(table.rows) * (len(table.scope) + 1))
            cells = ([self._add(Among(x, (v,))) for x, v in zip(table.scope, row, strict=True)] for row in table.rows)
            listed = self._add(Connective("or", tuple(self._add(Connective("and", tuple(each))) for each in cells)))
            return listed if table.allowed else self._add(Connective("not", (listed,)))
        if expression.name in _RELATIONS:
            left, right = (_sum(each) or [] for each in expression.operands)
            return self._compare(left, expression.name, right)
        joined = self._add(Connective(_CONNECTIVES[expression.name], tuple(map(self._formula, expression.operands))))
        return self._add(Connective("not", (joined,))) if expression.name == "xor" else joined

    def _compare(self, left: _Sum, name: str, right: _Sum) -> int:
        joint, relations = _RELATIONS[name]
        parts = [self._add(resolved(Inequality(tuple(left), r, tuple(right)), self._vocabulary, {})) for r in relations]
        return parts[0] if len(parts) == 1 else self._add(Connective(joint, tuple(parts)))

    def _add(self, term: Term) -> int:
        self._terms.append(term)
        return len(self._terms) - 1

    def _finished(self, label: str | None) -> FormulaConstraint:
        terms, self._terms = tuple(self._terms), []
        return FormulaConstraint(terms, label)


def _sum(expression: Expression, factor: int = 1) -> _Sum | None:
    """None unless the expression is linear."""
    if not isinstance(expression, Call):
        return [
            Addend(Fraction(factor), expression)
            if isinstance(expression, str)
            else Addend(Fraction(factor * expression))
        ]
    name, (first, *rest) = expression
    if name == "neg":
        return _sum(first, -factor)
    if name in ("add", "sub"):
        left, right = _sum(first, factor), _sum(rest[0], factor if name == "add" else -factor)
        return left + right if left and right else None
    if name == "mul" and isinstance(first, int):
        return _sum(rest[0], factor * first)
    return _sum(first, factor * rest[0]) if name == "mul" and isinstance(rest[0], int) else None
