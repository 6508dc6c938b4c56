"""`qpref experiment`."""

from pathlib import Path
from typing import Annotated, cast

import typer

from qpref_asp.cli.shared import pages, progress, terminal
from qpref_asp.cli.shared import parameters as shared
from qpref_asp.display.csv_lines import csv_line
from qpref_asp.display.layout import Table
from qpref_asp.errors import InputError
from qpref_asp.experiments import transition
from qpref_asp.formats.output import LineFile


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
    pages.show([Table(["engine", "runs", "timed out", "seconds"], rows)])
    terminal.say(f"Wrote {' and '.join(filter(None, [output, plot]))}.")
