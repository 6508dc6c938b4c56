"""The CSV file of a study's results, which is also its memory of what is done.

Each finished run is appended at once, and any other change replaces the file whole. So a study that is killed loses
no finished run. Rows of tasks and contenders that have left the study move to a second file, and return from there.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from qpref_asp import source
from qpref_asp.display.csv_lines import cell_text, csv_line
from qpref_asp.errors import InputError
from qpref_asp.experiments.studies import rows
from qpref_asp.experiments.studies.instances import SETTINGS
from qpref_asp.experiments.studies.rows import Cells, Row
from qpref_asp.experiments.studies.study import Run, Study
from qpref_asp.formats.output import LineFile, check_writable, write_table

_OWN_COLUMNS = {*rows.FIRST_COLUMNS, *SETTINGS, *rows.MIDDLE_COLUMNS, *rows.LAST_COLUMNS}
_WHOLE_LINE = re.compile(rb',"?h[a-z2-7]{15}"?(,.*)?\s*\Z')
"""How a line ends that was written to its last column."""

_Key = tuple[str, str]
"""The cells that name a run: its task and its contender."""


class Results:
    """The rows of a study that are known so far. Nothing is written until `add` or `finish` is called."""

    def __init__(self, study: Study, path: str) -> None:
        check_writable(path)
        self._path = path
        self.unused_path = str(Path(path).with_suffix(".unused.csv"))
        self._runs = {_key_of(run): run for run in study.runs()}
        stored = _read(path)
        self._unused = _read(self.unused_path)

        self.leaving = {key: cells for key, cells in stored.items() if key not in self._runs}
        """The stored rows that are no part of the study any more."""
        # Without the results the user wants a fresh start, so no unused row returns.
        known = self._unused | stored if stored else {}
        self._kept = {key: known[key] for key, run in self._runs.items() if key in known and _is_valid(known[key], run)}
        self._rows = {key: rows.row_in(cells) for key, cells in self._kept.items()}
        self.stale = sum(key in self._runs and key not in self._kept for key in stored)
        """How many stored rows must be run again, as their inputs or their time limit have changed."""

        self._added_by_user = [name for name in _columns_of(known.values()) if name not in _OWN_COLUMNS]
        self._known = known
        self._columns = [
            *rows.FIRST_COLUMNS,
            *study.columns,
            *rows.MIDDLE_COLUMNS,
            *self._added_by_user,
            *rows.LAST_COLUMNS,
        ]
        self._file: LineFile | None = None

    def missing(self) -> list[Run]:
        """Return the runs that have no row yet."""
        return [run for key, run in self._runs.items() if key not in self._rows]

    def done(self) -> list[tuple[Run, Row]]:
        """Return the runs that have a row, with it, in the study's order."""
        return [(run, self._rows[key]) for key, run in self._runs.items() if key in self._rows]

    def add(self, run: Run, row: Row) -> None:
        """Store a finished run."""
        if self._file is None:
            self._set_aside_leaving_rows()
            self._file = LineFile(self._path, self._table())
        self._file.add(self._line(run, row))
        self._rows[_key_of(run)] = row

    def finish(self) -> None:
        """Put the file into the study's order."""
        self._set_aside_leaving_rows()
        write_table(self._path, self._table())
        # Only now that they are safe in the results may rows leave the other file.
        still_unused = {key: cells for key, cells in self._unused.items() if key not in self._runs}
        if len(still_unused) < len(self._unused):
            self._write_unused(still_unused)

    def _set_aside_leaving_rows(self) -> None:
        if self.leaving and self._file is None:
            self._write_unused(self._unused | self.leaving)

    def _write_unused(self, unused: dict[_Key, Cells]) -> None:
        self._unused = unused
        if not unused:
            Path(self.unused_path).unlink(missing_ok=True)
            return
        columns = _columns_of(unused.values())
        lines = [csv_line(cells.get(name) for name in columns) for cells in unused.values()]
        write_table(self.unused_path, csv_line(columns) + "".join(lines))

    def _table(self) -> str:
        return csv_line(self._columns) + "".join(self._line(run, row) for run, row in self.done())

    def _line(self, run: Run, row: Row) -> str:
        earlier = self._known.get(_key_of(run), {})
        values = {name: earlier.get(name) for name in self._added_by_user} | rows.values_of(run, row)
        return csv_line(values.get(name) for name in self._columns)


def _key_of(run: Run) -> _Key:
    return cell_text(run.task.name), cell_text(run.contender.name)


def _is_valid(cells: Cells, run: Run) -> bool:
    """Tell whether a stored row is what the run would give now."""
    return cells["inputs_hash"] == run.inputs_hash and rows.row_in(cells).holds_under(run.contender.time_limit)


def _columns_of(lines: Iterable[Cells]) -> list[str]:
    return list(dict.fromkeys(name for cells in lines for name in cells))


def _read(path: str) -> dict[_Key, Cells]:
    """Return the rows in a file of results, or none if there is no such file."""
    if not Path(path).is_file():
        return {}
    text = _without_torn_line(source.read(path)).text()
    reader = csv.reader(io.StringIO(text))
    try:
        return {(cells["task"], cells["contender"]): cells for cells in _checked_lines(reader)}
    except (InputError, csv.Error) as error:
        raise InputError(getattr(error, "cause", str(error)), file=path, place=str(reader.line_num)) from None


def _without_torn_line(file: source.Source) -> source.Source:
    """Return the file without a last line that a kill has cut short. That run did not finish being stored."""
    whole_lines, line_end, last_line = file.data.rpartition(b"\n")
    is_utf16 = b"\0" in whole_lines
    if not line_end or is_utf16 or _WHOLE_LINE.search(last_line):
        return file
    return source.Source(file.name, whole_lines + line_end)


def _column_name(text: str) -> str:
    """Return a column's name. One of ours is known in any case, and with spaces round it."""
    plain = text.strip().lower()
    return plain if plain in _OWN_COLUMNS else text


def _checked_lines(lines: Iterator[list[str]]) -> Iterator[Mapping[str, str]]:
    """Yield the cells of each line below the header, or refuse a file that we should not write over."""
    filled = (line for line in lines if any(cell.strip() for cell in line))
    header = [_column_name(name) for name in next(filled, [])]
    if not header:
        return
    if not {*rows.FIRST_COLUMNS, *rows.LAST_COLUMNS} <= set(header):
        if any("inputs_hash" in name and name != "inputs_hash" for name in header):
            raise InputError("these results were saved with another separator; save them as CSV with commas")
        raise InputError("this file holds no results of a study, and would be overwritten; choose another name")
    if len(set(header)) < len(header):
        raise InputError("two columns have the same name")
    for line in filled:
        if len(line) != len(header):
            cause = f"this line has {len(line)} cells, not {len(header)}; mend it, or delete it to run it again"
            raise InputError(cause)
        cells = dict(zip(header, line, strict=True))
        rows.row_in(cells)
        yield cells
