"""`qpref compare`."""

from typing import Annotated

import typer

from qpref_asp.cli.dominates import flag_unless_shortest
from qpref_asp.cli.shared import parameters as shared
from qpref_asp.cli.shared.run import Run, argument, command


@command(shared.MEASURED, shared.ENGINE, shared.TRACE)
def compare(
    run: Run,
    file: shared.File,
    first: Annotated[str, typer.Argument(metavar="FIRST", help=shared.OUTCOME_HELP)],
    second: Annotated[str, typer.Argument(metavar="SECOND", help=shared.OUTCOME_HELP)],
    constraints: shared.Constraints = None,
    shortest: shared.Shortest = False,
) -> None:
    """Say whether the first outcome is better, worse, equal, equivalent or incomparable.

    \b
    Example:
      qpref compare instances/dinner.qpref A=a1,B=b2,C=c1 A=a2,B=b1,C=c1
    """
    answer = None
    with run:
        instance = (reasoner := run.reasoner(file, constraints)).instance
        check = instance.checked_assignment if instance.sheets else instance.checked_outcome
        given = argument("FIRST", first, check), argument("SECOND", second, check)
        answer = reasoner.compare(*given, shortest=shortest, time_limit=run.time_left)
    run.show("compare", answer)
    if shortest and answer:
        flag_unless_shortest(run, answer.backward or answer.forward)
