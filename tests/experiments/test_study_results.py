"""The file of a study's results: what it keeps, what is run again, and what the plots make of it."""

import csv
import re
import shutil
from pathlib import Path

import pytest
from commands import ROOT, write, write_tasks

import qpref_asp as q
from qpref_asp.experiments.studies import plots, summary
from qpref_asp.experiments.studies.reader import read_study
from qpref_asp.experiments.studies.results import Results
from qpref_asp.experiments.studies.rows import Row
from qpref_asp.experiments.studies.stamps import check_unchanged

STUDY = """time_limit = 5
[[instances]]
kind = "cp-net"
variables = [4, 5]
[[instances]]
tasks = "t.jsonl"
[contenders]
shipped = {}
mine = { encodings = "mine" }
"=café" = { command = "python peer.py -m solver.main calls.log", files = "lib.txt" }
"""
FLATS = {"id": "flats", "task": "solve", "instance": "instances/flats.qpref"}
ANSWERED = Row(status="answered", seconds=1.5, answer="-x=1; -x=2", answer_hash="a")


@pytest.fixture
def finished(folder):
    """A study of 3 tasks and 3 contenders, with all its rows."""
    Path("mine").mkdir()
    shutil.copy(ROOT / "encodings" / "flips.lp", "mine")
    Path("solver").mkdir()
    for name in ("peer.py", "solver/search.py", "calls.log", "lib.txt"):
        write(name, "")
    write_tasks("t.jsonl", [FLATS])
    assert len(resume()) == 9


def resume(text=STUDY, row_for=lambda _: ANSWERED):
    """Go on with a study as the command does, and return the runs that were missing."""
    results = Results(read_study(write("s.toml", text)), "r.csv")
    missing = results.missing()
    for run in reversed(missing):
        results.add(run, row_for(run))
    results.finish()
    return {(run.task.name, run.contender.name) for run in missing}


def rows(name="r.csv"):
    return list(csv.DictReader(Path(name).read_text(encoding="utf-8-sig").splitlines()))


def append(name, text):
    Path(name).write_bytes(Path(name).read_bytes() + text.encode())


def test_a_finished_study_has_nothing_to_do_wherever_it_lies(finished, monkeypatch):
    before = Path("r.csv").read_bytes()
    assert [row["contender"] for row in rows()[:3]] == ["shipped", "mine", "'=café"]
    append("calls.log", "the program's own output")
    assert resume() == set()
    assert Path("r.csv").read_bytes() == before
    monkeypatch.chdir("instances")
    assert Results(read_study("../s.toml"), "../r.csv").missing() == []


@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("mine/flips.lp", "mine"),
        ("peer.py", "=café"),
        ("solver/search.py", "=café"),
        ("lib.txt", "=café"),
        ("instances/flats.csv", "flats"),
    ],
)
def test_only_runs_that_read_a_changed_file_are_done_again(finished, file, name):
    under_way = next(run for run in read_study("s.toml").runs() if name in (run.task.name, run.contender.name))
    append(file, "\n")
    with pytest.raises(q.InputError, match=f"{Path(file).name}: this file changed"):
        check_unchanged([*under_way.task.stamps, *under_way.contender.stamps])
    again = resume()
    assert len(again) == 3
    assert all(name in run for run in again)
    assert len(rows()) == 9


def test_only_new_and_changed_parts_of_a_study_are_run(finished):
    grown = STUDY.replace("[4, 5]", "[4, 5, 6]\nqueries = 1")
    assert len(resume(grown)) == 3 * 4
    changed = grown.replace("shipped = {}", "shipped = { no_shortcuts = true }")
    assert {contender for _, contender in resume(changed)} == {"shipped"}
    assert resume(changed.replace('"mine" }', '"mine", own_meaning = true }')) == set()
    write_tasks("t.jsonl", [FLATS | {"n": 2}])
    assert {task for task, _ in resume(changed)} == {"flats"}


def test_a_new_time_limit_repeats_only_the_runs_that_it_could_change(finished):
    def under(limit):
        return resume(STUDY.replace("= 5", f"= {limit}"), lambda _: Row(status="timeout", seconds=limit))

    assert under(9) == under(2) == set()
    assert len(under(1)) == 9
    assert under(1) == set()
    assert len(under(2)) == 9


def test_an_answer_that_could_not_be_checked_is_repeated_under_a_higher_limit(finished):
    Path("r.csv").unlink()
    resume(row_for=lambda _: Row(status="answered", seconds=1, time_limit=5))
    assert resume() == resume(STUDY.replace("= 5", "= 4")) == set()
    assert len(resume(STUDY.replace("= 5", "= 6"))) == 9


def test_names_that_a_spreadsheet_rewrites_or_that_look_alike_keep_their_rows(finished):
    write_tasks("t.jsonl", [FLATS | {"id": "007"}])
    text = STUDY + '"\'=café" = {}'
    assert len(resume(text)) == 3 + 3
    Path("r.csv").write_bytes(Path("r.csv").read_bytes().replace(b"\n007,", b"\n7,"))
    assert resume(text) == set()
    assert len(rows()) == 12


def test_spaces_after_the_commas_lose_no_run(finished):
    Path("r.csv").write_bytes(Path("r.csv").read_bytes().replace(b",", b", "))
    assert resume() == set()


def test_rows_that_leave_the_study_are_set_aside_and_come_back(finished):
    before = Path("r.csv").read_bytes()
    assert resume(STUDY.replace("shipped = {}", "").replace("[4, 5]", "4")) == set()
    assert (len(rows()), len(rows("r.unused.csv"))) == (4, 5)
    assert resume() == set()
    assert Path("r.csv").read_bytes() == before
    assert not Path("r.unused.csv").exists()


