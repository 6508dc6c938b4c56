"""Gives tables a compact form, in which a cell is a set of values. Loading time follows the number of rows."""

from collections.abc import Hashable, Sequence
from typing import TypeVar

from qpref_asp.model.constraints import TableConstraint
from qpref_asp.model.names import Domains
from qpref_asp.watch import checkpoint

T = TypeVar("T")

ValueSet = int
"""Some of a variable's values, as a bit mask of their places in its domain."""
Columns = list[Sequence[ValueSet]]
Partners = list[tuple[tuple[str, ...], tuple[str, ...]]]
"""Groups of one variable's values, each with the values of another variable that go with them."""


def members(values: ValueSet, domain: Sequence[T]) -> list[T]:
    """Return the entries of the domain that are in the set, in order."""
    found = []
    while values:
        lowest_bit = values & -values
        found.append(domain[lowest_bit.bit_length() - 1])
        values ^= lowest_bit
    return found


def has_few_clashes(table: TableConstraint, domains: Domains) -> bool:
    """Tell whether a table forbids pairs, and at most half of all. Those are best listed as they are."""
    if table.allowed or len(table.scope) != 2:
        return False
    first, second = table.scope
    return 2 * len(table.rows) <= len(domains[first]) * len(domains[second])


class CompactTables:
    """Works out the compact forms of tables, once for all that share their rows and their domains."""

    def __init__(self, domains: Domains) -> None:
        self._domains = domains
        self._columns: dict[Hashable, Columns] = {}
        self._partners: dict[Hashable, tuple[Partners, Partners]] = {}

    def columns(self, table: TableConstraint) -> Columns:
        """Return the columns of a table whose rows are merged."""
        domains = [self._domains[variable] for variable in table.scope]
        relation = (id(table.rows), *domains)
        if relation not in self._columns:
            self._columns[relation] = merged_columns(table.rows, domains)
        return self._columns[relation]

    def partners(self, table: TableConstraint) -> tuple[Partners, Partners]:
        """Return what the values of a table's first variable need of its second, and the other way round."""
        first, second = (self._domains[variable] for variable in table.scope)
        relation = (id(table.rows), table.allowed, first, second)
        if relation not in self._partners:
            self._partners[relation] = _partners(table, first, second)
        return self._partners[relation]


def merged_columns(rows: Sequence[Sequence[str]], domains: Sequence[Sequence[str]]) -> Columns:
    """Return the columns of a table with the same tuples, after merging its rows along each column in turn."""
    if not rows:
        return [[] for _ in domains]
    columns: Columns = []
    for domain, column in zip(domains, zip(*rows, strict=True), strict=True):
        singletons = {value: 1 << place for place, value in enumerate(domain)}
        columns.append(list(map(singletons.__getitem__, column)))
    if len(columns) == 1:
        return [[sum(set(columns[0]))]]
    # The widest column usually removes the most rows, which makes the other passes cheap.
    widest_first = sorted(range(len(columns)), key=lambda index: -len(domains[index]))
    for index in widest_first:
        checkpoint()
        if len(columns[0]) == 1:
            break
        columns = _merged_along(columns, index)
    return columns


def _merged_along(columns: Columns, index: int) -> Columns:
    """Return the columns after merging the rows that differ only in this one."""
    other_cells = zip(*columns[:index], *columns[index + 1 :], strict=True)
    unions: dict[tuple[ValueSet, ...], ValueSet] = {}
    for others, cell in zip(other_cells, columns[index], strict=True):
        unions[others] = unions.get(others, 0) | cell
    if len(unions) == len(columns[index]):
        return columns
    merged: Columns = list(zip(*unions, strict=True))
    merged.insert(index, list(unions.values()))
    return merged


def _partners(table: TableConstraint, first: Sequence[str], second: Sequence[str]) -> tuple[Partners, Partners]:
    """Return the partners of a table of two columns, in both directions."""
    forward: dict[str, list[str]] = {value: [] for value in first}
    backward: dict[str, list[str]] = {value: [] for value in second}
    for one, other in table.rows:
        forward[one].append(other)
        backward[other].append(one)
    return _grouped(forward, table.allowed, second), _grouped(backward, table.allowed, first)


def _grouped(listed: dict[str, list[str]], allowed: bool, other_domain: Sequence[str]) -> Partners:
    """Group the values by what the table lists beside them. Those that go with every value are left out."""
    groups: dict[frozenset[str], list[str]] = {}
    for value, others in listed.items():
        groups.setdefault(frozenset(others), []).append(value)
    places = {value: place for place, value in enumerate(other_domain)}
    partners = []
    for named, group in groups.items():
        if allowed:
            needed = sorted(named, key=places.__getitem__)
        else:
            needed = [value for value in other_domain if value not in named]
        if len(needed) < len(other_domain):
            partners.append((tuple(group), tuple(needed)))
    return partners
