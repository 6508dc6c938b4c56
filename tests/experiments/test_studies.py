"""Whole studies, run as users run them."""

import csv
import json
import shutil
import signal
import sys
from pathlib import Path

import psutil
import pytest
from commands import ENDLESS, ROOT, eventually, qpref, refusal, start, write, write_tasks

import qpref_asp as q
from qpref_asp.experiments import batch, generate, generate_tasks

PAIR = {"better": {"X": "x1", "Y": "y3"}, "worse": {"X": "x3", "Y": "y1"}}
YES = {"task": "dominates", "instance": "instances/three-values.qpref", **PAIR}
WINE = {"task": "solve", "instance": "instances/wine.qpref"}
OF_TASKS = '[[instances]]\ntasks = "t.jsonl"\n[contenders]\n'
OBEDIENT = """
import json, os, sys, time
for line in sys.stdin:
    task = json.loads(line)
    with open("seen.jsonl", "a") as log:
        print(json.dumps(task | {"pid": os.getpid()}), file=log)
    if task["id"] == "crash":
        sys.exit("out of cheese")
    while task["id"] == "hang" and not os.path.exists("go"):
        time.sleep(0.05)
    while task["id"] == "flood":
        print("y" * 100)
    replies = {
        "nonsense": "forty-two",
        "twice": '{"dominates": true}\\n{"dominates": false}',
        "refuse": '{"error": "no theories"}',
        "strange": '{"outcomes": [{"main": "tofu"}]}',
        "best": '{"outcomes": [{"wine": "red", "main": "fish"}]}',
    }
    print(replies.get(task["id"], '{"dominates": true}'), flush=True)
"""
"""A program that does what the id of a task says."""


def program(*words):
    return f"command = {json.dumps([sys.executable, *words])}"


def rows(name="r.csv"):
    found = list(csv.DictReader(Path(name).read_text(encoding="utf-8-sig").splitlines()))
    by_run = {(row["task"], row["contender"]): row for row in found}
    assert len(by_run) == len(found)
    return by_run


def seen():
    lines = Path("seen.jsonl").read_text().splitlines(keepends=True) if Path("seen.jsonl").exists() else []
    return [json.loads(line) for line in lines if line.endswith("\n")]


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_every_contender_gets_every_task(folder):
    Path("study").mkdir()
    shutil.copy(ROOT / "examples" / "peer.py", "study")
    q.save(generate("cp-theory", 3), "study/theory.qpref")
    theory = {"id": "theory", "task": "solve", "instance": "theory.qpref", "n": 1}
    write_tasks("study/t.jsonl", [theory])
    text = f"""
        [[instances]]
        kind = ["cp-net", "lp-tree"]
        variables = [3, 4]
        tightness = 0.3
        queries = 2
        {OF_TASKS}
        shipped = {{}}
        alone = {{ no_shortcuts = true, no_pruning = ["prefix"], shortest = true }}
        paper = {{ engine = "paper" }}
        theirs = {{ {program("peer.py")} }}
    """
    run = qpref("experiment", write("study/s.toml", text), "-o", "r.csv", "--jobs", 2, "--plot", "r.png")
    found = rows()
    assert len(found) == 13 * 4
    assert [key for key, row in found.items() if row["status"] != "answered"] == [("theory", "paper")]
    assert found["theory", "paper"]["status"] == "refused"
    assert "paper, refused in 1 run: the paper has no algorithm for a cp-theory" in run.stdout

    _, *queries = generate_tasks(generate("cp-net", 4), queries=2)
    for result in batch(queries):
        row = found[f"cp-net variables=4 tightness=0.3 {result['id']}", "alone"]
        assert row["answer"] == ("yes" if result["dominates"] else "no")
        assert (row["kind"], row["variables"], row["question"]) == ("cp-net", "4", "dominates")
        assert int(row["calls"]) > 0
    assert Path("r.png").read_bytes().startswith(b"\x89PNG")

    before = Path("r.csv").read_bytes()
    assert "0 runs to do, 52 kept" in qpref("experiment", "study/s.toml", "-o", "r.csv").stdout
    assert Path("r.csv").read_bytes() == before


def test_the_paper_gets_no_credit_for_what_only_the_encodings_answer(folder):
    tasks = [WINE | {"task": "options"}, WINE | {"task": "consistent"}, WINE | {"task": "subsumes"}]
    tasks[-1]["other"] = WINE["instance"]
    write_tasks("t.jsonl", [task | {"id": ""} for task in tasks])
    qpref("experiment", write("s.toml", OF_TASKS + 'paper.engine = "paper"'), "-o", "r.csv")
    assert {task: row["status"] for (task, _), row in rows().items()} == {f"t.jsonl:{n}": "refused" for n in (1, 2, 3)}


