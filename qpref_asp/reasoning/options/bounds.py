"""The least and the greatest number that a derived variable has in some feasible outcome."""

from collections.abc import Iterable

from qpref_asp.model.answers.solution import Bounds
from qpref_asp.model.names import Condition
from qpref_asp.model.numbers import EMPTY, named_amount
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.options.possible import possible_values
from qpref_asp.reasoning.plan import Method
from qpref_asp.reasoning.rows.candidates import Candidates


def bounds_of_derived(engines: Engines, assumed: Condition) -> dict[str, Bounds]:
    """Return the bounds of each derived variable that can be a number under the assumptions."""
    found = {variable: _bounds(engines, variable, assumed) for variable in engines.instance.derived}
    return {variable: bounds for variable, bounds in found.items() if bounds is not None}


def _bounds(engines: Engines, variable: str, assumed: Condition) -> Bounds | None:
    if variable not in engines.instance.totals:  # it is a column
        return _bounds_among(possible_values(engines, assumed, [variable])[variable])
    if engines.plan.uses(Method.SKYLINE):
        candidates = engines.get(Candidates)
        return _bounds_among(set(candidates.coding(variable).values(candidates.meeting(assumed))))
    from qpref_asp.reasoning.options.extremes import Extremes

    engines, given = engines.narrowed(assumed)
    return engines.get(Extremes).bounds(variable, given)


def _bounds_among(values: Iterable[str]) -> Bounds | None:
    numbers = sorted((value for value in values if value != EMPTY), key=named_amount)
    return Bounds(numbers[0], numbers[-1]) if numbers else None
