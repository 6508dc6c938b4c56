"""Counts what shorthand expands to while an instance and its constraint files are read.

A limit on one range, condition or table doesn't stop a small file from having thousands of them. So each expansion is
paid for before it is made, from an account that all the files share. Every account grows by one for each byte that is
read, so what a file spells out is never refused. Outside a `fresh` budget, nothing is counted.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from qpref_asp import limits


class _Budget:
    """What has been `spent`, by the words for its limit, and the names and the `size` of the `files` so far."""

    def __init__(self) -> None:
        self.spent: dict[str, int] = {}
        self.files: set[str] = set()
        self.size = 0


_current: ContextVar[_Budget | None] = ContextVar("budget", default=None)


@contextmanager
def fresh() -> Iterator[None]:
    """Count from nothing within this block, or this function."""
    before = _current.set(_Budget())
    try:
        yield
    finally:
        _current.reset(before)


def note_file(name: str, size: int) -> None:
    """Add a file's bytes to every account. To name the same file again is shorthand too, and is paid for."""
    budget = _current.get()
    if budget is None:
        return
    if name in budget.files:
        _spend(size, limits.EXPANDED_TERMS, "bytes in files that are read more than once")
    else:
        budget.files.add(name)
        budget.size += size


def note_cells(cells: int) -> None:
    """Add to every account the cells of a table that no file's size stands for."""
    budget = _current.get()
    if budget is not None:
        budget.size += 4 * cells


def spend_values(amount: int) -> None:
    """Pay for names that are listed on the user's behalf, as for a range, `lowest`, `others` or `!=`."""
    _spend(amount, limits.EXPANDED_VALUES, "values that ranges, orders and conditions stand for in all")


def spend_terms(amount: int) -> None:
    """Pay for statements, cases of conditions or terms of formulas. Each takes far more memory than a value."""
    _spend(amount, limits.EXPANDED_TERMS, "statements, cases and terms that shorthand stands for in all")


def spend_gaps(amount: int) -> None:
    """Pay for the cases that conditions leave to an `otherwise`. They take long to find, so the limit is lower."""
    _spend(amount, limits.OTHERWISE_CASES, "cases that `otherwise` stands for in all")


def spend_splitting(amount: int) -> None:
    """Pay for sorting overlapping statements into rows: at each node of a table's tree, the tests that it holds."""
    _spend(amount, limits.SPLITTING_STEPS, "steps to sort overlapping statements into rows, in all")


def spend_weights(amount: int) -> None:
    """Pay for the numbers that a comparison gives to the values of its variables."""
    _spend(amount, limits.SUMMED_VALUES, "values that comparisons add up in all")


def spend_tuples(amount: int, width: int) -> None:
    """Pay for tuples that are made, each of `width` values."""
    _spend(amount, limits.EXPANDED_TUPLES, "tuples that wildcards, sets and predicates stand for in all")
    _spend(amount * width, limits.EXPANDED_CELLS, "cells that wildcards, sets and predicates stand for in all")


def spend_shared_cells(amount: int) -> None:
    """Pay for one more use of a relation. It takes no memory now, but the solver needs its cells for each use."""
    _spend(amount, limits.SHARED_CELLS, "cells in all uses of relations together")


def spend_different_values(amount: int) -> None:
    """Pay for the values of the variables that must all differ. Each is a term of a sum for the solver."""
    _spend(amount, limits.DIFFERENT_VALUES, "values of the variables in allDifferent constraints, in all")


def spend_steps(amount: int) -> None:
    """Pay for evaluating a predicate: its size, for each tuple that it is tried on."""
    _spend(amount, limits.PREDICATE_STEPS, "steps to try all predicates on their tuples")


def _spend(amount: int, limit: int, what: str) -> None:
    budget = _current.get()
    if budget is None:
        return
    total = budget.spent.get(what, 0) + amount
    budget.spent[what] = total
    if total > limit + budget.size:
        raise limits.exceeded(limit, what)
