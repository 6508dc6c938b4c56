"""Gathers the files of a user's ASP program. Clingo never follows an include itself, as it would open any file."""

import re
from collections.abc import Mapping

import clingo

from qpref_asp import budget, limits
from qpref_asp.asp.lexing import blank, code_of
from qpref_asp.asp.messages import Messages
from qpref_asp.asp.screening import screened
from qpref_asp.errors import InputError, in_file, quote
from qpref_asp.source import Places, Source

_INCLUDE = re.compile(
    r"""
    \#include \s*
    " (?P<name> [ ]* ) "    # `code_of` has blanked the name
    \s* \.
    """,
    re.VERBOSE,
)

ProgramFiles = tuple[tuple[str, str], ...]
"""The files of one program, the main one first: each as its name, and its screened text without the includes."""


def without_includes(text: str) -> tuple[str, dict[str, str]]:
    """Return the text with its includes blanked, and the place of each by the name that it gives."""
    includes: dict[str, str] = {}
    if "#include" not in text:
        return text, includes
    places = Places(text)
    parts = []
    position = 0
    for match in _INCLUDE.finditer(code_of(text)):
        escaped_name = text[match.start("name") : match.end("name")]
        name = re.sub(r"\\(.)", r"\1", escaped_name)
        includes.setdefault(name, places.at(match.start()))
        parts += [text[position : match.start()], blank(match[0])]
        position = match.end()
    parts.append(text[position:])
    return "".join(parts), includes


def program_files(source: Source, constants: Mapping[str, str]) -> ProgramFiles:
    """Return the file, as clingo reads it under `-c NAME=VALUE`, and then each file that it includes, once."""
    texts: dict[str, str] = {}
    files = [source]  # it grows as the loop finds includes
    names = {source.name}
    for file in files:
        with in_file(file.name):
            text = file.text()
            includes: dict[str, str] = {}
            if file.opener:  # else it has no folder, and screening refuses its includes
                text, includes = without_includes(text)
            texts[file.name] = screened(text)
            for name, place in includes.items():
                included = file.beside(name, place, confined=True)
                if included.name not in names:
                    budget.note_file(included.name, len(included.data))
                    names.add(included.name)
                    files.append(included)
                limits.enforce(len(files), limits.INCLUDED_FILES, "files in one ASP program")
    texts[source.name] += "".join(_definition(name, value) for name, value in constants.items())
    return tuple(texts.items())


def _definition(name: str, value: str) -> str:
    """Return a new line with the directive that does what `-c NAME=VALUE` does."""
    constant = _parsed_term(name)
    term = _parsed_term(value)
    is_name = constant is not None and constant.type == clingo.SymbolType.Function and constant.name == name
    if not is_name or term is None:
        raise InputError(f"{quote(f'{name}={value}')} doesn't define a constant; write it like n=3")
    return f"\n#const {name} = {term}. [override]"


def _parsed_term(text: str) -> clingo.Symbol | None:
    """Return the ground term that a user's text spells, or None if it spells none."""
    try:
        return clingo.parse_term(screened(text), logger=Messages())
    except (RuntimeError, InputError):
        return None
