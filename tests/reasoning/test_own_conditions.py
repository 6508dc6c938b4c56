"""Chains of importance whose condition reads their own first variable. It is tested before that variable flips."""

import brute
import pytest
from cases import Case, randoms
from hypothesis import given

import qpref_asp as q


@pytest.mark.parametrize(("mains", "optimal"), [("fish", ["fish", "stew"]), ("meat", ["fish"]), ("stew", ["fish"])])
def test_only_a_flip_from_within_the_condition_frees_the_rest(mains, optimal):
    theory = q.loads(f"""cp-theory
        variable main: fish, meat, stew
        variable wine: white, red
        main: fish > meat > stew
        wine: white > red
        importance main > wine if main = {mains}
        constraint (main = fish and wine = red) or (main = stew and wine = white)
    """)
    assert [outcome["main"] for outcome in q.solve(theory)] == optimal


@given(randoms)
def test_the_optimal_among_a_few_outcomes(rng):
    case = Case(rng, "cp-net", size=3, values=3, constraints=0, ties=rng.random() < 0.3)
    first, *rest = case.load().sequence
    own = rng.choice(case.blocks[first])  # a condition may not tell tied values apart
    data = case.data | {"kind": "cp-theory", "importance": [{"order": [first, *rest], "when": {first: own}}]}
    preferences = brute.Preferences(data)
    for _ in range(3):
        feasible = rng.sample(preferences.outcomes, min(3, len(preferences.outcomes)))
        formula = " or ".join(" and ".join(f"{x} = {value}" for x, value in each.items()) for each in feasible)
        reasoner = q.Reasoner(q.loads(data | {"constraints": [{"formula": formula}]}))
        best = preferences.best(feasible)
        assert preferences.same(list(reasoner.solve()), best)
        assert (reasoner.explain(feasible[0]).verdict == "optimal") == (feasible[0] in best)
        assert reasoner.compare(feasible[0], feasible[-1]).relation == preferences.relation(feasible[0], feasible[-1])
