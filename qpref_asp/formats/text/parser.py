"""Runs LALR(1) tables over a text. It knows nothing of the grammar but those tables."""

import re
from collections.abc import Callable, Collection, Iterator
from typing import Any

from qpref_asp.formats.text.tables import Rule, Tables, Terminal
from qpref_asp.formats.text.tokens import Token

END = "$END"
"""The terminal that follows the last token."""

Builder = Callable[[str, list[Any]], Any]
"""Gets the name of a rule and its parts, and returns what they mean."""


class Mismatch(Exception):
    """A syntax error: its `position`, which is `None` at the end of the text, and the terminals `expected` there."""

    def __init__(self, position: int | None, expected: set[str]) -> None:
        super().__init__(position, expected)
        self.position = position
        self.expected = expected


class Parser:
    """A shift-reduce parser. It looks only for the terminals that fit its state, so a keyword is a name elsewhere.

    It may do `without` some terminals, which then never match.
    """

    def __init__(self, tables: Tables, build: Builder, without: Collection[str] = ()) -> None:
        self._tables = tables
        self._build = build
        self._ignored = re.compile(f"(?:{tables.ignored})*+")
        self._matchers = [_Matcher(terminal) for terminal in tables.terminals if terminal.name not in without]
        self._candidates: dict[tuple[int, str], list[_Matcher]] = {}

    def parse(self, text: str) -> Any:
        """Return what the builder makes of a text, or raise a `Mismatch`."""
        shifts = self._tables.shifts
        states = [0]
        values: list[Any] = []
        for token in self._tokens(text, states):
            for rule in self._reduce_before(token.terminal, states):
                first = len(values) - rule.length
                values[first:] = [self._value(rule, values[first:])]
            if token.terminal in shifts[states[-1]]:
                states.append(shifts[states[-1]][token.terminal])
                values.append(token)
            elif token.terminal != END:
                raise Mismatch(token.start, self._expected(states))
        if states[-1] != self._tables.final_state:
            raise Mismatch(None, self._expected(states))
        return values[0]

    def _tokens(self, text: str, states: list[int]) -> Iterator[Token]:
        """Yield the tokens of a text, and then an `END`. Each fits the state that is on top when it is asked for."""
        line, line_start = 1, 0
        start = self._after_ignored(text, 0)
        while start < len(text):
            for matcher in self._matchers_for(states[-1], text[start]):
                if match := matcher.match(text, start):
                    break
            else:
                raise Mismatch(start, self._expected(states))
            word, end = match[0], match.end()
            yield Token.of(word, matcher.name, start, end, line, start - line_start + 1)
            if "\n" in word:
                line += word.count("\n")
                line_start = start + word.rindex("\n") + 1
            start = self._after_ignored(text, end)
        yield Token.of("", END, start, start, line, start - line_start + 1)

    def _after_ignored(self, text: str, position: int) -> int:
        """Return where the next token starts."""
        ignored = self._ignored.match(text, position)
        return ignored.end() if ignored else position

    def _matchers_for(self, state: int, character: str) -> "list[_Matcher]":
        """Return the matchers of the terminals that fit a state and may start with a character."""
        found = self._candidates.get((state, character))
        if found is None:
            fitting = self._tables.shifts[state].keys() | self._tables.reductions[state].keys()
            found = [each for each in self._matchers if each.name in fitting and each.may_start_with(character)]
            self._candidates[state, character] = found
        return found

    def _reduce_before(self, terminal: str, states: list[int]) -> list[Rule]:
        """Reduce the stack of states by each rule that ends before a terminal, and return those rules."""
        tables = self._tables
        rules = []
        while (index := tables.reductions[states[-1]].get(terminal)) is not None:
            rule = tables.rules[index]
            del states[len(states) - rule.length :]
            states.append(tables.shifts[states[-1]][rule.symbol])
            rules.append(rule)
        return rules

    def _value(self, rule: Rule, values: list[Any]) -> Any:
        """Return what a rule makes of the values of its symbols."""
        parts: list[Any] = []
        for index in rule.kept:
            if index is None:
                parts.append(None)
            elif index not in rule.spliced:
                parts.append(values[index])
            elif parts:
                parts += values[index]
            else:  # to copy a repetition at each step would take quadratic time
                parts = values[index]
        if rule.name is None:
            return parts
        if rule.collapses and len(parts) == 1:
            return parts[0]
        return self._build(rule.name, parts)

    def _expected(self, states: list[int]) -> set[str]:
        """Return the terminals with which a text could go on. A state alone allows more, as LALR merges states."""
        expected = set()
        for terminal in self._tables.terminals:
            reduced = states.copy()
            self._reduce_before(terminal.name, reduced)
            if terminal.name in self._tables.shifts[reduced[-1]]:
                expected.add(terminal.name)
        return expected


class _Matcher:
    """Matches one terminal. Its pattern is compiled only once a text has one of its openings."""

    def __init__(self, terminal: Terminal) -> None:
        self.name = terminal.name
        self._terminal = terminal
        self._first_characters = {opening[:1] for opening in terminal.openings}
        self._pattern: re.Pattern[str] | None = None

    def may_start_with(self, character: str) -> bool:
        return character in self._first_characters or "" in self._first_characters

    def match(self, text: str, start: int) -> re.Match[str] | None:
        if self._pattern is None:
            if not text.startswith(self._terminal.openings, start):
                return None
            self._pattern = re.compile(self._terminal.pattern)
        return self._pattern.match(text, start)
