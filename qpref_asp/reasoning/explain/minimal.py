"""Finds minimal conflicts and correction sets among *demands*, which are constraints or a user's choices."""

from collections.abc import Callable, Sequence

FindCore = Callable[[Sequence[str]], list[str] | None]
"""Returns None if the demands can be met together, and else an unsatisfiable core: some that can't, in the same order.

Clingo's core holds nearly all that it assumed before it failed, so the last of them is the likeliest to matter.
"""

_FUTILE_ROTATIONS = 3
"""How often moving the last demand to the front may fail to shorten a conflict."""
_SHORT_CONFLICT = 3
"""Up to this many demands, a conflict is not worth rotating."""


def minimal_conflict(demands: Sequence[str], find_core: FindCore) -> list[str]:
    """Return some of the demands that can't be met together, none of which can be left out, in their given order.

    The demands as a whole must be in conflict.
    """
    conflict = list(demands)
    # With the likeliest demand first, the solver fails sooner, so one question can drop many demands.
    futile_rotations = 0
    while futile_rotations < _FUTILE_ROTATIONS and len(conflict) > _SHORT_CONFLICT:
        rotated = [conflict[-1], *conflict[:-1]]
        core = find_core(rotated) or []
        if len(core) == len(conflict):
            futile_rotations += 1
        conflict = core

    for demand in list(conflict):
        if demand not in conflict:  # an earlier core has dropped it
            continue
        smaller = find_core([other for other in conflict if other != demand])
        if smaller is not None:
            conflict = smaller

    place = {demand: place for place, demand in enumerate(demands)}
    return sorted(conflict, key=place.__getitem__)


def correction_set(demands: Sequence[str], find_core: FindCore) -> list[str]:
    """Return a minimal set of demands without which the rest can be met. It spares the last ones if it can.

    The empty set of demands must be one that can be met.
    """
    kept = list(reversed(demands))
    # Each demand that was dropped, with the others of the core that it was dropped from.
    dropped: dict[str, set[str]] = {}
    while core := find_core(kept):
        *others, last = core
        kept.remove(last)
        dropped[last] = set(others)

    # A demand may fit again if one of those others was dropped after it.
    for demand, rest_of_core in dropped.items():
        if rest_of_core.issubset(kept):
            continue
        if find_core([*kept, demand]) is None:
            kept.append(demand)
    return [demand for demand in demands if demand not in kept]
