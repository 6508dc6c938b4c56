"""`qpref crosscheck`."""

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
from qpref_asp.experiments.generators.small_tasks import Question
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
    The repository's examples/peer.py is a program to start from.

    \b
    Example:
      qpref crosscheck --command "python my_solver.py" --kind cp-net --task dominates --count 50
    """
    if output is None:
        output = _unused_file_name()
    else:
        check_writable(output)
    with progress.showing("tasks", count) as display:
        found = crosschecking.crosscheck(
            program,
            seed=seed,
            count=count,
            kinds=cast(list[Kind], kind) or crosschecking.KINDS,
            questions=cast(list[Question], task) or crosschecking.QUESTIONS,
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
    report(
        f"{who} disagrees on task {found.checked}, which shrinks to this:",
        *_instance_lines(found.disagreement),
        _question_line(found.disagreement),
        f"It answers: {dumps(found.theirs)}",
        f"We answer:  {dumps(found.disagreement['expect'])}",
        *found.evidence,
    )
    write_whole(output, dumps(found.disagreement) + "\n")
    report(f"Saved the task to {output}.")
    run.code = Exit.MISMATCH


def _unused_file_name() -> str:
    """Return a name for the file of a disagreement that leaves earlier ones alone."""
    name = "disagreement.jsonl"
    number = 1
    while Path(name).exists():
        number += 1
        name = f"disagreement-{number}.jsonl"
    return name


def _instance_lines(task: Json) -> list[str]:
    """Return the task's instance in the text format, indented and without blank lines."""
    text = instances.dumps(instances.loads(task["instance"]))
    filled = [line for line in text.split("\n") if line]
    return list(lines(indented(filled)))


def _question_line(task: Json) -> str:
    """Return what the task asks, in words."""
    if task["task"] == "dominates":
        return f"Does {written_assignment(task['better'])} dominate {written_assignment(task['worse'])}?"
    if task.get("assume"):
        return f"Solve with -n {task['n']}, assuming {written_assignment(task['assume'])}."
    return f"Solve with -n {task['n']}."
