"""`qpref dominates` and `qpref compare`."""

from typing import Annotated

import typer

from qpref_asp import api
from qpref_asp.cli import parameters as shared
from qpref_asp.cli import terminal
from qpref_asp.cli.run import Run, argument
from qpref_asp.cli.terminal import Exit
from qpref_asp.errors import InputError
from qpref_asp.formats.evidence import dominance_lines
from qpref_asp.formats.results import comparison_json, dominance_json
from qpref_asp.model.answers import Dominance
from qpref_asp.reasoning.reasoner import Reasoner

_OUTCOME = "An outcome: main=fish,wine=red, or a JSON object."
_VERDICTS = {
    "better": "Better: the first outcome dominates the second.",
    "worse": "Worse: the second outcome dominates the first.",
    "equal": "Equal: they are the same outcome.",
    "incomparable": "Incomparable: neither outcome dominates the other.",
}


def dominates(
    file: Annotated[str, typer.Argument(metavar="FILE", help="The instance, or on its own a CRISNER query.")],
    better: Annotated[str | None, typer.Argument(metavar="[BETTER]", help=_OUTCOME)] = None,
    worse: Annotated[str | None, typer.Argument(metavar="[WORSE]", help=_OUTCOME)] = None,
    shortest: shared.Shortest = False,
    time_limit: shared.TimeLimit = None,
    as_json: shared.AsJson = False,
    engine: shared.EngineChoice = "asp",
    trace: shared.Trace = False,
    no_shortcuts: shared.NoShortcuts = False,
    no_pruning: shared.NoPruning = None,
    encodings: shared.Encodings = None,
    clingo: shared.ClingoOptions = None,
    stats: shared.Stats = False,
) -> None:
    """Decide whether one outcome is better than another, with evidence.

    \b
    Example:
      qpref dominates instances/three-values.qpref X=x1,Y=y3 X=x3,Y=y1
    """
    options = shared.options(
        engine=engine, trace=trace, as_json=as_json, no_shortcuts=no_shortcuts, no_pruning=no_pruning,
        encodings=encodings, clingo=clingo, stats=stats,
    )  # fmt: skip
    answer = None
    with (run := Run(time_limit, options)):
        if better is None:
            instance, high, low = run.read(lambda: api.load_query(file))
        elif worse is None:
            raise InputError("WORSE is missing: give two outcomes, the better and the worse")
        else:
            instance = run.load(file)
            high = argument("BETTER", better, instance.checked_outcome)
            low = argument("WORSE", worse, instance.checked_outcome)
        answer = Reasoner(instance, options).dominates(high, low, shortest=shortest, time_limit=run.time_left)
    if as_json:
        terminal.say_json(dominance_json(answer))
    elif answer is None:
        terminal.say(f"{run.why_stopped}: the answer is unknown.")
    else:
        verdict = "Yes: the first outcome dominates" if answer else "No: the first outcome does not dominate"
        terminal.say(f"{verdict} the second.", *dominance_lines(instance, answer, high, low))
    _end(run, answer, shortest)


def compare(
    file: shared.File,
    first: Annotated[str, typer.Argument(metavar="FIRST", help=_OUTCOME)],
    second: Annotated[str, typer.Argument(metavar="SECOND", help=_OUTCOME)],
    shortest: shared.Shortest = False,
    time_limit: shared.TimeLimit = None,
    as_json: shared.AsJson = False,
    engine: shared.EngineChoice = "asp",
    trace: shared.Trace = False,
    no_shortcuts: shared.NoShortcuts = False,
    no_pruning: shared.NoPruning = None,
    encodings: shared.Encodings = None,
    clingo: shared.ClingoOptions = None,
    stats: shared.Stats = False,
) -> None:
    """Say whether the first outcome is better, worse, equal or incomparable.

    \b
    Example:
      qpref compare instances/dinner.qpref A=a1,B=b2,C=c1 A=a2,B=b1,C=c1
    """
    options = shared.options(
        engine=engine, trace=trace, as_json=as_json, no_shortcuts=no_shortcuts, no_pruning=no_pruning,
        encodings=encodings, clingo=clingo, stats=stats,
    )  # fmt: skip
    answer = None
    with (run := Run(time_limit, options)):
        instance = run.load(file)
        one = argument("FIRST", first, instance.checked_outcome)
        other = argument("SECOND", second, instance.checked_outcome)
        answer = Reasoner(instance, options).compare(one, other, shortest=shortest, time_limit=run.time_left)
    if as_json:
        terminal.say_json(comparison_json(answer))
    elif answer is None:
        terminal.say(f"{run.why_stopped}: the answer is unknown.")
    else:
        forward = list(dominance_lines(instance, answer.forward, one, other))
        backward = [] if answer.backward is None else list(dominance_lines(instance, answer.backward, other, one))
        both = [
            "The first is not better:",
            *terminal.indented(forward),
            "Nor is the second:",
            *terminal.indented(backward),
        ]
        evidence = {"better": forward, "worse": backward, "equal": [], "incomparable": both}
        terminal.say(_VERDICTS[answer.relation], *evidence[answer.relation])
    _end(run, None if answer is None else answer.backward or answer.forward, shortest)


def _end(run: Run, answer: Dominance | None, shortest: bool) -> None:
    if shortest and answer and answer.flips and not answer.shortest:
        run.code = Exit.TIME_LIMIT
        terminal.tell(f"{run.why_stopped} before a shortest sequence was proved; this one may be longer.")
    run.end()
