"""The commands that write an instance in another form: reduce, convert, draw, encode and schema."""

import json
from typing import Annotated

import typer

from qpref_asp import api
from qpref_asp.cli import parameters as shared
from qpref_asp.cli import terminal
from qpref_asp.cli.run import Run, argument
from qpref_asp.errors import InputError, in_file
from qpref_asp.model.instance import Instance


def deliver(instance: Instance, output: str, as_json: bool) -> None:
    """`-` is standard output, as text or JSON."""
    if output == "-":
        terminal.say(api.dumps(instance, "json" if as_json else "qpref"), end="")
    else:
        api.save(instance, output)


def _end(run: Run, output: str, as_json: bool) -> None:
    if run.code:
        terminal.tell(f"{run.why_stopped}; nothing was written.")
        if as_json:
            terminal.say_json({"written": None})
    else:
        announce(output, as_json)
    run.end()


def announce(output: str, as_json: bool) -> None:
    if output != "-":
        terminal.say(terminal.to_json({"written": output}) if as_json else f"Wrote {output}.")


def reduce(
    file: shared.File,
    assignment: Annotated[str, typer.Argument(metavar="ASSIGNMENT", help="The values to fix: main=fish,wine=red.")],
    output: shared.Output,
    as_json: shared.AsJson = False,
) -> None:
    """Fix some variables, and write the Reduced LP-tree or the restricted net that remains.

    \b
    Example:
      qpref reduce instances/dinner.qpref B=b1 -o reduced.qpref
    """
    with (run := Run()):
        instance = run.load(file)
        with in_file(file):
            values = argument("ASSIGNMENT", assignment, instance.checked_assignment)
            deliver(api.reduce(instance, values), output, as_json)
    _end(run, output, as_json)


def convert(file: shared.File, output: shared.Output, as_json: shared.AsJson = False) -> None:
    """Convert between .qpref, .json, .lp and CRISNER .xml, or say what would be lost.

    \b
    Example:
      qpref convert instances/laptop.qpref -o laptop.json
    """
    with (run := Run()):
        deliver(run.load(file, finished=False), output, as_json)
    _end(run, output, as_json)


def draw(
    file: shared.File,
    output: shared.Output,
    outcomes: Annotated[
        bool, typer.Option("--outcomes", help="Draw the graph of outcomes, for a small instance.")
    ] = False,
    constraints: shared.Constraints = None,
    time_limit: shared.TimeLimit = None,
    as_json: shared.AsJson = False,
) -> None:
    """Draw a net or a tree as .dot, or with Graphviz as .svg, .png or .pdf.

    \b
    Example:
      qpref draw instances/bicycle.qpref -o bicycle.dot
    """
    if as_json and output == "-":
        raise InputError("a picture is not JSON, so choose one of `-o -` and --json")
    with (run := Run(time_limit)):
        instance = run.load(file, constraints, finished=outcomes)
        if output == "-":
            terminal.say(run.read(lambda: api.to_dot(instance, outcomes=outcomes)), end="")
        else:
            with in_file(output):
                api.draw(instance, output, outcomes=outcomes, time_limit=run.time_left)
    _end(run, output, as_json)


def encode(
    file: shared.File,
    better: Annotated[str | None, typer.Argument(metavar="[BETTER]", help="With WORSE: encode dominance.")] = None,
    worse: Annotated[
        str | None, typer.Argument(metavar="[WORSE]", help="The outcome that the flips start from.")
    ] = None,
    constraints: shared.Constraints = None,
    horizon: Annotated[int | None, typer.Option(min=1, max=10**6, metavar="N", help="The number of sweeps.")] = None,
    no_pruning: shared.NoPruning = None,
    encodings: shared.Encodings = None,
) -> None:
    """Print one self-contained ASP program that plain clingo can run.

    \b
    Example:
      qpref encode instances/laptop.qpref | python -m clingo
    """
    options = shared.options(no_pruning=no_pruning, encodings=encodings)
    if (better is None) != (worse is None):
        raise InputError("WORSE is missing: give two outcomes, the better and the worse")
    with (run := Run()):
        instance, pair = run.load(file, constraints), None
        if better is not None and worse is not None:
            pair = (
                argument("BETTER", better, instance.checked_outcome),
                argument("WORSE", worse, instance.checked_outcome),
            )
        terminal.say(api.encode(instance, pair, horizon=horizon, options=options), end="")
    run.end()


def schema() -> None:
    """Print the JSON Schema of an instance.

    \b
    Example:
      qpref schema
    """
    terminal.say(json.dumps(api.json_schema(), indent=2))
