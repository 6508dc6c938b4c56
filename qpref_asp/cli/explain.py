"""`qpref explain`."""

from typing import Annotated

import typer

from qpref_asp.cli.shared import parameters as shared
from qpref_asp.cli.shared.run import Run, choices, command
from qpref_asp.errors import in_file


@command(shared.ALL, shared.MEASURED)
def explain(
    run: Run,
    file: shared.File,
    assignment: Annotated[
        str | None, typer.Argument(metavar="[ASSIGNMENT]", help="Some values, or a whole outcome: main=fish,wine=red.")
    ] = None,
    constraints: shared.Constraints = None,
    where: shared.Where = None,
) -> None:
    """Answer "why not this?", or with no assignment, "why is the best no better?".

    \b
    Example:
      qpref explain instances/laptop.qpref screen=13,graphics=dedicated
    """
    answer = None
    with run:
        reasoner = run.reasoner(file, constraints, where, finished=False)
        instance = reasoner.instance
        if not instance.lack_of_preferences:
            with in_file(file):
                instance.require_finished()
        given = None if assignment is None else choices("ASSIGNMENT", assignment, instance)
        answer = reasoner.explain(given, time_limit=run.time_left)
    run.show("explain", answer)
