"""The models of the CNF, as a real SAT solver lists them, are held to brute force."""

import itertools
import random

import brute
import pytest
from cases import Case, all_kinds, randoms
from commands import INSTANCES, write
from hypothesis import given
from hypothesis import strategies as st
from outside import Formula, needs_sat_solver
from total_cases import TotalCase

import qpref_asp as q
from qpref_asp import limits

pytestmark = [needs_sat_solver, pytest.mark.filterwarnings("ignore::qpref_asp.InputWarning")]
lexicographic = st.sampled_from(["cpr-net", "lp-tree"])


def models(instance, **question):
    return list(Formula(q.to_cnf(instance, **question)).models())


def projected(assignments, variables):
    return {brute.key({x: each[x] for x in variables}) for each in assignments}


def varied(rng, kind):
    flags = {flag: rng.random() < 0.4 for flag in ["auxiliary", "awkward", "ties"]}
    return Case(rng, kind, numbers=not flags["awkward"] and rng.random() < 0.6, **flags)


@given(randoms, all_kinds)
def test_each_feasible_assignment_is_exactly_one_model(rng, kind):
    case = varied(rng, kind)
    assumed = case.assignment(1)
    everything = brute.assignments(case.domains | {x: [value] for x, value in assumed.items()})
    feasible = [each for each in everything if all(check(each) for check in case.checks.values())]
    assert sorted(map(brute.key, models(case.load(), assume=assumed))) == sorted(map(brute.key, feasible))


@given(randoms, lexicographic)
def test_the_models_are_the_better_outcomes(rng, kind):
    case = varied(rng, kind)
    instance, feasible = case.load(), case.feasible()
    for outcome in [*case.best()[:1], *rng.choices(case.preferences.outcomes, k=2)]:
        better = [each for each in feasible if case.preferences.dominates(each, outcome)]
        assert projected(models(instance, better_than=outcome), case.variables) == set(map(brute.key, better))


@given(randoms, lexicographic, st.sampled_from([0, 0, 1, 2]))
def test_totals_and_spreadsheets(rng, kind, sheets):
    case = TotalCase(rng, kind, sheets=sheets, ties=rng.random() < 0.3)
    instance = case.load()
    formula, holds = case.bound()
    assumed = case.assignment(1, case.derived)
    feasible = list(filter(holds, case.configurations(assumed)))
    assert projected(models(instance, assume=assumed, where=formula), case.domains) == projected(feasible, case.domains)
    for outcome in [*case.best()[:1], *rng.choices(case.preferences.outcomes, k=2)]:
        better = [each for each in case.configurations() if case.preferences.dominates(each, outcome)]
        assert projected(models(instance, better_than=outcome), case.domains) == projected(better, case.domains)


@pytest.mark.parametrize(
    ("aim", "number", "better"),
    [("lowest", "2.5", "12"), ("highest", "2.5", "34"), ("nearest 2", "3.5", "123"), ("nearest 2", "2", "")],
)
def test_a_total_may_be_given_any_number(aim, number, better):
    net = q.loads(f"cpr-net \n variable x: 1..4 \n let n = x \n n: {aim} \n x: lowest \n importance n > x")
    assert sorted(each["x"] for each in models(net, better_than={"n": number, "x": "1"})) == list(better)


