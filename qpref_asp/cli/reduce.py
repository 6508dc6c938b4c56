"""`qpref reduce`."""

from typing import Annotated

import typer

from qpref_asp.api import questions
from qpref_asp.cli.shared import parameters as shared
from qpref_asp.cli.shared.run import Run, argument, command
from qpref_asp.cli.shared.writing import announce, deliver
from qpref_asp.errors import in_file


@command(shared.JSON)
def reduce(
    run: Run,
    file: shared.File,
    assignment: Annotated[str, typer.Argument(metavar="ASSIGNMENT", help="The values to fix: main=fish,wine=red.")],
    output: shared.Output,
) -> None:
    """Fix some variables, and write the Reduced LP-tree or the restricted net that remains.

    \b
    Example:
      qpref reduce instances/dinner.qpref B=b1 -o reduced.qpref
    """
    with run:
        instance = run.load(file)
        with in_file(file):
            values = argument("ASSIGNMENT", assignment, instance.checked_assignment)
            deliver(run, questions.reduce(instance, values), output)
    announce(run, output)
