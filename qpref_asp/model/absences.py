"""Warns of the values that are named, but that no row of a spreadsheet has. Wishes outlive one list."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from qpref_asp.errors import Location, quote, suggest, warn
from qpref_asp.model.addends import Sum, with_operands
from qpref_asp.model.formulas import Formula, PartlyAbsent
from qpref_asp.model.numbers import EMPTY
from qpref_asp.model.spelling import text_name
from qpref_asp.model.sums import GivenAttributes, Inequality
from qpref_asp.model.vocabulary import Vocabulary

Warner = Callable[[str, Location], None]
"""Warns of a cause, at the place in the user's file that a location stands for."""

_MOST_COMPARED = 100_000
"""How many names are compared in all, to find those that may have been meant."""


def warn_anywhere(cause: str, location: Location) -> None:
    """Warn of something that stands in no file."""
    warn(cause)


class Absences:
    """Finds the absent values in what is read, and warns of each once."""

    def __init__(self, vocabulary: Vocabulary, warn_at: Warner = warn_anywhere) -> None:
        self.vocabulary = vocabulary
        self.warn_at = warn_at
        self._told: set[tuple[str | None, str]] = set()
        self._compared = 0

    def column_named(self, raw: object) -> str | None:
        """Return the spreadsheet's column that a name stands for, if it is one."""
        variable = self.vocabulary.find_variable(raw) if isinstance(raw, str) else None
        return variable if variable is not None and self.vocabulary.may_lack_values(variable) else None

    def absent_word(self, variable: str, raw: object) -> str | None:
        """Return the normal form of a value that no row has, or else None. A malformed name is left to its check."""
        if not isinstance(raw, str | int) or raw == "":
            return None
        word = str(raw).lower() if isinstance(raw, bool) else text_name(str(raw))
        return word if self.vocabulary.is_absent(variable, word) else None

    def warning(self, variable: str, word: str) -> str | None:
        """Return the warning for an absent value, or None if it has had one."""
        if (variable, word) in self._told:
            return None
        self._told.add((variable, word))
        return f"{variable} has no value {quote(word)} in any row, so it is passed over{self._guess(variable, word)}"

    def _guess(self, variable: str, word: str) -> str:
        """Return "did you mean" with the nearest value or variable, or nothing. A number is seldom a slip."""
        values = self.vocabulary.domain(variable)
        if word == EMPTY or not any(map(str.isalpha, word)) or self._compared + len(values) > _MOST_COMPARED:
            return ""
        others = [other for other in self.vocabulary.column_names if other != variable]
        self._compared += len(values) + len(others)
        guess = suggest(word, [*others, *values])
        return guess if "did you mean" in guess else ""

    def is_noted(self, variable: str, raw: object, location: Location) -> bool:
        """Tell whether no row has a value, and if so warn of that."""
        word = self.absent_word(variable, raw)
        cause = None if word is None else self.warning(variable, word)
        if cause is not None:
            self.warn_at(cause, location)
        return word is not None

    def note_in_formula(self, formula: Formula, location: Location) -> None:
        """Warn of the absent values in a checked formula."""
        for term in formula:
            if isinstance(term, PartlyAbsent):
                for value in term.values:
                    self.is_noted(term.variable, value, location)
            elif isinstance(term, Inequality) and term.stated:
                left, right = term.stated
                self.note_in_sum((*left, *right), location)

    def note_in_sum(self, addends: Sum, location: Location) -> None:
        """Warn of the absent values in `[X = v]` and `count(v)`."""
        if not self.vocabulary.has_spreadsheets:
            return
        for addend in with_operands(addends):
            variable = self.column_named(addend.variable)
            if variable is not None and addend.value is not None:
                self.is_noted(variable, addend.value, location)
            word = addend.counted and text_name(addend.counted)
            if word and (None, word) not in self._told and not self.vocabulary.owners_of(word):
                self._told.add((None, word))
                self.warn_at(f"no variable and no row has the value {quote(word)}, so its count is 0", location)

    def present_rows(self, scope: Sequence[str], rows: Sequence[Sequence[str]], location: Location) -> Iterable[int]:
        """Return the indexes of a table's rows that have no absent value. One of the wrong length is kept."""
        places = [place for place, variable in enumerate(scope) if self.vocabulary.may_lack_values(variable)]
        present = []
        for index, row in enumerate(rows):
            checked = places if len(row) == len(scope) else []
            absent = [place for place in checked if self.is_noted(scope[place], row[place], (*location, index, place))]
            if not absent:
                present.append(index)
        return present

    def present_amounts(self, attributes: GivenAttributes) -> dict[str, dict[str, Any]]:
        """Return the attributes without the amounts of absent values."""
        present = {attribute: dict(by_variable) for attribute, by_variable in attributes.items()}
        if self.vocabulary.has_spreadsheets:
            for attribute, by_variable in present.items():
                for raw, amounts in by_variable.items():
                    by_variable[raw] = self._present_amounts(raw, amounts, ("attributes", attribute, raw))
        return present

    def _present_amounts(self, raw: str, amounts: Mapping[str, Any], location: Location) -> Mapping[str, Any]:
        """Return one variable's amounts without those of absent values."""
        variable = self.column_named(raw)
        if variable is None:
            return amounts
        return {value: n for value, n in amounts.items() if not self.is_noted(variable, value, (*location, value))}
