"""`solve -o`: the answer's rows, or its outcomes, as a CSV file."""

from collections.abc import Iterable

from qpref_asp.cli.shared import terminal
from qpref_asp.cli.shared.run import Run
from qpref_asp.cli.shared.writing import protect_inputs
from qpref_asp.display.csv_lines import csv_table
from qpref_asp.display.rows import member_records
from qpref_asp.errors import InputError, count
from qpref_asp.formats.common import extension
from qpref_asp.formats.output import check_writable, write_table
from qpref_asp.model.answers.solution import Groups, Member
from qpref_asp.model.instance import Instance
from qpref_asp.model.sheets import Row


class AnswerFile:
    """Collects the members, and writes them only if the answer is whole. `-` is standard output."""

    def __init__(self, run: Run, path: str, inputs: Iterable[str], complete: bool) -> None:
        if path == "-" and run.as_json:
            raise InputError("-o - and --json would both print; give one of them")
        if path != "-":
            extension(path, ["csv"])
            check_writable(path)
            protect_inputs(path, inputs)
        self._run, self._path, self._complete = run, path, complete
        self._head: list[str] = []
        self._separator = ","
        self._noun = "outcome"
        self._records: list[Row] = []

    def prepare(self, instance: Instance) -> None:
        """Take the names of the columns."""
        columns = [column for sheet in instance.sheets for column in sheet.columns.values() if not column.is_computed]
        others = instance.named_variables if self._complete else instance.variables
        self._head = list(dict.fromkeys([*(column.name for column in columns), *others]))
        # Semicolons go with decimal commas, in the user's spreadsheet program too.
        self._separator = ";" if any(column.dialect.separator == ";" for column in columns) else ","
        self._noun = "row" if columns else "outcome"

    def add(self, member: Member) -> None:
        self._records += member_records(member)

    def add_groups(self, groups: Groups) -> None:
        if groups.variable not in self._head:
            self._head.insert(0, groups.variable)
        for group in groups.groups:
            for member in group.members:
                self._records += [{groups.variable: group.value} | record for record in member_records(member)]

    def close(self) -> None:
        if self._run.code:
            terminal.tell(f"{self._run.why_stopped}; nothing was written.")
            return
        table = csv_table(self._head, self._records, self._separator)
        if self._path == "-":
            terminal.say(table, end="")
            return
        write_table(self._path, table)
        report = terminal.tell if self._run.as_json else terminal.say
        report(f"Wrote {count(len(self._records), self._noun)} to {self._path}.")
