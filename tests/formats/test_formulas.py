"""Formulas and `nearest` mean what their plainest definitions say, on declared variables and on columns."""

import itertools
import math
import pickle
import random

import pytest

import qpref_asp as q
from qpref_asp.model.constraints import checked_constraints

pytestmark = pytest.mark.filterwarnings("ignore::qpref_asp.InputWarning")

NUMBERS = ["a", "unit price", "c"]
TOWNS = ["Old Town", "new town", "Harbour"]
EMPTY = "(empty)"


class Formulas:
    """Makes random formulas, each as text and as a test of a row. In a row, None stands for an empty cell."""

    def __init__(self, rng, *, on_columns):
        self.rng = rng
        self.on_columns = on_columns

    def sum(self):
        x, y = self.rng.sample(NUMBERS, 2)
        k = self.rng.randint(1, 3)
        choices = [
            (f"{x} + {k}", [x], lambda row: row[x] + k),
            (f"{k} * ({x} - {y})", [x, y], lambda row: k * (row[x] - row[y])),
            (f"({x}+{y})*2 - ({k} - {x})", [x, y], lambda row: (row[x] + row[y]) * 2 - (k - row[x])),
            (f"{x}/2", [x], lambda row: row[x] / 2),
            (f"1 * {k}", [], lambda row: k),
        ]
        text, needed, value = self.rng.choice(choices)
        return text, lambda row: None if any(row[each] is None for each in needed) else value(row)

    def leaf(self):
        (left, one), (right, other), (high, third) = self.sum(), self.sum(), self.sum()
        x, *_ = group = self.rng.sample(NUMBERS, self.rng.randint(2, 3))
        k = self.rng.randint(1, 3)
        part = self.rng.choice(["TOWN", "old t", "r"] + ["village"] * self.on_columns)

        def filled(row, *sums):
            return all(each(row) is not None for each in sums)

        return self.rng.choice([
            (f"{left} = {right}", lambda row: filled(row, one, other) and one(row) == other(row)),
            (f"{left} != {right}", lambda row: filled(row, one, other) and one(row) != other(row)),
            (f"{left} between {right} and {high}",
             lambda row: filled(row, one, other, third) and other(row) <= one(row) <= third(row)),
            (f"{x} between {k} and 3", lambda row: row[x] is not None and k <= row[x] <= 3),
            (f"{x} = {k}.0", lambda row: row[x] == k),
            (f"{x} != {k}", lambda row: row[x] != k),
            (f'town contains "{part}"', lambda row: part.lower() in row["town"].lower()),
            ("town = Old Town", lambda row: row["town"] == "Old Town"),
            (f"all different ({', '.join(group)})", lambda row: len({row[y] for y in group} - {None}) == len(group)),
        ])  # fmt: skip

    def formula(self, depth):
        if depth == 0:
            return self.leaf()
        texts, tests = zip(
            *(self.formula(self.rng.randrange(depth)) for _ in range(self.rng.randint(1, 4))), strict=True
        )
        listed = ", ".join(texts)
        k = self.rng.randint(0, len(texts) + 1)

        def holding(row):
            return sum(test(row) for test in tests)

        return self.rng.choice([
            (f"at least {k} of ({listed})", lambda row: holding(row) >= k),
            (f"at most {k} of ({listed})", lambda row: holding(row) <= k),
            (f"exactly {k} of ({listed})", lambda row: holding(row) == k),
            (f"not exactly {k} of ({listed})", lambda row: holding(row) != k),
            (f"({' or '.join(texts)})", lambda row: holding(row) > 0),
        ])  # fmt: skip


def all_rows(numbers):
    return [dict(zip([*NUMBERS, "town"], row, strict=True)) for row in itertools.product(*[numbers] * 3, TOWNS)]


def named(row):
    return {variable: EMPTY if value is None else str(value) for variable, value in row.items()}


def declarations(numbers):
    values = ", ".join(f'"{value}"' for value in named(dict(enumerate(numbers))).values())
    return f'variable a, "unit price", c: {values}\nvariable town: "Old Town", "new town", Harbour\n'


def feasible(instance):
    return sorted(tuple(outcome.items()) for outcome in q.solve(instance, 0))


def expected(rows, holds):
    return sorted(tuple(named(row).items()) for row in rows if holds(row))


@pytest.mark.parametrize("seed", range(16))
def test_a_constraint_on_declared_variables_keeps_its_meaning_in_each_format(seed):
    rng = random.Random(seed)
    numbers = [1, 2, 3, None][: rng.randint(3, 4)]
    text, holds = Formulas(rng, on_columns=False).formula(2)
    rows = all_rows(numbers)
    instance = q.loads(f"cp-net\n{declarations(numbers)}constraint {text}", "qpref")
    assert feasible(instance) == expected(rows, holds)
    copies = [q.loads(q.dumps(instance, format), format) for format in ("qpref", "json", "lp")]
    assert str(copies[0].constraints[0]) == str(instance.constraints[0])
    for copy in [*copies, pickle.loads(pickle.dumps(instance))]:
        assert [copy.constraints[0].holds(named(row)) for row in rows] == list(map(holds, rows))
    reduced = q.loads(q.dumps(q.reduce(instance, {"a": "2"})))
    for row in rows:
        assert row["a"] != 2 or all(each.holds(named(row)) for each in reduced.constraints) == holds(row)


