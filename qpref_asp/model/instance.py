"""What all kinds of instance share, and what each must be able to say of itself."""

import copy
import itertools
import operator
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, NoReturn, Self, TypeVar

from qpref_asp.errors import InputError, NoPreferencesError, count, some
from qpref_asp.model.addends import Definition
from qpref_asp.model.columns.domains import TypedValues
from qpref_asp.model.constraint_files import ConstraintFile
from qpref_asp.model.constraints import Constraint, RulesConstraint, checked_constraints
from qpref_asp.model.derived.aims import SizeOrder
from qpref_asp.model.derived.totals import Total, UnlistedValues, never_listed
from qpref_asp.model.names import (
    Assignment,
    CheckedDomains,
    Choices,
    Condition,
    Domains,
    Outcome,
    checked_domains,
    name,
    without,
)
from qpref_asp.model.nodes import Node
from qpref_asp.model.orders import Order
from qpref_asp.model.provenance import Identifiers, Origin, OtherFacts
from qpref_asp.model.sheets import Sheet, sheets_among, unmentioned_columns, with_computed_columns, with_rows
from qpref_asp.model.shown import BriefTuple, FrozenDict, Shown
from qpref_asp.model.stages import Link, Stage
from qpref_asp.model.statements import Importance, Statement, named_variables
from qpref_asp.model.sums import Attributes, GivenAttributes, checked_attributes
from qpref_asp.model.vocabulary import Vocabulary
from qpref_asp.watch import lazy

Kind = TypeVar("Kind", bound="Instance")

