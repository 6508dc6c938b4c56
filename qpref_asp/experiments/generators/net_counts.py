"""Counts, exactly, the acyclic CP-nets with total orders in which every parent matters.

Think of a net as built in steps. Some variables are *placed*: they have their parents, all of them placed too, and
their tables. A variable's *family* is its set of parents together with its table. A *completion* gives each of the
other variables a family, and closes no cycle. How many there are depends only on how many variables are placed.
"""

import math

from qpref_asp import limits


def count_tables(domain: int, parents: int) -> int:
    """Return the number of tables of total orders in which each of the parents matters.

    By inclusion and exclusion: a table that ignores some parents is just any table on the others.

    >>> [count_tables(2, parents) for parents in range(4)]
    [2, 2, 10, 218]
    """
    orders = math.factorial(domain)
    total = 0
    for ignored in range(parents + 1):
        rows = domain ** (parents - ignored)
        total += (-1) ** ignored * math.comb(parents, ignored) * orders**rows
    return total


def check_countable(variables: int, domain: int, in_degree: int) -> None:
    """Raise if `NetCounts` would take too long. It keeps a count for each variable, and their length decides that."""
    bits_of_an_order = (math.factorial(domain) - 1).bit_length()
    bits_of_a_table = domain**in_degree * bits_of_an_order
    bits_of_names = (1 + in_degree) * variables.bit_length()
    bits_of_a_count = variables * (bits_of_names + bits_of_a_table)
    what = "bits in the counts that a uniform net needs; ask for fewer variables, parents or values"
    limits.enforce(variables * bits_of_a_count, limits.UNIFORM_BITS, what)


class NetCounts:
    """The numbers of families and completions, where no variable has more than `in_degree` parents.

    >>> [NetCounts(variables, domain=2, in_degree=variables - 1).nets for variables in (2, 3, 4)]
    [12, 488, 481776]
    """

    def __init__(self, variables: int, domain: int, in_degree: int) -> None:
        self.variables = variables
        self.tables = [count_tables(domain, parents) for parents in range(in_degree + 1)]
        """By the number of parents, how many tables there are."""
        self._completions = {variables: 1}
        for placed in reversed(range(variables)):
            # As there is no cycle, every completion has a variable whose parents are all placed.
            self._completions[placed] = self._completions_using(placed, self.families(placed))

    @property
    def nets(self) -> int:
        """The number of nets."""
        return self._completions[0]

    def families(self, candidates: int) -> int:
        """Return the number of families whose parents are among so many variables."""
        return sum(math.comb(candidates, parents) * tables for parents, tables in enumerate(self.tables))

    def completions_avoiding(self, placed: int, families: int) -> int:
        """Return the number of completions that use none of so many families, whose parents are all placed."""
        return self._completions[placed] - self._completions_using(placed, families)

    def _completions_using(self, placed: int, families: int) -> int:
        """Return the number of completions that use at least one of so many families, whose parents are all placed.

        Choose k variables to use one. They are then placed too, and the rest is any completion. By inclusion and
        exclusion, that gives the sum over k of

            (-1)^(k+1) * comb(unplaced, k) * families^k * completions[placed + k].

        Horner's rule works it out from the largest k down, so that no two long numbers are multiplied.
        """
        unplaced = self.variables - placed
        total = 0
        subsets = 1  # comb(unplaced, k), which is quicker to update than to work out
        for k in range(unplaced, 0, -1):
            total = families * (subsets * self._completions[placed + k] - total)
            subsets = subsets * k // (unplaced - k + 1)
        return total
