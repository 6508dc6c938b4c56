"""Lists all feasible outcomes along the lexicographic order, best first."""

from collections.abc import Iterator, Sequence

from qpref_asp import watch
from qpref_asp.model.names import Outcome, exactly
from qpref_asp.reasoning.best.descent import Descent
from qpref_asp.reasoning.best.paths import Path
from qpref_asp.reasoning.best.search import Search


def ranking(search: Search, given: Sequence[int]) -> Iterator[Outcome]:
    """Yield the feasible outcomes under the `given` assumptions, best first. Tied ones come in no particular order."""
    watch.report("searching")
    if search.descent is None:
        yield from _ranking_by_exclusion(search, given)
    else:
        yield from _ranking_by_descent(search, search.descent, given)


def _ranking_by_exclusion(search: Search, given: Sequence[int]) -> Iterator[Outcome]:
    """Yield the solver's optimum, rule it out with a nogood, and repeat."""
    with search.solver.activation_literal() as activation:
        while outcome := search.best([activation, *given]):
            search.exclude(activation, exactly(outcome))
            yield outcome


def _ranking_by_descent(search: Search, descent: Descent, given: Sequence[int]) -> Iterator[Outcome]:
    """Yield the outcomes of the best path, then those of the next best, and so on."""
    path = descent.best_path(given, [])
    while path:
        outcome = search.outcome(path)
        has_ties = any(step.choice != step.value for step in path)
        if has_ties:
            yield from search.every([*given, *descent.assuming(path)])
        else:
            yield dict(outcome)  # a copy, as the outcome is read again below
        path = _next_best(descent, given, path, outcome)


def _next_best(descent: Descent, given: Sequence[int], path: Path, outcome: Outcome) -> Path | None:
    """Return the best path after this one, which leads to `outcome` and is used up. Return None if it was the last.

    It goes back to the last variable that can take a worse value, and searches on from there.
    """
    while path:
        step = path.pop()
        if not step.chosen:
            continue
        order = descent.instance.stages[step.stage].table.order(outcome)
        tried = order.choices[: order.place[step.value] + 1]
        if len(tried) == len(order.choices):
            continue
        literals = descent.literals[step.variable]
        only_worse = [-literals[choice] for choice in tried]
        if found := descent.best_path([*given, *only_worse], path):
            return found
    return None
