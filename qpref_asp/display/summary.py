"""Shows an instance: in a few words, or in a notebook as its picture."""

import base64
import itertools
from collections.abc import Iterator

from qpref_asp.display.constraints import constraint_lines
from qpref_asp.display.html_tables import as_html
from qpref_asp.display.layout import Block, Table, Title, and_more, indented
from qpref_asp.display.report import size_line
from qpref_asp.errors import InputError, shortened, some
from qpref_asp.model.instance import Instance

_FEW = 8
"""How many variables, and how many constraints, a summary lists."""
_MOST_CHARACTERS = 80
"""The longest that the list of a variable's values gets."""


def summary_lines(instance: Instance) -> Iterator[Block]:
    """Yield the instance's kind and size, and its first few variables and constraints."""
    yield size_line(instance)
    head = ["variable", "values"]
    rows = [(variable, shortened(some(values), _MOST_CHARACTERS)) for variable, values in instance.variables.items()]
    yield Table(head, rows[:_FEW])
    if rest := rows[_FEW:]:
        # A block for each row, since a notebook bounds what it folds away by the number of blocks.
        yield and_more(len(rest), lambda: (Table(head, [row]) for row in rest))
    yield from _first_constraints(instance)


def _first_constraints(instance: Instance) -> Iterator[Block]:
    """Yield the first few constraints under a title, and a count of the rest."""
    if not instance.constraints:
        return
    lines = constraint_lines(instance, instance.constraint_names)
    yield Title("Constraints")
    yield from indented(itertools.islice(lines, _FEW))
    if len(instance.constraints) > _FEW:
        yield f"  and {len(instance.constraints) - _FEW:,} more"


def instance_html(instance: Instance) -> str:
    """Return the instance's picture as HTML, between its size and its constraints, or failing that its summary."""
    picture = _svg(instance)
    if picture is None:
        return as_html(summary_lines(instance))
    source = f"data:image/svg+xml;base64,{base64.b64encode(picture).decode()}"
    image = f'<img alt="The preferences" style="max-width:100%" src="{source}"/>'
    return as_html([size_line(instance)]) + image + as_html(_first_constraints(instance))


def _svg(instance: Instance) -> bytes | None:
    """Return the instance's picture, or None if it would be too large or Graphviz can't draw it."""
    from qpref_asp.display import pictures  # text needs no graphviz package

    if pictures.too_large(instance):
        return None
    try:
        return pictures.rendered(pictures.preferences_dot(instance), "svg")
    except InputError:
        return None
