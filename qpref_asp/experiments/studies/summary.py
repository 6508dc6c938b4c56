"""Sums up a study: how each contender did, and where their answers differ."""

import itertools
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import get_args

from qpref_asp.display.layout import Bad, Block, Notice, Table
from qpref_asp.errors import count, printable, shortened
from qpref_asp.experiments.comparable import REFUTED
from qpref_asp.experiments.studies.rows import Row
from qpref_asp.experiments.studies.study import Contender, Run
from qpref_asp.experiments.trials import Status

Done = Sequence[tuple[Run, Row]]
"""Finished runs with their rows, task by task."""

_MOST_SHOWN = 5
_LONGEST_ANSWER = 200
_PENALTY = 2
"""PAR-2, the score of SAT competitions, counts a run without an answer as twice the time limit."""


def scores(contenders: Sequence[Contender], done: Done) -> Table:
    """Return a table with each contender's number of runs by status, and its times."""
    head = ["contender", *get_args(Status), "median s", "total s", "PAR-2 s"]
    lines = []
    for contender in contenders:
        rows = [row for run, row in done if run.contender is contender]
        tally = Counter(row.status for row in rows)
        counts = [f"{tally[status]:,}" for status in get_args(Status)]
        lines.append([printable(contender.name), *counts, *_times(rows, longest_limit(contenders))])
    return Table(head, lines)


def longest_limit(contenders: Sequence[Contender]) -> float:
    """Return the time limit that a run without an answer is charged. Its own would reward a contender for a low one."""
    return max(contender.time_limit for contender in contenders)


def _times(rows: Sequence[Row], time_limit: float) -> list[str]:
    """Return the median and the total of the answered runs, and the mean of all with the others penalised."""
    answered = [row.seconds for row in rows if row.status == "answered"]
    penalties = _PENALTY * time_limit * (len(rows) - len(answered))
    median = f"{statistics.median(answered):.3f}" if answered else "-"
    total = f"{sum(answered):.2f}" if answered else "-"
    par = f"{(sum(answered) + penalties) / len(rows):.3f}" if rows else "-"
    return [median, total, par]


def remarks(contenders: Sequence[Contender], done: Done) -> Iterator[Block]:
    """Yield each contender's most common messages, such as why it refused tasks."""
    for contender in contenders:
        messages = Counter((row.status, row.message) for run, row in done if run.contender is contender and row.message)
        for (status, message), runs in messages.most_common(_MOST_SHOWN):
            sort = status if status in ("refused", "error") else "warning"
            yield Notice(printable(f"{contender.name}, {sort} in {count(runs, 'run')}: {message}"))
        if len(messages) > _MOST_SHOWN:
            yield Notice(printable(f"{contender.name} has more messages, in the column of that name."))


def disagreements(done: Done) -> list[Done]:
    """Return the runs of each task on which answers differ from each other, or one is known to be wrong.

    Contenders that have their own meaning are left out.
    """
    compared = [(run, row) for run, row in done if row.answer_hash and not run.contender.own_meaning]
    found: list[Done] = []
    for _, group in itertools.groupby(compared, key=lambda pair: pair[0].task.name):
        of_task = list(group)
        forms = {row.answer_hash for _, row in of_task}
        if len(forms) > 1 or any(row.match is False for _, row in of_task):
            found.append(of_task)
    return found


def disagreement_lines(found: Sequence[Done]) -> Iterator[Block]:
    """Yield who answered what, for the first few tasks on which answers differ."""
    if not found:
        return
    yield Bad(f"The answers disagree on {count(len(found), 'task')}:")
    for of_task in found[:_MOST_SHOWN]:
        first_run, _ = of_task[0]
        yield f"  {printable(first_run.task.name)}"
        sides: dict[str, list[tuple[Run, Row]]] = defaultdict(list)
        for run, row in of_task:
            sides[row.answer_hash].append((run, row))
        for side in sides.values():
            yield _side_line(side)
    if len(found) > _MOST_SHOWN:
        yield f"  and {len(found) - _MOST_SHOWN:,} more, whose rows differ in answer_hash or have match = false"
    yield "If a contender is meant to differ, give it own_meaning = true."


def _side_line(side: Done) -> str:
    """Return the contenders that agree on a task, and their answer."""
    names = ", ".join(run.contender.name for run, _ in side)
    _, row = side[0]
    verdict = {True: " (as the task expects)", False: " (not what the task expects)", None: ""}[row.match]
    if REFUTED in row.message:
        verdict = f" ({REFUTED})"
    return printable(f"    {names}: {shortened(row.answer, _LONGEST_ANSWER)}{verdict}")
