"""Instances and answers are plain values: frozen, fit to pickle, and with the JSON of their commands."""

import json
import os
import pickle
import subprocess
import sys

import pytest
from cases import Case, all_kinds, randoms
from commands import INSTANCES, qpref_json
from hypothesis import given

import qpref_asp as q

CHAIN, CYCLIC, FLATS = (INSTANCES / f"{name}.qpref" for name in ["chain", "chain-cyclic", "flats"])
ONE, OTHER = {"A": "a1", "B": "b2", "C": "c1"}, {"A": "a2", "B": "b2", "C": "c2"}
BEST = {"A": "a1", "B": "b1", "C": "c1"}
QUESTIONS = [
    ("dominates", CHAIN, [ONE, OTHER]),
    ("dominates", CHAIN, [BEST, OTHER]),
    ("compare", CHAIN, [ONE, OTHER]),
    ("compare", CHAIN, [OTHER, BEST]),
    ("compare", FLATS, [{"name": "Baker Row 9"}, {"name": "Baker Row 11"}]),
    ("explain", CHAIN, [ONE]),
    ("explain", FLATS, []),
    ("explain", FLATS, [{"name": "Baker Row 11"}]),
    ("check", CHAIN, []),
    ("check", CYCLIC, []),
    ("options", FLATS, []),
]


@pytest.mark.parametrize(("question", "path", "arguments"), QUESTIONS)
def test_an_answer_has_its_commands_json_and_survives_pickling(question, path, arguments):
    answer = getattr(q, question)(q.load(path), *arguments)
    assert answer.to_dict() == qpref_json(question, path, *map(json.dumps, arguments))
    copy = pickle.loads(pickle.dumps(answer))
    assert (copy, copy.to_dict(), str(copy)) == (answer, answer.to_dict(), str(answer))
    assert str(copy) != repr(copy)


def test_solve_and_subsumes_have_their_commands_json():
    outcomes = q.solve(q.load(FLATS))
    assert outcomes.to_dict() == qpref_json("solve", FLATS, "-n", 0)
    copy = pickle.loads(pickle.dumps(outcomes))
    assert list(copy) == list(outcomes) == list(q.solve(q.load(FLATS)))
    with pytest.raises(q.InputError, match="already taken"):
        outcomes.to_dict()
    assert q.solve(q.load(CHAIN), time_limit=0).to_dict() == {"outcomes": [], "status": "timeout"}
    ranked = INSTANCES / "chain-cpr.qpref"
    assert q.subsumes(q.load(CHAIN), q.load(ranked)).to_dict() == qpref_json("subsumes", CHAIN, ranked)


def test_an_incomparable_pair_has_the_evidence_for_both_directions():
    chain = q.load(CHAIN)
    assert q.compare(chain, ONE, OTHER).to_dict() == {
        "relation": "incomparable",
        "forward": q.dominates(chain, ONE, OTHER).to_dict(),
        "backward": {"dominates": False, "flips": [], "reason": "ordering", "variable": "A"},
    }
    assert q.dominates(chain, ONE, OTHER).to_dict()["stuck"]["count"] == 4


@given(randoms, all_kinds)
def test_a_pickled_instance_answers_as_before(rng, kind):
    case = Case(rng, kind, size=3, auxiliary=True, rules=rng.random() < 0.2, ties=rng.random() < 0.3)
    instance = case.load()
    copy = pickle.loads(pickle.dumps(instance))
    assert (copy.domains, copy.constraints, copy.importance) == (
        instance.domains,
        instance.constraints,
        instance.importance,
    )
    assert case.preferences.same(list(q.solve(copy)), case.best())


def test_pickles_open_in_another_process_even_with_a_deep_table():
    parents = [f"p{number}" for number in range(600)]
    statement = q.Statement("x", ["a", "b"], dict.fromkeys(parents, "a"))
    deep = q.CPNet(dict.fromkeys([*parents, "x"], ("a", "b")), [statement])
    instances = [deep, q.load(FLATS), q.load(INSTANCES / "phone.qpref")]
    script = """if True:
        import json, pickle, sys, qpref_asp as q
        deep, *others = pickle.load(sys.stdin.buffer)
        print(json.dumps([len(deep.variables), *(q.explain(each).to_dict() for each in others)]))
    """
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    printed = subprocess.check_output([sys.executable, "-c", script], input=pickle.dumps(instances), env=environment)
    assert json.loads(printed) == [601, *(q.explain(each).to_dict() for each in instances[1:])]


@pytest.mark.parametrize("name", ["variables", "constraints", "other_facts", "origin", "sequence", "new"])
def test_an_instance_is_frozen(name):
    chain = q.load(CHAIN)
    with pytest.raises(AttributeError, match="never changes"):
        setattr(chain, name, ())
    with pytest.raises(AttributeError, match="never changes"):
        delattr(chain, name)


def test_an_instances_attributes_are_frozen_all_the_way_down():
    net = q.CPNet({"a": ["x"]}, [], attributes={"price": {"a": {"x": 1}}})
    with pytest.raises(TypeError, match="never changes"):
        net.attributes["price"]["a"]["x"] = 2


def test_asking_loads_neither_the_display_nor_networkx():
    script = f"""if True:
        import sys, qpref_asp as q
        q.explain(q.load({str(FLATS)!r})).to_dict()
        print([name for name in sys.modules if name.startswith(("networkx", "qpref_asp.display"))])
    """
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"
