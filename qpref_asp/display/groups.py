"""Puts the answer of `solve --per` into words."""

from collections.abc import Iterator

from qpref_asp.display.layout import Block, Good, Notice, capped_table
from qpref_asp.display.outcomes import no_outcome_line
from qpref_asp.display.rows import member_records, one_line
from qpref_asp.errors import count
from qpref_asp.model.answers.solution import Groups
from qpref_asp.model.questions import Question


def group_lines(question: Question, answer: Groups) -> Iterator[Block]:
    """Yield one table of the rows, or else the outcomes, of all groups. A group's value stands before its first."""
    if not answer.groups:
        unknown = Notice("The time limit was reached before any outcome was proved: the answer is unknown.")
        yield unknown if answer.stopped else no_outcome_line(question)
        return

    instance = question.instance
    head: list[str] = []
    body = []
    for group in answer.groups:
        label = group.value
        was_optimal = True
        for member in group.members:
            if was_optimal and not member.optimal:
                label, was_optimal = "  not optimal", False
            for record in member_records(member):
                head = head or [column for column in record if column != answer.variable]
                body.append([label, *(one_line(record.get(column, "")) for column in head)])
                label = ""
    best = "Pareto-optimal" if instance.by_flips else "Best"
    yield Good(f"{best} {'rows' if instance.sheets else 'outcomes'} per {answer.variable}")
    yield from capped_table([answer.variable, *head], body)
    yield ""
    yield _ending(question, answer)


def _ending(question: Question, answer: Groups) -> str:
    """Return whether all values are there, and all members of each."""
    if answer.stopped:
        return Notice("The time limit was reached. The last group may be incomplete, and more may follow.")
    values = f"{answer.variable} has {count(len(answer.groups), 'feasible value')}."
    if question.instance.by_flips and any(len(group.members) == question.n for group in answer.groups):
        return f"{values} At most {count(question.n, 'outcome')} of each are shown: ask for 0 to get them all."
    return values
