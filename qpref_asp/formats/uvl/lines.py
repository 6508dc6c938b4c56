"""UVL's text as lines of tokens. Places are worked out only for an error, as models can be huge."""

import re
import unicodedata
from collections.abc import Iterator

from qpref_asp import limits
from qpref_asp.errors import InputError, quote
from qpref_asp.model.names import name
from qpref_asp.source import Places, place_at

NUMBER = re.compile(r"[0-9]{1,1000}|[0-9]{0,1000}\.[0-9]{1,1000}")
_LETTER = r"[\w#§%?\\';]"
_QUOTED = rf""""[^"\n]*"|(?<!{_LETTER})'[^'\n]*'"""
_TOKEN = re.compile(rf"[0-9]*\.[0-9]+(?!\w)|\w{_LETTER}*|{_QUOTED}|<=>|=>|[<>=!]=|\.\.|[^\s\0]")
_COMMENT = re.compile(rf"{_QUOTED}|(//[^\n]*|/\*.*?(?:\*/|\Z))", re.DOTALL)
_BRACKETS = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}
_OPENING = re.compile(r"[(\[{]")


class Line:
    """A line, with those that continue it while a bracket is open. Its last token is the empty text."""

    __slots__ = ("_offsets", "_places", "indent", "number", "text", "tokens")

    def __init__(self, number: int, text: str, tokens: list[str]) -> None:
        self.number, self.text, self.tokens = number, text, tokens
        # UVL has a tab stop at every eighth column.
        self.indent = len(text[: len(text) - len(text.lstrip())].expandtabs())
        self._offsets: list[int] | None = None
        self._places: Places | None = None

    def _offset(self, index: int) -> int:
        """Return where a token begins. All are found at once, as one line may hold thousands of constraints."""
        if self._offsets is None:
            self._offsets = [found.start() for found in _TOKEN.finditer(self.text)]
            self._offsets.append(len(self.text.rstrip("\0 \t")))
        return self._offsets[min(index, len(self._offsets) - 1)]

    def place(self, index: int = 0) -> str:
        if self._places is None:
            self._places = Places(self.text, self.number)
        return self._places.at(self._offset(index))

    def wording(self, start: int, end: int) -> str:
        """The text of some tokens."""
        whole = start == 0 and not self.tokens[end]
        text = self.text if whole else self.text[self._offset(start) : self._offset(end)]
        return text.strip() if text.strip().isprintable() else " ".join(text.replace("\0", " ").split())

    def error(self, cause: str, index: int = 0) -> InputError:
        return InputError(cause, place=self.place(index))

    def expected(self, what: str, index: int) -> InputError:
        if (token := self.tokens[index]) in ('"', "'"):
            return self.error("this string is not closed", index)
        return self.error(f"expected {what}, but found {quote(token) if token else 'the end of the line'}", index)

    def unsupported(self, what: str, index: int = 0) -> InputError:
        return self.error(f"{what} are not supported, only UVL's Boolean level, group cardinalities and sum", index)

    def name(self, index: int, what: str) -> str:
        token = self.tokens[index]
        if token.isidentifier() or ((token[:1].isalnum() or token[:1] == "_") and not NUMBER.fullmatch(token)):
            return token
        if len(token) < 2 or token[0] != '"':
            raise self.expected(what, index)
        try:
            return name(token[1:-1])
        except InputError as error:
            raise self.error(error.cause, index) from None

    def path(self, index: int, what: str) -> tuple[str, int]:
        """Names that are joined by dots, and the index after them."""
        names = [self.name(index, what)]
        while self.tokens[index + 1] == ".":
            names.append(self.name(index := index + 2, what))
        return ".".join(names), index + 1

    def end(self, index: int) -> None:
        if self.tokens[index]:
            raise self.expected("the end of the line", index)


def lines(text: str) -> Iterator[Line]:
    """Those that are not blank."""
    text = unicodedata.normalize("NFC", text)
    if "//" in text or "/*" in text:
        text = _COMMENT.sub(_blanked, text)
    numbered = enumerate(text.split("\n"), 1)
    for number, first in numbered:
        if (word := first.strip()).isascii() and word.isidentifier():  # most lines of a large model
            yield Line(number, first, [word, ""])
            continue
        if not (tokens := _TOKEN.findall(first)):
            continue
        line = Line(number, first, tokens)
        if _OPENING.search(first) and (depth := _depth(tokens)) > 0:
            parts = [first]
            while depth > 0 and (following := next(numbered, None)):
                parts.append(following[1])
                tokens += (more := _TOKEN.findall(following[1]))
                depth += _depth(more)
            line.text = "\n".join(parts)
            if depth > 0:
                raise _unclosed(line)
        tokens.append("")
        yield line


def _depth(tokens: list[str]) -> int:
    return sum(filter(None, map(_BRACKETS.get, tokens)))


def _unclosed(line: Line) -> InputError:
    opened: list[int] = []
    for index, token in enumerate(line.tokens):
        if token in ('"', "'"):
            return line.error("this string is not closed", index)
        if _BRACKETS.get(token) == 1:
            opened.append(index)
        elif token in _BRACKETS and opened:
            opened.pop()
        if len(opened) > limits.BRACKET_DEPTH:
            return line.error(limits.exceeded(limits.BRACKET_DEPTH, "levels of nesting").cause, index)
    return line.error(f"this {quote(line.tokens[opened[0]])} is not closed", opened[0])


def _blanked(match: re.Match[str]) -> str:
    """A comment becomes NULs, which no text has: places stay as they are, and it counts as no indentation."""
    if (comment := match[1]) is None:
        return match[0]
    if comment.startswith("/*") and not comment[2:].endswith("*/"):
        raise InputError("this comment is not closed", place=place_at(match.string, match.start()))
    return "\n".join("\0" * len(part) for part in comment.split("\n"))
