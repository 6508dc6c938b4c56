"""Checks that tied values are interchangeable: no condition or branch may tell them apart."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from qpref_asp.errors import InputError, Location, quote, shortened
from qpref_asp.model.names import Domains
from qpref_asp.model.orders import Tier
from qpref_asp.model.statements import Importance, Statement

Test = tuple[str, Collection[str], object, Location]
"""A variable, the values that are set apart from its others, the statement or branch that does so, and its location."""

_QUOTED_CHARACTERS = 150
"""How much of a statement an error message quotes."""


def tests_of(statements: Iterable[Statement | Importance], *holder: str | int) -> Iterator[Test]:
    """Yield a test for each variable in each statement's condition. `holder` is the location of the statements."""
    for index, statement in enumerate(statements):
        for variable, values in statement.condition.items():
            yield variable, values, statement, (*holder, index, "when", variable)


def check_ties(statements: Iterable[Statement], tests: Iterable[Test], domains: Domains) -> None:
    """Raise an InputError for the first test that holds for only some of the values that a statement ties."""
    ties = _stated_ties(statements, domains)
    # With this index a test meets only the ties that it touches, of which a variable may have thousands.
    ties_with: dict[str, dict[str, list[int]]] = {}
    for number, (tier, statement) in enumerate(ties):
        by_value = ties_with.setdefault(statement.variable, {})
        for value in tier:
            by_value.setdefault(value, []).append(number)

    passed: set[tuple[str, frozenset[str]]] = set()
    for test in tests:
        variable, values, _, _ = test
        tested = frozenset(values)
        if variable not in ties_with or (variable, tested) in passed:
            continue
        tested_per_tie: Counter[int] = Counter()
        for value in tested:
            tested_per_tie.update(ties_with[variable].get(value, ()))
        for number in sorted(tested_per_tie):
            tier, statement = ties[number]
            if tested_per_tie[number] < len(tier):
                raise _told_apart(tier, statement, test)
        passed.add((variable, tested))


def _stated_ties(statements: Iterable[Statement], domains: Domains) -> list[tuple[Tier, Statement]]:
    """Return each variable's distinct tiers of tied values, each with the first statement that ties them."""
    # Spelling out `others` or `lowest` reads the whole domain, so it is done once for equal orders.
    distinct: dict[object, Statement] = {}
    for statement in statements:
        distinct.setdefault((statement.variable, statement.order), statement)
    ties: dict[tuple[str, Tier], tuple[Tier, Statement]] = {}
    for statement in distinct.values():
        for tier in statement.chain(domains):
            if len(tier) > 1:
                ties.setdefault((statement.variable, tier), (tier, statement))
    return list(ties.values())


def _told_apart(tier: Tier, statement: Statement, test: Test) -> InputError:
    """Return the error for a test that holds for only some values of the statement's tier."""
    _, values, tester, location = test
    tested = set(values)
    one = quote(next(value for value in tier if value in tested))
    other = quote(next(value for value in tier if value not in tested))
    tying = shortened(str(statement), _QUOTED_CHARACTERS)
    testing = shortened(str(tester), _QUOTED_CHARACTERS)
    return InputError(f"`{tying}` ties {one} with {other}, so `{testing}` can't tell them apart", location)
