"""Turns an entry of a study's `[contenders]` into a `Contender`, with the hash of all that its answers depend on."""

import functools
import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import msgspec

from qpref_asp.asp.library import SHIPPED, files_in
from qpref_asp.errors import InputError, inside, quote
from qpref_asp.experiments.parcels import read_encodings
from qpref_asp.experiments.peers import command_words
from qpref_asp.experiments.studies import keys
from qpref_asp.experiments.studies.programs import program_files
from qpref_asp.experiments.studies.stamps import Stamp, stamps_of
from qpref_asp.experiments.studies.study import Contender, hash_of
from qpref_asp.model.options import Engine, Options, Propagation, clingo_arguments, pruning_without
from qpref_asp.reasoning.preparation import check_options

_COMMON_KEYS = ("own_meaning", "time_limit")
_COMMAND_KEYS = ("command", "files")
_PAPER_KEYS = ("engine", "propagation")
_ASP_KEYS = ("engine", "no_shortcuts", "no_pruning", "pruning", "encodings", "clingo", "shortest")
_KEYS = (*_COMMON_KEYS, *_COMMAND_KEYS, "propagation", *_ASP_KEYS)
_KEYS_OF = {"the asp engine": _ASP_KEYS, "the paper engine": _PAPER_KEYS, "a command": _COMMAND_KEYS}
"""For each sort of contender, the keys that take effect on it beside the common ones."""
_QUESTION_KEYS = ("n", "assume", "where", "constraints", "ranked", "complete")
_ELSEWHERE = {
    **dict.fromkeys(_QUESTION_KEYS, "all contenders get the same question, so put it in a file of tasks"),
    "stats": "the solver's statistics are always recorded",
}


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
            suited = [other for other in _KEYS_OF if key in _KEYS_OF[other]]
            raise InputError(f"{quote(key)} is for {suited[0]}, and would have no effect on {sort}", (key,))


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

    qpref_hash, stamps = _qpref_itself()
    inputs = [qpref_hash, repr(options), repr(shortest)]
    if "encodings" in table:
        encodings = folder / keys.typed("encodings", table["encodings"], str)
        with _blaming("encodings"):
            stamps += _stamps_of_encodings(encodings)
            inputs.append(_hash_of_encodings(encodings))
        options = msgspec.structs.replace(options, encodings=str(encodings))
    return msgspec.structs.replace(
        contender, options=options, shortest=shortest, inputs_hash=hash_of(*inputs), stamps=stamps
    )


@functools.cache
def _qpref_itself() -> tuple[str, tuple[Stamp, ...]]:
    """Return the hash and the stamps of our code and encodings. A version would not do, as a checkout can be edited."""
    package = Path(__file__).parents[2]
    files = [*sorted(SHIPPED.glob("*.lp")), *sorted(package.rglob("*.py"))]
    stamps = stamps_of(files)
    return hash_of(*map(_hash_of_file, files)), stamps


def _stamps_of_encodings(folder: Path) -> tuple[Stamp, ...]:
    """Return the stamps of a user's encodings, and of those that they may yet put into the folder."""
    replacements = [folder / name for name in files_in(SHIPPED)]
    return stamps_of({*files_in(folder).values(), *replacements})


def _hash_of_encodings(folder: Path) -> str:
    return hash_of(*(hash_of(name, content) for name, content in read_encodings(folder)))


def _with_command(contender: Contender, table: dict[str, Any], folder: Path) -> Contender:
    """Return the contender as the program that its table names."""
    given = _texts(table, "command")
    command = table["command"] if isinstance(table["command"], str) else tuple(given)
    with _blaming("command"):
        words = command_words(command)
    programs = list(program_files(words, folder))
    other_files = [folder / file for file in _texts(table, "files")]

    stamps = stamps_of([*programs, *other_files])
    with _blaming("command"):
        inputs = [*words, *map(_hash_of_file, programs)]
    with _blaming("files"):
        inputs += map(_hash_of_file, other_files)
    return msgspec.structs.replace(
        contender, command=command, folder=folder.absolute().as_posix(), inputs_hash=hash_of(*inputs), stamps=stamps
    )


def _hash_of_file(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, ValueError) as error:
        raise InputError(f"can't read it: {getattr(error, 'strerror', error)}", file=str(path)) from None
