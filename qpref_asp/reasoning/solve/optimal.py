"""Which engine finds the best feasible outcomes: the paper's, that of rows, the lexicographic or the Pareto search.

Each is imported when it is first needed: start-up is much of a typical run, and the first two need no clingo.
"""

import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress

import msgspec

from qpref_asp.model.answers.solution import Member
from qpref_asp.model.names import Condition, Outcome, exactly
from qpref_asp.model.numbers import EMPTY
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.plan import Method, TooCostlyError


def members(engines: Engines, assumed: Condition, ranked: bool = False) -> Iterator[Member]:
    """Yield the outcomes of `solve`: all of a total order, best first, or the optimal ones of a partial order."""
    options = engines.plan.options
    if options.engine == "paper":
        from qpref_asp.paper.search import solve

        engines, given = engines.narrowed(assumed)
        yield from map(Member, solve(engines.projection, given, options.propagation, options.trace))
    else:
        yield from _members(engines, assumed, ranked)


def _members(engines: Engines, assumed: Condition, ranked: bool) -> Iterator[Member]:
    """Yield the members that the search of rows finds, if the plan has it, and those that it leaves to a solver."""
    if not engines.plan.uses(Method.SKYLINE):
        yield from _members_by_solver(engines, assumed, ranked)
        return
    from qpref_asp.reasoning.rows.search import RowSearch

    found = []
    try:
        for member in engines.get(RowSearch).members(assumed, ranked=ranked):
            found.append(Member(member.outcome))
            yield member
    except TooCostlyError:
        rest = _followed_by(iter(found), _members_by_solver(engines, assumed, ranked))
        yield from itertools.islice(rest, len(found), None)


def _members_by_solver(engines: Engines, assumed: Condition, ranked: bool) -> Iterator[Member]:
    """Yield the members, the optimal ones from fewer rows if the plan allows that."""
    engines, given = engines.narrowed(assumed)
    if not engines.plan.uses(Method.BEST_ROWS) or given.keys() & engines.instance.totals:
        return _searched(engines, given, ranked)
    fewer = _with_best_rows(engines, given) if given else engines.get(_with_best_rows)
    optimal = _searched(fewer, given, ranked=False)
    if not engines.instance.by_flips:
        optimal = itertools.islice(optimal, 1)
    optimal = (_with_rows(fewer, given, member) for member in optimal)
    if engines.instance.by_flips and not ranked:
        return optimal
    return _followed_by(optimal, _searched(engines, given, ranked))


def _with_best_rows(engines: Engines, given: Condition | None = None) -> Engines:
    """Return the engines for just those rows that can be part of an optimal outcome."""
    from qpref_asp.reasoning.rows.best_rows import with_best_rows

    return Engines(with_best_rows(engines.instance, given or {}), engines.plan)


def _with_rows(fewer: Engines, given: Condition, member: Member) -> Member:
    """Return an optimal member with its rows, which are among the best unless a total is empty whatever they add."""
    from qpref_asp.reasoning.options.rows import rows

    if any(member.outcome[variable] == EMPTY for variable in fewer.instance.outcome_totals):
        return member
    return msgspec.structs.replace(member, rows=rows(fewer, {**given, **exactly(member.outcome)}))


def _followed_by(first: Iterator[Member], rest: Iterator[Member]) -> Iterator[Member]:
    """Yield some members, and then those of a second search that are new."""
    known = set()
    for member in first:
        known.add(frozenset(member.outcome.items()))
        yield member
    yield from (member for member in rest if frozenset(member.outcome.items()) not in known)


def _searched(engines: Engines, given: Condition, ranked: bool) -> Iterator[Member]:
    if engines.instance.by_flips:
        from qpref_asp.reasoning.pareto.choice import pareto_search

        pareto = engines.get(pareto_search)
        yield from pareto.ranked(given) if ranked else map(Member, pareto.members(given))
    else:
        from qpref_asp.reasoning.best.ranking import ranking
        from qpref_asp.reasoning.best.search import Search

        search = engines.get(Search)
        yield from map(Member, ranking(search, search.inside(given)))


def optimal_outcomes(engines: Engines, assumed: Condition) -> Iterator[Outcome]:
    """Yield the Pareto set of a partial order, or one best outcome of a total one."""
    for member in _members(engines, assumed, ranked=False):
        yield member.outcome
        if not engines.instance.by_flips:
            return


def optimal_rows(engines: Engines) -> list[int]:
    """Return, in order, the rows of the first spreadsheet that have an optimal outcome, or one tied with the best."""
    if engines.plan.uses(Method.SKYLINE):
        from qpref_asp.reasoning.rows.search import RowSearch

        with suppress(TooCostlyError):
            return sorted(engines.get(RowSearch).optimal_rows())
    from qpref_asp.reasoning.options.rows import feasible_rows

    instance = engines.instance
    rows: set[int] = set()
    best = None
    for member in _members_by_solver(engines, {}, ranked=False):
        best = best or member.outcome
        if not instance.by_flips and instance.ranks(member.outcome) != instance.ranks(best):
            break
        rows.update(feasible_rows(engines, instance.sheets[0], exactly(member.outcome)))
    return sorted(rows)


def rival(engines: Engines, outcome: Outcome, assumed: Condition, spared: Iterable[Outcome] = ()) -> Outcome | None:
    """Return a feasible outcome that is strictly better than this feasible one, and is none of those spared."""
    spared = list(spared)
    if engines.plan.uses(Method.SKYLINE) and not spared:
        from qpref_asp.reasoning.rows.search import RowSearch

        with suppress(TooCostlyError):
            return engines.get(RowSearch).rival(outcome, assumed)
    return _rival_by_solver(engines, outcome, assumed, spared)


def _rival_by_solver(engines: Engines, outcome: Outcome, assumed: Condition, spared: list[Outcome]) -> Outcome | None:
    from qpref_asp.reasoning.best.search import Search

    engines, given = engines.narrowed(assumed)
    search = engines.get(Search)
    with search.solver.activation_literal() as activation:
        search.exclude(activation, *map(exactly, spared))
        assumptions = [activation, *search.inside(given)]
        if engines.instance.by_flips:
            from qpref_asp.reasoning.pareto.choice import pareto_search

            return engines.get(pareto_search).rival(outcome, assumptions)
        best = search.best(assumptions)
    if best is None or search.rank(best) == search.rank(outcome):
        return None
    return best


def rank(engines: Engines, assignment: Condition) -> list[int] | None:
    """Return a key for sorting the assignment's best completion among other outcomes, or None if it has none."""
    from qpref_asp.reasoning.best.search import Search

    engines, given = engines.narrowed(assignment)
    search = engines.get(Search)
    best = search.best(search.inside(given))
    return None if best is None else search.rank(best)
