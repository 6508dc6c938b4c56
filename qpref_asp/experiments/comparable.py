"""Puts an answer into a form in which all right answers to a task are equal, so that contenders can be compared.

Most tasks have one right answer, up to the order within a set. But some leave a choice: which `n` members of a
Pareto set, which ranking of a partial order, which of two tied outcomes first. There the shipped reasoner checks the
answer, and all that pass get the same form.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from qpref_asp.errors import inside
from qpref_asp.experiments.jobs import Job
from qpref_asp.experiments.runner import LoadedTask, Runner
from qpref_asp.formats.json import reader as json_format
from qpref_asp.model.answers.base import Json
from qpref_asp.model.names import Outcome, written_assignment

REFUTED = "refuted by the shipped encodings"
_UNCHECKED = "several answers are right, and this one could not be checked in the time limit"


class Comparable(NamedTuple):
    """An answer, ready to be shown and compared."""

    text: str
    form: str | None
    """Equal for answers that agree. It is None if the check of a choice did not end in time."""
    match: bool | None = None
    """Is it the answer that the task expects? Without one to expect, it is False if refuted, and else None."""
    remark: str = ""


def comparable_truth(answer: bool, expected: object) -> Comparable:
    """Return a yes or a no in comparable form."""
    text = "yes" if answer else "no"
    return Comparable(text, text, None if expected is None else answer == expected)


def comparable_options(answer: Mapping[str, Any], loaded: LoadedTask) -> Comparable:
    """Return the possible values of each variable in comparable form."""
    with inside("options"):
        found = loaded.reasoner.instance.checked_choices(json_format.names(answer))
    in_order = {variable: sorted(found[variable]) for variable in sorted(found)}
    text = written_assignment(in_order) if any(found.values()) else "infeasible"
    if loaded.task.expect is None:
        return Comparable(text, text)
    expected = loaded.expected_options()
    match = all(sorted(values) == in_order.get(variable) for variable, values in expected.items())
    return Comparable(text, text, match)


def comparable_outcomes(answer: Sequence[Any], loaded: LoadedTask, job: Job, shipped: Runner) -> Comparable:
    """Return a list of outcomes in comparable form. The job, which is that of the loaded task, is for the check."""
    outcomes = [loaded.outcome(each, "outcomes") for each in answer]
    text = _text(outcomes, loaded)
    expected = None
    match = None
    if isinstance(loaded.task.expect, list):
        expected = [loaded.outcome(each, "expect") for each in loaded.task.expect]
        match = _is_among_expected(outcomes, expected, loaded)
    if 0 < loaded.task.n < len(outcomes):
        return Comparable(text, text, False, f"{len(outcomes):,} outcomes, where the task asks for {loaded.task.n:,}")
    if not outcomes or not _leaves_a_choice(loaded, len(outcomes)):
        return Comparable(text, text, match)

    form_if_right = f"any {len(outcomes)} that are right"
    if match:
        return Comparable(text, form_if_right, True)
    if expected is not None and _is_set(loaded):  # the whole Pareto set is expected, so nothing else can be right
        return Comparable(text, text, False)

    verdict = _checked(outcomes, loaded, job, shipped)
    if verdict.get("match") is None:
        return Comparable(text, None, remark=_UNCHECKED)
    if not verdict["match"]:
        evidence = " ".join(line.strip() for line in verdict["evidence"])
        return Comparable(text, text, False, f"{REFUTED}, given it as the expected answer: {evidence}")
    if expected is None:
        return Comparable(text, form_if_right)
    # The answer is right, so it matches exactly if the expected one is right too.
    expected_verdict = _checked(expected[: loaded.task.n or None], loaded, job, shipped)
    return Comparable(text, form_if_right, expected_verdict.get("match"))


def _is_among_expected(outcomes: list[Outcome], expected: list[Outcome], loaded: LoadedTask) -> bool:
    """Tell whether the outcomes are the first `n` that are expected, or of a Pareto set any `n` of them."""
    first_expected = expected[: loaded.task.n or None]
    if not _is_set(loaded):
        return outcomes == first_expected
    members = [each for each in expected if each in outcomes]
    return len(members) == len(outcomes) == len(first_expected)


def _is_set(loaded: LoadedTask) -> bool:
    """Tell whether the task asks for members of a Pareto set, whose order means nothing."""
    return loaded.reasoner.instance.by_flips and not loaded.task.ranked


def _text(outcomes: Sequence[Outcome], loaded: LoadedTask) -> str:
    """Return the outcomes as they are written on the command line."""
    texts = [written_assignment(outcome) for outcome in outcomes]
    if _is_set(loaded):
        texts.sort()
    return "; ".join(texts) or "infeasible"


def _checked(outcomes: Sequence[Outcome], loaded: LoadedTask, job: Job, shipped: Runner) -> Json:
    """Return the result of a batch that expects these outcomes. Its "match" says whether they are a right answer."""
    # A batch checks an expected ranking on its own merits, and optimal outcomes are the start of every ranking.
    ranked = loaded.task.ranked or loaded.reasoner.instance.by_flips
    check = job.data | {"expect": list(outcomes), "ranked": ranked, "complete": False}
    return shipped.run(job._replace(data=check))


def _leaves_a_choice(loaded: LoadedTask, count: int) -> bool:
    """Tell whether other outcomes, or another order, could be as right as an answer of so many outcomes."""
    if _is_set(loaded):
        return count == loaded.task.n
    instance = loaded.reasoner.instance
    return instance.by_flips or instance.has_ties
