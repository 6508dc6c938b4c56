"""Hands a study's runs to workers, here or on a cluster."""

import os
from collections.abc import Generator, Sequence
from contextlib import closing

from qpref_asp.experiments.batches import run_jobs
from qpref_asp.experiments.jobs import Job, Trial
from qpref_asp.experiments.studies.rows import Row, row_of
from qpref_asp.experiments.studies.stamps import check_unchanged
from qpref_asp.experiments.studies.study import Run
from qpref_asp.experiments.trials import measured_in


def measure(
    runs: Sequence[Run], processes: int = 1, scheduler: str | None = None
) -> Generator[tuple[Run, Row], None, None]:
    """Yield each run with its row, as it ends. Closing the generator stops the runs that are under way."""
    # The workers of a cluster may still have the programs of an earlier study.
    this_time = os.urandom(8).hex()
    jobs = [_job(number, run, this_time) for number, run in enumerate(runs)]
    with closing(run_jobs(jobs, processes, scheduler)) as results:
        for result in results:
            number = result["id"]
            task, contender = runs[number]
            check_unchanged([*task.stamps, *contender.stamps])
            yield runs[number], row_of(measured_in(result, jobs[number]), contender.time_limit)


def _job(number: int, run: Run, this_time: str) -> Job:
    task, contender = run
    trial = Trial(f"{contender.name} {this_time}", contender.command, contender.folder, contender.shortest)
    return Job(task.data, number, task.name, task.folder, contender.options, contender.time_limit, trial=trial)
