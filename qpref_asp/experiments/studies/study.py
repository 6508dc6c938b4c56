"""What a study is made of: tasks, contenders, and a run for each pair of them."""

import base64
import hashlib
from collections.abc import Mapping
from typing import Any, NamedTuple

import msgspec

from qpref_asp.experiments.studies.stamps import Stamp
from qpref_asp.model.options import Options

Settings = Mapping[str, Any]
"""Keys of an `[[instances]]` table, each with one value."""


class StudyTask(msgspec.Struct, frozen=True, kw_only=True):
    """A task, under a name that no other task of its study has."""

    name: str
    question: str
    settings: Settings
    """Where it comes from: the options of `generate`, or the file of `tasks`."""
    data: Any
    """What its jobs hold: the task's JSON, or a `Drawn`."""
    folder: str = "."
    inputs_hash: str = ""
    stamps: tuple[Stamp, ...] = ()
    """The files that went into the hash."""


class Contender(msgspec.Struct, frozen=True, kw_only=True):
    """A way to answer tasks: qpref under some options, or another program."""

    name: str
    time_limit: float
    options: Options = Options()
    shortest: bool = False
    command: str | tuple[str, ...] | None = None
    folder: str = "."
    """Where the command starts."""
    own_meaning: bool = False
    """Are its answers meant to differ from the others'?"""
    inputs_hash: str = ""
    stamps: tuple[Stamp, ...] = ()
    """The files that went into the hash."""


class Run(NamedTuple):
    """One contender on one task."""

    task: StudyTask
    contender: Contender

    @property
    def inputs_hash(self) -> str:
        """A text that changes with all that the run's result depends on, but for the time limit."""
        return hash_of(self.task.name, self.task.inputs_hash, self.contender.name, self.contender.inputs_hash)


class Study(msgspec.Struct, frozen=True):
    """Tasks and contenders."""

    tasks: list[StudyTask]
    contenders: list[Contender]
    columns: list[str] = []
    """The settings that the file names, which become columns of the results."""
    axes: list[str] = []
    """Those of them that it gives a list."""

    def runs(self) -> list[Run]:
        """Return all runs, task by task, so that a study which is cut short has treated all contenders alike."""
        return [Run(task, contender) for task in self.tasks for contender in self.contenders]


def hash_of(*parts: str | bytes) -> str:
    """Return 16 letters and digits that stand for the parts. No spreadsheet takes them for a number."""
    digest = hashlib.sha256()
    for part in parts:
        data = part.encode(errors="backslashreplace") if isinstance(part, str) else part
        digest.update(hashlib.sha256(data).digest())
    return "h" + base64.b32encode(digest.digest()).decode().lower()[:15]
