"""Minimal sets of demands, be they constraints or a user's choices: those that clash, and those to give up."""

from collections.abc import Callable, Sequence

Blamed = Callable[[Sequence[str]], list[str] | None]
"""None if the demands can be met together, and else some that can't, in the same order.

Clingo blames nearly all that it assumed before it failed, so the last of them is the likeliest to matter.
"""

_FUTILE_TURNS = 3
"""How often moving the last demand to the front may fail to shorten a clash."""


def minimal_conflict(demands: Sequence[str], blamed: Blamed) -> list[str]:
    """Of demands that can't be met together, some that can't either, none of which can be left out."""
    clash, futile = list(demands), 0
    while futile < _FUTILE_TURNS < len(clash):
        turned = blamed([clash[-1], *clash[:-1]]) or []
        futile, clash = futile + (len(turned) == len(clash)), turned
    for demand in list(clash):
        if demand in clash and (rest := blamed([other for other in clash if other != demand])) is not None:
            clash = rest
    return sorted(clash, key={demand: place for place, demand in enumerate(demands)}.__getitem__)


def correction_set(demands: Sequence[str], blamed: Blamed) -> list[str]:
    """A minimal set without which the rest can be met, sparing the last if it can. No demands at all can be met."""
    kept, reasons = list(reversed(demands)), dict[str, set[str]]()
    while clash := blamed(kept):
        kept.remove(clash[-1])
        reasons[clash[-1]] = set(clash[:-1])
    for demand, others in reasons.items():
        if not others.issubset(kept) and blamed([*kept, demand]) is None:
            kept.append(demand)
    return [demand for demand in demands if demand not in kept]
