"""Defines the blocks that every answer is made of, and sets them as text.

A block is a line, a `Table`, or a `More` that stands for what is shown only on request. A line or a cell gets its
tone from its class: `Good`, `Bad`, `Notice`, `Title` or a plain `str`.
"""

import itertools
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence

import msgspec

MOST_ROWS = 30
"""How many rows of a long table are shown unasked."""
_NARROWEST = 20
"""The fewest columns that text is wrapped into. With less room, it runs over instead."""
_GAP = "  "
"""What stands before a table, and between its columns."""
_LINE_HANG = 2
"""How much further in than a wrapped line its continuation starts."""
_ROW_HANG = 5
"""The same for a row of a table that has a form: it starts past the row's number."""

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_NUMBER_WITH_COMMAS = r"(?<![=\w])\d{1,3}(?:,\d{3})+\b"


class Good(str):
    """A line or a cell that stands out as a yes."""


class Bad(str):
    """A line or a cell that stands out as a no."""


class Notice(str):
    """A line or a cell that stands out as a loss, a warning or a doubt."""


class Title(str):
    """A line or a cell that heads what follows."""


Rows = Sequence[Sequence[str]]


class Table(msgspec.Struct, frozen=True):
    """Rows under a head. With a `form`, text has no head and no columns: each row fills in that format string."""

    head: Sequence[str]
    rows: Rows
    form: str = ""


class More(msgspec.Struct, frozen=True):
    """Blocks that are made and shown only on request. Until then the `summary` stands for them."""

    summary: str
    rest: Callable[[], Iterable["Block"]]


Block = str | Table | More
Paint = Callable[[str, type[str]], str]
"""Takes a text and its tone, and returns what to print for it."""


def and_more(number: int, rest: Callable[[], Iterable[Block]]) -> More:
    """Return the end of a long list: "and 141 more", with the rest on request."""
    return More(f"  and {number:,} more", rest)


def capped(rows: Rows, make_table: Callable[[Rows], Table]) -> Iterator[Block]:
    """Yield a table of the first rows, and one of the others on request."""
    yield make_table(rows[:MOST_ROWS])
    if rest := rows[MOST_ROWS:]:
        yield and_more(len(rest), lambda: [make_table(rest)])


def capped_table(head: Sequence[str], rows: Rows) -> Iterator[Block]:
    """Yield the first rows under the head, and the others on request."""
    return capped(rows, lambda part: Table(head, part))


def indented(blocks: Iterable[Block]) -> list[Block]:
    """Return the blocks two spaces further in. Tables with columns are indented as it is."""
    return [_indented(block) for block in blocks]


def _indented(block: Block) -> Block:
    if isinstance(block, str):
        tone = type(block)
        return tone(f"  {block}")
    if isinstance(block, Table) and block.form:
        return msgspec.structs.replace(block, form=f"  {block.form}")
    return block


def indentation(text: str) -> int:
    """Return how many spaces the text starts with."""
    return len(text) - len(text.lstrip(" "))


def joined(blocks: Iterable[Block]) -> Iterator[Block]:
    """Yield the blocks, with neighbouring tables of the same head and form as one. A table may be made in pieces."""
    for shape, group in itertools.groupby(blocks, key=_table_shape):
        if shape is None:
            yield from group
            continue
        rows: list[Sequence[str]] = []
        for piece in group:
            assert isinstance(piece, Table)
            rows += piece.rows
        head, form = shape
        yield Table(head, rows, form)


def _table_shape(block: Block) -> tuple[Sequence[str], str] | None:
    return (block.head, block.form) if isinstance(block, Table) else None


