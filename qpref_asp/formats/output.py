"""Writes files so that none is ever left half written."""

import codecs
import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from qpref_asp.errors import InputError
from qpref_asp.source import FilePath


def check_writable(path: FilePath) -> None:
    """Fail now for what would fail after long work."""
    target = Path(path)
    try:
        if target.is_dir():
            raise _cannot_write(path, "it is a folder")
        if not target.parent.is_dir():
            raise _cannot_write(path, f"there is no folder {target.parent}")
        if not os.access(target if target.exists() else target.parent, os.W_OK):
            raise _cannot_write(path, "permission denied")
    except OSError as error:
        raise _cannot_write(path, error.strerror) from None


def write_whole(path: FilePath, content: str | bytes) -> None:
    check_writable(path)
    data = content.encode() if isinstance(content, str) else content
    try:
        if Path(path).exists() and not Path(path).is_file():
            # A device or a pipe can't be replaced.
            Path(path).write_bytes(data)
        else:
            _replace({Path(path).resolve(): data})
    except OSError as error:
        raise _cannot_write(path, error.strerror) from None


def write_folder(path: FilePath, texts: Mapping[str, str]) -> None:
    """Write files that belong together into a folder, all or none. The folder is made if it is not there yet."""
    folder = Path(path)
    try:
        if folder.is_dir():
            _write_together(folder, texts)
            return
        if folder.exists():
            raise _cannot_write(path, "it is a file, and not a folder")
        check_writable(path)
        folder.mkdir()
        try:
            _write_together(folder, texts)
        except BaseException:
            with suppress(OSError):
                folder.rmdir()
            raise
    except OSError as error:
        raise _cannot_write(path, error.strerror) from None


def _write_together(folder: Path, texts: Mapping[str, str]) -> None:
    contents = {}
    for name, text in texts.items():
        target = folder / name
        check_writable(target)
        if target.exists() and not target.is_file():
            raise _cannot_write(target, "it is a device or a pipe")
        contents[target.resolve()] = text.encode()
    _replace(contents)


def write_table(path: FilePath, table: str) -> None:
    """Write CSV, with a byte-order mark if it has accents: without one Excel takes it for ANSI."""
    write_whole(path, table.encode("ascii" if table.isascii() else "utf-8-sig"))


def _replace(contents: Mapping[Path, bytes]) -> None:
    """Write a draft beside each file, and only then put the drafts in the files' places."""
    drafts = {target: target.with_name(f".qpref-{os.urandom(6).hex()}.tmp") for target in contents}
    try:
        for target, draft in drafts.items():
            with draft.open("xb") as file:
                file.write(contents[target])
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
        for target, draft in drafts.items():
            draft.replace(target)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


class LineFile:
    """A file of results that grows by whole lines. An older file of its name stays until the first line is there.

    A table, which has a `head`, gets a byte-order mark with its first accent: without one Excel takes it for ANSI.
    """

    def __init__(self, path: FilePath, head: str = "") -> None:
        check_writable(path)
        self._path = path
        self._head = head
        self._size = 0
        self._lacks_mark = bool(head)

    def add(self, line: str) -> None:
        """Write one more line, or raise and leave the file as it was."""
        is_first = not self._size
        text = self._head + line if is_first else line
        data = text.encode(errors="backslashreplace")
        needs_mark = self._lacks_mark and not data.isascii()
        if is_first:
            self._write_anew(data, marked=needs_mark)
        elif needs_mark and Path(self._path).is_file():  # what has gone into a pipe can't be written again
            self._write_anew(Path(self._path).read_bytes() + data, marked=True)
        else:
            self._append(data)

    def _write_anew(self, data: bytes, *, marked: bool) -> None:
        if marked:
            data = codecs.BOM_UTF8 + data
            self._lacks_mark = False
        write_whole(self._path, data)
        self._size = len(data)

    def _append(self, data: bytes) -> None:
        try:
            with Path(self._path).open("ab") as file:
                file.write(data)
        except OSError as error:
            with suppress(OSError):
                os.truncate(self._path, self._size)
            raise _cannot_write(self._path, error.strerror) from None
        self._size += len(data)


def _cannot_write(path: FilePath, cause: str | None) -> InputError:
    return InputError(f"can't write it: {cause}", file=os.fspath(path))
