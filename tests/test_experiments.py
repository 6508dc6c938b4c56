"""generate, batch, crosscheck and experiment."""

import contextlib
import csv
import hashlib
import json
import math
import shlex
import subprocess
import sys
import time
from pathlib import Path

import brute
import psutil
import pytest
from cases import kinds
from commands import ENDLESS, ROOT, pigeons, qpref, qpref_json, refusal, results, start, write, write_tasks
from hypothesis import given
from hypothesis import strategies as st
from published import published_dominates
from samples import SAMPLES

import qpref_asp as q
from qpref_asp.experiments import ModelRB, batch, generate, generate_tasks

WINE = {"task": "solve", "instance": "instances/wine.qpref"}
BEST = {"main": "meat", "wine": "white"}


@given(kinds, st.integers(2, 7), st.integers(), st.integers(2, 3), st.integers(0, 3), st.sampled_from([0, 0.5, 1]))
def test_generated_instances_are_as_asked(kind, size, seed, domain, in_degree, share):
    model = ModelRB(tightness=0.5, r=1.5, forced=True)
    partial = share * (kind == "cp-net")
    instance = generate(
        kind, size, seed, domain=domain, in_degree=in_degree, partial=partial, branching=share, constraints=model
    )
    report = q.check(instance)
    assert report.feasible
    assert not any("changes nothing" in warning for warning in report.warnings)
    assert partial or not any(table.partial_rows() for table, _ in instance.stages)
    assert max(len(table.parents) for table, _ in instance.stages) <= in_degree
    assert [len(each.rows) for each in instance.constraints] == [round(domain**2 / 2)] * round(
        1.5 * size * math.log(size)
    )
    for task in list(generate_tasks(instance, 3, seed))[1:] if kind == "cp-net" else ():
        assert q.may_dominate(instance, task["better"], task["worse"])


@pytest.mark.parametrize(
    ("kind", "digest"), [("cp-net", "7ce5b908ecaf"), ("cpr-net", "b1416192af08"), ("lp-tree", "5ce6010b62e1")]
)
def test_a_seed_gives_the_same_file_on_any_machine(kind, digest, folder):
    qpref("generate", kind, "--variables", 8, "--seed", 7, "--alpha", 0.6, "--arity", 3, "--forced", "-o", "x.json")
    assert hashlib.sha256(Path("x.json").read_bytes()).hexdigest()[:12] == digest


def test_generated_tasks_run(folder):
    qpref("generate", "cp-net", "--queries", 6, "--tightness", 0.2, "-o", "tasks.jsonl")
    assert len(results(qpref("batch", "tasks.jsonl", "--json", "--jobs", 2))) == 7
    assert "only a cp-net" in refusal("generate", "lp-tree", "--partial", 0.5, "-o", "x.json")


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


def eventually(condition):
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


def busy_child(*parents):
    """The worker that is stuck in a hard task."""

    def busy():
        children = [child for parent in parents for child in psutil.Process(parent.pid).children(recursive=True)]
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


@pytest.fixture
def cluster(tmp_path_factory):
    """A scheduler and two workers on loopback, in a folder where the tasks' files are not."""
    elsewhere, processes = tmp_path_factory.mktemp("cluster"), []
    file = elsewhere / "scheduler.json"

    def launch(role, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", file, *arguments]
        processes.append(subprocess.Popen(command, cwd=elsewhere, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL))

    try:
        launch("scheduler", "--port", "0")
        for _ in range(2):
            launch("worker", "--nthreads", "1", "--no-nanny")
        eventually(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        yield json.loads(file.read_text())["address"], *processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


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


def peer(*words):
    return (subprocess.list2cmdline if sys.platform == "win32" else shlex.join)([sys.executable, *map(str, words)])


@pytest.mark.parametrize("seed", range(3))
def test_crosscheck_catches_algorithm_3_as_published(seed, folder):
    command = peer(ROOT / "tests" / "published.py")
    task = qpref_json("crosscheck", "--command", command, "--seed", seed, "-o", "small.jsonl", code=1)["disagreement"]
    question = task["better"], task["worse"]
    assert task["expect"] is brute.Preferences(task["instance"]).dominates(*question) is True
    assert not published_dominates(task["instance"], *question)
    assert math.prod(map(len, task["instance"]["variables"].values())) <= 27
    assert json.loads(Path("small.jsonl").read_text()) == task


def test_crosscheck_passes_a_right_program(folder):
    command = peer(ROOT / "tests" / "published.py", "--repaired")
    assert qpref_json("crosscheck", "--command", command, "--count", 150) == {"checked": 150, "disagreement": None}


def test_crosscheck_shrinks_a_wrong_list_of_outcomes(folder):
    command = peer("-c", "import sys\nfor _ in sys.stdin: print('{\"outcomes\": []}', flush=True)")
    task = qpref_json("crosscheck", "--command", command, "--kind", "lp-tree", "--task", "solve", code=1)[
        "disagreement"
    ]
    assert (task["instance"]["kind"], len(task["instance"]["variables"])) == ("lp-tree", 1)
    assert qpref("batch", "disagreement.jsonl").stdout.endswith("1 matched, 0 mismatched\n")


@pytest.mark.parametrize(
    ("program", "cause", "patience"),
    [
        ("pass", "exited", 30),
        ("import time; time.sleep(60)", "stalled", 0.3),
        ("print('hello')", 'answered "hello"', 30),
    ],
)
def test_crosscheck_ends_when_the_program_misbehaves(program, cause, patience, folder):
    message = refusal("crosscheck", "--command", peer("-c", program), "--time-limit", patience)
    assert cause in message
    assert '"instance"' in message


def test_the_experiment_writes_its_table_and_plot(folder):
    qpref("experiment", "--variables", 6, "--steps", 3, "--samples", 1, "--time-limit", 30, "-o", "runs.csv")
    rows = list(csv.DictReader(Path("runs.csv").read_text().splitlines()))
    assert len({(row["kind"], row["engine"], row["tightness"]) for row in rows}) == len(rows) == 24
    assert (rows[0]["status"], rows[-1]["status"]) == ("optimal", "infeasible")
    assert Path("runs.png").read_bytes().startswith(b"\x89PNG")
