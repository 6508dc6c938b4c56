"""`qpref check`."""

import itertools
from collections.abc import Collection, Iterable, Iterator
from typing import Annotated

import typer

from qpref_asp.cli import parameters as shared
from qpref_asp.cli import terminal
from qpref_asp.cli.run import Run
from qpref_asp.cli.terminal import Exit
from qpref_asp.errors import count
from qpref_asp.formats.results import report_json
from qpref_asp.model.answers import Report
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import written_assignment
from qpref_asp.reasoning.reasoner import Reasoner

_FEW = 8
_UNKNOWN = "unknown"


def check(
    file: shared.File,
    constraints: shared.Constraints = None,
    everything: Annotated[bool, typer.Option("--all", help="List every arc, pair and warning.")] = False,
    time_limit: shared.TimeLimit = None,
    as_json: shared.AsJson = False,
    encodings: shared.Encodings = None,
    clingo: shared.ClingoOptions = None,
    stats: shared.Stats = False,
) -> None:
    """Report on a model: feasibility, arcs, open pairs, total order and likely slips.

    \b
    Example:
      qpref check instances/trip.qpref
    """
    options = shared.options(encodings=encodings, clingo=clingo, stats=stats)
    report = None
    with (run := Run(time_limit, options)):
        instance = run.load(file, constraints, finished=False)
        report = Reasoner(instance, options).check(time_limit=run.time_left)
        run.code = Exit.ANSWERED if report.complete else Exit.TIME_LIMIT
    if as_json:
        _say_json(report)
    elif report:
        terminal.say(*_lines(instance, report, None if everything else _FEW))
    if run.code:
        terminal.tell(f"{run.why_stopped}, so the report is incomplete.")
    run.end()


def _say_json(report: Report | None) -> None:
    """The pairs grow with the square of the variables, so they are printed in pieces."""
    data = report_json(report)
    lists = {key: data.pop(key) for key in ("non_ordered_pairs", "open_pairs") if report}
    terminal.say(terminal.to_json(data)[:-1], end="")
    for key, pairs in lists.items():
        terminal.say(f', "{key}": [', end="")
        remaining, separator = iter(pairs), ""
        while piece := list(itertools.islice(remaining, 10_000)):
            terminal.say(separator + terminal.to_json(piece)[1:-1], end="")
            separator = ", "
        terminal.say("]", end="")
    terminal.say("}")


def _lines(instance: Instance, report: Report, most: int | None) -> Iterator[str]:
    auxiliary = f" (and {len(instance.auxiliary)} auxiliary)" if instance.auxiliary else ""
    sizes = (
        f"{count(len(instance.variables), 'variable')}{auxiliary} and {count(len(instance.constraints), 'constraint')}"
    )
    yield f"{report.kind} with {sizes}"
    feasible = {True: "yes", False: "no; `qpref explain` names the constraints that conflict", None: _UNKNOWN}
    yield f"Feasible: {feasible[report.feasible]}"
    if report.incomparable:
        yield "Totally ordered: no; for example, these two outcomes are incomparable:"
        yield from terminal.indented(map(written_assignment, report.incomparable))
    else:
        ordered = {True: "yes", False: "no, the CPR-net is unfinished", None: _UNKNOWN}
        yield f"Totally ordered: {ordered[report.total_order]}"
    if report.kind != "lp-tree":
        total = [
            f"{a.parent} -> {a.child}, so {a.parent} is more important" for a in report.arcs if a.dependency == "total"
        ]
        partly = [f"{arc.parent} -> {arc.child}" for arc in report.arcs if arc.dependency == "partial"]
        remark = " (a CPR-net reads these as importance too)" if report.kind == "cpr-net" else ""
        yield from _section("Totally dependent arcs", total, len(total), most)
        yield from _section(f"Partly dependent arcs{remark}", partly, len(partly), most)
        yield from _pairs("Non-ordered pairs (no arc or importance statement)", report.non_ordered_pairs, most)
        yield from _pairs("Open pairs (no path either; `qpref elicit` asks about these)", report.open_pairs, most)
    yield from _section("Warnings", report.warnings, len(report.warnings), most)


def _pairs(title: str, pairs: Collection[tuple[str, str]], most: int | None) -> Iterator[str]:
    return _section(title, map(", ".join, pairs), len(pairs), most)


def _section(title: str, items: Iterable[str], size: int, most: int | None) -> Iterator[str]:
    yield f"{title}: {f'{size:,}' if size else 'none'}"
    yield from terminal.indented(itertools.islice(items, most))
    if most is not None and size > most:
        yield f"  and {size - most:,} more (--all lists them)"
