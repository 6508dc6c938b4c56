"""The text format's shorthands mean what they say, and its usual slips get advice."""

import itertools
import re

import pytest

import qpref_asp as q

FLAT = """variable rent: 700..705
variable area: centre, park, suburb
variable car: yes, no
variable lift: true, false
"""
SWITCHES = "".join(f"variable {name}: true, false\n" for name in "abcd")


def read(text):
    return q.loads(text + "\n", "qpref")


def solved(text, n=0):
    return [" ".join(outcome.values()) for outcome in q.solve(read(text), n)]


def refused(text):
    with pytest.raises(q.InputError) as caught:
        solved(text, 1)
    return caught.value


def test_a_range_stands_beside_other_values():
    assert read("variable x: -1..2, 10, 20 .. 21\nx: lowest").variables["x"] == ("-1", "0", "1", "2", "10", "20", "21")


@pytest.mark.parametrize(
    ("order", "tiers"),
    [
        ("lowest", [{"-1"}, {"0.8", "0.80"}, {"9"}, {"10"}, {"(empty)"}]),
        ("highest", [{"10"}, {"9"}, {"0.8", "0.80"}, {"-1"}, {"(empty)"}]),
        ("9 = 10 > others > -1", [{"9", "10"}, {"0.8", "0.80", "(empty)"}, {"-1"}]),
        ("9 > 10 ~ others", [{"9"}, {"10", "0.8", "0.80", "(empty)", "-1"}]),
    ],
)
def test_orders(order, tiers):
    ranking = iter(solved(f'cpr-net\nvariable x: 10, "(empty)", 0.8, 9, -1, 0.80\nx: {order}'))
    assert [set(itertools.islice(ranking, len(tier))) for tier in tiers] == tiers


def test_a_declared_name_wins_over_a_keyword():
    assert solved("variable x: a, others, b\nx: others > a") == ["others", "b"]
    assert read("variable x: a, lowest\nx: lowest").preferences[0].order == ("lowest",)
    assert solved("variable others: a, b\nothers: b > a") == ["b"]


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("rent <= 701 or car = yes", lambda rent, car, lift: rent <= 701 or car),
        ("rent > 703 and not lift", lambda rent, car, lift: rent > 703 and not lift),
        ("not (rent >= 702 or lift)", lambda rent, car, lift: rent < 702 and not lift),
        ("rent - 2.5 * [car = yes] < 701.5", lambda rent, car, lift: rent - 2.5 * car < 701.5),
        ("lift <-> car != no", lambda rent, car, lift: lift == car),
    ],
)
def test_a_condition_is_any_formula(condition, holds):
    net = read(f"cp-net\n{FLAT}area: park > others if {condition}\narea: suburb > others otherwise")
    for rent, car, lift in itertools.product(range(700, 706), [True, False], [True, False]):
        given = {"rent": str(rent), "car": "yes" if car else "no", "lift": str(lift).lower()}
        assert q.forward_sweep(net, given)["area"] == ("park" if holds(rent, car, lift) else "suburb")


def test_an_exception_to_an_exception():
    lines = ["suburb > others otherwise", "park > others otherwise if car = yes", "centre > others if lift"]
    for rules in itertools.permutations(lines):
        net = read(f"cp-net\n{FLAT}" + "\n".join(f"area: {rule}" for rule in rules))
        cases = itertools.product(["true", "false"], ["yes", "no"])
        found = [q.forward_sweep(net, {"lift": lift, "car": car})["area"] for lift, car in cases]
        assert found == ["centre", "centre", "park", "suburb"]


def test_an_otherwise_with_nothing_left_gets_a_warning():
    with pytest.warns(q.InputWarning, match="never applies"):
        read(FLAT + "car: yes > no if lift or not lift\ncar: no > yes otherwise")


@pytest.mark.parametrize(("rule", "advice"), [("", "`otherwise`"), ("if lift", "`otherwise if ...`")])
def test_a_contradiction_with_an_exception_suggests_otherwise(rule, advice):
    assert advice in refused(f"cp-net\n{FLAT}car: yes > no {rule}\ncar: no > yes if lift and rent > 703").cause


@pytest.mark.parametrize("kind", ["cp-theory", "cpr-net", "lp-tree"])
def test_the_other_variables_matter_least_and_in_their_order(kind):
    text = f"{kind}\n{SWITCHES}others: false > true\nb: true > false\nconstraint b -> a\nconstraint c or d"
    assert solved(text, 0 if kind == "cp-theory" else 1) == ["true true false true"]


def test_the_other_variables_of_a_cp_net_are_not_ranked():
    text = f"cp-net\n{SWITCHES}a: true > false\nothers: false > true\nconstraint c or d"
    assert sorted(solved(text)) == ["true false false true", "true false true false"]


