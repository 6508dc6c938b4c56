"""Turns an entry of a study's `[contenders]` into a `Contender`, with the hash of all that its answers depend on."""

import functools
import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import msgspec

from qpref_asp.asp.library import SHIPPED
from qpref_asp.errors import InputError, inside, quote
from qpref_asp.experiments.parcels import read_encodings
from qpref_asp.experiments.peers import command_words
from qpref_asp.experiments.studies import keys
from qpref_asp.experiments.studies.study import Contender, hash_of
from qpref_asp.model.options import Engine, Options, Propagation, clingo_arguments, pruning_without
from qpref_asp.reasoning.preparation import check_options

_COMMON_KEYS = ("own_meaning", "time_limit")
_KEYS_OF = {
    "a command": ("command", "files"),
    "the paper engine": ("engine", "propagation"),
    "the asp engine": ("engine", "no_shortcuts", "no_pruning", "pruning", "encodings", "clingo", "shortest"),
}
_KEYS = (*_COMMON_KEYS, *dict.fromkeys(key for own in _KEYS_OF.values() for key in own))
_QUESTION_KEYS = ("n", "assume", "where", "constraints", "ranked", "complete")
_ELSEWHERE = {
    **dict.fromkeys(_QUESTION_KEYS, "all contenders get the same question, so put it in a file of tasks"),
    "stats": "the solver's statistics are always recorded",
}
_SCRIPTS = (
    ".py",
    ".lp",
    ".jar",
    ".sh",
    ".bat",
    ".ps1",
    ".js",
    ".mjs",
    ".ts",
    ".rb",
    ".pl",
    ".jl",
    ".r",
    ".lua",
    ".exe",
)
"""Other files on a command line may be the program's own logs, whose growth must not make its runs stale."""


def read_contender(name: str, table: object, folder: Path, time_limit: float) -> Contender:
    """Return the contender that a table describes. Paths start from the folder."""
    if name == "time_limit":
        raise InputError("time_limit goes at the top of the file, before the first [[instances]]", (name,))
    if not isinstance(table, dict):
        raise InputError('a contender is a table, such as {} or { engine = "paper" } or { command = "..." }', (name,))
    if not name.strip():
        raise InputError("a contender needs a name")
    with inside(name):
        keys.check_keys(table, _KEYS, _ELSEWHERE)
        _check_keys_take_effect(table)
        contender = Contender(
            name=name,
            time_limit=keys.time_limit_in(table, time_limit),
            own_meaning=_switch(table, "own_meaning"),
        )
        if "command" in table:
            return _with_command(contender, table, folder)
        return _with_options(contender, table, folder)


def _check_keys_take_effect(table: dict[str, Any]) -> None:
    """Refuse a key that this sort of contender would ignore, as the study would then not measure what it seems to."""
    if "command" in table:
        sort = "a command"
    else:
        sort = f"the {keys.typed('engine', table.get('engine', 'asp'), Engine)} engine"
    for key in table:
        if key not in _COMMON_KEYS and key not in _KEYS_OF[sort]:
            owner = next(other for other, own in reversed(_KEYS_OF.items()) if key in own)
            raise InputError(f"{quote(key)} is for {owner}, and would have no effect on {sort}", (key,))


def _switch(table: dict[str, Any], key: str) -> bool:
    return bool(keys.typed(key, table.get(key, False), bool))


def _texts(table: dict[str, Any], key: str) -> list[str]:
    return keys.one_or_more(key, table.get(key, []), str)


@contextmanager
def _blaming(key: str) -> Iterator[None]:
    """Place any input error at this key, also one that is about another file."""
    try:
        yield
    except InputError as error:
        cause = str(error) if error.file else error.cause
        raise InputError(cause, (key,)) from None


def _with_options(contender: Contender, table: dict[str, Any], folder: Path) -> Contender:
    """Return the contender as qpref, under the options in its table."""
    with _blaming("no_pruning"):
        pruning = pruning_without(_texts(table, "no_pruning"))
    with _blaming("clingo"):
        clingo = clingo_arguments(_texts(table, "clingo"))
        check_options(Options(clingo=clingo))
    with _blaming("pruning"):
        options = Options(pruning=pruning, trusted_pruning=tuple(_texts(table, "pruning")), clingo=clingo)
    options = msgspec.structs.replace(
        options,
        engine=table.get("engine", options.engine),
        propagation=keys.typed("propagation", table.get("propagation", options.propagation), Propagation),
        shortcuts=not _switch(table, "no_shortcuts"),
    )
    shortest = _switch(table, "shortest")

    inputs = [_hash_of_qpref(), repr(options), repr(shortest)]
    if "encodings" in table:
        encodings = folder / keys.typed("encodings", table["encodings"], str)
        with _blaming("encodings"):
            inputs.append(_hash_of_encodings(encodings))
        options = msgspec.structs.replace(options, encodings=str(encodings))
    return msgspec.structs.replace(contender, options=options, shortest=shortest, inputs_hash=hash_of(*inputs))


@functools.cache
def _hash_of_qpref() -> str:
    """Return the hash of our own code and encodings. A version would not do, as a checkout can be edited in place."""
    package = Path(__file__).parents[2]
    modules = sorted(package.rglob("*.py"))
    return hash_of(_hash_of_encodings(SHIPPED), *map(_hash_of_file, modules))


def _hash_of_encodings(folder: Path) -> str:
    return hash_of(*(hash_of(name, content) for name, content in read_encodings(folder)))


def _with_command(contender: Contender, table: dict[str, Any], folder: Path) -> Contender:
    """Return the contender as the program that its table names."""
    given = _texts(table, "command")
    command = table["command"] if isinstance(table["command"], str) else tuple(given)
    with _blaming("command"):
        words = command_words(command)
        inputs = [*words, *map(_hash_of_file, _programs(words, folder))]
    with _blaming("files"):
        inputs += [_hash_of_file(folder / file) for file in _texts(table, "files")]
    absolute = folder.absolute().as_posix()
    return msgspec.structs.replace(contender, command=command, folder=absolute, inputs_hash=hash_of(*inputs))


def _programs(words: list[str], folder: Path) -> Iterator[Path]:
    """Yield the files of the program and of the scripts on a command line, as far as they are on this machine."""
    program, *arguments = words
    has_folder = Path(program).name != program
    found = shutil.which(folder.absolute() / program if has_folder else program)
    if found and os.access(found, os.R_OK):
        yield Path(found)
    for argument in arguments:
        path = folder / argument
        if path.suffix.lower() in _SCRIPTS and os.path.isfile(path):  # noqa: PTH113 (Path's raises for a long text)
            yield path


def _hash_of_file(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, ValueError) as error:
        raise InputError(f"can't read it: {getattr(error, 'strerror', error)}", file=str(path)) from None
