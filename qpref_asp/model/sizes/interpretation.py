"""Finds the one way to read all the cells of a column: first their type, then their style, and then their unit."""

import itertools
import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from qpref_asp.errors import quote
from qpref_asp.model.numbers import EXACT
from qpref_asp.model.sizes.notation import BLANKS, NO_UNIT, Dialect, Doubt, Notation, Readings, Size, Unit
from qpref_asp.model.sizes.quantities import is_bracketed
from qpref_asp.model.sizes.readers import TYPES, readings
from qpref_asp.model.sizes.styles import Style, settled_style
from qpref_asp.model.sizes.units import unit_of
from qpref_asp.watch import checkpoint

ODD_SHARE = 0.25
"""The most of a column's filled cells that may have no size."""
_SAMPLE = 256
_BETWEEN_CHECKPOINTS = 4_096

Sizes = dict[str, Size]


class Interpretation(NamedTuple):
    """What the distinct texts of a column are as values of one type. Blank ones play no part."""

    notation: Notation
    sizes: Sizes
    """The size of each text that has one. All are of one dimension."""
    odd: list[str]
    """The texts that have none."""
    is_usable: bool
    """Have enough of the cells a size?"""
    styles_agree: bool = False
    """Has it no evidence for a style, but the same order in either?"""
    fault: Doubt | None = None
    """Why the sizes can't be relied on."""
    doubts: tuple[Doubt, ...] = ()
    """What was presumed."""

    @property
    def unit(self) -> Unit:
        """The unit of the first cell whose amount needs one."""
        return next(iter(self.units), NO_UNIT)

    @property
    def units(self) -> Collection[Unit]:
        """The distinct units. Zero and infinity are the same in any, so theirs count only if there is no other."""
        sizes = self.sizes.values()
        return _distinct_units(filter(_needs_a_unit, sizes)) or _distinct_units(sizes)

    @property
    def mixes_units(self) -> bool:
        return len({unit.factor for unit in self.units}) > 1


def interpret(counts: Mapping[str, int], stated: Notation | None, dialect: Dialect) -> Interpretation:
    """Return the best reading of a column, given how often it has each text, and perhaps a `column` line."""
    filled = Counter({text: number for text, number in counts.items() if text not in BLANKS})
    if stated is not None and stated.type == "text":
        return Interpretation(stated, {}, list(filled), is_usable=False)
    if stated is not None:
        return _as_type(filled, stated, dialect, is_stated=True)
    if not filled:
        return Interpretation(Notation("number"), {}, [], is_usable=True)

    sample = _sample(filled)
    best = None
    for type_name in TYPES:
        # Nearly every number is a version too, so one mistyped cell would make a column of versions.
        if type_name == "version" and best is not None and best.is_usable and not _may_be_versions(best.sizes):
            break
        if not _suits(sample, type_name) or (type_name == "time" and _are_race_times(sample)):
            continue
        found = _as_type(filled, Notation(type_name), dialect)
        if best is None or _odd_cells(found, filled) < _odd_cells(best, filled):
            best = found
        if not best.odd:
            break
    if best is None:
        odd = [text for text in dict.fromkeys(sample) if not readings(text, "number")]
        return Interpretation(Notation("text"), {}, odd, is_usable=False)
    return best


def _sample(filled: Counter[str]) -> list[str]:
    """Return some of the cells, each text about as often as the column has it."""
    step = 1 + filled.total() // _SAMPLE
    return list(itertools.islice(filled.elements(), 0, None, step))


def _suits(sample: list[str], type_name: str) -> bool:
    """Tell whether the type is worth trying on every cell: it reads half of the sample."""
    read = sum(number for text, number in Counter(sample).items() if readings(text, type_name))
    return 2 * read >= len(sample)