_DEPEND_ON_SURROUNDINGS = (
    "sheets", "unmentioned_columns", "auxiliary_names", "auxiliary", "domains", "totals", "outcome_totals",
    "has_rules",
)  # fmt: skip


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
    derived: Mapping[str, Definition] = FrozenDict()
    """The sum that each derived variable stands for. Those that a preference names are among the `variables`."""
    _derived_domains: Domains = FrozenDict()
    preferences: tuple[Statement, ...] = ()
    chains: tuple[Importance, ...] = ()
    nodes: tuple[Node, ...] = ()
    other_facts: tuple[OtherFacts, ...] = ()
    identifiers: Identifiers = Identifiers({})
    origin: Origin | None = None
    lack_of_preferences: NoPreferencesError | None = None
    """If it was read from a file with no preferences, the error for a question that needs some."""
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
        derived: Mapping[str, Definition] | None,
        parts: Mapping[str, Sequence[Any]],
    ) -> None:
        self._define(variables=FrozenDict(checked_domains(variables)))
        self._define(_outcome_vocabulary=Vocabulary(self.variables))
        self._define(constraints=())
        self._define_auxiliary(checked_domains(auxiliary or {}))
        self._define(attributes=_frozen(checked_attributes(attributes or {}, self.vocabulary)))
        if derived:
            self._define_derived(derived, parts)
        if not self.variables and not isinstance(variables, CheckedDomains):
            raise InputError("an instance needs at least one variable", ("variables",))
        self._define(constraints=BriefTuple(checked_constraints(constraints, self.vocabulary, self.attributes)))

    def _define_derived(self, derived: Mapping[str, Definition], parts: Mapping[str, Sequence[Any]]) -> None:
        """Check the derived variables, and add to the `variables` those that the preferences name."""
        from qpref_asp.model.definitions import checked_definitions, derived_domain, named_definitions

        definitions = checked_definitions(self.vocabulary.knowing(named_definitions(derived), ()), self.attributes)
        vocabulary = self.vocabulary.knowing(definitions, ())
        domains = {x: derived_domain(x, each.addends, vocabulary, self.attributes) for x, each in definitions.items()}
        named = set(map(name, named_variables(parts)))
        self._define(derived=FrozenDict(definitions), _derived_domains=FrozenDict(domains))
        self._define(variables=FrozenDict({**self.variables, **{x: domains[x] for x in domains if x in named}}))
        self._define(_outcome_vocabulary=Vocabulary(self.variables).knowing(definitions, ()))
        self._define_auxiliary(self._auxiliary)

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
        if auxiliary or spare or self.derived:
            vocabulary = Vocabulary(FrozenDict({**self.variables, **auxiliary, **self._derived_domains}), spare)
        self._define(_auxiliary=FrozenDict(auxiliary), vocabulary=vocabulary.knowing(self.derived, self.constraints))

    @lazy
    def auxiliary_names(self) -> Collection[str]:
        """The names of the auxiliary variables. Unlike `auxiliary`, this reads no column of a spreadsheet."""
        columns = [x for sheet in self.sheets for x in sheet.scope if x not in self.variables]
        return dict.fromkeys([*columns, *self._auxiliary])

    @property
    def read_auxiliary(self) -> dict[str, tuple[str, ...]]:
        """The auxiliary variables, less the columns that nothing has needed. `replace` takes them so."""
        return dict(self._auxiliary)

    @property
    def named_variables(self) -> list[str]:
        """All variables, auxiliary and derived ones too, other than the columns that stand for operations."""
        computed = {x for sheet in self.sheets for x, column in sheet.columns.items() if column.is_computed}
        auxiliary = [variable for variable in self.auxiliary_names if variable not in computed]
        return list(dict.fromkeys([*self.variables, *auxiliary, *self.derived]))

    @lazy
    def auxiliary(self) -> Domains:
        """Variables that need some value, but have no preferences and are left out of outcomes."""
        if not self.sheets:
            return self._auxiliary
        return FrozenDict({variable: self.vocabulary.domain(variable) for variable in self.auxiliary_names})

    @lazy
    def domains(self) -> Domains:
        """The variables and the auxiliary variables, other than totals."""
        if not self.sheets and not self.totals:
            return self.vocabulary.domains
        return FrozenDict(without({**self.variables, **self.auxiliary}, self.totals))

    @lazy
    def totals(self) -> Mapping[str, Total]:
        """The derived variables whose values are not listed."""
        return {x: values.total for x, values in self._derived_domains.items() if isinstance(values, UnlistedValues)}

    @lazy
    def outcome_totals(self) -> Mapping[str, Total]:
        """Those of them that are part of the outcome."""
        return {variable: total for variable, total in self.totals.items() if variable in self.variables}

    def __setattr__(self, name: str, _: object) -> NoReturn:
        raise AttributeError(f"an instance never changes, so {name} can't be set")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"an instance never changes, so {name} can't be deleted")

    def __reduce__(self) -> tuple[Any, ...]:
        # The tables are built again: they can be nested too deeply for pickle, and know their strings' hashes.
        return _rebuilt, (type(self), self.variables, self.own_parts, self._surroundings())

    @property
    def own_parts(self) -> dict[str, Any]:
        """Its preferences, as `build` takes them."""
        return {"preferences": self.preferences, "importance": self.chains, "nodes": self.nodes}

    def _surroundings(self) -> dict[str, Any]:
        """Return all that it has besides its variables and preferences."""
        fields = ["attributes", "constraints", "derived", "_derived_domains", "other_facts", "identifiers", "origin"]
        fields.append("lack_of_preferences")
        return {"auxiliary": self._auxiliary} | {field: getattr(self, field) for field in fields}

    def __repr__(self) -> str:
        variables = count(len(self.variables), "variable")
        constraints = count(len(self.constraints), "constraint")
        return f"<{self.kind} of {variables} and {constraints}>"

    def has_at_most(self, outcomes: int) -> bool:
        """Tell whether it has no more outcomes than this, without counting all of a huge one's."""
        so_far = itertools.accumulate(map(len, self.variables.values()), operator.mul)
        return all(count <= outcomes for count in so_far)

    # Instances like this one

    def replace(self, *, auxiliary: Domains | None = None, **fields: object) -> Self:
        """Return a copy with other `constraints`, `auxiliary` variables or provenance. They are already checked."""
        twin = object.__new__(type(self))
        twin._define(**vars(self))
        for worked_out in _DEPEND_ON_SURROUNDINGS:
            vars(twin).pop(worked_out, None)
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
        if not sheets_among(constraints):
            return self.replace(constraints=constraints, vocabulary=self.vocabulary.knowing(self.derived, constraints))
        computed = [values.column for values in self._derived_domains.values() if isinstance(values, TypedValues)]
        computed += [column for total in self.totals.values() for column in total.computed]
        return self.replace(constraints=with_computed_columns(constraints, computed), auxiliary=self._auxiliary)

    def with_importance(self, kind: type[Kind], importance: Iterable[Sequence[str]]) -> Kind:
        """Return an instance of the kind with other importance, and with all else that this one has."""
        parts = {"preferences": self.preferences, "importance": importance}
        return _rebuilt(kind, self.variables, parts, self._surroundings())

    def with_variables(self, variables: Domains) -> Self:
        """Return the instance with other values for its totals, which are then derived no more."""
        surroundings = self._surroundings()
        surroundings["derived"] = without(self.derived, self.totals)
        surroundings["_derived_domains"] = without(self._derived_domains, self.totals)
        return _rebuilt(type(self), variables, self.own_parts, surroundings)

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
        """Refuse an instance that can't say what is better: one with no preferences, or with open neighbours."""
        self.require_preferences()

    def require_preferences(self) -> None:
        """Refuse an instance that only says what is possible."""
        if self.lack_of_preferences:
            raise copy.copy(self.lack_of_preferences)

    def require_listed(self, consequence: str) -> None:
        """Refuse an instance whose outcomes have a total, with the words for what follows from that."""
        for variable in self.outcome_totals:
            raise never_listed(variable, consequence)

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
        index = self.next_stage(None, outcome) if stages else None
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
            outcome[variable] = given[variable] if variable in given else self._first_choice(variable, order)
        return {variable: outcome[variable] for variable in self.variables}

    def _first_choice(self, variable: str, order: Order) -> str:
        if not isinstance(order, SizeOrder):
            return order.values[0]
        from qpref_asp.model.derived.values import best_value

        return best_value(self.totals[variable], order)

    # Its constraints

    @property
    def constraint_names(self) -> list[str]:
        """The name of each constraint, which is its number if it has no other."""
        return [constraint.name or f"#{number}" for number, constraint in enumerate(self.constraints, 1)]

    @lazy
    def has_rules(self) -> bool:
        """Are some of its constraints ASP rules, which only a solver can see into?"""
        return any(isinstance(constraint, RulesConstraint) for constraint in self.constraints)

    @lazy
    def sheets(self) -> tuple[Sheet, ...]:
        """The constraints that are spreadsheets."""
        return sheets_among(self.constraints)

    @lazy
    def unmentioned_columns(self) -> frozenset[str]:
        """The columns of spreadsheets that no preference and no other constraint speaks of."""
        added_up = [variable for total in self.totals.values() for variable in total.weights]
        return unmentioned_columns(self.constraints, [*self.variables, *added_up])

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
        elif self.outcome_totals:
            outcome = self._with_totals(self.checked_assignment(outcome))
        return self._outcome_vocabulary.outcome(outcome)

    def _with_totals(self, values: Outcome) -> Outcome:
        """Return the values with each total that they lack but settle, and without those that only served for it."""
        settled = {}
        for variable, total in self.outcome_totals.items():
            if variable not in values and total.weights.keys() <= values.keys():
                settled[variable] = total.value_in(values)
        added_up = {x for variable in settled for x in self.totals[variable].weights if x not in self.variables}
        return without(values, added_up) | settled

    def with_rows(self, assignment: Assignment) -> Outcome:
        """Return the values of the variables, with those of the rows that the assignment singles out."""
        values = self.checked_assignment(assignment)
        added_up = [
            x for variable, total in self.outcome_totals.items() if variable not in values for x in total.weights
        ]
        values = self._with_totals(with_rows(values, self.sheets, [*self.variables, *added_up]))
        return without(values, {x for x in added_up if x not in self.variables})


def _rebuilt(kind: type[Kind], variables: Domains, parts: Mapping[str, Any], surroundings: Mapping[str, Any]) -> Kind:
    """Build an instance of which only the preferences need checking."""
    return kind.build(CheckedDomains(variables), parts).replace(**surroundings)


def _frozen(attributes: Attributes) -> Attributes:
    frozen = {}
    for attribute, variables in attributes.items():
        frozen[attribute] = FrozenDict(
            {x: own if isinstance(own, FrozenDict) else FrozenDict(own) for x, own in variables.items()}
        )
    return FrozenDict(frozen)
