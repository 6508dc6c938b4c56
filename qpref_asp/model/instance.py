"""What all kinds of instance share, and what each must be able to say of itself."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, NoReturn, Self, TypeVar

from qpref_asp.errors import InputError, count, some
from qpref_asp.model.constraints import Constraint, ConstraintFile, checked_constraints, restricted
from qpref_asp.model.names import Assignment, CheckedDomains, Choices, Condition, Domains, Outcome, checked_domains
from qpref_asp.model.nodes import Node
from qpref_asp.model.orders import Order
from qpref_asp.model.provenance import Identifiers, Origin, OtherFacts
from qpref_asp.model.sheets import Sheet, sheets_among, unmentioned_columns, with_rows
from qpref_asp.model.shown import BriefTuple, FrozenDict, Shown
from qpref_asp.model.stages import Link, Stage
from qpref_asp.model.statements import Importance, Statement
from qpref_asp.model.sums import Attributes, GivenAttributes, checked_attributes
from qpref_asp.model.vocabulary import Vocabulary
from qpref_asp.watch import lazy

Kind = TypeVar("Kind", bound="Instance")


class Instance(Shown, ABC):
    """Variables, preferences and constraints: the base of `CPNet`, `CPTheory`, `CPRNet` and `LPTree`.

    An instance is validated when it is built, and never changes.

    >>> import qpref_asp as q
    >>> wine = q.load("instances/wine.qpref")
    >>> wine.kind, wine.variables["main"]
    ('cpr-net', ('meat', 'fish'))
    """

    kind: ClassVar[str]
    parts: ClassVar[tuple[str, ...]]
    """Which of `preferences`, `importance` and `nodes` it is built from. The others are empty."""
    by_flips: ClassVar[bool] = False
    """Do improving flips say what is better? If not, the lexicographic order does."""
    dominance_encodings: ClassVar[tuple[str, ...]]

    variables: Domains
    attributes: Attributes
    constraints: tuple[Constraint, ...]
    preferences: tuple[Statement, ...] = ()
    chains: tuple[Importance, ...] = ()
    nodes: tuple[Node, ...] = ()
    other_facts: tuple[OtherFacts, ...] = ()
    identifiers: Identifiers = Identifiers({})
    origin: Origin | None = None
    _outcome_vocabulary: Vocabulary
    vocabulary: Vocabulary
    """The names that a question may use: those of the auxiliary variables too."""
    _auxiliary: Domains
    """The auxiliary variables, less the columns of spreadsheets that nothing has needed."""

    def __init__(
        self,
        variables: Mapping[str, Collection[str]],
        constraints: Iterable[Constraint],
        auxiliary: Mapping[str, Collection[str]] | None,
        attributes: GivenAttributes | None,
    ) -> None:
        if not variables:
            raise InputError("an instance needs at least one variable", ("variables",))
        self._define(variables=FrozenDict(checked_domains(variables)))
        self._define(_outcome_vocabulary=Vocabulary(self.variables))
        self._define(constraints=())
        self._define_auxiliary(checked_domains(auxiliary or {}))
        self._define(attributes=_frozen(checked_attributes(attributes or {}, self.vocabulary)))
        self._define(constraints=BriefTuple(checked_constraints(constraints, self.vocabulary, self.attributes)))

    @classmethod
    def build(cls, variables: Mapping[str, Collection[str]], parts: Mapping[str, Any], **shared: Any) -> Self:
        """Return an instance made from those of the `parts` that this kind has."""
        own_parts = {part: parts.get(part, ()) for part in cls.parts}
        return cls(variables, **own_parts, **shared)

    def _define(self, **fields: object) -> None:
        """Set fields of an instance that is still being built."""
        vars(self).update(fields)

    def _define_auxiliary(self, auxiliary: Domains) -> None:
        if both := self.variables.keys() & auxiliary.keys():
            raise InputError(f"{min(both)} can't be both a variable and auxiliary")
        columns = {x: column for sheet in sheets_among(self.constraints) for x, column in sheet.columns.items()}
        spare = {x: column for x, column in columns.items() if x not in self.variables and x not in auxiliary}
        vocabulary = self._outcome_vocabulary
        if auxiliary or spare:
            vocabulary = Vocabulary(FrozenDict({**self.variables, **auxiliary}), spare)
        self._define(_auxiliary=FrozenDict(auxiliary), vocabulary=vocabulary)

    @lazy
    def auxiliary_names(self) -> Collection[str]:
        """The names of the auxiliary variables. Unlike `auxiliary`, this reads no column of a spreadsheet."""
        columns = [x for sheet in self.sheets for x in sheet.scope if x not in self.variables]
        return dict.fromkeys([*columns, *self._auxiliary])

    @lazy
    def auxiliary(self) -> Domains:
        """Variables that need some value, but have no preferences and are left out of outcomes."""
        if not self.sheets:
            return self._auxiliary
        return FrozenDict({variable: self.vocabulary.domain(variable) for variable in self.auxiliary_names})

    @lazy
    def domains(self) -> Domains:
        """The variables and the auxiliary variables."""
        return FrozenDict({**self.variables, **self.auxiliary}) if self.sheets else self.vocabulary.domains

    def __setattr__(self, name: str, _: object) -> NoReturn:
        raise AttributeError(f"an instance never changes, so {name} can't be set")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"an instance never changes, so {name} can't be deleted")

    def __reduce__(self) -> tuple[Any, ...]:
        # The tables are built again: they can be nested too deeply for pickle, and know their strings' hashes.
        parts = {"preferences": self.preferences, "importance": self.chains, "nodes": self.nodes}
        return _rebuilt, (type(self), self.variables, parts, self._surroundings())

    def _surroundings(self) -> dict[str, Any]:
        """Return all that it has besides its variables and preferences."""
        fields = ["attributes", "constraints", "other_facts", "identifiers", "origin"]
        return {"auxiliary": self._auxiliary} | {field: getattr(self, field) for field in fields}

    def __repr__(self) -> str:
        variables = count(len(self.variables), "variable")
        constraints = count(len(self.constraints), "constraint")
        return f"<{self.kind} of {variables} and {constraints}>"

    # Instances like this one

    def replace(self, *, auxiliary: Domains | None = None, **fields: object) -> Self:
        """Return a copy with other `constraints`, `auxiliary` variables or provenance. They are already checked."""
        twin = object.__new__(type(self))
        twin._define(**vars(self))
        for derived in ("sheets", "unmentioned_columns", "auxiliary_names", "auxiliary", "domains"):
            vars(twin).pop(derived, None)
        twin._define(**fields)
        twin._define(constraints=BriefTuple(twin.constraints))
        if auxiliary is not None:
            twin._define_auxiliary(auxiliary)
        return twin

    def extended(self, files: Iterable[ConstraintFile]) -> Self:
        """Return this instance with the constraints of these files. It already has the variables that they declare."""
        constraints = list(self.constraints)
        for file in files:
            constraints += file.fitted(self.vocabulary, self.attributes)
        has_sheets = bool(sheets_among(constraints))
        return self.replace(constraints=constraints, auxiliary=self._auxiliary if has_sheets else None)

    def with_importance(self, kind: type[Kind], importance: Iterable[Sequence[str]]) -> Kind:
        """Return an instance of the kind with other importance, and with all else that this one has."""
        parts = {"preferences": self.preferences, "importance": importance}
        return _rebuilt(kind, self.variables, parts, self._surroundings())

    def restricted(self, assignment: Assignment) -> Self:
        """Return the instance over the variables that the assignment leaves free."""
        self.require_finished()
        assignment = self.checked_assignment(assignment)
        variables = _without(self.variables, assignment)
        if not variables:
            raise InputError("the assignment sets every variable, so nothing would remain")
        constraints = [restricted(each, assignment, self.attributes, self.domains) for each in self.constraints]
        rest = self.build(
            variables,
            self.restricted_parts(assignment),
            constraints=[each for each in constraints if each is not None],
            auxiliary=_without(self.auxiliary, assignment),
            attributes={name: _without(amounts, assignment) for name, amounts in self.attributes.items()},
        )
        return rest.replace(other_facts=self.other_facts)

    @abstractmethod
    def restricted_parts(self, assignment: Assignment) -> dict[str, Any]:
        """Return its `parts` as they are once these variables have their values."""

    # Its preferences

    @lazy
    def importance(self) -> tuple[Sequence[str] | Importance, ...]:
        """The chains of importance. One without a condition is just its variables."""
        return BriefTuple(chain if chain.when else chain.order for chain in self.chains)

    @property
    @abstractmethod
    def stages(self) -> Sequence[Stage]:
        """A lexicographic order that agrees with the preferences. The first stage is the most important."""

    @property
    @abstractmethod
    def has_ties(self) -> bool:
        """Does some table hold two values to be equally good?"""

    @property
    def cyclic_components(self) -> Sequence[tuple[str, ...]]:
        """The sets of variables within which flips may go round, so that no lexicographic order agrees with them."""
        return ()

    @property
    def open_neighbours(self) -> Sequence[tuple[str, str]]:
        """The neighbours that could swap in an order of importance that should be total."""
        return ()

    def require_finished(self) -> None:
        """Refuse an instance that has open neighbours."""

    @abstractmethod
    def links(self) -> Iterator[Link]:
        """Yield the edges of its graph: the arcs and the importance, or a tree's branches."""

    # Its lexicographic order

    def next_stage(self, index: int | None, values: Assignment) -> int | None:
        """Return the stage after this one, or the first after None, given the values of the stages up to it."""
        if index is None:
            return 0
        stage = self.stages[index]
        return stage.after(values[stage.table.variable])

    def branches(self, index: int) -> dict[int, list[str]]:
        """Return the stages that follow this one, each with the values that lead to it."""
        stage = self.stages[index]
        branches: dict[int, list[str]] = {}
        for value in self.variables[stage.table.variable]:
            following = stage.after(value)
            if following is not None:
                branches.setdefault(following, []).append(value)
        return branches

    def walk(self, outcome: Assignment) -> Iterator[tuple[str, Order]]:
        """Yield each variable by importance, with its order. A caller may fill `outcome` as it goes."""
        stages = self.stages
        index = self.next_stage(None, outcome)
        while index is not None:
            table = stages[index].table
            yield table.variable, table.order(outcome)
            index = self.next_stage(index, outcome)

    def ranks(self, outcome: Assignment) -> list[int]:
        """Return a key that sorts outcomes along the lexicographic order, best first."""
        return [order.place[outcome[variable]] for variable, order in self.walk(outcome)]

    def tied_with(self, outcome: Assignment) -> Condition:
        """Return the outcomes that differ from this one only in tied values."""
        return {variable: order.tier(outcome[variable]) for variable, order in self.walk(outcome)}

    def are_tied(self, one: Assignment, other: Assignment) -> bool:
        """Tell whether the outcomes differ only in tied values. Where there are no ties, none do."""
        return self.has_ties and all(order.place[one[x]] == order.place[other[x]] for x, order in self.walk(one))

    def forward_sweep(self, given: Assignment) -> Outcome:
        """Give each variable in turn a best value, unless it is given one. Constraints play no part."""
        if self.cyclic_components:
            cycle = some(self.cyclic_components[0])
            raise InputError(f"a forward sweep can't get round the cycle among {cycle}; use `solve`")
        outcome: Outcome = {}
        for variable, order in self.walk(outcome):
            outcome[variable] = given.get(variable, order.values[0])
        return {variable: outcome[variable] for variable in self.variables}

    # Its constraints

    @property
    def constraint_names(self) -> list[str]:
        """The name of each constraint, which is its number if it has no other."""
        return [constraint.name or f"#{number}" for number, constraint in enumerate(self.constraints, 1)]

    @lazy
    def sheets(self) -> tuple[Sheet, ...]:
        """The constraints that are spreadsheets."""
        return sheets_among(self.constraints)

    @lazy
    def unmentioned_columns(self) -> frozenset[str]:
        """The columns of spreadsheets that no preference and no other constraint speaks of."""
        return unmentioned_columns(self.constraints, self.variables)

    # Checking what a question gives

    def checked_assignment(self, assignment: Assignment) -> Outcome:
        """Return the assignment in normal form, or refuse an unknown name."""
        return self.vocabulary.assignment(assignment)

    def checked_choices(self, choices: Choices | None) -> dict[str, tuple[str, ...]]:
        """Return the choices as a condition in normal form, or refuse an unknown name."""
        return self.vocabulary.choices(choices or {}, as_tests=False)

    def checked_assumptions(self, assume: Choices | None) -> dict[str, tuple[str, ...]]:
        """Return the same for choices that act as constraints. There `1 TB` lets in a cell with `1000 GB` too."""
        return self.vocabulary.choices(assume or {}, as_tests=True)

    def checked_outcome(self, outcome: Assignment) -> Outcome:
        """Return a whole outcome in normal form. Values that single out a spreadsheet's row stand for all of it."""
        if self.sheets:
            outcome = self.with_rows(outcome)
        return self._outcome_vocabulary.outcome(outcome)

    def with_rows(self, assignment: Assignment) -> Outcome:
        """Return the values of the variables, with those of the rows that the assignment singles out."""
        return with_rows(self.checked_assignment(assignment), self.sheets, self.variables)


def _rebuilt(kind: type[Kind], variables: Domains, parts: Mapping[str, Any], surroundings: Mapping[str, Any]) -> Kind:
    """Build an instance of which only the preferences need checking."""
    return kind.build(CheckedDomains(variables), parts).replace(**surroundings)


def _without(entries: Mapping[str, Any], variables: Collection[str]) -> dict[str, Any]:
    return {variable: entry for variable, entry in entries.items() if variable not in variables}


def _frozen(attributes: Attributes) -> Attributes:
    frozen = {}
    for name, variables in attributes.items():
        frozen[name] = FrozenDict({variable: FrozenDict(amounts) for variable, amounts in variables.items()})
    return FrozenDict(frozen)
