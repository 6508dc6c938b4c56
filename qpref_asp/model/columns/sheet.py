"""A column of a spreadsheet: its cells as codes into their distinct texts, each of which is read once."""

import itertools
from array import array
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar, NamedTuple

from qpref_asp.errors import InputError, warn
from qpref_asp.model.columns import doubts as doubting
from qpref_asp.model.columns import naming
from qpref_asp.model.columns.base import Column
from qpref_asp.model.columns.cells import Cells, LongCells, Whereabouts, coded, stripped, texts_at
from qpref_asp.model.columns.domains import TypedValues
from qpref_asp.model.columns.use import Use
from qpref_asp.model.numbers import EMPTY
from qpref_asp.model.orders import Order
from qpref_asp.model.sizes.notation import POINT, Dialect, Doubt, Notation, Stored
from qpref_asp.model.sizes.scales import NUMBERS, NumeralScale, Scale
from qpref_asp.model.spelling import folded, text_name
from qpref_asp.watch import lazy

_MACHINE_NOTATIONS = (None, NUMBERS, Notation("number", POINT))


class _Coded(NamedTuple):
    codes: Sequence[int]
    texts: Sequence[str]
    machine_numerals: Sequence[str] | None


class _Named(NamedTuple):
    names: Sequence[str]
    are_numerals: bool
    spellings: Sequence[Sequence[str]] = ()
    """The groups of texts that were made one value."""


