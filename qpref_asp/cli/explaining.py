"""`qpref explain`."""

from collections.abc import Iterator
from typing import Annotated

import typer

from qpref_asp.cli import parameters as shared
from qpref_asp.cli import terminal
from qpref_asp.cli.run import Run, argument
from qpref_asp.errors import some
from qpref_asp.formats.evidence import constraint_lines, dominance_lines
from qpref_asp.formats.results import explanation_json
from qpref_asp.model.answers import Explanation
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Outcome, written_assignment
from qpref_asp.reasoning.reasoner import Reasoner


def explain(
    file: shared.File,
    assignment: Annotated[
        str | None, typer.Argument(metavar="[ASSIGNMENT]", help="Some values, or a whole outcome: main=fish,wine=red.")
    ] = None,
    constraints: shared.Constraints = None,
    time_limit: shared.TimeLimit = None,
    as_json: shared.AsJson = False,
    no_shortcuts: shared.NoShortcuts = False,
    encodings: shared.Encodings = None,
    clingo: shared.ClingoOptions = None,
    stats: shared.Stats = False,
) -> None:
    """Answer "why not this?", or with no assignment, "why is the best no better?".

    \b
    Example:
      qpref explain instances/laptop.qpref screen=13,graphics=dedicated
    """
    options = shared.options(no_shortcuts=no_shortcuts, encodings=encodings, clingo=clingo, stats=stats)
    answer = None
    with (run := Run(time_limit, options)):
        instance = run.load(file, constraints)
        given = None if assignment is None else argument("ASSIGNMENT", assignment, instance.checked_assignment)
        answer = Reasoner(instance, options).explain(given, time_limit=run.time_left)
    if as_json:
        terminal.say_json(explanation_json(answer))
    elif answer is None:
        terminal.say(f"{run.why_stopped}: the answer is unknown.")
    else:
        terminal.say(*_lines(instance, answer, given))
    run.end()


def _lines(instance: Instance, answer: Explanation, given: Outcome | None) -> Iterator[str]:
    outcome = answer.outcome or {}
    if answer.conflict is not None:
        yield f"Infeasible: no outcome{f' with {written_assignment(given)}' if given else ''} meets the constraints."
        culprits = terminal.indented(constraint_lines(instance, answer.conflict))
        if len(answer.conflict) > 1:
            yield "These forbid it together, and none of them can be left out:"
        else:
            yield "The constraints of this name forbid it:" if len(culprits) > 1 else "This one forbids it:"
        yield from culprits
    elif answer.verdict == "feasible":
        yield "Feasible: the assignment can be completed, for example to"
        yield f"  {written_assignment(outcome)}"
    elif answer.better and answer.evidence is not None:
        yield "Dominated: the outcome is feasible, but so is this better one."
        rows = [(x, value, answer.better[x]) for x, value in outcome.items() if value != answer.better[x]]
        yield from terminal.table(["variable", "given", "better"], rows)
        yield from dominance_lines(instance, answer.evidence, answer.better, outcome)
        if auxiliary := [x for x in given or () if x in instance.auxiliary]:
            yield f"Auxiliary variables are no part of an outcome, so the better one may change {some(auxiliary)}."
    elif answer.lost is None:
        yield "Optimal: the outcome is feasible, and no feasible outcome is better."
    else:
        yield f"Optimal: {written_assignment({x: outcome[x] for x, _ in instance.walk(outcome)})}"
        if not answer.lost:
            yield "Every variable has its first choice."
            return
        yield "These first choices were lost, each given the values of the variables before it:"
        lost = [(each.variable, outcome[each.variable], each.wanted, ", ".join(each.conflict)) for each in answer.lost]
        yield from terminal.table(["variable", "value", "wanted", "ruled out by"], lost)
        yield "The constraints:"
        yield from terminal.indented(
            constraint_lines(instance, (name for each in answer.lost for name in each.conflict))
        )
