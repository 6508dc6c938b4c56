"""One `Reasoner`, shared by threads, gives each of them the answers of brute force."""

import random
import sys
from concurrent.futures import ThreadPoolExecutor

import brute
import pytest
from cases import Case
from commands import pigeons

import qpref_asp as q


@pytest.fixture(autouse=True)
def frequent_switches():
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(usual)


def ask_everything(case, reasoner, assumed, better, worse):
    """The iterator is left open between outcomes, while other questions use the same solvers."""
    outcomes = reasoner.solve(assume=assumed)
    found = [outcome for outcome in [next(outcomes, None)] if outcome]
    feasible = case.feasible(assumed)
    possible = reasoner.options(assumed)
    assert {x: set(possible[x]) for x in case.variables} == {x: {o[x] for o in feasible} for x in case.variables}
    assert reasoner.dominates(better, worse).holds == case.preferences.dominates(better, worse)
    assert (reasoner.explain(assumed).verdict == "infeasible") == (not feasible)
    found += outcomes
    assert sorted(map(brute.key, found)) == sorted(map(brute.key, case.best(assumed)))


@pytest.mark.filterwarnings("ignore::qpref_asp.InputWarning")
@pytest.mark.parametrize("shortcuts", [True, False])
@pytest.mark.parametrize("kind", ["cp-net", "cp-theory", "cpr-net", "lp-tree"])
def test_threads_share_a_reasoner(kind, shortcuts):
    for seed in range(3):
        case = Case(random.Random(seed), kind, constraints=2)
        reasoner = q.Reasoner(case.load(), q.Options(shortcuts=shortcuts))
        questions = [(case.assignment(), *case.pair()) for _ in range(8)]
        with ThreadPoolExecutor(4) as pool:
            for asked in [pool.submit(ask_everything, case, reasoner, *question) for question in questions]:
                asked.result()


def test_a_thread_that_runs_out_of_time_does_not_disturb_another():
    instance = q.loads(pigeons())
    reasoner = q.Reasoner(instance)
    best = q.forward_sweep(instance)
    with ThreadPoolExecutor(2) as pool:
        hopeless = pool.submit(lambda: next(reasoner.solve(time_limit=0.2)))
        easy = pool.submit(reasoner.compare, best, best)
        assert easy.result().relation == "equal"
        with pytest.raises(q.TimeLimitError):
            hopeless.result()
