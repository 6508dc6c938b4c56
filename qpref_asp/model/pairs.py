"""A large set of pairs of variables."""

import itertools
from collections.abc import Iterator, Sequence

_PAIRS_IN_REPR = 8


class Pairs:
    """Pairs of variables, in the order of their declaration. There can be millions, so they are made as needed.

    Each variable has a bit mask of the places of its partners.
    """

    def __init__(self, variables: Sequence[str], partners: Sequence[int]) -> None:
        self._variables = variables
        self._partners = partners

    def __len__(self) -> int:
        return sum(mask.bit_count() for mask in self._partners)

    def __iter__(self) -> Iterator[tuple[str, str]]:
        for variable, mask in zip(self._variables, self._partners, strict=True):
            bits = reversed(f"{mask:b}")
            for other, bit in zip(self._variables, bits, strict=False):
                if bit == "1":
                    yield variable, other

    def __contains__(self, pair: object) -> bool:
        return any(pair == each for each in self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pairs | list | tuple) and list(self) == list(other)

    def __repr__(self) -> str:
        shown = [repr(pair) for pair in itertools.islice(self, _PAIRS_IN_REPR)]
        if len(self) > _PAIRS_IN_REPR:
            shown.append("...")
        return f"[{', '.join(shown)}]"
