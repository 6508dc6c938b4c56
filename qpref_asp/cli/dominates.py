"""`qpref dominates`."""

from typing import Annotated

import typer

from qpref_asp.api import instances
from qpref_asp.cli.shared import parameters as shared
from qpref_asp.cli.shared import terminal
from qpref_asp.cli.shared.run import Run, command, outcome_pair
from qpref_asp.cli.shared.terminal import Exit
from qpref_asp.model.answers.dominance import Dominance
from qpref_asp.reasoning.reasoner import Reasoner


@command(shared.MEASURED, shared.ENGINE, shared.TRACE)
def dominates(
    run: Run,
    file: Annotated[str, typer.Argument(metavar="FILE", help="The instance, or on its own a CRISNER query.")],
    better: Annotated[str | None, typer.Argument(metavar="[BETTER]", help=shared.OUTCOME_HELP)] = None,
    worse: Annotated[str | None, typer.Argument(metavar="[WORSE]", help=shared.OUTCOME_HELP)] = None,
    constraints: shared.Constraints = None,
    shortest: shared.Shortest = False,
) -> None:
    """Decide whether one outcome is better than another, with evidence.

    \b
    Example:
      qpref dominates instances/three-values.qpref X=x1,Y=y3 X=x3,Y=y1
    """
    answer = None
    with run:
        if better is None:
            instance, high, low = run.read(lambda: instances.load_query(file))
        else:
            high, low = outcome_pair(instance := run.load(file, constraints), better, worse)
        answer = Reasoner(instance, run.options).dominates(high, low, shortest=shortest, time_limit=run.time_left)
    run.show("dominates", answer)
    if shortest:
        flag_unless_shortest(run, answer)


def flag_unless_shortest(run: Run, answer: Dominance | None) -> None:
    if answer and answer.flips and not answer.shortest:
        run.code = Exit.TIME_LIMIT
        terminal.tell(f"{run.why_stopped} before a shortest sequence was proved; this one may be longer.")