def _may_be_versions(dates: Iterable[str]) -> bool:
    """Tell whether all texts are like `1.2.24`, and some lack the zeros that a program would give a date."""
    lengths = {len(text) if re.fullmatch(r"\d\d?\.\d\d?\.\d\d", text) else 0 for text in dates}
    return 0 not in lengths and min(lengths, default=8) < 8


def _are_race_times(sample: list[str]) -> bool:
    """Tell whether `22:15` stands beside `1:02:10`, as on a stopwatch, which drops the hours when it has none."""
    shapes = {re.sub(r"\d", "0", text) for text in sample}
    return "0:00:00" in shapes and "00:00" in shapes


def _odd_cells(found: Interpretation, filled: Counter[str]) -> int:
    return sum(filled[text] for text in found.odd)


def _as_type(filled: Counter[str], notation: Notation, dialect: Dialect, *, is_stated: bool = False) -> Interpretation:
    """Return the texts as values of one type."""
    by_style: dict[str, Readings] = {}
    for place, text in enumerate(filled):
        if place % _BETWEEN_CHECKPOINTS == 0:
            checkpoint()
        by_style[text] = readings(text, notation.type, stated=is_stated)

    style = Style(notation.style) if notation.style else settled_style(notation.type, by_style, dialect, is_stated)
    sizes = _in_style(by_style, style.name or next(iter(style.rivals), ""), strictly=bool(notation.style))
    styles_agree = bool(style.rivals) and _have_one_order(by_style, *style.rivals)
    doubts = [style.doubt] if style.doubt and style.name else []
    fault = None if style.name else style.doubt

    if notation.type == "date" and not is_stated and _may_be_versions(sizes):
        text = next(iter(sizes))
        remedies = (Notation("date", style.name), Notation("version"))
        doubts.append(Doubt(text, f"has {quote(text)}, which is taken as a date, but may be a version", remedies))
    if notation.type == "number":
        doubts += _count_billions(sizes)
        doubts += _undo_brackets(sizes)
        doubts += _lend_unit(sizes, filled)
        if currencies := _two_currencies(sizes):
            fault, styles_agree = currencies, False
    sizes = _of_the_main_dimension(sizes, filled)
    _multiply_counts(sizes)

    odd = [text for text in filled if text not in sizes]
    is_usable = sum(filled[text] for text in odd) <= ODD_SHARE * filled.total()
    found = Notation(notation.type, style.name)
    return Interpretation(found, sizes, odd, is_usable, styles_agree, fault, tuple(doubts))


def _in_style(by_style: Mapping[str, Readings], style: str, *, strictly: bool) -> Sizes:
    """Return each text's size in a style. Unless `strictly`, a text that fits only another style is read in that."""
    sizes = {}
    for text, found in by_style.items():
        size = found.get("") or found.get(style)
        if size is None and not strictly:
            size = next((found[other] for other in found if other != "ymd"), None)
        if size is not None:
            sizes[text] = size
    return sizes


def _have_one_order(by_style: Mapping[str, Readings], one: str, other: str) -> bool:
    """Tell whether the texts have the same order, and the same ties, in both styles."""
    firsts = _in_style(by_style, one, strictly=False)
    seconds = _in_style(by_style, other, strictly=False)
    pairs = sorted({(firsts[text].in_base_unit, seconds[text].in_base_unit) for text in firsts})
    return all(low[0] < high[0] and low[1] < high[1] for low, high in itertools.pairwise(pairs))


def _needs_a_unit(size: Size) -> bool:
    return size.amount != 0 and size.amount.is_finite()


def _distinct_units(sizes: Iterable[Size]) -> Collection[Unit]:
    """Return each unit once. Cells that are spelled alike share one object, and a fraction is slow to hash."""
    by_identity = {id(size.unit): size.unit for size in sizes}
    return dict.fromkeys(by_identity.values())


