"""What a study's file says, and how its faults are reported."""

import re
import shutil
from pathlib import Path

import pytest
from commands import INSTANCES, ROOT, refusal, write, write_tasks

import qpref_asp as q
from qpref_asp.experiments.studies.reader import read_study

GRID = '[[instances]]\nkind = "cp-net"\n'
SHIPPED = "[contenders]\nshipped = {}\n"
WINE = {"task": "solve", "instance": "instances/wine.qpref"}


def study_of(text):
    return read_study(write("s.toml", text))


def test_lists_are_axes_and_each_instance_has_its_tasks(folder):
    study = study_of(GRID + "variables = [4, 5]\nseed = [1, 2, 3]\nuniform = true\nqueries = 2\n" + SHIPPED)
    assert study.columns == ["kind", "variables", "seed", "uniform"]
    assert len(study.tasks) == 2 * 3 * 3
    assert [task.name for task in study.tasks[:3]] == [
        f"cp-net variables=4 seed=1 uniform=true {each}" for each in ("solve", "dominates-1", "dominates-2")
    ]
    only = study_of(GRID + 'queries = 2\nquestion = "dominates"\n' + SHIPPED)
    assert [task.question for task in only.tasks] == ["dominates", "dominates"]


def test_a_contender_has_the_options_of_the_commands(folder):
    shutil.copytree(ROOT / "encodings", "sub/mine")
    text = """time_limit = 3
        [[instances]]
        kind = "lp-tree"
        [contenders]
        a = { no_shortcuts = true, no_pruning = "late", pruning = ["prefix"], encodings = "mine", clingo = "-t 2" }
        [contenders.b]
        engine = "paper"
        propagation = "none"
        time_limit = 7
    """
    a, b = read_study(write("sub/s.toml", text)).contenders
    assert a.options == q.Options(
        shortcuts=False,
        pruning=("ordering", "prefix", "suffix", "forward"),
        trusted_pruning=("prefix",),
        encodings=str(Path("sub/mine")),
        clingo=("-t", "2"),
    )
    assert (b.options.engine, b.options.propagation) == ("paper", "none")
    assert (a.time_limit, b.time_limit) == (3, 7)
    assert [each.time_limit for each in read_study("sub/s.toml", 1).contenders] == [1, 7]


def test_tasks_keep_their_ids_unless_those_are_missing_or_taken(folder):
    write_tasks("a.jsonl", [WINE | {"id": "x"}, WINE, WINE | {"id": "x"}])
    write_tasks("b.jsonl", [WINE | {"id": "x"}, WINE | {"id": 7, "task": "options"}])
    study = study_of('[[instances]]\ntasks = ["a.jsonl", "b.jsonl"]\n' + SHIPPED)
    assert [task.name for task in study.tasks] == ["x", "a.jsonl:2", "x (a.jsonl:3)", "x (b.jsonl:1)", "7"]


