"""Local search for flips, against the definitions."""

import os
import subprocess
import sys

import pytest
from cases import Case, randoms
from hypothesis import given

import qpref_asp as q
from qpref_asp.experiments import generate, generate_tasks
from qpref_asp.model.flips import Flip
from qpref_asp.reasoning.dominance.draft import Draft
from qpref_asp.reasoning.dominance.problem import WholeNet
from qpref_asp.reasoning.dominance.repair import Repair


@given(randoms)
def test_a_draft_has_no_faults_only_if_it_is_a_sequence_of_flips(rng):
    kind = rng.choice(["cp-net", "cp-theory", "cp-theory"])
    case = Case(rng, kind, size=4, loops=rng.random() < 0.5, ties=rng.random() < 0.3, constraints=0)
    net, preferences = case.load(), case.preferences
    for better, worse in (case.pair() for _ in range(3)):
        draft = Draft(net, WholeNet(net), {name: net.variables[name] for name in net.sequence}, better, worse)
        for _ in Repair(draft).rounds(most=30):
            continue
        if not draft.faults and not preferences.tied(better, worse):
            assert preferences.replays(draft.flips(), better, worse)


@pytest.mark.parametrize("kind", ["cp-net", "cp-theory"])
def test_queries_on_a_generated_instance_need_no_solver(kind):
    instance = generate(kind, 30, seed=1)
    statistics = q.Statistics()
    reasoner = q.Reasoner(instance, q.Options(statistics=statistics))
    _, *tasks = generate_tasks(instance, queries=10)
    answers = {reasoner.dominates(task["better"], task["worse"]).holds for task in tasks}
    assert answers == {True, False}
    assert statistics.calls == 0


def test_a_parent_makes_a_detour_for_its_child():
    net = q.loads("""cp-net
        variable a: 1, 2, 3
        variable b: off, on
        a: 3 > 2 > 1
        b: on > off if a = 2
        b: off > on otherwise
    """)
    answer = q.dominates(net, {"a": "3", "b": "on"}, {"a": "1", "b": "off"})
    assert answer.flips == (Flip("a", "2"), Flip("b", "on"), Flip("a", "3"))


def test_the_evidence_is_the_same_in_every_process():
    program = """if True:
        import qpref_asp as q
        from qpref_asp.experiments import generate, generate_tasks
        theory = generate("cp-theory", 20, seed=2, cyclic=0.3)
        for task in list(generate_tasks(theory, queries=6))[1:]:
            print(q.dominates(theory, task["better"], task["worse"]).to_dict())
    """
    first, second = (
        subprocess.check_output([sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert b"with" in first
    assert first == second


def parent_of_many(children, values, needed):
    """Return a net in which each child can rise only while the parent, on its way up, has the needed value."""
    domain = [f"v{number}" for number in range(values)]
    names = [f"x{number}" for number in range(children)]
    statements = [q.Statement("parent", domain[::-1])]
    for name in names:
        statements.append(q.Statement(name, ["on", "off"], {"parent": needed}))
        statements.append(q.Statement(name, ["off", "on"], {"parent": [each for each in domain if each != needed]}))
    net = q.CPNet({"parent": domain} | {name: ["off", "on"] for name in names}, statements)
    return net, {"parent": domain[-1]} | dict.fromkeys(names, "on"), {"parent": "v0"} | dict.fromkeys(names, "off")


@pytest.mark.parametrize("needed", ["v1", "v8", "v10"])
def test_a_detour_may_lead_through_any_value_of_a_large_domain(needed):
    net, better, worse = parent_of_many(40, 12, needed)
    draft = Draft(net, WholeNet(net), net.variables, better, worse)
    for _ in Repair(draft).rounds(most=320):
        continue
    assert Flip("parent", needed) in draft.flips()


def test_dear_rounds_end_the_search_early():
    net, better, worse = parent_of_many(100, 5, "v1")
    downhill = worse | {"parent": "v2"}  # the parent can't get back to the value that its children need
    draft = Draft(net, WholeNet(net), net.variables, better, downhill)
    rounds = list(Repair(draft).rounds(most=800))
    assert draft.faults
    assert 0 < len(rounds) < 40
