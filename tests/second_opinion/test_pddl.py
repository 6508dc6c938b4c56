"""The PDDL has a plan exactly if brute force finds a dominance: by a plain search, and by Fast Downward."""

import json
import random
import re

import pytest
from cases import Case, all_kinds, randoms
from commands import INSTANCES
from hypothesis import given, settings
from hypothesis import strategies as st
from outside import Task, downward_plan, needs_planner
from total_cases import TotalCase

import qpref_asp as q
from qpref_asp import limits

pytestmark = pytest.mark.filterwarnings("ignore::qpref_asp.InputWarning")
KINDS = ["cp-net", "cp-theory", "cp-theory", "cpr-net", "lp-tree"]


def has_plan(instance, better, worse):
    return Task(*q.to_pddl(instance, better, worse)).has_plan()


def has_loops(rng, kind):
    return kind in ("cp-net", "cp-theory") and rng.random() < 0.5


def varied(rng, kind):
    awkward = rng.random() < 0.3
    numbers = not awkward and rng.random() < 0.3
    return Case(rng, kind, loops=has_loops(rng, kind), ties=rng.random() < 0.5, awkward=awkward, numbers=numbers)


def queries(case):
    """A pair both ways, an outcome with itself, and one with a tied one."""
    better, worse = case.pair()
    tied = [each for each in case.preferences.outcomes if case.preferences.tied(worse, each)]
    return [(better, worse), (worse, better), (worse, worse), (case.rng.choice(tied), worse)]


@settings(max_examples=3 * settings.default.max_examples)
@given(randoms, st.sampled_from(KINDS))
def test_plans_are_dominances(rng, kind):
    case = varied(rng, kind)
    instance = case.load()
    for better, worse in queries(case):
        assert has_plan(instance, better, worse) == case.preferences.dominates(better, worse)


@given(randoms, all_kinds, st.sampled_from([0, 0, 1]))
def test_plans_with_totals(rng, kind, sheets):
    case = TotalCase(rng, kind, sheets=sheets, loops=has_loops(rng, kind), ties=rng.random() < 0.3)
    instance = case.load()
    better, worse = case.pair()
    expected = case.preferences.dominates(better, worse)
    assert has_plan(instance, better, worse) == expected
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(limits, "LISTED_TOTAL_VALUES", 0)
        try:
            assert has_plan(instance, better, worse) == expected
        except q.InputError as error:
            assert case.preferences.partial
            assert "flips may pass through any value of the total" in str(error)


@needs_planner
@pytest.mark.parametrize("seed", range(15))
def test_a_real_planner_agrees(seed):
    case = varied(random.Random(seed), KINDS[seed % len(KINDS)])
    instance = case.load()
    for better, worse in queries(case)[:2]:
        plan = downward_plan(*q.to_pddl(instance, better, worse))
        assert (plan is not None) == case.preferences.dominates(better, worse)


def test_ties_alone_are_no_dominance_but_a_way_round_is():
    tied = "variable x: a, b, c \n x: a = b > c"
    assert not has_plan(q.loads(tied), {"x": "a"}, {"x": "b"})
    assert has_plan(q.loads(tied), {"x": "b"}, {"x": "c"})
    circle = q.loads(f"{tied} \n x: c > a")
    assert has_plan(circle, {"x": "a"}, {"x": "b"})
    assert not has_plan(circle, {"x": "a"}, {"x": "a"})


def test_a_condition_on_the_flipped_variable_says_where_flips_start():
    theory = q.CPTheory({"x": ["a", "b", "c"]}, [q.Statement("x", ["a", "b", "c"], when={"x": "c"})])
    assert has_plan(theory, {"x": "a"}, {"x": "c"})
    assert not has_plan(theory, {"x": "a"}, {"x": "b"})


def test_a_flip_that_undoes_its_own_condition_reaches_each_tied_value():
    statement = q.Statement("x", [["a", "b"], "c"], {"y": "0"}, regardless=["y"])
    theory = q.CPTheory({"x": ["a", "b", "c"], "y": ["0", "1"]}, [statement])
    assert has_plan(theory, {"x": "a", "y": "1"}, {"x": "c", "y": "0"})
    assert has_plan(theory, {"x": "b", "y": "1"}, {"x": "c", "y": "0"})


def test_a_freed_variable_cannot_change_once_another_flip_has_read_it():
    theory = q.CPTheory(
        dict.fromkeys("xyz", ("1", "0")),
        [q.Statement("x", ["1", "0"], {"z": "0"}, regardless=["y"]), q.Statement("z", ["1", "0"], {"y": "0"})],
    )
    start = dict.fromkeys("xyz", "0")
    assert has_plan(theory, start | {"x": "1", "y": "1"}, start)
    assert has_plan(theory, start | {"x": "1", "z": "1"}, start)
    assert not has_plan(theory, dict.fromkeys("xyz", "1"), start)


