"""Feature models in UVL and DIMACS, against their definitions. Their samples are fuzzed with all the others."""

# ruff: noqa: E501 (the tables of messages read best with one case a line)

import itertools
import operator
import random
import re
from fractions import Fraction

import clingo
import pytest
from commands import INSTANCES, qpref, refusal, write
from products import ranking, selections, wishes

import qpref_asp as q
from qpref_asp import limits

CONNECTIVES = {"<=>": operator.eq, "=>": operator.le, "|": operator.or_, "&": operator.and_}
RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
NAMES = ["Root", "a", "b_1", "two words", "é", "7", "not"]


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def spelled(feature):
    return feature if feature.isidentifier() else f'"{feature}"'


class Model:
    """A random feature model: its lines, and for each line that constrains, a test of a set of features."""

    def __init__(self, rng):
        self.rng, self.features = rng, NAMES[: rng.randint(1, len(NAMES))]
        self.prices = {
            x: rng.choice(["2", "-1", "0.5", "7"]) for x in self.features if x == "Root" or rng.random() < 0.6
        }
        self.lines, self.tests = ["features"], {2: lambda chosen: "Root" in chosen}
        self.feature("Root", self.features[1:], 1)
        self.lines.append("constraints")
        for _ in range(rng.randint(0, 2)):
            text, _, test = self.formula(3)
            self.lines.append(f"\t{text}")
            self.tests[len(self.lines)] = test
        write("m.uvl", "\n".join(self.lines))

    def split(self, items, chance):
        cuts = [0, *(i for i in range(1, len(items)) if self.rng.random() < chance), len(items)]
        return [items[start:end] for start, end in itertools.pairwise(cuts) if items]

    def feature(self, parent, below, depth):
        self.lines.append(
            "\t" * depth + spelled(parent) + (f" {{price {self.prices[parent]}}}" if parent in self.prices else "")
        )
        for members in self.split(below, 0.2):
            subtrees = self.split(members, 0.75)
            children, n, m = {tree[0] for tree in subtrees}, *sorted(self.rng.choices([0, 1, 1, 2, 2, 3, 4], k=2))
            counts = {"mandatory": [len(children)], "optional": range(9), "or": range(1, 9), "alternative": [1]}
            counts |= {f"[{n}..{m}]": range(n, m + 1), f"[{n}]": [n], f"[{n}..*]": range(n, 9)}
            word, allowed = self.rng.choice(list(counts.items()))
            self.lines.append("\t" * (depth + 1) + word)
            self.tests[len(self.lines)] = lambda s, own=children, ok=allowed: (
                len(own & s) in (ok if parent in s else [0])
            )
            for child, *rest in subtrees:
                self.feature(child, rest, depth + 2)

    def formula(self, depth):
        """Its text with as few brackets as UVL needs, how tightly that binds, and its test."""
        rng = self.rng
        if rng.random() < 0.08:
            relation, bound = rng.choice(list(RELATIONS)), rng.randint(-2, 12)
            total = lambda s: sum(Fraction(self.prices.get(x, 0)) for x in s)  # noqa: E731
            return (
                f"1 - -2 * (sum(price) - 1) {relation} {bound}",
                5,
                lambda s: RELATIONS[relation](2 * total(s) - 1, bound),
            )
        if not depth or rng.random() < 0.2:
            feature = rng.choice(self.features)
            return spelled(feature), 5, lambda s: feature in s
        (left, first, one), (right, second, other) = self.formula(depth - 1), self.formula(depth - 1)
        if rng.random() < 0.25:
            return f"!{left}" if first > 3 else f"!({left})", 4, lambda s: not one(s)
        binding, sign = rng.choice(list(enumerate(CONNECTIVES)))
        left, right = left if first >= binding else f"({left})", right if second > binding else f"({right})"
        return f"{left} {sign} {right}", binding, lambda s: CONNECTIVES[sign](one(s), other(s))

    def configurations(self, lines=None):
        every = selections(self.features)
        return [s for s in every if all(self.tests[line](s) for line in (self.tests if lines is None else lines))]


