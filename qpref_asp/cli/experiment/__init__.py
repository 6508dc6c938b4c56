"""`qpref experiment`."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

from qpref_asp.cli.experiment.study import run_study
from qpref_asp.cli.experiment.transition import run_transition
from qpref_asp.cli.shared import parameters as shared
from qpref_asp.errors import InputError

_Study = Annotated[str | None, typer.Argument(metavar="[STUDY]", help="A .toml file with instances and contenders.")]
_Output = Annotated[str, typer.Option("--output", "-o", metavar="OUT", help="The .csv file, with a row for each run.")]
_Plot = Annotated[
    str | None, typer.Option(metavar="FILE", help="Draw plots: .png, .svg or .pdf.  [without STUDY: OUT as .png]")
]
_TimeLimit = Annotated[
    float | None,
    typer.Option(
        "--time-limit", metavar="SECONDS", callback=shared.seconds, help="For each run.  [default: the study's, or 2]"
    ),
]
_NoPlot = Annotated[bool, typer.Option("--no-plot", help="Write only the CSV, which needs no matplotlib.")]
_Variables = Annotated[int | None, typer.Option(min=2, metavar="N", help="Without STUDY: variables.  [default: 15]")]
_Alpha = Annotated[float | None, typer.Option(metavar="A", help="Without STUDY: n^alpha values.  [default: 0.8]")]
_R = Annotated[float | None, typer.Option("--r", metavar="R", help="Without STUDY: r n ln n tables.  [default: 2.8]")]
_Steps = Annotated[int | None, typer.Option(min=2, metavar="K", help="Without STUDY: tightnesses.  [default: 9]")]
_Samples = Annotated[int | None, typer.Option(min=1, metavar="M", help="Without STUDY: seeds at each.  [default: 5]")]
_Seed = Annotated[int | None, typer.Option(metavar="S", help="Without STUDY: the first seed.  [default: 0]")]


def experiment(
    output: _Output,
    study: _Study = None,
    plot: _Plot = None,
    no_plot: _NoPlot = False,
    time_limit: _TimeLimit = None,
    jobs: shared.Jobs = 1,
    scheduler: shared.Scheduler = None,
    variables: _Variables = None,
    alpha: _Alpha = None,
    r: _R = None,
    steps: _Steps = None,
    samples: _Samples = None,
    seed: _Seed = None,
) -> None:
    """Run a study: give every task to every contender, and compare their answers and times.

    Run again, it does only what is missing or has changed. Without STUDY it times every engine as constraints tighten
    across Model RB's phase transition.

    \b
    Example:
      qpref experiment instances/studies/first.toml -o results.csv --plot results.png
    """
    if Path(output).suffix.lower() != ".csv":
        raise InputError("the measurements go to a .csv file", file=output)
    sizes = {"variables": variables, "alpha": alpha, "r": r, "steps": steps, "samples": samples, "seed": seed}
    given: dict[str, Any] = {name: value for name, value in sizes.items() if value is not None}

    if study is None:
        if scheduler is not None:
            raise InputError("--scheduler is for a study; instances/studies/tightness.toml is one like this experiment")
        if time_limit is not None:
            given["time_limit"] = time_limit
        run_transition(output, None if no_plot else plot or str(Path(output).with_suffix(".png")), jobs, given)
        return

    if given:
        raise InputError(f"--{next(iter(given))} has no effect on a study, whose file says which instances it has")
    if plot is not None and no_plot:
        raise InputError("choose one of --plot and --no-plot")
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise InputError("--time-limit: a study needs a number of seconds above 0")
    raise typer.Exit(run_study(study, output, plot, time_limit, jobs, scheduler))
