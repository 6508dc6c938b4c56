"""Draws nets, trees and graphs of outcomes in DOT, and has Graphviz turn that into pictures."""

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

_MOST_STATEMENTS = 16
"""How many statements the box of a variable or a node lists."""
_MOST_BOXES = 30
"""The most boxes in a picture that is drawn whole unasked."""
_FEW_BOXES = 10
"""How many boxes of a larger picture are drawn."""
_MOST_CHARACTERS = 120
"""The longest that one text in a label gets."""
_MOST_IN_LEGEND = 12
"""How many variables the legend of a graph of outcomes names."""
_MOST_COMPLAINT = 300
"""How many characters of an error message from Graphviz are passed on."""

_FONT = {"fontname": "Helvetica", "fontsize": "11"}
_FEASIBLE_LOOK = {"fillcolor": "white"}
_INFEASIBLE_LOOK = {"fillcolor": "gray90", "fontcolor": "gray45", "color": "gray70"}
_OPTIMAL_LOOK = {"fillcolor": "gold", "peripheries": "2"}


def _new_graph(**attributes: str) -> graphviz.Digraph:
    return graphviz.Digraph(graph_attr=_FONT | attributes, node_attr=_FONT, edge_attr=_FONT)


def _escaped(text: str) -> str:
    """Return users' text for an HTML label, where Graphviz also gives backslashes and brackets a meaning."""
    text = shortened(text, _MOST_CHARACTERS)
    text = text.replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")  # XML has no such characters
    return html.escape(text).replace("\\", "\\\\").replace("]", "&#93;")


# The preferences


def too_large(instance: Instance) -> bool:
    """Tell whether the picture of the preferences has too many boxes to be drawn whole unasked."""
    return len(instance.stages) > _MOST_BOXES


def preferences_dot(instance: Instance, *, whole: bool = True) -> str:
    """Return the DOT of a net or a tree, with a box for each table. Unless `whole`, a large one has only its top."""
    graph = _new_graph()
    stages = instance.stages
    drawn: Collection[int] = range(len(stages))
    if not whole and too_large(instance):
        drawn = _top_stages(instance)
        size = count(len(stages), "node" if instance.nodes else "variable")
        graph.attr(label=f"The first {len(drawn)} of {size}. `qpref draw --all` draws them all.", labelloc="t")

    for index in drawn:
        graph.node(str(index), _table_label(stages[index].table), shape="plain")

    links = _drawn_links(instance)
    branch_counts = Counter(link.source for link in links if link.kind == "branch")
    for link in links:
        if link.source in drawn and link.target in drawn:
            label = _link_label(link, is_one_of_several=branch_counts[link.source] > 1)
            style = "dashed" if link.kind == "importance" else None
            graph.edge(str(link.source), str(link.target), label, style=style)
    return str(graph.source)


def _top_stages(instance: Instance) -> list[int]:
    """Return the first few stages, in breadth-first order."""
    found = [0]
    for index in found:  # the list is also the queue
        for following in instance.branches(index):
            if following not in found and len(found) < _FEW_BOXES:
                found.append(following)
    return found


def _table_label(table: Table) -> str:
    """Return the box of a table: its variable, and a row for each of its first statements."""
    statements = table.statements
    columns = 2 if table.parents else 1
    rows = [f'<td colspan="{columns}" bgcolor="#dce8f5"><b>{_escaped(table.variable)}</b></td>']
    for statement in statements[:_MOST_STATEMENTS]:
        rows.append(_statement_cells(statement, with_condition=bool(table.parents)))
    if not statements:
        rows.append(f'<td colspan="{columns}"><i>no preference</i></td>')
    elif len(statements) > _MOST_STATEMENTS:
        rows.append(f'<td colspan="{columns}"><i>{len(statements) - _MOST_STATEMENTS} more</i></td>')
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f'<<table border="0" cellborder="1" cellspacing="0" cellpadding="4" color="#7f8c9a">{body}</table>>'


def _statement_cells(statement: Statement, *, with_condition: bool) -> str:
    """Return the cells of a statement's row: perhaps its condition, and its order."""
    texts = []
    if with_condition:
        texts.append(written_condition(statement.condition) or "always")
    # The box names the variable, so the statement is written without it, and without its condition.
    bare = Statement("", statement.order, {}, statement.regardless)
    _, _, order = str(bare).partition(": ")
    texts.append(order)
    return "".join(f'<td align="left">{_escaped(text)}</td>' for text in texts)


def _drawn_links(instance: Instance) -> list[Link]:
    """Return the links to draw. In a CPR-net every arc is importance, so no second line says so."""
    links = list(instance.links())
    if instance.by_flips:
        return links
    arcs = {(link.source, link.target) for link in links if link.kind == "arc"}
    drawn = []
    for link in links:
        repeats_an_arc = link.kind == "importance" and (link.source, link.target) in arcs
        if not repeats_an_arc:
            drawn.append(link)
    return drawn


def _link_label(link: Link, *, is_one_of_several: bool) -> str | None:
    """Return the condition of importance, or the values that take one of several branches, or else None."""
    if link.condition:
        text = f"if {written_condition(link.condition)}"
    elif is_one_of_several:
        text = some(link.values)
    else:
        return None
    return f"< {_escaped(text)} >"


# The outcomes


def outcomes_dot(
    instance: Instance, outcomes: Sequence[Outcome], feasible: Collection[Outcome], optimal: Collection[Outcome]
) -> str:
    """Return the DOT of the graph of outcomes, with the better ones higher up."""
    variables = _escaped(some(instance.variables, _MOST_IN_LEGEND))
    legend = f"{variables}<br/>arrows lead to better outcomes; gold: optimal, grey: infeasible"
    graph = _new_graph(rankdir="BT", label=f"<{legend}>")

    node_ids = {}
    for index, outcome in enumerate(outcomes):
        values = tuple(outcome.values())
        node_ids[values] = str(index)
        look = _FEASIBLE_LOOK if outcome in feasible else _INFEASIBLE_LOOK
        if outcome in optimal:
            look = look | _OPTIMAL_LOOK
        label = ", ".join(map(_escaped, values))
        graph.node(node_ids[values], f"<{label}>", shape="box", style="rounded,filled", **look)

    for worse, better in dominance_edges(instance):
        graph.edge(node_ids[worse], node_ids[better], color="gray40")
    return str(graph.source)


# Files


def picture_format(path: FilePath) -> str:
    """Return the format that a file's extension stands for, or refuse an unknown one."""
    if Path(path).suffix.lower() == ".gv":
        return "dot"
    return extension(path, ["dot", "svg", "png", "pdf"])


def rendered(dot: str, format: str) -> bytes:
    """Return the picture in the format. Any but "dot" needs Graphviz, which a time limit or Ctrl-C stops."""
    if format == "dot":
        return dot.encode()
    try:
        process = subprocess.Popen(["dot", f"-T{format}"], stdin=PIPE, stdout=PIPE, stderr=PIPE)
    except OSError:
        cause = f"{format.upper()} needs Graphviz, and its `dot` is not on the PATH; install it, or write a .dot file"
        raise InputError(cause) from None
    try:
        with watch.interruptible(process.kill):
            picture, errors = process.communicate(dot.encode())
    finally:
        process.kill()
    if process.returncode:
        complaint = errors.decode(errors="replace").strip()
        raise InputError(f"Graphviz could not draw it: {complaint[:_MOST_COMPLAINT]}")
    return picture
