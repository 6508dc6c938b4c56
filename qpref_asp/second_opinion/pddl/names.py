"""Spells users' names as parts of PDDL's names, which have only ASCII letters in one case, digits, `-` and `_`.

A spelling has no `-`, and always follows a word and a `-`. So no name is a keyword or starts with a digit, and names
that are put together from different spellings differ.
"""

import re
from collections import Counter
from collections.abc import Collection

from anyascii import anyascii

_MOST_CHARACTERS = 40


def spellings(names: Collection[str]) -> dict[str, str]:
    """Return a different spelling for each name. Of names that look alike, all but one get `__2`, `__3` and so on."""
    stems = {name: _stem(name) for name in names}
    # A name that needs no change keeps its spelling, wherever it stands.
    uses = Counter(stem for name, stem in stems.items() if name == stem)
    spelled = {}
    for name, stem in stems.items():
        if name == stem:
            spelled[name] = stem
            continue
        uses[stem] += 1
        spelled[name] = stem if uses[stem] == 1 else f"{stem}__{uses[stem]}"
    return spelled


def _stem(name: str) -> str:
    """Return the letters and digits of a name in ASCII, with a single `_` for whatever stands between them."""
    bare = anyascii(name).lower()
    signed = re.sub(r"^-(?=[0-9])", "minus ", bare)
    words = re.findall(r"[a-z0-9]+", signed)
    return "_".join(words)[:_MOST_CHARACTERS] or "name"
