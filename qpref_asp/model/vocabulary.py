"""Checks the names in statements, constraints and questions against an instance's variables and values."""

import copy
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

from qpref_asp.errors import InputError, inside, no_such, quote, some, suggest
from qpref_asp.model import graphs
from qpref_asp.model.addends import Definition
from qpref_asp.model.columns.domains import TypedValues, column_of
from qpref_asp.model.derived.totals import Total, UnlistedValues, never_listed
from qpref_asp.model.names import Assignment, Choices, Domains, Outcome, distinct_names, name, written
from qpref_asp.model.numbers import exact, numeral
from qpref_asp.model.spelling import folded

if TYPE_CHECKING:
    from qpref_asp.model.columns.base import Column


class _ValueSets(dict[str, frozenset[str]]):
    """Each variable's values as a set. That of a column, which may have millions, is made only when it is needed."""

    def __init__(self, sets: Mapping[str, frozenset[str]], columns: "Mapping[str, Column]") -> None:
        super().__init__(sets)
        self.columns = columns

    def __missing__(self, variable: str) -> frozenset[str]:
        if variable not in self.columns:
            raise _never_listed(variable)
        return self.columns[variable].members


def _never_listed(variable: str) -> InputError:
    return never_listed(variable, f"it can only be ordered by size or compared, as in `{written(variable)} <= 100`")


