"""What a column of a spreadsheet and a declared variable share: texts that name values, which may have sizes."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar

from qpref_asp.errors import InputError, quote
from qpref_asp.model.names import written
from qpref_asp.model.numbers import EMPTY
from qpref_asp.model.sizes.notation import Dialect, Doubt, Notation
from qpref_asp.model.sizes.scales import Scale
from qpref_asp.model.spelling import caseless
from qpref_asp.watch import lazy

if TYPE_CHECKING:
    from qpref_asp.model.sizes.interpretation import Interpretation


class Column(ABC):
    """The values of one variable, with their type. A `column` line may have `stated` that.

    Everything is worked out when it is first needed, so a column that nothing uses costs nothing and has no faults.
    """

    has_header: ClassVar[bool] = False
    is_computed = False
    """Does it stand for a product or a quotient of other columns?"""

    def __init__(self, name: str, stated: Notation | None, dialect: Dialect) -> None:
        self.name = name
        self.stated = stated
        self.dialect = dialect

    @property
    @abstractmethod
    def texts(self) -> Sequence[str]:
        """The texts of its cells. One may be repeated."""

    @property
    @abstractmethod
    def names(self) -> Sequence[str]:
        """The value that each of the `texts` names."""

    @property
    @abstractmethod
    def values(self) -> tuple[str, ...]:
        """Its distinct values: the domain of its variable."""

    @property
    @abstractmethod
    def counts(self) -> Mapping[str, int]:
        """How many cells have each text."""

    @property
    @abstractmethod
    def numeral_scale(self) -> Scale | None:
        """Its scale, if that can be told from the names of its values."""

    @property
    def notation_to_declare(self) -> Notation | None:
        """What a `column` line must say for its values to keep their sizes, if a file declares them."""
        return self.stated

    def named(self, word: str) -> str | None:
        """Return the value that a word is a name of, if any."""
        return word if word in self.members else None

    @abstractmethod
    def matching(self, word: str) -> tuple[str, ...]:
        """Return the values that a word in a formula or a choice stands for."""

    def containing(self, part: str) -> list[str]:
        """Return the values that have a part in one of their texts, in any letter case."""
        key = caseless(part)
        found = {value for text, value in zip(self.texts, self.names, strict=True) if key in caseless(text)}
        return [value for value in self.values if value in found and value != EMPTY]

    @abstractmethod
    def error(self, doubt: Doubt) -> InputError:
        """Return a doubt as an error."""

    @lazy
    def members(self) -> frozenset[str]:
        return frozenset(self.values)

    @lazy
    def interpretation(self) -> "Interpretation":
        # Imported late, as plain numerals need none of its tables and patterns.
        from qpref_asp.model.sizes.interpretation import interpret

        return interpret(self.counts, self.stated, self.dialect)

    def scale(self, *, only_to_order: bool = False) -> Scale:
        """Return the sizes of its values, or refuse if some that is not empty has none, or if they are in doubt."""
        if self.numeral_scale:
            return self.numeral_scale
        found = self.interpretation
        if found.fault and not (only_to_order and found.styles_agree):
            raise self.error(found.fault)
        scale = self._interpreted_scale
        if len(scale.amounts) + (EMPTY in self.members) < len(self.values):
            raise self.error(self.lack_of_sizes("is used by size, but"))
        return scale

    def known_sizes(self) -> Scale | None:
        """Return the sizes of those values that have one, or None if it holds mere names, even such as `a1`, `a2`."""
        if self.numeral_scale:
            return self.numeral_scale
        found = self.interpretation
        if not found.is_usable or not self.has_quantities:
            return None
        if found.fault:
            raise self.error(found.fault)
        return self._interpreted_scale

    @property
    def has_quantities(self) -> bool:
        """Is there more to say that its texts are quantities than that each has a number in it?"""
        unit = self.interpretation.unit
        return self.stated is not None or unit.is_symbol or bool(unit.measure)

    def of_size(self, word: str) -> tuple[str, ...]:
        """Return the values that have the size of a word."""
        if not any(map(str.isdecimal, word)):
            return ()
        scale = self.known_sizes()
        if scale is None:
            return ()
        from qpref_asp.model.sizes.literals import literal_amount

        amount = literal_amount(word, scale)
        return () if amount is None else scale.values_by_amount.get(amount, ())

    @lazy
    def _interpreted_scale(self) -> Scale:
        from qpref_asp.model.sizes.clocks import lacks_a_unit

        found = self.interpretation
        unit = found.unit
        amounts = {}
        for text, value in zip(self.texts, self.names, strict=True):
            if value != EMPTY and text in found.sizes:
                amounts[value] = found.sizes[text].in_base_unit / unit.factor
        lacks_units = found.notation.type == "time" and any(map(lacks_a_unit, found.sizes))
        return Scale(amounts, found.notation, unit, mixed=found.mixes_units, lacks_units=lacks_units)

    def lack_of_sizes(self, start: str) -> Doubt:
        """Return why it can't be used by size, after the start of a message."""
        found = self.interpretation
        has_size = self._interpreted_scale.amounts
        lacking = [
            x for x, value in zip(self.texts, self.names, strict=True) if value != EMPTY and value not in has_size
        ]
        text = next(iter(found.odd), lacking[0])
        if self.stated == Notation("text"):
            return Doubt(text, f"{start} its `column` line says that it is text")
        if not found.sizes and self.stated is None:
            return Doubt(text, f"{start} {quote(text)} is no number, date, time, duration or version")
        like = "".join(f" like {quote(other)}" for other in list(found.sizes)[:1])
        how_many = ", and over a quarter of the filled cells are such" if self.has_header else ""
        return Doubt(text, f"{start} {quote(text)} is no {self.stated or found.notation.type}{like}{how_many}")

    def worded(self, doubt: Doubt) -> str:
        """Return a doubt as a message, with the lines that would settle it."""
        message = f"{self.name} {doubt.predicate}"
        lines = [f"`column {written(self.name)}: {notation}`" for notation in doubt.remedies]
        return f"{message}; to say how it is meant, add the line {' or '.join(lines)}" if lines else message
