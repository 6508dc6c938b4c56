"""Decides whether one LP-tree is compatible with another, as the paper defines it.

The variables that the smaller tree lacks are called *removed*. The trees are compatible if those have values under
which the larger tree orders the outcomes as the smaller does. The ones that have been given a value are *fixed*.
"""

from collections.abc import Collection, Iterator

from qpref_asp.model.kinds.lp_tree import LPTree, reachable
from qpref_asp.model.names import Assignment, Condition, exactly
from qpref_asp.model.tables import Table
from qpref_asp.watch import checkpoint

_Pair = tuple[int, int]
"""The index of a node of the smaller tree, and that of a node of the larger."""


class _ValueNeeded(Exception):
    """The comparison can't go on without a value for this removed variable."""

    def __init__(self, variable: str) -> None:
        self.variable = variable


def compatible(smaller: LPTree, tree: LPTree) -> bool:
    """Check whether `tree` orders outcomes as `smaller` does, under some values for the variables that `smaller` lacks.

    It tries values for those variables, but only as the comparison comes to need them.
    """
    for variable, values in smaller.variables.items():
        if set(values) != set(tree.variables.get(variable, ())):
            return False
    removed = {variable: values for variable, values in tree.variables.items() if variable not in smaller.variables}
    # A variable with one value decides nothing, wherever it stands.
    constants = {variable: values[0] for variable, values in tree.variables.items() if len(values) == 1}
    stack = [constants]
    while stack:
        fixed = stack.pop()
        try:
            if _agree(smaller, tree, fixed, removed):
                return True
        except _ValueNeeded as needed:
            for value in reversed(removed[needed.variable]):
                stack.append(fixed | {needed.variable: value})
    return False


def _agree(smaller: LPTree, tree: LPTree, fixed: Assignment, removed: Collection[str]) -> bool:
    """Check whether the trees have the same variable and the same order wherever a path can lead.

    It walks both together, one level at a time. It raises _ValueNeeded if the answer depends on a variable not fixed.
    """

    def free_pair(in_smaller: int | None, in_tree: int | None) -> _Pair | None:
        first = _first_free_node(smaller, in_smaller, fixed, removed)
        second = _first_free_node(tree, in_tree, fixed, removed)
        if first is None or second is None:
            return None
        return first, second

    roots = free_pair(0, 0)
    if roots is None:
        return True
    # The ways into each pair: the pair above, its variable, and the values that lead here.
    entries: dict[_Pair, list[tuple[_Pair, str, Collection[str]]]] = {roots: []}
    level = [roots]
    while level:
        next_level = []
        for pair in level:
            checkpoint()
            one = smaller.stages[pair[0]]
            other = tree.stages[pair[1]]
            variable = one.table.variable
            if variable != other.table.variable:
                return False
            for case in _differences(one.table, other.table, fixed, removed):
                if reachable(pair, case, entries):
                    return False
            for value in smaller.variables[variable]:
                children = free_pair(one.after(value), other.after(value))
                if children is None:
                    continue
                if children not in entries:
                    entries[children] = []
                    next_level.append(children)
                entries[children].append((pair, variable, [value]))
        level = next_level
    return True


def _first_free_node(tree: LPTree, index: int | None, fixed: Assignment, removed: Collection[str]) -> int | None:
    """Return the first node from this one down whose variable is neither fixed nor removed, or None if none is."""
    while index is not None:
        stage = tree.stages[index]
        variable = stage.table.variable
        if variable in fixed:
            value = fixed[variable]
        elif variable not in removed:
            return index
        elif len(tree.branches(index)) > 1:
            raise _ValueNeeded(variable)
        else:
            value = tree.variables[variable][0]  # all values lead to the same child
        index = stage.after(value)
    return None


def _differences(one: Table, other: Table, fixed: Assignment, removed: Collection[str]) -> Iterator[Condition]:
    """Yield the cases in which a table of the smaller tree and one of the larger give different orders."""
    for parent in other.parents:
        if parent in removed and parent not in fixed:
            raise _ValueNeeded(parent)
    given = exactly({parent: fixed[parent] for parent in other.parents if parent in fixed})
    for condition, order in one.rows:
        for row in other.rows_within(condition | given):
            if row.order != order:
                yield condition | row.condition