@pytest.mark.parametrize("seed", range(20))
def test_a_constraint_on_columns_in_a_file_and_for_one_question(seed):
    rng = random.Random(seed)
    text, holds = Formulas(rng, on_columns=True).formula(2)
    rows = rng.sample(all_rows([1, 2, 3, None]), 40)
    table = [{"name": f"r{index}", **row} for index, row in enumerate(rows)]
    instance = q.loads(f"name: others\nconstraint {text}", "qpref", constraints=table)
    wanted = sorted(row["name"] for row in table if holds(row))
    assert sorted(outcome["name"] for outcome in q.solve(instance, 0)) == wanted

    bare = q.loads("name: others", "qpref", constraints=table)
    (late,) = checked_constraints([q.formula(text)], bare.vocabulary, bare.attributes)
    if "/" not in text:  # a quotient is a column of its own
        assert [late.holds(named(row)) for row in rows] == list(map(holds, rows))


@pytest.mark.parametrize("seed", range(20))
def test_a_condition(seed):
    rng = random.Random(seed)
    text, holds = Formulas(rng, on_columns=False).formula(1)
    rows = all_rows([1, 2, 3])
    lines = (
        f"cp-net\n{declarations([1, 2, 3])}variable go: yes, no\nif {text} then go: yes > no\ngo: no > yes otherwise"
    )
    if not any(map(holds, rows)):
        with pytest.raises(q.InputError, match="no outcome meets"):
            q.loads(lines)
        return
    net = q.loads(lines)
    assert [net.forward_sweep(named(row))["go"] == "yes" for row in rows] == list(map(holds, rows))


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("spelling", ["{}", "£{}", "{} km"])
def test_nearest_ties_the_values_at_the_same_distance(seed, spelling):
    rng = random.Random(seed)
    sizes = rng.sample(range(1, 12), 5)
    target = rng.randint(0, 24) / 2
    least = min(abs(size - target) for size in sizes)
    cells = [spelling.format(size) for size in sizes]
    best = sorted(cell for size, cell in zip(sizes, cells, strict=True) if abs(size - target) == least)
    wish = f"x: nearest {spelling.format(target)}"
    declared = q.loads(q.dumps(q.loads(f"variable x: {', '.join(cells)}\n{wish}")))
    assert sorted(outcome["x"] for outcome in q.solve(declared, 0)) == best
    assert sorted(row["x"] for row in q.select([{"x": cell} for cell in [*cells, ""]], wish)) == best


@pytest.mark.parametrize(
    "domains",
    [
        ["1, 2, 3", "1.0, 2.50", "2.5, 3"],
        ["red, Red, blue"] * 3,
        ["red, blue", "RED, green", "green, blue"],
        ["1 km, 2 km", "1000 m, 500 m", "0.5 km, 2 km"],
        ["1, x", '"(empty)", 1, 2', "x, 2"],
    ],
)
def test_all_different_is_pairwise_unequal(domains):
    start = "cp-net\n" + "".join(f"variable {x}: {values}\n" for x, values in zip("abc", domains, strict=True))
    pairwise = feasible(q.loads(f"{start}constraint a != b and a != c and b != c"))
    assert pairwise
    assert feasible(q.loads(f"{start}constraint all different (a, b, c)")) == pairwise


def test_a_condition_on_two_variables_has_a_case_for_each_value():
    assert len(q.loads("variable a, b, c: 1..40\nc: lowest if a != b").preferences) == 40


def test_all_different_and_thresholds_grow_slowly():
    names = [f"x{i}" for i in range(60)]
    pairs = ", ".join(f"{x} + {y} > 60" for x, y in itertools.pairwise(names))
    text = f"cp-net\nvariable {', '.join(names)}: 1..60\nconstraint all different ({', '.join(names)})"
    different, counting = q.loads(f"{text}\nconstraint exactly 30 of ({pairs})").constraints
    assert len(different.terms) == 61
    assert len(counting.terms) < 59**2 < math.comb(59, 30)


@pytest.mark.parametrize(
    "formula",
    [
        "a + b = 2 * c",
        "1 * a != 7",
        "not a between 1 and b + 1",
        'not town contains "old" or all different (a, b, c)',
        "at most 1 of (a = 1 and b = 2, exactly 1 of (c > 1, a != b))",
    ],
)
def test_a_constraint_is_quoted_as_it_was_written(formula):
    net = q.loads(f"cp-net\nvariable a, b, c: 1..3\nvariable town: old, new\nconstraint {formula}")
    assert str(net.constraints[0]) == formula


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("2 * (a - (b - 3)) * 0.5", "a - b + 3"),
        ("2*a/b*3", "3 * ((2 * a) / b)"),
        ("(a + 1) * (b - 1)", "(a + 1) * (b - 1)"),
        ("monthly rent/size", '"monthly rent" / size'),
        ("count(true) + sum(Media, price)", "count(true) + sum(Media, price)"),
        ('"High resolution".price', '"High resolution.price"'),
    ],
)
def test_a_sum_is_flattened(text, written):
    assert str(q.total(text)).replace('"3"', "3").replace('"1"', "1") == written


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a > b", "a sum is needed"),
        ("a +", "at column 4 of the sum: expected a name"),
        ("a" + " / b" * 51, "limit of 50 levels"),
        ("(a + " * 201 + "b" + ")" * 201, "limit of 200 levels"),
        ("a" + " * 1.23456789" * 200, "limit of 3,000 bits"),
    ],
    ids=["formula", "unfinished", "quotients", "brackets", "factors"],
)
def test_a_bad_sum(text, message):
    with pytest.raises(q.InputError, match=message):
        q.total(text)


def test_the_deepest_sum_can_be_solved_and_written():
    rows = [{"a": 1, "b": 1}, {"a": 2, "b": 1}]
    instance = q.loads("let r = a" + " / b" * 50 + "\nr: highest", constraints=rows)
    assert list(q.solve(instance)) == [{"r": "2"}]
    assert q.total(str(instance.derived["r"])) == instance.derived["r"]
