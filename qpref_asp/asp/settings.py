"""The options that clingo is started with: ours for each sort of problem, and the user's in their place."""

from collections.abc import Iterable, Sequence

import clingo

from qpref_asp.asp.messages import Messages
from qpref_asp.model.derived.totals import Total
from qpref_asp.model.options import Options

FOR_LEVELS = ("--opt-strategy=usc",)
"""Clingo's options for the optimum of lexicographic.lp."""

_FOR_LONG_SUMS = ("--opt-strategy=usc,k,4,disjoint,stratify", "--opt-usc-shrink=min")
_FOR_SHORT_SUMS = ("--opt-strategy=bb,hier", "--opt-heuristic=sign")
_SHORT_SUM = 8


def for_totals(totals: Iterable[Total]) -> Sequence[str]:
    """Return clingo's options for the optimum of these totals, or of lexicographic.lp if there are none.

    Cores suit a sum over many features, on which branch and bound doesn't end. On a few columns with many small steps
    it is the other way round.
    """
    lengths = [len(total.weights) for total in totals]
    if not lengths:
        return FOR_LEVELS
    return _FOR_SHORT_SUMS if max(lengths) <= _SHORT_SUM else _FOR_LONG_SUMS


def configured(options: Options, defaults: Sequence[str] = (), messages: Messages | None = None) -> clingo.Control:
    """Raises if clingo refuses the value of one of the user's options. Those take the place of our defaults."""
    arguments, messages = options.solver_arguments(), messages or Messages()
    given = {argument.partition("=")[0].replace("--no-", "--") for argument in arguments}
    if "--no-lookback" not in arguments:  # our defaults all steer by what was learnt
        arguments += [each for each in defaults if each.partition("=")[0] not in given]
    with messages.blaming("clingo's options"):
        return clingo.Control(["--warn=none", *arguments], logger=messages)
