"""Reads the CSV file of a study's results, as we wrote it or as a spreadsheet saved it again, and guards it."""

import csv
import io
import re
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from qpref_asp import source
from qpref_asp.errors import InputError
from qpref_asp.experiments.studies import rows
from qpref_asp.experiments.studies.rows import Cells
from qpref_asp.experiments.studies.study import hash_of

_WHOLE_LINE = re.compile(rb',"?h[a-z2-7]{15}"?(,.*)?\s*\Z')
"""How a line ends that was written to its last column."""


def read_lines(path: str, own_columns: Collection[str]) -> list[Cells]:
    """Return the lines below the header, or none if there is no such file. Our own columns may be in any case."""
    if not Path(path).is_file():
        return []
    text = _without_torn_line(source.read(path)).text()
    reader = csv.reader(io.StringIO(text))
    try:
        return list(_checked_lines(reader, own_columns))
    except (InputError, csv.Error) as error:
        raise InputError(getattr(error, "cause", str(error)), file=path, place=str(reader.line_num)) from None


def holds_results(path: str) -> bool:
    """Tell whether there is a file at this path whose header is that of a study's results."""
    if Path(path).is_file():
        with suppress(InputError):
            header, _, _ = source.read(path).text().partition("\n")
            return "inputs_hash" in header.lower()
    return False


@contextmanager
def locked(path: str) -> Iterator[None]:
    """Keep other studies on this machine from the file, as each would write over the other's rows."""
    import filelock

    # The system frees the lock however the process ends. Its file stays, so it is kept out of the user's folder.
    name = hash_of(str(Path(path).resolve()), str(Path.home()))
    lock = filelock.FileLock(Path(tempfile.gettempdir(), f"qpref-{name}.lock"))
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise InputError("another study is writing this file; wait for it, or choose another name", file=path) from None
    try:
        yield
    finally:
        lock.release()


def _without_torn_line(file: source.Source) -> source.Source:
    """Return the file without a last line that a kill has cut short. That run did not finish being stored."""
    whole_lines, line_end, last_line = file.data.rpartition(b"\n")
    is_utf16 = b"\0" in whole_lines
    if not line_end or is_utf16 or _WHOLE_LINE.search(last_line):
        return file
    return source.Source(file.name, whole_lines + line_end)


def _checked_lines(lines: Iterator[list[str]], own_columns: Collection[str]) -> Iterator[Cells]:
    """Yield the cells of each line below the header, or refuse a file that we should not write over."""
    filled = (line for line in lines if any(cell.strip() for cell in line))
    first_line = next(filled, None)
    if first_line is None:
        return
    header = _checked_header(first_line, own_columns)
    for line in filled:
        if len(line) != len(header):
            cause = f"this line has {len(line)} cells, not {len(header)}; mend it, or delete it to run it again"
            raise InputError(cause)
        cells = dict(zip(header, line, strict=True))
        cells["inputs_hash"] = cells["inputs_hash"].strip()
        rows.row_in(cells)
        yield cells


def _checked_header(line: list[str], own_columns: Collection[str]) -> list[str]:
    """Return the names of the columns, with ours in their own spelling."""
    header = []
    for name in line:
        plain = name.strip().lower()
        is_respelt = plain in own_columns and plain not in line
        header.append(plain if is_respelt else name)

    if not {*rows.FIRST_COLUMNS, *rows.LAST_COLUMNS} <= set(header):
        if any("inputs_hash" in name and name != "inputs_hash" for name in header):
            raise InputError("these results were saved with another separator; save them as CSV with commas")
        raise InputError("this file holds no results of a study, and would be overwritten; choose another name")
    if len(set(header)) < len(header):
        raise InputError("two columns have the same name")
    return header
