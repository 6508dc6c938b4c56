"""Evidence in words, so that a person can check it against the instance by hand."""

from collections.abc import Iterable, Iterator

from qpref_asp.errors import count, printable, shortened, some
from qpref_asp.model.answers import Dominance
from qpref_asp.model.constraints import FormulaConstraint, TableConstraint
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Assignment, written, written_assignment
from qpref_asp.model.nets import Net
from qpref_asp.model.statements import Statement
from qpref_asp.model.tables import Table

_MOST_CHARACTERS = 200


def dominance_lines(instance: Instance, answer: Dominance, better: Assignment, worse: Assignment) -> Iterator[str]:
    if answer.reason == "equal":
        yield "The outcomes are equal, and dominance is strict."
    elif answer.reason == "flips":
        yield from _flip_lines(instance, answer, worse)
    elif answer.variable:
        yield from _variable_lines(instance, answer.variable, answer, better, worse)
    else:
        part = [variable for variable in instance.variables if variable in answer.part]
        whole = len(part) == len(instance.variables)
        yield f"No improving flips lead there{'' if whole else f', even on {len(part)} of the variables alone'}:"
        yield f"  from {written_assignment({variable: worse[variable] for variable in part})}"
        yield f"  to   {written_assignment({variable: better[variable] for variable in part})}"
        if not whole:
            yield "Their preferences depend on no other variable, so no other flip can help."


def _flip_lines(instance: Instance, answer: Dominance, worse: Assignment) -> Iterator[str]:
    assert isinstance(instance, Net)
    yield f"From the worse outcome to the better in {count(len(answer.flips), 'improving flip')}" + (
        ", the fewest possible:" if answer.shortest else ":"
    )
    now = dict(worse)
    for number, flip in enumerate(answer.flips, 1):
        old = now[flip.variable]
        because = _because(instance.tables[flip.variable], now, flip.value, old)
        yield f"{number:>3}. {written(flip.variable)}: {written(old)} -> {written(flip.value)}   by {because}"
        now[flip.variable] = flip.value


def _variable_lines(
    instance: Instance, variable: str, answer: Dominance, better: Assignment, worse: Assignment
) -> Iterator[str]:
    index: int | None = 0
    while index is not None and (stage := instance.stages[index]).table.variable != variable:
        index = stage.after(worse[stage.table.variable])
    if answer.reason == "importance":
        yield f"{variable} decides: it is the most important variable on which they differ."
    else:
        yield f"{variable} fails the ordering test: the outcomes agree on all that its preference depends on."
    order, values = stage.table.order(worse), (better[variable], worse[variable])
    high, low = values if order.prefers(*values) else values[::-1]
    if order.prefers(high, low):
        yield f"{written(high)} is preferred to {written(low)}, by {_because(stage.table, worse, high, low)}"
    else:
        yield f"There no statement orders {written(values[0])} and {written(values[1])}."


def _because(table: Table, outcome: Assignment, high: str, low: str) -> str:
    """The statement that orders two values, or the statements that do so together."""
    applying = [statement for statement in table.statements.values() if statement.applies(outcome)]
    order = table.order(outcome)
    between = {high, low, *(value for value in order.above(low) if order.prefers(high, value))}
    direct = [statement for statement in applying if high in statement.order and low in statement.order]
    used = direct[:1] or [statement for statement in applying if len(between.intersection(statement.order)) > 1]
    return " with ".join(f"`{_abridged(statement, high, low)}`" for statement in used) or "the changed encodings"


def _abridged(statement: Statement, high: str, low: str) -> Statement:
    kept = statement.order if len(statement.order) <= 12 else [v for v in statement.order if v in (high, low)]
    return Statement(statement.variable, kept or statement.order, statement.when)


def constraint_lines(instance: Instance, names: Iterable[str]) -> Iterator[str]:
    """Each named constraint with what it says."""
    wanted = set(names)
    for name, constraint in zip(instance.constraint_names, instance.constraints, strict=True):
        if name not in wanted:
            continue
        if isinstance(constraint, FormulaConstraint):
            yield f"{name}: {shortened(str(constraint), _MOST_CHARACTERS)}"
        elif isinstance(constraint, TableConstraint) and constraint.allowed and not constraint.rows:
            yield f"{name}: it allows none of the values that the instance has for {some(constraint.scope, 12)}"
        elif isinstance(constraint, TableConstraint):
            rows = some((f"({', '.join(map(written, row))})" for row in constraint.rows), 4) or "nothing"
            verb = "must be one of" if constraint.allowed else "must not be"
            yield f"{name}: ({some(constraint.scope, 12)}) {verb} {rows}"
        else:
            lines = [line for line in map(str.strip, constraint.program.splitlines()) if line[:1] not in ("", "%")]
            text = printable(" ".join(lines).replace("\t", " "))
            yield f"{name}: {shortened(text, _MOST_CHARACTERS)}"