def test_the_other_variables_may_be_numbers():
    assert solved("variable x: 1..3\nvariable y: 3, 2\nvariable z: a\nx: highest\nothers: lowest") == ["3 2 a"]


def test_the_other_variables_are_none_of_those_in_a_trees_branches():
    branches = "case true {\nb: true > false\n}\notherwise {\nb: false > true\n}"
    text = f"lp-tree\n{SWITCHES}a: true > false\n{branches}\nothers: false > true"
    assert solved(text, 1) == ["true true false false"]


def test_a_sum_beyond_32_bits_is_right_or_refused_by_name():
    text = "cpr-net\nvariable x: 0, {}\nvariable y: 0, 3000000000\nx: highest\ny: highest\nimportance x > y\n"
    assert solved(text.format(6 * 10**9) + "constraint x + y < 9000000000", 1) == ["6000000000 0"]
    assert solved(text.format(6 * 10**9) + "constraint x + y <= 9000000000", 1) == ["6000000000 3000000000"]
    assert solved(text.format(6 * 10**9 + 1) + "constraint x <= 6000000000.9", 1) == ["0 3000000000"]
    cause = refused(text.format(6 * 10**9 + 1) + "constraint x + y <= 9000000000").cause
    assert re.search(r"`x \+ y <= 9000000000` doesn't fit .* 32-bit", cause)


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("variable side ^dish: a, b", 'double quotes, as in "side dish"'),
        ("variable town: old ^town, new", 'as in "old town", or a "," is missing'),
        ("area: centre^, park", 'put ">" between the values'),
        ("area: centre ^< park", "from best to worst"),
        ("area ^> car", '"importance" before variables'),
        ("car: yes > no ^when lift", 'begins with "if"'),
        ("car: yes > no ^else", 'write "otherwise"'),
        ("car: yes > no otherwise ^lift", 'expected "if", "regardless of" or the end of the line, but found "lift"$'),
        ("car: yes > no regardless ^area", 'expected "of", but found "area"$'),
        ("car: yes > no regardless of area ^and rent", 'put "," between'),
        ("car: yes > no if area = park^, lift", 'join tests with "and"'),
        ("car: yes > no if 701 < rent ^< 704", "two comparisons"),
        ("car: yes > no if rent in 701^..703", "x between 1 and 5"),
        ("variable x: 0.5^..2.5", "between two whole numbers"),
        ("constraint rent = 701^..703", "only in a declaration"),
        ("constraint ^rent + 1", "neither true nor false"),
        ("constraint 2 ^(rent + 1) <= 1404", "before the bracket"),
        ("constraint (^lift and car = no) + 1 > 0", "a formula, where a number is needed"),
        ("constraint rent =^< 701", 'write "<="'),
        ("cp theory^", "hyphen"),
    ],
)
def test_a_syntax_error_has_a_caret_and_advice(line, advice):
    column, line = line.index("^"), line.replace("^", "")
    error = refused(f"{FLAT}{line}\nlift: true > false")
    assert re.search(advice, error.cause)
    assert (error.place, error.excerpt) == (f"5:{column + 1}", (f"  | {line}", f"  | {' ' * column}^"))


def test_a_caret_allows_for_wide_letters():
    assert refused("variable 色: 赤 青").excerpt[1] == "  | " + " " * 16 + "^"


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("rent: cheapest", "write just `lowest` or `highest`"),
        ("rent: lowest > 702", "write just `lowest` or `highest`"),
        ("area: lowest", '"centre" is no number'),
        ("area: centre > other", "write `others`"),
        ("area: others > centre > others", "`others` is repeated"),
        ("area: centre > park if car = yes or no", "write `car = no`"),
        ("area: centre > park if car", "can't stand alone"),
        ("area: centre > park if rent > 900", "no outcome meets this condition"),
        ("area: centre = park\ncar: yes > no if area = park", "can't tell them apart"),
        ("variable x: 5..1", "from a smaller whole number"),
        ("others: a > b", "no other variable has these values"),
        ("lp-tree\ncar: yes > no\ncase yes {\nothers: false > true\n}", "outside all braces"),
        ("tcp-net", 'is a "cp-theory"'),
        ("attribute price of car: yes = 9\nconstraint price <= 5", "write sum(price)"),
        ("constraint rent-1 <= 701", "spaces round the minus"),
        ("constraint -rent <= -701", "write -1 * rent"),
        ("constraint 2rent <= 1404", "write 2 * rent"),
        ("constraint rent <= 701 kg", "write a bare number"),
        ("constraint rnet <= 701", 'did you mean "rent"'),
    ],
)
def test_a_slip_in_good_syntax_gets_advice(text, advice):
    assert advice in refused(f"{FLAT}{text}\nlift: true > false").cause
