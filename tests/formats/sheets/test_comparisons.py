"""Values in formulas, units in sums, comparisons between variables, and several spreadsheets."""

import itertools
import operator
import pickle
from fractions import Fraction
from pathlib import Path

import pytest
from cases import randoms
from commands import qpref_json, write
from hypothesis import given
from spreadsheets import best, column, with_warnings

import qpref_asp as q

pytestmark = pytest.mark.filterwarnings("error::qpref_asp.InputWarning")


def meeting(table, formula, lines=""):
    """The rows that meet a formula. The shortcut, the encodings and JSON must agree on them."""
    rows = [
        {"name": f"r{n}", **dict(zip(table, cells, strict=True))}
        for n, cells in enumerate(zip(*table.values(), strict=True))
    ]
    instance = q.loads(f"{lines}\nname: others\nconstraint {formula}", constraints=rows)
    found = best(instance)
    assert best(instance, shortcuts=False) == found
    assert best(pickle.loads(pickle.dumps(instance))) == found
    if not lines:
        data = {"format": 1, "kind": "cp-net", "preferences": [{"variable": "name", "order": [None]}]}
        for text in [formula, str(instance.constraints[0])]:
            assert best(q.loads(data | {"constraints": [{"formula": text}]}, constraints=rows)) == found
    return [int(name[1:]) for name in found]


@pytest.mark.parametrize(
    ("cells", "formula", "rows"),
    [
        (["£900", "£1,000", "£1,100"], "x <= £1,000", [0, 1]),
        (["£900", "£1,000", "£1,100"], "£1,000 < x or x = £900", [0, 2]),
        (["900", "1100"], "x <= £1,000", [0]),
        (["900", "1100"], "x <= 1,000", [0]),
        (["$450k", "$520k"], "x <= 500000", [0]),
        (["$450k", "$520k"], "x <= 500k and x > $0.4M", [0]),
        (["950,50 €", "1.200 €"], "x > 1.100,50 € and x <= 1.200 €", [1]),
        (["€900/month", "€1,200/month"], "x <= €1000", [0]),
        (["KSh 8,450", "KSh 11,999"], "x >= KSh 9,000", [1]),
        (["12% off", "40% off"], "x > 20%", [1]),
        (["512 GB", "1TB", "2 TB"], "x >= 1 TB", [1, 2]),
        (["512 GB", "1TB", "1000 GB"], "x = 1 TB", [1, 2]),
        (["512 GB", "1TB", "2 TB"], "x in {512 GB, 2000 GB} and x > 0", [0, 2]),
        (["0.8 km", "1.2 km"], "x <= 850 m and x >= 0.5", [0]),
        (["24 in", "27 in"], "x >= 27 in", [1]),
        (["2h 35m", "55m", "2h"], "x <= 2h 30m", [1, 2]),
        (["2h 35m", "55m", "2h"], "x < 60m", [1]),
        (["1h 30m", "2h 30m"], "x >= 150 min", [1]),
        (["90 min", "150 min"], "x <= 2h", [0]),
        (["2:35", "0:55"], "x <= 2h 30m", [1]),
        (["9 AM", "6:30 PM"], "x >= 18:00", [1]),
        (["9:00", "18:30"], "x < 6 PM", [0]),
        (["28/01/2027", "14/02/2027"], "x >= 2027-02-01", [1]),
        (["28/01/2027", "14/02/2027"], "x >= 01/02/2027 and x < 1 Mar 2027", [1]),
        (["28/01/2027", "14/02/2027"], "x = 2027-01-28", [0]),
        (["2027-02-01 09:00", "2027-02-01 11:00"], "x > 2027-02-01 10:30", [1]),
        (["1.2.9", "1.10.0"], "x >= 1.10", [1]),
        (["0.3", "inf", "-inf", ""], "x <= 1e9", [0, 2]),
        (["900", "1100"], "x <= 1e+3", [0]),
        (["0.3", "inf", "-inf", ""], "x < inf and 2 * x > -1e300", [0]),
        (["0.3", "inf", "-inf", ""], "not x > 0", [2, 3]),
    ],
)
def test_a_value_may_be_written_as_in_a_cell(cells, formula, rows):
    assert meeting({"x": cells}, formula) == rows


