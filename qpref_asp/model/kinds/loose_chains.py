"""Finds chains of importance that meet without being joined. In a theory, `a > b` and `b > c` are not `a > b > c`."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qpref_asp.errors import shortened
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.statements import Importance

_MOST_STEPS = 500_000
"""How many places in chains are looked at. Past that the file is no longer one that a person reads."""
_MOST_VARIABLES = 20_000
_MOST_CHARACTERS = 1_000

_Numbered = Sequence[tuple[int, Importance]]


class LooseChains(NamedTuple):
    """Chains that meet at a variable, so that `more` seems to matter more than `less`. None says so."""

    number: int
    """The index of the later chain."""
    more: str
    meeting: str
    less: str
    joined: Importance

    def __str__(self) -> str:
        return (
            f"two chains of importance meet at {self.meeting}, but chains are not joined, "
            f"so {self.more} does not matter more than {self.less}; "
            f"if it should, write `{shortened(str(self.joined), _MOST_CHARACTERS)}`"
        )


def loose_chains(theory: Net) -> LooseChains | None:
    """Return the first chains that a reader would take for one. Both apply always, or under the same condition."""
    by_condition: dict[str, list[tuple[int, Importance]]] = {}
    for number, chain in enumerate(theory.chains):
        if len(chain.order) > 1:
            by_condition.setdefault(repr(sorted(chain.condition.items())), []).append((number, chain))
    always = by_condition.pop(repr([]), [])
    steps = 0
    for conditional in [[], *by_condition.values()]:
        chains = [*always, *conditional]
        steps += sum(len(chain.order) for _, chain in chains)
        if steps > _MOST_STEPS or len(theory.variables) > _MOST_VARIABLES:
            break
        for found in _meetings(theory, chains):
            return found
    return None


def _meetings(theory: Net, chains: _Numbered) -> Iterator[LooseChains]:
    """Yield the places at which these chains are loose. Sets of variables are bit masks, as chains may be long."""
    variables = list(dict.fromkeys(variable for _, chain in chains for variable in chain.order))
    bit = {variable: 1 << place for place, variable in enumerate(variables)}
    below = dict.fromkeys(variables, 0)
    for _, chain in chains:
        later = 0
        for variable in reversed(chain.order):
            below[variable] |= later
            later |= bit[variable]

    for number, chain in chains:
        implied = 0
        for place in reversed(range(len(chain.order))):
            more = chain.order[place]
            missing = implied & ~below[more] & ~bit[more]
            implied |= below[more]
            while missing and theory.tables[more].statements:
                less = variables[(missing & -missing).bit_length() - 1]  # the lowest bit
                missing ^= bit[less]
                # Where the opposite is stated, the cycle is meant.
                if not below[less] & bit[more] and _would_differ(theory, more, less):
                    meeting = next(x for x in reversed(chain.order[place + 1 :]) if below[x] & bit[less])
                    yield _loose(number, chain, chains, more, meeting, less)


def _would_differ(theory: Net, more: str, less: str) -> bool:
    """Tell whether importance would add a flip: whether some statement on `more` isn't yet regardless of `less`."""
    return any(less not in statement.regardless for statement in theory.tables[more].statements)


def _loose(number: int, first: Importance, chains: _Numbered, more: str, meeting: str, less: str) -> LooseChains:
    """Return the finding, with the two chains as one, which goes on along any others that begin where it ends."""
    other_number, second = next((n, each) for n, each in chains if less in _after(meeting, each))
    order = dict.fromkeys([*first.order[: first.order.index(meeting) + 1], *_after(meeting, second)])
    when = first.when or second.when
    by_start = {chain.order[0]: chain for _, chain in chains if not chain.when or chain.when == when}
    while (last := next(reversed(order))) in by_start:
        order.update(dict.fromkeys(by_start.pop(last).order))
    return LooseChains(max(number, other_number), more, meeting, less, Importance(list(order), when))


def _after(variable: str, chain: Importance) -> Sequence[str]:
    """Return the variables that follow one in a chain, or none if the chain lacks it."""
    return chain.order[chain.order.index(variable) + 1 :] if variable in chain.order else ()
