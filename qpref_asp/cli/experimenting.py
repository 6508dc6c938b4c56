"""`qpref crosscheck` and `qpref experiment`."""

import itertools
from pathlib import Path
from typing import Annotated, cast

import typer

from qpref_asp import api
from qpref_asp.cli import parameters as shared
from qpref_asp.cli import progress, terminal
from qpref_asp.cli.terminal import Exit
from qpref_asp.errors import InputError
from qpref_asp.errors import count as counted
from qpref_asp.experiments import crosschecking, transition
from qpref_asp.formats.csv_format import csv_line
from qpref_asp.formats.output import LineFile, check_writable, write_whole
from qpref_asp.formats.results import Json, dumps
from qpref_asp.model.instance import Kind
from qpref_asp.model.names import written_assignment


def crosscheck(
    command: Annotated[str, typer.Option("--command", metavar="COMMAND", help="The program; it runs without a shell.")],
    seed: shared.Seed = 0,
    count: Annotated[int, typer.Option(min=1, metavar="N", help="The number of tasks.")] = 500,
    kind: Annotated[
        list[str] | None, typer.Option("--kind", metavar="KIND", help="Only cp-net, cpr-net or lp-tree. Repeatable.")
    ] = None,
    task: Annotated[list[str] | None, typer.Option("--task", metavar="TASK", help="Only solve or dominates.")] = None,
    partial: Annotated[bool, typer.Option(help="Whether some CP-nets have partial orders.")] = True,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="OUT", help="Where to save a disagreement, as a task.")
    ] = None,
    time_limit: shared.TaskTimeLimit = 10,
    as_json: shared.AsJson = False,
) -> None:
    """Feed another solver random tasks, and shrink the first one on which it disagrees.

    The program reads a task a line, as in a batch, and prints a JSON line with "dominates" or "outcomes" for each.

    \b
    Example:
      qpref crosscheck --command "python my_solver.py" --kind cp-net --task dominates
    """
    if output is None:
        names = (f"disagreement{f'-{number}' * (number > 1)}.jsonl" for number in itertools.count(1))
        output = next(name for name in names if not Path(name).exists())
    else:
        check_writable(output)
    with progress.showing("tasks", count) as display:
        found = crosschecking.crosscheck(
            command,
            seed=seed,
            count=count,
            kinds=cast(list[Kind], kind) or crosschecking.KINDS,
            questions=cast(list[crosschecking.Question], task) or crosschecking.QUESTIONS,
            partial=partial,
            time_limit=cast(float, time_limit),
            progress=display.advance,
        )
    if as_json:
        terminal.say_json({"checked": found.checked, "disagreement": found.disagreement})
    report = terminal.tell if as_json else terminal.say
    if found.disagreement is None:
        report(f"The program agrees on {counted(found.checked, 'task')}.")
        return
    report(f"The program disagrees on task {found.checked}, which shrinks to this:", *_task_lines(found.disagreement))
    report(f"It answers: {dumps(found.theirs)}", f"We answer:  {dumps(found.disagreement['expect'])}", *found.evidence)
    write_whole(output, dumps(found.disagreement) + "\n")
    report(f"Saved the task to {output}.")
    raise typer.Exit(Exit.MISMATCH)


def _task_lines(task: Json) -> list[str]:
    if task["task"] == "dominates":
        question = f"Does {written_assignment(task['better'])} dominate {written_assignment(task['worse'])}?"
    else:
        assumed = f", assuming {written_assignment(task['assume'])}" if task.get("assume") else ""
        question = f"Solve with -n {task['n']}{assumed}."
    return [*terminal.indented(filter(None, api.dumps(api.loads(task["instance"])).split("\n"))), question]


def experiment(
    output: Annotated[str, typer.Option("--output", "-o", metavar="OUT", help="The .csv file for the measurements.")],
    plot: Annotated[
        str | None, typer.Option(metavar="FILE", help="The .png, .svg or .pdf.  [default: OUT as .png]")
    ] = None,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Write only the CSV, which needs no matplotlib.")] = False,
    variables: Annotated[int, typer.Option(min=2, metavar="N", help="The number of variables.")] = 15,
    alpha: Annotated[float, typer.Option(metavar="A", help="Domains have n^alpha values.")] = 0.8,
    r: Annotated[float, typer.Option("--r", metavar="R", help="There are r n ln n constraints.")] = 2.8,
    steps: Annotated[int, typer.Option(min=2, metavar="K", help="The number of levels of tightness.")] = 9,
    samples: Annotated[int, typer.Option(min=1, metavar="M", help="Instances of each kind at each level.")] = 5,
    seed: shared.Seed = 0,
    time_limit: shared.TaskTimeLimit = 2,
    jobs: shared.Jobs = 1,
) -> None:
    """Time every engine as constraints tighten across Model RB's phase transition.

    \b
    Example:
      qpref experiment --variables 8 --steps 3 --samples 1 -o transition.csv
    """
    if Path(output).suffix.lower() != ".csv":
        raise InputError("the measurements go to a .csv file", file=output)
    file = LineFile(output, csv_line(transition.Measurement._fields))
    plot = None if no_plot else plot or str(Path(output).with_suffix(".png"))
    if plot:
        transition.check_plottable(plot)
    measurements = []
    with progress.showing("runs", len(transition.KINDS) * steps * samples * len(transition.ENGINES)) as display:
        for measurement in transition.phase_transition(
            variables=variables, alpha=alpha, r=r, steps=steps, samples=samples, seed=seed,
            time_limit=cast(float, time_limit), jobs=jobs,
        ):  # fmt: skip
            measurements.append(measurement)
            file.add(csv_line(measurement))
            display.advance()
    if plot:
        transition.plot_transition(measurements, plot)
    rows = []
    for engine in transition.ENGINES:
        own = [each for each in measurements if each.engine == engine]
        late = sum(each.status == "timeout" for each in own)
        rows.append([engine, str(len(own)), str(late), f"{sum(each.seconds for each in own):.1f}"])
    terminal.say(*terminal.table(["engine", "runs", "timed out", "seconds"], rows))
    terminal.say(f"Wrote {' and '.join(filter(None, [output, plot]))}.")