@pytest.mark.parametrize(
    ("xs", "ys", "formula", "rows"),
    [
        (["300 mm", "350 mm"], ["32 cm", "32 cm"], "x <= y", [0]),
        (["300 mm", "350 mm"], ["32 cm", "32 cm"], "x + y <= 0.65 m", [0]),
        (["€900", "€950"], ["2 km", "1 km"], "x + 100 * y <= 1050", [1]),
        (["2027-01-01", "2027-01-20"], ["2027-01-09", "2027-01-22"], "y - x <= 7 days", [1]),
        (["9:00", "9:00"], ["9:20", "11:00"], "y - x <= 30 min", [0]),
        (["inf", "1", "inf"], ["inf", "inf", "5"], "x <= y", [0, 1]),
        (["AM4", "am5", "", "LGA1700"], ["AM4", "AM5", "", "AM4"], "x = y", [0, 1]),
        (["AM4", "am5", "", "LGA1700"], ["AM4", "AM5", "", "AM4"], "x != y", [3]),
        (["AM4", "am5", "", "LGA1700"], ["AM4", "AM5", "", "AM4"], "not x = y", [2, 3]),
        (["1 TB", "512 GB"], ["1000 GB", "1 TB"], "x = y", [0]),
        (["1 km", "2 km"], ["1000 m", "2 m"], "x = Y", [0]),
        (["65 W", "95 W"], ["65", "90"], "x = y", [0]),
        (["5G", "4G"], ["5G", "LTE"], "x = y", [0]),
        (["14/02/2027", "15/02/2027"], ["2027-02-14", "2027-02-14"], "x != y", [1]),
        (["y", "n"], ["n", "n"], "x = y", [0]),
    ],
)
def test_two_variables(xs, ys, formula, rows):
    assert meeting({"x": xs, "y": ys}, formula) == rows


@pytest.mark.parametrize(
    ("xs", "formula", "message"),
    [
        (["512 GB", "1 TB"], "x >= 512", "x mixes units, so 512 needs one"),
        (["512 GB", "1 TB"], "x >= 1e3", "x mixes units"),
        (["512", "1024"], "x >= 1 TB", "x, which has no unit; write a bare number"),
        (["5 kg", "6 kg"], "x <= 5 km", "which is in kg"),
        (["55m", "30m"], "x <= 1h", "for minutes, a `column` line"),
        (["300 mm", "350 mm"], "x + y <= 700", "different units"),
        (["€5", "€6"], "x <= $5", "currencies are never converted"),
        (["€5", "€6"], "x <= z", "currencies are never converted"),
        (["€5", "€6"], "x = z", "currencies are never converted"),
        (["€900", "€950"], "x <= €1.000", "may mean 1 or 1000"),
        (["2027-01-01", "2027-01-02"], "x >= 2027", "x is a date, so 2027 alone means nothing"),
        (["2027-01-01", "2027-01-02"], "x >= 18:00", "a date is compared with a date"),
        (["2027-01-01", "2027-01-02"], "x >= 01/02/2027", "day or its month first"),
        (["46419", "46420"], "x >= 2027-02-01", "if they stand for dates, add the line `column x: date`"),
        (["00:03:20", "00:03:10"], "x <= 3:15", "write `3h 15m` or `3m 15s`"),
        (["1.100,50 €", "950,00 €"], "x <= €1,200", "may mean 1200 or 1.2"),
        (["5 kg", "6 kg"], "x = y", "measure different things"),
        (["3:45", "4:10"], "x <= 4 min", "column x: duration m:ss"),
        (["1", "2"], "x <= x2", 'there is no variable "x2"'),
    ],
)
def test_a_comparison_whose_meaning_is_open_is_refused(xs, formula, message):
    with pytest.raises(q.InputError, match=message):
        meeting({"x": xs, "y": ["32 cm"] * 2, "z": ["$5"] * 2}, formula)


def test_a_point_in_a_formula_beside_decimal_commas():
    cells = {"x": ["1,5", "1.200,5"]}
    with pytest.warns(q.InputWarning, match="the point in 1.250 is a decimal point"):
        assert meeting(cells, "x >= 1.250") == [0, 1]
    assert meeting(cells, "x >= 1.100", "column x: decimal comma") == [1]
    with pytest.warns(q.InputWarning, match="counts in k"):
        assert meeting({"x": ["450k", "520k"]}, "x <= 500") == [0]


@pytest.mark.parametrize("last", ["", "constraint a_cell: x <= 1,000\n"])
def test_old_lines_that_look_like_cells_keep_their_meaning(last):
    declared = "variable x: 1,100,20\nvariable column: as, sheet\ncolumn: sheet > as\nx: 100>20>1 if column = as\n"
    instance = q.loads(
        declared + last + "constraint 1:10 <= x\nconstraint x in {1,100}\nconstraint x = 100->column = as"
    )
    assert instance.variables["x"] == ("1", "100", "20")
    assert "1" in instance.constraint_names
    assert list(q.solve(instance)) == [{"x": "100", "column": "as"}]


def test_choices_on_the_command_line(folder):
    write("t.csv", 'name,rent,disk\nA,"£1,000",1 TB\nB,£900,1 TB\nC,"£1,000",512 GB\n')
    write("t.qpref", 'use "t.csv"\nrent: lowest')
    answer = qpref_json("solve", "t.qpref", "--assume", "Rent=£1,000,disk=1000 GB")
    assert [row["name"] for row in answer["rows"][0]] == ["A"]


