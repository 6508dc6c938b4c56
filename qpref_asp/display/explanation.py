"""Explanations in words."""

from collections.abc import Iterator, Sequence

from qpref_asp.display.constraints import constraint_lines
from qpref_asp.display.dominance import dominance_lines
from qpref_asp.display.layout import Bad, Block, Good, More, Notice, Table, indented
from qpref_asp.display.outcomes import MANY, assignment_lines, capped
from qpref_asp.display.rows import row_lines
from qpref_asp.errors import count, some
from qpref_asp.model.answers import Explanation, Loss
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Choices, Outcome, written_assignment

_MOST_CONSTRAINTS = 12


def explanation(
    instance: Instance, answer: Explanation, given: Choices | None, *, own_encodings: bool = False
) -> Iterator[Block]:
    outcome = answer.outcome or {}
    if answer.conflict is not None:
        which = f" with {written_assignment(given, instance.domains)}" if given else ""
        yield Bad(f"Infeasible: no outcome{which} meets the constraints.")
        culprits = indented(constraint_lines(instance, answer.conflict))
        if not answer.conflict:
            yield "It leaves a variable no value."
        elif len(answer.conflict) > 1:
            yield "These forbid it together, and none of them can be left out:"
        else:
            yield "The constraints of this name forbid it:" if len(culprits) > 1 else "This one forbids it:"
        yield from culprits
        yield from _choices(instance, answer, given or {})
    elif answer.verdict == "feasible":
        yield Good("Feasible: the assignment can be completed, for example to")
        yield from assignment_lines(instance, outcome)
        yield from row_lines({"": answer.rows or ()})
    elif answer.better:
        yield Notice("Dominated: the outcome is feasible, but so is this better one.")
        yield from row_lines({"given": answer.rows or (), "better": answer.better_rows or ()})
        yield from ["Where the outcomes differ:"] * bool(answer.rows)
        rows = [(x, value, answer.better[x]) for x, value in outcome.items() if value != answer.better[x]]
        yield from capped(rows, lambda rows: Table(["variable", "given", "better"], rows))
        if answer.evidence is None:
            yield "It is better by lexicographic.lp, though lexicographic_dominance.lp doesn't say so."
        else:
            yield from dominance_lines(instance, answer.evidence, answer.better, outcome)
        if auxiliary := [x for x in given or () if x in instance.auxiliary and x not in instance.unmentioned_columns]:
            yield f"Auxiliary variables are no part of an outcome, so the better one may change {some(auxiliary)}."
    elif answer.lost is None:
        yield Good("Optimal: the outcome is feasible, and no feasible outcome is better.")
        yield from row_lines({"": answer.rows or ()})
    elif len(outcome) <= MANY:
        yield Good(f"Optimal: {written_assignment({x: outcome[x] for x, _ in instance.walk(outcome)})}")
        yield from row_lines({"": answer.rows or ()})
        yield from _losses(instance, outcome, answer.lost, own_encodings)
    else:
        yield Good(f"Optimal: an outcome of {count(len(outcome), 'variable')}.")
        yield from _losses(instance, outcome, answer.lost, own_encodings)
        yield "The outcome, the most important variables first:"
        yield from assignment_lines(instance, outcome)


def _choices(instance: Instance, answer: Explanation, given: Choices) -> Iterator[Block]:
    def said(variables: Sequence[str]) -> str:
        return written_assignment({x: given[x] for x in variables}, instance.domains)

    if given and not answer.choices:
        yield "No choice is to blame: the constraints can't be met at all."
    elif len(given) > 1 and answer.choices and answer.undo:
        which = "These choices clash" if len(answer.choices) > 1 else "This choice is impossible by itself"
        yield f"{which}: {said(answer.choices)}"
        yield Notice(f"To make the rest feasible, take back {said(answer.undo)}")


def _losses(instance: Instance, outcome: Outcome, lost: Sequence[Loss], own_encodings: bool) -> Iterator[Block]:
    if lost:
        which = "The constraints rule out these values" if own_encodings else "These first choices were lost"
        given = "all the others" if instance.cyclic_components else "the values of the variables before it"
        yield f"{which}, each given {given}:"
        rows = [(each.variable, outcome[each.variable], Notice(each.wanted), ", ".join(each.conflict)) for each in lost]
        yield from capped(rows, lambda rows: Table(["variable", "value", "wanted", "ruled out by"], rows))
        stated = indented(constraint_lines(instance, (name for each in lost for name in each.conflict)))
        yield from ["The constraints:", *stated[:_MOST_CONSTRAINTS]]
        if rest := stated[_MOST_CONSTRAINTS:]:
            yield More(f"  and {len(rest):,} more", lambda: rest)
    if own_encodings:
        return
    missed = [x for x, order in instance.walk(outcome) if order.above(outcome[x])]
    if not missed:
        yield "Every variable has its first choice."
    elif instance.cyclic_components and (free := [x for x in missed if x not in {each.variable for each in lost}]):
        yield f"The first choice for {some(free)} is feasible, but gives only an equivalent outcome."
