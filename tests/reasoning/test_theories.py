"""Theories, cycles, ties and numbers against their definitions, in every question."""

import itertools
import random

import brute
import pytest
from cases import Case, all_kinds, randoms
from hypothesis import given
from hypothesis import strategies as st

import qpref_asp as q
from qpref_asp.experiments import ModelRB, generate
from qpref_asp.model.options import PRUNING_RULES
from qpref_asp.reasoning import plan
from qpref_asp.reasoning.check import consistency
from qpref_asp.reasoning.dominance import horizons, smaller_query
from qpref_asp.reasoning.pareto import judges, members

WAYS = ["shortcuts", "shortcuts without bits", "encodings alone", "encodings alone without the graph"]


def loose(rng, size=4, **settings):
    """Mostly theories, with cycles, contradictions, and `regardless` on a variable of the condition."""
    kind = rng.choice(["cp-theory", "cp-theory", "cp-net"])
    loops = kind == "cp-net" or rng.random() < 0.6
    return Case(rng, kind, size=size, loops=loops, ties=rng.random() < 0.3, **settings)


@pytest.fixture(params=WAYS, scope="module")
def shortcuts(request):
    """Small instances would never get past exhaustive search or the graph of flips, nor need a region."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(members, "_MISSES_BEFORE_IMPROVING", 0)
        if request.param == "shortcuts without bits":
            patch.setattr(smaller_query, "_QUICK_BITS", 0)
            patch.setattr(smaller_query, "_ROUNDS_PER_VARIABLE", 0)
            patch.setattr(horizons, "_BITS_AT_HORIZON", {})
            patch.setattr(horizons, "_MOST_BITS", 0)
            patch.setattr(judges, "_SET_BITS", 0)
            patch.setattr(consistency, "_BITS_AT_HORIZON", {})
        if request.param == "encodings alone without the graph":
            patch.setattr(plan, "SMALL", 0)
        yield request.param.startswith("shortcuts")


@given(randoms, st.sets(st.sampled_from(PRUNING_RULES)), st.booleans())
def test_dominance_and_its_evidence(shortcuts, rng, dropped, shortest):
    case = loose(rng, constraints=0)
    pruning = [rule for rule in PRUNING_RULES if rule not in dropped]
    preferences, reasoner = case.preferences, q.Reasoner(case.load(), q.Options(shortcuts=shortcuts, pruning=pruning))
    for better, worse in (case.pair(), case.pair()):
        answer = reasoner.dominates(better, worse, shortest=shortest)
        assert answer.holds == preferences.dominates(better, worse)
        if answer:
            assert preferences.replays(answer.flips, better, worse)
            assert not shortest or len(answer.flips) == preferences.distances(worse)[brute.key(better)]
        elif answer.reason == "unreachable":
            assert set(answer.core) <= set(answer.part)
            assert preferences.refuted_on(answer.core, better, worse)
        assert (answer.reason == "tied") == (not answer and better != worse and preferences.tied(better, worse))
    assert reasoner.compare(better, worse).relation == preferences.relation(better, worse)


def tied_pair_round_a_cycle(rng):
    """Draws until there is one. In many of them a gain leads from the worse round to the better."""
    while True:
        case = Case(rng, "cp-theory", size=3, loops=True, ties=True, constraints=0)
        preferences, worse = case.preferences, rng.choice(case.preferences.outcomes)
        tied = [other for other in preferences.outcomes if other != worse and preferences.tied(other, worse)]
        if tied and (brute.key(worse) in preferences.distances(worse) or rng.random() < 0.2):
            return case, rng.choice(tied), worse


@given(randoms, st.booleans())
def test_one_of_two_tied_outcomes_dominates_only_by_a_way_round(shortcuts, rng, large):
    case, better, worse = tied_pair_round_a_cycle(rng)
    preferences = case.preferences
    with pytest.MonkeyPatch.context() as patch:
        if large:
            patch.setattr(plan, "SMALL", 0)
        answer = q.Reasoner(case.load(), q.Options(shortcuts=shortcuts)).dominates(better, worse, shortest=True)
    assert answer.holds == preferences.dominates(better, worse)
    if answer:
        assert preferences.replays(answer.flips, better, worse)
        assert len(answer.flips) == preferences.distances(worse)[brute.key(better)]


def test_a_way_round_may_begin_with_a_tie_that_the_first_gain_breaks(shortcuts):
    theory = q.loads("""cp-theory
        variable a: low, high
        variable b: off, on
        a: high > low if b in {off, on}
        b: on = off if a = low
        b: on > off if a = high
        importance b > a
    """)
    reasoner = q.Reasoner(theory, q.Options(shortcuts=shortcuts))
    answer = reasoner.dominates({"a": "low", "b": "off"}, {"a": "low", "b": "on"}, shortest=True)
    assert [flip.value for flip in answer.flips] == ["off", "high", "on", "off"]


def test_the_first_flip_of_a_shortest_way_round_may_set_a_variable_outside_the_cycle(monkeypatch):
    monkeypatch.setattr(plan, "SMALL", 0)
    theory = q.loads("""cp-theory
        variable a: low, high
        variable b: off, on
        variable c: x, y
        a: high > low if b = off regardless of b, c
        a: low > high if b = on
        b: off > on if a = low
        c: x = y
    """)
    start = {"a": "low", "b": "off"}
    assert len(q.dominates(theory, start | {"c": "x"}, start | {"c": "y"}, shortest=True).flips) == 3


@given(randoms, st.booleans())
def test_optimal_outcomes_and_their_ranking(shortcuts, rng, auxiliary):
    case = loose(rng, size=3, auxiliary=auxiliary)
    preferences, reasoner = case.preferences, q.Reasoner(case.load(), q.Options(shortcuts=shortcuts))
    best = case.best(assumed := case.assignment(1))
    assert preferences.same(list(reasoner.solve(assume=assumed)), best)
    ranked = list(reasoner.solve(len(best) + 4, assume=assumed, ranked=True))
    assert preferences.same(ranked[: len(best)], best)
    later = [outcome for outcome in case.feasible(assumed) if outcome not in ranked]
    assert len(ranked) + len(later) == len(case.feasible(assumed))
    assert len(ranked) == len(best) + 4 or not later
    for place, outcome in enumerate(ranked):
        assert "better" not in [preferences.relation(other, outcome) for other in ranked[place + 1 :] + later]
    for outcome in rng.sample(case.feasible(), min(1, len(case.feasible()))):
        answer = reasoner.explain(outcome)
        assert (answer.verdict == "optimal") == (outcome in case.best())
        assert answer.verdict == "optimal" or preferences.relation(answer.better, outcome) == "better"


@given(randoms)
def test_consistency_and_total_order(shortcuts, rng):
    case = loose(rng, size=3, constraints=0)
    preferences, report = case.preferences, q.Reasoner(case.load(), q.Options(shortcuts=shortcuts)).check()
    assert report.consistent == preferences.consistent() == (report.cycle is None)
    assert not report.cycle or preferences.replays(report.cycle.flips, report.cycle.start, report.cycle.start)
    relations = (preferences.relation(*pair) for pair in itertools.combinations(preferences.outcomes, 2))
    assert report.total_order == (report.consistent and "incomparable" not in relations)
    assert not report.incomparable or preferences.relation(*report.incomparable) == "incomparable"


@pytest.mark.parametrize("with_shortcuts", [True, False])
@given(randoms, all_kinds, all_kinds)
def test_subsumption(with_shortcuts, rng, kind, other_kind):
    seed, ties = rng.random(), rng.random() < 0.3
    first, second = (
        Case(
            random.Random(seed),
            each,
            size=3,
            constraints=0,
            ties=ties,
            loops=each == "cp-theory" and rng.random() < 0.5,
        )
        for each in (kind, other_kind)
    )
    if second.preferences.partial and rng.random() < 0.6:
        second.data["preferences"] = [s for s in second.data["preferences"] if rng.random() < 0.7]
    ours, theirs = first.preferences, brute.Preferences(second.data)
    answer = q.Reasoner(first.load(), q.Options(shortcuts=with_shortcuts)).subsumes(second.load())
    pairs = itertools.product(ours.outcomes, repeat=2)
    assert answer.holds == all(ours.dominates(*pair) for pair in pairs if theirs.dominates(*pair))
    assert answer or (theirs.dominates(answer.better, answer.worse) and not ours.dominates(answer.better, answer.worse))


@given(randoms, st.booleans())
def test_a_cpr_net_and_its_theory_agree(rng, ties):
    case = Case(rng, "cpr-net", size=3, ties=ties)
    net = case.load()
    theory = q.CPTheory(net.variables, net.preferences, [net.sequence], constraints=net.constraints)
    assert q.compare(theory, *(pair := case.pair())).relation == q.compare(net, *pair).relation
    assert case.preferences.same(list(q.solve(theory, ranked=True)), list(q.solve(net)))
    assert q.subsumes(theory, net)
    assert q.subsumes(net, theory)


@given(randoms, all_kinds, st.booleans())
def test_ties_comparisons_and_sums_in_every_kind(shortcuts, rng, kind, ties):
    case = Case(rng, kind, size=3, values=4, constraints=2, ties=ties, numbers=True, auxiliary=rng.random() < 0.2)
    reasoner = q.Reasoner(case.load(), q.Options(shortcuts=shortcuts))
    assert case.preferences.same(list(reasoner.solve()), case.best())
    assert reasoner.compare(*(pair := case.pair())).relation == case.preferences.relation(*pair)
    if len(fixed := case.assignment(1, case.variables)) < len(case.variables) and not case.files:
        rest = q.loads(q.dumps(q.reduce(reasoner.instance, fixed)))
        assert sorted(brute.key(o | fixed) for o in q.solve(rest, ranked=True)) == sorted(
            map(brute.key, case.feasible(fixed))
        )


@given(randoms, st.sampled_from(["cp-net", "cp-theory"]))
def test_regions_under_asp_constraints(shortcuts, rng, kind):
    case = Case(rng, kind, constraints=1, rules=True, ties=rng.random() < 0.2)
    if rng.random() < 0.3:  # an odd loop: it forbids what an integrity constraint would
        case.files["rules.lp"] = case.files["rules.lp"].replace(
            ":- holds(W), W > limit + 2", "odd :- not odd, holds(W), W > limit + 2"
        )
    assert case.preferences.same(list(q.Reasoner(case.load(), q.Options(shortcuts=shortcuts)).solve()), case.best())


def test_a_large_tcp_net_is_consistent_and_is_searched_in_an_order_that_agrees():
    theory = generate("cp-theory", 300, 1, domain=3, constraints=ModelRB(r=0.1, tightness=0.1, forced=True))
    assert theory.dependency_cycles
    assert (q.Reasoner(theory).cycle(), len(list(q.solve(theory, 1)))) == (None, 1)
