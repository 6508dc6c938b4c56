"""Words what `choose` shows: the two outcomes behind a question, and the one that is left at the end."""

from collections.abc import Iterator, Sequence

from qpref_asp.display.layout import Block, Good, capped_table
from qpref_asp.display.outcomes import no_outcome_line, optimal_outcome_lines
from qpref_asp.errors import count
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Outcome
from qpref_asp.model.questions import Question


def at_stake(question: Sequence[str], labels: Sequence[str], outcomes: tuple[Outcome, Outcome]) -> Iterator[Block]:
    """Yield where the two outcomes differ that hang on a question. The variables that it asks about come first."""
    first, second = outcomes
    differing = [variable for variable in first if first[variable] != second[variable]]
    not_asked = [variable for variable in differing if variable not in question]
    head = ["variable", *(f"for {label}" for label in labels)]
    rows = [(variable, first[variable], second[variable]) for variable in [*question, *not_asked]]
    yield "Either of these could be best. Where they differ:"
    yield from capped_table(head, rows)


def settled(instance: Instance, outcome: Outcome | None, answered: int, *, own_meaning: bool) -> Iterator[Block]:
    """Yield the best outcome and how many answers settled it, or that nothing is feasible."""
    question = Question(instance, own_meaning=own_meaning)
    if outcome is None:
        yield no_outcome_line(question)
        return
    yield Good("Best outcome")
    yield from optimal_outcome_lines(question, outcome)
    if answered:
        yield f"Settled by {count(answered, 'answer')}: it is best whatever else matters more."
    else:
        yield "There is nothing to ask: it is best under every order of importance that the net allows."
    if instance.has_ties:
        yield "A feasible outcome that differs only in tied values is just as good."
