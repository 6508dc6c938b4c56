"""Which facts reach a user's own encodings, beyond those that the shipped ones get."""

import functools
import re

from qpref_asp.asp.lexing import code_of
from qpref_asp.asp.library import SHIPPED, Library
from qpref_asp.errors import in_file, warn
from qpref_asp.model.instance import Instance
from qpref_asp.model.provenance import OtherFacts

_CONSTRAINT_ATOM = re.compile(
    r"""
    \b (?: allowed | forbidden | cell | conflict    # of tables
         | require | among                          # of formulas
         | at_most | below | amount                 # of sums
       ) \s* \(
    """,
    re.VERBOSE,
)
_PREDICATES_OF_TOTALS = {
    ("aim", 3),
    ("adds", 3),
    ("heading", 3),
    ("wants", 3),
    ("over", 2),
    ("reach", 2),
    ("outdoes", 1),
}


def passed_facts(instance: Instance, library: Library) -> list[OtherFacts]:
    """Return the instance's other facts that the user's encodings mention, but for those of a shipped predicate."""
    if not library.files or not instance.other_facts:
        return []
    words = _words_of_user_encodings(library)
    passed = []
    for facts in instance.other_facts:
        is_mentioned = facts.name.lstrip("-") in words
        if is_mentioned and not _is_reserved(facts, instance):
            passed.append(facts)
    return passed


def order_reads_constraints(instance: Instance, library: Library) -> bool:
    """Tell whether the encodings of dominance mention a fact of the constraints. The shipped ones mention none."""
    for path, text in library.texts(instance.dominance_encodings).items():
        with in_file(path):
            if _CONSTRAINT_ATOM.search(code_of(text)):
                return True
    return False


def warn_of_unread_facts(instance: Instance, library: Library) -> None:
    """Warn of each predicate that neither the instance's rules nor any encoding reads."""
    passed = passed_facts(instance, library)
    for facts in instance.other_facts:
        if facts in passed or facts.helper:
            continue
        if library.folder is None:
            why = "no shipped encoding reads it; give your own with --encodings"
        elif _is_reserved(facts, instance):
            why = "the shipped encodings use that predicate for themselves; rename it"
        else:
            why = "none of your encodings reads it"
        warn(f"{facts.name}/{facts.arity} has no effect: {why}", facts.file, facts.place)


def _words_of_user_encodings(library: Library) -> set[str]:
    """Return the words in the user's files, outside comments and strings."""
    words: set[str] = set()
    for name, path in library.files.items():
        with in_file(str(path)):
            code = code_of(library.user_text(name))
        words.update(re.findall(r"[\w']+", code))
    return words


def _is_reserved(facts: OtherFacts, instance: Instance) -> bool:
    """Tell whether the shipped encodings use the facts' predicate. Those of totals are free where there are none."""
    signature = (facts.name, facts.arity)
    if signature in _PREDICATES_OF_TOTALS and not instance.totals:
        return False
    return signature in _shipped_predicates()


@functools.cache
def _shipped_predicates() -> set[tuple[str, int]]:
    """Return the name and arity of each predicate in the shipped encodings."""
    from qpref_asp.asp import syntax

    texts = Library().texts(path.name for path in SHIPPED.glob("*.lp"))
    statements = syntax.parse(texts.items())
    return {atom.signature for statement in statements for atom in syntax.atoms(statement.node)}
