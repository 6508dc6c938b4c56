"""`encode --to` and `-o`: what is written where, and what is refused."""

from pathlib import Path

import pytest
from commands import qpref, qpref_json, refusal, write

import qpref_asp as q
from qpref_asp.formats import output

pytestmark = pytest.mark.usefixtures("folder")
WINE = "instances/wine.qpref"
PAIR = ["main=meat,wine=red", "main=fish,wine=red"]
OUTCOMES = [{"main": "meat", "wine": "red"}, {"main": "fish", "wine": "red"}]
PDDL = [*PAIR, "--to", "pddl", "-o", "task"]
CNF = ["--to", "cnf", "-o", "out"]


def read(path):
    return Path(path).read_text(encoding="utf-8")


def listing(path="."):
    return sorted(each.name for each in Path(path).iterdir())


def test_asp_goes_to_a_file_as_it_is_printed():
    assert qpref("encode", WINE, "--to", "asp", "-o", "wine.lp").stdout == "Wrote wine.lp.\n"
    assert read("wine.lp") == qpref("encode", WINE).stdout == q.encode(q.load(WINE))


def test_cnf_takes_every_part_of_a_question():
    write("more.qpref", "constraint main = fish -> wine = white")
    options = ["-c", "more.qpref", "--better-than", PAIR[1], "--assume", "wine!=red", "--where", "main = fish"]
    question = {"better_than": OUTCOMES[1], "assume": {"wine": "white"}, "where": "main = fish"}
    assert qpref("encode", WINE, "--to", "cnf", *options).stdout == q.to_cnf(q.load(WINE, "more.qpref"), **question)


def test_every_assumption_holds():
    repeated = ["--assume", PAIR[0], "--assume", "main=meat|fish"]
    assert qpref("encode", WINE, "--to", "cnf", *repeated).stdout == q.to_cnf(q.load(WINE), assume=OUTCOMES[0])
    assert qpref_json("solve", WINE, "--assume", "main=meat", "--assume", "wine=red")["status"] == "infeasible"
    assert qpref_json("options", WINE, "--assume", "main=meat", "--assume", "main=fish")["options"]["wine"] == []
    write("disks.csv", "name,size\nA,1 TB\nB,1000 GB\nC,2 TB\n")
    same_size = ["--assume", "size=1 TB", "--assume", "size=1000 GB"]
    assert qpref_json("options", "disks.csv", *same_size)["options"]["name"] == ["A", "B"]


def test_cnf_needs_no_preferences():
    qpref("encode", "instances/phone.uvl", *CNF)
    assert read("out") == q.to_cnf(q.load("instances/phone.uvl"))


def test_pddl_goes_to_a_new_folder_or_an_old_one():
    write("rules.lp", ":- value(wine,red).")
    assert qpref("encode", WINE, *PDDL, "-c", "rules.lp").stdout == "Wrote task.\n"
    assert (read("task/domain.pddl"), read("task/problem.pddl")) == q.to_pddl(q.load(WINE), *OUTCOMES)
    write("task/notes.txt", "mine")
    qpref("encode", WINE, *PAIR[::-1], *PDDL[2:])
    assert read("task/problem.pddl") == q.to_pddl(q.load(WINE), *OUTCOMES[::-1])[1]
    assert listing("task") == ["domain.pddl", "notes.txt", "problem.pddl"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([WINE, *CNF, "--horizon", "3"], "--horizon has no effect with --to cnf"),
        ([WINE, *CNF, "--no-pruning", "prefix"], "--no-pruning has no effect with --to cnf"),
        ([WINE, *PDDL, "--pruning", "prefix"], "--pruning has no effect with --to pddl"),
        ([WINE, *PDDL, "--encodings", "instances"], "--encodings has no effect with --to pddl"),
        ([WINE, *PDDL, "--assume", "main=fish"], "--assume has no effect with --to pddl"),
        ([WINE, "--better-than", PAIR[0]], "--better-than has no effect with --to asp; it is for --to cnf"),
        ([WINE, "--where", "main = fish"], "--where has no effect with --to asp"),
        ([WINE, *PAIR, *CNF], "--to cnf takes no BETTER and WORSE"),
        ([WINE, *PDDL[2:]], "give BETTER and WORSE"),
        ([WINE, *PDDL[:-2]], "-o FOLDER"),
        ([WINE, *PDDL[:-1], ""], "-o needs a name"),
        ([WINE, *PDDL[:-1], "no/task"], "there is no folder no"),
        ([WINE, *PDDL[:-1], "instances/flats.csv"], "it is a file, and not a folder"),
        ([WINE, "-o", "wine.cnf"], "wine.cnf: a .cnf file is for --to cnf, but this is --to asp"),
        ([WINE, *CNF, "--better-than", "main=meat"], "--better-than: no value is given for wine"),
        ([WINE, *CNF, "--better-than", PAIR[0], "--better-than", PAIR[1]], "--better-than takes one outcome"),
        (["instances/chain.qpref", *CNF, "--better-than", "A=a1,B=b1,C=c1"], "chain.qpref: this is a cp-net"),
        ([WINE, *CNF, "-c", "rules.lp"], 'rules.lp:3:3: the constraint "rules.lp" is in ASP'),
    ],
)
def test_a_refusal_writes_nothing(arguments, message):
    write("rules.lp", "% Sold out.\n%* For now. *%\n  :- value(wine,red).")
    assert message in refusal("encode", *arguments)
    assert listing() == ["instances", "rules.lp"]


