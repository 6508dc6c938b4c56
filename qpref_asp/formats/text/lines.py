"""Defines the lines of a text file as they are parsed. Their names are tokens, which know their place."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

import msgspec

from qpref_asp.errors import InputError, Location
from qpref_asp.formats.text.syntax import Syntax
from qpref_asp.formats.text.tokens import Token
from qpref_asp.model.addends import Sum
from qpref_asp.model.names import name


class KindLine(msgspec.Struct, frozen=True):
    """A word on its own, such as `cp-net`."""

    mark: Token


class FormatLine(msgspec.Struct, frozen=True):
    """`format 1`. Its mark is the number."""

    mark: Token


class UseLine(msgspec.Struct, frozen=True):
    """`use FILE sheet SHEET as ALIAS`. Its mark is the file."""

    mark: Token
    sheet: Token | None
    alias: Token | None


class ColumnLine(msgspec.Struct, frozen=True):
    """`column COLUMN: NOTATION`. Its mark is the column."""

    mark: Token
    notation: Token


class VariableLine(msgspec.Struct, frozen=True):
    """`variable a, b: VALUES`. A value may be a range."""

    variables: list[Token]
    values: list[Token]

    @property
    def mark(self) -> Token:
        return self.variables[0]


class AttributeLine(msgspec.Struct, frozen=True):
    """`attribute NAME of VARIABLE: VALUE = AMOUNT, ...`. Its mark is the name."""

    mark: Token
    variable: Token
    values: list[Token]
    amounts: list[Token]


class LetLine(msgspec.Struct, frozen=True):
    """`let VARIABLE = SUM`. Its mark is the variable."""

    mark: Token
    addends: Sum


class If(msgspec.Struct, frozen=True):
    """The condition of a statement or of a chain."""

    keyword: Token
    formula: Syntax


class StatementLine(msgspec.Struct, frozen=True):
    """`[LABEL] VARIABLE: ORDER`, and where it applies. `nearest 50` is an order of one word."""

    label: Token | None
    variable: Token
    tiers: list[list[Token]]
    otherwise: Token | None = None
    condition: If | None = None
    regardless: Sequence[Token] = ()

    @property
    def mark(self) -> Token:
        return self.variable if self.label is None else self.label

    @property
    def words(self) -> list[Token]:
        """The words of its order."""
        return [word for tier in self.tiers for word in tier]


class ImportanceLine(msgspec.Struct, frozen=True):
    """`importance a > b`, or `a matters more than b`."""

    mark: Token
    variables: list[Token]
    condition: If | None


class TableSyntax(msgspec.Struct, frozen=True):
    """The body of a constraint that lists the tuples which it allows or forbids."""

    keyword: Token
    scope: list[Token]
    rows: list[list[Token]]


class ConstraintLine(msgspec.Struct, frozen=True):
    """`constraint LABEL: BODY`. Its mark is the keyword."""

    mark: Token
    label: Token | None
    body: TableSyntax | Syntax


class CaseLine(msgspec.Struct, frozen=True):
    """`case VALUES { ... }`, or with no values `otherwise { ... }`."""

    mark: Token
    values: list[Token]
    block: "list[Line]"


class GotoLine(msgspec.Struct, frozen=True):
    """`goto LABEL`. Its mark is the label."""

    mark: Token


class SubtreeLine(msgspec.Struct, frozen=True):
    """`subtree { ... }`."""

    mark: Token
    block: "list[Line]"


Line = (
    KindLine | FormatLine | UseLine | ColumnLine | VariableLine | AttributeLine | LetLine
    | StatementLine | ImportanceLine | ConstraintLine | CaseLine | GotoLine | SubtreeLine
)  # fmt: skip
"""Each has a `mark`: the token at which an error in the whole line is shown."""

Marks = dict[Location, Token]
"""The token for each location at which the model may find a fault. What reads a line adds its marks."""

Sort = TypeVar("Sort")


def lines_of(sort: type[Sort], lines: Sequence[Line]) -> list[Sort]:
    """Return the lines of one sort."""
    return [line for line in lines if isinstance(line, sort)]


def nested_lines(lines: Sequence[Line]) -> list[Line]:
    """Return all the lines that stand inside a tree's braces."""
    blocks = [line.block for line in lines if isinstance(line, CaseLine | SubtreeLine)]
    for block in blocks:
        blocks += [line.block for line in block if isinstance(line, CaseLine | SubtreeLine)]
    return [line for block in blocks for line in block]


def place(token: Token) -> str:
    """Return the line and the column of a token."""
    return f"{token.line}:{token.column}"


def error_at(cause: str, token: Token) -> InputError:
    """Return an error that is placed at a token."""
    return InputError(cause, place=place(token))


@contextmanager
def at(tokens: Token | Sequence[Token]) -> Iterator[None]:
    """Place an error at a token, or at the one of several that its location points to."""
    try:
        yield
    except InputError as error:
        if error.file or error.place:  # it is in a cell of a spreadsheet, or has a closer place
            raise
        if isinstance(tokens, Token):
            raise error_at(error.cause, tokens) from None
        step = error.location[0] if error.location else 0
        raise error_at(error.cause, tokens[step if isinstance(step, int) else 0]) from None


def name_at(token: Token) -> str:
    """Return the normal form of a name, or refuse it at its place."""
    with at(token):
        return name(token)
