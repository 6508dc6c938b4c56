"""Runs qpref and clingo as users do."""

import json
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parent.parent
INSTANCES = ROOT / "instances"
QPREF = [sys.executable, "-m", "qpref_asp"]
ENDLESS = "q(1..9999). :- q(X), q(Y), q(Z), X * Y * Z = 10007."
"""Rules that take hours to ground, but no memory."""


def qpref(*arguments, code=0, stdin="", **options):
    run = subprocess.run(
        [*QPREF, *map(str, arguments)], input=stdin, capture_output=True, encoding="utf-8", timeout=120, **options
    )
    assert "Traceback" not in run.stderr, run.stderr
    assert run.returncode == code, run.stdout + run.stderr
    return run


def qpref_json(*arguments, **options):
    return json.loads(qpref(*arguments, "--json", **options).stdout)


def refusal(*arguments, **options):
    """The one message for bad input."""
    run = qpref(*arguments, code=2, **options)
    assert not run.stdout
    assert len([line for line in run.stderr.splitlines() if not line.startswith("  | ")]) == 1, run.stderr
    return run.stderr


def start(*arguments, **options):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen([*QPREF, *map(str, arguments)], encoding="utf-8", **pipes | options)


def eventually(condition):
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


def write(name, content):
    Path(name).write_text(content if isinstance(content, str) else json.dumps(content), encoding="utf-8")
    return str(name)


def write_tasks(name, tasks):
    return write(name, "".join(json.dumps(task) + "\n" for task in tasks))


def results(run):
    return {result["id"]: result for result in map(json.loads, run.stdout.splitlines())}


def pigeons(holes=14, kind="cpr-net"):
    """One pigeon more than there are holes: infeasible, but far too hard to prove so."""
    names, values = [f"p{i}" for i in range(holes + 1)], [str(i) for i in range(holes)]
    pairs = [[a, b] for i, a in enumerate(names) for b in names[:i]]
    return {
        "format": 1,
        "kind": kind,
        "variables": dict.fromkeys(names, values),
        "preferences": [{"variable": name, "order": values} for name in names],
        "constraints": [{"scope": pair, "forbidden": [[v, v] for v in values]} for pair in pairs],
    } | ({"importance": [names]} if kind == "cpr-net" else {})
