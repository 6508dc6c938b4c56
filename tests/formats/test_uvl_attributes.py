"""UVL's attributes in constraints, their units, and trees that depend on the width of a tab."""

# ruff: noqa: E501 (the tables of messages read best with one case a line)

import operator
import random
import re
from fractions import Fraction

import pytest
from commands import write
from products import ranking, selections, wishes

import qpref_asp as q
from qpref_asp import limits

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("error")]
RELATIONS = {"<": operator.lt, ">=": operator.ge, "==": operator.eq, "!=": operator.ne}
PARENTS = {"a": "R", "b": "a", "c": "b", "d": "a", "e": "R"}
FEATURES = ["R", *PARENTS]


def lineage(feature):
    return [feature, *lineage(PARENTS[feature])] if feature in PARENTS else [feature]


@pytest.mark.parametrize("seed", range(20))
def test_single_attributes_and_sums_over_branches(seed):
    rng = random.Random(seed)
    prices = {x: rng.choice(["2", "-1", "0.5", "3"]) for x in rng.sample(FEATURES, 4)}
    form = rng.choice(["{price %s}", "{price {unit 'EUR', value %s}}"])
    attribute = rng.choice(["price", "price.value"]) if "value" in form else "price"
    lines = ["features"]
    for feature in FEATURES:
        margin = "  " * len(lineage(feature))
        lines += [f"{margin[1:]}optional"] if feature != "R" else []
        lines.append(f"{margin}{feature} {form % prices[feature] if feature in prices else ''}")
    branch, other, single = rng.choice(FEATURES), rng.choice(FEATURES), rng.choice(list(prices))
    sign = rng.choice(list(RELATIONS))
    rule = f"sum({branch}, {attribute}) - 2 * {single}.{attribute} {sign} sum({other}, {attribute}) * 0.5 - 1"
    write("m.uvl", "\n".join([*lines, "constraints", f" {rule}"]))

    def holds(chosen):
        def total(top):
            return sum(Fraction(prices.get(x, 0)) for x in chosen if top in lineage(x))

        own = Fraction(prices[single]) if single in chosen else 0
        is_tree = "R" in chosen and all(chosen.issuperset(lineage(x)) for x in chosen)
        return is_tree and RELATIONS[sign](total(branch) - 2 * own, Fraction(total(other), 2) - 1)

    instance, expected = wishes(FEATURES), list(filter(holds, selections(FEATURES)))
    assert instance.constraints[-1].wording == rule
    assert ranking(instance, shortcuts=bool(seed % 2)) == expected
    form = rng.choice(["json", "qpref", "lp"])
    assert ranking(q.loads(q.dumps(instance, form), form)) == expected


def model(first, second, rule=""):
    return write("m.uvl", f"features\n R\n  optional\n   a {{{first}}}\n   b {{{second}}}\nconstraints\n {rule}")


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("p {unit 'EUR', value 4}", "p {value 5, unit '€', note 'net'}", {"p": [4, 5], "p.value": [4, 5]}),
        ("p {unit 'EUR', value 4}", "p {unit 'USD', value 0}", {"p": [4, 0], "p.value": [4, 0]}),
        ("p {recursive true, type 'long'}", "p {recursive true, value 5}", {"p": [5], "p.value": [5]}),
        ("p {value 4, currency 'EUR'}", "p {value 5, currency 'USD'}", {"p.value": [4, 5]}),
    ],
)
def test_an_attribute_that_describes_its_value(first, second, expected):
    attributes = wishes(["a"], model(first, second)).attributes
    assert {name: [own["true"] for own in owners.values()] for name, owners in attributes.items()} == expected


