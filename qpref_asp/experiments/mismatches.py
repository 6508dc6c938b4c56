"""Tells whether our answer is the expected one, and gives evidence for ours where it is not."""

from collections.abc import Iterator, Mapping, Sequence

from qpref_asp.display.constraints import constraint_lines
from qpref_asp.display.dominance import dominance_lines
from qpref_asp.display.layout import lines
from qpref_asp.model.names import Condition, Outcome, written_assignment
from qpref_asp.reasoning.reasoner import Reasoner

_MOST_COMPARISONS = 3
"""A missing member of a Pareto set is shown to be unbeaten by this many of the expected ones."""


def match(
    reasoner: Reasoner, assumed: Condition, found: Sequence[Outcome], expected: Sequence[Outcome], n: int
) -> bool:
    """Tell whether the outcomes that we found are the first `n` of those expected, or all of them if `n` is 0.

    Any `n` members match a whole Pareto set. In a ranking, outcomes that are equally good may come in any order.
    """
    first_expected = list(expected[: n or None])
    if len(found) != len(first_expected):
        return False
    if list(found) == first_expected:
        return True
    distinct = {tuple(outcome.values()) for outcome in expected}
    if reasoner.instance.by_flips:
        return all(tuple(outcome.values()) in distinct for outcome in found)
    if len(distinct) != len(expected):
        return False
    for ours, theirs in zip(found, first_expected, strict=True):
        if _broken_assumptions(assumed, theirs):
            return False
        if reasoner.rank({**assumed, **ours}) != reasoner.rank({**assumed, **theirs}):
            return False
    return True


def evidence(
    reasoner: Reasoner, assumed: Condition, found: Sequence[Outcome], expected: Sequence[Outcome]
) -> Iterator[str]:
    """Yield what is wrong with the first expected outcome that is out of place, or else which one is missing."""
    is_pareto_set = reasoner.instance.by_flips
    for place, outcome in enumerate(expected):
        if outcome in expected[:place]:
            yield _listed_twice(outcome)
            return
        rivals = found if is_pareto_set else found[place : place + 1]
        if outcome in rivals:
            continue
        fault = _fault(reasoner, assumed, outcome, rivals)
        if fault:
            yield from fault
            return

    missing = next((outcome for outcome in found if outcome not in expected), None)
    if missing is None:
        return
    yield f"The outcome {written_assignment(missing)} is missing from those expected. It meets every constraint."
    if is_pareto_set:
        for other in expected[:_MOST_COMPARISONS]:
            yield f"The expected outcome {written_assignment(other)} is not better than it:"
            answer = reasoner.dominates(other, missing)
            yield from lines(dominance_lines(reasoner.instance, answer, other, missing))


def of_ranking(reasoner: Reasoner, assumed: Condition, count: int, expected: Sequence[Outcome]) -> Iterator[str]:
    """Yield why the expected outcomes are no ranking of `count` outcomes by a partial order, or nothing if they are.

    There are many such rankings. In each, the optimal outcomes lead, and all that beats an outcome stands before it.
    """
    if len(expected) != count:
        yield f"The ranking has {count:,} outcomes, not {len(expected):,}."
        return
    if count == 0:
        return
    members = reasoner.solve(count, assume=assumed, ranked=True).members()
    optimal_count = sum(member.optimal for member in members)
    for place, outcome in enumerate(expected):
        earlier = expected[:place]
        if outcome in earlier:
            yield _listed_twice(outcome)
            return
        allowed_to_beat_it = () if place < optimal_count else earlier
        rival = reasoner.rival(outcome, assumed, allowed_to_beat_it)
        fault = _fault(reasoner, assumed, outcome, [rival] if rival else [])
        if fault:
            yield from fault
            return


def of_options(
    reasoner: Reasoner, assumed: Condition, found: Mapping[str, Sequence[str]], expected: Condition
) -> Iterator[str]:
    """Yield why the first value that only one side has is possible, or is not. Yield nothing if the sides agree."""
    for variable, values in expected.items():
        disputed = set(values) ^ set(found[variable])
        if disputed:
            yield from _evidence_on_value(reasoner, assumed, variable, min(disputed))
            return


def _evidence_on_value(reasoner: Reasoner, assumed: Condition, variable: str, value: str) -> Iterator[str]:
    """Yield a feasible outcome with the value, or why there is none."""
    choice = written_assignment({variable: value})
    witness = reasoner.completion({variable: value}, assume=assumed)
    if witness:
        yield f"{choice} is not expected, but this is feasible: {written_assignment(witness)}"
    elif _broken_assumptions(assumed, {variable: value}):
        yield f"{choice} is expected, but breaks the assumption."
    else:
        yield f"{choice} is expected, but violates:"
        yield from _conflict_lines(reasoner, assumed, {variable: value})


def _fault(reasoner: Reasoner, assumed: Condition, outcome: Outcome, rivals: Sequence[Outcome]) -> list[str]:
    """Return lines on why an expected outcome is infeasible, or worse than one of the rivals, if it is."""
    subject = f"The expected outcome {written_assignment(outcome)}"
    broken = _broken_assumptions(assumed, outcome)
    if broken:
        return [f"{subject} breaks the assumption {written_assignment(broken)}."]
    is_feasible = any(reasoner.solve(1, assume={**assumed, **outcome}))
    if not is_feasible:
        return [f"{subject} violates:", *_conflict_lines(reasoner, assumed, outcome)]
    for rival in rivals:
        answer = reasoner.dominates(rival, outcome)
        if answer and not reasoner.dominates(outcome, rival):
            proof = lines(dominance_lines(reasoner.instance, answer, rival, outcome))
            return [f"{subject} is beaten by the feasible outcome {written_assignment(rival)}.", *proof]
    return []


def _broken_assumptions(assumed: Condition, outcome: Outcome) -> Condition:
    """Return the assumptions that the outcome, which may be partial, goes against."""
    return {
        variable: values
        for variable, values in assumed.items()
        if variable in outcome and outcome[variable] not in values
    }


def _conflict_lines(reasoner: Reasoner, assumed: Condition, choices: Outcome) -> list[str]:
    """Return the constraints that rule out the choices, as lines."""
    conflict = reasoner.explain({**assumed, **choices}).conflict
    return list(constraint_lines(reasoner.instance, conflict or ()))


def _listed_twice(outcome: Outcome) -> str:
    return f"The expected outcome {written_assignment(outcome)} is listed twice."
