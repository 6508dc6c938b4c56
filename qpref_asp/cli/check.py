"""`qpref check`."""

import itertools

import msgspec

from qpref_asp.cli.shared import parameters as shared
from qpref_asp.cli.shared import terminal
from qpref_asp.cli.shared.run import Run, command
from qpref_asp.cli.shared.terminal import Exit
from qpref_asp.errors import InputError
from qpref_asp.formats.table import root_is
from qpref_asp.model.answers.base import unknown
from qpref_asp.model.answers.report import Report
from qpref_asp.source import read


@command(shared.ALL, shared.MEASURED)
def check(
    run: Run,
    file: shared.File,
    constraints: shared.Constraints = None,
) -> None:
    """Report on a model: feasibility, consistency, arcs, open pairs, total order and likely slips.

    \b
    Example:
      qpref check instances/trip.qpref
    """
    report = None
    with run:
        reasoner = run.reasoner(_net_of_query(file) or file, constraints, finished=False)
        report = reasoner.check(time_limit=run.time_left)
        run.code = Exit.ANSWERED if report.complete else Exit.TIME_LIMIT
    if run.as_json:
        _say_json(report)
    elif report:
        run.show("check", report)
    if run.code:
        terminal.tell(f"{run.why_stopped}, so the report is incomplete.")


def _net_of_query(file: str) -> str | None:
    """A CONSISTENCY query of CRISNER stands for the net that it names."""
    if not file.lower().endswith(".xml") or not root_is("PREFERENCE-QUERY")((source := read(file)).text()):
        return None
    from qpref_asp.formats.crisner.queries import read_query

    if (query := read_query(source)).sides:
        raise InputError("this is a DOMINANCE query; give it to `qpref dominates`", file=file)
    return query.net


def _say_json(report: Report | None) -> None:
    """The pairs grow with the square of the variables, so they are printed in pieces."""
    if report is None:
        terminal.say_json(unknown("check"))
        return
    lists = {"non_ordered_pairs": report.non_ordered_pairs, "open_pairs": report.open_pairs}
    without_pairs = msgspec.structs.replace(report, non_ordered_pairs=(), open_pairs=())
    data = {key: value for key, value in without_pairs.to_dict().items() if key not in lists}
    terminal.say(terminal.to_json(data)[:-1], end="")
    for key, pairs in lists.items():
        terminal.say(f', "{key}": [', end="")
        remaining, separator = iter(pairs), ""
        while piece := list(itertools.islice(remaining, 10_000)):
            terminal.say(separator + terminal.to_json(piece)[1:-1], end="")
            separator = ", "
        terminal.say("]", end="")
    terminal.say("}")
