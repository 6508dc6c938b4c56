"""Shrinks a table by merging rows that differ in one column. Grounding time follows the number of rows."""

from collections.abc import Iterable, Sequence

from qpref_asp.watch import checkpoint


def merged_rows(rows: Sequence[Sequence[str]], domains: Sequence[Sequence[str]]) -> Iterable[tuple[int, ...]]:
    """Rows that stand for the same tuples. A cell is a set of values, as a bit mask of their places in the domain."""
    if not rows:
        return []
    bits = [{value: 1 << place for place, value in enumerate(domain)} for domain in domains]
    columns: list[Sequence[int]] = [
        list(map(bit.__getitem__, column)) for bit, column in zip(bits, zip(*rows, strict=True), strict=True)
    ]
    if len(columns) == 1:
        return [(sum(set(columns[0])),)]
    # The widest column first: it usually removes the most rows, which makes the other passes cheap.
    for index in sorted(range(len(columns)), key=lambda index: -len(domains[index])):
        checkpoint()
        if len(columns[0]) == 1:
            break
        groups: dict[tuple[int, ...], int] = {}
        for rest, cell in zip(zip(*columns[:index], *columns[index + 1 :], strict=True), columns[index], strict=True):
            groups[rest] = groups.get(rest, 0) | cell
        columns = list(zip(*groups, strict=True))
        columns.insert(index, list(groups.values()))
    return zip(*columns, strict=True)


def members(mask: int, domain: Sequence[str]) -> list[str]:
    return [value for value, bit in zip(domain, reversed(f"{mask:b}"), strict=False) if bit == "1"]
