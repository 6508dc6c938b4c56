"""The attributes of UVL's features. Only numbers and constraints bear on what can be configured."""

from fractions import Fraction

from qpref_asp import budget, limits
from qpref_asp.errors import InputError, quote, warn
from qpref_asp.formats.uvl.lines import NUMBER, Line
from qpref_asp.model.sums import Attributes

_OPENING, _CLOSING = frozenset("([{"), frozenset(")]}")
_USUAL_LENGTH = 100


def _inner_name(outer: str, own: str, line: Line, index: int) -> str:
    """Return `outer.own`. A very long outer name is paid for, as each attribute inside it makes a copy."""
    if len(outer) > _USUAL_LENGTH:
        try:
            budget.spend_values(len(outer) // 10)
        except InputError as error:
            raise line.error(error.cause, index) from None
    return f"{outer}.{own}" if outer else own


class AttributeReader:
    """One attribute inside another is named `outer.inner`."""

    def __init__(self) -> None:
        self.constraints: list[tuple[Line, int, int]] = []
        """Each with the range of its tokens. They may name features that come later."""
        self._numbers: dict[str, dict[str, dict[str, Fraction]]] = {}
        self._others: dict[str, tuple[Line, int]] = {}  # where each first has a value that is no number
        self._feature, self._seen = "", set[str]()

    def read(self, feature: str, line: Line, index: int) -> int:
        """From a "{" to the index after its "}"."""
        self._feature, self._seen = feature, set()
        return self._value(line, index, "", 0)

    def numbers(self, file: str) -> Attributes:
        """An attribute that is only sometimes a number is left out, as its sum would be a guess."""
        for key in (key for key in self._numbers if key in self._others):
            line, index = self._others[key]
            warn(f"{quote(key)} is a number elsewhere but not here, so it has no sum", file, line.place(index))
        return {key: amounts for key, amounts in self._numbers.items() if key not in self._others}

    def require_numbers(self, key: str) -> None:
        if key in self._others:
            line, index = self._others[key]
            raise line.error(f"a constraint adds up {quote(key)}, but here it is no number", index)

    def _value(self, line: Line, index: int, key: str | None, depth: int) -> int:
        """`key` is None within a list, where nothing has a name."""
        tokens = line.tokens
        if depth > limits.MARKUP_DEPTH:
            raise line.error(limits.exceeded(limits.MARKUP_DEPTH, "levels of nesting").cause, index)
        negative = tokens[index] == "-"
        if NUMBER.fullmatch(digits := tokens[index + negative]):
            if key:
                self._numbers.setdefault(key, {})[self._feature] = {"true": Fraction("-" * negative + digits)}
            return index + negative + 1
        if key:
            self._others.setdefault(key, (line, index))
        if (token := tokens[index]) in ("true", "false") or (len(token) > 1 and token[0] in "\"'"):
            return index + 1
        if token not in ("{", "["):
            raise line.expected("a number, a string, true, false, a list or attributes", index)
        closing, start = "}" if token == "{" else "]", index
        while index == start or tokens[index] == ",":
            if tokens[index := index + 1] == closing:
                break
            inner = self._attribute if token == "{" else self._value
            index = inner(line, index, key if token == "{" else None, depth + 1)
        if tokens[index] != closing:
            raise line.expected(f'"," or "{closing}"', index)
        return index + 1

    def _attribute(self, line: Line, index: int, outer: str | None, depth: int) -> int:
        tokens = line.tokens
        if tokens[index] == "constraint":
            return self._constraint(line, index + 1)
        if tokens[index] == "constraints":
            return self._constraint_list(line, index + 1)
        own = line.name(index, "the name of an attribute")
        key = None if outer is None else _inner_name(outer, own, line, index)
        if key in self._seen:
            raise line.error(f"the attribute {quote(own)} is repeated", index)
        self._seen.update([key] if key else [])
        if tokens[index + 1] not in (",", "}"):
            return self._value(line, index + 1, key, depth)
        if key:
            self._others.setdefault(key, (line, index))
        return index + 1

    def _constraint_list(self, line: Line, index: int) -> int:
        if line.tokens[index] != "[":
            raise line.expected('"["', index)
        start = index
        while index == start or line.tokens[index] == ",":
            if line.tokens[index := index + 1] != "]":
                index = self._constraint(line, index)
        if line.tokens[index] != "]":
            raise line.expected('"," or "]"', index)
        return index + 1

    def _constraint(self, line: Line, start: int) -> int:
        index, depth = start, 0
        while (token := line.tokens[index]) and (depth or (token != "," and token not in _CLOSING)):
            depth += (token in _OPENING) - (token in _CLOSING)
            index += 1
        self.constraints.append((line, start, index))
        return index
