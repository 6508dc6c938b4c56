"""`qpref batch`."""

import time
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from qpref_asp.cli.shared import parameters as shared
from qpref_asp.cli.shared import progress, terminal
from qpref_asp.cli.shared.run import Run, command
from qpref_asp.cli.shared.terminal import Exit
from qpref_asp.cli.shared.writing import protect_inputs
from qpref_asp.display.csv_lines import CSV_HEAD, csv_result
from qpref_asp.display.results import answer_word, dumps
from qpref_asp.errors import InputError, count, printable
from qpref_asp.experiments.batches import read_jobs, run_jobs
from qpref_asp.formats.common import extension
from qpref_asp.formats.output import LineFile
from qpref_asp.model.answers.base import Json


@command(shared.JSON, shared.ENGINE, shared.PROPAGATION, shared.ASP)
def batch(
    run: Run,
    tasks: Annotated[str, typer.Argument(metavar="TASKS", help="A .jsonl file with a task on each line; - for stdin.")],
    time_limit: shared.TaskTimeLimit = None,
    jobs: shared.Jobs = 1,
    scheduler: shared.Scheduler = None,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="OUT", help="Also write the results, as .jsonl or .csv.")
    ] = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV.")] = False,
) -> None:
    """Run many tasks, and compare each with the answer that it expects.

    \b
    Example:
      qpref batch instances/paper-tasks.jsonl --jobs 2 -o results.csv
    """
    as_json = run.as_json
    if as_json and as_csv:
        raise InputError("choose one of --json and --csv")
    to_csv = output is not None and _is_csv(output, tasks)
    work = read_jobs(tasks, run.options, time_limit)
    file = None
    if output:
        protect_inputs(output, (Path(job.folder, path) for job in work for path in job.named_files()))
        file = LineFile(output, CSV_HEAD if to_csv else "")
        if not work:
            file.add("")
    aside = terminal.tell if as_json or as_csv else terminal.say
    tally: Counter[str] = Counter()
    started, code = time.perf_counter(), Exit.ANSWERED
    try:
        with closing(run_jobs(work, jobs, scheduler)) as results, progress.showing("tasks", len(work)) as display:
            terminal.say(CSV_HEAD * as_csv, end="")
            for result in results:
                with terminal.undisturbed():
                    if file:
                        file.add(csv_result(result) if to_csv else dumps(result) + "\n")
                    line = terminal.to_json(result) if as_json else csv_result(result)[:-1] if as_csv else _line(result)
                    terminal.say(line)
                    tally[_standing(result)] += 1
                if remarks := _remarks(result, name_task=aside is terminal.tell):
                    aside(*remarks)
                display.advance()
    except KeyboardInterrupt:
        code = Exit.INTERRUPTED
    aside(_summary(tally, len(work), time.perf_counter() - started))
    worst = [("mismatched", Exit.MISMATCH), ("failed", Exit.BAD_INPUT), ("timed out", Exit.TIME_LIMIT)]
    run.code = code or next((code for standing, code in worst if tally[standing]), Exit.ANSWERED)


def _is_csv(output: str, tasks: str) -> bool:
    format = extension(output, ["jsonl", "csv"])
    if Path(output).exists() and Path(tasks).exists() and Path(output).samefile(tasks):
        raise InputError("the results would overwrite the tasks", file=output)
    return format == "csv"


def _standing(result: Json) -> str:
    if "error" in result:
        return "failed"
    if answer_word(result) in ("timeout", "unknown"):
        return "timed out"
    return {True: "matched", False: "mismatched", None: "had no key"}[result.get("match")]


def _line(result: Json) -> str:
    task = printable(str(result["id"]))
    if "error" in result:
        return f"{task}: ERROR {result['error']}"
    outcomes = f", {count(len(result['outcomes']), 'outcome')}" if result.get("outcomes") else ""
    verdict = {True: ", as expected", False: ", MISMATCH", None: ""}[result.get("match")]
    return f"{task}: {answer_word(result)}{outcomes}{verdict} ({result['seconds']:.2f} s)"


def _remarks(result: Json, *, name_task: bool) -> list[str]:
    heading = [_line(result)] if name_task and (result.get("match") is False or "error" in result) else []
    warnings = [f"warning: {warning}" for warning in result.get("warnings", ())]
    return [*heading, *(f"  {line}" for line in [*result.get("evidence", ()), *warnings])]


def _summary(tally: Counter[str], total: int, seconds: float) -> str:
    done = count(total, "task") if tally.total() == total else f"Interrupted after {tally.total():,} of {total:,} tasks"
    standings = ["matched", "mismatched", *(each for each in ("had no key", "timed out", "failed") if tally[each])]
    return f"{done} in {seconds:.1f} s: " + ", ".join(f"{tally[standing]:,} {standing}" for standing in standings)
