"""Sets blocks as HTML, for notebooks. Every text is escaped, and the styles suit light and dark themes alike."""

import html
import itertools
from collections.abc import Iterable

from qpref_asp.display.layout import Bad, Block, Good, More, Notice, Table, Title, indentation, joined

_MOST_FOLDED = 1_000
"""The most blocks that are folded away under one summary. There may be millions."""
_STYLES: dict[type[str], str] = {
    Good: "font-weight:bold;color:#238636",
    Bad: "font-weight:bold;color:#da3633",
    Notice: "color:#b26a00",
    Title: "font-weight:bold",
}
_CELL_STYLE = "text-align:left;vertical-align:top;padding:2px 14px 2px 6px;border-bottom:1px solid #8884"


def as_html(blocks: Iterable[Block]) -> str:
    """Return the blocks as one element of HTML."""
    # The classes keep MathJax away from the dollar signs in names.
    return f'<div class="tex2jax_ignore mathjax_ignore">{_elements(blocks)}</div>'


def _elements(blocks: Iterable[Block]) -> str:
    """Return an element for each block. Blank lines get none, as the margins keep things apart."""
    elements = []
    for block in joined(blocks):
        if isinstance(block, More):
            elements.append(_folded(block))
        elif isinstance(block, Table):
            elements.append(_table(block))
        elif block:
            elements.append(_line(block))
    return "".join(elements)


def _folded(more: More) -> str:
    """Return a summary that opens on a click, to show the rest."""
    rest = list(itertools.islice(more.rest(), _MOST_FOLDED + 1))
    if len(rest) > _MOST_FOLDED:
        rest[-1] = "  ..."
    summary = f'<summary style="display:list-item;cursor:pointer">{_text(more.summary.strip())}</summary>'
    return f"<details>{summary}{_elements(rest)}</details>"


def _table(table: Table) -> str:
    head = _row("th", table.head)
    body = "".join(_row("td", row) for row in table.rows)
    return f'<table style="border-collapse:collapse;margin:4px 0 8px 1em">{head}{body}</table>'


def _row(tag: str, cells: Iterable[str]) -> str:
    elements = "".join(f'<{tag} style="{_CELL_STYLE}">{_text(cell)}</{tag}>' for cell in cells)
    return f"<tr>{elements}</tr>"


def _line(line: str) -> str:
    """Return a line, with a margin of half an em for each space that it is indented by."""
    margin = indentation(line) / 2
    return f'<div style="margin:3px 0 3px {margin}em;overflow-wrap:anywhere">{_text(line)}</div>'


def _text(text: str) -> str:
    """Return the text escaped and in the style of its tone. It may break after any comma."""
    escaped = html.escape(text).replace(",", ",<wbr/>")
    if style := _STYLES.get(type(text)):
        return f'<span style="{style}">{escaped}</span>'
    return escaped
