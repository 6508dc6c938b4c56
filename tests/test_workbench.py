"""check, explain, elicit, reduce and draw against their definitions."""

import itertools
import re
import shutil
import xml.etree.ElementTree as ET

import brute
import networkx as nx
import pytest
from cases import Case, kinds, randoms
from commands import INSTANCES
from hypothesis import given
from hypothesis import strategies as st

import qpref_asp as q
from qpref_asp.formats.json_format import to_data


def unordered(pairs):
    return sorted(map(sorted, pairs))


@given(randoms, st.integers(1, 4))
def test_the_total_order_verdict(rng, size):
    case = Case(rng, "cp-net", size=size, values=rng.choice([2, 2, 3]))
    preferences, report = case.preferences, q.check(case.load())
    comparable = sum(len(preferences.distances(outcome)) for outcome in preferences.outcomes)
    assert report.total_order == (2 * comparable == len(preferences.outcomes) * (len(preferences.outcomes) - 1))
    assert report.total_order == (report.incomparable is None)
    if report.incomparable:
        first, second = report.incomparable
        assert first != second
        assert not preferences.dominates(first, second)
        assert not preferences.dominates(second, first)


@given(randoms, st.sampled_from(["cp-net", "cpr-net"]), st.booleans())
def test_arcs_pairs_and_warnings(rng, kind, auxiliary):
    case = Case(rng, kind, auxiliary=auxiliary)
    if kind == "cpr-net":
        case.data["importance"].pop()
    preferences, report = brute.Preferences(case.data), q.check(case.load())
    arcs, idle = set(), set()
    for x, parents in preferences.parents.items():
        for parent in parents:
            orders = [
                [brute.pairs(preferences.statements[x], outcome | {parent: value}) for value in case.variables[parent]]
                for outcome in preferences.outcomes
            ]
            every = list(itertools.combinations(case.variables[x], 2))
            opposite = len(orders[0]) == 2 and all(len(a) == len(b) == len(every) and not a & b for a, b in orders)
            arcs.add(q.Arc(parent, x, "total" if opposite else "partial"))
            idle |= {(parent, x)} if all(order == each[0] for each in orders for order in each) else set()
    assert set(report.arcs) == arcs
    text = "\n".join(report.warnings)
    assert set(re.findall(r"parent (\w+) changes nothing in the preference on (\w+)", text)) == idle
    gaps = {
        x for x, own in preferences.statements.items() if not all(brute.pairs(own, o) for o in preferences.outcomes)
    }
    assert set(re.findall(r"missing row: (\w+)", text)) == {x for x in gaps if len(case.variables[x]) > 1}

    graph = nx.DiGraph(preferences.stated)
    graph.add_nodes_from(case.variables)
    loose = [p for p in itertools.combinations(case.variables, 2) if not {p, p[::-1]} & preferences.stated]
    still_open = [(a, b) for a, b in loose if not nx.has_path(graph, a, b) and not nx.has_path(graph, b, a)]
    assert (unordered(report.non_ordered_pairs), unordered(report.open_pairs)) == (
        unordered(loose),
        unordered(still_open),
    )
    assert kind == "cp-net" or report.total_order == (not still_open)

    feasible = case.feasible()
    assert report.feasible == bool(feasible)
    dead = {
        (x, v) for x, values in case.variables.items() for v in values if feasible and all(o[x] != v for o in feasible)
    }
    warned = re.findall(r"no feasible outcome has (\w+)(.*)", text)
    assert {(x, v) for x, rest in warned for v in re.findall(r"v\d", rest)} == dead


def assert_minimal(case, assignment, conflict):
    assert not case.feasible(assignment, conflict)
    assert all(case.feasible(assignment, set(conflict) - {name}) for name in conflict)


@pytest.mark.parametrize("shortcuts", [True, False])
@given(randoms, kinds, st.booleans(), st.booleans())
def test_explain(shortcuts, rng, kind, auxiliary, rules):
    case = Case(rng, kind, constraints=4, auxiliary=auxiliary, rules=rules)
    reasoner, best = q.Reasoner(case.load(), q.Options(shortcuts=shortcuts)), case.best()
    optimal = best if kind == "cp-net" else best[:1]
    for assignment in [case.assignment(3), rng.choice(case.preferences.outcomes), *best[:1], *best[-1:]]:
        answer, completions = reasoner.explain(assignment), case.feasible(assignment)
        if not completions:
            assert answer.verdict == "infeasible"
            assert_minimal(case, assignment, answer.conflict)
        elif not case.variables.keys() <= assignment.keys():
            assert answer.verdict == "feasible"
        elif completions[0] in optimal:
            assert answer.verdict == "optimal"
        else:
            assert (answer.verdict, answer.evidence.holds) == ("dominated", True)
            assert answer.better in case.feasible()
            assert case.preferences.dominates(answer.better, completions[0])


@pytest.mark.parametrize("shortcuts", [True, False])
@given(randoms, kinds, st.booleans())
def test_explain_without_an_assignment(shortcuts, rng, kind, auxiliary):
    case = Case(rng, kind, constraints=4, auxiliary=auxiliary)
    answer, best = q.Reasoner(instance := case.load(), q.Options(shortcuts=shortcuts)).explain(), case.best()
    if not best:
        assert answer.verdict == "infeasible"
        assert_minimal(case, {}, answer.conflict)
        return
    assert answer.outcome in (best if kind == "cp-net" else best[:1])
    orders = dict(case.preferences.path(answer.outcome))
    sequence = [variable for variable, _ in instance.walk(answer.outcome)]
    missed = [x for x in sequence if any(low == answer.outcome[x] for _, low in orders[x])]
    assert [loss.variable for loss in answer.lost] == missed
    for loss in answer.lost:
        assert all(low != loss.wanted for _, low in orders[loss.variable])
        before = {x: answer.outcome[x] for x in sequence[: sequence.index(loss.variable)]}
        assert_minimal(case, before | {loss.variable: loss.wanted}, loss.conflict)


