"""Instances as graphs of networkx."""

import networkx as nx
import pytest
from cases import Case, all_kinds, randoms
from commands import INSTANCES
from hypothesis import given
from hypothesis import strategies as st

import qpref_asp as q


@given(randoms, all_kinds, st.booleans(), st.booleans())
def test_paths_between_outcomes_are_dominances(rng, kind, ties, loops):
    case = Case(rng, kind, size=3, ties=ties, loops=loops and kind in ("cp-net", "cp-theory"))
    graph = q.to_networkx(case.load(), outcomes=True)
    outcomes = {tuple(outcome.values()): outcome for outcome in case.preferences.outcomes}
    assert set(graph) == set(outcomes)
    for node, worse in outcomes.items():
        above = {other for other, better in outcomes.items() if case.preferences.dominates(better, worse)}
        assert nx.descendants(graph, node) == above


@pytest.mark.parametrize("kind", [q.CPRNet, q.CPTheory])
def test_an_edge_is_an_arc_or_importance_or_both(kind):
    parents = {"a": {}, "b": {"a": "x"}, "c": {"a": "x"}, "d": {}}
    statements = [q.Statement(x, ["x", "y"], when) for x, when in parents.items()]
    statements += [q.Statement(x, ["y", "x"], {"a": "y"}) for x in "bc"]
    graph = q.to_networkx(kind(dict.fromkeys("abcd", ("x", "y")), statements, [["a", "b", "c"]]))
    assert dict(graph.nodes(data="values")) == dict.fromkeys("abcd", ("x", "y"))
    assert sorted(graph.edges(data="kind")) == [("a", "b", "both"), ("a", "c", "arc"), ("b", "c", "importance")]


def test_a_tree_is_a_graph_of_its_nodes():
    tree = q.load(INSTANCES / "dinner.qpref")
    graph = q.to_networkx(tree)
    assert dict(graph.nodes(data="variable")) == {node.id: node.variable for node in tree.nodes}
    for node in tree.nodes:
        children = node.children or dict.fromkeys(tree.variables[node.variable] if node.child else (), node.child)
        edges = graph.out_edges(node.id, data="values")
        assert {value: child for _, child, values in edges for value in values} == children


def test_too_many_outcomes_or_edges_are_refused():
    with pytest.raises(q.InputError, match="outcomes in a graph"):
        q.to_networkx(q.CPNet({f"x{i}": ["a", "b"] for i in range(99)}, []), outcomes=True)
    values = [str(number) for number in range(3000)]
    two_ties = q.CPRNet({"x": values}, [q.Statement("x", [values[:1500], None])])
    with pytest.raises(q.InputError, match="edges in a graph"):
        q.to_networkx(two_ties, outcomes=True)
