"""Splits UVL's text into lines of tokens. Places are worked out only for a message, as models can be huge."""

import re
import unicodedata
from collections.abc import Iterator

from qpref_asp import limits
from qpref_asp.errors import InputError, quote
from qpref_asp.model.names import name
from qpref_asp.source import Places, place_at

NUMBER = re.compile(r"[0-9]{1,1000}|[0-9]{0,1000}\.[0-9]{1,1000}")
OPENING = frozenset("([{")
CLOSING = frozenset(")]}")
_LETTER = r"[\w#§%?\\';]"
_QUOTED = rf""""[^"\n]*"|(?<!{_LETTER})'[^'\n]*'"""
_TOKEN = re.compile(rf"[0-9]*\.[0-9]+(?!\w)|\w{_LETTER}*|{_QUOTED}|<=>|=>|[<>=!]=|\.\.|[^\s\0]")
_COMMENT = re.compile(rf"{_QUOTED}|(//[^\n]*|/\*.*?(?:\*/|\Z))", re.DOTALL)
_PROPOSITIONAL = re.compile(r"(?:[A-Za-z0-9_ \t!&|()]++|(?<= )<?=> )*+")
_ANY_OPENING = re.compile(r"[(\[{]")
_DEPTH_CHANGES = dict.fromkeys(OPENING, 1) | dict.fromkeys(CLOSING, -1)
_QUOTES = ('"', "'")


class Line:
    """Holds a line, with those that continue it while a bracket is open. Its last token is the empty text."""

    __slots__ = ("_offsets", "_places", "indent", "margin", "number", "text", "tokens")

    def __init__(self, number: int, text: str, tokens: list[str]) -> None:
        self.number = number
        self.text = text
        self.tokens = tokens
        self.margin = text.removesuffix(text.lstrip())
        self.indent = len(self.margin.expandtabs())  # UVL has a tab stop at every eighth column
        self._offsets: list[int] | None = None
        self._places: Places | None = None

    def _offset(self, index: int) -> int:
        """Return where a token begins. All are found at once, as one line may hold thousands of constraints."""
        if self._offsets is None:
            self._offsets = [found.start() for found in _TOKEN.finditer(self.text)]
            self._offsets.append(len(self.text.rstrip("\0 \t")))
        return self._offsets[min(index, len(self._offsets) - 1)]

    def place(self, index: int = 0) -> str:
        """Return the line and column of a token."""
        if self._places is None:
            self._places = Places(self.text, self.number)
        return self._places.at(self._offset(index))

    def wording(self, start: int, end: int) -> str:
        """Return the text of a range of tokens, on one line and without comments."""
        is_whole = start == 0 and not self.tokens[end]
        text = self.text if is_whole else self.text[self._offset(start) : self._offset(end)]
        text = text.strip()
        if text.isprintable():
            return text
        return " ".join(text.replace("\0", " ").split())

    def error(self, cause: str, index: int = 0) -> InputError:
        """Return an error at a token."""
        return InputError(cause, place=self.place(index))

    def expected(self, what: str, index: int, advice: str = "") -> InputError:
        """Return the error for a token that stands where something else should."""
        token = self.tokens[index]
        if token in _QUOTES:
            return self.error("this string is not closed", index)
        found = quote(token) if token else "the end of the line"
        return self.error(f"expected {what}, but found {found}{advice}", index)

    def unsupported(self, what: str, index: int = 0) -> InputError:
        """Return the error for a part of UVL that is not read."""
        supported = "UVL's Boolean level, group cardinalities, and sums of attributes"
        return self.error(f"{what} are not supported, only {supported}", index)

    def too_deep(self, limit: int, index: int) -> InputError:
        """Return the error for a token that is nested past a limit."""
        return self.error(limits.exceeded(limit, "levels of nesting").cause, index)

    def name(self, index: int, what: str) -> str:
        """Return the name that a token spells, bare or in double quotes. `what` is for the error if it is none."""
        token = self.tokens[index]
        if token.isidentifier():
            return token
        is_word = token[:1].isalnum() or token[:1] == "_"
        if is_word and not NUMBER.fullmatch(token):
            return token
        if len(token) < 2 or token[0] != '"':
            raise self.expected(what, index)
        try:
            return name(token[1:-1])
        except InputError as error:
            raise self.error(error.cause, index) from None

    def path(self, index: int, what: str) -> tuple[list[str], int]:
        """Return the names that are joined by dots from this token on, and the index after them."""
        names = [self.name(index, what)]
        while self.tokens[index + 1] == ".":
            index += 2
            names.append(self.name(index, what))
        return names, index + 1

    def dotted_name(self, index: int, what: str) -> tuple[str, int]:
        """Return such a path as one name, and the index after it."""
        names, after = self.path(index, what)
        return ".".join(names), after

    def expect_end(self, index: int) -> None:
        """Check that the line ends before this token."""
        if self.tokens[index]:
            raise self.expected("the end of the line", index)