def test_without_its_results_a_study_starts_afresh(finished):
    resume(STUDY.replace("shipped = {}", ""))
    Path("r.csv").unlink()
    assert len(resume()) == 9


def test_a_file_cut_at_any_byte_of_its_last_line_loses_only_that_run(finished):
    whole = Path("r.csv").read_bytes()
    study = read_study("s.toml")
    for end in range(whole.rindex(b"\nflats"), len(whole) + 1):
        Path("r.csv").write_bytes(whole[:end])
        assert len(Results(study, "r.csv").missing()) == (1 if end < len(whole) - 1 else 0)


@pytest.mark.parametrize("column", ["Note", "Domain", "r", "Status"])
def test_a_column_of_the_users_own_is_kept_as_it_is(finished, column):
    lines = Path("r.csv").read_text(encoding="utf-8-sig").splitlines()
    header = lines[0].replace("task,contender", "Task, Contender")
    noted = [f"{header},{column}", *(f"{line},=D2*2" for line in lines[2:])]
    Path("r.csv").write_text("\r\n".join(noted), encoding="utf-8")
    assert resume() == {("cp-net variables=4 solve", "shipped")}
    assert [row[column] for row in rows()] == ["", *["=D2*2"] * 8]


def test_the_column_of_a_setting_goes_when_the_study_ceases_to_name_it(finished):
    resume(STUDY.replace("[contenders]", '[[instances]]\nkind = "lp-tree"\nseed = 1\n[contenders]'))
    assert "seed" in rows()[0]
    assert resume() == set()
    assert "seed" not in rows()[0]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda _: "name,rent\nElm,700", "r.csv:1: this file holds no results of a study"),
        (lambda text: text.replace(",", ";"), "r.csv:1: these results were saved with another separator"),
        (lambda text: text.replace("1.5", "soon", 1), "r.csv:2: this line is damaged"),
        (lambda text: text.replace("1.5", "1,5", 1), "r.csv:2: this line has"),
    ],
)
def test_a_file_that_is_not_sound_results_is_left_as_it_is(finished, damage, message):
    damaged = damage(Path("r.csv").read_text(encoding="utf-8-sig"))
    write("r.csv", damaged)
    with pytest.raises(q.InputError, match=re.escape(message)):
        resume()
    assert Path("r.csv").read_text(encoding="utf-8") == damaged


def test_scores_and_plots_count_each_status_as_they_say(folder):
    text = 'time_limit = 5\n[[instances]]\nkind = "cp-net"\nvariables = [4, 5]\nseed = [1, 2, 3]\n'
    study = read_study(write("s.toml", text + "[contenders]\n'_a $x^ <b>$' = {}"))
    went = [("answered", 3), ("answered", 1), ("timeout", 5), ("answered", 2), ("refused", 0), ("error", 0)]
    done = [(run, Row(status=status, seconds=s)) for run, (status, s) in zip(study.runs(), went, strict=True)]
    (contender,) = study.contenders
    assert summary.scores(study.contenders, done).rows[0][1:] == ["3", "1", "1", "1", "2.000", "6.00", "6.000"]
    assert plots.cactus_times(contender, done) == [1, 2, 3]
    assert plots.median_times(contender, done, "variables", 5) == {4: 3, 5: 3.5}
    plots.plot_study(study, done, "p.svg")
    picture = Path("p.svg").read_text(encoding="utf-8")
    assert all(f">{text}<" in picture for text in ["_a $x^ &lt;b&gt;$", "variables", "tasks answered, of 6"])
    assert ">seed<" not in picture


def test_a_low_time_limit_of_its_own_does_a_contender_no_good(folder):
    text = 'time_limit = 5\n[[instances]]\nkind = "cp-net"\n[contenders]\nslow = {}\nhasty.time_limit = 0.1'
    study = read_study(write("s.toml", text))
    done = list(zip(study.runs(), [Row(status="answered", seconds=4), Row(status="timeout", seconds=0.1)], strict=True))
    assert [line[-1] for line in summary.scores(study.contenders, done).rows] == ["4.000", "10.000"]


def test_tables_share_a_row_of_plots_only_if_they_differ_along_axes(folder):
    tables = ["variables = [4, 5]", "variables = 6\nseed = 2", "variables = [4, 5]\nin_degree = 1\ntightness = 0.2"]
    text = "".join(f'[[instances]]\nkind = "cp-net"\n{table}\n' for table in tables)
    study = read_study(write("s.toml", text + '[[instances]]\nkind = "lp-tree"\n[contenders]\nshipped = {}'))
    families = plots.by_family(study, [(run, ANSWERED) for run in study.runs()])
    assert {title: len(runs) for title, runs in families.items()} == {
        "cp-net in_degree=2: solve": 3,
        "cp-net in_degree=1 tightness=0.2: solve": 2,
        "lp-tree: solve": 1,
    }


def test_rows_of_plots_that_are_left_out_get_a_warning(folder, monkeypatch):
    monkeypatch.setattr(plots, "_MOST_ROWS", 1)
    study = read_study(write("s.toml", '[[instances]]\nkind = ["cp-net", "lp-tree"]\n[contenders]\nshipped = {}'))
    with pytest.warns(q.InputWarning, match="only the first 1 of 2 rows"):
        plots.plot_study(study, [(run, ANSWERED) for run in study.runs()], "p.svg")
