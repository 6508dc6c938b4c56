"""The wordier ways to say things, `let`, names with spaces, and names that look like keywords."""

import json
import random
import re

import pytest
from spreadsheets import best, with_warnings

import qpref_asp as q
from qpref_asp.errors import NoPreferencesError

FLATS = [
    {"name": "A", "monthly rent": "£900", "size in m2": 45, "area": "Old Town", "opens": "08:00", "lift": "true"},
    {"name": "B", "monthly rent": "£1,100", "size in m2": 70, "area": "New Town", "opens": "18:30", "lift": "false"},
    {"name": "C", "monthly rent": "£980", "size in m2": 56, "area": "Park and Ride", "opens": "19:00", "lift": "true"},
]
START = "variable a, b, c: 1..3\n"
KEYWORDS = [
    "let", "count", "nearest", "between", "contains", "all", "different", "at", "least", "most", "exactly", "of",
    "then", "matters", "more", "than", "if", "otherwise", "sum", "use", "case", "format", "variable", "constraint",
    "importance", "column", "attribute", "goto", "empty",
]  # fmt: skip


def flats(text):
    return q.loads(text, "qpref", constraints=FLATS)


@pytest.mark.parametrize(
    ("wordy", "plain"),
    [
        ("a matters more than b matters more than c", "importance a > b > c"),
        ("a matters more than b > c if c = 1", "importance a > b > c if c = 1"),
        ("if c = 1 then a matters more than b", "importance a > b if c = 1"),
        ("if a = 1 or b > 2 then\n  c: 2 > 3 regardless of a", "c: 2 > 3 if a = 1 or b > 2 regardless of a"),
        ("if a = 1 then c: 1 > 2\notherwise if b = 1 then c: 2 > 1", "c: 1 > 2 if a = 1\nc: 2 > 1 otherwise if b = 1"),
        ("a\tmatters\u00a0more  than b", "importance a > b"),
        ("constraint at\tleast 1 of (all\u00a0different (a, b))", "constraint at least 1 of (all different (a, b))"),
        ("constraint 2 = a", "constraint a = 2"),
    ],
)
def test_two_ways_to_say_the_same(wordy, plain):
    one, other = (q.dumps(q.loads(f"{START}a: lowest\n{text}")) for text in (wordy, plain))
    assert one == other


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("monthly rent: nearest £1,000", "C"),
        ("monthly\u00a0rent: nearest\t700", "A"),
        ("area: Park and Ride > Old Town > others", "C"),
        ("size in m2: highest\nmonthly rent: lowest\nmonthly rent matters more than size in m2", "A"),
        ("size in m2: highest\nconstraint my budget: monthly rent between £800 and £1,000", "C"),
        ("size in m2: lowest\nconstraint area in {New Town, Park and Ride} and area != Old Town", "C"),
        ("if monthly rent <= £1,000 then size in m2: highest", "ABC"),
        ("let rent per m2 = monthly rent/size in m2\nrent per m2: nearest 18", "C"),
        ("size in m2: lowest\nconstraint 18:45 <= opens", "C"),
        ("size in m2: highest\nconstraint 1:10 <= size in m2", "B"),
    ],
)
def test_names_with_spaces_and_cells(text, rows):
    assert best(flats(text)) == list(rows)


def test_names_with_spaces_in_json():
    document = {
        "format": 1,
        "kind": "cp-theory",
        "derived": {"r": "monthly rent / size in m2"},
        "preferences": [{"variable": "r", "order": "lowest"}],
        "constraints": [{"formula": "area != New Town"}],
    }
    assert best(q.loads(json.dumps(document), constraints=FLATS)) == ["C"]


def test_a_name_that_may_be_an_hour_gets_a_warning():
    _, (warning,) = with_warnings(lambda: flats("opens: lowest\nconstraint 18:00:00 <= opens"))
    assert "18 is the name of this constraint" in warning


def test_a_column_may_begin_with_a_keyword():
    rows = [{"use case": "home", "format": 1}, {"use case": "work", "format": 2}]
    text = "use case: work > home\nformat: lowest\nformat matters more than use case"
    assert q.select(rows, text) == rows[:1]
    rows = [{"allow pets": "no", "true cost": 1}, {"allow pets": "yes", "true cost": 2}]
    assert q.select(rows, "true cost: lowest\nconstraint allow pets = yes or true cost > 5") == rows[1:]


def test_a_cell_may_end_in_a_keyword():
    net = q.loads("variable x, y: 1 between, 2 then\nx: 1 between if y = 2 then and y != 1 between")
    assert str(net.preferences[0]) == 'x: "1 between" if y = "2 then"'


def test_a_value_wins_over_nearest():
    net = q.loads('variable x: "nearest 5", "nearest town"\nx: nearest 5\nx: nearest town > others')
    assert [each.order for each in net.preferences] == [("nearest 5",), ("nearest town", None)]


def test_let_in_a_tree_and_beside_others():
    tree = q.loads(f"lp-tree\n{START}let n = 2 * (a + b) - count(3)\nn: nearest 9\nothers: highest")
    assert [node.variable for node in tree.nodes] == ["n", "a", "b", "c"]
    assert next(q.solve(q.loads(q.dumps(tree)))) == {"a": "3", "b": "3", "c": "3", "n": "9"}


def test_one_variables_attribute_can_be_compared():
    text = 'variable "big tv": true, false\nattribute price of "big tv": true = 5\n"big tv": false > true\n'
    for formula in ['"big tv".price = 5', "big tv.price != 0", "big tv.price between 1 and 9"]:
        assert list(q.solve(q.loads(f"{text}constraint {formula}"))) == [{"big tv": "true"}]


