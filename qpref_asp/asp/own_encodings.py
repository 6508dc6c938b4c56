"""What a user's own encodings get of an instance, and what they should be told about."""

import functools
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from qpref_asp.asp import library
from qpref_asp.asp.screening import code_of
from qpref_asp.errors import in_file, warn
from qpref_asp.model.instance import Instance
from qpref_asp.model.options import Options
from qpref_asp.model.provenance import OtherFacts
from qpref_asp.source import read

_ORDER_FILES = {"lexicographic.lp": "`solve` and `explain`", "lexicographic_dominance.lp": "`dominates` and `compare`"}


def _words(paths: Iterable[Path]) -> set[str]:
    words: set[str] = set()
    for path in paths:
        with in_file(str(path)):
            words.update(re.findall(r"[\w']+", code_of(read(path).text())))
    return words


@functools.cache
def _shipped_predicates() -> set[tuple[str, int]]:
    from qpref_asp.asp import syntax

    statements = syntax.parse(library.encodings([path.name for path in library.SHIPPED.glob("*.lp")], None).items())
    return {signature for each in statements for signature, _, _ in syntax.atoms(each.node)}


def passed_facts(instance: Instance, options: Options) -> list[OtherFacts]:
    """Those that the user's encodings mention, unless a shipped one has a predicate of that name."""
    if options.encodings is None or not instance.other_facts:
        return []
    mentioned = _words(library.replacements(Path(options.encodings)).values())
    return [
        each
        for each in instance.other_facts
        if each.name.lstrip("-") in mentioned and (each.name, each.arity) not in _shipped_predicates()
    ]


def warn_of_doubts(instance: Instance, options: Options) -> None:
    passed = passed_facts(instance, options)
    for each in (each for each in instance.other_facts if each not in passed and not each.helper):
        if options.encodings is None:
            why = "no shipped encoding reads it; give your own with --encodings"
        elif (each.name, each.arity) in _shipped_predicates():
            why = "the shipped encodings use that predicate for themselves; rename it"
        else:
            why = "none of your encodings reads it"
        warn(f"{each.name}/{each.arity} has no effect: {why}", each.file, each.place)
    for cause in _one_sided_changes(instance, options):
        warn(cause, str(options.encodings))


def _one_sided_changes(instance: Instance, options: Options) -> Iterator[str]:
    replaced = library.replaced(options)
    if instance.by_flips:
        if (changed := replaced & {"lexicographic.lp", "preferences.lp"}) and "flips.lp" not in replaced:
            yield (
                f"in a {instance.kind}, {min(changed)} only sets the order in which `solve` tries outcomes; "
                "to change which are optimal, and `compare`, change flips.lp too"
            )
        elif "flips.lp" in replaced and not changed:
            yield "`solve` still tries outcomes in the order of lexicographic.lp; change that too if it is slow"
    elif len(changed := replaced & _ORDER_FILES.keys()) == 1:
        (other,) = _ORDER_FILES.keys() - changed
        commands = _ORDER_FILES[other]
        yield f"you replaced {min(changed)}, but {commands} rest on {other}; change it too, or they may disagree"
