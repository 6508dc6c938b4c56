"""Answers to one task are compared rightly, also where several are right."""

import itertools

import brute
from cases import Case, all_kinds, randoms
from hypothesis import given
from hypothesis import strategies as st

import qpref_asp as q
from qpref_asp.experiments.comparable import comparable_outcomes
from qpref_asp.experiments.jobs import Job
from qpref_asp.experiments.runner import Runner
from qpref_asp.experiments.tasks import checked_task


def comparable(task, outcomes, runner, time_limit=None):
    job = Job(task, 1, "task", ".", q.Options(), time_limit)
    return comparable_outcomes(outcomes, runner.load(job, checked_task(task)), job, runner)


def is_right(case, answer, n, ranked):
    """The definition of a right answer to `solve`."""
    preferences, feasible, best = case.preferences, case.feasible(), case.best()
    wanted = feasible if ranked else best
    if len(answer) != min(n or len(wanted), len(wanted)) or len(set(map(brute.key, answer))) < len(answer):
        return False
    if any(outcome not in wanted for outcome in answer):
        return False
    if not preferences.partial:
        return list(map(preferences.rank, answer)) == list(map(preferences.rank, best[: len(answer)]))
    if any(outcome not in best for outcome in answer[: len(best)]):
        return False
    return not any(
        preferences.relation(rival, outcome) == "better" and rival not in answer[:place]
        for place, outcome in enumerate(answer)
        for rival in feasible
    )


def variations(case, answer):
    """Answers near a right one. Some are right too."""
    rng = case.rng
    yield rng.sample(answer, len(answer))
    yield answer[:-1]
    yield [*answer, rng.choice(case.preferences.outcomes)]
    for source in (case.best(), case.preferences.outcomes):
        if answer and source:
            yield [*answer[:-1], rng.choice(source)]


@given(randoms, all_kinds, st.integers(0, 3), st.booleans())
def test_an_answer_agrees_with_a_right_one_exactly_if_it_is_right(rng, kind, n, ranked):
    case = Case(rng, kind, size=3, ties=True, constraints=2)
    task = {"task": "solve", "instance": case.data, "n": n, "ranked": ranked}
    runner = Runner()
    right = [dict(outcome) for outcome in q.solve(case.load(), n, ranked=ranked)]
    assert is_right(case, right, n, ranked)
    expecting = task | {"expect": right if ranked else case.best()}
    for answer in variations(case, right):
        found = comparable(expecting, answer, runner)
        alone = comparable(task, answer, runner)
        right_form = comparable(task, right, runner).form
        assert (found.form == right_form) == (alone.form == right_form) == found.match
        assert found.match == is_right(case, answer, n, ranked)
        assert not (found.match and alone.match is False)


def test_a_choice_that_cannot_be_checked_in_time_is_not_compared(folder):
    task = {"task": "solve", "instance": "instances/trip.qpref", "n": 1}
    members = [dict(outcome) for outcome in q.solve(q.load("instances/trip.qpref"))]
    for one, other in itertools.combinations(members, 2):
        assert comparable(task, [one], Runner()).form == comparable(task, [other], Runner()).form
    assert len(members) > 1
    assert comparable(task, members[:1], Runner(), time_limit=0).form is None
    assert comparable(task | {"expect": members}, members[:1], Runner(), time_limit=0).match