class Vocabulary:
    """Checks names against domains. Each method returns the normal form, and is quick where that is what it gets.

    `spare_columns` are those of spreadsheets that have no entry in the domains, as they have not been read yet.
    """

    derived: Mapping[str, Definition] = {}
    """The definitions of the derived variables. Those have domains only once there is an instance."""
    constraints: Sequence[object] = ()
    """Those among which the groups of feature models are."""

    def __init__(self, domains: Domains, spare_columns: "Mapping[str, Column] | None" = None) -> None:
        self.domains = domains
        self._columns = dict(spare_columns or {})
        listed = domains
        # Most domains are plain tuples, and a feature model has thousands: those are not looked at one by one.
        if set(map(type, domains.values())) != {tuple}:
            typed = {x: values for x, values in domains.items() if isinstance(values, TypedValues)}
            self._columns |= {variable: values.column for variable, values in typed.items()}
            listed = {
                x: values for x, values in domains.items() if not isinstance(values, TypedValues | UnlistedValues)
            }
        shared = {values: frozenset(values) for values in set(listed.values())}
        sets = dict(zip(listed, map(shared.__getitem__, listed.values()), strict=True))
        self.sets: Mapping[str, frozenset[str]] = _ValueSets(sets, self._columns)

    def updated(self, domains: Domains) -> "Vocabulary":
        """Return a vocabulary that has these domains too, or instead. The others' sets are not made again."""
        if not domains:
            return self
        added = Vocabulary(domains)
        result = copy.copy(self)
        result.domains = {**self.domains, **domains}
        result._columns = {x: column for x, column in self._columns.items() if x not in domains} | added._columns
        sets = {x: values for x, values in self.sets.items() if x not in added._columns}
        result.sets = _ValueSets({**sets, **added.sets}, result._columns)
        return result

    def knowing(self, derived: Mapping[str, Definition], constraints: Sequence[object]) -> "Vocabulary":
        """Return a vocabulary that has these derived variables, and the tree of features that the constraints give."""
        result = copy.copy(self)
        result.derived = derived
        result.constraints = constraints
        return result

    def is_derived(self, variable: str) -> bool:
        """Tell whether a variable stands for a sum."""
        return variable in self.derived or isinstance(self.domains.get(variable), UnlistedValues)

    def has_listed(self, variable: str) -> bool:
        """Tell whether a variable of exactly this name is declared or is a column of a file."""
        if variable in self._columns:
            return not self._columns[variable].is_computed
        return variable in self.sets

    def total(self, variable: str) -> Total | None:
        """Return the sum that a variable stands for, if its values are not listed."""
        domain = self.domains.get(variable)
        return domain.total if isinstance(domain, UnlistedValues) else None

    def owners_of(self, word: str) -> dict[str, str]:
        """Return the variables, other than derived ones, that have a value of this name, each with that value."""
        owners = {variable: word for variable, values in self.sets.items() if word in values}
        for variable, column in self._columns.items():
            if not column.is_computed and (value := column.named(word)):
                owners[variable] = value
        return owners

    def subtree(self, root: str) -> tuple[str, ...]:
        """Return a feature and all below it."""
        children: dict[str, list[str]] = {}
        for group in self.constraints:
            if hasattr(group, "parent") and hasattr(group, "children"):
                children.setdefault(group.parent, []).extend(group.children)
        if root not in children and not any(root in own for own in children.values()):
            raise InputError(f"{root} is in no tree of features, so it has no branch to add up")
        return tuple(sorted(graphs.reachable([root], children)))

    def domain(self, variable: str) -> tuple[str, ...]:
        """Return a variable's values."""
        return self.domains[variable] if variable in self.domains else self.column(variable).values

    def column(self, variable: str) -> "Column":
        """Return what knows the sizes and the spellings of a variable's values."""
        if variable in self._columns:
            return self._columns[variable]
        if self.is_derived(variable):
            raise _never_listed(variable)
        return column_of(variable, self.domains[variable])

    def find_variable(self, word: str) -> str | None:
        """Return the variable that a name in normal form stands for. A column's may be given in any letter case."""
        if word in self.domains or word in self._columns or word in self.derived:
            return word
        key = folded(word)
        found = [x for x, column in self._columns.items() if column.has_header and folded(x) == key]
        return found[0] if len(found) == 1 else None

    def variable(self, raw: object) -> str:
        """Return the variable of this name."""
        if type(raw) is str and raw in self.domains:
            return raw
        word = name(raw)
        variable = self.find_variable(word)
        if variable is None:
            raise InputError(self.no_such_variable(word))
        return variable

    def no_such_variable(self, word: str) -> str:
        """Return the message for a name that is no variable's."""
        cause = no_such("variable", word, {**self.domains, **self._columns, **self.derived})
        if "did you mean" not in cause and self.has_spreadsheets:
            cause += "; a spreadsheet's header row names its columns"
        return cause

    def variables(self, raws: Iterable[object]) -> tuple[str, ...]:
        """Return the variables of these names, which must all differ."""
        words = distinct_names(raws, "variable")
        if all(map(self.domains.__contains__, words)):
            return words
        variables = []
        for index, word in enumerate(words):
            with inside(index):
                variables.append(self.variable(word))
        return distinct_names(variables, "variable")

    def value(self, variable: str, raw: object) -> str:
        """Return the variable's value that has this name, or else that is written so in a cell."""
        if type(raw) is str and raw in self.sets.get(variable, ()):
            return raw
        return self.matching(variable, raw)[0]

    def matching(self, variable: str, raw: object) -> tuple[str, ...]:
        """Return the values that pass a test for this one: it, and in a column any other of the same size."""
        word = name(raw)
        if word in self.sets.get(variable, ()):
            return (word,)
        found = self.column(variable).matching(word)
        if not found:
            raise InputError(f"{variable} has no value {quote(word)}{suggest(word, self.domain(variable))}")
        return found

    def described(self, variable: str, raw: object) -> tuple[str, ...]:
        """Return the one value that has this name, or else all that have its size."""
        found = self.matching(variable, raw)
        return found[:1] if len(found) > 1 and self.column(variable).named(name(raw)) else found

    def values(self, variable: str, raws: Collection[str]) -> tuple[str, ...]:
        """Return some distinct values of the variable, at least one."""
        if self._are_values(variable, raws):
            return tuple(raws)
        return distinct_names([found[0] for found in self._each_matching(variable, raws)], "value")

    def tested_values(self, variable: str, raws: Collection[str]) -> tuple[str, ...]:
        """Return the values that pass a test for one of these."""
        if variable not in self._columns and self._are_values(variable, raws):
            return tuple(raws)
        return tuple({value: None for found in self._each_matching(variable, raws) for value in found})

    @property
    def has_spreadsheets(self) -> bool:
        """Is some variable a spreadsheet's column?"""
        return any(column.has_header for column in self._columns.values())

    @property
    def column_names(self) -> Collection[str]:
        """The variables that are columns, or whose type is stated."""
        return self._columns.keys()

    def may_lack_values(self, variable: str) -> bool:
        """Tell whether a variable has just the values that a spreadsheet happens to have."""
        column = self._columns.get(variable)
        return column is not None and column.has_header and not column.is_computed

    def is_absent(self, variable: str, word: str) -> bool:
        """Tell whether a name in normal form stands for no value in any row of a spreadsheet's column."""
        if not self.may_lack_values(variable) or word in self.sets[variable]:
            return False
        return not self._columns[variable].matching(word)

    def _are_values(self, variable: str, raws: Collection[str]) -> bool:
        known = self.sets[variable].intersection(raws)
        return bool(known) and len(known) == len(raws) and not isinstance(raws, str)

    def _each_matching(self, variable: str, raws: Collection[str]) -> list[tuple[str, ...]]:
        words = distinct_names(raws, "value")
        if not words:
            raise InputError(f"expected at least one value of {variable}")
        found = []
        for index, word in enumerate(words):
            with inside(index):
                found.append(self.matching(variable, word))
        return found

    def assignment(self, raws: Assignment) -> Outcome:
        """Return a value for each of some variables."""
        assignment: Outcome = {}
        for raw_variable, raw_value in raws.items():
            variable = self.variable(raw_variable)
            if variable in assignment:
                raise InputError(f"the variable {quote(variable)} is repeated")
            total = self.total(variable)
            assignment[variable] = _number_for(total, raw_value) if total else self.value(variable, raw_value)
        return assignment

    def choices(self, raws: Choices, *, as_tests: bool) -> dict[str, tuple[str, ...]]:
        """Return the chosen values, each once, for each of some variables. Tests take all values of the same size."""
        find = self.matching if as_tests else self.described
        choices: dict[str, tuple[str, ...]] = {}
        for raw_variable, chosen in raws.items():
            variable = self.variable(raw_variable)
            if variable in choices:
                raise InputError(f"the variable {quote(variable)} is repeated")
            if total := self.total(variable):
                values = [_number_for(total, raw) for raw in _listed(chosen)]
            else:
                values = [value for raw in _listed(chosen) for value in find(variable, raw)]
            choices[variable] = tuple(dict.fromkeys(values))
        return choices

    def outcome(self, raws: Assignment) -> Outcome:
        """Return a value for every variable, in the order of the domains."""
        assignment = self.assignment(raws)
        missing = [variable for variable in self.domains if variable not in assignment]
        if missing:
            raise InputError(f"no value is given for {some(missing)}")
        return {variable: assignment[variable] for variable in self.domains}


def _number_for(total: Total, raw: object) -> str:
    """Return the value of a total that a text or a number stands for."""
    return total.value_named(numeral(exact(raw)) if isinstance(raw, float | Decimal | Fraction) else name(raw))


def _listed(chosen: object) -> Collection[object]:
    """Return a choice as its values. A text or a mapping is one value, though Python can loop over it."""
    if isinstance(chosen, Collection) and not isinstance(chosen, str | Mapping):
        return chosen
    return [chosen]
