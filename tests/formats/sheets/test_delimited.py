"""CSV as people save it: separators, quotes, the header, and rows of totals."""

import random
import re
import warnings
from pathlib import Path

import pytest
from cases import randoms
from commands import refusal, write
from fuzz import mutated
from hypothesis import given
from spreadsheets import best, load, texts, values, with_warnings

import qpref_asp as q
from qpref_asp import limits
from qpref_asp.formats.sheets import delimited

TABLE = [["name", "rent", "km"], ["Müller; 1", "1100", "0.8"], ['The "Oaks", 2', "950", "12"]]
ROWS = [dict(zip(TABLE[0], row, strict=True)) for row in TABLE[1:]]
WISHES = {"flats": 'use "instances/flats.csv"\nrent: lowest', "phone": 'use "instances/phone.uvl"\nGPS: true > false'}


@pytest.mark.filterwarnings("ignore:.*1,100")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        'name,rent,km\r\nMüller; 1,"€1,100",0.80\r\n"The ""Oaks"", 2",€950,12\r\n',
        'name;rent;km\n"Müller; 1";1.100 €;0,8 km\nThe "Oaks", 2;950 €;12 km',
        'sep=;\nname;rent;km\n"Müller; 1";1\xa0100,00;,8\nThe "Oaks", 2;950,-;1,2E+01',
        '\n\tname \t\trent\tkm\t\n\t\t\t\t\t\n\tMüller; 1\t\t1,100\t0.8%\t\n\tThe "Oaks", 2\t\t950\t12%\t',
        'name | rent | km\n Müller; 1 | CHF 1\'100 | +0.8\n "The ""Oaks"", 2" | CHF 950 | 012',
    ],
)
def test_ways_to_save_one_table(folder, text, encoding):
    assert values(load(text.encode(encoding))) == ROWS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a;rent\nx;950\ny;1.100", 't.csv:cell B3: rent has "1.100", which may mean 1.1 or 1100'),
        ("a,rent\nx,1\nz,2\ny,1,100", "t.csv:cell C4: this row has more cells than the 2 column names"),
        ("a,rent\nx,1,100\ny,2,300", "t.csv:cell C2: this row has more cells"),
        ('a,rent\nx,1\n"y,2\nz,3', "t.csv:row 3: a quote is not closed"),
        ("rent,rent\n1,2", 'cell B1: column A is already named "rent", so it is unclear'),
        ("Kettle,1990,steel\nToaster,2490,white", 'row 1: it has no header row: "1990" looks like'),
        ("Kettle;€19,90;01.02.2027\nToaster;€24,90;03.02.2027", "no header row"),
        ("Kettle,steel\nToaster,white", "header row names its columns"),
        ("a,rent\n", "no rows below"),
        ("", "it is empty"),
    ],
)
def test_faults_name_their_place(folder, text, message):
    with pytest.raises(q.InputError) as caught:
        load(text)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("text", "doubt", "rents"),
    [
        ("Flats, 2024\n\na,b,c,rent\nx,y,z,1", "row 1: the column names are taken from row 3", ["1"]),
        ("My flats,2027,\na,b,rent\nx,y,1", "the column names are taken from row 2", ["1"]),
        (",a,rent\n0,x,1", 'cell A1: this column has no name, so it is called "column A"', ["1"]),
        ('"a"\t"rent"\n"1"\t"x"\t1\n"2"\t"y"\t1.5', '"column A"', ["1", "1.5"]),
        ('"a" "rent"\n"Mazda RX4" "x" 1\n"Valiant" "y" 1.5\n', '"column A"', ["1", "1.5"]),
        (",rent\nA,1\nB,1.5", '"column A"', ["1", "1.5"]),
        ('"rent"\n"Mazda",1\n"Fiat",1.5', '"column A"', ["1", "1.5"]),
        ("a,rent,,\nA,1,foo,bar\nB,1,foo,bar", '"column [CD]"', ["1", "1"]),
        ("a,rent\nx,1.50\ny,7", 'cell B3: rent has no value "7"; such a value rules out 1 row', ["1.5"]),
        ("note,rent,note\nx,1,y", 'column A is already named "note", so this one is called "note \\(C\\)"', ["1"]),
        ("rent,a,b\n1,x,y\n1,x", "row 3: too few cells", ["1", "1"]),
        ('a\tb\trent\nA\t"as new\t1\nB\tworn\t1.5\nC\t15"\t1', "row 2: a quote here is not closed", ["1", "1.5", "1"]),
        ('a,b,rent\nA,"as new,1\nB,worn,1.5\nC,15",1', "row 2: a quote here is closed only on a later line", ["1"]),
    ],
)
def test_nothing_is_dropped_in_silence(folder, text, doubt, rents):
    with pytest.warns(q.InputWarning, match=doubt):
        assert [row["rent"] for row in values(load(text, "variable rent: 1, 1.5\nrent: lowest"))] == rents


