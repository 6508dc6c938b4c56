"""What `check` asks about all outcomes, where they have totals. It tries a sample of each total's values."""

import itertools
import math
from collections.abc import Callable

from qpref_asp.model.answers.dominance import Cycle
from qpref_asp.model.derived.totals import Total, never_listed
from qpref_asp.model.derived.values import Attainable, TooManyValuesError
from qpref_asp.model.listing import with_listed_totals
from qpref_asp.model.names import Outcome
from qpref_asp.model.numbers import EMPTY
from qpref_asp.model.stops import needs_stops
from qpref_asp.reasoning.dominance.question import comparison, flip_search
from qpref_asp.reasoning.engines import Engines

_SIZES = (3, 16)
"""How many numbers a sample has, in turn. Of three, two are at different distances from any target."""

_Pair = tuple[Outcome, Outcome]


def sampled_cycle(engines: Engines, find_cycle: Callable[[Engines], Cycle | None]) -> Cycle | None:
    """Return a cycle of flips, or None if there is none. Refuse if that depends on values beyond the samples."""
    engines.get(flip_search)  # refuses changed flips
    on_cycles = [x for component in engines.net.cyclic_components for x in component if x in engines.net.totals]
    for size in _SIZES:
        sample, partial = _sample(engines, size)
        cycle = find_cycle(sample)
        if cycle or partial.isdisjoint(on_cycles):
            return cycle
    raise never_listed(on_cycles[0], "it is not known whether flips go round through them")


def sampled_incomparable_pair(engines: Engines, find_pair: Callable[[Engines], _Pair | None]) -> _Pair | None:
    """Return two incomparable outcomes, or None if there are none. Refuse as for a cycle."""
    for size in _SIZES:
        sample, partial = _sample(engines, size)
        pair = find_pair(sample)
        if pair and comparison(engines, *pair).relation == "incomparable":
            return pair
        # Without stops, it only matters which of two values is the better.
        doubtful = [x for x in sorted(partial) if needs_stops(engines.net, x) or len(sample.net.variables[x]) < 3]
        if pair is None and not doubtful:
            return None
    raise never_listed(min(doubtful or partial), "it is not known whether all outcomes can be compared")


def _sample(engines: Engines, size: int) -> tuple[Engines, set[str]]:
    """Return the engines for the instance with some values of each total, and the totals that have more."""
    values = {}
    partial = set()
    for variable, total in engines.instance.outcome_totals.items():
        numbers, is_whole = _some_numbers(total, size)
        values[variable] = [*numbers, EMPTY] if total.may_be_empty else numbers
        if not is_whole:
            partial.add(variable)
    return engines.for_instance(with_listed_totals(engines.instance, values)), partial


def _some_numbers(total: Total, size: int) -> tuple[list[str], bool]:
    """Return up to so many numbers that the total can be, and whether it can be no others."""
    attainable = Attainable(total)
    try:
        numbers = list(itertools.islice(attainable.between(-math.inf, math.inf), size + 1))
    except TooManyValuesError:
        return [total.value(attainable.least), total.value(attainable.most)], False
    return numbers[:size], len(numbers) <= size
