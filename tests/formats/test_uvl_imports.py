"""Models in UVL that are composed of several files."""

# ruff: noqa: E501 (the table of messages reads best with one case a line)

import random
import re
import shutil
from pathlib import Path

import pytest
from commands import refusal, write
from products import ranking, selections, wishes

import qpref_asp as q
from qpref_asp import limits, source
from qpref_asp.formats import files
from qpref_asp.model.groups import GroupConstraint

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("error")]
WHEELS = "features\n Wheels\n  alternative\n   Small {kg 1}\n   Large {kg 3}\n"
CART = "imports\n wheels as w\nfeatures\n Cart\n  optional\n   w.Wheels\n"


def save(texts):
    for name, text in texts.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        write(name, text)


def random_file(rng, path, depth):
    """Write a model and its imports. Return its features, and a test of a set of them that takes their prefix."""
    imports, parts = [], {}
    if depth:
        names = rng.choice([["inner"], ["parts", "inner"]])
        inner = random_file(rng, path.parent.joinpath(*names[:-1], f"inner{depth}.uvl"), depth - 1)
        dotted = f"{'.'.join(names)}{depth}"
        for alias in rng.sample([dotted, "x", "y"], 1 if depth > 1 else rng.randint(1, 2)):
            imports.append(f" {dotted}" if alias == dotted else f" {dotted} as {alias}")
            parts[f"{alias}."] = inner
    children = ["a", *(f"{alias}R" for alias in parts)]
    features = ["R", "a", *(alias + x for alias, (own, _) in parts.items() for x in own)]
    word, allowed = rng.choice([("optional", range(9)), ("or", range(1, 9)), ("alternative", [1])])
    premise, conclusion = rng.sample(features, 2)
    tree = ["features", " R", f"  {word}", *(f"   {child}" for child in children)]
    save({path: "\n".join(["imports", *imports, *tree, "constraints", f" {premise} => {conclusion}"])})

    def holds(chosen, prefix):
        count = sum(prefix + child in chosen for child in children)
        return (
            count in (allowed if f"{prefix}R" in chosen else [0])
            and (prefix + premise not in chosen or prefix + conclusion in chosen)
            and all(test(chosen, prefix + alias) for alias, (_, test) in parts.items())
        )

    return features, holds


@pytest.mark.parametrize("seed", range(20))
def test_a_random_composition_has_the_products_of_its_definition(seed):
    features, holds = random_file(random.Random(seed), Path("m.uvl"), 1 + seed % 2)
    instance = wishes(features)
    assert ranking(instance) == [s for s in selections(features) if "R" in s and holds(s, "")]
    groups = [each for each in instance.constraints if isinstance(each, GroupConstraint)]
    assert sorted(child for each in groups for child in each.children) == sorted(features[1:])


def test_imported_features_stand_where_their_root_does():
    save({"m.uvl": CART + "    optional\n     Bell\n   Flag", "wheels.uvl": WHEELS})
    assert list(wishes(["Cart"]).auxiliary_names) == ["w.Wheels", "w.Small", "w.Large", "Bell", "Flag"]


def test_an_imported_constraint_holds_even_without_its_root_and_sums_are_over_the_whole():
    save({"m.uvl": CART + "   Flag {kg 1}", "wheels.uvl": WHEELS + "constraints\n Small | Large\n sum(kg) <= 3"})
    assert ranking(wishes(["w.Large", "Flag"])) == [{"w.Large"}, {"Flag"}, set()]
    assert ranking(wishes(["w.Wheels"])) == [{"w.Wheels"}]


def test_attributes_of_imported_features():
    rules = "constraints\n sum(w.Wheels, kg) + w.Small.kg == 2"
    save({"m.uvl": CART + rules, "wheels.uvl": WHEELS + "constraints\n sum(Wheels, kg) >= Large.kg"})
    assert ranking(wishes(["w.Small", "w.Large"])) == [{"w.Small"}]


def test_an_imported_root_has_the_attributes_of_both_files():
    save({"m.uvl": CART.rstrip() + " {abstract, p 1, q 2}", "wheels.uvl": "features\n Wheels {abstract, p 5}"})
    with pytest.warns(q.InputWarning, match='m.uvl:6:26: the imported file gives "w.Wheels" another "p"'):
        attributes = wishes(["Cart"]).attributes
    assert attributes == {"p": {"w.Wheels": {"true": 5}}, "q": {"w.Wheels": {"true": 2}}}


def test_a_root_may_itself_be_imported():
    save({"m.uvl": "imports\n cart\nfeatures\n cart.w.Wheels", "wheels.uvl": WHEELS})
    save({"cart.uvl": "imports\n wheels as w\nfeatures\n w.Wheels"})
    assert ranking(wishes(["cart.w.Small", "cart.w.Large"])) == [{"cart.w.Small"}, {"cart.w.Large"}]


def test_constraints_are_named_by_the_imported_file_and_its_copy():
    twice = "imports\n parts.wheels as front\n parts.wheels as rear\n bell\nfeatures\n Cart\n  mandatory\n"
    save({"in/m.uvl": twice + "   front.Wheels\n   rear.Wheels\n   bell.Bell", "in/parts/wheels.uvl": WHEELS})
    save({"in/bell.uvl": "features\n Bell\nconstraints\n Bell"})
    instance = wishes(["front.Small", "rear.Small", "rear.Large"], "in/m.uvl")
    assert len(ranking(instance)) == 4
    assert instance.constraint_names[-1] == "in/bell.uvl:4"
    conflict = q.explain(instance, {"rear.Small": "true", "rear.Large": "true"}).conflict
    assert list(conflict) == ["in/parts/wheels.uvl:3 as rear"]


