"""The program in `examples/peer.py`."""

import itertools
import json
import subprocess
import sys

import pytest
from commands import ROOT

from qpref_asp.experiments import batch, crosscheck
from qpref_asp.experiments.generators import Recipe
from qpref_asp.experiments.generators.small_tasks import small_tasks
from qpref_asp.experiments.simpler_tasks import simpler_tasks

# Without site-packages, so that it can import only the standard library.
PEER = [sys.executable, "-I", "-S", str(ROOT / "examples" / "peer.py")]
KINDS = ["cp-net", "cpr-net", "lp-tree", "cp-theory"]
NET = {
    "format": 1,
    "kind": "cp-net",
    "variables": {"a": ["1", "2"], "b": ["1", "2"]},
    "preferences": [{"variable": "a", "order": ["2", "1"]}, {"variable": "b", "order": ["1", "2"]}],
}


def replies(lines):
    run = subprocess.run(PEER, input="\n".join(lines), capture_output=True, encoding="utf-8", check=True)
    return [json.loads(line) for line in run.stdout.splitlines()]


def assert_answers_as_we_do(tasks):
    expecting = []
    for task, reply in zip(tasks, replies(map(json.dumps, tasks)), strict=True):
        assert reply["id"] == task.get("id")
        key = "outcomes" if task["task"] == "solve" else "dominates"
        expecting.append(task | {"expect": reply[key]})
    assert [result["match"] for result in batch(expecting)] == [True] * len(tasks)


def test_it_passes_a_crosscheck():
    found = crosscheck(PEER, count=200, kinds=KINDS)
    assert (found.checked, found.disagreement) == (200, None)


@pytest.mark.parametrize("kind", KINDS)
def test_it_answers_the_tasks_that_shrinking_sends(kind):
    tasks = []
    for task in itertools.islice(small_tasks(1, [kind], ["solve"], partial=True), 3):
        tasks += itertools.islice(simpler_tasks(task), 0, 30, 3)
    assert_answers_as_we_do(tasks)


@pytest.mark.parametrize("kind", KINDS)
def test_it_answers_generated_tasks(kind):
    assert_answers_as_we_do(list(Recipe(kind=kind, variables=7, forced=True, queries=4).tasks()))


@pytest.mark.parametrize("seed", range(3))
def test_it_answers_on_cp_nets_with_cycles(seed):
    recipe = Recipe(kind="cp-net", variables=5, seed=seed, cyclic=0.8, partial=0.2, forced=True, queries=4)
    assert_answers_as_we_do(list(recipe.tasks()))


def test_it_reads_regardless_and_allowed_tuples():
    first, second = NET["preferences"]
    theory = NET | {"kind": "cp-theory", "preferences": [first | {"regardless": ["b"]}, second]}
    theory["constraints"] = [{"scope": ["a", "b"], "allowed": [["2", "2"], ["1", "1"]]}]
    assert_answers_as_we_do([{"task": "solve", "instance": theory, "n": 0}])


def test_it_refuses_what_it_does_not_support_and_goes_on():
    def solve(**changes):
        return {"task": "solve", "instance": NET | changes}

    def ordering(order, **more):
        return solve(preferences=[{"variable": "a", "order": order, **more}])

    refused = {
        'the task "options"': {"task": "options", "instance": NET},
        'the key "where"': solve() | {"where": ["a = 1"]},
        'the key "ranked"': solve() | {"ranked": True},
        "not inside the task": {"task": "solve", "instance": "net.qpref"},
        'the key "derived"': solve(derived={"c": "a + b"}),
        'the key "formula"': solve(constraints=[{"formula": "a = 1"}]),
        "2 in place of a value of a": solve(constraints=[{"scope": ["a"], "forbidden": [[2]]}]),
        'the order "lowest"': ordering("lowest"),
        '["1", "2"] in place of a value': ordering([["1", "2"]]),
        "null in place of a value": ordering(["1", None]),
        "1 in place of a value of b": ordering(["1", "2"], when={"b": 1}),
        "an unfinished CPR-net": solve(kind="cpr-net"),
        "malformed": {"task": "dominates", "instance": NET},
    }
    lines = [json.dumps(task | {"id": cause}) for cause, task in refused.items()]
    *refusals, not_json, answered = replies([*lines, "{", json.dumps(solve())])
    assert [reply["id"] for reply in refusals if reply["id"] in reply["error"]] == list(refused)
    assert "malformed" in not_json["error"]
    assert answered["outcomes"] == [{"a": "2", "b": "1"}]
