"""Reads versions, such as `3.12`, `v1.2.3` and `2.0rc1`, as whole numbers that are in the same order."""

import re
from decimal import Decimal

from qpref_asp.model.sizes.notation import Readings, Size, Unit

_VERSION = re.compile(
    r"(?:(?P<word>[^\W\d]+) )?v?(?P<release>\d{1,9}(?:\.\d{1,9}){0,5})"
    r"(?:[-._ ]?(?P<stage>dev|alpha|a|beta|b|rc|post)[-._ ]?(?P<count>\d{1,9})?)?(?:\+[\w.-]+)?"
)
_STAGES = {"dev": 0, "alpha": 1, "a": 1, "beta": 2, "b": 2, "rc": 3, None: 4, "post": 5}
_PARTS = 6
_DIGITS = 9


def version_readings(text: str) -> Readings:
    """Return the size of a version. A word before it, as in `Python 3.12`, is its unit."""
    version = _VERSION.fullmatch(text.lower())
    if version is None:
        return {}
    release = version["release"].split(".")
    release += ["0"] * (_PARTS - len(release))
    parts = [*release, str(_STAGES[version["stage"]]), version["count"] or "0"]
    amount = Decimal("".join(part.zfill(_DIGITS) for part in parts))
    word = version["word"] or ""
    return {"": Size(amount, Unit(word, "version", qualifier=word))}
