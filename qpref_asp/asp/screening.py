"""Refuses, before clingo sees it, ASP text that would run a script, or that clingo would crash on or misread."""

import re
import unicodedata

from qpref_asp import limits
from qpref_asp.asp.lexing import code_of
from qpref_asp.errors import InputError, quote
from qpref_asp.source import place_at

_TOKEN = re.compile(
    r"""
      "[ ]*"                                          # a string, which `code_of` has blanked
    | (?P<directive> \# (?: script | include | theory | preference | optimize ) \b )
    | (?P<part> \#program (?! \s+ base \b ) )         # a program part other than `base`
    | (?P<number>                                     # one that is long enough to overflow
        (?<! [\w'] ) (?: [0-9]{10,} | 0[xob][0-9a-fA-F]{8,} )
      )
    | (?P<operator> \.\. | [-+*/\\^&?~|(] )           # each makes a term deeper
    | (?P<end> \. )                                   # of a statement
    | (?P<stray> [^\t\n -~] | " )                     # not printable ASCII, or the quote of an open string
    """,
    re.VERBOSE,
)
_POOL_SIGN = re.compile(
    r"""
      [(){};]
    | (?<!\.) \. (?!\.)    # the end of a statement, but no dot of an interval
    """,
    re.VERBOSE,
)
_ASPIF_HEADER = re.compile(r"\s*(asp) +[0-9]")
_ASPRIN = "this is asprin's preference language, which qpref doesn't read; state preferences with prefer/4"
_REFUSED_DIRECTIVES = {
    "#script": "an ASP file can't run scripts",
    "#include": "#include works only in a file, and takes the quoted name of one that lies beside or below it",
    "#theory": "theory atoms need a solver extension, and qpref has none",
    "#preference": _ASPRIN,
    "#optimize": _ASPRIN,
}


def screened(text: str, *, steps: bool = False) -> str:
    """Return the text in Unicode's normal form, or raise if clingo must not see it.

    Includes must have been taken out. Only with `steps` may it have program parts other than `base`, as encodings do.
    """
    text = unicodedata.normalize("NFC", text)
    code = code_of(text)
    header = _ASPIF_HEADER.match(code)
    if header:
        cause = "this is aspif, a ground program without names; give the rules that it was made from"
        raise InputError(cause, place=place_at(text, header.start(1)))
    _check_tokens(text, code, steps)
    _check_pools(code)
    return text


def _check_tokens(text: str, code: str, steps: bool) -> None:
    """Raise for the first token that is refused, or that makes its statement too deep for clingo's stack."""
    operators = 0  # in the current statement
    for match in _TOKEN.finditer(code):
        kind = match.lastgroup
        cause = None
        if kind == "end":
            operators = 0
        elif kind == "operator":
            operators += 1
            if operators > limits.ASP_STATEMENT_OPERATORS:
                what = "nested or chained terms in one statement"
                cause = limits.exceeded(limits.ASP_STATEMENT_OPERATORS, what).cause
        elif kind is not None:
            cause = _objection(match, text, steps)
        if cause:
            raise InputError(cause, place=place_at(text, match.start()))


def _objection(match: re.Match[str], text: str, steps: bool) -> str | None:
    """Return why a directive, a program part, a long number or a stray character is refused, if it is."""
    kind = match.lastgroup
    token = match[0]
    if kind == "directive":
        return _REFUSED_DIRECTIVES[token]
    if kind == "part":
        return None if steps else "only the program part `base` is grounded, so what follows would be ignored"
    if kind == "number":
        is_negative = text.endswith("-", 0, match.start())
        if _fits(token, is_negative):
            return None
        return f"{token[:40]} doesn't fit clingo's 32-bit integers; as a name, write it in quotes"
    if token == '"':
        return 'this string is not closed, or has an escape other than \\" and \\\\'
    return f"the character {quote(token)} can only stand inside a string"


def _fits(digits: str, is_negative: bool) -> bool:
    """Tell whether the digits spell a 32-bit integer."""
    try:
        size = int(digits, 0)
    except ValueError:
        return False
    return size <= 2**31 if is_negative else size < 2**31


def _check_pools(code: str) -> None:
    """Raise for a statement whose pools multiply past the limit.

    A pool such as `p(a;b)` stands for a statement for each alternative. Clingo spells them all out before it derives
    anything, so no limit on grounding would stop it.
    """
    if ";" not in code:
        return
    most = limits.DERIVED_FACTS + len(code)
    # Two stacks, with an entry for the statement and one for each open bracket.
    finished = [0]  # how many terms the alternatives before the last semicolon stand for
    current = [1]  # and how many the alternative after it does
    for match in _POOL_SIGN.finditer(code):
        sign = match[0]
        in_brackets = len(current) > 1
        if sign == ".":
            finished = [0]
            current = [1]
        elif sign in "({":
            finished.append(0)
            current.append(1)
        elif sign == ";" and in_brackets:
            finished[-1] += current[-1]
            current[-1] = 1
        elif sign in ")}" and in_brackets:
            alternatives = finished.pop() + current.pop()
            if sign == ")":  # an aggregate's elements stay in one rule
                current[-1] *= alternatives
            if max(alternatives, current[-1]) > most:
                what = "facts or rules that the pools of one statement stand for"
                cause = limits.exceeded(limits.DERIVED_FACTS, what).cause
                raise InputError(cause, place=place_at(code, match.start()))