@needs_planner
def test_wide_conditions_and_many_freed_variables_stay_small():
    others = {f"y{i}": ["a", "b", "c"] for i in range(40)}
    statement = q.Statement("x", ["a", "b"], dict.fromkeys(others, ("a", "b")), regardless=list(others))
    theory = q.CPTheory({"x": ["a", "b"], **others}, [statement])
    task = q.to_pddl(theory, {"x": "a"} | dict.fromkeys(others, "c"), dict.fromkeys(theory.variables, "b"))
    assert len(Task(*task).actions) == 1 + 40 * 4 + 1
    assert downward_plan(*task)[0] == "flip-x-from-b-to-a-by-rule-1"


@needs_planner
def test_a_net_without_flips_has_no_plan():
    assert downward_plan(*q.to_pddl(q.CPNet({"x": ["a", "b"]}, []), {"x": "a"}, {"x": "b"})) is None


@needs_planner
def test_names_neither_collide_nor_inject():
    names = [
        "Red", "red", "RED", "réd", "red ", "red__2", "red_2", "a b", "a-b", "a_b", "and", "not", "object", "either",
        "1st", "-1", "1", "?x", ":action", "x) (improved", "; x", "x\u2028(y)", "日本語", "中文", "name", "ready",
        "x" * 50, "x" * 51, "a-from-b", "a-in-set-1",
    ]  # fmt: skip
    domains = {"Red": names} | dict.fromkeys(names[1:], ("é", "e"))
    statements = [q.Statement("Red", names), *(q.Statement(x, ["é", "e"], {"Red": names[:2]}) for x in names[1:])]
    net = q.CPNet(domains, statements)
    best, worst = ({x: values[end] for x, values in domains.items()} for end in (0, -1))
    domain, problem = q.to_pddl(net, best, worst)

    plan = downward_plan(domain, problem)
    assert len(plan) == len(Task(domain, problem).actions) == 2 * (len(names) - 1)
    assert "flip-red__2-from-red-to-red__2-by-rule-1" in plan
    assert "flip-1st-from-e-to-e__2-by-rule-15" in plan
    legend = re.findall(r'^; \(var-red__2 is-(\S+)\): (".*")$', domain, re.MULTILINE)
    meanings = {spelling: json.loads(name) for spelling, name in legend}
    steps = re.findall(r"flip-red__2-from-\w+-to-(\w+)-", " ".join(plan))
    assert [meanings.get(spelling, spelling) for spelling in steps] == names[-2::-1]


def test_names_in_other_scripts_can_still_be_read():
    net = q.loads("variable цвет: красный, Größe \n цвет: красный > Größe")
    domain, problem = q.to_pddl(net, {"цвет": "красный"}, {"цвет": "Größe"})
    assert list(Task(domain, problem).actions) == ["flip-tsvet-from-grosse-to-krasnyy-by-rule-1"]
    assert "; Rule 1: `tsvet: krasnyy > Grosse`" in domain


def test_the_columns_of_a_spreadsheet_are_variables_like_others():
    flats = q.load(INSTANCES / "flats.qpref")
    names = ["Cedar Walk 4", "Market Sq 3", "Baker Row 9", "Fern Gate 6"]
    rows = [{"name": row["name"]} for row in q.Reasoner(flats).rows({})]
    beaten = {row["name"] for row in rows if any(has_plan(flats, {"name": name}, row) for name in names)}
    assert beaten == {row["name"] for row in rows if any(q.dominates(flats, {"name": name}, row) for name in names)}
    assert beaten
    assert beaten.isdisjoint(names)


def test_a_total_with_too_many_values_is_listed_only_as_far_as_flips_need():
    digits = "variable a, b, c, d: 0..9 \n let n = 1000 * a + 100 * b + 10 * c + d \n n: lowest \n"
    low, high = dict.fromkeys("abcd", "1"), dict.fromkeys("abcd", "2")
    one_chain = q.loads(digits + "importance n > a > b > c > d")
    assert "; The total n has just the two outcomes' values" in q.to_pddl(one_chain, low, high)[0]
    assert has_plan(one_chain, low, high)
    with pytest.raises(q.InputError, match=r"any value of the total n.*over the limit of 1,000"):
        q.to_pddl(q.loads(digits + "importance n > a > b \n importance n > c > d"), low, high)


def test_an_export_over_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "EXPORTED_CHARACTERS", 500)
    with pytest.raises(q.InputError, match="over the limit of 500 characters in CNF or PDDL"):
        q.to_pddl(q.load(INSTANCES / "wine.qpref"), {"main": "meat", "wine": "red"}, {"main": "fish", "wine": "red"})
