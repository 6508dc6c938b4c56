"""Which engine finds the best feasible outcomes: the paper's, the lexicographic search, or the Pareto search.

Each is imported when it is first needed: start-up is much of a typical run, and the paper's needs no clingo.
"""

from collections.abc import Iterable, Iterator

from qpref_asp.model.answers import Member
from qpref_asp.model.names import Condition, Outcome, exactly
from qpref_asp.reasoning.engines import Engines


def members(engines: Engines, assumed: Condition, ranked: bool = False) -> Iterator[Member]:
    """Yield the outcomes of `solve`: all of a total order, best first, or the optimal ones of a partial order."""
    engines, given = engines.narrowed(assumed)
    options = engines.plan.options
    if options.engine == "paper":
        from qpref_asp.paper.search import solve

        yield from map(Member, solve(engines.projection, given, options.propagation, options.trace))
    elif engines.instance.by_flips:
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
    from qpref_asp.reasoning.best.search import Search

    engines, given = engines.narrowed(assumed)
    if engines.instance.by_flips:
        from qpref_asp.reasoning.pareto.choice import pareto_search

        yield from engines.get(pareto_search).members(given)
        return
    search = engines.get(Search)
    if best := search.best(search.inside(given)):
        yield best


def rival(engines: Engines, outcome: Outcome, assumed: Condition, spared: Iterable[Outcome] = ()) -> Outcome | None:
    """Return a feasible outcome that is strictly better than this feasible one, and is none of those spared."""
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
