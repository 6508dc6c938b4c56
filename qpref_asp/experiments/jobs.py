"""A job is a task with all that another process, or another machine, needs to run it."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING, Any, NamedTuple

from qpref_asp import source
from qpref_asp.errors import InputError
from qpref_asp.formats import files
from qpref_asp.formats.json.syntax import Name
from qpref_asp.model.answers.base import Json
from qpref_asp.model.options import Options

if TYPE_CHECKING:
    from qpref_asp.formats.crisner.queries import Query

Contents = Mapping[str, bytes | InputError]
"""Files by their portable paths: the bytes of each, or why it can't be read."""


class Trial(NamedTuple):
    """What makes a job a run of a study, which is measured on its own. It says who answers, beyond the options."""

    contender: str
    """The contender's name, and a mark of this start of its study. Runs share a program only if they share this."""
    command: str | tuple[str, ...] | None = None
    """The program that answers in place of qpref."""
    folder: str = "."
    """Where that program starts."""
    shortest: bool = False


class Job(NamedTuple):
    """A task, where it was written, and how to run it. It holds no `Path`, as one system can't unpickle another's."""

    data: Any
    """The task as parsed JSON, which is yet to be checked."""
    id: Name
    place: str
    folder: str
    """Where the task's paths start from."""
    options: Options
    time_limit: float | None
    shipped: Contents | None = None
    """On a cluster, the files that stand in for the disk."""
    trial: Trial | None = None

    def read(self, path: str) -> source.Source:
        """Return a file that the task names."""
        file = Path(self.folder, path)
        if self.shipped is None:
            return source.read(file)
        return self._read_shipped(str(file))

    def _read_shipped(self, path: str) -> source.Source:
        assert self.shipped is not None
        content = self.shipped[_portable(path)]
        if isinstance(content, InputError):
            raise content
        return source.Source(path, content, self._read_shipped)

    def read_query(self, path: str) -> "Query":
        """Return a CRISNER query, with its net's path as the task would give it."""
        from qpref_asp.formats.crisner import queries

        query = queries.read_query(self.read(path))
        net = Path(path).parent / Path(query.net).name
        return query._replace(net=str(net))

    def named_files(self) -> list[str]:
        """Return the paths that the task gives. A task that is wrongly written still gives those that are text."""
        data = self.data if isinstance(self.data, dict) else {}
        paths = [data.get("instance"), data.get("other"), data.get("query")]
        if isinstance(data.get("constraints"), list):
            paths += data["constraints"]
        if isinstance(data.get("query"), str):
            with suppress(InputError):  # running the task meets the same fault, and reports it
                paths.append(self.read_query(data["query"]).net)
        return [path for path in paths if isinstance(path, str)]

    def contents(self) -> Contents:
        """Return every file that running the task will read: those that it names, and those that they name."""
        contents = files.contents_behind(Path(self.folder, path) for path in self.named_files())
        return {_portable(path): content for path, content in contents.items()}

    def failed(self, cause: object) -> Json:
        """Return the result of a task that could not be run."""
        return {"id": self.id, "error": f"{self.place}: {cause}"}


def _portable(path: source.FilePath) -> str:
    """Return a path in a spelling that is the same on the machine that sends a task and on the one that runs it."""
    return PureWindowsPath(os.fspath(path)).as_posix()
