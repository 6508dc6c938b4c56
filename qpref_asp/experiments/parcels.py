"""Packs a job with its files and encodings, so that a machine without our disk can run it."""

import functools
import tempfile
from pathlib import Path

import msgspec

from qpref_asp import source
from qpref_asp.asp.library import files_in
from qpref_asp.experiments.jobs import Job

Encodings = tuple[tuple[str, bytes], ...]
"""The name and the content of each file in a user's folder of encodings."""


class Parcel:
    """A job that needs no files. It is an object, not a tuple, so that Dask doesn't search it for keys of its own."""

    def __init__(self, job: Job) -> None:
        folder = job.options.encodings
        self.encodings = None if folder is None else read_encodings(folder)
        options = msgspec.structs.replace(job.options, encodings=None)
        self.job = job._replace(shipped=job.contents(), options=options)

    def unpacked(self) -> Job:
        """Return the job, with its encodings in a folder of this machine."""
        if self.encodings is None:
            return self.job
        folder = _folder_with(self.encodings)
        return self.job._replace(options=msgspec.structs.replace(self.job.options, encodings=folder.name))


def read_encodings(folder: source.FilePath) -> Encodings:
    """Return the files in a folder of encodings, in the order of their names."""
    paths = files_in(Path(folder))
    return tuple((name, source.read(paths[name]).data) for name in sorted(paths))


@functools.lru_cache(64)
def _folder_with(encodings: Encodings) -> tempfile.TemporaryDirectory[str]:
    """Return a folder with these files. It is deleted when the cache drops it."""
    folder = tempfile.TemporaryDirectory(prefix="qpref-encodings-")
    for name, content in encodings:
        Path(folder.name, name).write_bytes(content)
    return folder
