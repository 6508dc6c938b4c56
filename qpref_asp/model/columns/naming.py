"""Names the value of each cell: by a plain numeral in a column of numbers with one unit, and else by its text."""

import itertools
import operator
import re
from array import array
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from qpref_asp.model.numbers import EMPTY, INFINITIES, plain
from qpref_asp.model.sizes.notation import BLANKS, Stored
from qpref_asp.model.spelling import folded

if TYPE_CHECKING:
    from qpref_asp.model.sizes.interpretation import Interpretation

_PLAIN = r"(?:-(?!0\.?0*\n))?+(?:0|[1-9][0-9]{0,99}+)(?:\.[0-9]{1,100}+)?+"
_NOT_PLAIN = re.compile(rf"(?:{_PLAIN}\n)*+([^\n]*)\n")
"""Skips lines that are plain numerals, and takes the next. So a whole column needs only a few calls."""
_FLOAT = re.compile(r"-?[0-9](?:\.[0-9]{1,30})?[eE][-+]?[0-9]{1,3}|-0\.?0*")
_FITS_BOTH_MARKS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")
_FLOAT_DIGITS = 15


def machine_numerals(texts: Sequence[str]) -> list[str] | None:
    """Return the names of texts that are all numbers as a program writes them, or blank. Else return None.

    Most large columns are such, and this is far quicker than an interpretation, which would give the same.
    """
    lines = "\n".join([*texts, "", ""])
    if lines.count("\n") != len(texts) + 1:
        return None
    special = {}
    for found in _NOT_PLAIN.finditer(lines):
        text = found[1]
        if text in BLANKS:
            special[text] = EMPTY
        elif text in INFINITIES:
            special[text] = INFINITIES[text]
        elif _FLOAT.fullmatch(text):
            special[text] = plain(Decimal(text))
        else:
            return None
    if _may_have_thousands(texts):
        return None
    names = [text.rstrip("0").rstrip(".") if text[-1:] == "0" and "." in text else text for text in texts]
    # `str` takes the mark off a stored number, which JSON writers don't know.
    return list(map(special.get, texts, map(str, names)))


def _may_have_thousands(texts: Iterable[str]) -> bool:
    """Tell whether some text such as `1.250` may be a whole number, as no other shows that the point is decimal."""
    fits_both = False
    for text in texts:
        if "." in text and not isinstance(text, Stored):
            if not _FITS_BOTH_MARKS.fullmatch(text):
                return False
            fits_both = True
    return fits_both


def numerals(texts: Sequence[str], found: "Interpretation", *, is_sized: bool) -> list[str] | None:
    """Return the names of numbers in one unit, or None for any other column.

    Unless the column `is_sized`, that is, ordered by size or compared, texts like `Room 12` are taken for names.
    """
    if found.notation.type != "number" or not found.is_usable or found.fault or found.mixes_units:
        return None
    if not is_sized:
        units = found.units
        has_one_symbol = len({unit.name for unit in units}) == 1 and all(unit.is_symbol for unit in units)
        were_stored = all(isinstance(text, Stored) for text in found.sizes)
        if found.odd or not (has_one_symbol or were_stored):
            return None
    return [plain(found.sizes[text].amount) if text in found.sizes else EMPTY for text in texts]


class Ascending(NamedTuple):
    """Distinct `numerals` from the smallest to the largest, and the `places` of some names there. Empty comes last."""

    numerals: tuple[str, ...]
    places: Sequence[int]


def ascending(names: Sequence[str]) -> Ascending:
    """Sort the names of a column of numerals."""
    filled = [name if name != EMPTY else "0" for name in names] if EMPTY in names else names
    floats = list(map(float, filled))
    codes = range(len(names)) if filled is names else [code for code, name in enumerate(names) if name != EMPTY]
    in_order = sorted(codes, key=floats.__getitem__)
    if max(map(len, names)) > _FLOAT_DIGITS and _floats_confuse(names, floats, in_order):
        in_order.sort(key=lambda code: Decimal(names[code]))
    del floats  # a million of them take room

    sorted_names = list(map(names.__getitem__, in_order))
    is_new = list(map(operator.ne, sorted_names, [None, *sorted_names]))
    places = array("I", [len(names)]) * len(names)
    for code, count in zip(in_order, itertools.accumulate(is_new), strict=True):
        places[code] = count - 1
    return Ascending(tuple(itertools.compress(sorted_names, is_new)), places)


def _floats_confuse(names: Sequence[str], floats: Sequence[float], in_order: Sequence[int]) -> bool:
    """Tell whether two different numerals are the same float."""
    neighbours = itertools.pairwise(in_order)
    return any(floats[one] == floats[other] and names[one] != names[other] for one, other in neighbours)


def spellings(names: Iterable[str], used: Collection[str]) -> list[list[str]]:
    """Return the groups of names that are spellings of one value, each with the one to keep first.

    That is the one which the instance has `used`. Where it uses two, it tells them apart, and they are no group.
    """
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(folded(name), []).append(name)
    found = []
    for group in groups.values():
        if len(group) > 1 and sum(name in used for name in group) < 2:
            found.append(sorted(group, key=lambda name: name not in used))
    return found