@given(randoms, st.sampled_from([0, 0.05, 0.3]), st.sampled_from([2, 7, 30]))
def test_elicitation_finds_the_order_and_asks_nothing_implied(rng, density, size):
    truth = [f"x{i}" for i in range(size)]
    arcs = [pair for pair in itertools.combinations(truth, 2) if rng.random() < density]
    statements = [q.Statement(x, ["a", "b"]) for x in truth] + [q.Statement(x, ["a", "b"], {p: "a"}) for p, x in arcs]
    elicitation = q.Elicitation(q.CPNet({x: ["a", "b"] for x in rng.sample(truth, size)}, statements))
    known = nx.DiGraph(arcs)
    known.add_nodes_from(truth)
    asked, promised, resume_at = 0, elicitation.most_remaining, rng.randrange(300)
    while question := elicitation.question:
        high, low = sorted(question, key=truth.index)
        assert not nx.has_path(known, high, low)
        if rng.random() < 0.05:
            elicitation.answer(low)
            elicitation.undo()
            assert elicitation.question == question
        elicitation.answer(high)
        known.add_edge(high, low)
        if (asked := asked + 1) == resume_at:
            elicitation = q.Elicitation(q.loads(q.dumps(elicitation.net())))
            promised = asked + elicitation.most_remaining
    assert asked <= promised
    assert asked <= 119 or asked > resume_at
    assert list(elicitation.net().sequence) == truth
    assert q.check(elicitation.net()).total_order


@given(randoms, kinds)
def test_reduce_keeps_the_order_and_the_constraints(rng, kind):
    case = Case(rng, kind, constraints=4)
    fixed = case.assignment(len(case.variables) - 1)
    reduced = q.reduce(instance := case.load(), fixed)
    found = [outcome | fixed for outcome in q.solve(q.loads(q.dumps(reduced)))]
    rest = brute.Preferences(to_data(reduced))
    if kind == "cp-net":
        # The restricted net has the flips of the original that leave the fixed variables alone.
        for outcome in rest.outcomes:
            inside = [o for o in case.preferences.improvements(outcome | fixed) if fixed.items() <= o.items()]
            assert brute.same_answer(kind, [o | fixed for o in rest.improvements(outcome)], inside)
        feasible = [{x: o[x] for x in rest.variables} for o in case.feasible(fixed)]
        assert brute.same_answer(kind, found, [o | fixed for o in rest.best(feasible)])
    else:
        assert found == case.best(fixed)
    if kind == "lp-tree":
        assert q.compatible(reduced, instance)
        shapes = [(node.variable, node.preferences, node.child, node.children) for node in reduced.nodes]
        assert all(shapes.count(shape) == 1 for shape in shapes)


@given(randoms, st.integers(1, 3))
def test_compatibility(rng, size):
    tree, small = Case(rng, "lp-tree", size=3, values=2), Case(rng, "lp-tree", size=size, values=2)
    order = small.preferences.best(small.preferences.outcomes)
    removed = {x: values for x, values in tree.variables.items() if x not in small.variables}
    fits = all(tree.variables.get(x) == values for x, values in small.variables.items())
    lifted = [[outcome | fixed for outcome in order] for fixed in brute.assignments(removed)] if fits else []
    assert q.compatible(small.load(), tree.load()) == any(tree.preferences.best(each) == each for each in lifted)


@given(randoms, kinds)
def test_the_graph_of_outcomes(rng, kind):
    case = Case(rng, kind, size=3)
    dot, outcomes = q.to_dot(case.load(), outcomes=True), case.preferences.outcomes
    colours = dict(re.findall(r"^\t(\d+) \[label.*fillcolor=(\w+)", dot, re.MULTILINE))
    feasible, optimal = case.feasible(), case.best()[: None if kind == "cp-net" else 1]
    assert list(colours.values()) == [
        "gold" if o in optimal else "white" if o in feasible else "gray90" for o in outcomes
    ]
    graph = nx.DiGraph(re.findall(r"(\d+) -> (\d+)", dot))
    graph.add_nodes_from(colours)
    above = nx.descendants(graph, str(index := rng.randrange(len(outcomes))))
    assert above == {str(i) for i, other in enumerate(outcomes) if case.preferences.dominates(other, outcomes[index])}


def test_pictures_show_importance_and_branches():
    assert q.to_dot(q.load(INSTANCES / "laptop.qpref")).count("dashed") == 5
    assert "label=< gravel >" in q.to_dot(q.load(INSTANCES / "bicycle.qpref"))


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_names_stay_text_in_a_picture(tmp_path):
    names = ["<b>&amp;", "\\N", "]", 'say "hi"', "日本語", "a:b", "back\\"]
    net = q.CPNet({name: [name] for name in names}, [])
    q.draw(net, tmp_path / "net.svg")
    assert set(names) <= {element.text for element in ET.parse(tmp_path / "net.svg").iter()}


def test_the_encodings_alone_search_a_cp_net_in_the_order_that_explanations_refer_to():
    net = q.loads(
        "cp-net\nvariable a: a1, a2\nvariable b: b1, b2\nvariable c: c1, c2\n"
        "b: b1 > b2\nc: c1 > c2\na: a1 > a2 if c = c1\nconstraint k: not (b = b1 and c = c1)"
    )
    assert q.Reasoner(net, q.Options(shortcuts=False)).explain().lost == (q.Loss("c", "c1", ("k",)),)
