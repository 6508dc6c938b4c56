"""Derived variables, held in every kind of instance to their definition: declared, with every value of their sums."""

import itertools
import pickle
import warnings
from decimal import Decimal
from unittest import mock

import brute
import clingo
import pytest
from cases import all_kinds, randoms
from hypothesis import given, settings
from hypothesis import strategies as st
from total_cases import EMPTY, TotalCase

import qpref_asp as q

sheets = st.sampled_from([0, 0, 1, 2])
pytestmark = pytest.mark.filterwarnings("ignore::qpref_asp.InputWarning")


def made(rng, kind, sheets=0):
    is_partial = kind in ("cp-net", "cp-theory")
    return TotalCase(rng, kind, sheets=sheets, loops=is_partial and rng.random() < 0.3, ties=rng.random() < 0.2)


def reasoners(case):
    instance = case.load()
    return [q.Reasoner(instance, q.Options(shortcuts=shortcuts)) for shortcuts in (True, False)]


def keys(outcomes):
    return sorted(map(brute.key, outcomes))


def assert_best(case, found, feasible):
    expected = case.preferences.best(feasible)
    assert keys(found) == keys(expected)
    if not case.preferences.partial:
        assert list(map(case.preferences.rank, found)) == list(map(case.preferences.rank, expected))


@given(randoms, all_kinds, sheets)
def test_the_best_outcomes_are_those_of_the_declared_variable(rng, kind, sheets):
    case = made(rng, kind, sheets)
    assumed = case.assignment(1, case.domains | case.derived)
    formula, holds = case.bound()
    for reasoner in reasoners(case):
        assert_best(case, list(reasoner.solve()), case.feasible())
        assert_best(case, list(reasoner.solve(assume=assumed)), case.feasible(assumed))
        assert_best(case, list(reasoner.solve(where=formula)), list(filter(holds, case.feasible())))


@given(randoms, all_kinds, st.sampled_from([0, 0, 1]))
def test_the_search_by_cores_of_long_sums_finds_the_same(rng, kind, sheets):
    case = TotalCase(rng, kind, sheets=sheets, ties=rng.random() < 0.3)
    with mock.patch("qpref_asp.asp.settings._SHORT_SUM", -1):
        for reasoner in reasoners(case):
            assert_best(case, list(reasoner.solve()), case.feasible())


