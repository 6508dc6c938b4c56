"""`--where`: a constraint for one question."""

import pytest
from cases import Case, all_kinds, randoms
from commands import qpref, qpref_json, refusal, results, write, write_tasks
from hypothesis import given

import qpref_asp as q

WINE = "instances/wine.qpref"
FLATS = "instances/flats.qpref"


@pytest.mark.filterwarnings("ignore::qpref_asp.InputWarning")
@given(randoms, all_kinds)
def test_it_means_what_the_constraint_would_and_leaves_no_trace(rng, kind):
    case = Case(rng, kind, size=3)
    reasoner = q.Reasoner(case.load())
    formula, holds = case._formula_constraint()
    feasible = list(filter(holds, case.feasible()))
    preferences = case.preferences
    assert preferences.same(list(reasoner.solve(where=formula["formula"])), preferences.best(feasible))
    options = reasoner.options(where=formula["formula"])
    assert {x: set(options[x]) for x in case.variables} == {x: {each[x] for each in feasible} for x in case.variables}
    assert preferences.same(list(reasoner.solve()), case.best())


def test_the_commands_take_it_several_times(folder):
    fish = {"main": "fish", "wine": "red"}
    both = ["--where", "main = fish", "--where", "wine != white"]
    assert qpref_json("solve", WINE, *both)["outcomes"] == [fish]
    assert qpref_json("options", WINE, *both)["options"] == {"main": ["fish"], "wine": ["red"]}
    assert qpref_json("explain", WINE, "main=fish,wine=red", *both)["verdict"] == "optimal"
    assert qpref_json("explain", WINE, "main=fish,wine=white", *both)["conflict"] == ["where#2"]


def test_a_task_takes_it(folder):
    tasks = [{"id": "fish", "task": "solve", "instance": WINE, "n": 1, "where": ["main = fish"]}]
    answer = results(qpref("batch", write_tasks("tasks.jsonl", tasks), "--json"))["fish"]
    assert answer["outcomes"] == [{"main": "fish", "wine": "white"}]


def test_it_may_read_a_column_that_the_instance_does_not(folder):
    write("disks.csv", "name,price,size\nA,€50,500 GB\nB,€80,1 TB\nC,€90,2 TB\n")
    reasoner = q.Reasoner(q.load(write("disks.qpref", 'use "disks.csv"\nprice: lowest\n')))
    assert list(reasoner.solve(where="size >= 1000 GB")) == [{"price": "80"}]
    assert list(reasoner.solve(where=['name contains "c"', "price between 60 and 90"])) == [{"price": "90"}]
    assert list(reasoner.solve()) == [{"price": "50"}]


def test_a_fault_is_shown_in_its_formula(folder):
    assert 'where `rnt < 3`: there is no variable "rnt"; did you mean "rent"?' in refusal(
        "solve", FLATS, "--where", "rnt < 3"
    )
    assert "where `rent <`" in refusal("options", FLATS, "--where", "rent <")
