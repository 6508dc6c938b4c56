"""`qpref experiment STUDY`."""

from contextlib import closing

from qpref_asp.cli.shared import pages, progress, terminal
from qpref_asp.cli.shared.terminal import Exit
from qpref_asp.errors import count, printable
from qpref_asp.experiments.batches import check_places
from qpref_asp.experiments.figures import check_plottable
from qpref_asp.experiments.studies import summary
from qpref_asp.experiments.studies.plots import plot_study
from qpref_asp.experiments.studies.reader import read_study
from qpref_asp.experiments.studies.results import Results
from qpref_asp.experiments.studies.results_file import locked
from qpref_asp.experiments.studies.running import measure
from qpref_asp.experiments.studies.study import Study


def run_study(
    file: str, output: str, plot: str | None, time_limit: float | None, jobs: int, scheduler: str | None
) -> Exit:
    """Do the runs of a study that its results lack, report on all of them, and return the exit code."""
    check_places(jobs, scheduler)
    study = read_study(file, time_limit)
    if plot is not None:
        check_plottable(plot)

    with locked(output):
        results = Results(study, output)
        try:
            _run_missing(study, results, jobs, scheduler)
        except KeyboardInterrupt:
            left = count(len(results.missing()), "run")
            pages.show([summary.scores(study.contenders, results.done())])
            terminal.say(f"Interrupted with {left} to go. The same command goes on from here.")
            return Exit.INTERRUPTED
        results.finish()

    done = results.done()
    disagreements = summary.disagreements(done)
    pages.show([summary.scores(study.contenders, done)], everything=True)
    pages.show([*summary.remarks(study.contenders, done), *summary.disagreement_lines(disagreements)])
    if plot is not None:
        plot_study(study, done, plot)
    terminal.say(f"Wrote {output} and {plot}." if plot else f"Wrote {output}.")
    return Exit.MISMATCH if disagreements else Exit.ANSWERED


def _run_missing(study: Study, results: Results, jobs: int, scheduler: str | None) -> None:
    """Do the missing runs, and store each as it ends. A contender's first error is shown at once."""
    missing = results.missing()
    if not missing:
        _announce(study, results, 0)
        return
    have_failed: set[str] = set()
    with closing(measure(missing, jobs, scheduler)) as finished, progress.showing("runs", len(missing)) as display:
        _announce(study, results, len(missing))
        for run, row in finished:
            with terminal.undisturbed():
                results.add(run, row)
            display.advance()
            if row.status == "error" and run.contender.name not in have_failed:
                have_failed.add(run.contender.name)
                terminal.tell(printable(f"warning: {run.contender.name} failed on {run.task.name}: {row.message}"))


def _announce(study: Study, results: Results, missing: int) -> None:
    """Say how much there is to do, and what becomes of earlier results."""
    size = f"{count(len(study.tasks), 'task')} for {count(len(study.contenders), 'contender')}"
    line = f"{size}: {count(missing, 'run')} to do"
    if results.stale:
        line += f" ({results.stale:,} again, as their inputs or time limit have changed)"
    kept = results.done()
    if kept:
        line += f", {len(kept):,} kept"
    terminal.say(f"{line}.")
    errors = sum(row.status == "error" for _, row in kept)
    if errors:
        terminal.say(f"Kept with them: {count(errors, 'error')}. To repeat a run, delete its row.")
    if results.leaving:
        terminal.say(f"Rows that the study no longer has go to {results.unused_path}: {len(results.leaving):,}.")
