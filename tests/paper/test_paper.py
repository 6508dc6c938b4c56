"""The paper's examples, and the places where it is wrong."""

import itertools
import re

import pytest
from commands import INSTANCES, qpref, refusal, results, write
from published import published_dominates

import qpref_asp as q
from qpref_asp.experiments import ModelRB, generate
from qpref_asp.formats.json.writer import to_data


def example(name):
    return q.load(INSTANCES / f"{name}.qpref")


def outcome(text):
    return {value[0].upper(): value for value in text.split()}


@pytest.mark.parametrize("engine", ["asp", "paper"])
def test_every_example_of_the_paper(engine):
    answers = results(qpref("batch", INSTANCES / "paper-tasks.jsonl", "--engine", engine, "--json"))
    assert [answer["match"] for answer in answers.values()] == [True] * 13


def test_algorithm_3_as_published_misses_a_dominance_with_three_values():
    net, better, worse = example("three-values"), outcome("x1 y3"), outcome("x3 y1")
    assert not published_dominates(to_data(net), better, worse)
    for engine in ("asp", "paper"):
        flips = q.Reasoner(net, q.Options(engine=engine)).dominates(better, worse).flips
        assert [flip.value for flip in flips] == ["y2", "x2", "y3", "x1"]


def test_importance_is_lexicographic_and_so_orders_what_pairwise_importance_cannot():
    variables = {x: [f"{x.lower()}1", f"{x.lower()}2"] for x in "ABC"}
    net = q.CPRNet(variables, [q.Statement(x, values) for x, values in variables.items()], [["A", "B", "C"]])
    assert q.compare(net, outcome("a1 b2 c2"), outcome("a2 b1 c1")).relation == "better"


def test_figure_1_has_a_dominance_that_the_paper_denies():
    answer = q.dominates(example("figure-1"), outcome("a1 b1 c2 d1"), outcome("a1 b3 c1 d1"), shortest=True)
    assert [flip.value for flip in answer.flips] == ["b2", "c2", "b1"]


def test_a_net_with_a_partial_arc_can_be_totally_ordered():
    report = q.check(example("alternating"))
    assert (report.arcs, report.total_order) == ((q.Arc("X", "Y", "partial"),), True)


def test_the_reduced_dinner_tree_merges_its_branches():
    reduced = q.reduce(dinner := example("dinner"), {"B": "b1"})
    assert [(node.variable, node.child) for node in reduced.nodes] == [("A", "C"), ("C", None)]
    assert q.compatible(reduced, dinner)


@pytest.mark.parametrize(
    ("name", "described"),
    [
        ("search-cpr", "A=a1 C=c1 C=c2 A=a2 B=b2 C=c2 C=c1"),
        ("search-lp", "A=a1 B=b1 B=b2 B=b3 A=a2 D=d2 D=d1"),
    ],
)
def test_traces_take_the_branches_that_the_text_describes(name, described):
    run = qpref("solve", INSTANCES / f"{name}.qpref", "--engine", "paper", "--trace", "--propagation", "none")
    branches = iter(re.findall(r"\+- (\w=\w+)", run.stdout))
    assert all(branch in branches for branch in described.split())


def test_more_propagation_takes_fewer_branches():
    steps, instance = {}, generate("lp-tree", 8, 1, domain=5, constraints=ModelRB(tightness=0.45, r=1.5))
    for level in ["none", "forward-checking", "arc-consistency"]:
        heard = steps[level] = []
        options = q.Options(engine="paper", propagation=level, trace=lambda _, text, heard=heard: heard.append(text))
        list(q.Reasoner(instance, options).solve(1))
    assert len(steps["none"]) > len(steps["forward-checking"]) > len(steps["arc-consistency"])


def test_the_recursion_is_traced_beside_json():
    run = qpref(
        "dominates",
        INSTANCES / "chain.qpref",
        "A=a1,B=b1,C=c1",
        "A=a2,B=b1,C=c2",
        "--engine=paper",
        "--trace",
        "--json",
    )
    assert run.stdout.startswith('{"dominates": true')
    assert "|  +- B=b1,C=c1 > B=b1,C=c2?  given A=a1" in run.stderr


def test_deep_instances_do_not_overflow_the_stack():
    names, paper = [f"x{i}" for i in range(1500)], q.Options(engine="paper")
    variables, statements = {x: ["a", "b"] for x in names}, [q.Statement(x, ["a", "b"]) for x in names]
    nodes = [q.Node(s.variable, s.variable, [s], child) for s, child in itertools.zip_longest(statements, names[1:])]
    best, worst = dict.fromkeys(names, "a"), dict.fromkeys(names, "b")
    for instance in [q.CPRNet(variables, statements, [names]), q.LPTree(variables, nodes)]:
        assert list(q.Reasoner(instance, paper).solve(2)) == [best, best | {names[-1]: "b"}]
    assert len(q.Reasoner(q.CPNet(variables, statements), paper).dominates(best, worst).flips) == len(names)


def test_asp_constraints_are_refused(folder):
    rules = write("rules.lp", ":- value(main,meat).")
    assert "can't take the ASP constraints of rules.lp" in refusal(
        "solve", "instances/wine.qpref", "-c", rules, "--engine=paper"
    )


TWO = "variable a: x, y\nvariable b: x, y\n"
FIRST, SECOND = {"a": "x", "b": "x"}, {"a": "y", "b": "y"}
BEYOND_THE_PAPER = {
    "a cp-theory": f"cp-theory\n{TWO}a: x > y regardless of b",
    "a cyclic net": f"cp-net\n{TWO}a: x > y if b = x\nb: x > y if a = x",
    "ties": f"cpr-net\n{TWO}a: x = y\nb: x > y\nimportance a > b",
}


@pytest.mark.parametrize("what", BEYOND_THE_PAPER)
@pytest.mark.parametrize(
    ("question", "arguments"),
    [
        ("solve", []),
        ("explain", []),
        ("explain", [SECOND]),
        ("dominates", [FIRST, SECOND]),
        ("compare", [FIRST, SECOND]),
    ],
)
def test_the_paper_engine_refuses_what_it_has_no_algorithm_for(what, question, arguments):
    reasoner = q.Reasoner(q.loads(BEYOND_THE_PAPER[what]), q.Options(engine="paper"))
    with pytest.raises(q.InputError, match=f"no algorithm for {what}"):
        getattr(reasoner, question)(*arguments)


def test_the_paper_engine_explains_with_evidence():
    answer = q.Reasoner(example("chain"), q.Options(engine="paper")).explain(outcome("a1 b1 c2"))
    assert answer.to_dict() == q.explain(example("chain"), outcome("a1 b1 c2")).to_dict()
    assert answer.evidence.flips
