"""Prints an answer's words and tables. A run that prints JSON never loads this, nor the display."""

import itertools
import os
import shutil
import sys
from collections.abc import Iterable

from qpref_asp.cli.shared import terminal
from qpref_asp.display import layout
from qpref_asp.model.instance import Instance

_COLOURS: dict[type[str], str] = {layout.Good: "1;32", layout.Bad: "1;31", layout.Notice: "33", layout.Title: "1"}
_fragile_names: set[str] = set()


def show(blocks: Iterable[layout.Block], *, everything: bool = False) -> None:
    """A terminal gets colour, and lines of its width. A file or a pipe gets neither."""
    columns = _columns()
    paint = _coloured if columns is not None and _takes_colour() else lambda text, _: terminal.safe(text)
    lines = layout.Page(everything, " (--all lists them)", columns, _fragile_names, paint).lines(blocks)
    while piece := list(itertools.islice(lines, 10_000)):
        terminal.write("\n".join(piece))


def keep_names_whole(instance: Instance) -> None:
    if _columns():
        values = set(instance.vocabulary.domains.values())
        names = itertools.chain(instance.variables, instance.auxiliary_names, instance.constraint_names, *values)
        _fragile_names.update(name for name in names if " " in name or "," in name)


def _columns() -> int | None:
    """None unless the output is a terminal."""
    if not (sys.stdout and sys.stdout.isatty()):
        return None
    return shutil.get_terminal_size().columns


def _takes_colour() -> bool:
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    # The old console of Windows would print the codes. The terminals that obey them set one of these.
    return sys.platform != "win32" or not {"WT_SESSION", "TERM", "TERM_PROGRAM"}.isdisjoint(os.environ)


def _coloured(text: str, tone: type[str]) -> str:
    safe = terminal.safe(text)
    return f"\x1b[{_COLOURS[tone]}m{safe}\x1b[0m" if text and tone in _COLOURS else safe