@pytest.mark.parametrize(
    ("arguments", "target"),
    [
        (["encode", WINE, "--to", "cnf"], WINE),
        (["encode", "instances/flats.qpref", "--to", "cnf"], "instances/flats.csv"),
        (["encode", WINE, "-c", "mine/rules.lp"], "mine/../mine/rules.lp"),
        (["encode", WINE, "--encodings", "mine"], "mine/nets.lp"),
        (["batch", "tasks.jsonl"], "instances/flats.csv"),
    ],
)
def test_an_output_never_replaces_what_it_comes_from(arguments, target):
    Path("mine").mkdir()
    write("mine/rules.lp", ":- value(wine,red).")
    write("mine/nets.lp", "% mine")
    write("tasks.jsonl", {"task": "solve", "instance": "instances/flats.qpref"})
    before = read(target)
    assert "would replace this file" in refusal(*arguments, "-o", target)
    assert read(target) == before


def test_an_unfinished_net_has_feasible_outcomes_but_no_better_ones():
    net = q.CPRNet(dict.fromkeys("xy", ("a", "b")), [q.Statement(x, ["a", "b"]) for x in "xy"])
    outcome = {"x": "a", "y": "a"}
    assert "p cnf" in q.to_cnf(net)
    with pytest.raises(q.InputError, match="unfinished"):
        q.to_cnf(net, better_than=outcome)
    with pytest.raises(q.InputError, match="unfinished"):
        q.to_pddl(net, outcome, outcome)


def test_facts_for_other_encodings_are_not_dropped_in_silence():
    write("own.lp", q.dumps(q.load(WINE), "lp") + "mood(good).\n")
    with pytest.warns(q.InputWarning, match="mood/1 has no effect"):
        q.to_cnf(q.load("own.lp"))
    with pytest.warns(q.InputWarning, match="mood/1 has no effect"):
        q.to_pddl(q.load("own.lp"), *OUTCOMES)


def test_no_domain_is_written_without_its_problem():
    Path("task/problem.pddl").mkdir(parents=True)
    assert "problem.pddl: can't write it: it is a folder" in refusal("encode", WINE, *PDDL)
    assert listing("task") == ["problem.pddl"]


def test_a_disk_that_fills_up_at_the_second_file_leaves_no_folder(monkeypatch):
    written = []

    def fsync(descriptor):
        if written:
            raise OSError(28, "No space left on device")
        written.append(descriptor)

    monkeypatch.setattr(output.os, "fsync", fsync)
    with pytest.raises(q.InputError, match="task: can't write it: No space left"):
        output.write_folder("task", {"domain.pddl": "one", "problem.pddl": "two"})
    assert listing() == ["instances"]
