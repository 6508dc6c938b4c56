"""Pictures of nets, trees and graphs of outcomes, in Graphviz's DOT."""

import html
import subprocess
from collections import Counter
from collections.abc import Collection, Sequence
from pathlib import Path
from subprocess import PIPE

import graphviz

from qpref_asp import watch
from qpref_asp.errors import InputError, count, shortened, some
from qpref_asp.formats.common import extension
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Outcome, written_condition
from qpref_asp.model.outcome_graph import dominance_edges
from qpref_asp.model.stages import Link
from qpref_asp.model.statements import Statement
from qpref_asp.model.tables import Table
from qpref_asp.source import FilePath

_MOST_ROWS = 16
_MOST_NODES = 30
_NODES_IN_SUMMARY = 10
_MOST_CHARACTERS = 120


def _text(text: str) -> str:
    """Users' text for an HTML label, where Graphviz also gives backslashes and brackets a meaning."""
    legal = shortened(text, _MOST_CHARACTERS).replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")
    return html.escape(legal).replace("\\", "\\\\").replace("]", "&#93;")


def _graph(**attributes: str) -> graphviz.Digraph:
    font = {"fontname": "Helvetica", "fontsize": "11"}
    return graphviz.Digraph(graph_attr=font | attributes, node_attr=font, edge_attr=font)


def _table_label(table: Table) -> str:
    statements = table.statements
    cells = 2 if table.parents else 1
    rows = [f'<td colspan="{cells}" bgcolor="#dce8f5"><b>{_text(table.variable)}</b></td>']
    for statement in statements[:_MOST_ROWS]:
        texts = [
            written_condition(statement.condition) or "always",
            str(Statement("", statement.order, {}, statement.regardless)).partition(": ")[2],
        ][-cells:]
        rows.append("".join(f'<td align="left">{_text(text)}</td>' for text in texts))
    if len(statements) > _MOST_ROWS or not statements:
        rest = f"{len(statements) - _MOST_ROWS} more" if statements else "no preference"
        rows.append(f'<td colspan="{cells}"><i>{rest}</i></td>')
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f'<<table border="0" cellborder="1" cellspacing="0" cellpadding="4" color="#7f8c9a">{body}</table>>'


def too_large(instance: Instance) -> bool:
    return len(instance.stages) > _MOST_NODES


def _top(instance: Instance) -> list[int]:
    """The first stages, level by level."""
    found = [0]
    for index in found:
        found += [each for each in instance.branches(index) if each not in found][: _NODES_IN_SUMMARY - len(found)]
    return found


def preferences_dot(instance: Instance, *, whole: bool = True) -> str:
    graph, stages = _graph(), instance.stages
    drawn: Collection[int] = range(len(stages))
    if not whole and too_large(instance):
        drawn = _top(instance)
        size = count(len(stages), "node" if instance.nodes else "variable")
        graph.attr(label=f"The first {len(drawn)} of {size}. `qpref draw --all` draws them all.", labelloc="t")
    for index in drawn:
        graph.node(str(index), _table_label(stages[index].table), shape="plain")
    branches = Counter(link.source for link in instance.links() if link.kind == "branch")
    for link in _drawn_links(instance):
        if link.source not in drawn or link.target not in drawn:
            continue
        label = None
        if link.condition:
            label = f"< {_text(f'if {written_condition(link.condition)}')} >"
        elif branches[link.source] > 1:
            label = f"< {_text(some(link.values))} >"
        graph.edge(str(link.source), str(link.target), label, style="dashed" if link.kind == "importance" else None)
    return str(graph.source)


def _drawn_links(instance: Instance) -> list[Link]:
    """Return the links to draw. In a CPR-net every arc is importance, so no second line says so."""
    links = list(instance.links())
    if instance.by_flips:
        return links
    arcs = {(link.source, link.target) for link in links if link.kind == "arc"}
    return [link for link in links if link.kind != "importance" or (link.source, link.target) not in arcs]


def outcomes_dot(
    instance: Instance, outcomes: Sequence[Outcome], feasible: Collection[Outcome], optimal: Collection[Outcome]
) -> str:
    legend = (
        f"{_text(some(instance.variables, 12))}<br/>arrows lead to better outcomes; gold: optimal, grey: infeasible"
    )
    graph = _graph(rankdir="BT", label=f"<{legend}>")
    node = {tuple(outcome.values()): str(index) for index, outcome in enumerate(outcomes)}
    for outcome in outcomes:
        look = (
            {"fillcolor": "white"}
            if outcome in feasible
            else {"fillcolor": "gray90", "fontcolor": "gray45", "color": "gray70"}
        )
        look |= {"fillcolor": "gold", "peripheries": "2"} if outcome in optimal else {}
        label = ", ".join(map(_text, outcome.values()))
        graph.node(node[tuple(outcome.values())], f"<{label}>", shape="box", style="rounded,filled", **look)
    for worse, better in dominance_edges(instance):
        graph.edge(node[worse], node[better], color="gray40")
    return str(graph.source)


def picture_format(path: FilePath) -> str:
    return "dot" if Path(path).suffix.lower() == ".gv" else extension(path, ["dot", "svg", "png", "pdf"])


def rendered(dot: str, format: str) -> bytes:
    if format == "dot":
        return dot.encode()
    try:
        process = subprocess.Popen(["dot", f"-T{format}"], stdin=PIPE, stdout=PIPE, stderr=PIPE)
    except OSError:
        cause = f"{format.upper()} needs Graphviz, and its `dot` is not on the PATH; install it, or write a .dot file"
        raise InputError(cause) from None
    try:
        with watch.interruptible(process.kill):
            picture, complaint = process.communicate(dot.encode())
    finally:
        process.kill()
    if process.returncode:
        raise InputError(f"Graphviz could not draw it: {complaint.decode(errors='replace').strip()[:300]}")
    return picture
