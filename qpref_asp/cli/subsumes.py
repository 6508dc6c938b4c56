"""`qpref subsumes`."""

from typing import Annotated

import typer

from qpref_asp.cli.shared import parameters as shared
from qpref_asp.cli.shared.run import Run, command
from qpref_asp.display.theories import subsumption_lines
from qpref_asp.errors import in_file


@command(shared.TIMED, shared.ASP)
def subsumes(
    run: Run,
    file: shared.File,
    other: Annotated[str, typer.Argument(metavar="OTHER", help="An instance over the same variables.")],
    constraints: shared.Constraints = None,
) -> None:
    """Decide whether every dominance of OTHER holds in FILE too, and whether the two are equivalent.

    \b
    Example:
      qpref subsumes instances/chain-cpr.qpref instances/chain.qpref
    """
    answer = converse = None
    with run:
        first, second = run.reasoner(file, constraints), run.reasoner(other, constraints)
        with in_file(other):
            answer = run.read(lambda: first.subsumes(second.instance))
        if answer and not run.as_json:
            converse = run.read(lambda: second.subsumes(first.instance))
    run.show("subsumes", answer, None if answer is None else subsumption_lines(answer, converse, file, other))
