"""Sorts candidates along an instance's lexicographic order, no further than they are asked for."""

import itertools
from collections.abc import Iterator, Sequence

from qpref_asp.reasoning.rows.candidates import Candidates
from qpref_asp.watch import checkpoint

Tie = Sequence[int]
"""Candidates that the lexicographic order doesn't tell apart."""


def ranking(candidates: Candidates, among: Sequence[int]) -> Iterator[Tie]:
    """Yield the candidates best first, with those that are tied together."""
    instance = candidates.instance
    # Each entry has groups that agree on all stages up to its own, and are still to be sorted by the later ones.
    stack: list[tuple[int | None, Iterator[Tie]]] = [(None, iter([among] if among else []))]
    while stack:
        stage, groups = stack[-1]
        group = next(groups, None)
        if group is None:
            stack.pop()
        elif len(group) == 1:
            yield group
        else:
            checkpoint()
            # No condition tells tied values apart, so any candidate of the group stands for all.
            outcome = candidates.outcome(group[0])
            following = instance.next_stage(stage, outcome)
            if following is None:
                yield group
            else:
                table = instance.stages[following].table
                places = candidates.places(table.variable, table.order(outcome))
                stack.append((following, _by_place(group, candidates.coding(table.variable).codes, places)))


def _by_place(group: Tie, codes: Sequence[int], places: Sequence[int]) -> Iterator[Tie]:
    """Yield the candidates of the group that have each place, the best first."""
    own_places = list(map(places.__getitem__, map(codes.__getitem__, group)))
    in_order = sorted(range(len(group)), key=own_places.__getitem__)
    for _, indexes in itertools.groupby(in_order, key=own_places.__getitem__):
        yield [group[index] for index in indexes]
