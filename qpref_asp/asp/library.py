"""Finds the encodings and follows their includes, so that a user's folder can replace any of them by name."""

import functools
import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from qpref_asp.errors import InputError, in_file, quote, suggest
from qpref_asp.model.instance import Instance
from qpref_asp.model.options import Options
from qpref_asp.source import read
from qpref_asp.watch import lazy

_PACKAGE = Path(__file__).parent.parent
# An editable install or a checkout has the folder beside the package, not inside it.
SHIPPED = _PACKAGE / "encodings" if (_PACKAGE / "encodings").is_dir() else _PACKAGE.parent / "encodings"
_ALIKE = 0.8
"""How alike two names are if one is a slip for the other. Instances may lie beside encodings, and are no slips."""


def for_best(instance: Instance) -> list[str]:
    """Return the encodings whose optimal model is the instance's best feasible outcome."""
    return [f"{instance.kind.replace('-', '_')}.lp"]


def for_flips(net: Instance, question: str) -> list[str]:
    """Return an encoding that asks about flips, and those that say what else a flip of this kind may do."""
    return [question, *net.dominance_encodings[1:]]


class Library:
    """The shipped encodings, less those that a user's folder replaces.

    Each of the user's files is read once, so all answers of one reasoner follow from the same text.
    """

    def __init__(self, folder: str | os.PathLike[str] | None = None) -> None:
        self.folder = None if folder is None else os.fspath(folder)
        self.files = {} if folder is None else files_in(Path(folder))
        """The user's files by name. Those that replace no shipped one may be included."""
        self._user_texts: dict[str, str] = {}

    def user_text(self, name: str) -> str:
        """Return the text of one of the user's files."""
        if name not in self._user_texts:
            self._user_texts[name] = read(self.files[name]).text()
        return self._user_texts[name]

    @lazy
    def changed(self) -> frozenset[str]:
        """The replaced encodings that differ from the shipped ones in more than comments and spacing."""
        return frozenset(name for name in self.files if _is_shipped(name) and self._differs(name))

    def _differs(self, name: str) -> bool:
        """Tell whether the user's file has other tokens than the shipped one of that name."""
        from qpref_asp.asp.lexing import tokens

        with in_file(str(self.files[name])):
            return tokens(self.user_text(name)) != tokens(_shipped_text(name))

    def misnamed(self) -> dict[str, str]:
        """Return the user's files that nothing reads but that are named much like a shipped one, with its name."""
        strays = {name for name in self.files if not _is_shipped(name)}
        if not strays:
            return {}
        import difflib

        unreplaced = [Path(name).stem for name in files_in(SHIPPED) if name not in self.files]
        misnamed = {}
        for name in sorted(strays):
            nearest = difflib.get_close_matches(Path(name).stem.lower(), unreplaced, n=1, cutoff=_ALIKE)
            if nearest and not self._is_included(name):
                misnamed[name] = f"{nearest[0]}.lp"
        return misnamed

    def _is_included(self, name: str) -> bool:
        """Tell whether a replaced encoding includes one of the user's files, also by way of others."""
        replaced = [each for each in self.files if _is_shipped(each)]
        return str(self.files[name]) in self.texts(replaced)

    def texts(self, names: Iterable[str]) -> dict[str, str]:
        """Return the text of each named encoding and of those that it includes, by path, included ones first."""
        texts: dict[str, str] = {}
        seen = set()

        def visit(name: str) -> None:
            """Add an encoding after those that it includes, unless it has been seen."""
            if name in seen:
                return
            seen.add(name)
            path = str(self.files.get(name, SHIPPED / name))
            text, includes = self._user_encoding(name) if name in self.files else _shipped_encoding(name)
            for included in includes:
                if included not in self.files and not _is_shipped(included):
                    raise InputError(f"there is no encoding {quote(included)} to include", file=path)
                visit(included)
            texts[path] = text

        for name in names:
            visit(name)
        if "constraints.lp" in seen:
            visit("sums.lp")  # a user's copy of constraints.lp may be older than it
        return texts

    def _user_encoding(self, name: str) -> tuple[str, Iterable[str]]:
        """Return the screened text of a user's file without its includes, and the names that those give."""
        from qpref_asp.asp.includes import without_includes
        from qpref_asp.asp.screening import screened

        with in_file(str(self.files[name])):
            text, includes = without_includes(self.user_text(name))
            return screened(text, steps=True), includes


class Setup(NamedTuple):
    """All that says how to ground and solve: the options, the encodings, and the form that constraints take."""

    options: Options
    library: Library
    merged_tables: bool = True
    """Are rows merged, and tables of two columns left to pairs.lp? If not, each cell is a fact."""
    scaled_sums: bool = True
    """Is each comparison one ladder of small amounts? If not, it keeps its variables, attributes and factors."""
    comparisons_as_sets: bool = True
    """Is a ladder of one variable given as the set of values that meet it?"""
    ground_clauses: bool = False
    """Do formulas go to the solver as ground rules, past formulas.lp?"""


def files_in(folder: Path) -> dict[str, Path]:
    """Return the encodings in a user's folder by name, or refuse a folder that would have no effect."""
    if not folder.is_dir():
        raise InputError("there is no such folder of encodings", file=str(folder))
    found = {path.stem + ".lp": path for path in folder.iterdir() if path.suffix.lower() == ".lp"}
    shipped = sorted(path.name for path in SHIPPED.glob("*.lp"))
    if found.keys().isdisjoint(shipped):
        hint = suggest(min(found, default=""), shipped)
        raise InputError(f"no file here has the name of a shipped encoding{hint}", file=str(folder))
    return found


def _is_shipped(name: str) -> bool:
    """Tell whether the package has an encoding of that name."""
    return (SHIPPED / name).is_file()


@functools.cache
def _shipped_text(name: str) -> str:
    """Return the text of a shipped encoding."""
    return read(SHIPPED / name).text()


@functools.cache
def _shipped_encoding(name: str) -> tuple[str, Iterable[str]]:
    """Return the text of a shipped encoding without its includes, and the names that those give.

    In these files an include has a line to itself. So they need no lexer, and most runs are spared loading one.
    """
    lines = []
    includes = []
    for line in _shipped_text(name).split("\n"):
        if line.startswith("#include"):
            _, included, _ = line.split('"')
            includes.append(included)
            lines.append("")  # so that clingo's messages give the right lines
        else:
            lines.append(line)
    return "\n".join(lines), includes
