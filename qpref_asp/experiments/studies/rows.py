"""One row of a study's results: how a run went, and its cells in the CSV."""

from collections.abc import Mapping

import msgspec

from qpref_asp.errors import InputError, shortened
from qpref_asp.experiments.studies.study import Run, hash_of
from qpref_asp.experiments.trials import SECONDS_DIGITS, Measured, Status
from qpref_asp.model.options import Statistics

Cells = Mapping[str, str]
"""A line of the CSV, by the names of its columns."""

_LONGEST_ANSWER = 2_000
_LONGEST_MESSAGE = 500


class Row(msgspec.Struct, frozen=True, kw_only=True):
    """The columns that a run fills in. The others follow from the study."""

    status: Status
    seconds: float
    answer: str = ""
    match: bool | None = None
    ground_seconds: float | None = None
    solve_seconds: float | None = None
    atoms: int | None = None
    rules: int | None = None
    calls: int | None = None
    conflicts: int | None = None
    time_limit: float = 0.0
    message: str = ""
    answer_hash: str = ""
    """Equal for answers that agree, also if they are cut short or are written differently."""

    def holds_under(self, time_limit: float) -> bool:
        """Tell whether the run would have ended in the same way under this time limit."""
        if self.status == "timeout":
            return self.seconds == time_limit
        is_unchecked = self.status == "answered" and not self.answer_hash
        if is_unchecked and time_limit > self.time_limit:
            return False
        return self.seconds <= time_limit


FIRST_COLUMNS = ("task", "contender", "status", "seconds")
MIDDLE_COLUMNS = ("question", "answer", "match", *Statistics.__struct_fields__, "time_limit", "message")
LAST_COLUMNS = ("answer_hash", "inputs_hash")
"""The settings go after the first columns. Any that the user has added go before the last."""


def row_of(measured: Measured, time_limit: float) -> Row:
    """Return the row of a run that has just ended."""
    values: dict[str, object] = {
        "status": measured.status,
        "seconds": measured.seconds,
        "time_limit": time_limit,
        "message": shortened("; ".join(measured.remarks), _LONGEST_MESSAGE),
    }
    if measured.statistics is not None:
        for name, figure in msgspec.structs.asdict(measured.statistics).items():
            values[name] = round(figure, SECONDS_DIGITS)
    if measured.answer is not None:
        text, form, match, _ = measured.answer
        values["answer"] = shortened(text, _LONGEST_ANSWER)
        values["match"] = match
        values["answer_hash"] = "" if form is None else hash_of(form)
    # This makes each time a float, so that it is written the same way now and after it has been read back.
    return msgspec.convert(values, Row)


def row_in(cells: Cells) -> Row:
    """Return the row that a line of the CSV holds."""
    filled = {name: text.strip() for name, text in cells.items() if text.strip()}
    try:
        return msgspec.convert(filled, Row, strict=False)
    except msgspec.ValidationError as error:
        cause = str(error).replace("`$.", "`")
        raise InputError(f"this line is damaged ({cause}); mend it, or delete it to run it again") from None


def values_of(run: Run, row: Row) -> dict[str, object]:
    """Return a run's value in each column that it has one in."""
    return {
        "task": run.task.name,
        "contender": run.contender.name,
        "question": run.task.question,
        "inputs_hash": run.inputs_hash,
        **run.task.settings,
        **msgspec.structs.asdict(row),
    }
