"""`dominates` and `compare`. Each yields its answer, and then, if asked for, the same with a shortest sequence."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import msgspec

from qpref_asp.model.answers.dominance import Comparison, Dominance
from qpref_asp.model.listing import values_in, with_listed_totals
from qpref_asp.model.names import Outcome
from qpref_asp.reasoning.dominance.lexicographic import encoded_dominance, lexicographic_dominance
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.plan import Method

if TYPE_CHECKING:
    from qpref_asp.reasoning.dominance.flip_search import FlipSearch
    from qpref_asp.reasoning.dominance.totals import TotalFlipSearch


def dominance(engines: Engines, better: Outcome, worse: Outcome) -> Dominance:
    """Decide whether the first outcome dominates the second."""
    return next(dominances(engines, better, worse))


def dominances(engines: Engines, better: Outcome, worse: Outcome, *, shortest: bool = False) -> Iterator[Dominance]:
    """Yield whether the first outcome dominates the second, with ever better evidence."""
    options = engines.plan.options
    if engines.instance.by_flips and options.engine == "paper":
        from qpref_asp.paper.dominance import dominates

        yield dominates(engines.net, better, worse, options.trace)
    elif engines.instance.by_flips:
        yield from engines.get(flip_search).answers(better, worse, shortest=shortest)
    elif engines.plan.uses(Method.FIRST_DIFFERENCE) or options.engine == "paper":
        yield lexicographic_dominance(engines.instance, better, worse)
    else:
        instance = with_listed_totals(engines.instance, values_in(engines.instance, better, worse))
        yield encoded_dominance(instance, better, worse, engines.plan)


def flip_search(engines: Engines) -> "FlipSearch | TotalFlipSearch":
    """Return the engine that looks for flips. Only a net or a theory needs one, so it is imported only now."""
    if engines.instance.outcome_totals:
        from qpref_asp.reasoning.dominance.totals import TotalFlipSearch

        return TotalFlipSearch(engines)
    from qpref_asp.reasoning.dominance.flip_search import FlipSearch

    return engines.get(FlipSearch)


def comparison(engines: Engines, first: Outcome, second: Outcome) -> Comparison:
    """Decide how the first outcome relates to the second."""
    return next(comparisons(engines, first, second))


def comparisons(engines: Engines, first: Outcome, second: Outcome, *, shortest: bool = False) -> Iterator[Comparison]:
    """Yield how the first outcome relates to the second, with ever better evidence."""
    forwards = dominances(engines, first, second, shortest=shortest)
    backwards = dominances(engines, second, first, shortest=shortest)
    answer = _related(engines, first == second, next(forwards), backwards)
    yield answer
    for forward in forwards:
        answer = msgspec.structs.replace(answer, forward=forward)
        yield answer
    if answer.backward is not None:
        for backward in backwards:
            yield msgspec.structs.replace(answer, backward=backward)


def _related(engines: Engines, are_equal: bool, forward: Dominance, backwards: Iterator[Dominance]) -> Comparison:
    """Return the relation, and test the other direction only if it depends on that."""
    if are_equal:
        return Comparison("equal", forward)
    if forward.reason == "tied":
        return Comparison("equivalent", forward)
    if forward.holds and _is_asymmetric(engines):
        return Comparison("better", forward)
    backward = next(backwards)
    if forward.holds and backward.holds:
        return Comparison("equivalent", forward, backward)
    if forward.holds:
        return Comparison("better", forward)
    return Comparison("worse" if backward.holds else "incomparable", forward, backward)


def _is_asymmetric(engines: Engines) -> bool:
    """Tell whether it is known that no two outcomes dominate each other."""
    if engines.instance.by_flips:
        return not engines.plan.may_cycle
    return engines.plan.uses(Method.STATED_COMPARISON)
