"""`qpref encode`."""

from typing import Annotated

import typer

from qpref_asp.api import exports
from qpref_asp.cli.shared import parameters as shared
from qpref_asp.cli.shared import terminal
from qpref_asp.cli.shared.run import Run, command, outcome_pair


@command(shared.PRUNING, shared.ENCODINGS)
def encode(
    run: Run,
    file: shared.File,
    better: Annotated[str | None, typer.Argument(metavar="[BETTER]", help="With WORSE: encode dominance.")] = None,
    worse: Annotated[
        str | None, typer.Argument(metavar="[WORSE]", help="The outcome that the flips start from.")
    ] = None,
    constraints: shared.Constraints = None,
    horizon: Annotated[int | None, typer.Option(min=1, max=10**6, metavar="N", help="The number of sweeps.")] = None,
) -> None:
    """Print one self-contained ASP program that plain clingo can run.

    \b
    Example:
      qpref encode instances/laptop.qpref | python -m clingo
    """
    with run:
        instance = run.load(file, constraints)
        pair = None if better is None else outcome_pair(instance, better, worse)
        terminal.say(exports.encode(instance, pair, horizon=horizon, options=run.options), end="")
