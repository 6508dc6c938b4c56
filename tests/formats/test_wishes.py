"""A value that no row has, and chains that meet, get a warning with its place, in text and in JSON."""

import itertools
import json
import random

import pytest
from spreadsheets import best, with_warnings

import qpref_asp as q

ROWS = [
    {"name": "A", "colour": "red", "size": 1},
    {"name": "B", "colour": "blue", "size": 2},
    {"name": "C", "colour": "blue", "size": 3},
]
THEORY = {"format": 1, "kind": "cp-theory"}
SIZE = {"variable": "size", "order": "highest"}


def loaded(text, rows=ROWS):
    return with_warnings(lambda: q.loads(text, constraints=rows))


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("colour: ^green > blue > red", "BC"),
        ("colour: red > ^green > blue", "A"),
        ("colour: red > ^green\ncolour: green = blue", "A"),
        ("colour: ^green > others\nsize: highest", "C"),
        ("colour: ^green\nsize: highest", "AC"),
        ("cpr-net\ncolour: red > blue\nsize: lowest if colour = ^green\nsize: highest otherwise", "ABC"),
        ("size: lowest if colour in {^green, blue}", "AB"),
        ("size: lowest\nsize: highest if colour = ^green", "AB"),
        ("colour: red > blue\nsize: highest\nimportance colour > size if colour = ^green", "AC"),
        ("size: lowest\nconstraint colour = ^green or colour = blue", "B"),
        ("size: lowest\nconstraint colour != ^green", "A"),
        ("size: lowest\nconstraint size + [colour = green] ^> 1", "B"),
        ("size: lowest\nconstraint allow colour {\n^green\nblue\n}", "B"),
        ("size: lowest\nattribute fun of colour: ^green = 2, blue = 1\nconstraint sum(fun) > 0", "B"),
        ("let ^n = size + [colour = green]\nn: highest", "C"),
        ("lp-tree\ncolour: blue > red\ncase ^green {\nsize: lowest\n}\notherwise {\nsize: highest\n}", "CBA"),
    ],
)
def test_an_absent_value_in_text(text, rows):
    before = text[: text.index("^")].split("\n")
    instance, warnings = loaded(text.replace("^", ""))
    place = f"<text>:{len(before)}:{len(before[-1]) + 1}"
    assert warnings == [f'{place}: colour has no value "green" in any row, so it is passed over']
    assert best(instance) == sorted(rows)


@pytest.mark.parametrize(
    ("parts", "rows"),
    [
        ({"preferences": [{"variable": "colour", "order": ["red", "green", "blue"]}]}, "A"),
        ({"preferences": [SIZE | {"when": {"colour": "green"}}]}, "ABC"),
        ({"preferences": [SIZE], "constraints": [{"formula": "colour in {green, red}"}]}, "A"),
        ({"preferences": [SIZE], "constraints": [{"scope": ["colour"], "forbidden": [["green"], ["blue"]]}]}, "A"),
    ],
)
def test_an_absent_value_in_json(parts, rows):
    instance, (warning,) = loaded(json.dumps(THEORY | parts))
    assert warning.startswith("<text>:1:")
    assert 'no value "green"' in warning
    assert best(instance) == sorted(rows)


def test_a_slip_gets_a_guess():
    assert loaded("colour: bleu > red")[1][0].endswith('did you mean "blue"?')


def test_a_formula_keeps_the_absent_value():
    assert str(loaded("size: lowest\nconstraint colour != green")[0].constraints[0]) == "colour != green"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("variable x: a, b\nx: a > c", '2:8: x has no value "c"'),
        ("variable colour: red, blue\ncolour: green > red", '2:9: colour has no value "green"'),
        ("colour: red blue", "put a sign between the values"),
        ("colour: red > blue when size", 'a condition begins with "if"'),
        ("colour: red > other", "write `others`"),
        ("size: largest", "write just `lowest` or `highest`"),
        ("cp-net\nsize: lowest if colour = green\nsize: lowest\nsize: highest", "4:1: the statements"),
    ],
)
def test_what_stays_an_error(text, message):
    with pytest.raises(q.InputError, match=message):
        loaded(text)


def test_a_question_still_refuses_an_absent_value():
    instance, _ = loaded("colour: green > red > blue")
    with pytest.raises(q.InputError, match='no value "green"'):
        list(q.solve(instance, assume={"colour": "green"}))


@pytest.mark.filterwarnings("ignore::qpref_asp.InputWarning")
@pytest.mark.parametrize("seed", range(40))
def test_the_present_values_are_ranked_as_on_a_list_that_has_all(seed):
    rng = random.Random(seed)
    rank = {value: rng.randrange(5) for value in "uvwxyz"}
    lines = []
    for _ in range(rng.randint(2, 5)):
        first, *others = sorted(rng.sample(sorted(rank), rng.randint(2, 3)), key=rank.get)
        signs = ["=" if rank[a] == rank[b] else ">" for a, b in itertools.pairwise([first, *others])]
        order = " ".join([first, *map("{} {}".format, signs, others)])
        lines.append(f"c: {order}{rng.choice(['', '', ' if p = 1', ' if p = 2'])}")
    text = "\n".join([*lines, "p: lowest"])
    full, short = (
        q.loads(text, constraints=[{"c": value, "p": p} for value in values for p in (1, 2)])
        for values in ("uvwxyz", "uvw")
    )
    for p, (one, other) in itertools.product("12", itertools.permutations("uvw", 2)):
        orders = [each.tables["c"].order({"p": p}) for each in (full, short)]
        assert orders[0].allows(one, other) == orders[1].allows(one, other)


START = "variable a, b, c, d: 1..2\n" + "".join(f"{x}: lowest\n" for x in "abc")


@pytest.mark.parametrize(
    ("chains", "joined"),
    [
        ("importance a > b\nimportance b > c", "a > b > c"),
        ("c matters more than d\nimportance a > b\nimportance b > c", "a > b > c > d"),
        ("importance a > b > c\nimportance b > d", "a > b > d"),
        ("importance a > b\nimportance b > c if d = 1", "a > b > c if d = 1"),
    ],
)
def test_chains_that_meet(chains, joined):
    instance, (warning,) = with_warnings(lambda: q.loads(START + chains))
    assert warning.startswith(f"<text>:{(START + chains).count(chr(10)) + 1}:1: two chains")
    assert warning.endswith(f"write `importance {joined}`")
    _, (in_json,) = with_warnings(lambda: q.loads(q.dumps(instance, "json")))
    assert in_json.endswith(f"write `importance {joined}`")


@pytest.mark.parametrize(
    "chains",
    [
        "cpr-net\nd: lowest\nimportance a > b\nimportance b > c > d",
        "importance a > b\nimportance a > c",
        "importance a > b\nimportance b > c\nimportance a > c",
        "importance a > b\nimportance b > c\nimportance c > a",
        "importance a > b if d = 1\nimportance b > c if d = 2",
        "importance d > a\nimportance a > b",
    ],
)
def test_chains_that_need_no_warning(chains):
    assert with_warnings(lambda: q.loads(START + chains))[1] == []
