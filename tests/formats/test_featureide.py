"""FeatureIDE's XML, against its definition. Its sample is fuzzed with all the others."""

# ruff: noqa: E501 (the tables of messages read best with one case a line)

import random
import re
from fractions import Fraction

import pytest
from commands import refusal, write
from products import ranking, selections, wishes

import qpref_asp as q

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("error")]
NAMES = ["Root", "a", "two words", "é ", "7", "not"]
OPERATORS = {
    "not": (1, lambda truths: not truths[0]),
    "imp": (2, lambda truths: truths[0] <= truths[1]),
    "eq": (2, lambda truths: truths[0] == truths[1]),
    "conj": (None, all),
    "disj": (None, any),
    "atmost1": (None, lambda truths: sum(truths) <= 1),
}


def model(tree, rules=""):
    text = f"<extendedFeatureModel>\n<struct>\n{tree}\n</struct>\n<constraints>\n{rules}\n</constraints>\n"
    return write("m.xml", text + "</extendedFeatureModel>")


def random_tree(rng, features, tests, mandatory=False):
    """The element of the first feature, with the others below it. Adds tests of a set of features."""
    feature, *rest = features
    tag = rng.choice(["and", "and", "or", "alt", "feature"])
    inside, children, needed = [], set(), set()
    while rest:
        size = rng.choice([1, 1, 1, 2, 3])
        is_needed = rng.random() < 0.3
        children.add(rest[0])
        needed.update(rest[:1] if is_needed else [])
        inside.append(random_tree(rng, rest[:size], tests, is_needed))
        rest = rest[size:]

    def holds(chosen):
        if feature not in chosen or not children:
            return not children & chosen
        return {"or": bool(children & chosen), "alt": len(children & chosen) == 1}.get(tag, needed <= chosen)

    tests.append(holds)
    marks = f'mandatory="{str(mandatory).lower()}" {rng.choice(["abstract", "hidden"])}="true"'
    return f'<{tag} name="{feature}" {marks}>{"".join(inside)}</{tag}>'


def random_formula(rng, depth):
    """An element, and its test."""
    if not depth or rng.random() < 0.2:
        feature = rng.choice(NAMES)
        return f"<var>{feature}</var>", lambda chosen: feature in chosen
    tag, (arity, meaning) = rng.choice(list(OPERATORS.items()))
    texts, tests = zip(*(random_formula(rng, depth - 1) for _ in range(arity or rng.randint(1, 5))), strict=True)
    return f"<{tag}>{''.join(texts)}</{tag}>", lambda chosen: meaning([test(chosen) for test in tests])


@pytest.mark.parametrize("seed", range(30))
def test_a_random_model_has_the_products_of_its_definition(seed):
    rng = random.Random(seed)
    rule, test = random_formula(rng, 2)
    tests = [test, lambda chosen: "Root" in chosen]
    instance = wishes(NAMES, model(random_tree(rng, NAMES, tests), f"<rule>{rule}</rule>"))
    expected = [s for s in selections(NAMES) if all(test(s) for test in tests)]
    assert ranking(instance, shortcuts=bool(seed % 3)) == expected
    form = rng.choice(["json", "qpref", "lp"])
    assert ranking(q.loads(q.dumps(instance, form), form)) == expected
    assert len(set(instance.constraint_names)) == len(instance.constraints)


@pytest.mark.parametrize("size", range(1, 8))
def test_at_most_one_of_any_number(size):
    features = [f"f{n}" for n in range(size)]
    tree = "".join(f'<feature name="{x}"/>' for x in features)
    rule = "".join(f"<var>{x}</var>" for x in features)
    model(f'<and name="R">{tree}</and>', f"<rule><atmost1>{rule}</atmost1></rule>")
    assert ranking(wishes(features, "m.xml")) == [s for s in selections(features) if len(s) <= 1]


def test_constraints_are_named_by_their_lines_and_worded():
    tree = """<and name="Oven">
    <feature name="Grill"/>
    <alt name="Fuel" mandatory="true">
    <feature name="Gas"/><feature name="Dry wood"/></alt></and>"""
    rules = """<rule><imp><var> Grill </var><not><conj><var>Gas</var><disj><var>Fuel</var><var>Dry wood</var></disj></conj></not></imp></rule>
    <rule><atmost1><var>Gas</var><not><var>Grill</var></not></atmost1></rule>"""
    assert [f"{each.name}: {each.wording}" for each in wishes(["Gas"], model(tree, rules)).constraints] == [
        "m.xml:3: Oven is the root",
        "m.xml:3#2: optional group of Oven: Grill",
        "m.xml:3#3: mandatory group of Oven: Fuel",
        'm.xml:5: alternative group of Fuel: Gas, "Dry wood"',
        'm.xml:9: Grill => !(Gas & (Fuel | "Dry wood"))',
        "m.xml:10: at most one of (Gas, !Grill)",
    ]


def priced(first, second):
    recursive = '<attribute name="p" type="double" unit="EUR" recursive="true" value="100"/>'
    leaves = f'<feature name="a"><attribute name="p" {first}/></feature>\n<feature name="b"><attribute name="p" {second}/></feature>'
    return model(f'<and name="R">{recursive}\n{leaves}<feature name="c"/></and>')


@pytest.mark.parametrize(
    ("first", "second", "amounts"),
    [
        ('type="double" value="1.0E7"', 'type="long" unit="€" value="-3"', {"a": 10**7, "b": -3}),
        ('value="2.5e-1" unit=""', 'type="double" configurable="true"', {"a": Fraction(1, 4)}),
    ],
)
def test_a_recursive_attribute_hands_down_its_type_and_unit_but_not_its_value(first, second, amounts):
    attributes = wishes(["a"], priced(first, second)).attributes
    assert {x: own["true"] for x, own in attributes["p"].items()} == {"R": 100, **amounts}


