"""`let` lines as people write them: what they add up to, and the message for each that can't be used."""

import json
import pickle
import re
from pathlib import Path

import pytest
from changes import edited, reasoner_under
from commands import qpref, refusal, write

import qpref_asp as q

pytestmark = pytest.mark.usefixtures("files")
AB = "variable a, b: 1, 2, 3\na: highest\nb: highest\n"
TOTAL = AB + "let t = a + b\n"
STAYS = """name,price,size,fee,out,back,trip,disk,card,off
A,€10,3,$1,2026-01-01,2026-01-04,1h 30m,1 TB,64 GB,50%
B,€9,0,$2,2026-01-02,2026-01-03,45 min,2 TB,128 GB,60%
C,€20,7,$2,2026-01-02,2026-01-09,2h,1 TB,,5%
"""
CAR = """features
    Car
        optional
            Media {price 1}
                or
                    Radio {price 10}
                    Maps {price 50}
            Roof {price 30}
"""


@pytest.fixture
def files(folder):
    write("stays.csv", STAYS)
    write("dollars.csv", "name,price\nA,$10\nB,$9\n")
    write("car.uvl", CAR)
    write("euros.uvl", re.sub(r"price (\d+)", r"price {unit 'EUR', value \1}", CAR))
    write("rules.lp", ":- value(t,3).")


def loaded(text):
    return q.load(write("net.qpref", text))


def ranked(text, shortcuts, **question):
    reasoner = q.Reasoner(loaded(text), q.Options(shortcuts=shortcuts))
    return [outcome["t"] for outcome in reasoner.solve(ranked=True, **question)]


both_ways = pytest.mark.parametrize("shortcuts", [True, False], ids=["shortcuts", "encodings alone"])


@both_ways
@pytest.mark.parametrize(
    ("definition", "order", "expected"),
    [
        ("price / size", "lowest", ["2.85714286", "3.33333333", "(empty)"]),
        ("price / size", "highest", ["3.33333333", "2.85714286", "(empty)"]),
        ("price / size", "nearest 3.2", ["3.33333333", "2.85714286", "(empty)"]),
        ("(price + 1) * size", "highest", ["147", "33", "0"]),
        ("price / 2", "lowest", ["4.5", "5", "10"]),
        ("back - out", "nearest 4", ["3", "1", "7"]),
        ("trip + 15 min", "lowest", ["3600", "6300", "8100"]),
        ("disk + card", "highest", ["2.128", "1.064", "(empty)"]),
        ("price + 50 * (back - out)", "lowest", ["59", "160", "370"]),
        ("back - out + size", "lowest", ["1", "6", "14"]),
        ("price / (back - out)", "lowest", ["2.85714286", "3.33333333", "9"]),
        ("disk / 2 + card", "highest", ["1.128", "0.564", "(empty)"]),
        ("card + disk / 2", "highest", ["1128", "564", "(empty)"]),
        ("disk / card", "highest", ["15.625", "(empty)"]),
        ("card / disk", "highest", ["0.064", "(empty)"]),
        ("price * (1 - off)", "lowest", ["3.6", "5", "19"]),
        ("price * (100% - off)", "lowest", ["3.6", "5", "19"]),
        ("price * (off / 2)", "lowest", ["0.5", "2.5", "2.7"]),
        ("off / 2", "lowest", ["2.5", "25", "30"]),
        ("card + disk", "highest", ["2128", "1064", "(empty)"]),
    ],
)
def test_what_the_columns_of_a_row_come_to(definition, order, expected, shortcuts):
    found = ranked(f'use "stays.csv"\nlet t = {definition}\nt: {order}\n', shortcuts)
    assert found[0] == expected[0]
    assert sorted(found) == sorted(expected)


@both_ways
def test_a_ratio_can_be_compared(shortcuts):
    text = 'use "stays.csv"\nlet t = price / size\nt: highest\n'
    assert ranked(text + "constraint t < 3", shortcuts) == ["2.85714286"]
    assert ranked(text, shortcuts, where="price / size > 3") == ["3.33333333"]


@both_ways
@pytest.mark.parametrize(
    ("definition", "best"),
    [("sum(price)", "81"), ("sum(Media, price)", "51"), ("Roof.price + Media.price", "31"), ("count(true)", "4")],
)
@pytest.mark.parametrize("saved_as", [None, "qpref", "json"])
def test_totals_of_a_feature_model(definition, best, saved_as, shortcuts):
    instance = loaded(f'use "car.uvl"\nlet t = {definition}\nt: highest\nconstraint sum(Media, price) <= 51\n')
    if saved_as:
        q.save(instance, f"copy.{saved_as}")
        instance = q.load(f"copy.{saved_as}")
    assert list(q.Reasoner(instance, q.Options(shortcuts=shortcuts)).solve()) == [{"t": best}]