def test_a_disagreement_is_exit_code_1_unless_it_is_meant(folder):
    Path("worst").mkdir()
    write("worst/lexicographic.lp", '#include "preferences.lp". #maximize { 1@-L,T,V : above(T,V), level(T,L) }.')
    options = WINE | {"id": "options", "task": "options", "assume": {"wine": "red"}, "expect": {"main": ["fish"]}}
    write_tasks("t.jsonl", [WINE | {"id": "wine"}, options])
    text = OF_TASKS + 'shipped = {}\n[contenders.worst]\nencodings = "worst"\n'
    for _ in ("run", "resumed"):
        printed = qpref("experiment", write("s.toml", text), "-o", "r.csv", code=1).stdout
        assert "on 1 task:\n  wine\n    shipped: main=meat,wine=white\n    worst: main=fish,wine=red\n" in printed
    assert rows()["options", "worst"]["match"] == "true"

    write("s.toml", text + "own_meaning = true")
    assert "answers disagree" not in qpref("experiment", "s.toml", "-o", "r.csv").stdout
    write_tasks("t.jsonl", [YES | {"expect": False}])
    assert "shipped: yes (not what the task expects)" in qpref("experiment", "s.toml", "-o", "r.csv", code=1).stdout


def test_a_program_that_fails_costs_only_its_own_rows(folder):
    write("peer.py", OBEDIENT)
    tasks = [YES | {"id": each, "expect": True} for each in ("crash", "nonsense", "hang", "flood", "refuse", "fine")]
    tasks += [WINE | {"id": "strange"}, WINE | {"id": "best", "where": ["wine = red"]}]
    tasks += [WINE | {"id": "rules", "constraints": [write("r.lp", ":- value(wine,red).")]}]
    write_tasks("t.jsonl", tasks)
    write(
        "s.toml", OF_TASKS + f'ours = {{}}\ntheirs = {{ {program("peer.py")}, time_limit = 3 }}\nnone.command = "./no"'
    )
    qpref("experiment", "s.toml", "-o", "r.csv")

    found = rows()
    assert {found[task["id"], "ours"]["status"] for task in tasks} == {"answered"}
    assert "can't start" in found["fine", "none"]["message"]
    expected = {
        "crash": ("error", "its last words were: out of cheese"),
        "nonsense": ("error", 'the program answered "forty-two"'),
        "hang": ("timeout", ""),
        "flood": ("error", 'the program answered "yyy'),
        "refuse": ("refused", "no theories"),
        "fine": ("answered", ""),
        "strange": ("error", "tofu"),
        "best": ("answered", ""),
        "rules": ("refused", "no ASP constraints"),
    }
    for task, (status, message) in expected.items():
        assert found[task, "theirs"]["status"] == status
        assert message in found[task, "theirs"]["message"]
    assert found["hang", "theirs"]["seconds"] == "3.0"

    sent = {task["id"]: task for task in seen()}
    assert not any("expect" in task for task in sent.values())
    assert len(sent["best"]["instance"]["constraints"]) == len(sent["strange"]["instance"]["constraints"]) + 1
    assert all(is_gone(task["pid"]) for task in sent.values())


def test_a_surplus_line_is_not_taken_for_the_next_answer(folder):
    write("peer.py", OBEDIENT)
    write_tasks("t.jsonl", [YES | {"id": each} for each in ("twice", "next")])
    qpref("experiment", write("s.toml", OF_TASKS + f"theirs = {{ {program('peer.py')} }}\nours = {{}}"), "-o", "r.csv")
    assert rows()["next", "theirs"]["answer"] == "yes"
    assert "more than one line" in rows()["next", "theirs"]["message"]


def test_a_choice_that_is_refuted_counts_even_if_nobody_else_answers(folder):
    instance = {
        "format": 1,
        "kind": "cp-net",
        "variables": {"main": ["meat", "fish"], "wine": ["white", "red"]},
        "preferences": [
            {"variable": "main", "order": ["meat", "fish"]},
            {"variable": "wine", "order": ["white", "red"]},
        ],
    }
    write("peer.py", OBEDIENT)
    write_tasks("t.jsonl", [{"id": "best", "task": "solve", "instance": instance, "n": 1}])
    run = qpref("experiment", write("s.toml", OF_TASKS + f"theirs = {{ {program('peer.py')} }}"), "-o", "r.csv", code=1)
    assert "theirs: main=fish,wine=red (refuted by the shipped encodings)" in run.stdout
    assert "is beaten by the feasible outcome" in rows()["best", "theirs"]["message"]


