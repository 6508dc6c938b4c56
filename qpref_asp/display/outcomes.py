"""Puts one outcome into words, or that there is none."""

from collections.abc import Iterator
from typing import NamedTuple

from qpref_asp.display.layout import Bad, Block, Notice, Rows, Table, and_more, capped
from qpref_asp.errors import count
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Choices, Outcome, written_assignment
from qpref_asp.model.questions import Question

MOST_VARIABLES = 30
"""The most variables in an outcome that is shown whole. A larger one leads with what was lost."""
_FEW_VARIABLES = 8
"""How many of the other variables of a larger outcome are shown unasked."""


class _ValueRow(NamedTuple):
    """A variable's row in the table of an outcome. `first_choice` is empty unless it is known to be missed."""

    variable: str
    value: str
    first_choice: str


# As an assignment


def written_choices(choices: Choices, instance: Instance) -> str:
    """Return choices as they are typed. One of most of a variable's values is written as those that it leaves out."""
    parts = []
    for variable, chosen in choices.items():
        domains = None if variable in instance.totals else {variable: instance.vocabulary.domain(variable)}
        parts.append(written_assignment({variable: chosen}, domains))
    return ",".join(parts)


def by_importance(instance: Instance, outcome: Outcome) -> Outcome:
    """Return the outcome with its most important variables first."""
    return {variable: outcome[variable] for variable, _ in instance.walk(outcome)} | outcome


def assignment_lines(instance: Instance, outcome: Outcome) -> Iterator[Block]:
    """Yield an outcome as it is typed. Of a large one, yield the most important values, and the rest on request."""
    if len(outcome) <= MOST_VARIABLES:
        yield f"  {written_assignment(outcome)}"
        return
    values = list(by_importance(instance, outcome).items())
    first = dict(values[:_FEW_VARIABLES])
    rest = dict(values[_FEW_VARIABLES:])
    yield f"  {written_assignment(first)},"
    yield and_more(len(rest), lambda: [f"  {written_assignment(rest)}"])


# As a table


def optimal_outcome_lines(question: Question, outcome: Outcome) -> Iterator[Block]:
    """Yield the table of an outcome that is proved optimal, whose missed first choices are therefore ruled out."""
    # Round a cycle, a first choice may be feasible and yet lead to nothing better.
    remark = "" if question.instance.cyclic_components else " (ruled out)"
    return outcome_lines(question, outcome, remark)


def outcome_lines(question: Question, outcome: Outcome, remark: str = "") -> Iterator[Block]:
    """Yield the table of an outcome, with the remark after each first choice that it missed."""
    rows = _value_rows(question, outcome, remark)
    if len(rows) <= MOST_VARIABLES or question.own_meaning:
        yield from capped(rows, _table)
    else:
        yield from _large_outcome_lines(rows)


def _large_outcome_lines(rows: list[_ValueRow]) -> Iterator[Block]:
    """Yield the variables that missed their first choice, and then a few of the others."""
    variables = count(len(rows), "variable")
    lost = [row for row in rows if row.first_choice]
    kept = [row for row in rows if not row.first_choice]
    if lost:
        yield f"Of {variables}, {len(lost):,} missed the first choice:"
        yield from capped(lost, _table)
    if kept:
        which = f"The other {len(kept):,}" if lost else f"All {variables}"
        order = ", the most important first" if len(kept) > 1 else ""
        yield f"{which} missed nothing{order}:"
        yield _table(kept[:_FEW_VARIABLES])
    if rest := kept[_FEW_VARIABLES:]:
        yield and_more(len(rest), lambda: [_table(rest)])


def difference_lines(question: Question, outcome: Outcome, best: Outcome) -> Iterator[Block]:
    """Yield the table of an outcome, but only the variables in which it differs from the best."""
    rows = _value_rows(question, outcome, remark="")
    differing = [row for row in rows if row.value != best[row.variable]]
    return capped(differing, _table)


def _value_rows(question: Question, outcome: Outcome, remark: str) -> list[_ValueRow]:
    """Return the variables by importance, each with its value, and with its first choice if it missed that."""
    rows = []
    for variable, order in question.instance.walk(outcome):
        value = outcome[variable]
        # Under changed encodings, the statements don't tell which values are better.
        better_values = () if question.own_meaning else order.above(value)
        missed = ""
        if better_values:
            first_choice = better_values[0]
            is_assumed_away = variable in question.given and first_choice not in question.given[variable]
            why = " (assumed away)" if is_assumed_away else remark
            missed = Notice(first_choice + why)
        rows.append(_ValueRow(variable, value, missed))
    return rows


def _table(rows: Rows) -> Table:
    """Return the rows as a table, which has a column of first choices only if one was missed."""
    if any(first_choice for _, _, first_choice in rows):
        return Table(["variable", "value", "first choice"], rows)
    return Table(["variable", "value"], [(variable, value) for variable, value, _ in rows])


# Its auxiliary variables


def completion_lines(instance: Instance, completion: Outcome, number: int) -> Iterator[Block]:
    """Yield the values of the auxiliary variables for the outcome of this number. Features that are off are counted."""
    auxiliary = [variable for variable in completion if variable not in instance.variables]
    if not auxiliary:
        yield f"Outcome {number} is complete: there are no auxiliary variables."
        return
    listed = {}
    features_off = 0
    for variable in auxiliary:
        is_feature = set(instance.vocabulary.domain(variable)) == {"true", "false"}
        if is_feature and completion[variable] == "false":
            features_off += 1
        else:
            listed[variable] = completion[variable]
    yield f"A whole configuration for outcome {number} also has:"
    if listed:
        yield f"  {written_assignment(listed)}"
    if features_off:
        yield f"  and false for the other {count(features_off, 'feature')}"


# When there is none


def infeasible_words(question: Question) -> str:
    """Return the sentence that no outcome with what the question gives is feasible."""
    if not question.given:
        return "Infeasible: no outcome meets the constraints."
    given = written_choices(question.given, question.instance)
    return f"Infeasible: no outcome with {given} meets the constraints."


def no_outcome_line(question: Question) -> str:
    """Return what `solve` and `choose` say if nothing is feasible."""
    return Bad(f"{infeasible_words(question)} `qpref explain` names those that conflict.")
