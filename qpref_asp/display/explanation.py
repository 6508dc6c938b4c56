"""Puts the answer of `explain` into words."""

from collections.abc import Iterator, Sequence

from qpref_asp.display.constraints import constraint_lines
from qpref_asp.display.dominance import dominance_lines
from qpref_asp.display.layout import Bad, Block, Good, Notice, and_more, capped_table, indented
from qpref_asp.display.outcomes import (
    MOST_VARIABLES,
    assignment_lines,
    by_importance,
    infeasible_words,
    written_choices,
)
from qpref_asp.display.rows import joined_row_lines
from qpref_asp.errors import count, some
from qpref_asp.model.answers.explanation import Explanation, Loss
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Outcome, written_assignment
from qpref_asp.model.questions import Question

_MOST_CONSTRAINTS = 12
"""How many of the constraints that rule out first choices are shown unasked."""


def explanation_lines(question: Question, answer: Explanation) -> Iterator[Block]:
    """Yield the verdict on the assignment that the question gives, and then its reasons."""
    outcome = answer.outcome or {}
    if answer.conflict is not None:
        yield Bad(infeasible_words(question))
        yield from _conflict_lines(question, answer.conflict)
        yield from _blamed_choice_lines(question, answer)
    elif answer.verdict == "feasible":
        yield Good("Feasible: the assignment can be completed, for example to")
        yield from assignment_lines(question.instance, outcome)
        yield from joined_row_lines(question.instance, {"": answer.rows or ()})
    elif answer.better:
        yield from _dominated_lines(question, answer, outcome, answer.better)
    elif answer.lost is None:
        yield Good("Optimal: the outcome is feasible, and no feasible outcome is better.")
        yield from joined_row_lines(question.instance, {"": answer.rows or ()})
    else:
        yield from _best_outcome_lines(question, answer, outcome, answer.lost)


# An infeasible assignment


def _conflict_lines(question: Question, conflict: Sequence[str]) -> Iterator[Block]:
    """Yield the constraints that forbid the assignment, or what does if no constraint is needed."""
    if not conflict:
        if all(question.given.values()):
            yield "Your encodings forbid it, whichever constraints are in force."
        else:
            yield "It leaves a variable no value."
        return
    constraints = indented(constraint_lines(question.instance, conflict))
    if len(conflict) > 1:
        yield "These forbid it together, and none of them can be left out:"
    elif len(constraints) > 1:
        yield "The constraints of this name forbid it:"
    else:
        yield "This one forbids it:"
    yield from constraints


def _blamed_choice_lines(question: Question, answer: Explanation) -> Iterator[Block]:
    """Yield which of the given choices clash, and which to take back. A single choice is plainly the one."""
    if question.given and not answer.choices:
        yield "No choice is to blame: the constraints can't be met at all."
    elif len(question.given) > 1 and answer.choices and answer.undo:
        clashing = _written_choices(question, answer.choices)
        if len(answer.choices) > 1:
            yield f"These choices clash: {clashing}"
        else:
            yield f"This choice is impossible by itself: {clashing}"
        yield Notice(f"To make the rest feasible, take back {_written_choices(question, answer.undo)}")


def _written_choices(question: Question, variables: Sequence[str]) -> str:
    choices = {variable: question.given[variable] for variable in variables}
    return written_choices(choices, question.instance)


# A dominated outcome


def _dominated_lines(question: Question, answer: Explanation, outcome: Outcome, better: Outcome) -> Iterator[Block]:
    """Yield where the better outcome differs from the given one, and why it is better."""
    instance = question.instance
    yield Notice("Dominated: the outcome is feasible, but so is this better one.")
    yield from joined_row_lines(question.instance, {"given": answer.rows or (), "better": answer.better_rows or ()})
    if answer.rows:
        yield "Where the outcomes differ:"
    differing = [variable for variable in outcome if outcome[variable] != better[variable]]
    rows = [(variable, outcome[variable], better[variable]) for variable in differing]
    yield from capped_table(["variable", "given", "better"], rows)

    if answer.evidence is None:
        yield "It is better by lexicographic.lp, though lexicographic_dominance.lp doesn't say so."
    else:
        yield from dominance_lines(instance, answer.evidence, better, outcome)

    # A column that nothing mentions only served to name the row.
    mentioned = [variable for variable in question.given if variable not in instance.unmentioned_columns]
    auxiliary = [variable for variable in mentioned if variable in instance.auxiliary_names]
    if auxiliary:
        yield f"Auxiliary variables are no part of an outcome, so the better one may change {some(auxiliary)}."


# The best outcome


def _best_outcome_lines(
    question: Question, answer: Explanation, outcome: Outcome, lost: Sequence[Loss]
) -> Iterator[Block]:
    """Yield the best outcome and the first choices that it lost. For a large outcome, the losses lead."""
    instance = question.instance
    if len(outcome) <= MOST_VARIABLES:
        yield Good(f"Optimal: {written_assignment(by_importance(instance, outcome))}")
        yield from joined_row_lines(question.instance, {"": answer.rows or ()})
        yield from _loss_lines(question, outcome, lost)
    else:
        yield Good(f"Optimal: an outcome of {count(len(outcome), 'variable')}.")
        yield from _loss_lines(question, outcome, lost)
        yield "The outcome, the most important variables first:"
        yield from assignment_lines(instance, outcome)


def _loss_lines(question: Question, outcome: Outcome, lost: Sequence[Loss]) -> Iterator[Block]:
    """Yield the lost first choices with the constraints that rule them out, and what became of the others."""
    instance = question.instance
    if lost:
        which = "The constraints rule out these values" if question.own_meaning else "These first choices were lost"
        given = "all the others" if instance.cyclic_components else "the values of the variables before it"
        yield f"{which}, each given {given}:"
        yield from _loss_table(outcome, lost)
        yield from _blamed_constraint_lines(instance, lost)
    if not question.own_meaning:
        yield from _other_first_choice_lines(instance, outcome, lost)


def _loss_table(outcome: Outcome, lost: Sequence[Loss]) -> Iterator[Block]:
    rows = []
    for loss in lost:
        blamed = ", ".join(loss.conflict) or "your encodings"
        rows.append((loss.variable, outcome[loss.variable], Notice(loss.wanted), blamed))
    return capped_table(["variable", "value", "wanted", "ruled out by"], rows)


def _blamed_constraint_lines(instance: Instance, lost: Sequence[Loss]) -> Iterator[Block]:
    """Yield what the constraints say that rule out the first choices."""
    names: set[str] = set()
    for loss in lost:
        names.update(loss.conflict)
    if not names:
        return
    constraints = indented(constraint_lines(instance, names))
    yield "The constraints:"
    yield from constraints[:_MOST_CONSTRAINTS]
    if rest := constraints[_MOST_CONSTRAINTS:]:
        yield and_more(len(rest), lambda: rest)


def _other_first_choice_lines(instance: Instance, outcome: Outcome, lost: Sequence[Loss]) -> Iterator[str]:
    """Yield that no first choice was missed, or which were missed round a cycle with no constraint to blame."""
    missed = [variable for variable, order in instance.walk(outcome) if order.above(outcome[variable])]
    if not missed and not lost:
        yield "Every variable has its first choice."
    elif instance.cyclic_components:
        ruled_out = {loss.variable for loss in lost}
        feasible = [variable for variable in missed if variable not in ruled_out]
        if feasible:
            yield f"The first choice for {some(feasible)} is feasible, but gives only an equivalent outcome."
