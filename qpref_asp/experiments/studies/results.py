"""A study's results, which are also its memory of what is done.

Each finished run is appended at once, and any other change replaces the file whole. So a study that is killed loses
no finished run. Rows of tasks and contenders that have left the study move to a second file, and return from there.
"""

from collections.abc import Iterable
from pathlib import Path

from qpref_asp.display.csv_lines import Verbatim, cell_text, csv_line
from qpref_asp.experiments.studies import rows
from qpref_asp.experiments.studies.instances import SETTINGS
from qpref_asp.experiments.studies.results_file import read_lines
from qpref_asp.experiments.studies.rows import Cells, Row
from qpref_asp.experiments.studies.study import Run, Study
from qpref_asp.formats.output import LineFile, check_writable, write_table


class Results:
    """The rows of a study that are known so far. Nothing is written until `add` or `finish` is called.

    A run goes by its `inputs_hash` here, which no spreadsheet rewrites, as one may a name such as 007.
    """

    def __init__(self, study: Study, path: str) -> None:
        check_writable(path)
        self._path = path
        self._file: LineFile | None = None
        self._runs = {run.inputs_hash: run for run in study.runs()}
        self._hashes_by_names = {_names_of(run): key for key, run in self._runs.items()}

        own_columns = [*rows.FIRST_COLUMNS, *study.columns, *rows.MIDDLE_COLUMNS, *rows.LAST_COLUMNS]
        self.unused_path = str(Path(path).with_suffix(".unused.csv"))
        self._unused = read_lines(self.unused_path, own_columns)
        stored = read_lines(path, own_columns)
        self.leaving = self._outside_the_study(stored)
        """The stored lines that are no part of the study any more."""

        # Without the results the user wants a fresh start, so no unused line returns.
        self._earlier = self._by_run([*self._unused, *stored] if stored else [])
        self._rows = self._rows_that_hold()
        self.stale = len(self._earlier) - len(self._rows)
        """How many runs must be done again, as their inputs or their time limit have changed."""

        self._users_columns = self._added_by_user(own_columns)
        self._columns = [*own_columns[: -len(rows.LAST_COLUMNS)], *self._users_columns, *rows.LAST_COLUMNS]

    def missing(self) -> list[Run]:
        """Return the runs that have no row yet."""
        return [run for key, run in self._runs.items() if key not in self._rows]

    def done(self) -> list[tuple[Run, Row]]:
        """Return the runs that have a row, with it, in the study's order."""
        return [(run, self._rows[key]) for key, run in self._runs.items() if key in self._rows]

    def add(self, run: Run, row: Row) -> None:
        """Store a finished run."""
        if self._file is None:
            self._set_aside_leaving_lines()
            self._file = LineFile(self._path, self._table())
        self._file.add(self._line(run, row))
        self._rows[run.inputs_hash] = row

    def finish(self) -> None:
        """Put the file into the study's order."""
        if self._file is None:
            self._set_aside_leaving_lines()
        write_table(self._path, self._table())
        # Only now that they are safe in the results may lines leave the other file.
        still_unused = self._outside_the_study(self._unused)
        if len(still_unused) < len(self._unused):
            self._write_unused(still_unused)

    def _run_of(self, cells: Cells) -> str | None:
        """Return the hash of the run that a line is about, which its inputs may since have changed, or None."""
        if cells["inputs_hash"] in self._runs:
            return cells["inputs_hash"]
        return self._hashes_by_names.get((cells["task"], cells["contender"]))

    def _outside_the_study(self, lines: Iterable[Cells]) -> list[Cells]:
        return [cells for cells in lines if self._run_of(cells) is None]

    def _by_run(self, lines: Iterable[Cells]) -> dict[str, Cells]:
        """Return the last line on each run of the study that has one."""
        by_run = {}
        for cells in lines:
            key = self._run_of(cells)
            if key is not None:
                by_run[key] = cells
        return by_run

    def _rows_that_hold(self) -> dict[str, Row]:
        """Return the earlier rows that are what their runs would give now."""
        holding = {}
        for key, cells in self._earlier.items():
            row = rows.row_in(cells)
            if cells["inputs_hash"] == key and row.holds_under(self._runs[key].contender.time_limit):
                holding[key] = row
        return holding

    def _added_by_user(self, own_columns: list[str]) -> list[str]:
        """Return the columns of the earlier lines that we did not write."""
        others = [name for name in _columns_of(self._earlier.values()) if name not in own_columns]
        return [name for name in others if not self._is_former_setting(name)]

    def _is_former_setting(self, column: str) -> bool:
        """Tell whether a column only repeats a setting that the study has ceased to name."""
        if column not in SETTINGS:
            return False
        for key, cells in self._earlier.items():
            setting = self._runs[key].task.settings.get(column)
            if cells.get(column, "") not in ("", cell_text(setting)):
                return False
        return True

    def _set_aside_leaving_lines(self) -> None:
        if self.leaving:
            by_hash = {cells["inputs_hash"]: cells for cells in [*self._unused, *self.leaving]}
            self._write_unused(list(by_hash.values()))

    def _write_unused(self, unused: list[Cells]) -> None:
        self._unused = unused
        if not unused:
            Path(self.unused_path).unlink(missing_ok=True)
            return
        columns = _columns_of(unused)
        lines = [csv_line(Verbatim(cells.get(name, "")) for name in columns) for cells in unused]
        write_table(self.unused_path, _header(columns) + "".join(lines))

    def _table(self) -> str:
        return _header(self._columns) + "".join(self._line(run, row) for run, row in self.done())

    def _line(self, run: Run, row: Row) -> str:
        earlier = self._earlier.get(run.inputs_hash, {})
        users_cells = {name: Verbatim(earlier.get(name, "")) for name in self._users_columns}
        values = rows.values_of(run, row) | users_cells
        return csv_line(values.get(name) for name in self._columns)


def _names_of(run: Run) -> tuple[str, str]:
    """Return the cells that name a run's task and its contender."""
    return cell_text(run.task.name), cell_text(run.contender.name)


def _columns_of(lines: Iterable[Cells]) -> list[str]:
    return list(dict.fromkeys(name for cells in lines for name in cells))


def _header(columns: Iterable[str]) -> str:
    return csv_line(map(Verbatim, columns))
