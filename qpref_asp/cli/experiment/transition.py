"""`qpref experiment` without a study."""

from typing import Any

from qpref_asp.cli.shared import pages, progress, terminal
from qpref_asp.display.csv_lines import csv_line
from qpref_asp.display.layout import Table
from qpref_asp.errors import InputError
from qpref_asp.experiments import transition
from qpref_asp.experiments.figures import check_plottable
from qpref_asp.experiments.studies.results_file import holds_results
from qpref_asp.formats.output import LineFile


def run_transition(output: str, plot: str | None, jobs: int, given: dict[str, Any]) -> None:
    """Measure the phase transition, with the `given` arguments of `phase_transition`, and report on it."""
    if holds_results(output):
        raise InputError("these are a study's results; name that study too, or choose another name", file=output)
    file = LineFile(output, csv_line(transition.Measurement._fields))
    if plot:
        check_plottable(plot)
    instances = len(transition.KINDS) * given.get("steps", transition.STEPS) * given.get("samples", transition.SAMPLES)

    measurements = []
    with progress.showing("runs", instances * len(transition.ENGINES)) as display:
        for measurement in transition.phase_transition(jobs=jobs, **given):
            measurements.append(measurement)
            file.add(csv_line(measurement))
            display.advance()

    if plot:
        transition.plot_transition(measurements, plot)
    pages.show([_totals(measurements)])
    terminal.say(f"Wrote {output} and {plot}." if plot else f"Wrote {output}.")


def _totals(measurements: list[transition.Measurement]) -> Table:
    """Return a table with each engine's runs, timeouts and time."""
    rows = []
    for engine in transition.ENGINES:
        own = [each for each in measurements if each.engine == engine]
        timeouts = sum(each.status == "timeout" for each in own)
        seconds = sum(each.seconds for each in own)
        rows.append([engine, str(len(own)), str(timeouts), f"{seconds:.1f}"])
    return Table(["engine", "runs", "timed out", "seconds"], rows)
