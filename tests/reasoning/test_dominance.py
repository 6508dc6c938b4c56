import gc
import itertools
import weakref

import brute
import pytest
from cases import Case, kinds, randoms
from hypothesis import given
from hypothesis import strategies as st

import qpref_asp as q
from qpref_asp.asp.library import Library, Setup
from qpref_asp.asp.solver import Solver
from qpref_asp.model.options import PRUNING_RULES
from qpref_asp.reasoning.dominance import horizons, smaller_query
from qpref_asp.reasoning.dominance.flip_search import FlipSearch
from qpref_asp.reasoning.preparation import prepared


def hold_to_definition(case, reasoner, *, shortest=False):
    better, worse = case.pair()
    preferences, answer = case.preferences, reasoner.dominates(better, worse, shortest=shortest)
    assert answer.holds == preferences.dominates(better, worse)
    if answer.reason == "flips":
        assert preferences.replays(answer.flips, better, worse)
        assert answer.shortest == shortest
        assert not shortest or len(answer.flips) == preferences.distances(worse)[brute.key(better)]
    elif answer.reason == "unreachable":
        assert all(preferences.parents[x] <= set(answer.part) for x in answer.part)
        assert set(answer.core) <= set(answer.part)
        assert preferences.refuted_on(answer.core, better, worse)
    elif answer.reason == "importance":
        assert answer.variable == next(x for x, _ in preferences.path(worse) if better[x] != worse[x])
    elif answer.reason == "ordering":
        assert all(better[parent] == worse[parent] for parent in preferences.parents[answer.variable])
        assert worse | {answer.variable: better[answer.variable]} not in preferences.improvements(worse)
    else:
        assert better == worse


def net(rng):
    size, values = rng.choice([(6, 2), (5, 3), (3, 5), (4, 4)])
    return Case(rng, "cp-net", size=size, values=values, constraints=1)


@pytest.mark.parametrize("shortcuts", [True, False], ids=["shortcuts", "encodings alone"])
@given(randoms, st.sets(st.sampled_from(PRUNING_RULES)), st.booleans())
def test_dominance_agrees_with_graph_search_under_any_pruning(shortcuts, rng, pruning, shortest):
    case = net(rng)
    reasoner = q.Reasoner(case.load(), q.Options(shortcuts=shortcuts, pruning=sorted(pruning)))
    for _ in range(2):
        hold_to_definition(case, reasoner, shortest=shortest)


@pytest.mark.parametrize("most_bits", [0, 2**20], ids=["the encoding says no", "exhaustive search says no"])
@given(randoms)
def test_each_way_to_a_no_after_grounding(most_bits, rng):
    case = net(rng)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(smaller_query, "_QUICK_BITS", 0)
        patch.setattr(smaller_query, "_ROUNDS_PER_VARIABLE", 0)
        patch.setattr(horizons, "_BITS_AT_HORIZON", {})
        patch.setattr(horizons, "_MOST_BITS", most_bits)
        reasoner = q.Reasoner(case.load())
        for _ in range(3):
            hold_to_definition(case, reasoner, shortest=True)


@given(randoms)
def test_a_remembered_no_holds_whatever_the_other_variables_are(rng):
    case = net(rng)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(smaller_query, "_QUICK_BITS", 0)
        search = FlipSearch(prepared(case.load(), q.Options(pruning=rng.sample(PRUNING_RULES, rng.randint(0, 5)))))
        pair = case.pair()
        for _ in range(6):
            assert (search.obstacle(*pair) is None) == (pair[0] == pair[1] or case.preferences.dominates(*pair))
            x = rng.choice(list(case.variables))
            pair = [outcome | {x: rng.choice(case.variables[x])} for outcome in pair]


@pytest.mark.parametrize("options", [q.Options(), q.Options(shortcuts=False), q.Options(engine="paper")])
@given(randoms, kinds)
def test_dominates_and_compare_on_every_kind(options, rng, kind):
    case = Case(rng, kind)
    reasoner, (first, second) = q.Reasoner(case.load(), options), case.pair()
    hold_to_definition(case, reasoner)
    verdicts = case.preferences.dominates(first, second), case.preferences.dominates(second, first)
    relation = {(True, False): "better", (False, True): "worse"}.get(verdicts, "incomparable")
    assert reasoner.compare(first, second).relation == ("equal" if first == second else relation)


def chain(length):
    """Each variable wants to copy the one before it."""
    names = [f"x{i}" for i in range(length)]
    statements = [{"variable": names[0], "order": ["1", "0"]}]
    for before, name in itertools.pairwise(names):
        statements += [{"variable": name, "when": {before: a}, "order": [a, b]} for a, b in ["01", "10"]]
    return {"format": 1, "kind": "cp-net", "variables": {name: ["0", "1"] for name in names}, "preferences": statements}


@pytest.mark.parametrize("shortcuts", [True, False])
def test_the_longest_of_all_shortest_sequences_in_a_chain(shortcuts):
    preferences = brute.Preferences(data := chain(8))
    reasoner = q.Reasoner(q.loads(data), q.Options(shortcuts=shortcuts))
    queries = [(d, dict(k), worse) for worse in preferences.outcomes for k, d in preferences.distances(worse).items()]
    longest = sorted(queries, key=lambda query: -query[0])[:3]
    assert longest[0][0] > 2 * len(data["variables"])
    for distance, better, worse in longest:
        answer = reasoner.dominates(better, worse, shortest=True)
        assert len(answer.flips) == distance
        assert preferences.replays(answer.flips, better, worse)


@pytest.mark.parametrize("shortcuts", [True, False])
def test_a_yes_that_needs_many_sweeps_is_not_taken_for_a_no(shortcuts):
    """Y climbs one value for each value of X, so every sweep can do only one flip of each."""
    values = [str(i) for i in range(25 if shortcuts else 12)]
    statements = [q.Statement("X", values[::-1])]
    statements += [q.Statement("Y", [high, low], {"X": low}) for low, high in itertools.pairwise(values)]
    reasoner = q.Reasoner(q.CPNet({"X": values, "Y": values}, statements), q.Options(shortcuts=shortcuts))
    assert (
        len(reasoner.dominates({"X": values[-1], "Y": values[-1]}, {"X": "0", "Y": "0"}).flips) == 2 * len(values) - 2
    )
    assert not reasoner.dominates({"X": values[-3], "Y": values[-1]}, {"X": "0", "Y": "0"})


@given(randoms, kinds)
def test_the_ordering_query_is_sound_and_picks_a_direction(rng, kind):
    case = Case(rng, kind)
    instance, (first, second) = case.load(), case.pair()
    forward, backward = q.may_dominate(instance, first, second), q.may_dominate(instance, second, first)
    assert not (forward and backward)
    assert forward or not case.preferences.dominates(first, second)
    assert not forward or not case.preferences.dominates(second, first)


@given(randoms, kinds)
def test_the_forward_sweep_gives_a_best_outcome(rng, kind):
    case = Case(rng, kind, constraints=0)
    given_values = case.assignment()
    best = case.best(given_values)
    assert q.forward_sweep(case.load(), given_values) in (best if kind == "cp-net" else best[:1])


def test_a_ground_program_is_freed_without_the_garbage_collector():
    solver = Solver(["outcomes.lp"], ["domain(a,1)."], Setup(q.Options(), Library()))
    assert solver.satisfiable([])
    gc.disable()
    try:
        alive = weakref.ref(solver)
        del solver
        assert alive() is None
    finally:
        gc.enable()
