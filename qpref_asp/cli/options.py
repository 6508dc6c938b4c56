"""`qpref options`."""

from qpref_asp.cli.shared import parameters as shared
from qpref_asp.cli.shared.run import Run, assumptions, command


@command(shared.ALL, shared.MEASURED)
def options(
    run: Run,
    file: shared.File,
    constraints: shared.Constraints = None,
    assume: shared.Assume = None,
    where: shared.Where = None,
) -> None:
    """Say what is forced, what is still open and what is ruled out, given some choices.

    It needs no preferences, so FILE may be a feature model or a spreadsheet.

    \b
    Example:
      qpref options instances/laptop.qpref --assume "screen!=15"
    """
    answer = None
    with run:
        instance = (reasoner := run.reasoner(file, constraints, where, finished=False)).instance
        given = assumptions(assume, instance)
        answer = reasoner.options(given, time_limit=run.time_left)
    run.show("options", answer)
