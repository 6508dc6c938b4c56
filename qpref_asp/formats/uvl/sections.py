"""Splits a UVL file into its sections, and checks those that say nothing about products."""

import re

from qpref_asp.errors import InputError, quote, suggest
from qpref_asp.formats.uvl.lines import Line, lines

Sections = dict[str, list[Line]]
"""The lines below each heading, if they bear on products."""

_HEADINGS = ("namespace", "include", "imports", "features", "constraints")
_LEVEL = r"(Boolean|Arithmetic|Type)(\.(\*|(group|feature)-cardinality|aggregate-function|string-constraints))?"


def read_sections(text: str) -> Sections:
    """Return the sections of a file, which must have features. A heading is indented no more than the first line."""
    sections: Sections = {}
    body: list[Line] = []
    heading = ""
    heading_indent = None
    for line in lines(text):
        if heading_indent is None:
            heading_indent = line.indent
        if line.indent <= heading_indent:
            heading = _heading(line, sections)
            body = []
            sections[heading] = body
        elif heading == "namespace":
            raise line.error("nothing is indented below a namespace")
        elif heading == "include":
            _check_language_level(line)
        else:
            body.append(line)
    if not sections.get("features"):
        raise InputError('a feature model needs the line "features", with its root feature below', place="1:1")
    return sections


def _heading(line: Line, earlier: Sections) -> str:
    """Return the section that a line begins."""
    heading = line.tokens[0]
    if heading not in _HEADINGS:
        is_in_a_list = "features" in earlier or earlier.get("imports") == []
        advice = "; indent it" if is_in_a_list else suggest(heading, _HEADINGS)
        raise line.error(f"{quote(heading)} begins no section of UVL{advice}")
    if heading in earlier:
        raise line.error(f"the section {quote(heading)} is repeated")
    end = 1
    if heading == "namespace":
        _, end = line.path(1, "a name")
    line.expect_end(end)
    return heading


def _check_language_level(line: Line) -> None:
    """Check a line of the section `include`. Any level may stand there: what counts is what the model uses."""
    level = "".join(line.tokens)
    if not re.fullmatch(_LEVEL, level):
        raise line.error(f"UVL has no language level {quote(level)}")
