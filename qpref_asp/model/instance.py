"""What all kinds of instance share, and what each must be able to say of itself."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

from qpref_asp.errors import InputError, count, some
from qpref_asp.model.constraints import (
    Constraint,
    ConstraintFile,
    checked_constraints,
    restricted,
)
from qpref_asp.model.names import Assignment, Choices, Condition, Domains, Outcome, Vocabulary, checked_domains
from qpref_asp.model.orders import Order
from qpref_asp.model.sheets import Sheet, unmentioned, with_rows
from qpref_asp.model.shown import FrozenDict, Shown, View, brief
from qpref_asp.model.statements import Importance, Statement
from qpref_asp.model.sums import Attributes, GivenAttributes, checked_attributes
from qpref_asp.model.tables import Table

if TYPE_CHECKING:
    from qpref_asp.model.kinds.lp_tree import Node
    from qpref_asp.model.kinds.net import Net


class Stage(NamedTuple):
    """One decision along the lexicographic order. `following` is the next stage's index: one, one per value or none."""

    table: Table
    following: int | Mapping[str, int] | None

    def after(self, value: str) -> int | None:
        return self.following if self.following is None or isinstance(self.following, int) else self.following[value]


class Link(NamedTuple):
    """An edge of an instance's picture, between two stages. It is an arc, or else importance or a branch."""

    source: int
    target: int
    importance: bool = False
    condition: Condition | None = None
    values: Sequence[str] = ()


class OtherFacts(NamedTuple):
    """An .lp instance's facts of a predicate that qpref doesn't know. A `helper` is read by the file's own rules."""

    name: str
    arity: int
    facts: tuple[str, ...]
    helper: bool
    file: str
    place: str


class Origin(NamedTuple):
    """The `catalogues` that an instance's file names, and the variables, attributes and constraints that it adds."""

    catalogues: tuple[str, ...]
    variables: tuple[str, ...]
    attributes: Mapping[str, tuple[str, ...]]
    constraints: int


