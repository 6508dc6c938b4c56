"""Checks each name of a text file where it stands."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from lark import Token

from qpref_asp import budget
from qpref_asp.errors import InputError, count, quote
from qpref_asp.formats.text import conditions
from qpref_asp.formats.text.grammar import Comparison, Line, Test, error_at, flatten
from qpref_asp.model.constraints import Constraint, TableConstraint, formula_constraint
from qpref_asp.model.derived.aims import DIRECTIONS
from qpref_asp.model.equality import checked_test, spelled_out
from qpref_asp.model.formulas import Among, Term, Unequal
from qpref_asp.model.names import name
from qpref_asp.model.numbers import number
from qpref_asp.model.resolution import resolved
from qpref_asp.model.sums import Attributes, Inequality
from qpref_asp.model.vocabulary import Vocabulary


@contextmanager
def at(tokens: Token | Sequence[Token]) -> Iterator[None]:
    """Place an error at a token, or at the one of several that its location points to."""
    try:
        yield
    except InputError as error:
        if error.file:  # it is in a cell of a spreadsheet
            raise
        index = error.location[0] if error.location and isinstance(error.location[0], int) else 0
        raise error_at(error.cause, tokens if isinstance(tokens, Token) else tokens[index]) from None


def _name(token: Token) -> str:
    with at(token):
        return name(token)


class TextVocabulary:
    def __init__(self, vocabulary: Vocabulary, attributes: Attributes) -> None:
        self._vocabulary, self._attributes, self.domains = vocabulary, attributes, vocabulary.domains
        self.sets = vocabulary.sets

    def variables(self, tokens: Sequence[Token]) -> tuple[str, ...]:
        with at(tokens):
            return self._vocabulary.variables(map(str, tokens))

    def variable(self, token: Token) -> str:
        return variable if (variable := str(token)) in self.domains else self.variables([token])[0]

    def values(self, variable: str, tokens: Sequence[Token]) -> tuple[str, ...]:
        with at(tokens):
            return self._vocabulary.values(variable, list(map(str, tokens)))

    def tested_values(self, variable: str, tokens: Sequence[Token]) -> tuple[str, ...]:
        with at(tokens):
            return self._vocabulary.tested_values(variable, list(map(str, tokens)))

    def known_as(self, token: Token) -> str:
        """Return the variable that a word stands for, or else the word."""
        word = _name(token)
        return self._vocabulary.find_variable(word) or word

    def order(self, variable: str, tiers: list[list[Token]]) -> Sequence[Any]:
        """A value's own name wins over the words `others`, `lowest` and `highest`."""
        first = str(tiers[0][0])
        if len(tiers) == len(tiers[0]) == 1 and first in DIRECTIONS and first not in self.domains[variable]:
            return first
        known = self._vocabulary.sets[variable]
        rest = [token for tier in tiers for token in tier if token == "others" and token not in known]
        if rest[1:]:
            raise error_at("`others` is repeated", rest[1])
        for token in (token for tier in tiers for token in tier if token not in known and token not in rest):
            self._refuse_near_keyword(variable, token)
        values = iter(
            self.values(variable, named) if (named := [t for tier in tiers for t in tier if t not in rest]) else ()
        )
        order = [[next(values) for token in tier if token not in rest] for tier in tiers]
        # A value that is tied with the others is one of them.
        return [
            None if len(own) < len(tier) else own if own[1:] else own[0] for own, tier in zip(order, tiers, strict=True)
        ]

    def is_numeric(self, variable: str) -> bool:
        """Tell whether a variable's values are plain numerals, or would be but for a doubt about a decimal mark."""
        column = self._vocabulary.column(variable)
        if column.numeral_scale or not column.has_header:
            return column.numeral_scale is not None
        found = column.interpretation
        return (
            found.notation.type == "number" and found.fault is not None and bool(found.fault.remedies) and not found.odd
        )

    def _refuse_near_keyword(self, variable: str, token: Token) -> None:
        """For a word in an order that is no value as it is spelled."""
        if self._vocabulary.column(variable).named(_name(token)):
            return
        if token.lower() in ("other", "others", "rest"):
            raise error_at(f"{variable} has no value {quote(token)}; for all the rest, write `others`", token)
        if token.isalpha() and self._vocabulary.column(variable).numeral_scale:
            advice = "to order numbers by size, write just `lowest` or `highest`"
            raise error_at(f"{variable} has no value {quote(token)}; {advice}", token)

    def _refuse_near_sum(self, word: str) -> None:
        """For a term that is neither a variable nor a number."""
        is_date = re.fullmatch(r"\d+-\d+-\d+", word)
        if word in self._attributes:
            raise InputError(f"{quote(word)} is an attribute, so write sum({word})")
        if word.startswith("-") and word[1:] in self.domains:
            advice = f"write -1 * {word[1:]}"
        elif all(part in self.domains or number(part) is not None for part in word.split("-")) and not is_date:
            advice = "put spaces round the minus"
        elif (product := re.fullmatch(r"([0-9.]+) ?(\D.*)", word)) and product[2] in self.domains:
            advice = f"write {product[1]} * {product[2]}"
        else:
            return
        raise InputError(f"there is no variable {quote(word)}; {advice}")

    def _comparison(self, inequality: Inequality) -> Inequality:
        try:
            return resolved(inequality, self._vocabulary, self._attributes)
        except InputError as error:
            for word in (name(each.variable) for each in inequality.addends if each.variable):
                if word not in self.domains and number(word) is None and quote(word) in error.cause:
                    self._refuse_near_sum(word)
            raise

    def _leaf(self, leaf: Test | Comparison) -> Term:
        if isinstance(leaf, Comparison):
            with at(leaf.relation):
                return self._comparison(leaf.inequality)
        alone = leaf.values[0].start_pos == leaf.variable.start_pos
        if alone and (word := self.known_as(leaf.variable)) not in self.domains:
            for owner in (x for x in self.domains if word in self.sets[x]):
                cause = f"{quote(word)} is a value, not a variable; write `{owner} = {word}` or `{owner} in {{...}}`"
                raise error_at(cause, leaf.variable)
        variable = self.variable(leaf.variable)
        if alone and not self._is_boolean(variable):
            raise error_at(f"{variable} can't stand alone, as its values are not true and false", leaf.variable)
        sort = Unequal if leaf.negated else Among
        with at(leaf.values):
            return checked_test(sort(variable, tuple(map(str, leaf.values))), self._vocabulary)

    def _is_boolean(self, variable: str) -> bool:
        """Tell whether a variable has only true and false. A spreadsheet may spell them in any letter case."""
        values = self.sets[variable]
        if self._vocabulary.column(variable).has_header:
            values = frozenset(map(str.lower, values))
        return values <= {"true", "false"}

    def cases(self, condition: Line | None) -> list[conditions.Case]:
        if condition is None:
            return [{}]
        keyword, tree = condition.parts
        formula = flatten(tree, self._leaf)
        with at(keyword):
            formula = spelled_out(formula, self._vocabulary, self._attributes)
            budget.spend_terms(len(formula))  # `others` repeats its condition for each variable
            if not (found := conditions.cases(formula, self.domains)):
                raise InputError("no outcome meets this condition")
        return found

    def constraint(self, keyword: Token, token: Token | None, body: Any) -> Constraint:
        with at([] if token is None else token):
            label = None if token is None else name(token)
        if isinstance(body, Line):
            return self._table(label, *body.parts)
        formula = flatten(body, self._leaf)
        with at(keyword):
            return formula_constraint(formula, label, self._vocabulary, self._attributes)

    def _table(self, label: str | None, keyword: Token, names: list[Token], *rows: list[Token]) -> TableConstraint:
        scope = self.variables(names)
        tuples = []
        for row in rows:
            if len(row) != len(scope):
                has, needs = count(len(row), "value"), count(len(scope), "variable")
                raise error_at(f"this tuple has {has}, but the scope has {needs}", row)
            values = tuple(map(str, row))
            if not all(value in self._vocabulary.sets[x] for x, value in zip(scope, values, strict=True)):
                values = tuple(self.values(x, [token])[0] for x, token in zip(scope, row, strict=True))
            tuples.append(values)
        return TableConstraint(scope, tuple(tuples), keyword == "allow", label)
