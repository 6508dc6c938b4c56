"""Tells the code of an ASP text from its comments and strings, as clingo's lexer does."""

import re

from qpref_asp.errors import InputError
from qpref_asp.source import place_at

_COMMENT_OR_STRING = re.compile(
    r"""
      %\*                              # the start of a block comment
    | (?: % | \#! ) [^\n]*             # a line comment
    | " (?: [^"\\\n] | \\["\\n] )*+    # a string, with the three escapes that clingo knows
      (?P<closed> " )?                 # an open one matches too, or each \" in it would start a search for the end
    """,
    re.VERBOSE,
)
_IN_BLOCK_COMMENT = re.compile(
    r"""
      %\*        # block comments nest
    | \*%
    | %[^\n]*    # a line comment hides the end of a block
    """,
    re.VERBOSE,
)
_TOKEN = re.compile(
    r"""
      "[ ]*"    # a string, which `code_of` has blanked
    | [\w']+    # a name or a number
    | \S        # any other sign
    """,
    re.VERBOSE,
)


def blank(text: str) -> str:
    """Return the text with a space for each character but line breaks, so that what follows keeps its place."""
    if "\n" in text:
        return re.sub(r"[^\n]", " ", text)
    return " " * len(text)


def code_of(text: str) -> str:
    """Return the text with its comments and the insides of its strings blanked. All else keeps its place."""
    parts = []
    position = 0
    while match := _COMMENT_OR_STRING.search(text, position):
        start, end = match.span()
        if match[0] == "%*":
            end = _end_of_block_comment(text, start)
        if match["closed"]:
            inside = text[start + 1 : end - 1]
            code = f'"{blank(inside)}"'
        elif match[0].startswith('"'):
            code = match[0]  # an open string stays, for screening to refuse
        else:
            code = blank(text[start:end])
        parts += [text[position:start], code]
        position = end
    parts.append(text[position:])
    return "".join(parts)


def tokens(text: str) -> list[str]:
    """Return the words, strings and signs of a program, without its comments."""
    return [text[match.start() : match.end()] for match in _TOKEN.finditer(code_of(text))]


def _end_of_block_comment(text: str, start: int) -> int:
    """Return the position after the block comment that opens at `start`."""
    depth = 0
    for match in _IN_BLOCK_COMMENT.finditer(text, start):
        if match[0] == "%*":
            depth += 1
        elif match[0] == "*%":
            depth -= 1
        if depth == 0:
            return match.end()
    raise InputError("this comment is not closed", place=place_at(text, start))