@pytest.mark.parametrize("seed", range(30))
def test_a_random_model_has_the_configurations_of_its_definition(seed):
    model = Model(rng := random.Random(seed))
    instance, expected = wishes(model.features), model.configurations()
    assert ranking(instance) == expected
    assert ranking(instance, **rng.choice([{"shortcuts": False}, {"engine": "paper"}])) == expected
    form = rng.choice(["json", "qpref", "lp"])
    assert ranking(q.loads(q.dumps(instance, form), form)) == expected
    some = model.features[-2:]
    assert ranking(wishes(some)) == [
        s
        for s, _ in itertools.groupby(
            sorted((s & set(some) for s in expected), key=lambda s: [x not in s for x in some])
        )
    ]

    given = {x: rng.choice(["true", "false"]) for x in rng.sample(model.features, len(model.features) // 2)}

    def possible(lines):
        return [s for s in model.configurations(lines) if all((x in s) == (v == "true") for x, v in given.items())]

    assert ranking(q.reduce(instance, given)) == [s - given.keys() for s in possible(None)]
    if not possible(None):
        lines = {int(name.removeprefix("m.uvl:")) for name in q.explain(instance, given).conflict}
        assert not possible(lines)
        assert all(possible(lines - {line}) for line in lines)


@pytest.mark.parametrize("seed", range(12))
def test_a_pareto_set_over_some_features(seed):
    model = Model(rng := random.Random(f"pareto {seed}"))
    wanted = {x: rng.random() < 0.5 for x in model.features[-5:]}
    lines = [f'"{x}": {"true > false" if yes else "false > true"}' for x, yes in wanted.items()]
    instance = q.load(write("w.qpref", "\n".join(["cp-net", 'use "m.uvl"', *lines])))
    met = {frozenset(x for x in wanted if (x in s) == wanted[x]) for s in model.configurations()}
    found = [frozenset(x for x in wanted if (x in s) == wanted[x]) for s in ranking(instance)]
    assert sorted(map(sorted, found)) == sorted(sorted(s) for s in met if not any(s < other for other in met))


@pytest.mark.parametrize("seed", range(10))
def test_random_clauses(seed):
    rng = random.Random(seed)
    clauses = [
        [rng.choice([-1, 1]) * rng.randint(1, 4) for _ in range(rng.randint(1, 4))] for _ in range(rng.randint(0, 5))
    ]
    body = "".join(f"{n}{rng.choice([' ', chr(10)])}" for clause in clauses for n in [*clause, 0])
    write(
        "m.cnf", f"c 1 big screen tristate\nc 2$ bool bool\nc plain words\np cnf 4 {len(clauses)}\n{body}\nc 4 d hex\n"
    )
    names = ["big screen", "bool", "3", "d"]
    rows = [
        row
        for row in itertools.product([1, 0], repeat=4)
        if all(any(row[abs(n) - 1] == (n > 0) for n in each) for each in clauses)
    ]
    instance, expected = wishes(names, "m.cnf"), [set(itertools.compress(names, row)) for row in rows]
    assert ranking(instance) == ranking(instance, shortcuts=False) == ranking(q.loads(q.dumps(instance))) == expected


@pytest.mark.parametrize("shortcuts", [True, False])
def test_a_conflict_among_many_clauses_is_minimal(shortcuts):
    chain = [f"-{n} {n + 1} 0" for n in range(1, 120)]
    random.Random(0).shuffle(chain)
    instance = wishes(["1"], write("m.cnf", "\n".join(["p cnf 120 119", *chain])))
    for last in (13, 70):
        answer = q.Reasoner(instance, q.Options(shortcuts=shortcuts)).explain({"10": "true", str(last): "false"})
        lines = sorted(chain.index(f"-{n} {n + 1} 0") + 2 for n in range(10, last))
        assert list(answer.conflict) == [f"m.cnf:{line}" for line in lines]


def test_the_example_is_explained_in_its_own_words():
    printed = qpref("explain", INSTANCES / "phone.qpref", "Camera=true,Basic=true").stdout
    assert 'phone.uvl:6: alternative group of Screen: Basic, Colour, "High resolution"' in printed
    assert 'phone.uvl:26: Camera => "High resolution"' in printed


def test_a_wish_list_leaves_out_the_rest_and_plain_clingo_agrees():
    instance = q.load(INSTANCES / "phone.qpref")
    (best,) = ranking(instance)
    assert best == {"Phone", "Screen", "High resolution", "Battery", "Standard", "Camera", "Radios", "WiFi"}
    control, shown = clingo.Control(["--warn=none"]), []
    control.add(q.encode(instance))
    control.ground()
    control.solve(on_model=lambda model: shown.append(model.symbols(shown=True)))
    assert {atom.arguments[0].string for atom in shown[-1] if atom.arguments[1].name == "true"} == best


@pytest.mark.parametrize("value", ["true", "false"])
def test_an_instance_may_narrow_a_feature(value):
    write("m.uvl", "features\n R\n  alternative\n   a\n   b\n   c")
    instance = q.load(
        write(
            "w.qpref",
            f'cpr-net\nuse "m.uvl"\nvariable a: {value}\nb: true > false\nothers: false > true\nimportance a > b',
        )
    )
    expected = [{"R", "a"}] if value == "true" else [{"R", "b"}, {"R", "c"}]
    assert ranking(instance) == ranking(instance, shortcuts=False) == ranking(q.loads(q.dumps(instance))) == expected


def test_comments_brackets_over_lines_and_constraints_in_attributes():
    tree = "/* one\ntwo */\nfeatures // here\n R {url 'a//b', constraints [a | b,\n !(a & b)]}\n"
    tree += "  optional\n   a\n   b\n   it's // ok'\n"
    write("m.uvl", tree + "constraints\n (a /* x */\n | it's)\n")
    instance = wishes(["a", "b", "it's"])
    assert ranking(instance) == [{"a", "it's"}, {"a"}, {"b", "it's"}]
    assert [each.wording for each in instance.constraints[2:]] == ["a | b", "!(a & b)", "(a | it's)"]


def test_depth_and_length_overflow_nothing():
    deep = "".join(f"{' ' * (2 * i + 1)}f{i}\n{' ' * (2 * i + 2)}mandatory\n" for i in range(1100)) + " " * 2201 + "a"
    write("m.uvl", f"features\n{deep}\nconstraints\n {'!(' * 3000}a{')' * 3000}\n {' => '.join(['a'] * 3000)}")
    assert ranking(wishes(["a"])) == [{"a"}]


TREE = "features\n R {p 1, s 'x'}\n  optional\n   a\n"
RULE = TREE + "constraints\n "
BAD = [
    ("m.uvl", "", '1:1: a feature model needs the line "features"'),
    ("m.uvl", "featurs\n R", '1:1: "featurs" begins no section of UVL; did you mean "features"?'),
    ("m.uvl", "include\n Fuzzy\n" + TREE, '2:2: UVL has no language level "Fuzzy"'),
    ("m.uvl", TREE + "features\n S", '5:1: the section "features" is repeated'),
    ("m.uvl", TREE + "   b cardinality [1..3]", "5:6: feature cardinalities are not supported"),
    ("m.uvl", TREE + "   Integer b", "5:4: typed features (Integer) are not supported"),
    ("m.uvl", TREE + "   o.b", '5:4: there is no import "o"; a name with a dot needs double quotes'),
    ("m.uvl", TREE + "   big screen", "5:8: expected \"{\" or the end of the line, but found \"screen\"; a name with spaces"),
    ("m.uvl", TREE + '   "a"', '5:4: the feature "a" is already on line 4'),
    ("m.uvl", TREE + '   "b', "5:4: this string is not closed"),
    ("m.uvl", TREE + '   ""', "5:4: a name can't be empty"),
    ("m.uvl", TREE + "    b", "5:5: expected a group"),
    ("m.uvl", TREE + "   or\n    b", "5:4: expected a feature, but found a group"),
    ("m.uvl", TREE + "  or", "5:3: this group has no features"),
    ("m.uvl", TREE + "  [3..2]\n   b", "5:3: no number is at least 3 and at most 2"),
    ("m.uvl", TREE + "  [-1..2]\n   b", "5:3: a group cardinality is"),
    ("m.uvl", TREE + " S", "5:2: a feature model has one root"),
    ("m.uvl", "features\n R\n     or\n       a\n   or\n       b", "5:4: this line is indented unlike"),
    ("m.uvl", TREE + "   b {p 1, p 2}", '5:12: the attribute "p" is repeated'),
    ("m.uvl", TREE + "   b {p 1,5}", "5:11: expected the name of an attribute"),
    ("m.uvl", TREE + "   b {p 1\n   c", '5:6: this "{" is not closed'),
    ("m.uvl", TREE + "   b {p " + "[" * 200 + "]" * 200 + "}", "limit of 100 levels of nesting"),
    ("m.uvl", TREE + "/* a", "5:1: this comment is not closed"),
    ("m.uvl", TREE + "constraints\na", '6:1: "a" begins no section of UVL; indent it'),
    ("m.uvl", RULE + "a => r", '6:7: there is no feature "r"; did you mean "R"?'),
    ("m.uvl", RULE + "a &", "6:5: expected a feature, but found the end"),
    ("m.uvl", RULE + "a)", '6:3: this ")" closes nothing'),
    ("m.uvl", RULE + "a requires R", '6:4: expected "&", "|", "=>", "<=>"'),
    ("m.uvl", RULE + "(" * 30_000, "limit of 20,000 levels of nesting"),
    *[("m.uvl", RULE + f"{word}(p) < 3", f"6:2: constraints with {word}() are not supported") for word in ["avg", "len", "floor", "ceil"]],
    ("m.uvl", RULE + "a == 'x'", "6:7: strings in constraints are not supported"),
    ("m.uvl", RULE + "sum(p) / 2 < 3", "6:9: divisions are not supported"),
    ("m.uvl", RULE + "sum(p) * sum(p) < 3", "6:9: products of two sums are not supported"),
    ("m.uvl", RULE + "sum(pp) < 3", '6:10: there is no attribute "pp"; did you mean "p"?'),
    ("m.uvl", RULE + "sum(s) < 3", '2:12: a constraint adds up "s", but here it is no number'),
    ("m.uvl", RULE + "sum(p)", "6:8: expected a comparison"),
    ("m.uvl", RULE + "a + 1 < 3", '6:4: "+" needs numbers or sums'),
    ("m.uvl", RULE + "a & 3", '6:4: "&" needs features or comparisons'),
    ("m.cnf", "", "1:1: the header `p cnf VARIABLES CLAUSES` is missing"),
    ("m.cnf", "1 2 0", "1:1: expected the header"),
    ("m.cnf", "p wcnf 2 1 9\n9 1 0", 'but found "p wcnf 2 1 9"'),
    ("m.cnf", "p cnf 1 0\np cnf 1 0", "2:1: there is already a header"),
    ("m.cnf", "p cnf 2 2\n1 2 0", "1:1: the header promises 2 clauses, but the file has 1"),
    ("m.cnf", "p cnf 2 1\n1 2.5 0", '2:3: expected the number of a variable, or 0 to end the clause, but found "2.5"'),
    ("m.cnf", "p cnf 2 1\n1 0\n%\n2 0", '4:1: the "%" on line 3 ends the clauses'),
    ("m.cnf", "p cnf 2000000000 0", f"1:7: over the limit of {limits.TOTAL_VALUES // 2:,} features"),
    ("m.cnf", "p cnf 1 1\n1 -2000000000 0", "2:3: over the limit"),
    ("m.cnf", "c 1 a int\nc 2 a bool\np cnf 2 0", '2:1: the variables 1 and 2 both have the name "a"'),
    ("m.cnf", "c 1 2 bool\np cnf 2 0", '1:1: the variables 1 and 2 both have the name "2"'),
    ("m.cnf", "c 1 wine\np cnf 1 0", 'the feature "wine" is true or false, but it is already declared with'),
]  # fmt: skip


@pytest.mark.parametrize(("name", "text", "message"), BAD, ids=[message[:50] for _, _, message in BAD])
def test_the_message(name, text, message):
    with pytest.raises(q.InputError, match=rf"^{name}:.*{re.escape(message)}"):
        q.load(INSTANCES / "wine.qpref", [write(name, text)])


@pytest.mark.parametrize(
    ("name", "text", "warning", "expected"),
    [
        ("m.cnf", "c 1 a\np cnf 1 0\n-1 0", "promises 0 clauses, but the file has 1", [set()]),
        ("m.cnf", "c 1 a\np cnf 1 2\n1 2 0 -2 0", "promises 1 variable, but a clause has number 2", [{"a"}]),
        ("m.cnf", "c 1 a\np cnf 1 1\n1", "the last clause doesn't end in 0", [{"a"}]),
        ("m.cnf", "c 1 a\nc 1999 was the year\np cnf 1 1\n0", "there is no variable 1999", []),
        ("m.uvl", "features\n a {p 1}\n  or\n   b {p '2'}", '"p" is a number elsewhere but not here', [{"a"}]),
    ],
)
def test_the_warning(name, text, warning, expected):
    with pytest.warns(q.InputWarning, match=warning):
        instance = wishes(["a"], write(name, text))
    assert ranking(instance) == ranking(instance, shortcuts=False) == expected


def test_a_model_as_the_instance_shows_what_to_write():
    assert 'use "phone.uvl"' in refusal("solve", INSTANCES / "phone.uvl")
