"""What the benchmarks share: timing whole processes, reading tasks, and printing figures as Markdown."""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import qpref_asp

QPREF = [sys.executable, "-m", "qpref_asp"]
_SCRATCH = tempfile.TemporaryDirectory(prefix="qpref-benchmark-")
SCRATCH = Path(_SCRATCH.name)
"""Where commands run, and where generated files go."""
_TIME_LIMIT = 3
"""The exit code of a batch in which some task reached its limit."""

Task = dict[str, Any]
"""A line of a file for `qpref batch`."""
Outcome = dict[str, str]


class Run(NamedTuple):
    """What a process took and printed. The memory is the peak of its largest process, and 0 on Windows."""

    seconds: float
    megabytes: float
    output: str
    code: int | None
    """None at the time limit."""
    errors: str = ""

    @property
    def time(self) -> str:
        """The seconds in words."""
        return duration(self.seconds) if self.code is not None else f"over {self.seconds:g} s"

    @property
    def cost(self) -> str:
        """The seconds and the memory in words."""
        return f"{self.time}, {self.megabytes:.0f} MB"


def script(name: str) -> list[str]:
    """Return the command that runs another script of this folder."""
    return [sys.executable, str(Path(__file__).resolve().with_name(name))]


def timed(command: Sequence[object], limit: float, stdin: str = "") -> Run:
    """Run a command for at most `limit` seconds. It reads and writes files, so that it never waits for a pipe."""
    report, given, printed, errors = (SCRATCH / f"run.{name}" for name in ("json", "in", "out", "err"))
    given.write_text(stdin, encoding="utf-8")
    words = [*script("stopwatch.py"), *map(str, [report, limit, *command])]
    with given.open("rb") as source, printed.open("wb") as sink, errors.open("wb") as error_sink:
        subprocess.run(words, stdin=source, stdout=sink, stderr=error_sink, cwd=SCRATCH, check=True)
    return Run(
        output=printed.read_text(encoding="utf-8", errors="replace"),
        errors=errors.read_text(encoding="utf-8", errors="replace"),
        **json.loads(report.read_text()),
    )


def stop_if_failed(run: Run, label: str, good_codes: Sequence[int] = (0,)) -> None:
    """End the benchmark if the process failed, as its time would mean nothing. Reaching the limit is no failure."""
    if run.code is None or run.code in good_codes:
        return
    hint = '\nThe peers come with: pip install ".[bench]"' if "ModuleNotFoundError" in run.errors else ""
    sys.exit(f"{label} failed with exit code {run.code}:\n{run.errors[-2000:]}{hint}")


def solve(task: Task, n: int, limit: float) -> tuple[Run, list[Outcome] | None]:
    """Run `qpref solve` as a user does. Return the run, and its outcomes unless it ran out of time."""
    command = [*QPREF, "solve", task["instance"], "-n", n, "--json"]
    for file in task.get("constraints", []):
        command += ["--constraints", file]
    if task.get("assume"):
        command += ["--assume", json.dumps(task["assume"])]
    run = timed(command, limit)
    stop_if_failed(run, "qpref solve")
    if run.code is None:
        return run, None
    return run, json.loads(run.output)["outcomes"]


def batch(tasks: Sequence[Task], limit: float, options: Sequence[str] = ()) -> tuple[Run, list[dict[str, Any]]]:
    """Run one `qpref batch` with a time limit for each task. Return the run, and the result of each task."""
    file = SCRATCH / "tasks.jsonl"
    file.write_text("".join(json.dumps(task) + "\n" for task in tasks), encoding="utf-8")
    run = timed([*QPREF, "batch", file, "--json", "--time-limit", limit, *options], 60 + 2 * limit * len(tasks))
    if run.code not in (0, _TIME_LIMIT):
        sys.exit(f"an answer is wrong, or a task failed:\n{run.errors[-2000:]}")
    return run, [json.loads(line) for line in run.output.splitlines()]


