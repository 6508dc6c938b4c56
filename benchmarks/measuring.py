"""What the benchmarks share: whole processes timed, and tasks from a file or from seeds."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import qpref_asp

QPREF = [sys.executable, "-m", "qpref_asp"]
_SCRATCH = tempfile.TemporaryDirectory(prefix="qpref-benchmark-")
SCRATCH = Path(_SCRATCH.name)


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str
    code: int | None
    """None at the time limit."""


def timed(command: Sequence[object], limit: float, stdin: str = "") -> Run:
    """Peak memory is that of the largest process, and 0 on Windows."""
    with tempfile.TemporaryFile("w+") as given, tempfile.TemporaryFile("w+", encoding="utf-8") as printed:
        given.write(stdin)
        given.seek(0)
        started, megabytes = time.perf_counter(), 0.0
        words = list(map(str, command))
        process = subprocess.Popen(words, stdin=given, stdout=printed, stderr=subprocess.DEVNULL, cwd=SCRATCH)
        (timer := threading.Timer(limit, process.kill)).start()
        if sys.platform != "win32":
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        code, seconds = process.wait(), time.perf_counter() - started
        timer.cancel()
        printed.seek(0)
        return Run(min(seconds, limit), megabytes, printed.read(), code if seconds < limit else None)


def parser(description: str | None) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("tasks", nargs="*", type=Path, help="files of tasks; without any, seeded ones are made")
    arguments.add_argument("--seed", type=int, default=0)
    return arguments


def saved(instance: qpref_asp.Instance, name: str) -> str:
    qpref_asp.save(instance, path := SCRATCH / f"{name}.json")
    return str(path)


def read_tasks(paths: Iterable[Path], kind: str) -> list[dict[str, Any]]:
    """The tasks of one kind, each with its instance in a file, every path absolute, and no query file left."""
    tasks = []
    for path in paths:
        folder = path.resolve().parent
        for task in map(json.loads, filter(str.strip, path.read_text(encoding="utf-8").split("\n"))):
            task.setdefault("id", f"task-{len(tasks)}")
            if "query" in task:
                net, task["better"], task["worse"] = qpref_asp.load_query(folder / task.pop("query"))
                task["instance"] = saved(net, f"query-{len(tasks)}")
            elif isinstance(task["instance"], dict):
                task["instance"] = saved(qpref_asp.loads(task["instance"]), f"inline-{len(tasks)}")
            task["instance"] = str(folder / task["instance"])
            task["constraints"] = [str(folder / each) for each in task.get("constraints", [])]
            tasks += [task] * (task["task"] == kind)
    return tasks


def solve(task: dict[str, Any], n: int, limit: float) -> tuple[Run, list[dict[str, str]] | None]:
    """`qpref solve` as a user runs it, and its outcomes unless it ran out of time."""
    files = [word for each in task.get("constraints", []) for word in ("--constraints", each)]
    assume = json.dumps(task.get("assume", {}))
    run = timed([*QPREF, "solve", task["instance"], *files, "--assume", assume, "-n", n, "--json"], limit)
    return run, json.loads(run.output)["outcomes"] if run.code == 0 else None
