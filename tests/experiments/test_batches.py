"""Batches, here and on a cluster."""

import contextlib
import csv
import json
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from commands import ENDLESS, eventually, pigeons, qpref, refusal, results, start, write, write_tasks
from samples import SAMPLES

import qpref_asp as q
from qpref_asp.experiments import batch

WINE = {"task": "solve", "instance": "instances/wine.qpref"}
BEST = {"main": "meat", "wine": "white"}


def test_batch_runs_every_task_and_ranks_its_exit_codes(folder):
    late = {"id": "late", **WINE, "constraints": [write("r.lp", ENDLESS)], "expect": []}
    broken, wrong = {"id": "broken", **WINE, "asume": {}}, {"id": "wrong", **WINE, "expect": []}
    right = {"id": "right", **WINE, "expect": [BEST]}
    write("t.jsonl", "not json\n" + Path(write_tasks("t.jsonl", [late, broken, wrong, right])).read_text())
    run = qpref("batch", "t.jsonl", "--json", "--time-limit", 2, code=1)
    answers = results(run)
    assert [answers[name].get("match", "none") for name in answers] == ["none", None, "none", False, True]
    assert answers["broken"] == {
        "id": "broken",
        "error": 't.jsonl:3: asume: unknown key "asume"; did you mean "assume"?',
    }
    assert run.stderr.endswith("1 matched, 1 mismatched, 1 timed out, 2 failed\n")
    qpref("batch", write_tasks("t.jsonl", [right, broken]), "--time-limit", 0, code=2)
    qpref("batch", write_tasks("t.jsonl", [right]), "--time-limit", 0, code=3)


def test_a_mismatch_comes_with_evidence(folder):
    flips = {"task": "dominates", "instance": "instances/three-values.qpref", "expect": False}
    flips |= {"better": {"X": "x1", "Y": "y3"}, "worse": {"X": "x3", "Y": "y1"}}
    pareto = list(q.solve(q.load("instances/trip.qpref")))
    trip = {"task": "solve", "instance": "instances/trip.qpref", "n": 0}
    beaten = {"place": "city", "season": "summer", "stay": "hotel", "travel": "train"}
    cases = {
        "4. X: x2 -> x1": flips,
        "sold_out: main = meat -> wine != red": WINE | {"expect": [{"main": "meat", "wine": "red"}]},
        "beaten by the feasible outcome main=meat,wine=white": WINE | {"expect": [{"main": "fish", "wine": "white"}]},
        "breaks the assumption main=fish": WINE | {"assume": {"main": "fish"}, "expect": [BEST]},
        "1. place: city -> coast": trip | {"expect": [*pareto, beaten]},
        "season=winter,stay=cabin,travel=car is missing": trip | {"expect": pareto[:1]},
    }
    for evidence, result in zip(cases, batch(cases.values()), strict=True):
        assert evidence in "\n".join(result["evidence"])
    assert next(batch([trip | {"n": 1, "expect": pareto[::-1]}]))["match"] is True


def test_csv_has_no_formulas(folder):
    ids = ["=1+1", "@x", "-1", "+cmd", "-2+3", "a,b"]
    run = qpref("batch", write_tasks("t.jsonl", [WINE | {"id": each} for each in ids]), "--csv", "-o", "out.csv")
    assert run.stdout == Path("out.csv").read_text()
    assert [row["id"] for row in csv.DictReader(run.stdout.splitlines())] == [
        "'=1+1",
        "'@x",
        "-1",
        "'+cmd",
        "'-2+3",
        "a,b",
    ]
    assert "would overwrite the tasks" in refusal("batch", "t.jsonl", "-o", "t.jsonl")


def busy_child(*parents):
    """The worker that is stuck in a hard task."""

    def busy():
        children = [child for parent in parents for child in psutil.Process(parent.pid).children(recursive=True)]
        with suppress(psutil.NoSuchProcess):  # a child may end while we look
            return [child for child in children if child.cpu_times().user > 1.5]

    return eventually(busy)[0]


def test_a_dead_worker_costs_one_task_and_none_outlives_the_command(folder):
    hard = {"task": "solve", "instance": pigeons()}
    write_tasks("t.jsonl", [hard | {"id": "killed"}, WINE | {"id": "next"}, hard | {"id": "last"}])
    with start("batch", "t.jsonl", "--json", "-o", "out.jsonl") as process:
        busy_child(process).kill()
        assert "worker died" in json.loads(process.stdout.readline())["error"]
        assert json.loads(process.stdout.readline())["outcomes"] == [BEST]
        worker = busy_child(process)
        process.kill()
    with contextlib.suppress(psutil.NoSuchProcess):
        eventually(lambda: worker.status() == psutil.STATUS_ZOMBIE)
    assert [json.loads(line)["id"] for line in Path("out.jsonl").read_text().splitlines()] == ["killed", "next"]


def test_a_cluster_needs_no_shared_disk_and_survives_a_dead_worker(folder, cluster):
    address, _, *workers = cluster
    write("net.xml", SAMPLES["net.xml"])
    tasks = [
        {"id": "killed", "task": "solve", "instance": pigeons()},
        {"id": "files", **WINE, "constraints": [write("r.lp", ":- value(wine,white).")]},
        {"id": "query", "task": "dominates", "query": write("query.xml", SAMPLES["query.xml"])},
        {"id": "missing", "task": "solve", "instance": "nowhere.json"},
    ]
    with start("batch", write_tasks("t.jsonl", tasks), "--json", "--scheduler", address) as process:
        busy_child(*workers).kill()
        answers = {each["id"]: each for each in map(json.loads, process.stdout)}
        assert process.wait(60) == 2
    assert answers["files"]["outcomes"] == [{"main": "fish", "wine": "red"}]
    assert answers["query"]["dominates"] is True
    assert "can't read it" in answers["missing"]["error"]
    assert "worker died" in answers["killed"]["error"]


def test_a_clusters_task_ends_with_its_batch_and_a_lost_scheduler_is_one_message(folder, cluster):
    address, scheduler, *workers = cluster
    arguments = ["batch", write_tasks("t.jsonl", [{"task": "solve", "instance": pigeons()}]), "--scheduler", address]
    with start(*arguments) as process:
        stuck = busy_child(*workers)
        process.kill()
    eventually(lambda: not stuck.is_running())
    with start(*arguments) as process:
        busy_child(*workers)
        scheduler.kill()
        printed = "".join(process.communicate(timeout=60))
    assert (process.returncode, printed) == (2, f"error: lost the connection to the scheduler at {address}\n")


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("tls://127.0.0.1:1", "TLS needs certificates"),
        ("pigeon://127.0.0.1:1", "can't reach a Dask scheduler at pigeon://"),
        ("tcp://127.0.0.1:port", "can't reach a Dask scheduler at tcp://"),
        ("inproc://", "can't reach a Dask scheduler at inproc://"),
        ("", "the scheduler's address is empty"),
    ],
)
def test_an_address_that_cannot_be_used_is_bad_input(address, cause):
    with pytest.raises(q.InputError, match=cause):
        list(batch([WINE], scheduler=address))
