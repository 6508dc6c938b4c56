"""Which facts reach a user's own encodings, beyond those that the shipped ones get."""

import functools
import re

from qpref_asp.asp.library import SHIPPED, Library
from qpref_asp.asp.screening import code_of
from qpref_asp.errors import in_file, warn
from qpref_asp.model.instance import Instance
from qpref_asp.model.provenance import OtherFacts

_CONSTRAINT_FACT = re.compile(r"\b(allowed|forbidden|cell|conflict|require|among|at_most|below|amount)\s*\(")


_OF_TOTALS = {("aim", 3), ("adds", 3), ("heading", 3), ("wants", 3), ("over", 2), ("reach", 2), ("outdoes", 1)}


def passed_facts(instance: Instance, library: Library) -> list[OtherFacts]:
    """Return those that the user's encodings mention, unless a shipped one has a predicate of that name."""
    if not library.files or not instance.other_facts:
        return []
    mentioned = _words(library)
    return [
        each
        for each in instance.other_facts
        if each.name.lstrip("-") in mentioned and (each.name, each.arity) not in _shipped_predicates(instance)
    ]


def order_reads_constraints(instance: Instance, library: Library) -> bool:
    """Tell whether the encodings of dominance mention a fact of the constraints. The shipped ones mention none."""
    for path, text in library.texts(instance.dominance_encodings).items():
        with in_file(path):
            if _CONSTRAINT_FACT.search(code_of(text)):
                return True
    return False


def warn_of_unread_facts(instance: Instance, library: Library) -> None:
    """Warn of each predicate that neither the instance's own rules nor any encoding reads."""
    passed = passed_facts(instance, library)
    for each in instance.other_facts:
        if each in passed or each.helper:
            continue
        if library.folder is None:
            why = "no shipped encoding reads it; give your own with --encodings"
        elif (each.name, each.arity) in _shipped_predicates(instance):
            why = "the shipped encodings use that predicate for themselves; rename it"
        else:
            why = "none of your encodings reads it"
        warn(f"{each.name}/{each.arity} has no effect: {why}", each.file, each.place)


def _words(library: Library) -> set[str]:
    words: set[str] = set()
    for name, path in library.files.items():
        with in_file(str(path)):
            words.update(re.findall(r"[\w']+", code_of(library.own_text(name))))
    return words


def _shipped_predicates(instance: Instance) -> set[tuple[str, int]]:
    """Return the predicates of the shipped encodings. Those of totals are free where there are none."""
    return _all_predicates() if instance.totals else _all_predicates() - _OF_TOTALS


@functools.cache
def _all_predicates() -> set[tuple[str, int]]:
    from qpref_asp.asp import syntax

    statements = syntax.parse(Library().texts(path.name for path in SHIPPED.glob("*.lp")).items())
    return {signature for each in statements for signature, _, _ in syntax.atoms(each.node)}
