"""The command line's contract: JSON, exit codes, time limits, Ctrl-C and faults."""

import json
import os
import signal
import sys
from pathlib import Path

import pytest
from commands import ENDLESS, pigeons, qpref, qpref_json, refusal, start, write
from samples import SAMPLES

import qpref_asp as q

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals, terminals or limits")
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits and devices")
pytestmark = pytest.mark.usefixtures("folder")
WINE, TRIP = "instances/wine.qpref", "instances/trip.qpref"


def one_easy_outcome(kind="cpr-net"):
    """The best outcome is there at once; the next needs the proof about pigeons."""
    data = pigeons(kind=kind)
    names = list(data["variables"])
    data["variables"] = {"mode": ["easy", "hard"]} | data["variables"]
    data["preferences"] += [{"variable": "mode", "order": ["easy", "hard"]}]
    for table in data["constraints"]:
        table["scope"], table["forbidden"] = ["mode", *table["scope"]], [["hard", *row] for row in table["forbidden"]]
    data["constraints"] += [{"formula": f"mode = easy -> {name} = 1"} for name in names]
    return write("hard.json", data | ({"importance": [["mode", *names]]} if kind == "cpr-net" else {}))


def test_version():
    assert qpref("--version").stdout == f"qpref {q.__version__}\n"


def test_solve():
    answer = qpref_json("solve", WINE, "-n", 0, "--assume", '{"main": "fish"}')
    assert answer == {"status": "optimal", "outcomes": [{"main": "fish", "wine": wine} for wine in ("white", "red")]}
    assert qpref_json("solve", WINE, "--assume", " main = meat, wine=red") == {"status": "infeasible", "outcomes": []}
    assert qpref("solve", WINE, "--assume", "main=meat,wine=red").stdout.startswith("Infeasible")
    assert "-n 0" in qpref("solve", TRIP).stdout


def test_dominates_and_compare():
    flips = [{"variable": "C", "value": "c1"}]
    answer = qpref_json("dominates", "instances/chain.qpref", "A=a1,B=b1,C=c1", "A=a1,B=b1,C=c2")
    assert (answer["dominates"], answer["flips"]) == (True, flips)
    assert qpref_json("compare", WINE, "main=fish,wine=white", "main=meat,wine=red") == {
        "relation": "worse",
        "variable": "main",
    }
    write("net.xml", SAMPLES["net.xml"])
    assert qpref_json("dominates", write("query.xml", SAMPLES["query.xml"]))["dominates"] is True


@pytest.mark.parametrize(
    ("outcome", "message"),
    [
        ("main=fish", "BETTER: no value is given for wine"),
        ("main=fish,wien=red", 'there is no variable "wien"; did you mean "wine"?'),
        ("main=fish,wine=red,main=meat", 'the variable "main" is repeated'),
        ('{"main": "fish", "main": "meat"}', 'the key "main" is repeated'),
        ("main", 'expected VARIABLE=VALUE, not "main"'),
    ],
)
def test_a_bad_outcome_is_named(outcome, message):
    assert message in refusal("dominates", WINE, outcome, "main=meat,wine=red")


def test_check_and_explain():
    report = qpref_json("check", "instances/chain.qpref")
    assert report["arcs"] == [{"from": a, "to": b, "dependency": "total"} for a, b in ["AB", "BC"]]
    assert (report["feasible"], report["total_order"], len(report["incomparable"])) == (True, False, 2)
    assert (report["kind"], report["non_ordered_pairs"], report["open_pairs"]) == ("cp-net", [["A", "C"]], [])
    assert qpref_json("explain", WINE)["lost"] == [{"variable": "wine", "wanted": "red", "conflict": ["sold_out"]}]
    clash = qpref_json("explain", WINE, "main=meat,wine=red")
    assert (clash["verdict"], clash["conflict"], clash["choices"]) == ("infeasible", ["sold_out"], ["main", "wine"])
    assert qpref_json("explain", WINE, "main=fish,wine=red")["better"] == {"main": "meat", "wine": "white"}


