"""Finds where the tree of a UVL file depends on the width of a tab. UVL's is eight, but editors show others."""

from qpref_asp.formats.uvl.lines import Line

ADVICE = "a tab counts as 8 columns; indent with only tabs or only spaces"
_UVL_WIDTH = 8
_OTHER_WIDTHS = (1, 2, 3, 4, 16)


def first_tab_dependent(body: list[Line]) -> Line | None:
    """Return the first line that would stand elsewhere in the tree if tabs had another width."""
    characters = set().union(*{line.margin for line in body})
    if "\t" not in characters or len(characters) == 1:
        return None
    as_read = _positions(body, _UVL_WIDTH)
    alternatives = [_positions(body, width) for width in _OTHER_WIDTHS]
    for index, line in enumerate(body):
        if any(positions[index] != as_read[index] for positions in alternatives):
            return line
    return None


def _positions(body: list[Line], tab_width: int) -> list[tuple[int, bool]]:
    """Return each line's depth in the tree, and whether it is aligned with the sibling before it."""
    positions = []
    open_indents: list[int] = []
    for line in body:
        indent = len(line.margin.expandtabs(tab_width))
        sibling_indent = indent
        while open_indents and open_indents[-1] >= indent:
            sibling_indent = open_indents.pop()
        positions.append((len(open_indents), sibling_indent == indent))
        open_indents.append(indent)
    return positions
