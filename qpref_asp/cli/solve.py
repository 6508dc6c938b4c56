"""`qpref solve`."""

from typing import TYPE_CHECKING, Annotated

import typer

from qpref_asp.cli.shared import parameters as shared
from qpref_asp.cli.shared import terminal
from qpref_asp.cli.shared.listings import listing_for
from qpref_asp.cli.shared.run import Run, about, assumptions, command
from qpref_asp.model.answers.base import unknown
from qpref_asp.model.instance import Instance

if TYPE_CHECKING:
    from qpref_asp.cli.shared.answer_file import AnswerFile

_PARETO_ROWS = 20
"""Whoever asks a spreadsheet for its winners wants more than the first."""
_HOW_MANY = "How many outcomes; 0 for all. By default 1, or 20 Pareto-optimal rows, or with -o a whole Pareto set."


@command(shared.ALL, shared.MEASURED, shared.ENGINE, shared.PROPAGATION, shared.TRACE)
def solve(
    run: Run,
    file: shared.File,
    constraints: shared.Constraints = None,
    assume: shared.Assume = None,
    where: shared.Where = None,
    ranked: Annotated[
        bool, typer.Option("--ranked", help="Go on past the optimal outcomes, never to a better one.")
    ] = False,
    n: Annotated[int | None, typer.Option("-n", min=0, metavar="K", help=_HOW_MANY)] = None,
    complete: Annotated[bool, typer.Option("--complete", help="Give the auxiliary variables values too.")] = False,
    per: Annotated[
        str | None, typer.Option(metavar="VARIABLE", help="Answer once for each feasible value of this variable.")
    ] = None,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="OUT", help="Write the rows, or outcomes, to a .csv file.")
    ] = None,
) -> None:
    """Find the best feasible outcomes, or for a partial order the Pareto set.

    \b
    Example:
      qpref solve instances/laptop.qpref -n 3 --assume screen=15
    """
    answer_file = _answer_file(run, output, [file, *(constraints or ())], complete)
    is_shown = output != "-"
    listing = groups = None
    with run:
        reasoner = run.reasoner(file, constraints, where)
        instance = reasoner.instance
        assumed = assumptions(assume, instance)
        if answer_file:
            answer_file.prepare(instance)
        if n is None:
            n = _usual_number(instance, run, is_written=output is not None)
        if per is None:
            outcomes = reasoner.solve(n, assume=assumed, ranked=ranked, time_limit=run.time_left)
            listing = listing_for(run, outcomes, complete) if is_shown else None
            for member in outcomes.members(complete=complete, remarks=is_shown and not run.as_json):
                if answer_file:
                    answer_file.add(member)
                if listing:
                    listing.add(member)
            if listing:
                listing.after_the_last()
        else:
            with about("--per"):
                variable = instance.vocabulary.variable(per)
            groups = reasoner.solve_per(
                variable, n, assume=assumed, ranked=ranked, complete=complete, time_limit=run.time_left
            )
            run.code = terminal.Exit.TIME_LIMIT if groups.stopped else run.code
            if answer_file:
                answer_file.add_groups(groups)

    if listing:
        listing.close()
    elif groups and is_shown:
        run.show("solve", groups)
    elif is_shown:
        _say_unknown(run, "solve" if per is None else "solve --per")
    if run.code and run.as_json:
        terminal.tell(f"{run.why_stopped}; the outcomes are those proved so far, and may be incomplete.")
    if answer_file:
        answer_file.close()


def _answer_file(run: Run, output: str | None, inputs: list[str], complete: bool) -> "AnswerFile | None":
    if output is None:
        return None
    from qpref_asp.cli.shared.answer_file import AnswerFile

    return AnswerFile(run, output, inputs, complete)


def _usual_number(instance: Instance, run: Run, *, is_written: bool) -> int:
    """Return how many outcomes to find if -n doesn't say."""
    if instance.by_flips and is_written:
        return 0
    return _PARETO_ROWS if instance.sheets and instance.by_flips and not run.as_json else 1


def _say_unknown(run: Run, question: str) -> None:
    if run.as_json:
        terminal.say_json(unknown(question))
    else:
        terminal.say(f"{run.why_stopped} before any outcome was proved: the answer is unknown.")
