"""Notices a file that is edited while a study runs, as the rows after that would be stored under its old hash."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from qpref_asp.errors import InputError
from qpref_asp.source import FilePath


class Stamp(NamedTuple):
    """A file's path, with its size and the time of its last change, or with None if there is no such file."""

    path: Path
    state: tuple[int, int] | None


def stamps_of(paths: Iterable[FilePath]) -> tuple[Stamp, ...]:
    """Return the stamps of the files as they are now."""
    return tuple(Stamp(Path(path), _state_of(Path(path))) for path in paths)


def check_unchanged(stamps: Iterable[Stamp]) -> None:
    """Raise for a file that has changed since it was stamped."""
    for path, state in stamps:
        if _state_of(path) != state:
            cause = "this file changed while the study ran; the same command goes on with its new version"
            raise InputError(cause, file=str(path))


def _state_of(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_size, status.st_mtime_ns