def test_an_import_that_is_not_attached_adds_nothing():
    save({"m.uvl": "imports\n wheels as w\nfeatures\n Cart", "wheels.uvl": WHEELS + "constraints\n Small & Large"})
    with pytest.warns(q.InputWarning, match='m.uvl:2:2: "w.Wheels" is not in the tree'):
        instance = wishes(["Cart"])
    assert (ranking(instance), list(instance.auxiliary_names)) == ([{"Cart"}], [])


def test_the_files_that_are_opened_beforehand_are_enough():
    save(
        {
            "in/w.qpref": 'use "m.uvl"\n"w.t.Tyre": true > false',
            "in/m.uvl": CART,
            "in/parts/tyre.uvl": "features\n Tyre",
        }
    )
    save({"in/wheels.uvl": "imports\n parts.tyre as t\nfeatures\n Wheels\n  optional\n   t.Tyre"})
    shipped = files.contents_behind(["in/w.qpref"])

    def unpack(path):
        return source.Source(path, shipped[path], unpack)

    shutil.rmtree("in")
    assert ranking(files.read_instance(unpack("in/w.qpref"), {})) == [{"w.t.Tyre"}]


def importing(*lines):
    return "imports\n" + "".join(f" {line}\n" for line in lines) + "features\n Wheels"


BAD = [
    ({"m.uvl": importing("nowhere")}, 'm.uvl:2:2: "nowhere.uvl": can\'t read it'),
    ({"m.uvl": importing('"../wheels"')}, 'm.uvl:2:2: "../wheels.uvl": only a file beside or below'),
    ({"m.uvl": importing('"/wheels"')}, "m.uvl:2:2: \"/wheels.uvl\": only a file beside or below"),
    ({"m.uvl": importing("wheels.uvl")}, 'm.uvl:2:2: an import names its file without the ".uvl"'),
    ({"m.uvl": importing("parts/wheels")}, 'm.uvl:2:7: expected "as" or the end of the line, but found "/"; write a dot'),
    ({"m.uvl": importing("wheels as")}, "m.uvl:2:11: expected a name for the import"),
    ({"m.uvl": importing("wheels", "wheels")}, 'm.uvl:3:2: the import on line 2 is called "wheels" too'),
    ({"m.uvl": importing("m")}, "m.uvl:2:2: the imports go in a circle: m.uvl -> m.uvl"),
    ({"wheels.uvl": importing("m")}, "wheels.uvl:2:2: the imports go in a circle: m.uvl -> wheels.uvl -> m.uvl"),
    ({"m.uvl": CART + "   w.Small"}, 'm.uvl:7:4: only the root of an import can stand in the tree, and that is "w.Wheels"'),
    ({"m.uvl": CART + "   w.Wheels"}, 'm.uvl:7:4: the feature "w.Wheels" is already on line 6'),
    ({"m.uvl": CART + "   ww.Wheels"}, 'm.uvl:7:4: there is no import "ww"; did you mean "w"?'),
    ({"m.uvl": CART + "constraints\n Small"}, 'm.uvl:8:2: there is no feature "Small"; did you mean "w.Small"?'),
    ({"wheels.uvl": WHEELS + "constraints\n Cart"}, 'wheels.uvl:7:2: there is no feature "Cart"'),
    ({"wheels.uvl": WHEELS + "  or"}, "wheels.uvl:6:3: this group has no features"),
    ({"wheels.uvl": "features\n Integer Wheels"}, "wheels.uvl:2:2: typed features"),
    ({"wheels.uvl": ""}, 'wheels.uvl:1:1: a feature model needs the line "features"'),
]  # fmt: skip


@pytest.mark.parametrize(("texts", "message"), BAD, ids=[message[:60] for _, message in BAD])
def test_the_message(texts, message):
    save({"m.uvl": CART, "wheels.uvl": WHEELS} | texts)
    with pytest.raises(q.InputError, match=f"^{re.escape(message)}"):
        wishes(["Cart"])


def test_a_circle_is_one_message():
    save({"m.uvl": CART, "wheels.uvl": importing("m")})
    assert "circle" in refusal("solve", write("w.qpref", 'use "m.uvl"\nCart: true > false'))


@pytest.mark.parametrize(
    ("length", "copies", "limit"), [(30, "ab", "1,000 imports in one model"), (120, "a", "100 levels of nesting")]
)
def test_a_few_small_files_stand_for_no_huge_model(length, copies, limit):
    save({f"f{n}.uvl": importing(*(f"f{n + 1} as {alias}" for alias in copies)) for n in range(length)})
    save({f"f{length}.uvl": WHEELS})
    with pytest.raises(q.InputError, match=rf"^f\d+.uvl:\d:2: over the limit of {limit}"):
        wishes(["Wheels"], "f0.uvl")


@pytest.mark.parametrize(
    ("limit", "alias", "words"),
    [("FILE_BYTES", "w", "a model and its imports"), ("EXPANDED_TERMS", "w", "more than once"), ("EXPANDED_VALUES", "w" * 500, "values")],
    ids=["size", "repeats", "names"],
)  # fmt: skip
def test_the_size_of_imports_adds_up(monkeypatch, limit, alias, words):
    monkeypatch.setattr(limits, limit, 20_000)
    save({"m.uvl": importing(*(f"wheels as {alias}{n}" for n in range(20)))})
    save({"wheels.uvl": WHEELS + "".join(f"   f{n}\n" for n in range(300))})
    with pytest.raises(q.InputError, match=rf"^m.uvl:\d+:2: over the limit of 20,000 .*{words}"):
        wishes(["Wheels"])