class Instance(Shown, ABC):
    """Variables, preferences and constraints. An instance is validated when it is built and never changes.

    `auxiliary` variables need some value, but have no preferences and are left out of outcomes.
    """

    kind: ClassVar[str]
    parts: ClassVar[tuple[str, ...]]
    """Which of `preferences`, `importance` and `nodes` it is built from. The others are empty."""
    dominance_encodings: ClassVar[tuple[str, ...]]
    viewer: ClassVar[Callable[["Instance"], View]]
    other_facts: tuple[OtherFacts, ...] = ()
    origin: Origin | None = None
    _preferences: tuple[Statement, ...] = ()
    _chains: tuple[Importance, ...] = ()
    _nodes: tuple["Node", ...] = ()

    def __init__(
        self,
        variables: Mapping[str, Collection[str]],
        constraints: Iterable[Constraint],
        auxiliary: Mapping[str, Collection[str]] | None,
        attributes: GivenAttributes | None,
    ) -> None:
        if not variables:
            raise InputError("an instance needs at least one variable", ("variables",))
        self._variables = FrozenDict(checked_domains(variables))
        self._auxiliary = FrozenDict(checked_domains(auxiliary or {}))
        if both := self._variables.keys() & self._auxiliary.keys():
            raise InputError(f"{min(both)} can't be both a variable and auxiliary")
        self._vocabulary = Vocabulary(self._variables)
        self._all = Vocabulary(FrozenDict({**self._variables, **self._auxiliary})) if auxiliary else self._vocabulary
        self._attributes = FrozenDict(checked_attributes(attributes or {}, self._all))
        self._constraints = checked_constraints(constraints, self._all, self._attributes)

    @classmethod
    def build(cls, variables: Mapping[str, Collection[str]], parts: Mapping[str, Any], **shared: Any) -> Self:
        """From those of the `parts` that this kind has."""
        return cls(variables, **{part: parts.get(part, ()) for part in cls.parts}, **shared)

    def __repr__(self) -> str:
        variables, constraints = count(len(self._variables), "variable"), count(len(self._constraints), "constraint")
        return f"<{self.kind} of {variables} and {constraints}>"

    def _view(self) -> View:
        return Instance.viewer(self)

    @property
    def variables(self) -> Domains:
        return self._variables

    @property
    def auxiliary(self) -> Domains:
        return self._auxiliary

    @property
    def constraints(self) -> tuple[Constraint, ...]:
        self._constraints = brief(self._constraints)
        return self._constraints

    @property
    def preferences(self) -> tuple[Statement, ...]:
        self._preferences = brief(self._preferences)
        return self._preferences

    @property
    def importance(self) -> tuple[Sequence[str] | Importance, ...]:
        """A chain without a condition is just its variables."""
        return brief(tuple(chain if chain.when else chain.order for chain in self._chains))

    @property
    def chains(self) -> tuple[Importance, ...]:
        return self._chains

    @property
    def attributes(self) -> Attributes:
        return self._attributes

    @property
    def nodes(self) -> tuple["Node", ...]:
        self._nodes = brief(self._nodes)
        return self._nodes

    @property
    def domains(self) -> Domains:
        """The variables and the auxiliary variables."""
        return self._all.domains

    @property
    def constraint_names(self) -> list[str]:
        return [constraint.name or f"#{number}" for number, constraint in enumerate(self._constraints, 1)]

    @property
    @abstractmethod
    def stages(self) -> Sequence[Stage]:
        """A lexicographic order that agrees with the preferences. The first stage is the most important."""

    @property
    def net(self) -> "Net | None":
        """The instance, if it has one table for each variable."""
        return None

    @property
    def by_flips(self) -> "Net | None":
        """The instance, if improving flips say what is better. Otherwise the lexicographic order does."""
        return None

    @property
    def open_neighbours(self) -> Sequence[tuple[str, str]]:
        """Where the order of importance should be total: the neighbours in it that could swap."""
        return ()

    def require_finished(self) -> None:
        """Refuse an instance that has open neighbours."""

    def branches(self, index: int) -> dict[int, list[str]]:
        """The stages that follow this one, each with the values that lead to it."""
        stage, groups = self.stages[index], dict[int, list[str]]()
        for value in self._variables[stage.table.variable]:
            if (following := stage.after(value)) is not None:
                groups.setdefault(following, []).append(value)
        return groups

    @abstractmethod
    def links(self) -> Iterator[Link]: ...

    @abstractmethod
    def restricted_parts(self, assignment: Assignment) -> dict[str, Any]:
        """Its parts, once these variables have their values."""

    def restricted(self, assignment: Assignment) -> Self:
        """The instance over the variables that the assignment leaves free."""
        self.require_finished()
        assignment = self.checked_assignment(assignment)
        variables, auxiliary = (
            {x: values for x, values in domains.items() if x not in assignment}
            for domains in (self._variables, self._auxiliary)
        )
        if not variables:
            raise InputError("the assignment sets every variable, so nothing would remain")
        constraints = [
            kept for each in self._constraints if (kept := restricted(each, assignment, self._attributes)) is not None
        ]
        attributes = {name: {x: own[x] for x in own if x not in assignment} for name, own in self._attributes.items()}
        rest = self.build(
            variables,
            self.restricted_parts(assignment),
            constraints=constraints,
            auxiliary=auxiliary,
            attributes=attributes,
        )
        rest.other_facts = self.other_facts
        return rest

    def walk(self, outcome: Assignment) -> Iterator[tuple[str, Order]]:
        """Each variable by importance, with its order. A caller may fill `outcome` as it goes."""
        stages = self.stages
        index = None
        while (index := self.next_stage(index, outcome)) is not None:
            table = stages[index].table
            yield table.variable, table.order(outcome)

    def next_stage(self, index: int | None, values: Assignment) -> int | None:
        """The stage after this one, or the first after None, given the values of the stages up to it."""
        return 0 if index is None else (stage := self.stages[index]).after(values[stage.table.variable])

    @cached_property
    def has_ties(self) -> bool:
        return any(table.has_ties for table in self._all_tables())

    def _all_tables(self) -> Iterable[Table]:
        return net.tables.values() if (net := self.net) else (stage.table for stage in self.stages)

    def tied_with(self, outcome: Assignment) -> Condition:
        """The outcomes that differ from this one only in tied values."""
        return {variable: order.tier(outcome[variable]) for variable, order in self.walk(outcome)}

    def are_tied(self, one: Assignment, other: Assignment) -> bool:
        return self.has_ties and all(order.place[one[x]] == order.place[other[x]] for x, order in self.walk(one))

    @property
    def cyclic_components(self) -> Sequence[tuple[str, ...]]:
        """The sets of variables on which the lexicographic order may disagree with the preferences."""
        return ()

    def forward_sweep(self, given: Assignment) -> Outcome:
        """Each variable in turn takes a best value, unless it is given one. Constraints play no part."""
        if self.cyclic_components:
            raise InputError(
                f"a forward sweep can't get round the cycle among {some(self.cyclic_components[0])}; use `solve`"
            )
        outcome: Outcome = {}
        for variable, order in self.walk(outcome):
            outcome[variable] = given.get(variable, order.values[0])
        return {variable: outcome[variable] for variable in self._variables}

    def ranks(self, outcome: Assignment) -> list[int]:
        """A sort key along the lexicographic order."""
        return [order.place[outcome[variable]] for variable, order in self.walk(outcome)]

    def checked_outcome(self, outcome: Assignment) -> Outcome:
        """Values that single out a row of a spreadsheet stand for all that it has."""
        return self._vocabulary.outcome(self.with_rows(outcome) if self.sheets else outcome)

    def with_rows(self, assignment: Assignment) -> Outcome:
        """The values of the variables, with those of the rows that the assignment singles out."""
        return with_rows(self.checked_assignment(assignment), self.sheets, self._variables)

    def checked_choices(self, choices: Choices) -> dict[str, tuple[str, ...]]:
        return self._all.choices(choices)

    def checked_assignment(self, assignment: Assignment) -> Outcome:
        return self._all.assignment(assignment)

    @cached_property
    def sheets(self) -> tuple[Sheet, ...]:
        return tuple(each for each in self._constraints if isinstance(each, Sheet))

    @cached_property
    def hidden(self) -> frozenset[str]:
        """The columns of spreadsheets that nothing else mentions."""
        return unmentioned(self._constraints, self._variables)

    @cached_property
    def projection(self) -> Self:
        """What a solver needs: the instance without its hidden columns."""
        if not self.hidden:
            return self
        rest = self._with(each.without(self.hidden) if isinstance(each, Sheet) else each for each in self._constraints)
        rest._auxiliary = FrozenDict({x: values for x, values in self._auxiliary.items() if x not in self.hidden})
        rest._all = Vocabulary({**self._variables, **rest._auxiliary})
        return rest

    def narrowed(self, condition: Condition) -> Self:
        """With only those rows of its spreadsheets that meet the condition."""
        rest = self._with(each.narrowed(condition) if isinstance(each, Sheet) else each for each in self._constraints)
        vars(rest)["hidden"] = self.hidden
        return rest

    def _with(self, constraints: Iterable[Constraint]) -> Self:
        result = copy.copy(self)
        result._constraints = tuple(constraints)
        for derived in ("sheets", "hidden", "projection"):
            vars(result).pop(derived, None)
        return result

    def extended(self, files: Iterable[ConstraintFile]) -> Self:
        """This instance with the constraints of these files. It already has the variables that they declare."""
        added = (each for file in files for each in file.fitted(self._all, self._attributes))
        return self._with([*self._constraints, *added])