def _undo_brackets(sizes: Sizes) -> list[Doubt]:
    """Make the numbers positive if all stand in brackets and are no money, as counts of reviews do."""
    bracketed = []
    for text, size in sizes.items():
        if size.amount != 0:
            if size.unit.is_money or not is_bracketed(text):
                return []
            bracketed.append(text)
    for text in bracketed:
        sizes[text] = Size(sizes[text].amount.copy_abs(), sizes[text].unit)
    return [Doubt(text, "has all its numbers in brackets, so they are not taken as negative") for text in bracketed[:1]]


def _count_billions(sizes: Sizes) -> list[Doubt]:
    """Take `B` beside `M` for billions and not bytes, and `m` beside `bn` for millions and not metres."""
    names = {unit.name for unit in _distinct_units(sizes.values())}
    short, long = ("B", "bn") if {"B", "M"} <= names and "G" not in names else ("m", "M")
    if short not in names or (short == "m" and "bn" not in names):
        return []
    unit, _ = unit_of("", long)
    texts = [text for text, size in sizes.items() if size.unit.name == short]
    sizes.update({text: Size(sizes[text].amount, unit) for text in texts})
    return [Doubt(texts[0], f"has {quote(texts[0])}, which is taken as billions")] if short == "B" else []


def _lend_unit(sizes: Sizes, filled: Counter[str]) -> list[Doubt]:
    """Give bare numbers the one unit of the other cells, if that is a currency or most cells have it."""
    with_unit = [text for text, size in sizes.items() if size.unit.name]
    bare = [text for text, size in sizes.items() if not size.unit.name and _needs_a_unit(size)]
    units = _distinct_units(sizes[text] for text in with_unit)
    if not bare or len({(unit.dimension, unit.factor) for unit in units}) != 1:
        return []
    unit = next(iter(units))
    if unit.measure == "share" or unit.dimension == NO_UNIT.dimension:  # 0.5 may be 50%, and 950 is less than 1.2k
        return []
    is_usual = sum(filled[text] for text in with_unit) > sum(filled[text] for text in bare)
    if not is_usual and not (unit.is_money and not unit.qualifier):
        return []
    for text in bare:
        sizes[text] = Size(sizes[text].amount, unit._replace(is_symbol=False))
    return [Doubt(bare[0], f"has numbers without a unit, such as {quote(bare[0])}; they count as {unit.name}")]


def _two_currencies(sizes: Sizes) -> Doubt | None:
    """Return the fault of a column that has more than one currency."""
    first_of = {}
    for text, size in sizes.items():
        if size.unit.is_money and size.unit.measure not in first_of:
            first_of[size.unit.measure] = text
    if len(first_of) < 2:
        return None
    one, other, *_ = first_of.values()
    return Doubt(other, f"has {quote(one)} and {quote(other)}, and currencies are never converted; give all in one")


def _of_the_main_dimension(sizes: Sizes, filled: Counter[str]) -> Sizes:
    """Return those sizes that can be converted into the unit of the most cells."""
    cells = Counter[tuple[str, str]]()
    for text, size in sizes.items():
        if size.unit.name or _needs_a_unit(size):
            cells[size.unit.dimension] += filled[text]
    if len(cells) < 2:
        return sizes
    ((main, _),) = cells.most_common(1)
    return {
        text: size
        for text, size in sizes.items()
        if size.unit.dimension == main or not (size.unit.name or _needs_a_unit(size))
    }


def _multiply_counts(sizes: Sizes) -> None:
    """Spell out `k` and `M` where only some cells have them, as in `950`, `1.2k` and `3M`."""
    units = _distinct_units(filter(_needs_a_unit, sizes.values()))
    if any(unit.measure for unit in units) or len({unit.factor for unit in units}) < 2:
        return
    smallest = min(units, key=lambda unit: unit.factor)
    name = smallest.name if smallest.factor == 1 else smallest.qualifier
    plain = Unit(name, qualifier=smallest.qualifier, is_symbol=False)
    for text, size in sizes.items():
        sizes[text] = Size(EXACT.multiply(size.amount, size.unit.factor.numerator), plain)
