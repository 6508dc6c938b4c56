"""Finds the encodings and follows their includes, so that a user's folder can replace any of them by name."""

import functools
import os
from collections.abc import Collection, Iterable, Set
from pathlib import Path

from qpref_asp.asp.screening import screened, without_includes
from qpref_asp.errors import InputError, in_file, quote, suggest
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import flip_net
from qpref_asp.model.options import Options
from qpref_asp.source import read

_PACKAGE = Path(__file__).parent.parent
# An editable install or a checkout has the folder beside the package, not inside it.
SHIPPED = _PACKAGE / "encodings" if (_PACKAGE / "encodings").is_dir() else _PACKAGE.parent / "encodings"


def for_best(instance: Instance) -> list[str]:
    return [f"{instance.kind.replace('-', '_')}.lp"]


def for_dominance(instance: Instance, pruning: Collection[str]) -> list[str]:
    """With the pruning rules that are safe for the instance."""
    if (net := flip_net(instance)) is None:
        return list(instance.dominance_encodings)
    unsafe = () if net.acyclic and not net.has_leaps else ("forward", "late")
    return [*instance.dominance_encodings, *(f"prune_{rule}.lp" for rule in pruning if rule not in unsafe)]


def for_flips(net: Instance, question: str) -> list[str]:
    """An encoding that asks about flips, and those that say what else a flip of this kind may do."""
    return [question, *net.dominance_encodings[1:]]


def encodings(names: Iterable[str], folder: str | os.PathLike[str] | None) -> dict[str, str]:
    """The text of each named encoding and of those that it includes, by path, included ones first."""
    own = {} if folder is None else replacements(Path(folder))
    texts: dict[str, str] = {}
    seen = set()

    def visit(name: str) -> None:
        if name in seen:
            return
        seen.add(name)
        path = own.get(name, SHIPPED / name)
        text, includes = _parts(path) if name in own else _shipped_parts(path)
        if name in own:
            with in_file(str(path)):
                text = screened(text, steps=True)
        for included in includes:
            if included not in own and not (SHIPPED / included).is_file():
                raise InputError(f"there is no encoding {quote(included)} to include", file=str(path))
            visit(included)
        texts[str(path)] = text

    for name in names:
        visit(name)
    if "constraints.lp" in seen:
        visit("sums.lp")  # a user's copy of constraints.lp may be older than it
    return texts


def _parts(path: Path) -> tuple[str, Iterable[str]]:
    with in_file(str(path)):
        return without_includes(read(path).text())


_shipped_parts = functools.cache(_parts)


def replaced(options: Options) -> Set[str]:
    """The names of the encodings that the user has replaced."""
    return set() if options.encodings is None else replacements(Path(options.encodings)).keys()


def touches(options: Options, names: Iterable[str]) -> bool:
    """Has the user changed one of these encodings, or one that they include?"""
    return options.encodings is not None and not all(
        Path(path).parent == SHIPPED for path in encodings(names, options.encodings)
    )


def replacements(folder: Path) -> dict[str, Path]:
    if not folder.is_dir():
        raise InputError("there is no such folder of encodings", file=str(folder))
    found = {path.stem + ".lp": path for path in folder.iterdir() if path.suffix.lower() == ".lp"}
    shipped = sorted(path.name for path in SHIPPED.glob("*.lp"))
    if not found.keys() & shipped:
        hint = suggest(min(found, default=""), shipped)
        raise InputError(f"no file here has the name of a shipped encoding{hint}", file=str(folder))
    return found