@both_ways
def test_comparisons_keep_the_units_of_quotients_and_count_dates_in_days(shortcuts):
    text = 'use "stays.csv"\nlet t = 1 * price\nt: lowest\n'
    assert ranked(text, shortcuts, where="disk / 15 >= card") == ["9", "10"]
    assert ranked(text, shortcuts, where="price + 50 * (back - out) <= 160") == ["9", "10"]
    assert ranked(text, shortcuts, where="trip / 2 <= 30 min and price / 3 <= €3") == ["9"]


def test_a_percentage_that_is_divided_by_100_gets_a_warning():
    with pytest.warns(q.InputWarning, match="a percentage is a fraction already"):
        loaded('use "stays.csv"\nlet t = price * (100 - off) / 100\nt: lowest')


def test_an_attribute_keeps_its_currency_in_another_process():
    instance = pickle.loads(pickle.dumps(loaded('use "euros.uvl"\nlet t = sum(price)\nt: highest')))
    assert list(q.solve(instance, where="t <= €40")) == [{"t": "30"}]
    with pytest.raises(q.InputError, match="the attribute price is in EUR and"):
        q.solve(instance, where="t <= $40")


def test_rows_are_compared_by_name_where_a_column_counts_twice():
    reasoner = q.Reasoner(loaded('use "stays.csv"\nlet t = price + size\nt: lowest\nprice: lowest'))
    by_name = reasoner.compare({"name": "B"}, {"name": "A"})
    assert by_name.relation == "better"
    assert "€9" in str(by_name)
    assert "€9" not in str(reasoner.compare({"price": "9", "t": "1"}, {"price": "9", "t": "9"}))


def test_one_derived_variable_may_use_another():
    assert list(q.solve(loaded(TOTAL + "let u = 2 * t - a\nconstraint u <= 5\nimportance a > b"))) == [
        {"a": "3", "b": "1"}
    ]


def test_python_and_json_have_derived_variables_too():
    variables, order = {"a": ["1", "2"], "b": ["3", "5"]}, {"nearest": 6.2}
    built = q.CPNet(variables, [q.Statement("t", order)], derived={"t": q.total("a + b")})
    data = {"format": 1, "kind": "cp-net", "variables": variables, "derived": {"t": "a + b"}}
    read = q.loads(data | {"preferences": [{"variable": "t", "order": order}]})
    assert json.loads(q.dumps(built, "json")) == json.loads(q.dumps(read, "json"))
    assert [outcome["t"] for outcome in q.solve(built, assume={"a": "1", "b": "5"})] == ["6"]


@pytest.mark.filterwarnings("ignore::qpref_asp.InputWarning")
def test_a_changed_encoding_decides_what_a_total_means():
    instance = loaded("cpr-net\nvariable a: 1, 2, 3\nlet t = 2 * a\nt: lowest\na: lowest\nimportance t > a")
    reversed_aim = edited("totals.lp", "heading(D,L,1) :- wants(D,L,lowest).", "heading(D,L,-1) :- wants(D,L,lowest).")
    assert next(q.solve(instance)) == {"a": "1", "t": "2"}
    with reasoner_under(reversed_aim, instance) as reasoner:
        assert next(reasoner.solve()) == {"a": "3", "t": "6"}


def test_an_older_file_may_have_helpers_named_like_the_facts_of_totals():
    text = """kind(cp_net). let(a,x). let(a,y). aim(a,y,x).
    domain(X,V) :- let(X,V). prefer(X,1,V,W) :- aim(X,V,W)."""
    assert list(q.solve(q.load(write("old.lp", text)))) == [{"a": "y"}]


