"""A solver over an instance's feasible outcomes."""

from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from qpref_asp.asp import facts
from qpref_asp.asp.clauses import Clauses
from qpref_asp.asp.constraint_facts import constraint_keys
from qpref_asp.asp.library import Setup
from qpref_asp.asp.solver import Literals, Solver
from qpref_asp.asp.terms import name_of
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Condition

if TYPE_CHECKING:
    from qpref_asp.asp.arithmetic import Probes
    from qpref_asp.asp.total_literals import GroundTotals


class FeasibilitySolver(Solver):
    """The named encodings on an instance's constraints and totals, and on some `more` facts.

    If only some variables are `needed` as atoms of value/2, the others may be known only through `literals`. With
    `aims`, the facts have the statements on totals too. It `warns` of doubtful arithmetic in ASP rules. If the
    constraints are `waivable`, each binds only under its literal among the `activations`.
    """

    totals: "GroundTotals"
    """It has these only if the instance has totals."""

    def __init__(
        self,
        instance: Instance,
        setup: Setup,
        names: Sequence[str] = ("constraints.lp",),
        more: Iterable[str] = (),
        *,
        needed: Collection[str] | None = None,
        aims: bool = False,
        warns: bool = True,
        waivable: bool = False,
        **settings: Any,
    ) -> None:
        self._instance = instance
        self.clauses = _clauses_of(instance, setup, instance.domains if needed is None else needed)
        probes = _probes() if warns and instance.has_rules else None
        data = [
            *facts.feasibility_facts(instance, setup, waivable=waivable, probes=probes, without=self.clauses),
            *more,
        ]
        keys = self._keys_of_grounded_constraints() if waivable else {}
        data += [f"constraint({key})." for key in keys.values()]

        if instance.totals:
            from qpref_asp.asp.total_facts import total_facts
            from qpref_asp.asp.total_literals import GroundTotals

            totals = total_facts(instance, setup)
            data += [*totals.lines, *(totals.aims() if aims else ())]
            names = [*names, "totals.lp"]  # a user's copy of an encoding may be older than it
            self.totals = GroundTotals(self, instance, totals.countings)

        super().__init__(names, data, setup, users_rules=instance.has_rules, **settings)
        self.activations = self.clauses.add_to(self, waivable=waivable) if self.clauses else {}
        if keys:
            waivers = self.literals_by_term("waived")
            self.activations |= {number: -waivers.get(key, self.false) for number, key in keys.items()}
        if probes:
            values = {value for values in instance.domains.values() for value in values}
            probes.warn(self.atoms, lambda text: name_of(text) in values)

    def _keys_of_grounded_constraints(self) -> dict[int, str]:
        as_clauses = self.clauses.constraints if self.clauses else {}
        return {number: key for number, key in constraint_keys(self._instance).items() if number not in as_clauses}

    def inside(self, region: Condition) -> list[int]:
        """Return literals that together say that the values lie in the region."""
        instance = self._instance
        listed = {variable: values for variable, values in region.items() if variable not in instance.totals}
        unknown = {variable: instance.domains[variable] for variable in listed if variable not in self.values}
        self.values |= self.literals("value", unknown)
        of_totals = [
            self.totals[variable].one_of(region[variable]) for variable in instance.totals if variable in region
        ]
        return inside(self.values, listed) + of_totals


def _probes() -> "Probes":
    from qpref_asp.asp.arithmetic import Probes

    return Probes()


def _clauses_of(instance: Instance, setup: Setup, needed: Iterable[str]) -> Clauses | None:
    """Return the part of the constraints that may go past the grounder."""
    if not setup.ground_clauses:
        return None
    added_up = [variable for total in instance.totals.values() for variable in total.weights]
    return Clauses(instance.domains, enumerate(instance.constraints, 1), [*needed, *added_up])


def inside(literals: Literals, region: Condition) -> list[int]:
    """Return literals that together say that the values lie in the region."""
    found: list[int] = []
    for variable, values in region.items():
        own, kept = literals[variable], set(values)
        found += [own[kept.pop()]] if len(kept) == 1 else [-own[value] for value in own if value not in kept]
    return found
