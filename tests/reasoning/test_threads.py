"""One `Reasoner`, shared by threads, gives each of them the answers of brute force."""

import itertools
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


def ask_everything(reasoner, assumed, better, worse):
    """The iterator is left open between outcomes, while other questions use the same solvers."""
    outcomes = reasoner.solve(assume=assumed)
    found = list(itertools.islice(outcomes, 1))
    possible = {x: set(values) for x, values in reasoner.options(assumed).items()}
    holds = reasoner.dominates(better, worse).holds
    is_infeasible = reasoner.explain(assumed).verdict == "infeasible"
    return sorted(map(brute.key, [*found, *outcomes])), possible, holds, is_infeasible


def by_brute_force(case, assumed, better, worse):
    feasible = case.feasible(assumed)
    possible = {x: {outcome[x] for outcome in feasible} for x in case.variables}
    return sorted(map(brute.key, case.best(assumed))), possible, case.preferences.dominates(better, worse), not feasible


@pytest.mark.filterwarnings("ignore::qpref_asp.InputWarning")
@pytest.mark.parametrize("shortcuts", [True, False])
@pytest.mark.parametrize("kind", ["cp-net", "cp-theory", "cpr-net", "lp-tree"])
def test_threads_share_a_reasoner(kind, shortcuts):
    for seed in range(3):
        case = Case(random.Random(seed), kind, constraints=2)
        reasoner = q.Reasoner(case.load(), q.Options(shortcuts=shortcuts))
        questions = [(case.assignment(), *case.pair()) for _ in range(8)]
        with ThreadPoolExecutor(4) as pool:
            asked = [pool.submit(ask_everything, reasoner, *question) for question in questions]
        # Brute force keeps caches that threads can't share, so it runs here.
        assert [each.result() for each in asked] == [by_brute_force(case, *question) for question in questions]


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