class SheetColumn(Column):
    """Cells whose values depend on what the instance does with them, which is their `use`."""

    has_header: ClassVar[bool] = True

    def __init__(
        self, name: str, cells: Cells, whereabouts: Whereabouts, use: Use, stated: Notation | None, dialect: Dialect
    ) -> None:
        super().__init__(name, stated, dialect)
        self.cells = cells
        self.whereabouts = whereabouts
        self.use = use
        self._told: set[Doubt] = set()
        self.computed: dict[tuple[str, str], SheetColumn] = {}
        """The columns that were computed from this one, by their names and their formulas."""

    def is_beside(self, other: "SheetColumn") -> bool:
        """Tell whether the other column is of the same spreadsheet."""
        return self.whereabouts.row_numbers is other.whereabouts.row_numbers

    # Its cells

    @lazy
    def _coded(self) -> _Coded:
        codes, texts = coded(self.cells)
        are_numerals = isinstance(self.cells, LongCells) and self.cells.are_numerals
        numerals: list[str] | None = None
        if self.stated in _MACHINE_NOTATIONS and are_numerals:
            numerals = [text or EMPTY for text in texts] if "" in texts else texts
        elif self.stated in _MACHINE_NOTATIONS:
            numerals = naming.machine_numerals(texts)
        if numerals is None:
            texts = list(map(Stored if are_numerals else stripped, texts))
        return _Coded(codes, texts, numerals)

    @property
    def codes(self) -> Sequence[int]:
        """For each row, the index of its text among the `texts`, and of its value among the `names`."""
        return self._coded.codes

    @property
    def texts(self) -> Sequence[str]:
        return self._coded.texts

    def texts_at(self, rows: Sequence[int]) -> list[str]:
        """Return the texts in some rows. It reads no others."""
        return texts_at(self.cells, rows)

    @lazy
    def counts(self) -> Mapping[str, int]:
        counts = Counter[str]()
        for code, number in Counter(self.codes).items():
            counts[self.texts[code]] += number
        return counts

    @property
    def is_machine_written(self) -> bool:
        """Are all its cells numbers as a program writes them, so that there is nothing to interpret?"""
        return self._coded.machine_numerals is not None and self._named.are_numerals

    # Its values

    @lazy
    def _named(self) -> _Named:
        numerals = self._coded.machine_numerals
        if numerals is None:
            numerals = naming.numerals(self.texts, self.interpretation, is_sized=self.is_sized)
        has_numbers = numerals is not None and any(name != EMPTY for name in numerals)
        if numerals is not None and (has_numbers or self.is_sized):
            return _Named(numerals, are_numerals=True)
        return self._named_by_text()

    def _named_by_text(self) -> _Named:
        found = self.interpretation
        names = list(map(text_name, self.texts))
        if self.is_sized and found.is_usable:
            names = [name if text in found.sizes else EMPTY for text, name in zip(self.texts, names, strict=True)]
        sizes = {name: found.sizes.get(text) for text, name in zip(self.texts, names, strict=True)}
        groups = []
        for group in naming.spellings(self._as_they_appear(names), self.use.words):
            # `5 mW` is no spelling of `5 MW`.
            if len({size.in_base_unit for size in map(sizes.get, group) if size}) < 2:
                groups.append(group)
        kept = {name: group[0] for group in groups for name in group}
        return _Named([kept.get(name, name) for name in names], are_numerals=False, spellings=groups)

    def _as_they_appear(self, names: Sequence[str]) -> list[str]:
        """Return the distinct ones of a name for each text, in the order of the rows."""
        return list(dict.fromkeys(map(names.__getitem__, dict.fromkeys(self.codes))))

    @property
    def is_sized(self) -> bool:
        """Is it ordered by size, compared, or said to have sizes?"""
        return self.use.ordered or self.use.compared or self.stated not in (None, Notation("text"))

    @property
    def has_quantities(self) -> bool:
        return self.is_sized or super().has_quantities

    @property
    def names(self) -> Sequence[str]:
        return self._named.names

    @property
    def spellings(self) -> Sequence[Sequence[str]]:
        """The groups of texts that count as one value, each with its name first."""
        return self._named.spellings

    @lazy
    def _ascending(self) -> naming.Ascending:
        return naming.ascending(self.names)

    def places_in(self, order: Order) -> Sequence[int] | None:
        """Return each code's place in an order of numerals by size, or None for any other. It needs no dictionary."""
        if not self._named.are_numerals or order.has_ties:
            return None
        numerals, places = self._ascending
        ranked = order.values[: len(numerals)]
        if ranked == numerals:
            return places
        if ranked == numerals[::-1]:
            last = len(numerals) - 1
            return array("I", [last - place if place <= last else place for place in places])
        return None

    @lazy
    def values(self) -> tuple[str, ...]:
        """Its values, by size if they are used so or are numerals, and else as they first appear."""
        if self._named.are_numerals:
            in_order: Sequence[str] = self._ascending.numerals
        elif self.is_sized and self.interpretation.is_usable:
            in_order = list(itertools.chain.from_iterable(self._interpreted_scale.tiers))
        else:
            return TypedValues.of(self, self._as_they_appear(self.names))
        return TypedValues.of(self, [*in_order, EMPTY] if EMPTY in self.names else in_order)

    @lazy
    def numeral_scale(self) -> Scale | None:
        if not self._named.are_numerals:
            return None
        if self.is_machine_written:
            return NumeralScale(self._ascending.numerals)
        return NumeralScale(self._ascending.numerals, self.interpretation.notation, self.interpretation.unit)

    @property
    def notation_to_declare(self) -> Notation | None:
        return self.interpretation.notation if self.is_sized and not self._named.are_numerals else None

    # Finding a value

    def named(self, word: str) -> str | None:
        """Return the value that has this name, or a cell with this text in any spelling."""
        return super().named(word) or self._by_text.get(word) or self._by_spelling.get(folded(word))

    def matching(self, word: str) -> tuple[str, ...]:
        """Return the value that a word names and any others of its size, or else those of the word's own size."""
        self.warn()
        value = self.named(word)
        if value is not None:
            return (value, *(other for other in self._of_the_same_size(value) if other != value))
        found = self.of_size(word)
        if found and not self.is_machine_written:
            self._tell(self.interpretation.doubts)
        return found

    def _of_the_same_size(self, value: str) -> Sequence[str]:
        if self._named.are_numerals or self.interpretation.fault:
            return ()
        scale = self.known_sizes()
        if scale is None or value not in scale.amounts:
            return ()
        return scale.values_by_amount[scale.amounts[value]]

    @lazy
    def _by_text(self) -> Mapping[str, str]:
        return dict(zip(map(text_name, self.texts), self.names, strict=True))

    @lazy
    def _by_spelling(self) -> Mapping[str, str | None]:
        """The values by the key of their spellings. One that several share stands for none."""
        found: dict[str, str | None] = {}
        for text, value in self._by_text.items():
            key = folded(text)
            found[key] = value if found.get(key, value) == value else None
        return found

    # What the user is told

    def warn(self) -> None:
        """Warn, once, of all that was presumed, joined or left empty to give the cells their values."""
        self._tell(self.doubts)

    @lazy
    def doubts(self) -> Sequence[Doubt]:
        found = list(doubting.of_spellings(self.spellings, self.texts))
        if self._named.are_numerals and self.stated is None:
            found += doubting.of_numerals(self.texts, self.names, is_sized=self.is_sized)
        if not self.is_machine_written and (self.is_sized or self._named.are_numerals):
            found += doubting.of_sizes(self.interpretation, self.counts, self.use)
        elif self.use.words and not self.is_machine_written:
            found += doubting.of_mere_names(self.interpretation)
        if self.stated and self.is_sized and not (self.use.ordered or self.use.compared or self.numeral_scale):
            found += doubting.of_idle_notation(self.interpretation, self.stated)
        return found

    def _tell(self, doubts: Iterable[Doubt]) -> None:
        for doubt in doubts:
            if doubt not in self._told:
                self._told.add(doubt)
                warn(self.worded(doubt), self.whereabouts.file, self.place(doubt.text))

    def error(self, doubt: Doubt) -> InputError:
        return InputError(self.worded(doubt), file=self.whereabouts.file, place=self.place(doubt.text))

    def place(self, text: str) -> str:
        """Return where the first cell with this text stands."""
        return self.whereabouts.place(self.codes.index(self.texts.index(text)))
