"""The arguments and options that several commands share."""

import math
from typing import Annotated, Any

import typer

from qpref_asp.cli.shared import terminal
from qpref_asp.model.options import (
    PRUNING_RULES,
    Engine,
    Options,
    Propagation,
    Statistics,
    clingo_arguments,
    pruning_without,
)


def seconds(value: float | None) -> float | None:
    """Return the value of an option that is a time, if it can be one."""
    if value is not None and (math.isnan(value) or value < 0):
        raise typer.BadParameter("it must be a number of seconds, 0 or more")
    return value


File = Annotated[str, typer.Argument(metavar="FILE", help="The instance: .qpref, .json, .lp or .xml; - for stdin.")]
Constraints = Annotated[
    list[str] | None,
    typer.Option("--constraints", "-c", metavar="FILE", help="Add constraints: XCSP, JSON, text or ASP. Repeatable."),
]
OUTCOME_HELP = "An outcome: main=fish,wine=red, or a JSON object."
Assume = Annotated[
    list[str] | None,
    typer.Option(metavar="ASSIGNMENT", help="Require values: main=fish,wine!=red, or main=fish|meat. Repeatable."),
]
Where = Annotated[
    list[str] | None,
    typer.Option(metavar="FORMULA", help='Require a formula for this question: "rent <= 900". Repeatable.'),
]
Output = Annotated[
    str, typer.Option("--output", "-o", metavar="OUT", help="The file to write; its extension is the format.")
]
_AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
_TimeLimit = Annotated[
    float | None,
    typer.Option("--time-limit", metavar="SECONDS", callback=seconds, help="Stop then, and keep what is proved."),
]
TaskTimeLimit = Annotated[
    float | None, typer.Option("--time-limit", metavar="SECONDS", callback=seconds, help="The limit for each task.")
]
Seed = Annotated[int, typer.Option(metavar="S", help="The same seed gives the same result on any machine.")]
Jobs = Annotated[int, typer.Option("--jobs", "-j", min=1, metavar="N", help="Use this many processes.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Shortest = Annotated[bool, typer.Option("--shortest", help="Find a sequence with the fewest flips.")]
_EngineChoice = Annotated[Engine, typer.Option(help="ASP, or the paper's algorithms in plain Python.")]
_PropagationChoice = Annotated[Propagation, typer.Option(help="What the paper's searches infer at each step.")]
_Trace = Annotated[bool, typer.Option("--trace", help="Print the paper engine's search or recursion as a tree.")]
_NoShortcuts = Annotated[bool, typer.Option("--no-shortcuts", help="Let the encodings alone decide.")]
_NoPruning = Annotated[
    list[str] | None,
    typer.Option("--no-pruning", metavar="RULE", help=f"Turn off a rule: {', '.join(PRUNING_RULES)}. Repeatable."),
]
_Pruning = Annotated[
    list[str] | None,
    typer.Option("--pruning", metavar="RULE", help="Keep a rule on under changed flips, at your word. Repeatable."),
]
_Encodings = Annotated[
    str | None, typer.Option(metavar="DIR", help="Replace shipped encodings by name. What rests on those is off.")
]
_ClingoOptions = Annotated[
    list[str] | None, typer.Option("--clingo", metavar="OPTIONS", help='Pass options on: --clingo="--heuristic=vsids".')
]
_Everything = Annotated[bool, typer.Option("--all", help="Show all of a large answer, not just what matters most.")]
_Stats = Annotated[bool, typer.Option("--stats", help="Show times, program size and conflicts on standard error.")]


Group = dict[str, tuple[Any, Any]]
"""Options by name, each with its annotation and its default."""
JSON: Group = {"as_json": (_AsJson, False)}
TIMED: Group = {"time_limit": (_TimeLimit, None), **JSON}
ALL: Group = {"everything": (_Everything, False)}
ENGINE: Group = {"engine": (_EngineChoice, "asp")}
PROPAGATION: Group = {"propagation": (_PropagationChoice, "arc-consistency")}
TRACE: Group = {"trace": (_Trace, False)}
PRUNING: Group = {"no_pruning": (_NoPruning, None), "pruning": (_Pruning, None)}
ENCODINGS: Group = {"encodings": (_Encodings, None)}
SOLVER: Group = {"no_shortcuts": (_NoShortcuts, False), "clingo": (_ClingoOptions, None)}
ASP: Group = {**SOLVER, **ENCODINGS, **PRUNING}
MEASURED: Group = {**TIMED, **ASP, "stats": (_Stats, False)}


def options(
    *,
    engine: Engine = "asp",
    propagation: Propagation = "arc-consistency",
    trace: bool = False,
    as_json: bool = False,
    no_shortcuts: bool = False,
    no_pruning: list[str] | None = None,
    pruning: list[str] | None = None,
    encodings: str | None = None,
    clingo: list[str] | None = None,
    stats: bool = False,
) -> Options:
    """Return the options that a command was given."""
    show = terminal.tell if as_json else terminal.say
    return Options(
        engine=engine,
        propagation=propagation,
        trace=(lambda depth, text: show(_branch(depth) + text)) if trace else None,
        shortcuts=not no_shortcuts,
        pruning=pruning_without(no_pruning or ()),
        trusted_pruning=tuple(pruning or ()),
        encodings=encodings,
        clingo=clingo_arguments(clingo or ()),
        statistics=Statistics() if stats else None,
    )


def _branch(depth: int) -> str:
    """Past a screen's width, a number stands in for the lines."""
    return "|  " * depth + "+- " if depth <= 30 else f"| ({depth}) +- "