def test_names_print_as_typed():
    names = ["[bold]", "007", "7", "日本語", "a\\b", '"q"', "Red", "red"]
    q.save(q.CPNet({name: [name] for name in names}, []), "names.json")
    run = qpref("solve", "names.json", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert [line.split() for line in run.stdout.splitlines()[3:11]] == [[name, name] for name in names]


def independent(size):
    names = [f"x{i}" for i in range(size)]
    q.save(q.CPNet({x: ["a", "b"] for x in names}, [q.Statement(x, ["a", "b"]) for x in names]), "free.json")


def test_elicit_saves_at_the_end_of_input_and_goes_on():
    independent(3)
    run = qpref("elicit", "free.json", "-o", "half.qpref", "--json", stdin="x0\nundo\nnonsense\nx1\n", code=130)
    assert json.loads(run.stdout.splitlines()[0]) == {"ask": ["x0", "x1"]}
    assert "open pairs" in refusal("solve", "half.qpref")
    assert qpref_json("check", "half.qpref")["open_pairs"] == [["x0", "x2"], ["x1", "x2"]]
    assert "x1 > x0 > x2" in qpref("elicit", "half.qpref", "-o", "half.qpref", stdin="x0\n").stdout


def test_elicit_refuses_before_the_first_question():
    write("partial.qpref", "cp-net\nvariable a: 1, 2\nvariable b: 1, 2\na: 1 > 2\nb: 1 > 2 if a = 1")
    assert "b has no order where a = 2" in refusal("elicit", "partial.qpref", "-o", "out.json")
    independent(3)
    assert "no folder" in refusal("elicit", "free.json", "-o", "missing/out.json")
    assert "would lose" in refusal("elicit", "free.json", "-o", "out.xml")


@posix
def test_elicit_saves_on_ctrl_c():
    independent(4)
    with start("elicit", "free.json", "-o", "half.json", "--json") as process:
        process.stdout.readline()
        print("x1", file=process.stdin, flush=True)
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 130
    assert q.load("half.json").importance == (("x1", "x0"),)


@pytest.mark.parametrize("kind", ["cpr-net", "cp-net"])
def test_the_time_limit_keeps_what_is_proved(kind):
    answer = qpref_json("solve", one_easy_outcome(kind), "-n", 0, "--time-limit", 3, code=3)
    assert (answer["status"], [outcome["mode"] for outcome in answer["outcomes"]]) == ("timeout", ["easy"])


def test_the_time_limit_works_while_grounding():
    assert qpref_json("solve", WINE, "-c", write("r.lp", ENDLESS), "--time-limit", 0.5, code=3)["status"] == "timeout"


def test_what_the_time_limit_leaves_undecided_is_null():
    write("hard.json", pigeons())
    report = qpref_json("check", "hard.json", "--time-limit", 3, code=3)
    assert (report["feasible"], report["total_order"]) == (None, True)
    assert qpref_json("explain", "hard.json", "--time-limit", 0.3, code=3) == {"verdict": None}
    pair = ["main=fish,wine=red", "main=meat,wine=red", "--time-limit", 0]
    assert qpref_json("dominates", WINE, *pair, code=3)["dominates"] is None
    assert qpref_json("compare", WINE, *pair, code=3) == {"relation": None}


@posix
def test_ctrl_c_keeps_what_is_proved():
    with start("solve", one_easy_outcome(), "-n", 0, "--json") as process:
        opening = process.stdout.read(20)
        process.send_signal(signal.SIGINT)
        answer = json.loads(opening + process.stdout.read())
        assert (process.wait(30), answer["status"], len(answer["outcomes"])) == (130, "timeout", 1)


@posix
def test_progress_shows_on_a_terminal_and_ctrl_c_works_while_grounding():
    screen, terminal = os.openpty()
    with start(
        "solve", WINE, "-c", write("r.lp", ENDLESS), stderr=terminal, env=os.environ | {"TERM": "xterm"}
    ) as process:
        os.close(terminal)
        seen = b""
        while b"grounding" not in seen:
            seen += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        assert (process.wait(30), process.stdout.read()[:11]) == (130, "Interrupted")
    os.close(screen)


def test_a_closed_pipe_ends_quietly():
    qpref("generate", "cpr-net", "--variables", 30, "-o", "many.json")
    with start("solve", "many.json", "-n", 0) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (141, "")


def limited(name, amount):
    import resource

    return lambda: resource.setrlimit(getattr(resource, name), (amount, amount))


@linux
def test_a_full_disk_loses_nothing():
    write("out.json", "precious")
    assert "can't write it" in refusal("convert", TRIP, "-o", "out.json", preexec_fn=limited("RLIMIT_FSIZE", 100))
    assert (Path("out.json").read_text(), len(list(Path().iterdir()))) == ("precious", 2)
    with Path("/dev/full").open("w") as full, start("solve", WINE, stdout=full) as process:
        assert (process.wait(60), process.stderr.read()) == (
            2,
            "error: can't write the output: No space left on device\n",
        )


@linux
def test_running_out_of_memory():
    rules = write("r.lp", "p(1..2000000000).")
    assert "out of memory" in refusal("solve", WINE, "-c", rules, preexec_fn=limited("RLIMIT_AS", 500 * 2**20))


def test_missing_files_folders_and_programs():
    assert "nowhere.json: can't read it" in refusal("solve", "nowhere.json")
    assert "there is no folder missing" in refusal("convert", WINE, "-o", "missing/out.json")
    assert "the extension chooses the format" in refusal("reduce", WINE, "main=fish", "-o", "out.txt")
    assert "needs Graphviz" in refusal("draw", WINE, "-o", "out.svg", env=os.environ | {"PATH": ""})
    assert [path.name for path in Path().iterdir()] == ["instances"]


def test_shell_completion():
    asking = {"_QPREF_COMPLETE": "complete_bash", "COMP_WORDS": "qpref solve --ass", "COMP_CWORD": "2"}
    assert qpref(env=os.environ | asking).stdout.split() == ["--assume"]


def test_standard_output_as_the_file_is_json_with_json(folder):
    assert qpref_json("convert", "instances/wine.qpref", "-o", "-")["kind"] == "cpr-net"
    assert "not JSON" in refusal("draw", "instances/wine.qpref", "-o", "-", "--json")


def test_an_empty_batch_leaves_no_stale_results(folder):
    qpref("batch", write("none.jsonl", ""), "-o", write("out.jsonl", "stale"))
    assert (folder / "out.jsonl").read_text() == ""