@given(randoms)
def test_sums_beyond_clingos_integers(rng):
    digits = rng.choice([9, 12, 30])
    table = {x: [Fraction(rng.randrange(-(10**digits), 10**digits), 10**9) for _ in range(5)] for x in "xyz"}
    factors = [rng.choice([1, 2, 7]) for _ in table]
    totals = [sum(map(operator.mul, factors, row)) for row in zip(*table.values(), strict=True)]
    bound = rng.choice(totals) + Fraction(rng.choice([-1, 0, 1]), 10**9)

    def numeral(amount):
        whole, decimals = divmod(int(abs(amount) * 10**9), 10**9)
        return f"{'-' if amount < 0 else ''}{whole}.{decimals:09}"

    cells = {x: [*map(numeral, amounts), "1" if x == "x" else ""] for x, amounts in table.items()}
    formula = " + ".join(f"{factor} * {x}" for factor, x in zip(factors, table, strict=True))
    assert meeting(cells, f"{formula} <= {numeral(bound)}", "#") == [n for n in range(5) if totals[n] <= bound]


def test_a_restricted_comparison_keeps_its_units():
    text = "variable a: 300 mm, 35 cm\nvariable b: 0.3 m, 40 cm\nvariable n: 1, 2\nb: highest\n"
    instance = q.loads(text + "constraint a + b <= 700 mm")
    for a, b in [("300 mm", "40 cm"), ("35 cm", "0.3 m")]:
        reduced = q.loads(q.dumps(q.reduce(instance, {"a": a, "n": "1"})))
        assert list(q.solve(reduced)) == [{"b": b}]


CPUS = "name,price,cores,socket\nA,200,8,S1\nB,90,4,S2\nC,240,12,S2\n"
BOARDS = "name,price,socket,since\nD,120,S1,01/02/2027\nE,100,S2,02/01/2027\nF,60,S3,03/03/2027\n"
BUILD = """use "a.csv" as cpu
use "b.csv" as board
column board.since: date dmy
cpu.cores: highest
constraint cpu.socket = board.socket and cpu.price + board.price <= 330 and board.since >= 2027-01-02
"""


def builds(instance):
    rows = q.solve(instance).to_dict()["rows"]
    return [row["cpu.name"] + row["board.name"] for row in itertools.chain(*rows)]


@pytest.mark.parametrize("format", ["qpref", "json"])
def test_as_keeps_columns_apart_and_is_saved(folder, format):
    write("a.csv", CPUS), write("b.csv", BOARDS)
    instance = q.load(write("build.qpref", BUILD))
    assert builds(instance) == ["AD"]
    q.save(instance, f"copy.{format}")
    assert "cpu.socket = board.socket" in Path(f"copy.{format}").read_text()
    write("a.csv", CPUS + "G,100,16,S3\n")
    assert builds(q.load(f"copy.{format}")) == ["GF"]


def test_as_in_python(folder):
    catalogues = [q.Catalogue(write("a.csv", CPUS), name="cpu"), q.Catalogue(write("b.csv", BOARDS), name="board")]
    assert builds(q.loads(BUILD.split("\n", 2)[2], constraints=catalogues)) == ["AD"]
    with pytest.raises(q.InputError, match="takes neither `sheet` nor `as`"):
        q.load(write("bad.qpref", 'use "instances/phone.uvl" as phone\nGPS: true > false'))


def test_columns_of_one_name_are_joined_with_a_warning():
    flats = [{"name": "A", "way": "1 km"}, {"name": "B", "way": "2 km"}]
    fares = [{"way": "2000 m", "fare": 3}, {"way": "1000 m", "fare": 2}]
    instance, doubts = with_warnings(lambda: q.loads("fare: lowest", constraints=[flats, fares]))
    assert best(instance) == ["A"]
    assert ["joined" in doubt and "as NAME" in doubt for doubt in doubts] == [True]


def test_a_constraint_file_may_compare_a_column(folder):
    write("t.csv", "name,rent,km\nA,900,1\nB,800,far\nC,850,2\nD,700,3\n")
    write("rules.qpref", "constraint KM <= 2")
    write("rules.json", {"constraints": [{"formula": "km <= 2"}]})
    for rules in ["rules.qpref", "rules.json"]:
        with pytest.warns(q.InputWarning, match='"far"'):
            assert best(q.loads("rent: lowest", constraints=["t.csv", rules])) == ["C"]


def test_a_declared_variable_that_differs_from_a_column_only_in_case():
    with pytest.warns(q.InputWarning, match='the column "x" is not the declared variable "X"'):
        column(["1"], "variable X: 1, 2\nX: lowest")


def test_a_misspelt_column_gets_the_nearest():
    with pytest.raises(q.InputError, match='did you mean "name"'):
        column(["1"], "x: lowest\nconstraint nmae = r0")
    with pytest.raises(q.InputError, match='did you mean "name"'):
        q.solve(column(["1"]), assume={"nmae": "r0"})
