"""`qpref elicit`."""

from contextlib import suppress

import typer

from qpref_asp.api import instances
from qpref_asp.cli.shared import dialogue
from qpref_asp.cli.shared import parameters as shared
from qpref_asp.cli.shared.run import Run, command
from qpref_asp.cli.shared.terminal import Exit
from qpref_asp.errors import in_file, some
from qpref_asp.reasoning.choose.elicitation import Elicitation


@command(shared.JSON)
def elicit(run: Run, file: shared.File, output: shared.Output) -> None:
    """Finish a CPR-net by answering which of two variables matters more.

    Answer with a name, or 1 or 2; "undo" takes the last answer back. Ctrl-C or the end of input saves the answers
    so far, and elicit can go on from that file. If you only want the best outcome, choose asks far less.

    \b
    Example:
      qpref elicit instances/trip.qpref -o my-trip.qpref
    """
    dialogue.require_files(file)
    instance = instances.load(file)
    with in_file(file):
        elicitation = Elicitation(instance)
    with dialogue.saving(elicitation, elicitation.net, output), suppress(KeyboardInterrupt):
        while question := elicitation.question:
            counter = f"{elicitation.answered + 1} of at most {elicitation.answered + elicitation.most_remaining}"
            if not dialogue.ask(elicitation, question, counter, run.as_json):
                break
    report = dialogue.reporter(run.as_json)
    if elicitation.question:
        report("", dialogue.how_to_go_on("elicit", elicitation, output))
        raise typer.Exit(Exit.INTERRUPTED)
    report(f"By importance: {some(elicitation.net().sequence, 40, ' > ')}", f"Wrote {output}.")