def is_string(token: str) -> bool:
    """Tell whether a token is a text in single or double quotes."""
    return len(token) > 1 and token[0] in _QUOTES


def lines(text: str) -> Iterator[Line]:
    """Yield the lines that have more than spaces and comments."""
    text = unicodedata.normalize("NFC", text)
    if "//" in text or "/*" in text:
        text = _COMMENT.sub(_blanked, text)
    numbered = enumerate(text.split("\n"), 1)
    for number, first in numbered:
        word = first.strip()
        if word.isascii() and word.isidentifier():  # most lines of a large tree
            yield Line(number, first, [word, ""])
            continue
        tokens = _tokens(first)
        if not tokens:
            continue
        line = Line(number, first, tokens)
        if _ANY_OPENING.search(first):
            _continue_while_open(line, numbered)
        tokens.append("")
        yield line


def _tokens(text: str) -> list[str]:
    """Return the tokens of one line. Most constraints can be split at their signs, which is much faster."""
    if not _PROPOSITIONAL.fullmatch(text):
        return _TOKEN.findall(text)
    for sign in "!&|()":
        text = text.replace(sign, f" {sign} ")
    return text.split()


def _continue_while_open(line: Line, following: Iterator[tuple[int, str]]) -> None:
    """Add the following lines to this one until its brackets are closed."""
    depth = _depth_change(line.tokens)
    if depth <= 0:
        return
    texts = [line.text]
    for _, text in following:
        tokens = _tokens(text)
        texts.append(text)
        line.tokens += tokens
        depth += _depth_change(tokens)
        if depth <= 0:
            break
    line.text = "\n".join(texts)
    if depth > 0:
        raise _unclosed(line)


def _depth_change(tokens: list[str]) -> int:
    """Return how many more brackets these tokens open than they close."""
    return sum(filter(None, map(_DEPTH_CHANGES.get, tokens)))


def _unclosed(line: Line) -> InputError:
    """Return the error for a line whose brackets are still open at the end of the file."""
    opened: list[int] = []
    for index, token in enumerate(line.tokens):
        if token in _QUOTES:
            return line.error("this string is not closed", index)
        if token in OPENING:
            opened.append(index)
        elif token in CLOSING and opened:
            opened.pop()
        if len(opened) > limits.BRACKET_DEPTH:
            return line.too_deep(limits.BRACKET_DEPTH, index)
    return line.error(f"this {quote(line.tokens[opened[0]])} is not closed", opened[0])


def _blanked(match: re.Match[str]) -> str:
    """Return a string as it is, and a comment as NULs. No text has those, and they count as no indentation."""
    comment = match[1]
    if comment is None:
        return match[0]
    if comment.startswith("/*") and not comment[2:].endswith("*/"):
        raise InputError("this comment is not closed", place=place_at(match.string, match.start()))
    return "\n".join("\0" * len(part) for part in comment.split("\n"))
