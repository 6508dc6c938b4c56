"""How to reason. No option changes an answer, except changed encodings and the pruning rules that you vouch for."""

import os
import re
from collections.abc import Callable, Collection, Sequence
from typing import Literal, get_args

import msgspec

from qpref_asp.errors import InputError, no_such

Engine = Literal["asp", "paper"]
Propagation = Literal["none", "forward-checking", "arc-consistency"]
PruningRule = Literal["ordering", "prefix", "suffix", "forward", "late"]
PRUNING_RULES: tuple[PruningRule, ...] = get_args(PruningRule)
TRUSTABLE_RULES = (*PRUNING_RULES, "ties")
"""The rule on ties can't be turned off, as a search would never end without it. But changed flips turn it off."""


class Statistics(msgspec.Struct):
    """Running totals over all that clingo did. The sizes are those of the largest ground program.

    >>> import qpref_asp as q
    >>> figures = q.Statistics()
    >>> best = next(q.Reasoner(q.load("instances/wine.qpref"), q.Options(statistics=figures)).solve())
    >>> figures.calls
    1
    """

    ground_seconds: float = 0
    solve_seconds: float = 0
    atoms: int = 0
    rules: int = 0
    calls: int = 0
    conflicts: int = 0


class Options(msgspec.Struct, frozen=True, kw_only=True):
    """The settings that the commands' options stand for.

    `trace` hears the depth and the text of each step of the paper's engine. `pruning` has the rules that may be used.
    Under changed `encodings` those that rest on a changed file are off, unless they are in `trusted_pruning` too.

    >>> import qpref_asp as q
    >>> alone = q.Options(shortcuts=False, pruning=["prefix"])
    >>> next(q.Reasoner(q.load("instances/wine.qpref"), alone).solve())
    {'main': 'meat', 'wine': 'white'}
    """

    engine: Engine = "asp"
    propagation: Propagation = "arc-consistency"
    trace: Callable[[int, str], None] | None = None
    shortcuts: bool = True
    pruning: Collection[PruningRule] = PRUNING_RULES
    encodings: str | os.PathLike[str] | None = None
    clingo: Sequence[str] = ()
    statistics: Statistics | None = None
    trusted_pruning: Collection[str] = ()

    def __post_init__(self) -> None:
        _check_word("engine", self.engine, get_args(Engine))
        _check_word("propagation", self.propagation, get_args(Propagation))
        for rule in self.pruning:
            _check_word("pruning rule", rule, PRUNING_RULES)
        for trusted in self.trusted_pruning:
            _check_word("pruning rule", trusted, TRUSTABLE_RULES)
            if trusted in PRUNING_RULES and trusted not in self.pruning:
                raise InputError(f"the pruning rule {trusted} can't be both on and off")
        if self.engine == "paper" and (self.encodings is not None or self.clingo):
            raise InputError("the paper engine runs no ASP, so it takes neither encodings nor clingo's options")
        if self.engine == "asp" and self.trace:
            raise InputError("only the paper engine has a trace; add --engine paper")
        self._parsed()

    def constants(self) -> dict[str, str]:
        """Return what `-c NAME=VALUE` among clingo's options defines. It is for reading ASP files."""
        constants = {}
        for option, definition in self._parsed():
            if option == "const":
                name, _, value = str(definition).partition("=")
                constants[name] = value
        return constants

    def solver_arguments(self) -> list[str]:
        """Return clingo's options as its solver gets them."""
        arguments = []
        for option, value in self._parsed():
            # A constant would rewrite a user's name that is spelled the same, so only their own encodings get them.
            if option != "const" or self.encodings:
                arguments.append(f"--{option}" if value is None else f"--{option}={value}")
        return arguments

    def _parsed(self) -> list[tuple[str, str | None]]:
        if not self.clingo:
            return []
        from qpref_asp.model.clingo_options import parsed

        return list(parsed(self.clingo))


def pruning_without(turned_off: Collection[str]) -> tuple[PruningRule, ...]:
    """Return the pruning rules that are left when these are turned off."""
    for rule in turned_off:
        _check_word("pruning rule", rule, PRUNING_RULES)
    return tuple(rule for rule in PRUNING_RULES if rule not in turned_off)


def clingo_arguments(texts: Sequence[str]) -> tuple[str, ...]:
    """Return options for clingo split into words, as a shell splits them.

    A backslash stays unless it escapes a quote or a space, as Windows paths have them.
    """
    if not texts:
        return ()
    import shlex

    arguments = []
    for text in texts:
        protected = re.sub(r"""\\(?!["' ])""", "\0", text)
        try:
            words = shlex.split(protected)
        except ValueError as error:
            raise InputError(f"--clingo: {error}") from None
        arguments += [word.replace("\0", "\\") for word in words]
    return tuple(arguments)


def _check_word(noun: str, word: str, known: Sequence[str]) -> None:
    if word not in known:
        raise InputError(no_such(noun, word, known))
