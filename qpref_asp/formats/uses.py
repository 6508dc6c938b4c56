"""Gathers what an instance and its files do with each name, before any name is checked.

A column's values depend on that: one that is ordered counts its odd cells as empty, and one that isn't used isn't read.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from qpref_asp.errors import InputError, no_such, quote
from qpref_asp.formats.notations import StatedNotation
from qpref_asp.model.addends import Definition, Sum, with_operands
from qpref_asp.model.columns.use import Use
from qpref_asp.model.derived.aims import DIRECTIONS
from qpref_asp.model.formulas import AllDifferent, Among, Contains, Formula
from qpref_asp.model.names import name
from qpref_asp.model.numbers import INFINITIES
from qpref_asp.model.sizes.notation import Notation
from qpref_asp.model.spelling import folded, text_name
from qpref_asp.model.sums import Inequality
from qpref_asp.source import Source


class ColumnUses(NamedTuple):
    """The use of each column that has one, and what `column` lines say."""

    uses: Mapping[str, Use]
    notations: Mapping[str, Notation]
    named: Collection[str]
    """The columns that something names. Others have a use only because ASP rules or `others` may mean any."""
    reads_all: bool
    """Must the other columns be read too, if only to find the nearest name for a message?"""


class Uses:
    """The use of each name as it is written."""

    def __init__(self) -> None:
        self._by_word: dict[str, Use] = defaultdict(Use)
        self._variables: set[str] = set()
        """The words that can only be variables."""
        self._declared: set[str] = set()
        self._of_any: Use | None = None
        """What may be done with variables that aren't named, by ASP rules or by a statement on `others`."""

    # Gathering

    def add_variables(self, words: Iterable[object]) -> None:
        for word in words:
            self._use(word)

    def add_values(self, variable: object, words: Iterable[object]) -> None:
        self._use(variable).words.update(map(_word, words))

    def add_declarations(self, domains: Mapping[str, Iterable[object]]) -> None:
        self._declared.update(map(_word, domains))
        for variable, values in domains.items():
            self.add_values(variable, values)

    def add_attributes(self, attributes: Mapping[str, Mapping[str, Iterable[object]]]) -> None:
        for by_variable in attributes.values():
            for variable, values in by_variable.items():
                self.add_values(variable, values)

    def add_order(self, variable: object, order: Any) -> None:
        """Take in an order as a `Statement` has it."""
        if order in DIRECTIONS:
            self._use(variable).ordered = True
        elif not isinstance(order, list | tuple):  # `nearest` needs distances, as a comparison does
            self._use(variable).ordered = True
            self._use(variable).compared = True
        else:
            self.add_values(variable, (value for entry in order for value in _listed(entry)))

    def add_condition(self, when: Mapping[str, object]) -> None:
        for variable, test in when.items():
            self.add_values(variable, _listed(test))

    def add_table(self, scope: Sequence[object], rows: Sequence[Sequence[object]]) -> None:
        for place, variable in enumerate(scope):
            self.add_values(variable, (row[place] for row in rows if place < len(row)))

    def add_formula(self, formula: Formula) -> None:
        for term in formula:
            if isinstance(term, AllDifferent | Contains):
                self.add_variables(term.variables)
            elif isinstance(term, Among):
                self.add_values(term.variable, term.values)
                self._by_word.setdefault(_word(term.values[0]), Use())  # it may be a variable, as in `X = Y`
            elif isinstance(term, Inequality):
                self.add_sum((*term.left, *term.right))

    def add_unnamed(self, words: Iterable[object]) -> None:
        """Take in that any variable may be used, with these as its values."""
        self._of_any = self._of_any or Use()
        self._of_any.words.update(map(_word, words))

    def add_unknown_file(self, source: Source) -> None:
        """Take in a file whose format can't say what it uses: any of its words and strings may be a name."""
        found = re.findall(r'"([^"\n]*)"|(\w+)', source.text())
        self.add_unnamed({string or word for string, word in found})

    def add_definitions(self, derived: Mapping[str, Definition]) -> None:
        """Take in an instance's derived variables."""
        self._declared.update(derived)
        for definition in derived.values():
            self.add_sum(definition.addends)

    def add_sum(self, addends: Sum) -> None:
        """Take in the terms of a sum, whose variables are used by size."""
        for addend in with_operands(addends):
            if addend.counted is not None:
                self.add_unnamed([addend.counted])
            if addend.branch is not None:
                self.add_variables([addend.branch.root])
            word = addend.variable
            if word is None:
                continue
            if addend.value is not None:
                self.add_values(word, [addend.value])
            elif any(map(str.isdecimal, word)) or word.lower() in INFINITIES:  # it may be a value, such as `1 TB`
                self._by_word[_word(word)].compared = True
                if word[0].isalpha() and word.isidentifier() and word.lower() not in INFINITIES:
                    self._variables.add(_word(word))
            else:
                self._use(word).compared = True

    def _use(self, variable: object) -> Use:
        self._variables.add(_word(variable))
        return self._by_word[_word(variable)]

    # The result

    def of_columns(self, headers: Sequence[Collection[str]], stated: Sequence[StatedNotation]) -> ColumnUses:
        """Return the uses of the columns that these spreadsheets have. One that two of them have is used to join."""
        columns = Counter(column for header in headers for column in header)
        by_key: dict[str, list[str]] = defaultdict(list)
        for column in columns:
            by_key[folded(column)].append(column)

        def columns_named(word: str) -> Sequence[str]:
            if word in columns:
                return [word]
            return [] if word in self._declared else by_key.get(folded(word), [])

        uses: dict[str, Use] = defaultdict(Use, {column: Use() for column in columns if columns[column] > 1})
        for word, use in self._by_word.items():
            for column in columns_named(word):
                uses[column].add(use)
        named = set(uses)
        if self._of_any:
            for column in columns:
                uses[column].words |= self._of_any.words

        notations: dict[str, Notation] = {}
        for line in stated:
            found = columns_named(name(line.column))
            if len(found) != 1 and name(line.column) not in self._declared:
                raise InputError(no_such("column", line.column, [*columns, *self._declared]), place=line.place())
            for column in found:
                if notations.setdefault(column, line.notation) != line.notation:
                    raise InputError(f"the type of {quote(column)} is already given", place=line.place())
        aliases = {column.partition(".")[0] for column in columns if "." in column}
        variables = self._variables.union(word for word in self._by_word if word.rpartition(".")[0] in aliases)
        has_unknown = any(word not in self._declared and len(columns_named(word)) != 1 for word in variables)
        return ColumnUses(dict(uses), notations, named, reads_all=has_unknown)


def _word(raw: object) -> str:
    """Return a name in normal form. One that is malformed gets its message later, with its place."""
    return str(raw).lower() if isinstance(raw, bool) else text_name(str(raw))


def _listed(entry: object) -> Collection[object]:
    return entry if isinstance(entry, list | tuple) else [entry]
