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
from qpref_asp.model.constraints import Constraint, FormulaConstraint, TableConstraint
from qpref_asp.model.formulas import Among, Term
from qpref_asp.model.names import Vocabulary, name
from qpref_asp.model.numbers import EMPTY, number
from qpref_asp.model.statements import DIRECTIONS
from qpref_asp.model.sums import Attributes, resolved


@contextmanager
def at(tokens: Token | Sequence[Token]) -> Iterator[None]:
    """Place an error at a token, or at the one of several that its location points to."""
    try:
        yield
    except InputError as error:
        index = error.location[0] if error.location and isinstance(error.location[0], int) else 0
        raise error_at(error.cause, tokens if isinstance(tokens, Token) else tokens[index]) from None


def _name(token: Token) -> str:
    with at(token):
        return name(token)


class TextVocabulary:
    def __init__(self, vocabulary: Vocabulary, attributes: Attributes) -> None:
        self._vocabulary, self._attributes, self.domains = vocabulary, attributes, vocabulary.domains
        self.sets = vocabulary.sets
        self._numeric: dict[frozenset[str], bool] = {}

    def variables(self, tokens: Sequence[Token]) -> tuple[str, ...]:
        with at(tokens):
            return self._vocabulary.variables(map(str, tokens))

    def variable(self, token: Token) -> str:
        return variable if (variable := str(token)) in self.domains else self.variables([token])[0]

    def values(self, variable: str, tokens: Sequence[Token]) -> tuple[str, ...]:
        with at(tokens):
            return self._vocabulary.values(variable, list(map(str, tokens)))

    def order(self, variable: str, tiers: list[list[Token]]) -> Sequence[Any]:
        """A value's own name wins over the words `others`, `lowest` and `highest`."""
        known = self._vocabulary.sets[variable]
        if len(tiers) == len(tiers[0]) == 1 and tiers[0][0] in DIRECTIONS and tiers[0][0] not in known:
            return str(tiers[0][0])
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
        values = self.sets[variable]
        if values not in self._numeric:
            self._numeric[values] = all(value == EMPTY or number(value) is not None for value in values)
        return self._numeric[values]

    def _refuse_near_keyword(self, variable: str, token: Token) -> None:
        """For a word in an order that is no value as it is spelled."""
        if _name(token) in self._vocabulary.sets[variable]:
            return
        if token.lower() in ("other", "others", "rest"):
            raise error_at(f"{variable} has no value {quote(token)}; for all the rest, write `others`", token)
        if token.isalpha() and self.is_numeric(variable):
            advice = "to order numbers by size, write just `lowest` or `highest`"
            raise error_at(f"{variable} has no value {quote(token)}; {advice}", token)

    def _refuse_near_sum(self, word: str) -> None:
        """For a term that is neither a variable nor a number."""
        if word in self._attributes:
            raise InputError(f"{quote(word)} is an attribute, so write sum({word})")
        if word.startswith("-") and word[1:] in self.domains:
            advice = f"write -1 * {word[1:]}"
        elif "-" in word and all(part in self.domains or number(part) is not None for part in word.split("-")):
            advice = "put spaces round the minus"
        elif (product := re.fullmatch(r"([0-9.]+)(\D.*)", word)) and product[2] in self.domains:
            advice = f"write {product[1]} * {product[2]}"
        elif re.fullmatch(r"[€£¥]?[0-9][0-9.]*(?:[eE]-?[0-9]+|[^\d.]{1,3})?", word):
            advice = "a number has only digits and a point"
        else:
            return
        raise InputError(f"there is no variable {quote(word)}; {advice}")

    def _leaf(self, leaf: Test | Comparison) -> Term:
        if isinstance(leaf, Comparison):
            with at(leaf.relation):
                for word in (name(each.variable) for each in leaf.inequality.addends if each.variable):
                    if word not in self.domains and number(word) is None:
                        self._refuse_near_sum(word)
                return resolved(leaf.inequality, self._vocabulary, self._attributes)
        alone = leaf.values[0].start_pos == leaf.variable.start_pos
        if alone and (word := _name(leaf.variable)) not in self.domains:
            for owner in (x for x, values in self._vocabulary.sets.items() if word in values):
                cause = f"{quote(word)} is a value, not a variable; write `{owner} = {word}` or `{owner} in {{...}}`"
                raise error_at(cause, leaf.variable)
        variable = self.variable(leaf.variable)
        if alone and not self._vocabulary.sets[variable] <= {"true", "false"}:
            raise error_at(f"{variable} can't stand alone, as its values are not true and false", leaf.variable)
        return Among(variable, self.values(variable, leaf.values))

    def cases(self, condition: Line | None) -> list[conditions.Case]:
        if condition is None:
            return [{}]
        keyword, tree = condition.parts
        formula = flatten(tree, self._leaf)
        with at(keyword):
            budget.spend_terms(len(formula))  # `others` repeats its condition for each variable
            if not (found := conditions.cases(formula, self.domains)):
                raise InputError("no outcome meets this condition")
        return found

    def constraint(self, token: Token | None, body: Any) -> Constraint:
        with at([] if token is None else token):
            label = None if token is None else name(token)
        return (
            self._table(label, *body.parts)
            if isinstance(body, Line)
            else FormulaConstraint(flatten(body, self._leaf), label)
        )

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