def test_a_budget():
    priced('value="12.5"', 'value="9"')
    wish_list = 'cpr-net\nuse "m.xml"\na: true > false\nb: true > false\nimportance a > b\nconstraint sum(p) <= 112'
    assert ranking(q.load(write("w.qpref", wish_list))) == [{"b"}, set()]


@pytest.mark.parametrize(
    ("second", "warning"),
    [
        ('value="5" unit="USD"', 'in "USD" here and in "EUR" elsewhere'),
        ('value="5" type="string"', "a number elsewhere but not here"),
        *[(f'value="{text}"', "a number elsewhere but not here") for text in ["NaN", "Infinity", "12,5"]],
    ],
)
def test_an_attribute_without_a_sum(second, warning):
    with pytest.warns(q.InputWarning, match=f'm.xml:5:19: "p" is {warning}, so it has no sum'):
        assert not wishes(["a"], priced('value="1"', second)).attributes


def test_two_models_with_different_units_get_a_warning():
    priced('value="1"', 'value="2"')
    write("m.uvl", "features\n S {p {unit 'USD', value 3}}")
    with pytest.warns(q.InputWarning, match='m.uvl:2:7: "p" is in "USD" here and in "EUR" in another model'):
        q.load(write("w.qpref", 'use "m.xml"\nuse "m.uvl"\na: true > false'))


def test_a_deep_rule_overflows_nothing():
    rule = "<disj><var>a</var>" * 3000 + "<var>a</var>" + "</disj>" * 3000
    model('<and name="R"><feature name="a"/></and>', f"<rule>{rule}</rule>")
    assert ranking(wishes(["a"], "m.xml")) == [{"a"}]


ROOT = '<feature name="R"/>'
R = "<var>R</var>"
BAD = [
    ("", "", "2:1: a feature model needs a root feature"),
    (ROOT + '<or name="S"/>', "", "3:20: a feature model has one root"),
    (ROOT + "</struct><struct>", "", "3:29: <extendedFeatureModel> needs exactly one <struct>"),
    (ROOT + "</struct><imports/><struct>", "", "3:29: <imports> is not supported inside <extendedFeatureModel>"),
    ('<and name="R"><xor name="a"/></and>', "", '3:15: <xor> is not supported inside <and>; did you mean "or"?'),
    (f'<and name="R">\n{ROOT}</and>', "", '4:1: the feature "R" is already on line 3'),
    ('<and name="R">a</and>', "", '3:1: <and> takes no text, but has "a"'),
    ("<feature/>", "", '3:1: <feature> needs the attribute "name"'),
    ('<feature name="R" mandantory="true"/>', "", '3:1: "mandantory" is not supported on <feature>; did you mean "mandatory"?'),
    ('<and name="R"><feature name="a" mandatory="True"/></and>', "", '3:15: mandatory must be "true" or "false", not "True"'),
    ("".join(f'<and name="f{n}">' for n in range(200)) + "</and>" * 200, "", "over the limit of 100 levels of nesting"),
    ('<feature name="R"><attribute name="p" value="1"/></feature>', "", '3:19: <attribute> needs the attribute "type"'),
    ('<feature name="R"><attribute name="p" type="int"/></feature>', "", '3:19: there is no type "int"'),
    ('<feature name="R"><attribute name="p" type="long">5</attribute></feature>', "", "3:19: <attribute> takes no text"),
    ('<feature name="R"><attribute name="p" type="double" value="1E999999999"/></feature>', "", "3:19: expected a decimal number"),
    ('<feature name="R">' + '<attribute name="p" type="long"/>' * 2 + "</feature>", "", '3:52: the attribute "p" is repeated'),
    (ROOT, R, "6:1: <var> is not supported inside <constraints>"),
    (ROOT, "<rule/>", "6:1: <rule> takes 1 formula, but has 0"),
    (ROOT, f"<rule>{R}{R}</rule>", "6:1: <rule> takes 1 formula, but has 2"),
    (ROOT, f"<rule><imp>{R * 3}</imp></rule>", "6:7: <imp> takes 2 formulas, but has 3"),
    (ROOT, "<rule><disj/></rule>", "6:7: <disj> takes at least one formula"),
    (ROOT, f"<rule><choose>{R}</choose></rule>", "6:7: <choose> is not supported inside <rule>"),
    (ROOT, f'<rule><atmost1 n="2">{R}</atmost1></rule>', '6:7: "n" is not supported on <atmost1>'),
    (ROOT, "<rule><var>r</var></rule>", '6:7: there is no feature "r"; did you mean "R"?'),
    (ROOT, "<rule><var/></rule>", "6:7: a name can't be empty"),
    (ROOT, "<rule>" + f"<atmost1>{R}" * 40 + R + "</atmost1>" * 40 + "</rule>", "over the limit of 1,000,000"),
    (ROOT, "<rule>" + "<not>" * 21_000 + R + "</not>" * 21_000 + "</rule>", "over the limit of 20,000 levels"),
]  # fmt: skip


@pytest.mark.parametrize(("tree", "rules", "message"), BAD, ids=[message[:50] for _, _, message in BAD])
def test_the_message(tree, rules, message):
    with pytest.raises(q.InputError, match=rf"^m.xml:(\d+:\d+: )?{re.escape(message)}"):
        wishes(["R"], model(tree, rules))


def test_a_model_as_the_instance_shows_what_to_write():
    assert 'use "m.xml"' in refusal("solve", model(ROOT))
