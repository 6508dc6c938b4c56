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
from qpref_asp.model.names import Outcome, written_assignment


class Comparable(NamedTuple):
    """An answer, ready to be shown and compared."""

    text: str
    form: str | None
    """Equal for answers that agree. It is None if the check of a choice did not end in time."""
    match: bool | None = None
    """Is it the answer that the task expects? It is None if the task expects none, or if that is not known."""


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
    task = loaded.task
    outcomes = [loaded.outcome(each, "outcomes") for each in answer]
    text = _text(outcomes, loaded)
    form = _form(outcomes, loaded, job, shipped)
    if not isinstance(task.expect, list) or form is None:
        return Comparable(text, form)

    expected = [loaded.outcome(each, "expect") for each in task.expect]
    if _is_set(loaded) and task.n:
        # The task expects the whole Pareto set, and any n of its members match.
        members = [each for each in expected if each in outcomes]
        return Comparable(text, form, len(members) == len(outcomes) == min(task.n, len(expected)))
    expected_form = _form(expected[: task.n or None], loaded, job, shipped)
    return Comparable(text, form, None if expected_form is None else form == expected_form)


def _is_set(loaded: LoadedTask) -> bool:
    """Tell whether the task asks for members of a Pareto set, whose order means nothing."""
    return loaded.reasoner.instance.by_flips and not loaded.task.ranked


def _text(outcomes: Sequence[Outcome], loaded: LoadedTask) -> str:
    """Return the outcomes as they are written on the command line."""
    texts = [written_assignment(outcome) for outcome in outcomes]
    if _is_set(loaded):
        texts.sort()
    return "; ".join(texts) or "infeasible"


def _form(outcomes: Sequence[Outcome], loaded: LoadedTask, job: Job, shipped: Runner) -> str | None:
    """Return the outcomes' own text, or one that all right answers share if the task leaves a choice."""
    if not outcomes or not _leaves_a_choice(loaded, len(outcomes)):
        return _text(outcomes, loaded)
    # A batch checks an expected ranking on its own merits, and optimal outcomes are the start of every ranking.
    ranked = loaded.task.ranked or loaded.reasoner.instance.by_flips
    check = job._replace(data=job.data | {"expect": list(outcomes), "ranked": ranked, "complete": False})
    is_right = shipped.run(check).get("match")
    if is_right is None:
        return None
    if is_right:
        return f"any {len(outcomes)} that are right"
    return _text(outcomes, loaded)


def _leaves_a_choice(loaded: LoadedTask, count: int) -> bool:
    """Tell whether other outcomes, or another order, could be as right as an answer of so many outcomes."""
    if _is_set(loaded):
        return count == loaded.task.n
    instance = loaded.reasoner.instance
    return instance.by_flips or instance.has_ties
