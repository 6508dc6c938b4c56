"""Whether a list of outcomes is the expected one, and evidence for ours where it is not."""

from collections.abc import Iterator, Mapping, Sequence

from qpref_asp.display.constraints import constraint_lines
from qpref_asp.display.dominance import dominance_lines
from qpref_asp.display.layout import lines
from qpref_asp.model.names import Condition, Outcome, written_assignment
from qpref_asp.reasoning.reasoner import Reasoner


def match(
    reasoner: Reasoner, assumed: Condition, found: Sequence[Outcome], expected: Sequence[Outcome], n: int
) -> bool:
    """Any `n` members match a whole Pareto set. In a ranking, outcomes that are equally good may come in any order."""
    first, members = list(expected[: n or None]), {tuple(outcome.values()) for outcome in expected}
    if len(found) != len(first) or list(found) == first:
        return len(found) == len(first)
    if reasoner.instance.by_flips:
        return all(tuple(outcome.values()) in members for outcome in found)
    return len(members) == len(expected) and all(
        not _broken(assumed, theirs) and reasoner.rank({**assumed, **ours}) == reasoner.rank({**assumed, **theirs})
        for ours, theirs in zip(found, first, strict=True)
    )


def _broken(assumed: Condition, outcome: Outcome) -> Condition:
    return {x: values for x, values in assumed.items() if x in outcome and outcome[x] not in values}


def of_ranking(reasoner: Reasoner, assumed: Condition, count: int, expected: Sequence[Outcome]) -> Iterator[str]:
    """A partial order has many rankings.

    In each, the optimal outcomes lead, and all that beats one stands before it.
    """
    if len(expected) != count:
        yield f"The ranking has {count:,} outcomes, not {len(expected):,}."
        return
    members = reasoner.solve(count, assume=assumed, ranked=True).members() if count else ()
    optimal = sum(member.optimal for member in members)
    for place, outcome in enumerate(expected):
        if outcome in expected[:place]:
            yield f"The expected outcome {written_assignment(outcome)} is listed twice."
            return
        rival = reasoner.rival(outcome, assumed, expected[:place] if place >= optimal else ())
        if fault := list(_fault(reasoner, assumed, outcome, [rival] if rival else [])):
            yield from fault
            return


def of_options(
    reasoner: Reasoner, assumed: Condition, found: Mapping[str, Sequence[str]], expected: Condition
) -> Iterator[str]:
    """Why the first value that only one side has is possible, or is not."""
    for variable, values in expected.items():
        for value in sorted(set(values).symmetric_difference(found[variable])):
            choice = written_assignment({variable: value})
            if witness := reasoner.completion({variable: value}, assume=assumed):
                yield f"{choice} is not expected, but this is feasible: {written_assignment(witness)}"
            elif value not in assumed.get(variable, [value]):
                yield f"{choice} is expected, but breaks the assumption."
            else:
                yield f"{choice} is expected, but violates:"
                conflict = reasoner.explain({**assumed, variable: value}).conflict
                yield from constraint_lines(reasoner.instance, conflict or ())
            return


def evidence(
    reasoner: Reasoner, assumed: Condition, found: Sequence[Outcome], expected: Sequence[Outcome]
) -> Iterator[str]:
    """What is wrong with the first expected outcome that is out of place, or else the first one that is missing."""
    instance = reasoner.instance
    ranked = not instance.by_flips
    for place, outcome in enumerate(expected):
        if outcome in expected[:place]:
            yield f"The expected outcome {written_assignment(outcome)} is listed twice."
            return
        if outcome not in (found[place : place + 1] if ranked else found):
            rivals = found[place : place + 1] if ranked else found
            if fault := list(_fault(reasoner, assumed, outcome, rivals)):
                yield from fault
                return
    for outcome in (outcome for outcome in found if outcome not in expected):
        yield f"The outcome {written_assignment(outcome)} is missing from those expected. It meets every constraint."
        for other in expected[:3] if not ranked else ():
            yield f"The expected outcome {written_assignment(other)} is not better than it:"
            yield from lines(dominance_lines(instance, reasoner.dominates(other, outcome), other, outcome))
        return


def _fault(reasoner: Reasoner, assumed: Condition, outcome: Outcome, rivals: Sequence[Outcome]) -> Iterator[str]:
    instance, subject = reasoner.instance, f"The expected outcome {written_assignment(outcome)}"
    if broken := _broken(assumed, outcome):
        yield f"{subject} breaks the assumption {written_assignment(broken)}."
    elif not any(reasoner.solve(1, assume={**assumed, **outcome})):
        yield f"{subject} violates:"
        yield from constraint_lines(instance, reasoner.explain({**assumed, **outcome}).conflict or ())
    else:
        for rival in rivals:
            if (answer := reasoner.dominates(rival, outcome)) and not reasoner.dominates(outcome, rival):
                yield f"{subject} is beaten by the feasible outcome {written_assignment(rival)}."
                yield from lines(dominance_lines(instance, answer, rival, outcome))
                return