@pytest.mark.filterwarnings("error")
def test_headings_may_be_years_and_cells_may_have_several_lines(folder):
    assert best(load('name,2023,2025\n"A,\nfirst",5,7\nB,6,4', '"2025": highest')) == ["A,\nfirst"]


@pytest.mark.parametrize(
    ("rows", "kept", "warning"),
    [
        ("A,12 B,30 Subtotal,42 C,7 D,9 Subtotal,16 Total,58", "ABCD", "row 4: .* left out, as are rows 7, 8"),
        ("A,12 B,30 North_total,42 C,7 South_total,7 Grand_Total,49", "ABC", "as are rows 6, 7"),
        ("Total,49 A,12 B,30 C,7", "ABC", "row 2: this row is a total"),
        ("A,1.25 B,2.25 Summe:,3.5 Average,1.75", "AB", "as is row 5"),
        ("A,0.33 B,0.33 C,0.33 合计,1.00", "ABC", "row 5: this row is a total"),
        ('A,"$1,200" B,$950 TOTAL,"$2,150"', "AB", "row 4: this row is a total"),
        ("A,1 B,2 C,4 ,7", "ABC", "row 5: this row is a total"),
        ("A,1,5 B,2,6 C,4,7 Razem_cos,7,18", "ABC", "row 5: this row is a total"),
        ("A,1,5 B,2,6 C,4,7 Z,7,18", "ABC", "row 5: this row is a total"),
        ("A,5 Total_Care,3 B,4 Total,12", "ATB", "row 5: this row is a total"),
        ("A,1 B,2 C,4 Z,7", "ABCZ", "row 5: this looks like a total or a footnote, but counts"),
        ("Shell,1.82 Esso,1.78 Total,1.80", "SET", "row 4: this looks like a total or a footnote, but counts"),
        ("Shell,1.82 Total,1.82 Esso,1.79", "STE", "row 3: this looks like a total"),
        ("A,1 B,2 C,3", "ABC", None),
        ("A,12,4.1 B,30,3.2 C,7,5.5 Total_all_regions,49,3.7", "ABC", "row 5: this row is a total"),
        ("A,1:30:00 B,2:15:00 Total_time,3:45:00", "AB", "row 4: this row is a total"),
        ("A,800_g B,1.2_kg Total_weight,2_kg", "AB", "row 4: this row is a total"),
        ("A,12 B,30 C,8 Toplam,51", "ABC", "row 5: this row is a total"),
        ("A,12 B,30 ,42 C,5 D,6 ,11", "ABCD", "as is row 7"),
        ("A,12 Subtotal,12 C,7 Subtotal,7 Total,19", "AC", "as are rows 5, 6"),
        ("Europe,49,7 A,12,1 B,30,2 C,7,4", "ABC", "row 2: this row is a total"),
        ("S,1,10 M,2,20 L,3,30 XL,6,60", "SMLX", "row 5: this looks like a total"),
        ("Shell,1.80,4 Esso,1.70,4 Total,1.75,8 BP,1.9,6", "SETB", "row 4: this looks like a total"),
        ("Up,7,2 Her,9,4 Mean_Girls,8,9 Jaws,6,1", "UHMJ", None),
        ("max,1,0.8 max,1,0.7 mean,1,0.95 mean,1,0.6", "mmmm", None),
    ],
)
def test_totals_are_left_out(folder, rows, kept, warning):
    lines = [row.replace("_", " ") for row in rows.split()]
    header = "name,rent,fees" if lines[0].count(",") == 2 and '"' not in lines[0] else "name,rent"
    instance, doubts = with_warnings(lambda: load("\n".join([header, *lines])))
    assert "".join(row["name"][0] for row in texts(instance)) == kept
    assert [bool(re.search(warning, doubt)) for doubt in doubts] == [True] * bool(warning)


