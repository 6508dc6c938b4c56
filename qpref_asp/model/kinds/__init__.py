"""Has a module for each kind of instance, and the one table that lists them. A module is imported when it is used."""

import importlib
from typing import Literal

from qpref_asp.errors import InputError, no_such
from qpref_asp.model.instance import Instance

Kind = Literal["cp-net", "cpr-net", "lp-tree", "cp-theory"]
KINDS = {
    "cp-net": ("cp_net", "CPNet"),
    "cpr-net": ("cpr_net", "CPRNet"),
    "lp-tree": ("lp_tree", "LPTree"),
    "cp-theory": ("cp_theory", "CPTheory"),
}
"""The module and the class of each kind, by the word that files have for it."""
PARTS = frozenset(["preferences", "importance", "nodes"])
"""All that some kind is built from."""


def kind_named(word: str) -> type[Instance]:
    """Return the class of the kind, or refuse an unknown word."""
    if word not in KINDS:
        raise InputError(no_such("kind", word, KINDS))
    module, class_name = KINDS[word]
    kind: type[Instance] = getattr(importlib.import_module(f"{__name__}.{module}"), class_name)
    return kind


def kinds_with(part: str) -> str:
    """Return the kinds that have the part, in words for a message: "a cpr-net or a cp-theory"."""
    kinds = []
    for word in KINDS:
        if part in kind_named(word).parts:
            article = "an" if word.startswith("l") else "a"  # as it is spoken: "an el-pee tree"
            kinds.append(f"{article} {word}")
    return " or ".join(kinds)
