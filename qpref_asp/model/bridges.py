"""Keeps what several statements say together through a value that no row has: `a > green` and `green > b`."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from qpref_asp import budget
from qpref_asp.errors import inside
from qpref_asp.model.absences import Absences
from qpref_asp.model.checked_statements import checked_when
from qpref_asp.model.names import Condition
from qpref_asp.model.orders import Chain
from qpref_asp.model.statements import Statement, condition_of, order_of


class Wish(NamedTuple):
    """A statement whose order names an absent value, with its `number` among the statements."""

    number: int
    statement: Statement


class _Ranking(NamedTuple):
    """A wish in normal form. Its chain still has the absent values."""

    number: int
    chain: Chain
    condition: Condition
    regardless: frozenset[str]


class _Neighbour(NamedTuple):
    """The value that is next to another in a chain."""

    value: str
    is_tied: bool


def bridges(wishes: Sequence[Wish], absences: Absences) -> Iterator[tuple[int, Statement]]:
    """Yield the statements that follow from two wishes or more, each with the number of one of those."""
    by_variable: dict[str | None, list[Wish]] = {}
    for wish in wishes:
        by_variable.setdefault(absences.column_named(wish.statement.variable), []).append(wish)
    for variable, own in by_variable.items():
        if variable is None or len(own) < 2:
            continue
        rankings = [_ranking(variable, wish, absences) for wish in own]
        for bridge in _bridges(rankings, absences.vocabulary.sets[variable]):
            when: Any = bridge.condition
            yield bridge.number, Statement(variable, order_of(bridge.chain), when, sorted(bridge.regardless))


def _ranking(variable: str, wish: Wish, absences: Absences) -> _Ranking:
    """Return a wish in normal form, with `others` spelled out."""
    vocabulary = absences.vocabulary
    statement = wish.statement
    order: list[Any] = []
    with inside("preferences", wish.number):
        for entry in statement.order:
            tier = entry if isinstance(entry, list | tuple) else [entry]
            if entry is None:
                order.append(None)
            else:
                order.append([absences.absent_word(variable, x) or vocabulary.value(variable, x) for x in tier])
        with inside("when"):
            condition = condition_of(checked_when(statement.when, vocabulary))
        regardless = frozenset(vocabulary.variables(statement.regardless))
        if None in order:
            budget.spend_values(len(vocabulary.domain(variable)))
    return _Ranking(wish.number, Statement(variable, order).chain(vocabulary.domains), condition, regardless)


def _bridges(rankings: list[_Ranking], present: frozenset[str]) -> list[_Ranking]:
    """Return what follows for the present values. The absent ones are eliminated one after the other."""
    stated = len(rankings)
    mentions = Counter(value for each in rankings for tier in each.chain for value in tier if value not in present)
    gone = {value for value, times in mentions.items() if times == 1}
    for value in [value for value in mentions if value not in gone]:
        gone.add(value)
        naming = [each for each in rankings if any(value in tier for tier in each.chain)]
        budget.spend_values(len(naming) ** 2 + sum(len(each.chain) for each in rankings))
        uppers = [(each, _neighbour(each.chain[::-1], value, gone)) for each in naming]
        lowers = [(each, _neighbour(each.chain, value, gone)) for each in naming]
        found = {}
        for (upper, above), (lower, below) in itertools.product(uppers, lowers):
            says_the_same = (upper.chain, upper.regardless) == (lower.chain, lower.regardless)
            if above is not None and below is not None and above.value != below.value and not says_the_same:
                for bridge in _joined(upper, above, lower, below):
                    found[bridge.chain, repr(bridge.condition), bridge.regardless] = bridge
        budget.spend_terms(len(found))
        rankings += found.values()
    return [each for each in rankings[stated:] if all(map(present.issuperset, each.chain))]


def _neighbour(chain: Chain, value: str, gone: set[str]) -> _Neighbour | None:
    """Return a value that is tied with this one, or else the next after it. Those that are `gone` don't count."""
    start = next(place for place, tier in enumerate(chain) if value in tier)
    for place in range(start, len(chain)):
        for other in chain[place]:
            if other not in gone:
                return _Neighbour(other, is_tied=place == start)
    return None


def _joined(upper: _Ranking, above: _Neighbour, lower: _Ranking, below: _Neighbour) -> Iterator[_Ranking]:
    """Yield the ranking of the two neighbours, unless the conditions never hold together."""
    condition = dict(upper.condition)
    for parent, values in lower.condition.items():
        allowed = set(condition.get(parent, values))
        condition[parent] = [value for value in values if value in allowed]
    if not all(condition.values()):
        return
    if above.is_tied and below.is_tied:
        yield _Ranking(lower.number, ((above.value, below.value),), condition, frozenset())
        return
    regardless: set[str] = set()
    for ranking, neighbour in [(upper, above), (lower, below)]:
        if not neighbour.is_tied:  # a move within a tie frees nothing
            regardless |= ranking.regardless
    yield _Ranking(lower.number, ((above.value,), (below.value,)), condition, frozenset(regardless))
