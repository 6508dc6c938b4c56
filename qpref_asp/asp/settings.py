"""The options that clingo is started with: ours for each sort of problem, and the user's in their place."""

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import clingo

from qpref_asp.asp.messages import Messages
from qpref_asp.model.options import Options

if TYPE_CHECKING:
    from qpref_asp.model.derived.totals import Total

FOR_LEVELS = ("--opt-strategy=usc",)
"""Clingo's options for the optimum of lexicographic.lp."""

_FOR_LONG_SUMS = ("--opt-strategy=usc,k,4,disjoint,stratify", "--opt-usc-shrink=min")
_FOR_SHORT_SUMS = ("--opt-strategy=bb,hier", "--opt-heuristic=sign")
_SHORT_SUM = 8

_FOR_TIGHT_CONSTRAINTS = (
    # Stay with the variables that fail most, and branch by giving one a value.
    "--heuristic=vsids,99",
    "--sign-def=pos",
    "--sign-fix",
    "--restarts=x,1000,4",
    # Few learnt nogoods are ever used again here, so keep 1,000 at first, and a fifth more after each restart.
    "--del-init=3,1000,0",
    "--del-grow=1.2,100",
    "--del-cfl=no",
    "--strengthen=local",
)
# Without a named configuration, each thread would take another one from clingo's portfolio.
_ON_TWO_CORES = ("--parallel-mode=2,split", "--configuration=tweety", "--distribute=no")


def for_totals(totals: Iterable["Total"]) -> Sequence[str]:
    """Return clingo's options for the optimum of these totals, or of lexicographic.lp if there are none.

    Cores suit a sum over many features, on which branch and bound doesn't end. On a few columns with many small steps
    it is the other way round.
    """
    lengths = [len(total.weights) for total in totals]
    if not lengths:
        return FOR_LEVELS
    if max(lengths) <= _SHORT_SUM:
        return _FOR_SHORT_SUMS
    return _FOR_LONG_SUMS


def for_long_search() -> Sequence[str]:
    """Return clingo's options for one hard question about the constraints, with a second core if there is one."""
    if _usable_cores() == 1:
        return _FOR_TIGHT_CONSTRAINTS
    return (*_FOR_TIGHT_CONSTRAINTS, *_ON_TWO_CORES)


def _usable_cores() -> int:
    """Return how many cores this process may use. Only some systems can hold it to fewer than they have."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def configured(options: Options, defaults: Sequence[str] = (), messages: Messages | None = None) -> clingo.Control:
    """Return a clingo with the user's options, and with our `defaults` for the others. Raise if it refuses one."""
    messages = messages or Messages()
    arguments = options.solver_arguments()
    given = set(map(_option_name, arguments))
    if "--no-lookback" not in arguments:  # our defaults all steer by what was learnt
        arguments += [default for default in defaults if _option_name(default) not in given]
    with messages.blaming("clingo's options"):
        return clingo.Control(["--warn=none", *arguments], logger=messages)


def _option_name(argument: str) -> str:
    """Return the option that an argument sets, or turns off."""
    option, _, _ = argument.partition("=")
    return option.replace("--no-", "--")
