"""`qpref encode`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from qpref_asp.api import exports
from qpref_asp.asp.library import Library
from qpref_asp.cli.shared import parameters as shared
from qpref_asp.cli.shared import terminal
from qpref_asp.cli.shared.run import Run, argument, assumptions, command, outcome_pair
from qpref_asp.cli.shared.writing import announce, protect_inputs
from qpref_asp.errors import InputError, in_file
from qpref_asp.formats.output import write_folder, write_whole
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Outcome
from qpref_asp.model.options import PRUNING_RULES

Language = Literal["asp", "cnf", "pddl"]

_LANGUAGE_OF_EXTENSION = {".lp": "asp", ".cnf": "cnf", ".dimacs": "cnf", ".pddl": "pddl"}


@command(shared.PRUNING, shared.ENCODINGS)
def encode(
    run: Run,
    file: shared.File,
    better: Annotated[str | None, typer.Argument(metavar="[BETTER]", help="With WORSE: encode dominance.")] = None,
    worse: Annotated[
        str | None, typer.Argument(metavar="[WORSE]", help="The outcome that the flips start from.")
    ] = None,
    to: Annotated[Language, typer.Option(help="For clingo, for a SAT solver, or for a planner.")] = "asp",
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="OUT", help="The file to write, or for PDDL the folder.")
    ] = "-",
    constraints: shared.Constraints = None,
    better_than: Annotated[
        list[str] | None, typer.Option(metavar="OUTCOME", help="For CNF: ask for a feasible outcome that is better.")
    ] = None,
    assume: shared.Assume = None,
    where: shared.Where = None,
    horizon: Annotated[int | None, typer.Option(min=1, max=10**6, metavar="N", help="The number of sweeps.")] = None,
) -> None:
    """Write a question for another solver: in ASP for plain clingo, in CNF or in PDDL.

    \b
    --to asp   one self-contained program for the best outcome, or for whether BETTER dominates WORSE
    --to cnf   DIMACS that is satisfiable exactly if some outcome is feasible; takes --better-than,
               --assume and --where
    --to pddl  domain.pddl and problem.pddl, which have a plan exactly if BETTER dominates WORSE

    \b
    Example:
      qpref encode instances/laptop.qpref | python -m clingo
    """
    asp_options = {
        "--horizon": horizon is not None,
        "--encodings": run.options.encodings is not None,
        "--no-pruning": run.options.pruning != PRUNING_RULES,
        "--pruning": bool(run.options.trusted_pruning),
    }
    cnf_options = {"--better-than": bool(better_than), "--assume": bool(assume), "--where": bool(where)}
    _check_options(to, {"asp": asp_options, "cnf": cnf_options})
    _check_outcomes(to, better, better_than or [])
    _check_output(to, output)
    own_encodings = Library(run.options.encodings).files.values()
    protect_inputs(output, [file, *(constraints or ()), *own_encodings])
    export: str | dict[str, str] | None = None
    with run:
        needs_preferences = to != "cnf" or bool(better_than)
        instance = run.load(file, constraints, finished=needs_preferences)
        pair = None if better is None else outcome_pair(instance, better, worse)
        if to == "cnf":
            export = _cnf(file, instance, better_than, assume, where)
        elif to == "pddl" and pair:
            export = _pddl(file, instance, *pair)
        else:
            export = exports.encode(instance, pair, horizon=horizon, options=run.options)
    if export is not None:
        _deliver(export, output)
    if output != "-":
        announce(run, output)


def _check_options(language: Language, options: dict[Language, dict[str, bool]]) -> None:
    """Refuse an option of another language. `options` says of each language's own whether they are given."""
    for owner, own_options in options.items():
        for option, is_given in own_options.items():
            if is_given and owner != language:
                raise InputError(f"{option} has no effect with --to {language}; it is for --to {owner}")


def _check_outcomes(language: Language, better: str | None, better_than: list[str]) -> None:
    """Refuse outcomes that the language has no use for, or the lack of those that it needs."""
    if len(better_than) > 1:
        raise InputError("--better-than takes one outcome; to beat several, give the best of them")
    if language == "cnf" and better is not None:
        raise InputError("--to cnf takes no BETTER and WORSE: use --better-than OUTCOME, or --to pddl to compare two")
    if language == "pddl" and better is None:
        raise InputError("--to pddl asks whether one outcome dominates another, so give BETTER and WORSE")


def _check_output(language: Language, output: str) -> None:
    """Refuse an output that can't take the language, or whose name promises another."""
    if not output:
        raise InputError("-o needs a name")
    extension = Path(output).suffix.lower()
    promised = _LANGUAGE_OF_EXTENSION.get(extension, language)
    if promised != language:
        raise InputError(f"a {extension} file is for --to {promised}, but this is --to {language}", file=output)
    if language == "pddl" and output == "-":
        raise InputError("--to pddl writes two files, so name a folder for them with -o FOLDER")


def _cnf(
    file: str, instance: Instance, better_than: list[str] | None, assume: list[str] | None, where: list[str] | None
) -> str:
    """Return the DIMACS for the command's arguments."""
    if where:  # this comes first, as it may settle how a column's values are read
        from qpref_asp.formats.where import with_formulas

        instance = with_formulas(instance, where)
    to_beat = argument("--better-than", better_than[0], instance.checked_outcome) if better_than else None
    assumed = assumptions(assume, instance)
    with in_file(file):
        return exports.to_cnf(instance, better_than=to_beat, assume=assumed)


def _pddl(file: str, instance: Instance, better: Outcome, worse: Outcome) -> dict[str, str]:
    """Return the texts of the planning task by the names of their files."""
    with in_file(file):
        domain, problem = exports.to_pddl(instance, better, worse)
    return {"domain.pddl": domain, "problem.pddl": problem}


def _deliver(export: str | dict[str, str], output: str) -> None:
    """Print or write one text, or write several into a folder."""
    if isinstance(export, dict):
        with terminal.undisturbed():
            write_folder(output, export)
    elif output == "-":
        terminal.say(export, end="")
    else:
        write_whole(output, export)