@pytest.mark.parametrize(
    ("second", "warning", "has_sum"),
    [
        ("p {unit 'USD', value 5}", '5:9: "p" is in "USD" here and in "EUR" elsewhere, so it has no sum', False),
        ("p {unit 'kEUR', value 5}", '"p" is in "kEUR" here', False),
        ("p 5", '5:9: "p" has no unit here, so it counts as "EUR"', True),
    ],
)
def test_units_that_differ(second, warning, has_sum):
    with pytest.warns(q.InputWarning, match=warning):
        attributes = wishes(["a"], model("p {unit 'EUR', value 4}", second)).attributes
    assert ("p" in attributes) == has_sum
    assert "p.value" in attributes


@pytest.mark.usefixtures("recwarn")
@pytest.mark.parametrize(
    ("second", "rule", "message"),
    [
        *[("p {unit 'g', value 5}", rule, '5:9: a constraint adds up "p", but it is in "g" here and in "kg"') for rule in ["sum(p) < 3", "a.p < b.p", "sum(R, p) < 3"]],
        *[("p 'x'", rule, '5:9: a constraint adds up "p", but here it is no number') for rule in ["b.p < 3", "sum(R, p) < 3"]],
        ("pp 1", "b.p < 3", '7:2: on the feature "b", there is no attribute "p"; did you mean "pp"?'),
        ("p 1", "c.p < 3", '7:2: there is no feature "c.p"'),
        ("p 1", "sum(r, p) < 3", '7:2: there is no feature "r"; did you mean "R"?'),
        ("p 1", "sum(R, pp) < 3", '7:2: there is no attribute "pp"'),
        ("p 1", "sum(R, p, p) < 3", '7:10: expected ")"'),
        ("p 1", "a.p * b.p < 3", "7:6: products of two sums are not supported"),
        ("p 1", "a.p => b", '7:6: "=>" needs features or comparisons'),
    ],
)  # fmt: skip
def test_the_message(second, rule, message):
    with pytest.raises(q.InputError, match=f"^m.uvl:{re.escape(message)}"):
        wishes(["a"], model("p {unit 'kg', value 4}", second, rule))


def test_a_number_counts_even_where_others_have_none():
    with pytest.warns(q.InputWarning, match="so it has no sum"):
        assert ranking(wishes(["a"], model("p 4", "p 'x'", "a.p + sum(a, p) < 8"))) == [set()]


def test_a_branch_sum_refuses_numbers_from_elsewhere():
    model("p 4", "", "sum(R, p) < 3")
    write(
        "prices.json", {"variables": {"b": [True, False]}, "constraints": [], "attributes": {"p": {"b": {"true": 9}}}}
    )
    with pytest.raises(q.InputError, match='"b" has its "p" from another file'):
        q.load(write("w.qpref", 'use "prices.json"\nuse "m.uvl"\na: true > false'))


def test_sums_over_branches_are_paid_for(monkeypatch):
    monkeypatch.setattr(limits, "EXPANDED_TERMS", 20_000)
    leaves = "".join(f"   f{n} {{p 1}}\n" for n in range(300))
    write("m.uvl", f"features\n R\n  optional\n{leaves}constraints\n" + " sum(R, p) < 3\n" * 300)
    with pytest.raises(q.InputError, match="over the limit of 20,000"):
        wishes(["R"])


def test_a_tree_that_depends_on_tabs_is_read_as_uvl_has_it():
    write("m.uvl", "features\n    R\n        optional\n            a\n\t\toptional\n\t\t\tb\n")
    with pytest.warns(q.InputWarning, match="5:3: this line's place in the tree depends on the width of a tab"):
        assert ranking(wishes(["a", "b"])) == [{"a", "b"}, {"a"}, set()]


def test_an_error_that_tabs_may_have_caused_says_so():
    write("m.uvl", "features\n    R\n        optional\n            a\n\t\t\tb\n")
    with pytest.raises(q.InputError, match=r"5:4: expected a group.*; line 5 depends on the width of a tab"):
        wishes(["a"])


def test_tabs_and_spaces_that_leave_no_doubt_get_no_warning():
    write("m.uvl", "features\n\tR\n\t  optional\n\t  \ta\n\t  \tb\nconstraints\n\ta\n   !b")
    assert ranking(wishes(["a", "b"])) == [{"a"}]