def test_an_answer_is_read_under_the_contenders_constants(folder):
    write("i.lp", "#const n = 2. kind(cpr_net). domain(x,1..n). prefer(x,1,V+1,V) :- V = 1..n-1.")
    write_tasks("t.jsonl", [{"id": "top", "task": "solve", "instance": "i.lp"}])
    qpref("experiment", write("s.toml", OF_TASKS + 'three.clingo = "-c n=3"'), "-o", "r.csv")
    assert rows()["top", "three"]["answer"] == "x=3"


def test_a_running_study_has_its_results_to_itself_and_stores_nothing_after_an_edit(folder):
    write("peer.py", OBEDIENT)
    write_tasks("t.jsonl", [YES | {"id": each} for each in ("a", "hang")])
    arguments = ["experiment", write("s.toml", OF_TASKS + f"theirs = {{ {program('peer.py')} }}"), "-o", "r.csv"]
    with start(*arguments) as process:
        try:
            eventually(lambda: len(seen()) == 2 and Path("r.csv").exists())
            assert "r.csv: another study is writing this file" in refusal(*arguments)
            write("peer.py", OBEDIENT + "# edited")
        finally:
            write("go", "")
        assert "peer.py: this file changed while the study ran" in process.stderr.read()
        assert process.wait() == 2
    assert "these are a study's results" in refusal("experiment", "-o", "r.csv")
    assert list(rows()) == [("a", "theirs")]


def test_encodings_that_are_broken_or_endless_cost_only_their_own_rows(folder):
    for name, text in {"broken": "a :- b c.", "endless": ENDLESS}.items():
        Path(name).mkdir()
        write(f"{name}/lexicographic.lp", text)
    write_tasks("t.jsonl", [WINE | {"id": "wine"}])
    contenders = 'broken.encodings = "broken"\nendless = { encodings = "endless", time_limit = 0.5 }\nshipped = {}'
    qpref("experiment", write("s.toml", OF_TASKS + contenders), "-o", "r.csv")
    assert "Kept with them: 1 error." in qpref("experiment", "s.toml", "-o", "r.csv").stdout
    assert [row["status"] for row in rows().values()] == ["error", "timeout", "answered"]
    assert "lexicographic.lp:1:" in rows()["wine", "broken"]["message"]


def test_a_program_that_never_reads_a_large_task_times_out(folder):
    write("deaf.py", "import time; time.sleep(600)")
    text = f'time_limit = 0.2\n[[instances]]\nkind = "cp-net"\nvariables = 900\n[contenders.deaf]\n{program("deaf.py")}'
    qpref("experiment", write("s.toml", text), "-o", "r.csv")
    assert [row["status"] for row in rows().values()] == ["timeout"]


@pytest.mark.parametrize("how", ["kill", "interrupt"])
def test_a_study_that_is_stopped_goes_on_where_it_was(folder, how):
    if how == "interrupt" and sys.platform == "win32":
        pytest.skip("Windows can't send Ctrl-C to one process")
    write("peer.py", OBEDIENT)
    write_tasks("t.jsonl", [YES | {"id": each} for each in ("a", "b", "hang", "c")])
    arguments = ["experiment", write("s.toml", OF_TASKS + f"theirs = {{ {program('peer.py')} }}"), "-o", "r.csv"]
    with start(*arguments) as process:
        eventually(lambda: len(seen()) == 3 and Path("r.csv").exists() and Path("r.csv").read_text().count("\n") == 3)
        if how == "kill":
            process.kill()
        else:
            process.send_signal(signal.SIGINT)
            assert "Interrupted with 2 runs to go" in process.stdout.read()
            assert process.wait() == 130
    eventually(lambda: is_gone(seen()[-1]["pid"]))

    write("go", "")
    assert "2 runs to do, 2 kept" in qpref(*arguments).stdout
    assert [task["id"] for task in seen()] == ["a", "b", "hang", "hang", "c"]
    assert [row["status"] for row in rows().values()] == ["answered"] * 4


def test_a_study_runs_on_a_cluster(folder, cluster):
    address, *_ = cluster
    Path("mine").mkdir()
    shutil.copy(ROOT / "encodings" / "flips.lp", "mine")
    shutil.copy(ROOT / "examples" / "peer.py", ".")
    write_tasks("t.jsonl", [YES | {"expect": True}])
    text = '[[instances]]\nkind = "cp-net"\nvariables = 4\nqueries = 1\n' + OF_TASKS
    text += f'mine.encodings = "mine"\ntheirs = {{ {program("peer.py")} }}'
    qpref("experiment", write("s.toml", text), "-o", "r.csv", "--scheduler", address)
    assert [row["status"] for row in rows().values()] == ["answered"] * 6
    assert rows()["t.jsonl:1", "theirs"]["match"] == "true"
