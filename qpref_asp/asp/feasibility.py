"""A solver over an instance's feasible outcomes."""

from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from qpref_asp.asp.backend import Literals
from qpref_asp.asp.clauses import Clauses
from qpref_asp.asp.library import Setup
from qpref_asp.asp.solver import Solver
from qpref_asp.asp.terms import name_of
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Condition

if TYPE_CHECKING:
    from qpref_asp.asp.arithmetic import Probes
    from qpref_asp.asp.total_literals import GroundTotals


class FeasibilitySolver(Solver):
    """The named encodings on an instance's constraints and totals, and on some `more` facts.

    Without `names`, that is constraints.lp, if the `clauses` leave it anything to do. If only some variables are
    `needed` as atoms of value/2, the others may be known only through `literals`. With `aims`, the facts have the
    statements on totals too. It `warns` of doubtful arithmetic in ASP rules. If the constraints are `waivable`, each
    binds only under its literal among the `activations`.
    """

    totals: "GroundTotals"
    """It has these only if the instance has totals."""

    def __init__(
        self,
        instance: Instance,
        setup: Setup,
        names: Sequence[str] = (),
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
        keys = self._keys_of_grounded_constraints() if waivable else {}

        data: list[str] = []
        if names or instance.totals or not (self.clauses and self.clauses.are_everything):
            from qpref_asp.asp.facts import feasibility_facts

            names = names or ["constraints.lp"]
            data += feasibility_facts(instance, setup, waivable=waivable, probes=probes, without=self.clauses)
            data += more
            data += [f"constraint({key})." for key in keys.values()]
        if instance.totals:
            names = [*names, "totals.lp"]  # a user's copy of an encoding may be older than it
            data += self._define_totals(setup, aims=aims)
        super().__init__(names, data, setup, users_rules=instance.has_rules, **settings)

        self.activations = self.clauses.add_to(self, waivable=waivable) if self.clauses else {}
        if keys:
            waivers = self.literals_by_term("waived")
            self.activations |= {number: -waivers.get(key, self.false) for number, key in keys.items()}
        if probes:
            values = {value for values in instance.domains.values() for value in values}
            probes.warn(self.atoms, lambda text: name_of(text) in values)

    def _define_totals(self, setup: Setup, *, aims: bool) -> list[str]:
        """Set `totals`, and return the facts that it will read."""
        from qpref_asp.asp.total_facts import total_facts
        from qpref_asp.asp.total_literals import GroundTotals

        facts = total_facts(self._instance, setup)
        self.totals = GroundTotals(self, self._instance, facts.countings)
        return [*facts.lines, *facts.aims()] if aims else [*facts.lines]

    def _keys_of_grounded_constraints(self) -> dict[int, str]:
        """Return the term of each constraint that is given as facts, by its number."""
        from qpref_asp.asp.constraint_facts import constraint_keys

        as_clauses = self.clauses.constraints if self.clauses else {}
        return {number: key for number, key in constraint_keys(self._instance).items() if number not in as_clauses}

    def inside(self, region: Condition) -> list[int]:
        """Return literals that together say that the values lie in the region."""
        instance = self._instance
        listed = {variable: values for variable, values in region.items() if variable not in instance.totals}
        unknown = {variable: instance.domains[variable] for variable in listed if variable not in self.values}
        self.values |= self.literals("value", unknown)
        literals = inside(self.values, listed)
        for variable in instance.totals:
            if variable in region:
                literals.append(self.totals[variable].one_of(region[variable]))
        return literals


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
        by_value = literals[variable]
        kept = set(values)
        if len(kept) == 1:
            found.append(by_value[kept.pop()])
        else:
            found += [-literal for value, literal in by_value.items() if value not in kept]
    return found
