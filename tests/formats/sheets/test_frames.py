"""Data frames, lists of dicts, objects in JSON, and `select`."""

import datetime
import pickle
from decimal import Decimal

import numpy
import pandas
import polars
import pyarrow
import pytest
from commands import refusal, write
from spreadsheets import best, load, texts, values

import qpref_asp as q
from qpref_asp.model.columns import cells

pytestmark = pytest.mark.filterwarnings("error::qpref_asp.InputWarning")

TENTS = {
    "name": ["Dome", "Tarp", "Tipi", "Hut"],
    "kg": [2.4, 0.6, None, 1.125],
    "price": [90, 120, 95, 130],
    "since": [datetime.date(2027, 1, day) for day in (5, 9, 1, 2)],
}
WISHES = "kg: lowest\nprice: lowest"


def test_select_keeps_the_types_and_the_index_of_pandas():
    frame = pandas.DataFrame(TENTS, index=[7, 7, 3, 1]).astype({"name": "category", "price": "Int16"})
    pandas.testing.assert_frame_equal(q.select(frame, WISHES), frame.iloc[[0, 1]])
    pandas.testing.assert_frame_equal(q.select(frame, "kg: lowest\nconstraint price < 0"), frame.iloc[[]])
    named = frame.set_index("name")
    assert list(q.select(named, "since: lowest\nconstraint name != Tipi").index) == ["Hut"]


@pytest.mark.parametrize("make", [polars.DataFrame, pyarrow.table, pyarrow.record_batch])
def test_select_keeps_the_sort_of_table(make):
    table = make(TENTS)
    for text, rows in [(WISHES, 2), ("kg: lowest\nconstraint since > 2028-01-01", 0)]:
        selected = q.select(table, text)
        assert type(selected) is type(table)
        assert selected.equals(table.slice(0, rows))
    assert len(q.select(table.slice(0, 0), WISHES)) == 0


def test_select_gives_the_same_dicts():
    rows = [{"kg": 2, "bag": object()}, {"kg": Decimal("1.0")}, {"kg": numpy.int8(1)}, {"name": "none"}]
    selected = q.select(rows, "cpr-net\nkg: lowest")
    assert [id(row) for row in selected] == [id(row) for row in rows[1:3]]
    assert q.select(iter(rows), "kg: highest") == rows[:1]
    assert q.select(dict(enumerate(rows)).values(), "kg: highest") == rows[:1]
    assert q.select([], "kg: lowest") == []


def test_select_takes_any_column_of_arrow():
    views = pyarrow.array(["a", "b"], pyarrow.string_view())
    table = pyarrow.table({"kg": [2, 1], "name": views, "far": pyarrow.array([0, 10**7], pyarrow.date32())})
    assert q.select(table, "kg: lowest").equals(table.slice(1))


@pytest.mark.parametrize("make", [pandas.DataFrame, polars.DataFrame, pyarrow.table])
@pytest.mark.parametrize("lines", ["", "column x: decimal comma\n"])
def test_long_columns_of_numbers_are_read_as_short_ones(monkeypatch, make, lines):
    table = make({"x": [1.125, -0.0, 0.0, 1e22, 1e-7, None, float("inf"), 20.0], "n": [2**62, -1, 0, 0, 5, 5, 1, 2]})

    def read():
        instance = pickle.loads(pickle.dumps(q.loads(lines + "x: lowest\nn: highest", constraints=table)))
        return instance.domains, texts(instance), list(q.solve(instance))

    short = read()
    monkeypatch.setattr(cells, "MANY_CELLS", 0)
    assert read() == short


def test_select_leaves_out_totals():
    frame = pandas.DataFrame({"name": ["Total", "a", "b"], "stock": [5, 2, 3]})
    with pytest.warns(q.InputWarning, match="total"):
        assert list(q.select(frame, "stock: highest").index) == [2]


SHORT = [0.1, 0.3, 16_777_216.0, 1 / 3]


@pytest.mark.parametrize(
    "table",
    [
        pandas.DataFrame({"x": SHORT}, dtype="float32"),
        pandas.DataFrame({"x": SHORT}, dtype="Float32"),
        pandas.DataFrame({"x": SHORT}, dtype="float32[pyarrow]"),
        pandas.DataFrame({"x": SHORT}, dtype="float32").astype("category"),
        polars.DataFrame({"x": SHORT}, schema={"x": polars.Float32}),
        pyarrow.table({"x": pyarrow.array(SHORT, pyarrow.float32())}),
        pyarrow.table({"x": pyarrow.array(SHORT, pyarrow.float32()).dictionary_encode()}),
        [{"x": numpy.float32(x)} for x in SHORT],
    ],
)
@pytest.mark.parametrize("many_cells", [0, cells.MANY_CELLS])
def test_float32_keeps_the_decimals_that_the_user_sees(monkeypatch, table, many_cells):
    monkeypatch.setattr(cells, "MANY_CELLS", many_cells)
    assert q.loads("x: lowest", constraints=[table]).variables == {"x": ("0.1", "0.3", "0.33333334", "16777216")}
    assert len(q.select(table, "x: highest\nconstraint x <= 0.1")) == 1