def parser(description: str | None, files: str | None = "files of tasks") -> argparse.ArgumentParser:
    """Return a parser with `--seed`. Unless `files` is None, it says what the arguments are that go to `tasks`."""
    arguments = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    if files:
        explanation = f"{files}; without any, seeded ones are made"
        arguments.add_argument("tasks", nargs="*", type=Path, metavar="FILE", help=explanation)
    arguments.add_argument("--seed", type=int, default=0, help="draws other instances")
    return arguments


def saved(instance: qpref_asp.Instance, name: str) -> str:
    """Save an instance as JSON, and return the path."""
    path = SCRATCH / f"{name}.json"
    qpref_asp.save(instance, path)
    return str(path)


def read_tasks(paths: Iterable[Path], kind: str) -> list[Task]:
    """Return the tasks of one kind, each with its instance in a file, every path absolute, and no query file left."""
    tasks: list[Task] = []
    for path in paths:
        for line in path.read_text(encoding="utf-8").split("\n"):
            if not line.strip():
                continue
            task = json.loads(line)
            if task["task"] == kind:
                tasks.append(_self_contained(task, path.resolve().parent, f"task-{len(tasks)}"))
    return tasks


def _self_contained(task: Task, folder: Path, name: str) -> Task:
    """Return a task from a file in the folder as `read_tasks` gives it. `name` is for what it doesn't name itself."""
    task = {"id": name, **task}
    if "query" in task:
        net, task["better"], task["worse"] = qpref_asp.load_query(folder / task.pop("query"))
        task["instance"] = saved(net, name)
    elif isinstance(task["instance"], dict):
        task["instance"] = saved(qpref_asp.loads(task["instance"]), name)
    task["instance"] = str(folder / task["instance"])
    task["constraints"] = [str(folder / file) for file in task.get("constraints", [])]
    return task


class Table:
    """A Markdown table that is printed row by row, as the figures come in."""

    def __init__(self, *headings: str) -> None:
        print()
        self.row(*headings)
        print("|" + "---|" * len(headings))

    def row(self, *cells: object) -> None:
        """Print a row."""
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def rounded(number: float) -> str:
    """Return a number to two significant digits, or as a whole number if it has more before the point."""
    if number >= 9.95:
        return f"{number:,.0f}"
    return f"{number:#.2g}"


def duration(seconds: float) -> str:
    """Return a time in seconds, or in milliseconds if it is short."""
    if seconds < 0.1:
        return f"{rounded(1000 * seconds)} ms"
    return f"{rounded(seconds)} s"


class Heat(NamedTuple):
    """The runs of qpref and of its peer on one task. One that reached the time limit is charged that much."""

    ours: Run
    peer: Run

    @property
    def ratio(self) -> float:
        """How many times as fast as the peer qpref was."""
        return self.peer.seconds / self.ours.seconds


def print_summary(families: dict[str, list[Heat]], peer: str) -> None:
    """Print for each family of tasks the range of the times, and the geometric mean and the worst of the ratios."""
    table = Table("Family", "Tasks", "qpref", peer, "Times as fast", "At worst")
    rows = {family: heats for family, heats in families.items() if heats}
    if len(rows) > 1:
        rows["all"] = [heat for heats in rows.values() for heat in heats]
    for family, heats in rows.items():
        ratios = [heat.ratio for heat in heats]
        our_times = _time_range([heat.ours for heat in heats])
        peer_times = _time_range([heat.peer for heat in heats])
        mean = statistics.geometric_mean(ratios)
        table.row(family, len(heats), our_times, peer_times, f"**{rounded(mean)}**", rounded(min(ratios)))


def _time_range(runs: Sequence[Run]) -> str:
    """Return the times of the fastest and the slowest run, in words."""
    fastest = min(runs, key=lambda run: run.seconds)
    slowest = max(runs, key=lambda run: run.seconds)
    return fastest.time if fastest.time == slowest.time else f"{fastest.time} to {slowest.time}"