@pytest.mark.filterwarnings("error")
def test_a_category_called_average_makes_no_totals(folder):
    rng = random.Random(0)
    lines = [f"r{n},{rng.choice(['good', 'average', ''])},{rng.randint(1, 3)}" for n in range(300)]
    assert len(texts(load("\n".join(["name,condition,rent", *lines])))) == 300


@pytest.mark.filterwarnings("error")
def test_a_total_that_the_instance_names_is_left_to_it(folder):
    table = "name,rent\nA,1\nB,2\nTotal,3"
    assert best(load(table, "rent: highest\nconstraint name != Total")) == ["B"]
    assert best(load(table, "rent: highest\nconstraint name in {A, Total}")) == ["Total"]


def test_a_subtotal_without_a_name_in_its_second_column(folder):
    with pytest.warns(q.InputWarning, match="row 4: this row is a total .* as is row 7"):
        assert best(load("area,name,rent\nN,A,12\nN,B,30\nN,,42\nS,C,5\nS,D,6\nS,,11", "rent: highest")) == ["B"]


def test_totals_of_long_groups(folder):
    amounts = [[n % 17 + 0.25 for n in range(start, start + 300)] for start in (0, 5)]
    lines = ["name,rent"]
    for group in amounts:
        lines += [*(f"flat,{amount}" for amount in group), f"Subtotal,{sum(group)}"]
    lines.append(f"Total,{sum(map(sum, amounts))}")
    with pytest.warns(q.InputWarning, match="row 302: .* as are rows 603, 604"):
        assert set(best(load("\n".join(lines), "rent: highest"))) == {"flat"}


@given(randoms)
def test_numpy_splits_lines_as_the_csv_module_does(tmp_path_factory, rng):
    pool = [
        "",
        " ",
        "1",
        "1.50",
        " 22 ",
        "é",
        "Total",
        "x" * 8,
        "y" + "x" * 8,
        "日本語" * 2,
        "z" * rng.choice([24, 25]),
    ]
    separator = rng.choice(",;\t")
    rows = [rng.choices(pool, k=rng.choice([3] * 60 + [2, 4])) for _ in range(rng.randint(1, 12))]
    text = "\n".join(map(separator.join, [["a", "b", "c"], *rows])) + rng.choice(["", "\n", "\n\n"])
    file = tmp_path_factory.getbasetemp() / "t.csv"

    def read():
        try:
            instance, doubts = with_warnings(lambda: load(text, "a: others", str(file)))
        except q.InputError as error:
            return str(error)
        return texts(instance), values(instance), instance.domains, sorted(doubts)

    slowly = read()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "MANY_CELLS", 0)
        assert read() == slowly


def test_cells_are_counted_before_they_are_made(folder, monkeypatch):
    monkeypatch.setattr(limits, "SHEET_CELLS", 100)
    assert best(load('name,rent\n"' + "," * 200 + '",1')) == ["," * 200]
    for text in ["name,rent\n" + "," * 200, "a,b,c,d,rent\n" + "1,2,3\n" * 25]:
        with pytest.raises(q.InputError, match="limit of 100 cells"):
            load(text)


def test_a_spreadsheet_given_as_the_instance(folder):
    assert 'use "flats.csv"' in refusal("solve", "instances/flats.csv")


def test_damaged_files_are_read_or_refused(folder):
    rng, refused, text = random.Random(0), 0, Path("instances/flats.csv").read_bytes()
    warnings.simplefilter("ignore", q.InputWarning)
    for _ in range(300):
        try:
            q.options(load(mutated(text, rng), "rent: lowest\nconstraint size >= 50"))
        except q.InputError:
            refused += 1
    assert 15 < refused < 285


@pytest.mark.parametrize("name", ["flats", "phone"])
@pytest.mark.parametrize("format", ["qpref", "json"])
def test_a_saved_instance_names_its_catalogue(folder, name, format):
    path = Path(f"instances/{name}.qpref")
    path.write_text(path.read_text().replace("others: false > true", ""))
    q.save(original := q.load(path), f"copy.{format}")
    q.save(q.Elicitation(q.load(write("two.qpref", WISHES[name]))).net(), f"ranked.{format}")
    assert f'"instances/{name}.' in Path(f"ranked.{format}").read_text()
    copy = q.load(f"copy.{format}")
    assert (copy.domains, copy.attributes, list(q.solve(copy))) == (
        original.domains,
        original.attributes,
        list(q.solve(original)),
    )