@pytest.mark.parametrize("make", [pandas.DataFrame, polars.DataFrame, pyarrow.table])
def test_the_types_of_frames(make):
    columns = {
        "name": ["a", "b", "c"],
        "at": [datetime.datetime(2027, 1, 2, 8), datetime.datetime(2027, 1, 2), None],
        "took": [datetime.timedelta(hours=5), datetime.timedelta(days=-1, hours=2), datetime.timedelta(days=2)],
        "opens": [datetime.time(9), datetime.time(8, 30), None],
        "loss": [float("inf"), 1e-7, float("nan")],
        "dry": [False, True, False],
    }
    for text in ["at: lowest", "took: lowest", "opens: lowest", "loss: lowest", "dry: true > false"]:
        instance = q.loads(text, constraints=make(columns))
        assert best(instance) == best(pickle.loads(pickle.dumps(instance))) == ["b"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (polars.LazyFrame(TENTS), r"LazyFrame has no rows yet; give the result of its collect\(\)"),
        (polars.Series("kg", [1]), r"Series is one column; give the result of its to_frame\(\)"),
        (pandas.Series([1], name="kg"), r"Series is one column"),
        (pyarrow.array([1]), "expected a data frame, an Arrow table or a list of dicts, not Int64Array"),
        (numpy.ones((2, 2)), "not ndarray"),
        (TENTS, "not dict"),
        ("tents.csv", "not str"),
        ([{"kg": 1}, [2]], "row 2: a row is a dict from column to value, not list"),
        (pandas.DataFrame([[1, 2]], columns=["kg", "kg"]), 'column 1 is already named "kg", so it is unclear'),
        (pyarrow.table([[1], [2]], names=["kg", "kg"]), "already named"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_what_is_no_table_gets_a_clear_error(table, message):
    with pytest.raises(q.InputError, match=message):
        q.select(table, "kg: lowest")


def test_odd_names_of_columns():
    frame = pandas.DataFrame([[1, 2, 3], [2, 1, 0]], columns=["note", "note", 0])
    with pytest.warns(q.InputWarning, match=r'called "note \(2\)"'):
        assert list(q.select(frame, "0: lowest").index) == [1]
    grouped = pandas.DataFrame(TENTS).groupby("name").agg({"price": ["min", "max"]})
    assert list(q.select(grouped, "price.min: lowest").index) == ["Dome"]


def test_an_instance_is_not_changed_with_its_frame():
    frame = pandas.DataFrame(TENTS)
    instance = q.loads("price: lowest", constraints=frame)
    frame.loc[0, "name"] = "changed"
    assert best(instance) == ["Dome"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "t.json",
            '[{"name": "A", "rent": 1.250, "size": {"w": 2}, "tags": ["x", 1.5]},\n {"rent": null, "ok": true}]',
        ),
        (
            "t.jsonl",
            '{"name": "A", "rent": 125e-2, "size": {"w": 2}, "tags": ["x", 1.5]}\n\n{"rent": NaN, "ok": true}\n',
        ),
        ("t.json", '{"name": "A", "rent": 1.25, "size": {"w": 2}, "tags": ["x", 1.5]}\n{"ok": true}'),
    ],
)
def test_objects_in_json(folder, name, text):
    instance = load(text, name=name)
    assert texts(instance) == [
        {"name": "A", "rent": "1.25", "size.w": "2", "tags": '["x", 1.5]', "ok": ""},
        {"name": "", "rent": "", "size.w": "", "tags": "", "ok": "true"},
    ]
    assert values(instance)[1]["rent"] == "(empty)"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[{"rent": 1},\n {"rent": 2, "rent": 3}]', 't.json:2:2: the key "rent" is repeated'),
        ('[{"rent": 1}, 2]', "row 2: expected an object"),
        ('[{"rent": 1} {"rent": 2}]', '1:14: this is not JSON: expected ","'),
        ('[{"rent": 1},', "this is not JSON"),
        ('[{"rent": 1, "a.b": 1, "a": {"b": 2}}]', 'two keys give the column "a.b"'),
        ('[{"rent": ' + '{"a": ' * 200 + "1" + "}" * 201 + "]", "levels of nesting"),
        ('[{"rent": ' + "[" * 100_000, "levels of nesting"),
        ("[{}]", "it is empty"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_json_is_refused(folder, text, message):
    with pytest.raises(q.InputError, match=message):
        load(text, name="t.json")


def test_objects_given_as_the_instance(folder):
    assert 'use "t.json"' in refusal("solve", write("t.json", [{"rent": 1}]))
