"""`columns`, `solve --per` and `solve -o`, and the time limit on readers."""

import csv
import itertools
import pickle
from pathlib import Path

import pytest
import writers
from commands import pigeons, qpref, qpref_json, refusal, write

import qpref_asp as q
from qpref_asp import watch
from qpref_asp.errors import TimeLimitError

FLATS = "instances/flats.qpref"
MIXED = """name,price,disk,since,note
A,€900,1 TB,01/02/2027,
B,on request,512 GB,02/01/2027,new
C,"€1,100",2 TB,N/A,used
D,€820,256 GB,03/04/2027,new
"""


def test_columns_of_a_spreadsheet(folder):
    name, price, disk, since, note = qpref_json("columns", write("t.csv", MIXED))["columns"]
    assert price == {
        "name": "price",
        "sheet": "t.csv",
        "rows": 4,
        "type": "number",
        "style": "decimal point",
        "units": ["€"],
        "range": ["€820", "€1,100"],
        "values": 3,
        "empty": 0,
        "odd": 1,
        "odd_cells": [{"text": "on request", "place": "cell B3"}],
        "notes": ['cell B3: price has 1 cell without a size, counted as (empty): "on request"'],
    }
    assert (disk["units"], disk["range"]) == (["TB", "GB"], ["256 GB", "2 TB"])
    assert (since["type"], since["range"], since["empty"]) == ("date", None, 1)
    assert "column since: date dmy" in since["notes"][0]
    assert (name["type"], note["type"], note["values"], note["empty"]) == ("text", "text", 2, 1)


def test_columns_of_an_instance_even_if_one_is_in_doubt(folder):
    write("t.csv", MIXED)
    write("t.qpref", 'use "t.csv" as pc\ncolumn pc.since: date mdy\npc.since: lowest')
    assert "pc.since  date mdy" in qpref("columns", "t.qpref").stdout
    run = qpref("columns", write("t.qpref", 'use "t.csv"\nsince: lowest'))
    assert "column since: date dmy" in run.stdout
    assert "uses none" in refusal("columns", "instances/wine.qpref")


def test_per_a_column(folder):
    answer = qpref_json("solve", FLATS, "--per", "Parking", "-n", 0, "--assume", "area!=suburb")
    assert answer["status"] == "optimal"
    names = {each["value"]: [row["name"] for rows in each["rows"] for row in rows] for each in answer["groups"]}
    assert names == {"yes": ["Fern Gate 6"], "no": ["Market Sq 3", "Baker Row 9", "Glebe Lane 1"]}
    reasoner = q.Reasoner(q.load(FLATS))
    groups = pickle.loads(pickle.dumps(reasoner.solve_per("parking", assume={"area": ["centre", "park", "harbour"]})))
    assert groups.to_dict() == answer
    assert "Pareto-optimal rows per parking" in str(groups)
    assert "--per: there is no variable" in refusal("solve", FLATS, "--per", "parkin")


def test_per_at_the_time_limit_and_with_nothing_feasible(folder):
    assert qpref_json("solve", FLATS, "--per", "area", "--assume", "rent=1300") == {
        "status": "infeasible",
        "groups": [],
    }
    hard = write("hard.json", pigeons())
    assert qpref_json("solve", hard, "--per", "p0", "--time-limit", 0.3, code=3) == {"status": "timeout", "groups": []}


def written(name="out.csv"):
    with Path(name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_rows_are_written_as_they_were_and_stay_text(folder):
    rows = [["name", "=rent", "x"], ["=1+1", "-5", "é"], ["two\nlines", "-5", "a;@b"], ["dear", "7", ""]]
    with Path("t.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    write("t.qpref", 'use "t.csv"\nvariable car: yes, no\n"=rent": lowest\ncar: no > yes')
    assert "Wrote 2 rows to out.csv." in qpref("solve", "t.qpref", "-o", "out.csv").stdout
    assert written() == [
        ["name", "'=rent", "x", "car"],
        ["'=1+1", "-5", "é", "no"],
        ["two\nlines", "-5", "a;'@b", "no"],
    ]
    assert Path("out.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_semicolons_are_kept(folder):
    write("t.csv", "name;rent;km\nA;1.100;0,5")
    write("t.qpref", 'use "t.csv"\nrent: lowest')
    assert qpref("solve", "t.qpref", "-o", "-").stdout == "name;rent;km\nA;1.100;0,5\n"


def test_outcomes_and_groups_are_written(folder):
    assert qpref_json("solve", "instances/wine.qpref", "-n", 2, "-o", "out.csv")["status"] == "optimal"
    assert written() == [["main", "wine"], ["meat", "white"], ["fish", "white"]]
    printed = qpref("solve", FLATS, "--per", "parking", "-o", "-").stdout
    assert [line.split(",")[0] for line in printed.splitlines()][:3] == ["name", "Cedar Walk 4", "Fern Gate 6"]


def test_no_file_is_lost_or_half_written(folder):
    before = Path("instances/flats.csv").read_bytes()
    assert "would replace this file" in refusal("solve", FLATS, "-o", "instances/flats.csv")
    assert "use .csv" in refusal("solve", FLATS, "-o", "out.xlsx")
    run = qpref("solve", write("hard.json", pigeons()), "-o", "instances/flats.csv", "--time-limit", 0.3, code=3)
    assert "nothing was written" in run.stderr
    assert Path("instances/flats.csv").read_bytes() == before


ROWS = [["name", "rent"], *([f"r{n}", n] for n in range(3_000))]
LONG = {
    "t.csv": lambda: "\n".join(f'"{name}",{rent}' for name, rent in ROWS).encode(),
    "t.jsonl": lambda: "\n".join(f'{{"rent": {rent}}}' for _, rent in ROWS[1:]).encode(),
    "t.xlsx": lambda: writers.by_openpyxl(ROWS),
    "t.xls": lambda: writers.by_xlwt(ROWS),
    "t.ods": lambda: writers.as_ods(ROWS),
}


@pytest.mark.parametrize("name", LONG)
def test_a_reader_stops_once_its_time_is_up(folder, monkeypatch, name):
    """The time runs out after a few checkpoints, so no clock is needed."""
    Path(name).write_bytes(LONG[name]())
    checkpoints = itertools.count()

    class Job:
        cancelled = property(lambda _: next(checkpoints) > 4)

    monkeypatch.setattr(watch, "_job", type("Variable", (), {"get": staticmethod(Job)}))
    with pytest.raises(TimeLimitError) as stop:
        q.loads("rent: lowest", constraints=name)
    assert any(entry.name == "read_grid" for entry in stop.traceback)
