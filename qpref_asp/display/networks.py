"""Turns instances into graphs of networkx, which is slow to import and so is loaded only with this module."""

from typing import Any

import networkx

from qpref_asp import limits
from qpref_asp.model.instance import Instance
from qpref_asp.model.outcome_graph import all_outcomes, count_outcomes, dominance_edges


def preference_graph(instance: Instance) -> "networkx.DiGraph[Any]":
    """Return the graph of a net's variables, or of a tree's nodes."""
    return _tree_graph(instance) if instance.nodes else _net_graph(instance)


def _net_graph(instance: Instance) -> "networkx.DiGraph[Any]":
    """Return a graph of the variables. The `kind` of an edge is "arc", "importance" or "both"."""
    graph: networkx.DiGraph[Any] = networkx.DiGraph()
    for variable, values in instance.variables.items():
        graph.add_node(variable, values=values)
    for link in instance.links():
        source = instance.stages[link.source].table.variable
        target = instance.stages[link.target].table.variable
        if graph.has_edge(source, target) and graph.edges[source, target]["kind"] != link.kind:
            graph.add_edge(source, target, kind="both")
        else:
            graph.add_edge(source, target, kind=link.kind)
    return graph


def _tree_graph(tree: Instance) -> "networkx.DiGraph[Any]":
    """Return a graph of the nodes' ids. An edge has the `values` that take that branch."""
    graph: networkx.DiGraph[Any] = networkx.DiGraph()
    for node in tree.nodes:
        graph.add_node(node.id, variable=node.variable)
    for link in tree.links():
        parent = tree.nodes[link.source]
        child = tree.nodes[link.target]
        graph.add_edge(parent.id, child.id, values=tuple(link.values))
    return graph


def outcome_graph(instance: Instance) -> "networkx.DiGraph[Any]":
    """Return the graph of all outcomes, in which an edge leads from a worse one to a better one."""
    limits.enforce(count_outcomes(instance), limits.GRAPH_OUTCOMES, "outcomes in a graph")
    graph: networkx.DiGraph[Any] = networkx.DiGraph()
    graph.add_nodes_from(tuple(outcome.values()) for outcome in all_outcomes(instance))
    graph.add_edges_from(dominance_edges(instance))
    return graph
