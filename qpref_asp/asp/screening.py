"""ASP text from strangers: what is refused before clingo sees it, and the files that it includes."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import suppress

import clingo

from qpref_asp import budget, limits
from qpref_asp.asp.messages import Messages
from qpref_asp.errors import InputError, in_file, quote
from qpref_asp.source import Places, Source, place_at

# These two follow clingo's lexer: block comments nest, and a line comment inside one hides its end.
# A string that is not closed matches too, or each escaped quote in it would start another search for the end.
_TEXT = re.compile(r'%\*|(?:%|#!)[^\n]*|"(?:[^"\\\n]|\\["\\n])*+(?P<closed>")?')
_IN_BLOCK = re.compile(r"%\*|\*%|%[^\n]*")
_TOKEN = re.compile(
    r""""[ ]*" | (?P<directive>\#(?:script|include|theory|preference|optimize)\b) | (?P<part>\#program(?!\s+base\b))
    | (?P<number>(?<![\w'])(?:[0-9]{10,}|0[xob][0-9a-fA-F]{8,})) | (?P<operator>\.\.|[-+*/\\^&?~|(])
    | (?P<end>\.) | (?P<alien>[^\t\n -~]|")""",
    re.VERBOSE,
)
_POOL_SIGN = re.compile(r"[(){};]|(?<!\.)\.(?!\.)")
_INCLUDE = re.compile(r'#include\s*"( *)"\s*\.')
_ASPRIN = "this is asprin's preference language, which qpref doesn't read; state preferences with prefer/4"
_REFUSED = {
    "#script": "an ASP file can't run scripts",
    "#include": "#include works only in a file, and takes the quoted name of one that lies beside or below it",
    "#theory": "theory atoms need a solver extension, and qpref has none",
    "#preference": _ASPRIN,
    "#optimize": _ASPRIN,
}

Pieces = tuple[tuple[str, str], ...]
"""The files of one program, each as its name and its text without the includes."""


def blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text) if "\n" in text else " " * len(text)


def code_of(text: str) -> str:
    """The text with its comments and the insides of its strings blanked, so that all else keeps its place."""
    parts, position = [], 0
    while match := _TEXT.search(text, position):
        start, end = match.span()
        if match[0] == "%*":
            end = _end_of_block_comment(text, end)
        if match["closed"]:
            code = f'"{blank(match[0][2:])}"'
        elif match[0].startswith('"'):
            code = match[0]  # for `screened` to refuse
        else:
            code = blank(text[start:end])
        parts += [text[position:start], code]
        position = end
    return "".join([*parts, text[position:]])


def _end_of_block_comment(text: str, position: int) -> int:
    depth, start = 1, position - 2
    while depth and (match := _IN_BLOCK.search(text, position)):
        depth += {"%*": 1, "*%": -1}.get(match[0], 0)
        position = match.end()
    if depth:
        raise InputError("this comment is not closed", place=place_at(text, start))
    return position


def screened(text: str, *, steps: bool = False) -> str:
    """The text with its names in normal form. Refuses scripts, includes, and what clingo would crash on or misread."""
    text = unicodedata.normalize("NFC", text)
    code, operators = code_of(text), 0
    if aspif := re.match(r"\s*(asp) +[0-9]", code):
        cause = "this is aspif, a ground program without names; give the rules that it was made from"
        raise InputError(cause, place=place_at(text, aspif.start(1)))
    for match in _TOKEN.finditer(code):
        kind, cause = match.lastgroup, ""
        if kind == "end":
            operators = 0
        elif kind == "operator" and (operators := operators + 1) > limits.ASP_STATEMENT_OPERATORS:
            cause = limits.exceeded(limits.ASP_STATEMENT_OPERATORS, "nested or chained terms in one statement").cause
        elif kind == "directive":
            cause = _REFUSED[match[0]]
        elif kind == "part" and not steps:
            cause = "only the program part `base` is grounded, so what follows would be ignored"
        elif kind == "number" and _overflows(match[0], text[match.start() - 1 : match.start()] == "-"):
            cause = f"{match[0][:40]} doesn't fit clingo's 32-bit integers; as a name, write it in quotes"
        elif kind == "alien" and match[0] == '"':
            cause = 'this string is not closed, or has an escape other than \\" and \\\\'
        elif kind == "alien":
            cause = f"the character {quote(match[0])} can only stand inside a string"
        if cause:
            raise InputError(cause, place=place_at(text, match.start()))
    _check_pools(code)
    return text


def _check_pools(code: str) -> None:
    """Refuse a statement whose pools multiply past the limit. Clingo spells them all out before it derives anything."""
    if ";" not in code:
        return
    # For the statement and each open bracket: how many alternatives are finished, and how many the current one has.
    finished, current = [0], [1]
    for match in _POOL_SIGN.finditer(code):
        sign = match[0]
        if sign == ".":
            finished, current = [0], [1]
        elif sign in "({":
            finished.append(0)
            current.append(1)
        elif sign == ";" and len(current) > 1:
            finished[-1] += current[-1]
            current[-1] = 1
        elif sign in ")}" and len(current) > 1:
            alternatives = finished.pop() + current.pop()
            if sign == ")":  # an aggregate's elements stay in one rule
                current[-1] *= alternatives
            if max(alternatives, current[-1]) > limits.DERIVED_FACTS + len(code):
                error = limits.exceeded(
                    limits.DERIVED_FACTS, "facts or rules that the pools of one statement stand for"
                )
                raise InputError(error.cause, place=place_at(code, match.start()))


def _overflows(digits: str, negated: bool) -> bool:
    try:
        return int(digits, 0) >= 2**31 + negated
    except ValueError:
        return True


def without_includes(text: str) -> tuple[str, dict[str, str]]:
    """The text with its includes blanked, and the place of each by the name that it gives."""
    includes: dict[str, str] = {}
    if "#include" not in text:
        return text, includes
    places = Places(text)
    parts, position = [], 0
    for match in _INCLUDE.finditer(code_of(text)):
        name = re.sub(r"\\(.)", r"\1", text[match.start(1) : match.end(1)])
        includes.setdefault(name, places.at(match.start()))
        parts += [text[position : match.start()], blank(match[0])]
        position = match.end()
    return "".join([*parts, text[position:]]), includes


def pieces(source: Source, constants: Mapping[str, str]) -> Pieces:
    """The file, as clingo reads it under `-c NAME=VALUE`, and then each file that it includes, once."""
    found: dict[str, str] = {}
    waiting = [source]
    names = {source.name}
    for file in waiting:
        with in_file(file.name):
            text, includes = without_includes(file.text()) if file.opener else (file.text(), {})
            found[file.name] = screened(text)
            for name, place in includes.items():
                included = file.beside(name, place, confined=True)
                if included.name not in names:
                    budget.note_file(included.name, len(included.data))
                    names.add(included.name)
                    waiting.append(included)
                limits.enforce(len(waiting), limits.INCLUDED_FILES, "files in one ASP program")
    found[source.name] += "".join(_definitions(constants))
    return tuple(found.items())


def _definitions(constants: Mapping[str, str]) -> Iterator[str]:
    for name, value in constants.items():
        constant = None
        with suppress(RuntimeError, InputError):
            constant, term = (clingo.parse_term(screened(each), logger=Messages()) for each in (name, value))
        if constant is None or constant.type != clingo.SymbolType.Function or constant.name != name:
            raise InputError(f"{quote(f'{name}={value}')} doesn't define a constant; write it like n=3")
        yield f"\n#const {name} = {term}. [override]"
