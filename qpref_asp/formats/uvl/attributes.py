"""Reads the attributes of UVL's features. Only numbers and constraints bear on what can be configured."""

import functools
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from qpref_asp import budget, limits
from qpref_asp.errors import InputError, quote
from qpref_asp.formats.feature_attributes import AttributeValue, FeatureAttributes
from qpref_asp.formats.uvl.lines import CLOSING, NUMBER, OPENING, Line, is_string

_USUAL_LENGTH = 100
_DESCRIBING = frozenset(["value", "unit", "type", "recursive", "configurable"])
"""The inner attributes with which FeatureIDE describes the outer one."""

_Content = Fraction | str | dict[str, "_Content"] | None
"""A number, a string, inner attributes, or None for a truth value or a list."""


class Span(NamedTuple):
    """Marks a constraint as a range of a line's tokens. It is parsed later, as it may name features that follow."""

    line: Line
    start: int
    end: int


class AttributeReader:
    """Reads the braces after the features of one file, and keeps the `constraints` among them."""

    def __init__(self, attributes: FeatureAttributes, file: str) -> None:
        self.constraints: list[Span] = []
        self._attributes = attributes
        self._file = file

    def read(self, feature: str, line: Line, index: int) -> int:
        """Read from a "{" to its "}", and return the index after that."""
        braces = _Braces(line, index)
        braces.read()
        self.constraints += braces.constraints
        for attribute, (content, start) in braces.attributes.items():
            unit = ""
            if isinstance(content, dict) and _describes_one_value(content):
                if "value" not in content:
                    continue
                unit = str(content.get("unit", "")).strip()
                content = content["value"]
            amount = content if isinstance(content, Fraction) else None
            place = functools.partial(line.place, start)
            self._add(attribute, feature, AttributeValue(amount, unit, self._file, place))
        return braces.index

    def _add(self, attribute: str, feature: str, value: AttributeValue) -> None:
        """Give a feature a value. An imported root may have one already, and as in UVL's parser its own file wins."""
        earlier = self._attributes.value(attribute, feature)
        if earlier and (earlier.amount, earlier.unit) != (value.amount, value.unit):
            earlier.warn(f"the imported file gives {quote(feature)} another {quote(attribute)}, and that one counts")
        self._attributes.add(attribute, feature, value)


def _describes_one_value(inner: dict[str, _Content]) -> bool:
    """Tell whether inner attributes are a value with its unit or the like, as in `{unit 'EUR', value 5}`."""
    if not inner or not isinstance(inner.get("unit", ""), str):
        return False
    return inner.keys() <= _DESCRIBING or inner.keys() >= {"unit", "value"}


class _Braces:
    """Parses the braces after one feature. An attribute inside another is named `outer.inner`."""

    def __init__(self, line: Line, index: int) -> None:
        self._line = line
        self._depth = 0
        self.index = index
        """Of the next token."""
        self._token = line.tokens[index]
        self.attributes: dict[str, tuple[_Content, int]] = {}
        """The content of each, and the index at which that begins."""
        self.constraints: list[Span] = []

    def read(self, outer: str | None = "") -> dict[str, _Content]:
        """Read a list of attributes in braces, and return them. `outer` is None in a list, where nothing has a name."""
        inner = {}
        for _ in self._items("}"):
            if self._token == "constraint":
                self._advance()
                self._read_constraint()
            elif self._token == "constraints":
                self._advance()
                self._read_constraint_list()
            else:
                own_name = self._line.name(self.index, "the name of an attribute")
                inner[own_name] = self._read_attribute(outer, own_name)
        return inner

    def _advance(self) -> None:
        """Go on to the next token."""
        self.index += 1
        self._token = self._line.tokens[self.index]

    def _items(self, closing: str) -> Iterator[None]:
        """Step from an opening bracket past its closing one, and pause at each item for the caller to read it."""
        self._depth += 1
        self._advance()
        while self._token != closing:
            yield
            if self._token == ",":
                self._advance()
            elif self._token != closing:
                raise self._line.expected(f'"," or "{closing}"', self.index)
        self._advance()
        self._depth -= 1

    def _read_attribute(self, outer: str | None, own_name: str) -> _Content:
        """Read an attribute from its name on, and return its content."""
        attribute = None if outer is None else self._full_name(outer, own_name)
        if attribute in self.attributes:
            raise self._line.error(f"the attribute {quote(own_name)} is repeated", self.index)
        start = self.index
        self._advance()
        content = None
        if self._token not in (",", "}"):
            start = self.index
            content = self._read_content(attribute)
        if attribute is not None:
            self.attributes[attribute] = content, start
        return content

    def _full_name(self, outer: str, own_name: str) -> str:
        """Return `outer.own_name`. A very long outer name is paid for, as each attribute inside it makes a copy."""
        if len(outer) > _USUAL_LENGTH:
            try:
                budget.spend_values(len(outer) // 10)
            except InputError as error:
                raise self._line.error(error.cause, self.index) from None
        return f"{outer}.{own_name}" if outer else own_name

    def _read_content(self, attribute: str | None) -> _Content:
        """Read the value of an attribute, or an item of a list, and return it."""
        if self._depth > limits.MARKUP_DEPTH:
            raise self._line.too_deep(limits.MARKUP_DEPTH, self.index)
        token = self._token
        if token == "{":
            return self.read(attribute)
        if token == "[":
            for _ in self._items("]"):
                self._read_content(None)
            return None
        if token in ("true", "false"):
            self._advance()
            return None
        if is_string(token):
            self._advance()
            return token[1:-1]
        return self._read_number()

    def _read_number(self) -> Fraction:
        """Read a number, perhaps with a minus, and return it."""
        start = self.index
        sign = ""
        if self._token == "-":
            sign = "-"
            self._advance()
        digits = self._token
        if not NUMBER.fullmatch(digits):
            raise self._line.expected("a number, a string, true, false, a list or attributes", start)
        self._advance()
        return Fraction(sign + digits)

    def _read_constraint_list(self) -> None:
        """Note each constraint of a list in square brackets."""
        if self._token != "[":
            raise self._line.expected('"["', self.index)
        for _ in self._items("]"):
            self._read_constraint()

    def _read_constraint(self) -> None:
        """Note the tokens up to the next comma or closing bracket that is not their own."""
        start = self.index
        depth = 0
        while self._token:
            if depth == 0 and (self._token == "," or self._token in CLOSING):
                break
            if self._token in OPENING:
                depth += 1
            elif self._token in CLOSING:
                depth -= 1
            self._advance()
        self.constraints.append(Span(self._line, start, self.index))
