"""Finds the files that a contender's command line runs, so that a change to one makes its runs stale."""

import itertools
import os
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

_SCRIPTS = ".py .lp .jar .sh .bat .ps1 .js .mjs .ts .rb .pl .jl .r .lua .exe"
"""Other files on a command line may be the program's own logs, whose growth must not make its runs stale."""


def program_files(words: Sequence[str], folder: Path) -> Iterator[Path]:
    """Yield the program and the scripts of a command line, as far as they are on this machine."""
    program, *arguments = words
    has_folder = Path(program).name != program
    found = shutil.which(folder.absolute() / program if has_folder else program)
    if found and os.access(found, os.R_OK):
        yield Path(found)

    for argument in arguments:
        path = folder / argument
        if path.suffix.lower() in _SCRIPTS.split() and _is_file(path):
            yield path

    for option, module in itertools.pairwise(arguments):
        if option == "-m":
            yield from _module_files(module, folder)


def _module_files(module: str, folder: Path) -> list[Path]:
    """Return the files in the folder that `python -m` runs for a module: itself, or all of its package."""
    top_name, _, _ = module.partition(".")
    if not top_name.isidentifier():
        return []
    if _is_file(folder / f"{top_name}.py"):
        return [folder / f"{top_name}.py"]
    if os.path.isdir(folder / top_name):  # noqa: PTH112 (Path's raises for a long text)
        return sorted((folder / top_name).rglob("*.py"))
    return []


def _is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 (Path's raises for a long text)