BAD = [
    (TOTAL + "a: 1 > 2 if t = 2", "5:13: t is derived, so it can't be a parent or be branched on; declare"),
    (TOTAL + "a: 1 > 2 if t <= 2", "5:15: t is derived, so it can't be a parent"),
    (TOTAL + "importance a > b if t = 2", "5:21: t is derived, so it can't be a parent"),
    (TOTAL + "t: 2 > 3", "5:4: t is derived, so it is ordered by size; write just `lowest`"),
    (TOTAL + "let t = a", '5:5: the variable "t" is repeated'),
    (AB + "let t = a + u\nlet u = t + b", "4:5: t and u are defined by each other, in a circle; write one of them out"),
    (AB + "let t = t + 1", "4:5: t is defined by itself, in a circle; give the sum a new name"),
    (AB + "let a = b + 1", '4:5: there is already a variable "a"; give the sum another name'),
    (AB + "let t = a + c", '4:5: there is no variable "c"'),
    (AB + "let t = a * b", "4:5: `a * b` can be worked out only among the columns of one spreadsheet"),
    (AB + "let t = count(4)", '4:5: no variable has the value "4", so there is nothing to count'),
    ("variable c: red, blue\nlet t = c + 1", '2:5: c is used by size, but "red" is no number'),
    ('use "stays.csv"\nlet t = price + fee', "2:5: price is in EUR and fee in USD, and currencies are never converted"),
    ('use "stays.csv" as s\nuse "dollars.csv" as d\nlet t = s.price + d.price', "give all the amounts in one currency"),
    ('use "stays.csv"\nlet t = 2 * price\nconstraint t <= $30', "3:14: price is in EUR and $30 in USD"),
    ('use "stays.csv"\nlet t = price / 2 + fee', "(price / 2) is in EUR and fee in USD"),
    ('use "stays.csv"\nlet t = price / fee', "price is in EUR and fee in USD"),
    ('use "stays.csv"\nlet t = price / size\nconstraint t <= $3', "(price / size) is in EUR and $3 in USD"),
    ('use "euros.uvl"\nlet t = sum(Media, price)\nconstraint t <= $3', "the attribute price is in EUR and $3 in USD"),
    ('use "euros.uvl"\nuse "stays.csv" as s\nlet t = sum(price) + s.fee', "and the attribute price in EUR"),
    ('use "euros.uvl"\nconstraint sum(price) <= 3 kg', 'for "3 kg", write a bare number of EUR'),
    (AB + "let t = (a + b) / 12", "elsewhere, leave the division out, multiply by a rounded number"),
    ('use "car.uvl"\nlet t = sum(Medi, price)', '2:5: there is no variable "Medi"; did you mean "Media"?'),
    ('use "car.uvl"\nlet t = Roof.prize', '2:5: there is no attribute "prize"; did you mean "price"?'),
    ('use "rules.lp"\n' + TOTAL, "rules.lp:1:4: t is derived, so ASP rules can't read it; use a formula"),
]


@pytest.mark.parametrize(("text", "message"), BAD, ids=[message[:60] for _, message in BAD])
def test_the_message(text, message):
    with pytest.raises(q.InputError) as caught:
        loaded(text)
    assert message in str(caught.value)


def test_a_table_cannot_have_a_derived_variable():
    data = {"format": 1, "kind": "cp-net", "variables": {"a": ["1", "2"]}, "derived": {"t": "2 * a"}}
    with pytest.raises(q.InputError, match="no table can have it; compare it in a formula"):
        q.loads(data | {"constraints": [{"scope": ["t"], "forbidden": [["2"]]}]})


@pytest.mark.parametrize("options", [[], ["--no-shortcuts"]])
def test_a_total_that_is_too_wide_is_refused_with_a_way_forward(options):
    text = "variable a: 1, 2, 5000000000\nvariable b: 1, 2\nlet t = a + b\nt: lowest\nb: highest\n"
    message = refusal("solve", write("wide.qpref", text), *options)
    assert "wide.qpref: the sum in `let t = a + b` doesn't fit clingo's 32-bit integers; round its numbers" in message


def test_large_amounts_with_a_common_step_fit():
    text = "variable a, b: 4000000000, 6000000000\nlet t = a + b\nt: highest\nconstraint a != b\n"
    assert {outcome["t"] for outcome in q.solve(loaded(text))} == {"10000000000"}


def test_questions_that_would_list_its_values_refuse_it_by_name():
    instance = loaded("cp-net\n" + TOTAL + "t: lowest")
    questions = [
        lambda: q.Reasoner(instance).solve_per("t"),
        lambda: q.Reasoner(instance).subsumes(instance),
        lambda: list(q.Reasoner(instance, q.Options(engine="paper")).solve()),
        lambda: q.reduce(instance, {"t": "4"}),
    ]
    for question in questions:
        with pytest.raises(q.InputError, match=r"^t is derived|a derived variable, such as t;"):
            question()


def test_an_explanation_quotes_a_budget_as_it_was_written():
    text = Path("instances/computer.qpref").read_text(encoding="utf-8")
    shown = qpref("explain", "instances/computer.qpref").stdout
    assert "constraint budget: cost <= €900" in text
    assert "budget: cost <= €900" in shown
    assert "gpu.memory=16,cpu.cores=8,cost=886" in shown


def test_nothing_is_written_without_its_total():
    instance = loaded("cp-net\n" + TOTAL + "t: lowest if a = 1")
    with pytest.raises(q.InputError, match="no preference on t would remain"):
        q.reduce(instance, {"a": "2"})
    with pytest.raises(q.InputError, match=r"derived.* lost"):
        q.dumps(instance, "xml")
