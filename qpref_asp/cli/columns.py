"""`qpref columns`."""

from typing import Annotated

import typer

from qpref_asp import source
from qpref_asp.api.instances import opened
from qpref_asp.cli.shared import parameters as shared
from qpref_asp.cli.shared.run import Run, command
from qpref_asp.display.columns import column_lines
from qpref_asp.formats.files import read_sheets
from qpref_asp.reasoning.columns.report import columns_report


@command(shared.TIMED)
def columns(
    run: Run,
    file: Annotated[str, typer.Argument(metavar="FILE", help="A spreadsheet, or an instance that uses some.")],
    constraints: shared.Constraints = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="Which sheet of a workbook.")] = None,
) -> None:
    """Show how a spreadsheet is read: each column's type, unit and range, and its empty and odd cells.

    \b
    Example:
      qpref columns instances/flats.csv
    """
    answer = None
    with run:
        answer = run.read(lambda: columns_report(read_sheets(source.read(file), sheet, opened(constraints or ()))))
    run.show("columns", answer, column_lines(answer) if answer else None)
