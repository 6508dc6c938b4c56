"""Compiles text.lark with lark, and writes the tables that the text format's parser runs on.

Run it after a change to the grammar: `python tools/parser_tables.py`.
"""

from collections.abc import Sequence
from re import _parser as regex_syntax
from typing import Any

import lark
import msgspec
from lark.parsers.lalr_analysis import Shift

from qpref_asp.formats.text import tables

GRAMMAR = tables.SHIPPED.with_name("text.lark")


def compiled(start: str) -> lark.Lark:
    """Return lark's own parser for one of the starts."""
    return lark.Lark(GRAMMAR.read_text(encoding="utf-8"), start=start, parser="lalr")


def tables_of(parser: lark.Lark) -> tables.Tables:
    """Return the tables of lark's parser."""
    (start,) = parser.options.start
    (ignored,) = parser.ignore_tokens
    automaton = parser.parser.parser._parse_table
    numbers = _numbered_states(automaton, start)
    rules: dict[lark.grammar.Rule, int] = {}
    shifts: list[dict[str, int]] = [{} for _ in numbers]
    reductions: list[dict[str, int]] = [{} for _ in numbers]
    for state, number in numbers.items():
        for symbol, (action, target) in sorted(automaton.states[state].items()):
            if action is Shift:
                shifts[number][str(symbol)] = numbers[target]
            else:
                reductions[number][str(symbol)] = rules.setdefault(target, len(rules))
    return tables.Tables(
        ignored=parser.get_terminal(ignored).pattern.to_regexp(),
        terminals=[_terminal(each) for each in parser.parser.lexer.root_lexer.terminals if each.name != ignored],
        rules=list(map(_rule, rules)),
        shifts=shifts,
        reductions=reductions,
        final_state=numbers[automaton.end_states[start]],
    )


def _numbered_states(automaton: Any, start: str) -> dict[int, int]:
    """Return a number for each state, by a walk from the start. Lark's own numbers differ from run to run."""
    walk = [automaton.start_states[start]]
    for state in walk:
        for _, (action, target) in sorted(automaton.states[state].items()):
            if action is Shift and target not in walk:
                walk.append(target)
    return {state: number for number, state in enumerate(walk)}


def _rule(rule: lark.grammar.Rule) -> tables.Rule:
    """Return a rule, with the way in which lark would shape its parts."""
    kept: list[int | None] = []
    spliced = []
    symbols = enumerate(rule.expansion)
    for is_absent in rule.options.empty_indices or [False] * len(rule.expansion):
        if is_absent:
            kept.append(None)
            continue
        index, symbol = next(symbols)
        if not symbol.is_term or not symbol.filter_out or rule.options.keep_all_tokens:
            kept.append(index)
        if not symbol.is_term and symbol.name.startswith("_"):
            spliced.append(index)
    name = str(rule.alias or rule.origin.name)
    return tables.Rule(
        symbol=str(rule.origin.name),
        length=len(rule.expansion),
        kept=tuple(kept),
        spliced=tuple(spliced),
        name=None if name.startswith("_") else name,
        collapses=rule.options.expand1 and not rule.alias,
    )


def _terminal(terminal: lark.lexer.TerminalDef) -> tables.Terminal:
    """Return a terminal with its openings."""
    pattern = terminal.pattern.to_regexp()
    return tables.Terminal(str(terminal.name), pattern, openings(pattern))


def openings(pattern: str) -> tuple[str, ...]:
    """Return texts of which one starts each match of a pattern. Where nothing is known, that is the empty text."""
    found = _openings(regex_syntax.parse(pattern))
    longer = {opening for opening in found for shorter in found - {opening} if opening.startswith(shorter)}
    return tuple(sorted(found - longer))


def _openings(items: Sequence[Any]) -> set[str]:
    """Return the openings of a sequence of items, as `re` parses them."""
    if not items:
        return {""}
    (operator, argument), *rest = items
    match operator.name, argument:
        case "LITERAL", code:
            return {chr(code) + opening for opening in _openings(rest)}
        case "IN", members:
            return set().union(*(_openings([member]) for member in members))
        case "RANGE", (first, last):
            return set(map(chr, range(first, last + 1)))
        case "SUBPATTERN", (_, 0, 0, inner):  # a group that changes no flags
            return _openings([*inner, *rest])
        case "BRANCH", (_, alternatives):
            return set().union(*(_openings([*alternative, *rest]) for alternative in alternatives))
        case "MAX_REPEAT", (0, 1, inner):
            return _openings([*inner, *rest]) | _openings(rest)
        case "MAX_REPEAT", (1, _, inner):
            return _openings(inner)
    return {""}


if __name__ == "__main__":
    lines = [msgspec.json.encode(tables_of(compiled(start))) + b"\n" for start in tables.STARTS]
    tables.SHIPPED.write_bytes(b"".join(lines))