@pytest.mark.parametrize("seed", range(40))
def test_long_sums_with_weights_of_any_size(seed):
    rng = random.Random(seed)
    domains = {f"x{i}": ["a", "b", "c"][: 2 + (i < 2)] for i in range(rng.randint(2, 7))}
    largest = rng.choice([1, 3, 20, 1000, 10**30])
    prices = {x: {value: rng.randint(-largest // 2, largest) for value in domains[x]} for x in domains}
    costs = {brute.key(each): sum(prices[x][each[x]] for x in each) for each in brute.assignments(domains)}
    bound = rng.choice(list(costs.values())) + rng.choice([-1, 0, 0])
    net = q.CPNet(domains, [], attributes={"price": prices})
    within = {outcome for outcome, cost in costs.items() if cost <= bound}
    assert projected(models(net, where=f"sum(price) <= {bound}"), domains) == within
    assert projected(models(net, where=f"not sum(price) <= {bound}"), domains) == costs.keys() - within


@pytest.mark.parametrize("quantifier", ["at least", "at most", "exactly"])
@pytest.mark.parametrize("number", range(8))
def test_counting_formulas(quantifier, number):
    domains = {f"x{i}": ["a", "b"] for i in range(7)}
    pairs = list(itertools.pairwise(domains))
    formula = f"{quantifier} {number} of ({', '.join(f'{x} = a <-> {y} = b' for x, y in pairs)})"
    allowed = {"at least": range(number, 7), "at most": range(number + 1), "exactly": [number]}[quantifier]
    meeting = [each for each in brute.assignments(domains) if sum(each[x] != each[y] for x, y in pairs) in allowed]
    assert projected(models(q.CPNet(domains, []), where=formula), domains) == projected(meeting, domains)


def test_all_different_and_comparisons_over_large_domains():
    domains = dict.fromkeys("xyz", tuple(map(str, range(25))))
    found = models(q.CPNet(domains, []), where=["all different (x, y, z)", "x + y + z <= 6", "x != 1"])
    expected = [each for each in itertools.permutations(range(25), 3) if sum(each) <= 6 and each[0] != 1]
    assert sorted(tuple(map(int, each.values())) for each in found) == expected


def test_a_file_with_only_constraints(folder):
    write("m.uvl", "features\n  r\n    [2..3]\n      a\n      b\n      c\n      d\nconstraints\n  a => !b\n")
    selected = {"".join(x for x in "abcd" if each[x] == "true") for each in models(q.load("m.uvl"))}
    assert selected == {"ac", "ad", "bc", "bd", "cd", "acd", "bcd"}

    write("m.dimacs", "c 1 a\nc 2 b\np cnf 2 2\n1 2 0\n-1 0\n")
    assert models(q.load("m.dimacs")) == [{"a": "false", "b": "true"}]
    write("empty.dimacs", "p cnf 1 1\n0\n")
    assert models(q.load("empty.dimacs")) == []

    write("t.csv", "name,rent,size\nA,900,\nB,800,40\nB,800,40\nC,700,20\n")
    assert sorted(each["name"] for each in models(q.load("t.csv"))) == ["A", "B", "C"]
    assert [each["name"] for each in models(q.load("t.csv"), where="rent / size < 30")] == ["B"]


@pytest.mark.parametrize("name", ["bicycle", "computer", "dinner", "flats", "laptop", "phone", "search-cpr", "trip"])
def test_the_answers_to_the_examples_are_confirmed(name):
    instance = q.load(INSTANCES / f"{name}.qpref")
    best = next(q.solve(instance))
    assert Formula(q.to_cnf(instance, assume=best)).is_satisfiable()
    if instance.kind in ("cpr-net", "lp-tree"):
        _, second = q.solve(instance, 2)
        assert not Formula(q.to_cnf(instance, better_than=best)).is_satisfiable()
        assert projected(models(instance, better_than=second), instance.variables) == {brute.key(best)}


def test_names_stay_inside_their_comments():
    names = ["a", "A", "p cnf 1 1", "x\u2028-1 0", "x\u2029y", "é", "日本語", "1", "a = b", '"', "\\", "%", "0"]
    formula = Formula(q.to_cnf(q.CPNet(dict.fromkeys(names, names), []), assume={"x\u2028-1 0": "x\u2029y"}))
    assert list(formula.meanings.values()) == list(itertools.product(names, names))
    assert formula.is_satisfiable()


def test_a_spreadsheet_that_is_too_large_is_refused_before_any_clause(monkeypatch):
    sheet = q.loads("a: lowest", constraints=[{"a": row, "b": row, "c": row} for row in range(100)])
    monkeypatch.setattr(limits, "EXPORTED_CHARACTERS", 10_000)
    monkeypatch.setattr("qpref_asp.second_opinion.cnf.question.Clauses", None)
    with pytest.raises(q.InputError, match="over the limit of 10,000 characters"):
        q.to_cnf(sheet)


def test_an_export_over_the_limit_is_refused(monkeypatch):
    instance = q.load(INSTANCES / "computer.qpref")
    size = len(q.to_cnf(instance))
    monkeypatch.setattr(limits, "EXPORTED_CHARACTERS", size)
    assert len(q.to_cnf(instance)) == size
    monkeypatch.setattr(limits, "EXPORTED_CHARACTERS", size - 1)
    with pytest.raises(q.InputError, match=f"over the limit of {size - 1:,} characters in CNF"):
        q.to_cnf(instance)
