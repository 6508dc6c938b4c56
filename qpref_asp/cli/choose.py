"""`qpref choose`."""

import warnings
from contextlib import suppress
from typing import Annotated

import typer

from qpref_asp.cli.shared import dialogue, pages, progress, terminal
from qpref_asp.cli.shared import parameters as shared
from qpref_asp.cli.shared.run import Run, assumptions, command
from qpref_asp.cli.shared.terminal import Exit
from qpref_asp.display import stakes
from qpref_asp.display.rows import joined_row_lines
from qpref_asp.errors import InputError, InputWarning, TimeLimitError, in_file, some
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Condition
from qpref_asp.reasoning.choose.chooser import Chooser
from qpref_asp.reasoning.choose.unfinished import with_importance
from qpref_asp.reasoning.narrowing import Where
from qpref_asp.reasoning.reasoner import Reasoner
from qpref_asp.watch import Clock


@command(shared.ALL, shared.MEASURED)
def choose(
    run: Run,
    file: shared.File,
    constraints: shared.Constraints = None,
    assume: shared.Assume = None,
    where: shared.Where = None,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="OUT", help="Save the net with the answers.")
    ] = None,
) -> None:
    """Find your best outcome by answering only the questions that decide it.

    Each asks which of two variables matters more, and shows what is at stake. Answer with a name, or 1 or 2; "undo"
    takes the last answer back. With -o, Ctrl-C or the end of input saves the answers so far, and choose can go on
    from that file. The time that you take to answer doesn't count against --time-limit.

    \b
    Example:
      qpref choose instances/trip.qpref
      qpref choose instances/party.qpref -o my-party.qpref
    """
    dialogue.require_files(file, *constraints or ())
    # Each question solves the instance under another order, which would repeat its warnings.
    warnings.simplefilter("once", InputWarning)
    report, chooser = dialogue.reporter(run.as_json), None
    with run:
        instance = run.load(file, constraints, finished=False)
        bare = _bare_net(run, file, instance) if output and constraints else None
        narrowed = run.read(lambda: Reasoner(instance, run.options).within(where)) if where else None
        assumed = assumptions(assume, narrowed.instance if narrowed else instance)
        with in_file(file):
            chooser = Chooser(instance, run.options, assume=assumed, where=where)
    if chooser is None:
        report(f"{run.why_stopped}: the best outcome is unknown.")
        return
    left_out = (constraints or ()) if bare else ()
    net = (lambda: with_importance(bare, [chain.order for chain in chooser.net().chains])) if bare else chooser.net
    with dialogue.saving(chooser, net, output):
        run.code = _converse(run, chooser)
    if run.code:
        why = run.why_stopped if run.code == Exit.TIME_LIMIT else "Stopped"
        report("", f"{why} before the best outcome was settled.")
        if output:
            report(dialogue.how_to_go_on("choose", chooser, output, left_out))
        elif chooser.answered:
            report("The answers are not kept; -o OUT would save them.")
        return
    if run.as_json:
        terminal.say_json({"outcome": chooser.outcome})
    else:
        _show_outcome(run, instance, chooser, assumed, where)
    if output:
        report(f"Wrote {output}, without the constraints of {some(left_out)}." if left_out else f"Wrote {output}.")


def _bare_net(run: Run, file: str, instance: Instance) -> Net | None:
    """The net without its constraint files, if it stands alone and an instance file couldn't hold them."""
    if instance.auxiliary_names or instance.has_rules:
        with suppress(InputError):
            bare = run.load(file, finished=False)
            return bare if isinstance(bare, Net) and bare.variables == instance.variables else None
    return None


def _show_outcome(run: Run, instance: Instance, chooser: Chooser, assumed: Condition, where: Where) -> None:
    outcome = chooser.outcome
    own_meaning = run.options.encodings is not None
    words = stakes.settled(instance, outcome, chooser.answered, own_meaning=own_meaning)
    pages.show(words, everything=run.everything)
    if outcome and instance.sheets:
        rows = Reasoner(instance, run.options).rows(outcome, assume=assumed, where=where, time_limit=run.time_left)
        pages.show(["", "The rows that have it", *joined_row_lines(instance, {"": rows})], everything=run.everything)


def _converse(run: Run, chooser: Chooser) -> Exit:
    clock, shown = Clock(run.time_left), None
    try:
        while True:
            # Neither the clock nor the spinner may run while the user thinks.
            with progress.showing():
                question, outcomes = clock.run(lambda: (chooser.question, chooser.at_stake))
            if not run.as_json and shown != chooser.answered:
                gap = [""] * (shown is not None)
                table = stakes.at_stake(question, dialogue.labels(question), outcomes) if question and outcomes else []
                pages.show([*gap, *table], everything=run.everything)
                shown = chooser.answered
            if question is None:
                return Exit.ANSWERED
            if not dialogue.ask(chooser, question, str(chooser.answered + 1), run.as_json):
                return Exit.INTERRUPTED
    except TimeLimitError:
        return Exit.TIME_LIMIT
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
