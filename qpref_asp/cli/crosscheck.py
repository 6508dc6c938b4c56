"""`qpref crosscheck`."""

import itertools
from pathlib import Path
from typing import Annotated, cast

import typer

from qpref_asp.api import instances
from qpref_asp.cli.shared import parameters as shared
from qpref_asp.cli.shared import progress, terminal
from qpref_asp.cli.shared.run import Run, command
from qpref_asp.cli.shared.terminal import Exit
from qpref_asp.display.layout import indented, lines
from qpref_asp.display.results import dumps
from qpref_asp.errors import count as counted
from qpref_asp.experiments import crosschecking
from qpref_asp.formats.output import check_writable, write_whole
from qpref_asp.model.answers.base import Json
from qpref_asp.model.kinds import Kind
from qpref_asp.model.names import written_assignment


@command(shared.JSON, shared.ENCODINGS, shared.PRUNING)
def crosscheck(
    run: Run,
    program: Annotated[
        str | None, typer.Option("--command", metavar="COMMAND", help="The program; it runs without a shell.")
    ] = None,
    seed: shared.Seed = 0,
    count: Annotated[int, typer.Option(min=1, metavar="N", help="The number of tasks.")] = 500,
    kind: Annotated[
        list[str] | None,
        typer.Option("--kind", metavar="KIND", help="cp-net, cpr-net, lp-tree, or if asked for cp-theory. Repeatable."),
    ] = None,
    task: Annotated[list[str] | None, typer.Option("--task", metavar="TASK", help="Only solve or dominates.")] = None,
    partial: Annotated[bool, typer.Option(help="Whether some CP-nets have partial orders.")] = True,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="OUT", help="Where to save a disagreement, as a task.")
    ] = None,
    time_limit: shared.TaskTimeLimit = 10,
) -> None:
    """Feed another solver random tasks, and shrink the first one on which it disagrees.

    The program reads a task a line, as in a batch, and prints a JSON line with "dominates" or "outcomes" for each.
    With --encodings our side uses those, and without a program the shipped encodings are the other side.

    \b
    Example:
      qpref crosscheck --command "python my_solver.py" --kind cp-net --task dominates --count 50
    """
    if output is None:
        names = (f"disagreement{f'-{number}' * (number > 1)}.jsonl" for number in itertools.count(1))
        output = next(name for name in names if not Path(name).exists())
    else:
        check_writable(output)
    with progress.showing("tasks", count) as display:
        found = crosschecking.crosscheck(
            program,
            seed=seed,
            count=count,
            kinds=cast(list[Kind], kind) or crosschecking.KINDS,
            questions=cast(list[crosschecking.Question], task) or crosschecking.QUESTIONS,
            partial=partial,
            time_limit=cast(float, time_limit),
            progress=display.advance,
            options=run.options,
        )
    if run.as_json:
        terminal.say_json({"checked": found.checked, "disagreement": found.disagreement})
    report = terminal.tell if run.as_json else terminal.say
    who = "The program" if program is not None else "qpref with its shipped encodings"
    if found.disagreement is None:
        report(f"{who} agrees on {counted(found.checked, 'task')}.")
        return
    report(f"{who} disagrees on task {found.checked}, which shrinks to this:", *_task_lines(found.disagreement))
    report(f"It answers: {dumps(found.theirs)}", f"We answer:  {dumps(found.disagreement['expect'])}", *found.evidence)
    write_whole(output, dumps(found.disagreement) + "\n")
    report(f"Saved the task to {output}.")
    run.code = Exit.MISMATCH


def _task_lines(task: Json) -> list[str]:
    if task["task"] == "dominates":
        question = f"Does {written_assignment(task['better'])} dominate {written_assignment(task['worse'])}?"
    else:
        assumed = f", assuming {written_assignment(task['assume'])}" if task.get("assume") else ""
        question = f"Solve with -n {task['n']}{assumed}."
    return [*lines(indented(filter(None, instances.dumps(instances.loads(task["instance"])).split("\n")))), question]
