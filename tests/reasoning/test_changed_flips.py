"""Under changed flips, every answer follows from the user's files, with the options that users get."""

import itertools

import brute
import pytest
from cases import Case, randoms
from changes import Downhill, Guarded, OnceEach, Upgrades, edited, reasoner_under
from hypothesis import given
from hypothesis import strategies as st

import qpref_asp as q
from qpref_asp.reasoning import plan
from qpref_asp.reasoning.pareto import members

pytestmark = pytest.mark.filterwarnings("ignore::qpref_asp.InputWarning")
changes = st.sampled_from([Upgrades, Upgrades, Downhill, Guarded, OnceEach])


@pytest.fixture(params=["as a small net", "as a large net"], scope="module", autouse=True)
def size(request):
    """Only a large net gets the horizons, the closure and the search by candidates."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(members, "_MISSES_BEFORE_IMPROVING", 0)
        if request.param == "as a large net":
            patch.setattr(plan, "SMALL", 0)
        yield


def changed_case(rng, change, **settings):
    kind = rng.choice(["cp-net", "cp-theory"]) if change is Upgrades else "cp-net"
    ties = change is not OnceEach and rng.random() < 0.3
    case = Case(rng, kind, size=3, loops=rng.random() < 0.3, ties=ties, **settings)
    case.preferences = change(case)
    return case


def relation(meaning, first, second):
    """As brute force has it, but ties too go only where the changed flips do."""

    def leads(start, goal):
        reached = [start]
        for outcome in reached:
            reached += [after for after, strict in meaning.flips(outcome) if not strict and after not in reached]
        return goal in reached or meaning.dominates(goal, start)

    names = {(True, True): "equivalent", (True, False): "better", (False, True): "worse"}
    return "equal" if first == second else names.get((leads(second, first), leads(first, second)), "incomparable")


@given(randoms, changes, st.booleans())
def test_dominance(rng, change, shortest):
    case = changed_case(rng, change, constraints=0)
    meaning = case.preferences
    with reasoner_under(meaning.files, case.load()) as reasoner:
        for better, worse in (case.pair(), case.pair()):
            answer = reasoner.dominates(better, worse, shortest=shortest)
            assert answer.holds == meaning.dominates(better, worse)
            assert not answer or meaning.replays(answer.flips, better, worse)
            assert not (answer and shortest) or len(answer.flips) == meaning.distances(worse)[brute.key(better)]
            assert str(answer).startswith("Yes" if answer else "No")
        assert reasoner.compare(better, worse).relation == relation(meaning, better, worse)


@given(randoms, changes)
def test_optimal_outcomes_their_ranking_and_explanations(rng, change):
    case = changed_case(rng, change)
    meaning, feasible, best = case.preferences, case.feasible(), case.best()
    with reasoner_under(meaning.files, case.load()) as reasoner:
        for outcome in rng.sample(feasible, min(2, len(feasible))):
            answer = reasoner.explain(outcome)
            assert (answer.verdict == "optimal") == (outcome in best)
            assert outcome in best or relation(meaning, answer.better, outcome) == "better"
        if feasible and not best:
            with pytest.raises(q.InputError, match="in a circle"):
                list(reasoner.solve())
            return
        assert meaning.same(list(reasoner.solve()), best)
        if change is not OnceEach:
            ranked = list(reasoner.solve(len(best) + 3, ranked=True))
            assert meaning.same(ranked[: len(best)], best)
            for place, outcome in enumerate(ranked):
                later = [other for other in feasible if other not in ranked[: place + 1]]
                assert "better" not in [relation(meaning, other, outcome) for other in later]


@given(randoms, changes)
def test_consistency_and_total_order(rng, change):
    case = changed_case(rng, change, constraints=0)
    meaning = case.preferences
    with reasoner_under(meaning.files, case.load()) as reasoner:
        report = reasoner.check()
    assert report.consistent == meaning.consistent()
    assert report.consistent or meaning.replays(report.cycle.flips, report.cycle.start, report.cycle.start)
    relations = (relation(meaning, *pair) for pair in itertools.combinations(meaning.outcomes, 2))
    assert report.total_order == (report.consistent and "incomparable" not in relations)
    assert not report.incomparable or relation(meaning, *report.incomparable) == "incomparable"
    assert "consistent" in str(report)


def test_outcomes_that_beat_each_other_in_a_circle_are_not_called_infeasible():
    circle = q.CPNet({"x": ["a", "b", "c"]}, [])
    one_step = edited("flips.lp", "option(X,W,t) :- option(X,V,t), upward(X,W,V,t), several(X).", "")["flips.lp"]
    rules = "upward(x,a,b,t;x,b,c,t;x,c,a,t). :- moving(t), t > 1."
    with (
        reasoner_under({"flips.lp": one_step + rules}, circle) as reasoner,
        pytest.raises(q.InputError, match="circle"),
    ):
        list(reasoner.solve())
