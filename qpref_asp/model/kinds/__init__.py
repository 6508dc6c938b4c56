"""Has a module for each kind of instance, and the one table that lists them."""

from typing import Literal

from qpref_asp.errors import InputError, no_such
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.cp_net import CPNet
from qpref_asp.model.kinds.cp_theory import CPTheory
from qpref_asp.model.kinds.cpr_net import CPRNet
from qpref_asp.model.kinds.lp_tree import LPTree

Kind = Literal["cp-net", "cpr-net", "lp-tree", "cp-theory"]
KINDS: dict[str, type[Instance]] = {cls.kind: cls for cls in (CPNet, CPRNet, LPTree, CPTheory)}
"""The class of each kind, by the word that files have for it."""


def kind_named(word: str) -> type[Instance]:
    """Return the class of the kind, or refuse an unknown word."""
    if word not in KINDS:
        raise InputError(no_such("kind", word, KINDS))
    return KINDS[word]


def kinds_with(part: str) -> str:
    """Return the kinds that have the part, in words for a message: "a cpr-net or a cp-theory"."""
    kinds = []
    for word, cls in KINDS.items():
        if part in cls.parts:
            article = "an" if word.startswith("l") else "a"  # as it is spoken: "an el-pee tree"
            kinds.append(f"{article} {word}")
    return " or ".join(kinds)
