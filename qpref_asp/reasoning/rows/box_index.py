"""Tells which of some candidates lie in a box."""

import bisect
import functools
from collections.abc import Sequence

from qpref_asp.reasoning.rows.boxes import Box, Downsets
from qpref_asp.reasoning.rows.candidates import Candidates

_KEPT_BITS = 2**27
"""About the most bits that are stored for one variable."""
_KEPT_SETS = 64


class BoxIndex:
    """Gives sets of candidates as integers, in which each has the bit of its place in `among`."""

    def __init__(self, candidates: Candidates, among: Sequence[int], downsets: Downsets) -> None:
        self._variables = []
        for variable, bits in zip(downsets.variables, downsets.bits, strict=True):
            values = candidates.coding(variable).values(among)
            self._variables.append(_VariableIndex([bits.of_value[value] for value in values]))
        self._all_values = [bits.all for bits in downsets.bits]

    def inside(self, box: Box, among: int) -> int:
        """Return those of a set of candidates that lie in the box."""
        for index, values, all_values in zip(self._variables, box, self._all_values, strict=True):
            if among and values != all_values:
                among &= index.having(values)
        return among


class _VariableIndex:
    """Finds the candidates that have one of some values, given the bit of each candidate's value."""

    def __init__(self, value_bits: Sequence[int]) -> None:
        self._by_value = sorted(range(len(value_bits)), key=value_bits.__getitem__)
        self._value_bits = sorted(value_bits)
        # To keep the set of the first n candidates for every n would take quadratic room.
        self._step = 1 + len(value_bits) ** 2 // _KEPT_BITS
        self._first_ones = [0]
        so_far = 0
        for count, candidate in enumerate(self._by_value, 1):
            so_far |= 1 << candidate
            if count % self._step == 0:
                self._first_ones.append(so_far)
        self.having = functools.lru_cache(_KEPT_SETS)(self._having)

    def _having(self, values: int) -> int:
        """Return the candidates with these values. A run of values has those below its end and not below its start."""
        found = 0
        edges = values ^ (values << 1)
        while edges:
            edge = edges.bit_length() - 1
            edges ^= 1 << edge
            found ^= self._below(edge)
        return found

    def _below(self, bit: int) -> int:
        count = bisect.bisect_left(self._value_bits, bit)
        kept, rest = divmod(count, self._step)
        found = self._first_ones[kept]
        for candidate in self._by_value[count - rest : count]:
            found |= 1 << candidate
        return found