def width(text: str) -> int:
    """Return how many columns of a terminal the text takes up."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len  # slow to import, and seldom needed

    return cell_len(text)


def _unpainted(text: str, _tone: type[str]) -> str:
    return text


class Page(msgspec.Struct, frozen=True):
    """How to set text. By default it is plain, and nothing is wrapped or cut, so a name can be copied as it stands."""

    everything: bool = False
    """Is what is shown only on request to be shown?"""
    hint: str = ""
    """What follows the summary of something that is left out."""
    columns: int | None = None
    """The width at which lines are wrapped, if any."""
    names: Collection[str] = ()
    """The names with a space or a comma, at which no line may break."""
    paint: Paint = _unpainted

    def lines(self, blocks: Iterable[Block]) -> Iterator[str]:
        """Yield the blocks as lines of text."""
        for block in joined(self._unfolded(blocks)):
            if isinstance(block, str):
                yield from self._wrapped(block, margin=indentation(block) + _LINE_HANG)
            elif isinstance(block, Table) and block.form:
                yield from self._filled_in(block)
            elif isinstance(block, Table):
                yield from self._aligned(block)

    def _unfolded(self, blocks: Iterable[Block]) -> Iterator[Block]:
        """Yield the blocks, with each `More` replaced by its rest or by its summary."""
        for block in blocks:
            if not isinstance(block, More):
                yield block
            elif self.everything:
                yield from block.rest()
            else:
                yield block.summary + self.hint

    def _filled_in(self, table: Table) -> Iterator[str]:
        """Yield the table's form once for each row."""
        margin = indentation(table.form) + _ROW_HANG
        for row in table.rows:
            yield from self._wrapped(table.form.format(*row), margin)

    def _aligned(self, table: Table) -> Iterator[str]:
        """Yield the table in columns, with a rule under its head. Only the last column is wrapped."""
        columns = zip(table.head, *table.rows, strict=True)
        *widths, last_width = [max(map(width, column)) for column in columns]
        last_start = len(_GAP) + sum(size + len(_GAP) for size in widths)
        if self.columns:
            room = max(_NARROWEST, self.columns - last_start)
            last_width = min(last_width, room)

        titles: Sequence[str] = [Title(cell) for cell in table.head]
        rule = ["-" * size for size in [*widths, last_width]]
        for *cells, last_cell in [titles, rule, *table.rows]:
            lead = self._padded(cells, widths)
            for line in self._wrapped(last_cell, margin=last_start, lead=lead, lead_width=last_start):
                yield line.rstrip(" ")

    def _padded(self, cells: Sequence[str], widths: Sequence[int]) -> str:
        """Return the start of a table's line: the cells, each painted and filled up to the next column."""
        line = _GAP
        for cell, size in zip(cells, widths, strict=True):
            padding = " " * (size - width(cell))
            line += self.paint(cell, type(cell)) + padding + _GAP
        return line

    def _wrapped(self, text: str, margin: int, lead: str = "", lead_width: int = 0) -> Iterator[str]:
        """Yield the text in lines that fit the page. The first follows the lead, and the others start at the margin.

        The lead's width is given, since the lead may hold codes for colour.
        """
        tone = type(text)
        if not self.columns or lead_width + width(text) <= self.columns or self.columns - margin < _NARROWEST:
            yield lead + self.paint(text, tone)
            return
        line = ""
        for word in self._words(text):
            overflows = lead_width + width(line + word.rstrip(" ")) > self.columns
            if overflows and line.strip(" "):
                yield lead + self.paint(line.rstrip(" "), tone)
                lead = " " * margin
                lead_width = margin
                line = ""
            line += word
        yield lead + self.paint(line, tone)

    def _words(self, text: str) -> list[str]:
        """Return the text, cut after each run of spaces and commas that is no part of a name or a number."""
        names = [name for name in self.names if name in text]
        names.sort(key=len, reverse=True)  # one name may be the start of another
        unbreakable = "|".join([*map(re.escape, names), _QUOTED, _NUMBER_WITH_COMMAS, "[^ ,]"])
        return re.findall(f"(?:{unbreakable})+[ ,]*|[ ,]+", text)


def lines(blocks: Iterable[Block]) -> Iterator[str]:
    """Yield the blocks as plain text, with no colour and no wrapping."""
    return Page().lines(blocks)
