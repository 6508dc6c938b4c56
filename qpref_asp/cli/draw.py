"""`qpref draw`."""

import math
from typing import Annotated

import typer

from qpref_asp.api import exports
from qpref_asp.cli.shared import parameters as shared
from qpref_asp.cli.shared import terminal
from qpref_asp.cli.shared.run import Run, command
from qpref_asp.cli.shared.writing import announce
from qpref_asp.display import pictures
from qpref_asp.errors import InputError, in_file

_MOST_READABLE_OUTCOMES = 100


@command(shared.ALL, shared.TIMED)
def draw(
    run: Run,
    file: shared.File,
    output: shared.Output,
    outcomes: Annotated[
        bool, typer.Option("--outcomes", help="Draw the graph of outcomes, for a small instance.")
    ] = False,
    constraints: shared.Constraints = None,
) -> None:
    """Draw a net or a tree as .dot, or with Graphviz as .svg, .png or .pdf.

    \b
    Example:
      qpref draw instances/bicycle.qpref -o bicycle.dot
    """
    if run.as_json and output == "-":
        raise InputError("a picture is not JSON, so choose one of `-o -` and --json")
    with run:
        instance = run.load(file, constraints, finished=outcomes)
        if output == "-":
            terminal.say(run.read(lambda: exports.to_dot(instance, outcomes=outcomes)), end="")
        else:
            with in_file(output):
                exports.draw(instance, output, outcomes=outcomes, whole=run.everything, time_limit=run.time_left)
            if outcomes and math.prod(map(len, instance.variables.values())) > _MOST_READABLE_OUTCOMES:
                terminal.tell("So many outcomes are hard to read. `qpref reduce` fixes some values, and leaves fewer.")
            elif pictures.too_large(instance) and not (run.everything or pictures.picture_format(output) == "dot"):
                terminal.tell("The whole would be too large to read, so the picture shows its top. --all draws it all.")
    announce(run, output)
