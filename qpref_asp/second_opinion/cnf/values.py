"""Gives each value of each variable a Boolean."""

from collections.abc import Collection, Iterator

from qpref_asp.model.names import Domains, written
from qpref_asp.second_opinion.cnf.clauses import Clauses


class Values:
    """The `literals` of all values, by variable. Exactly one of each variable's is true."""

    def __init__(self, clauses: Clauses, domains: Domains) -> None:
        self.clauses = clauses
        self.domains = domains
        self.literals: dict[str, dict[str, int]] = {}
        self._tests: dict[tuple[str, frozenset[str]], int] = {}
        # All are numbered before any gate is, so that a model starts with the values.
        for variable, domain in domains.items():
            self.literals[variable] = {value: clauses.new_boolean() for value in domain}
        for literals in self.literals.values():
            clauses.add_exactly_one(list(literals.values()))

    def among(self, variable: str, values: Collection[str]) -> int:
        """Return a literal that holds exactly if the variable has one of the values."""
        literals = self.literals[variable]
        if len(values) == 1:
            return literals[next(iter(values))]
        tested = frozenset(values)
        if (variable, tested) not in self._tests:
            if 2 * len(tested) <= len(literals):
                test = self.clauses.any_of(literals[value] for value in values)
            else:
                test = -self.clauses.any_of(literals[value] for value in literals if value not in tested)
            self._tests[variable, tested] = test
        return self._tests[variable, tested]

    def legend(self) -> Iterator[str]:
        """Yield each Boolean's number with its variable and value, spelled as in a formula."""
        for variable, literals in self.literals.items():
            subject = written(variable)
            for value, literal in literals.items():
                yield f"{literal} {subject} = {written(value)}"
