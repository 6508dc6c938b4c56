"""The second solver gives the same answers as the first, and leaves nothing to chance."""

import pytest
from cases import Case, all_kinds, randoms
from hypothesis import given
from hypothesis import strategies as st

import qpref_asp as q
from qpref_asp.asp.solver import BudgetSpent
from qpref_asp.experiments import ModelRB, generate
from qpref_asp.reasoning.best import descent
from qpref_asp.reasoning.best.long_search import LongSearch


def counting_questions(patch):
    """Return a list that gets an entry for each question of the long search."""
    questions = []
    find = LongSearch.find

    def counted(search, assumptions, guess=None):
        questions.append(assumptions)
        return find(search, assumptions, guess)

    patch.setattr(LongSearch, "find", counted)
    return questions


def find_everything_hard(patch):
    """Small instances have no conflicts, so have steering stall, and every question of a walk spend its budget."""
    complete = descent.Descent._complete

    def hard(search, given, path, guess=None, budget=None):
        if budget is not None:
            raise BudgetSpent
        return complete(search, given, path, guess)

    patch.setattr(descent.Descent, "_complete", hard)
    patch.setattr(descent, "_STALLED_ROUNDS", 0)


@given(randoms, all_kinds, st.booleans(), st.booleans())
def test_the_long_search_agrees_with_brute_force(rng, kind, ties, rules):
    case = Case(
        rng, kind, size=3, auxiliary=not rules, rules=rules, ties=ties, numbers=not rules and rng.random() < 0.3
    )
    instance = case.load()
    reasoner = q.Reasoner(instance)
    with pytest.MonkeyPatch.context() as patch:
        find_everything_hard(patch)
        patch.setattr(descent, "_FIRST_STRETCH", rng.choice([1, 128]))
        questions = counting_questions(patch)
        for assumed in [{}, case.assignment()]:
            assert case.preferences.same(list(reasoner.solve(assume=assumed)), case.best(assumed))
    assert questions or instance.cyclic_components


@pytest.mark.parametrize("kind", ["cpr-net", "lp-tree"])
@pytest.mark.parametrize("seed", range(4))
def test_it_takes_over_in_the_middle_of_a_real_search(kind, seed, monkeypatch):
    for name, value in {"_STALLED_ROUNDS": seed % 2, "_ROUND_CONFLICTS": 1, "_QUICK_CONFLICTS": 1}.items():
        monkeypatch.setattr(descent, name, value)
    questions = counting_questions(monkeypatch)
    instance = generate(kind, 14, seed, domain=7, constraints=ModelRB(tightness=0.25, r=2.4, forced=seed > 0))
    found = list(q.solve(instance, 3))
    assert questions
    assert found == list(q.Reasoner(instance, q.Options(clingo=["--heuristic=vmtf"])).solve(3))


def test_the_first_solver_is_asked_the_same_whatever_the_second_finds(monkeypatch):
    """Its later models, as for ties and auxiliary variables, depend on all that it was asked before."""
    for name, value in {"_ROUND_CONFLICTS": 1, "_FIRST_STRETCH": 4, "_QUICK_CONFLICTS": 2}.items():
        monkeypatch.setattr(descent, name, value)
    instance = generate("cpr-net", 24, 1, domain=6, constraints=ModelRB(tightness=0.25, r=1.8, forced=True))
    complete = descent.Descent._complete
    histories = []

    def noted(search, given, path, guess=None, budget=None):
        histories[-1].append((list(given), list(path), budget))
        return complete(search, given, path, guess, budget)

    monkeypatch.setattr(descent.Descent, "_complete", noted)
    questions = counting_questions(monkeypatch)
    for seed in range(3):
        at_random = ["--sign-def=rnd", "--rand-freq=0.5", f"--seed={seed}"]
        monkeypatch.setattr("qpref_asp.reasoning.best.search.for_long_search", at_random.copy)
        histories.append([])
        list(q.solve(instance, 5))
    assert questions
    assert histories[0] == histories[1] == histories[2]


def test_a_users_options_for_clingo_hold_for_the_whole_search(monkeypatch):
    find_everything_hard(monkeypatch)
    questions = counting_questions(monkeypatch)
    instance = generate("cpr-net", 8, 1, domain=3, constraints=ModelRB(tightness=0.25, r=1.0, forced=True))
    with_options = list(q.Reasoner(instance, q.Options(clingo=["--heuristic=vmtf"])).solve(1))
    assert not questions
    assert list(q.solve(instance, 1)) == with_options
    assert questions
