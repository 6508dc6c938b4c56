"""Puts any instance or answer into the commands' words."""

from collections.abc import Iterable

from qpref_asp.display.dominance import comparison_lines, verdict_lines
from qpref_asp.display.explanation import explanation_lines
from qpref_asp.display.flips import flip_lines
from qpref_asp.display.groups import group_lines
from qpref_asp.display.layout import Block, lines
from qpref_asp.display.options import option_lines
from qpref_asp.display.outcomes import outcome_lines
from qpref_asp.display.report import report_lines
from qpref_asp.display.rows import compared_rows
from qpref_asp.display.solution import solution_lines
from qpref_asp.display.theories import consistency_lines, counterexample_lines
from qpref_asp.errors import InputError
from qpref_asp.model.answers.base import ShownFlips, ShownOutcome
from qpref_asp.model.answers.dominance import Comparison, Cycle, Dominance, Subsumption
from qpref_asp.model.answers.explanation import Explanation
from qpref_asp.model.answers.report import Report
from qpref_asp.model.answers.solution import Groups, PossibleValues, Solution
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.questions import Question


def render(value: object, medium: str) -> str | None:
    """Return an instance or an answer as "text" or as "html", or None if there are no words for it."""
    if isinstance(value, Instance):
        return _rendered_instance(value, medium)
    blocks = answer_blocks(value)
    if blocks is None:
        return None
    if medium == "html":
        from qpref_asp.display.html_tables import as_html

        return as_html(blocks)
    return "\n".join(lines(blocks))


def _rendered_instance(instance: Instance, medium: str) -> str:
    """Return an instance as "text" or as "html". The commands never ask for it, so its module is loaded only now."""
    from qpref_asp.display.summary import instance_html, summary_lines

    if medium == "html":
        return instance_html(instance)
    return "\n".join(lines(summary_lines(instance)))


def answer_blocks(answer: object, *, everything: bool = False) -> Iterable[Block] | None:
    """Return the lines and tables of an answer, or None for one that doesn't know its question."""
    question: Question | None = getattr(answer, "question", None)
    if question is None:
        return None
    instance = question.instance
    match answer:
        case Solution():
            return solution_lines(question, answer)
        case Groups():
            return group_lines(question, answer)
        case Dominance():
            return verdict_lines(instance, answer, question.first, question.second)
        case Comparison():
            comparison = comparison_lines(instance, answer, question.first, question.second)
            return [*comparison, *compared_rows(question)]
        case Explanation():
            return explanation_lines(question, answer)
        case PossibleValues():
            return option_lines(question, answer, everything=everything)
        case Report():
            return report_lines(instance, answer)
        case Cycle():
            return consistency_lines(instance, answer)
        case Subsumption():
            return counterexample_lines(answer)
        case ShownFlips() if answer and isinstance(instance, Net):
            return flip_lines(instance, answer, question.second)
        case ShownOutcome():
            return _outcome_blocks(question, answer)
    return None


def _outcome_blocks(question: Question, outcome: ShownOutcome) -> Iterable[Block] | None:
    """Return the table of an outcome, unless its owner has changed it into something else."""
    try:
        checked = question.instance.checked_outcome(outcome)
    except InputError:
        return None
    # Shown by itself, an outcome says nothing of what its question assumed.
    return outcome_lines(question.replace(given={}), checked)