@pytest.mark.parametrize("text", [START, f"{START}constraint a = 1"])
def test_a_file_without_preferences_says_so(text):
    with pytest.raises(NoPreferencesError):
        q.solve(q.loads(text, "qpref"))


def test_a_constraint_file_has_no_let(tmp_path):
    (tmp_path / "rules.qpref").write_text("let n = a + b")
    with pytest.raises(q.InputError, match="1:5: `let` belongs in an instance"):
        q.loads(f"{START}a: lowest", constraints=tmp_path / "rules.qpref")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("let n = a\nlet ^n = b", 'the variable "n" is repeated'),
        ("let ^a = b + c", 'there is already a variable "a"'),
        ("let ^n = n + 1", "defined by itself"),
        ("let ^n = a * b", "only among the columns of one spreadsheet"),
        ("let ^n = 10/a", 'put spaces round the "/"'),
        ("let n = a + b\nn: ^3 > 2", "n is derived, so it is ordered by size"),
        ("let n = a + b\nc: lowest if ^n = 3", "n is derived, so it can't be a parent"),
        ("let n = a + b\nc: lowest if a + n ^> 3", "n is derived, so it can't be a parent"),
        ("let n = a + b\nc: lowest if ^a = n", "n is derived, so it can't be a parent"),
        ("lp-tree\nlet n = a + b\nn: lowest\ncase ^2 {\n}", "be branched on"),
        ("let n = a + b\nconstraint allow ^n {\n2\n}", "no table can have it"),
        ("if size in m2 * monthly rent ^> 5 then c: lowest", "a condition can't multiply or divide columns; declare"),
        ('^constraint a contains "x"', 'no value of a contains "x"'),
        ("constraint all different (^a)", "at least two variables"),
        ("constraint all different (a, b, ^a)", "never differs from itself"),
        ("constraint area = ^Park and Ride", 'the name "Park and Ride" needs its double quotes'),
        ("if a = 1 then b: lowest ^if c = 1", "already has a condition"),
        ("if a = 1^, b: lowest", "if CONDITION then VARIABLE: ORDER"),
        ("constraint if a = 1 ^then b = 2", '"a -> b"'),
        ("constraint a ^between 1 to 2", "x between 1 and 5"),
        ("constraint a ^not between 1 and 2", '"not" before the variable'),
        ('constraint area includes ^"old"', 'x contains "text"'),
        ("constraint alldifferent^(a, b)", "all different (a, b, c)"),
        ("constraint at least two of ^(a = 1, b = 1)", "with digits"),
        ("constraint at least 2 of ^a = 1, b = 1", "in parentheses"),
        ("constraint a ^is 1", 'write "=" or "!="'),
        ("constraint max^(a, b) < 3", "the only functions"),
        ("a is more important than b^", "a matters more than b"),
        ("a matters more than b ^and c", "its own chain"),
        ("a: nearest 2 ^> others", "nothing else in the order"),
        ("a: ^closest to 2", "`nearest` and a number"),
        ("n ^= a + b", 'a sum needs "let"'),
        ("let n = a ^> b", "`let` names a sum"),
        ("^lett n = a", 'did you mean "let"'),
    ],
)
def test_a_message_and_its_place(text, message):
    text = f"{START}{text}\na: lowest"
    before = text[: text.index("^")].split("\n")
    with pytest.raises(q.InputError, match=re.escape(message)) as caught:
        flats(text.replace("^", ""))
    assert caught.value.place == f"{len(before)}:{len(before[-1]) + 1}"


@pytest.mark.filterwarnings("ignore::qpref_asp.InputWarning")
@pytest.mark.parametrize("seed", range(80))
def test_a_name_like_a_keyword_means_what_it_does_in_quotes(seed):
    rng = random.Random(seed)
    x, y, z, n, m = rng.sample(KEYWORDS, 5)
    u, v = rng.sample(sorted({*KEYWORDS} - {x, y, z, n, m}), 2)
    lines = [
        "variable {x}: {u}, {v}\nvariable {y}: {u}, {v}\nvariable {z}: true, false",
        "variable {n}: 1..3\nvariable {m}: 1..3\nattribute {u} of {x}: {v} = 1",
        "{x}: {u} > {v} if {z} and {y} = {v} regardless of {n}\n{x}: {v} > {u} otherwise",
        "{z}: true > false\n{y}: {u} if {n} < {m} + 1\nimportance {z} > {n} if {y} in {{{u}, {v}}}",
        "constraint {u}: {z} or {y} != {u} -> 2 * {n} - sum({u}) >= [{y} = {v}]",
        "constraint {z} and {n} = {m}\nconstraint forbid {x}, {y} {{\n{u}, {v}\n}}",
    ]
    wordy = [
        "variable size: 1 TB, 2 TB",
        "constraint {n} between {m} and {m} + 1 and all different ({n}, {m})",
        "constraint exactly 1 of ({z}, {n}/2 = {m}, count({u}) > 0)",
        "if {z} then {n}: nearest 1",
        "{m} matters more than {x}",
        "let total = {n} + {m}",
    ]
    text = "\n".join([*lines, *rng.sample(wordy, rng.randint(0, 3))])
    names = dict(zip("xyznmuv", [x, y, z, n, m, u, v], strict=True))
    quoted = q.loads(text.format(**{key: f'"{name}"' for key, name in names.items()}), "qpref")
    written = q.dumps(quoted)
    assert q.dumps(q.loads(written, "qpref")) == written
    assert q.dumps(q.loads(text.format(**names), "qpref")) == written
