"""Puts dominance into words, so that a person can check it against the instance by hand."""

from collections.abc import Iterator, Sequence

from qpref_asp.display.flips import flip_lines, reason_for_preference, written_statement
from qpref_asp.display.layout import Bad, Block, Good, Table, Title, indented
from qpref_asp.errors import count, some
from qpref_asp.model import tables
from qpref_asp.model.answers.dominance import Comparison, Dominance, Stuck
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.listing import values_in, with_listed_totals
from qpref_asp.model.names import Assignment, written, written_assignment
from qpref_asp.model.statements import Importance, Statement

_MOST_STATEMENTS = 40
"""How many of the statements that can change a core are listed."""
_RELATIONS = {
    "better": "Better: the first outcome dominates the second.",
    "worse": "Worse: the second outcome dominates the first.",
    "equal": "Equal: they are the same outcome.",
    "equivalent": "Equivalent: each outcome is as good as the other.",
    "incomparable": "Incomparable: neither outcome dominates the other.",
}


def verdict_lines(instance: Instance, answer: Dominance, better: Assignment, worse: Assignment) -> Iterator[Block]:
    """Yield the answer of `dominates`: yes or no, and then the evidence."""
    if answer.holds:
        yield Good("Yes: the first outcome dominates the second.")
    else:
        yield Bad("No: the first outcome does not dominate the second.")
    yield from dominance_lines(instance, answer, better, worse)


def comparison_lines(instance: Instance, answer: Comparison, first: Assignment, second: Assignment) -> Iterator[Block]:
    """Yield the answer of `compare`: the relation, and then the evidence in each direction that it rests on."""
    yield Title(_RELATIONS[answer.relation])
    if answer.relation == "equal":
        return
    forward = dominance_lines(instance, answer.forward, first, second)
    if answer.backward is None:
        yield from forward
        return
    backward = dominance_lines(instance, answer.backward, second, first)
    if answer.relation == "worse":
        yield from backward
    elif answer.relation == "equivalent":
        yield "The first dominates the second:"
        yield from indented(forward)
        yield "And the reverse:"
        yield from indented(backward)
    else:
        yield "The first is not better:"
        yield from indented(forward)
        yield "Nor is the second:"
        yield from indented(backward)


def dominance_lines(instance: Instance, answer: Dominance, better: Assignment, worse: Assignment) -> Iterator[Block]:
    """Yield the evidence that `better` dominates `worse`, or that it doesn't."""
    if answer.variable:
        instance = with_listed_totals(instance, values_in(instance, better, worse))
    if answer.reason == "equal":
        yield "The outcomes are equal, and dominance is strict."
    elif answer.reason == "tied":
        differing = [variable for variable in better if better[variable] != worse[variable]]
        yield f"They differ only in tied values: those of {some(differing)}."
    elif answer.reason == "encodings":
        yield "Your encodings decide so."
    elif answer.variable:
        yield _why_variable_decides(instance, answer)
        yield _how_values_compare(instance, answer.variable, better, worse)
    elif isinstance(instance, Net) and answer.reason == "flips":
        flips = count(len(answer.flips), "improving flip")
        fewest = ", the fewest possible" if answer.shortest else ""
        yield f"From the worse outcome to the better in {flips}{fewest}:"
        yield from flip_lines(instance, answer.flips, worse)
    elif isinstance(instance, Net):
        yield from _unreachable_lines(instance, answer, better, worse)


# One variable decides


def _why_variable_decides(instance: Instance, answer: Dominance) -> str:
    """Return why the answer's variable settles it: by importance, or by the ordering test."""
    if answer.reason == "importance":
        ties = ", ties aside" if instance.has_ties else ""
        return f"{answer.variable} decides: it is the most important variable on which they differ{ties}."
    return f"{answer.variable} fails the ordering test: the outcomes agree on all that its preference depends on."


def _how_values_compare(instance: Instance, variable: str, first: Assignment, second: Assignment) -> str:
    """Return which of the two outcomes' values of the variable is preferred, and by which statements."""
    table = _table_on_path(instance, variable, second)
    order = table.order(second)
    one, other = first[variable], second[variable]
    if order.prefers(one, other):
        better, worse = one, other
    elif order.prefers(other, one):
        better, worse = other, one
    else:
        return f"There no statement orders {written(one)} and {written(other)}."
    reason = reason_for_preference(instance, table, second, better, worse)
    return f"{written(better)} is preferred to {written(worse)}, by {reason}"


def _table_on_path(instance: Instance, variable: str, outcome: Assignment) -> tables.Table:
    """Return the variable's table along the outcome's path. A tree may have another on each path."""
    index = instance.next_stage(None, outcome)
    while index is not None:
        table = instance.stages[index].table
        if table.variable == variable:
            return table
        index = instance.next_stage(index, outcome)
    raise AssertionError(f"every path has every variable, but this one lacks {variable}")


# No flips lead to the goal


def _unreachable_lines(net: Net, answer: Dominance, goal: Assignment, start: Assignment) -> Iterator[Block]:
    """Yield the core on which no flips lead from the start to the goal, and where they get to instead."""
    core = answer.core or answer.part
    leaves_some_out = len(core) < len(net.variables)
    alone = f", even on {len(core)} of the variables alone" if leaves_some_out else ""
    yield f"No improving flips lead there{alone}:"
    yield f"  from {written_assignment({variable: start[variable] for variable in core})}"
    yield f"  to   {written_assignment({variable: goal[variable] for variable in core})}"
    if leaves_some_out:
        yield "That is so even if every other variable takes whatever value helps."
    if answer.stuck is None:
        return

    statements = _statements_that_change(net, core)
    yield from _statement_lines(statements)
    if answer.stuck.count > 1:
        yield from _stuck_lines(answer.stuck, core, goal)
    elif statements:
        yield "None of them allows a flip at the start."
    else:
        yield ""


def _statements_that_change(net: Net, variables: Sequence[str]) -> list[Statement | Importance]:
    """Return the statements whose flips can change one of the variables, be it only as a less important one."""
    wanted = set(variables)
    statements: list[Statement | Importance] = []
    for statement in net.preferences:
        if statement.variable in wanted or wanted.intersection(statement.regardless):
            statements.append(statement)
    if any(net.freers(variable) for variable in variables):
        for chain in net.chains:
            less_important = chain.order[1:]
            if wanted.intersection(less_important):
                statements.append(chain)
    return statements


def _statement_lines(statements: Sequence[Statement | Importance]) -> Iterator[str]:
    """Yield the first of the statements that can change a core, and a count of the rest."""
    if not statements:
        yield "No statement can change them."
        return
    yield "Only these statements can change them:"
    for statement in statements[:_MOST_STATEMENTS]:
        yield f"  {written_statement(statement)}"
    if len(statements) > _MOST_STATEMENTS:
        yield f"  and {len(statements) - _MOST_STATEMENTS:,} more"


def _stuck_lines(stuck: Stuck, core: Sequence[str], goal: Assignment) -> Iterator[Block]:
    """Yield a table of where flips on the core get to, each with the variables that still miss their goal."""
    if stuck.count == len(stuck.nearest):
        yield "Flips get only to these:"
    else:
        yield f"Flips get only to {stuck.count:,} combinations, of which these are nearest:"
    rows = []
    for values in stuck.nearest:
        still_wrong = [variable for variable, value in zip(core, values, strict=True) if value != goal[variable]]
        rows.append([*values, some(still_wrong)])
    yield Table([*core, "still wrong"], rows)