FAULTS = {
    '1:1: unknown key "time_limt"; did you mean "time_limit"?': "time_limt = 5\n" + GRID + SHIPPED,
    '6:1: unknown key "varaibles"; did you mean "variables"?':
        GRID + "# varaibles = 3\n" + GRID + "varaibles = 3\n" + SHIPPED,
    '3:1: unknown key "in-degree"; did you mean "in_degree"?': GRID + "in-degree = 3\n" + SHIPPED,
    '5:25: unknown key "no_prunning"; did you mean "no_pruning"?':
        GRID + SHIPPED + "b = { shortest = true,  no_prunning = [] }",
    '3:2: unknown key "contender"; did you mean "contenders"?': GRID + "[contender]\na = {}",
    '6:2: unknown key "engin"': GRID + SHIPPED + '[contenders."a b"]\n"engin" = "paper"',
    '3:1: "time_limit" doesn\'t belong here; put it at the top': GRID + "time_limit = 5\n" + SHIPPED,
    '5:7: "n" doesn\'t belong here; all contenders get the same question': GRID + SHIPPED + "b = { n = 2 }",
    '2:1: there is no kind "cpnet"; did you mean "cp-net"?': '[[instances]]\nkind = "cpnet"\n' + SHIPPED,
    '5:7: there is no pruning rule "prefx"; did you mean "prefix"?': GRID + SHIPPED + 'b = { no_pruning = ["prefx"] }',
    '5:7: there is no engine "papr"': GRID + SHIPPED + 'b = { engine = "papr" }',
    '3:1: "variables" takes a whole number, not the text "10"': GRID + 'variables = [5, "10"]\n' + SHIPPED,
    '3:1: "seed" takes a whole number, not true': GRID + "seed = true\n" + SHIPPED,
    '3:1: "queries" takes a whole number, not a list': GRID + "queries = [1, 2]\n" + SHIPPED,
    '3:1: "branching" is for the kind "lp-tree"': GRID + "branching = [0.1, 0.5]\n" + SHIPPED,
    "3:1: an empty list": GRID + "seed = []\n" + SHIPPED,
    "3:1: this list has a value twice": GRID + "seed = [1, 1]\n" + SHIPPED,
    '4:1: an earlier table has the task "cp-net solve" too': GRID + GRID + SHIPPED,
    "2:1: cp-net domain=1: a domain needs at least two values": GRID + "domain = [2, 1]\n" + SHIPPED,
    "3:1: say how many dominance queries": GRID + 'question = "dominates"\n' + SHIPPED,
    "3:1: these queries would not be asked": GRID + 'queries = 1\nquestion = "solve"\n' + SHIPPED,
    "2:1: over the limit of 100,000 runs":
        GRID + f"seed = {list(range(999))}\nvariables = {list(range(999))}\n" + SHIPPED,
    "2:1: over the limit of 100,000 runs in": GRID + "queries = 1_000_000_000_000\n" + SHIPPED,
    "1:1: a time limit is a number of seconds above 0": "time_limit = nan\n" + GRID + SHIPPED,
    '5:7: "propagation" is for the paper engine, and would have no effect on the asp':
        GRID + SHIPPED + 'b = { propagation = "none" }',
    '5:25: "no_pruning" is for the asp engine': GRID + SHIPPED + 'b = { engine = "paper", no_pruning = "prefix" }',
    '5:22: "encodings" is for the asp engine, and would have no effect on a command':
        GRID + SHIPPED + 'b = { command = "x", encodings = "y" }',
    "5:7: mine: there is no such folder": GRID + SHIPPED + 'b = { encodings = "mine" }',
    "5:7: can't start": GRID + SHIPPED + 'b = { command = " " }',
    "5:22: lib.py: can't read it": GRID + SHIPPED + 'b = { command = "x", files = ["lib.py"] }',
    "5:1: a contender is a table": GRID + SHIPPED + 'b = "python b.py"',
    " a study needs a line [contenders]": GRID,
    " a study needs a line [[instances]]": SHIPPED,
    '2:1: these instances need a "kind"': "[[instances]]\nseed = 1\n" + SHIPPED,
    "2:1: none.jsonl: can't read it": '[[instances]]\ntasks = "none.jsonl"\n' + SHIPPED,
    '2:1: "kind" is for generated instances': GRID + 'tasks = "t.jsonl"\n' + SHIPPED,
    "2:8: this is not TOML: invalid value; text goes in straight": "[[instances]]\nkind = “cp-net”\n" + SHIPPED,
    "3:7: this is not TOML: there is an invisible character here, U+00A0": GRID + "seed =\xa01\n" + SHIPPED,
    "2:13: this is not TOML: a backslash": '[[instances]]\ntasks = "a\\mine"\n' + SHIPPED,
    "3:16: this is not TOML: this key is repeated": GRID + 'kind = "cp-net"\n' + SHIPPED,
    "3:10: this is not TOML: unclosed array": GRID + "seed = [1 \t",
    " its brackets are nested too deeply": "a = " + "[" * 5000,
}  # fmt: skip


@pytest.mark.parametrize("message", FAULTS)
def test_a_fault_has_its_place_and_cause(message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(q.InputError, match="^" + re.escape(f"s.toml:{message}")):
        study_of(FAULTS[message])


@pytest.mark.parametrize(
    ("task", "message"),
    [
        (WINE | {"asume": {}}, 't.jsonl:2: asume: unknown key "asume"; did you mean "assume"?'),
        (WINE | {"constraints": ["none.json"]}, "t.jsonl:2: none.json: can't read it"),
    ],
)
def test_a_task_that_nobody_could_run_is_refused_with_its_line(task, message, folder):
    write_tasks("t.jsonl", [WINE, task])
    with pytest.raises(q.InputError, match=re.escape(message)):
        study_of('[[instances]]\ntasks = "t.jsonl"\n' + SHIPPED)


def test_the_command_shows_the_line_and_runs_nothing(folder):
    write("s.toml", GRID + "sed = 1\n" + SHIPPED)
    assert refusal("experiment", "s.toml", "-o", "r.csv") == (
        'error: s.toml:3:1: unknown key "sed"; did you mean "seed"?\n  | sed = 1\n  | ^\n'
    )
    assert "--steps has no effect on a study" in refusal("experiment", "s.toml", "-o", "r.csv", "--steps", 3)
    assert not Path("r.csv").exists()


@pytest.mark.parametrize("path", sorted((INSTANCES / "studies").glob("*.toml")), ids=lambda path: path.name)
def test_the_shipped_studies_are_sound(path):
    study = read_study(path)
    assert study.tasks
    assert len(study.contenders) > 1