@settings(max_examples=settings().max_examples // 2)
@given(randoms, st.sampled_from(["cp-net", "cp-theory"]), sheets)
def test_a_ranking_never_goes_on_to_a_better_outcome(rng, kind, sheets):
    case = made(rng, kind, sheets)
    for reasoner in reasoners(case):
        ranking = list(reasoner.solve(ranked=True))
        assert keys(ranking) == keys(case.feasible())
        assert all(
            case.preferences.relation(later, earlier) != "better"
            for earlier, later in itertools.combinations(ranking, 2)
        )


@given(randoms, all_kinds, st.sampled_from([1, 2, 2]))
def test_an_outcome_comes_with_all_the_rows_that_add_up_to_it(rng, kind, sheets):
    case = made(rng, kind, sheets)
    tables = [[line.split(",") for line in text.splitlines()] for text in case.files.values()]
    for reasoner in reasoners(case):
        answer = reasoner.solve(4).to_dict()
        for outcome, rows in zip(answer["outcomes"], answer["rows"], strict=True):
            expected = set()
            for each in case.configurations(outcome):
                fitting = [
                    [r[0] for r in rest if [r[1], r[2] or EMPTY] == [each[x], each[p]]] for (_, x, p), *rest in tables
                ]
                expected.update(itertools.product(*fitting))
            assert sorted(tuple(row[f"name{n}"] for n in range(sheets)) for row in rows) == sorted(expected)


@given(randoms, all_kinds, st.sampled_from([0, 0, 0, 1]))
def test_outcomes_compare_as_with_the_declared_variable(rng, kind, sheets):
    case = made(rng, kind, sheets)
    preferences = case.preferences
    pairs = [case.pair() for _ in range(3)]
    for reasoner in reasoners(case):
        for first, second in pairs:
            answer = reasoner.dominates(first, second, shortest=True)
            assert answer.holds == preferences.dominates(first, second)
            assert str(answer)
            if answer.holds and preferences.partial:
                assert preferences.replays(answer.flips, first, second)
                assert len(answer.flips) == preferences.distances(second)[brute.key(first)]
            if answer.reason == "unreachable":
                assert preferences.refuted_on(answer.core, first, second)
            if not sheets:
                assert reasoner.compare(first, second).relation == preferences.relation(first, second)


@given(randoms, all_kinds, sheets)
def test_options_has_the_bounds_of_each_total(rng, kind, sheets):
    case = made(rng, kind, sheets)
    assumed = case.assignment(1, case.domains | case.derived)
    feasible = case.configurations(assumed)
    numbers = {x: sorted((each[x] for each in feasible if each[x] != EMPTY), key=Decimal) for x in case.derived}
    for reasoner in reasoners(case):
        answer = reasoner.options(assumed)
        assert {x: set(answer[x]) for x in case.domains} == {x: {each[x] for each in feasible} for x in case.domains}
        assert answer.keys().isdisjoint(case.derived)
        assert answer.bounds == {x: (own[0], own[-1]) for x, own in numbers.items() if own}
        completion = reasoner.completion(assumed)
        assert {x: completion[x] for x in feasible[0]} in feasible if feasible else completion is None


@given(randoms, all_kinds)
def test_explanations_hold_for_the_declared_variable(rng, kind):
    case = made(rng, kind)
    feasible = case.feasible()
    outcome = rng.choice([*feasible, rng.choice(case.preferences.outcomes)])
    is_beaten = any(case.preferences.relation(other, outcome) == "better" for other in feasible)
    expected = "infeasible" if outcome not in feasible else "dominated" if is_beaten else "optimal"
    for reasoner in reasoners(case):
        answer = reasoner.explain(outcome)
        assert answer.verdict == expected
        assert str(answer)
        if expected == "dominated":
            assert answer.better in feasible
            assert case.preferences.relation(answer.better, outcome) == "better"
        if expected == "infeasible":
            assert_minimal_conflict(case, outcome, answer.conflict)
        best = reasoner.explain()
        assert str(best)
        assert best.outcome in case.best() if feasible else best.verdict == "infeasible"


def assert_minimal_conflict(case, outcome, conflict):
    def is_feasible(names):
        tied = {x: value for x, value in outcome.items() if x in case.listed or f"let {x}" in names}
        return bool(case.feasible(tied, [name for name in names if name in case.checks]))

    assert not is_feasible(conflict)
    assert all(is_feasible([other for other in conflict if other != name]) for name in conflict)


@given(randoms, st.sampled_from([0, 0, 2]))
def test_choose_ends_with_the_best_outcome_of_the_users_own_order(rng, sheets):
    case = TotalCase(rng, "cpr-net", sheets=sheets)
    del case.data["importance"]
    chooser = q.Chooser(case.load())
    while chooser.question:
        chooser.answer(min(chooser.question, key=case.preferences.sequence.index))
    ranks = [case.preferences.rank(outcome) for outcome in case.best()]
    assert (case.preferences.rank(chooser.outcome) if chooser.outcome else None) == min(ranks, default=None)


@settings(max_examples=settings().max_examples // 2)
@given(randoms, st.sampled_from(["cp-net", "cp-theory"]))
def test_check_finds_cycles_and_incomparable_outcomes(rng, kind):
    case = made(rng, kind)
    preferences = case.preferences
    report = q.check(case.load())
    assert str(report)
    assert report.consistent == preferences.consistent()
    if report.cycle:
        assert preferences.replays(report.cycle.flips, report.cycle.start, report.cycle.start)
    elif report.incomparable:
        assert preferences.relation(*report.incomparable) == "incomparable"
    else:
        pairs = itertools.combinations(preferences.outcomes, 2)
        assert report.total_order
        assert all(preferences.relation(*pair) != "incomparable" for pair in pairs)


@given(randoms, all_kinds, st.sampled_from(["qpref", "json", "lp", "pickle"]))
def test_a_converted_instance_has_the_same_answers(rng, kind, format):
    case = made(rng, kind)
    instance = case.load()
    copy = pickle.loads(pickle.dumps(instance)) if format == "pickle" else q.loads(q.dumps(instance, format), format)
    assert_best(case, list(q.solve(copy)), case.feasible())


@given(randoms, st.sampled_from(["cpr-net", "lp-tree"]))
def test_a_reduced_instance_has_the_best_outcomes_under_its_assignment(rng, kind):
    case = TotalCase(rng, kind)
    assumed = {"x0": rng.choice(case.listed["x0"])}
    reduced = q.reduce(case.load(), assumed)
    assert_best(case, [outcome | assumed for outcome in q.solve(reduced)], case.feasible(assumed))


@given(randoms, st.sampled_from(["cpr-net", "lp-tree"]), st.booleans())
def test_plain_clingo_finds_the_best_outcome(rng, kind, as_converted):
    case = made(rng, kind, sheets=0 if as_converted else rng.choice([0, 1]))
    control = clingo.Control(["0"], logger=lambda _, message: warnings.warn(message, stacklevel=1))
    if as_converted:
        control.load(f"encodings/{kind.replace('-', '_')}.lp")
    control.add(q.dumps(case.load(), "lp") if as_converted else q.encode(case.load()))
    control.ground([("base", [])])
    models = []
    control.solve(on_model=lambda model: models.append(model.symbols(shown=True)))
    best = case.best()
    assert bool(models) == bool(best)
    if best:
        found = {str(atom.arguments[0]): str(atom.arguments[1]) for atom in models[-1]}
        ranks = [case.preferences.rank(outcome) for outcome in case.feasible(found)]
        assert min(ranks) == case.preferences.rank(best[0])
