"""All feasible outcomes along the lexicographic order, best first."""

from collections.abc import Iterator, Sequence

from qpref_asp import watch
from qpref_asp.model.names import Outcome, exactly
from qpref_asp.reasoning.best.descent import Descent, Path
from qpref_asp.reasoning.best.search import Search


def ranking(search: Search, given: Sequence[int]) -> Iterator[Outcome]:
    watch.report("searching")
    if (descent := search.descent) is None:
        with search.solver.activation_literal() as activation:
            while outcome := search.best([activation, *given]):
                search.exclude(activation, exactly(outcome))
                yield outcome
        return
    path = descent.best_path(given, [])
    while path:
        outcome = search.outcome(path)
        tied = any(step.choice != step.value for step in path)
        yield from search.every([*given, *descent.assuming(path)]) if tied else [dict(outcome)]
        path = _next_best(descent, given, path, outcome)


def _next_best(descent: Descent, given: Sequence[int], path: Path, outcome: Outcome) -> Path | None:
    """Go back to the last variable that can take a worse value, and search on from there."""
    while path:
        step = path.pop()
        if step.chosen:
            order = descent.instance.stages[step.stage].table.order(outcome)
            tried = order.choices[: order.place[step.value] + 1]
            worse = [*given, *(-descent.literals[step.variable][choice] for choice in tried)]
            if len(tried) < len(order.choices) and (found := descent.best_path(worse, path)):
                return found
    return None
