"""What all three kinds of instance share."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import ClassVar, Literal, NamedTuple, Self

from qpref_asp.errors import InputError, count
from qpref_asp.model.constraints import Constraint, ConstraintFile, TableConstraint, checked_constraints, within
from qpref_asp.model.names import Assignment, Domains, Outcome, Vocabulary, checked_domains
from qpref_asp.model.orders import Order
from qpref_asp.model.tables import Table

Kind = Literal["cp-net", "cpr-net", "lp-tree"]


class Stage(NamedTuple):
    """One decision along the lexicographic order. `following` is the next stage's index: one, one per value or none."""

    table: Table
    following: int | Mapping[str, int] | None

    def after(self, value: str) -> int | None:
        return self.following if self.following is None or isinstance(self.following, int) else self.following[value]


class Instance(ABC):
    """Variables, preferences and constraints. An instance is validated when it is built and never changes.

    `auxiliary` variables need some value, but have no preferences and are left out of outcomes.
    """

    kind: ClassVar[Kind]

    def __init__(
        self,
        variables: Mapping[str, Collection[str]],
        constraints: Iterable[Constraint],
        auxiliary: Mapping[str, Collection[str]] | None,
    ) -> None:
        if not variables:
            raise InputError("an instance needs at least one variable", ("variables",))
        self._variables = checked_domains(variables)
        self._auxiliary = checked_domains(auxiliary or {})
        if both := self._variables.keys() & self._auxiliary.keys():
            raise InputError(f"{min(both)} can't be both a variable and auxiliary")
        self._vocabulary = Vocabulary(self._variables)
        self._all = Vocabulary(self._variables | self._auxiliary) if auxiliary else self._vocabulary
        self._constraints = checked_constraints(constraints, self._all)

    def __repr__(self) -> str:
        variables, constraints = count(len(self._variables), "variable"), count(len(self._constraints), "constraint")
        return f"<{self.kind} of {variables} and {constraints}>"

    @property
    def variables(self) -> Domains:
        return MappingProxyType(self._variables)

    @property
    def auxiliary(self) -> Domains:
        return MappingProxyType(self._auxiliary)

    @property
    def constraints(self) -> tuple[Constraint, ...]:
        return self._constraints

    @property
    def domains(self) -> Domains:
        """The variables and the auxiliary variables."""
        return MappingProxyType(self._all.domains)

    @property
    def constraint_names(self) -> list[str]:
        return [constraint.name or f"#{number}" for number, constraint in enumerate(self._constraints, 1)]

    @property
    @abstractmethod
    def stages(self) -> Sequence[Stage]:
        """A lexicographic order that agrees with the preferences. The first stage is the most important."""

    def walk(self, outcome: Assignment) -> Iterator[tuple[str, Order]]:
        """Each variable by importance, with its order. A caller may fill `outcome` as it goes."""
        stages = self.stages
        index: int | None = 0
        while index is not None:
            table = stages[index].table
            yield table.variable, table.order(outcome)
            index = stages[index].after(outcome[table.variable])

    def ranks(self, outcome: Assignment) -> list[int]:
        """A sort key along the lexicographic order."""
        return [order.place[outcome[variable]] for variable, order in self.walk(outcome)]

    def checked_outcome(self, outcome: Assignment) -> Outcome:
        return self._vocabulary.outcome(outcome)

    def checked_assignment(self, assignment: Assignment) -> Outcome:
        return self._all.assignment(assignment)

    def extended(self, file: ConstraintFile) -> Self:
        """This instance with a file's constraints. The variables that only the file declares become auxiliary."""
        new = {variable: values for variable, values in file.variables.items() if variable not in self._all.sets}
        result = copy.copy(self)
        result._auxiliary = self._auxiliary | new
        result._all = Vocabulary(self._variables | result._auxiliary)
        sets = result._all.sets
        narrowed = [
            TableConstraint((x,), tuple((v,) for v in values if v in sets[x]), name=f"domain of {x}")
            for x, values in file.variables.items()
            if not sets[x].issubset(values)
        ]
        result._constraints += (*(within(each, file.variables, sets) for each in file.constraints), *narrowed)
        return result
