"""Looks for a sequence of flips within ever longer horizons, and between them tries to prove that there is none."""

from collections.abc import Sequence
from typing import NamedTuple

from qpref_asp import watch
from qpref_asp.model.flips import Flip
from qpref_asp.model.names import Assignment, Domains
from qpref_asp.reasoning.dominance.exhaustive import Projection, fits_in_bits
from qpref_asp.reasoning.dominance.problem import Problem, closure, problem_facts
from qpref_asp.reasoning.dominance.pruning import Unreachable
from qpref_asp.reasoning.dominance.routes import Route
from qpref_asp.reasoning.dominance.stepper import Stepper, whole_net_facts, whole_net_stepper
from qpref_asp.reasoning.dominance.sweeps import Sweeps, longer
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.plan import Method

# The proofs have budgets that grow with the horizon, so that a hard one can't hold up an easy "yes".
_BITS_AT_HORIZON = {1: 2**20, 2: 2**24, 3: 2**27, 4: 2**29}
_MOST_BITS = 2**31
_CONFLICTS_PER_SWEEP = 500
_VISITS_PER_SWEEP = 30
_SMALL_CORE = 20
"""Lagging variables that Python can search as bits are not narrowed to fewer than this."""
_FIRST_HORIZON_FOR_CLOSURE = 3
"""Most sequences have fewer sweeps, and a closure that fails on them costs more than grounding those."""
_LAST_HORIZON_FOR_BITS = 9
"""Past it, a part that is too large for bits gets the closure."""


class Query(NamedTuple):
    """Do flips lead from the worse outcome to the better?"""

    better: Assignment
    worse: Assignment
    part: Problem | None = None
    """What Python's pruning has left of the net, or None for the net as it was stated."""
    gaining: bool = False
    """Must some flip be more than a tie?"""
    wants_evidence: bool = False
    """If so, the query gets a ground program of its own, and a "no" is proved on as few variables as can be."""


class Horizons:
    """Runs queries on one net. docs/dominance.md explains the three proofs of a "no"."""

    def __init__(self, engines: Engines) -> None:
        self._engines = engines
        self._net = engines.net
        self._plan = engines.plan
        self._last_stepper: tuple[Problem, Stepper] | None = None

    def search(self, query: Query) -> tuple[list[Flip], Sweeps]:
        """Return a sequence, with the program that found it. Raise Unreachable once it is proved that there is none."""
        sweeps = self._sweeps_for(query)
        sweeps.pose(query.better, query.worse, gaining=query.gaining)
        passable: list[set[str]] = []
        horizon = 1
        while (flips := sweeps.sequence(horizon)) is None:
            watch.report(f"no sequence within {sweeps.horizon} sweeps")
            suspects = self._suspects(query, sweeps)
            if not any(variables.issuperset(suspects) for variables in passable):
                self._try_to_refute(query, sweeps, suspects, passable)
            horizon = longer(sweeps.horizon)
        return flips, sweeps

    def route(self, query: Query) -> Route:
        """Do the same, and return the sequence with a way to find a shortest one."""
        flips, sweeps = self.search(query)
        return Route(flips, lambda: sweeps.shortest(self._encodings(query)))

    def _encodings(self, query: Query) -> list[str]:
        """Return the encodings for the query, with every pruning rule that it can have."""
        # A rule that stops at the goal would cut off the way round that a gain may need.
        pruning = self._plan.tie_pruning if query.gaining else self._plan.pruning_files
        return [*self._net.dominance_encodings, *pruning]

    def _suspects(self, query: Query, sweeps: Sweeps) -> Sequence[str]:
        """Return the variables on which to look for a proof."""
        net = self._net
        if not self._plan.uses(Method.STATED_FLIPS):
            return net.sequence  # changed flips may read any variable, so nothing follows from a part
        if query.gaining:
            return net.with_ancestors(variable for component in net.cyclic_components for variable in component)
        if sweeps.horizon == 1:
            return sweeps.lagging(None)
        if query.part:
            return sweeps.lagging(_SMALL_CORE)
        return sweeps.lagging(1 if query.wants_evidence else None)

    def _try_to_refute(self, query: Query, sweeps: Sweeps, suspects: Sequence[str], passable: list[set[str]]) -> None:
        """Raise Unreachable if one of the proofs works. Suspects that do get to their goal are noted as `passable`."""
        part = query.part
        if not self._plan.uses(Method.STATED_FLIPS):
            self._refute_on_whole_net(query, sweeps)
            return
        if part and fits_in_bits(part, suspects, _BITS_AT_HORIZON.get(sweeps.horizon, _MOST_BITS)):
            if not Projection(part, suspects).reaches(query.better, query.worse):
                raise Unreachable(suspects, part)
            passable.append(set(suspects))
        elif self._is_time_for_closure(query, sweeps) and self._closure_refutes(query, sweeps, suspects):
            raise Unreachable(suspects, part or {})
        if not self._net.cyclic_components:
            # Flips among helpers that come and go never end, so this proof needs the suspects with all their ancestors.
            closed = list(closure(part, suspects)) if part else self._net.with_ancestors(suspects)
            if self._all_sequences_end(sweeps, closed):
                raise Unreachable(closed, part or {})

    def _refute_on_whole_net(self, query: Query, sweeps: Sweeps) -> None:
        """Try the two proofs that ask only the encodings, and so hold whatever a flip is."""
        everything = self._net.sequence
        if self._all_sequences_end(sweeps, everything):
            raise Unreachable(everything if query.wants_evidence else sweeps.core_variables, {})
        if self._plan.uses(Method.CLOSURE) and self._closure_refutes(query, sweeps, everything):
            raise Unreachable(everything, {})

    def _is_time_for_closure(self, query: Query, sweeps: Sweeps) -> bool:
        """Tell whether the closure is needed round a cycle, or would give a smaller core than the other proof."""
        if query.part:
            return self._plan.may_cycle and sweeps.horizon > _LAST_HORIZON_FOR_BITS
        if query.wants_evidence:
            return sweeps.horizon >= _FIRST_HORIZON_FOR_CLOSURE
        return self._plan.may_cycle

    def _closure_refutes(self, query: Query, sweeps: Sweeps, variables: Sequence[str]) -> bool:
        most_visits = _VISITS_PER_SWEEP * sweeps.horizon**2
        stepper = self._stepper_on(query.part) if query.part else self._engines.get(whole_net_stepper)
        return stepper.never_reaches(
            variables, query.better, query.worse, gaining=query.gaining, most_visits=most_visits
        )

    def _stepper_on(self, part: Problem) -> Stepper:
        if self._last_stepper is None or self._last_stepper[0] is not part:
            data = problem_facts(self._net, part)
            self._last_stepper = part, Stepper(_domains(part), self._net.dominance_encodings, data, self._plan.setup)
        return self._last_stepper[1]

    def _all_sequences_end(self, sweeps: Sweeps, variables: Sequence[str]) -> bool:
        return not sweeps.can_go_on(set(variables), _CONFLICTS_PER_SWEEP * sweeps.horizon**2)

    def _sweeps_for(self, query: Query) -> Sweeps:
        if query.part:
            return self._sweeps_on_part(query.part, self._encodings(query))
        if query.wants_evidence:
            return self._sweeps_on_net(self._encodings(query), reusable=False)
        return self._shared_sweeps

    @watch.lazy
    def _shared_sweeps(self) -> Sweeps:
        return self._sweeps_on_net([*self._net.dominance_encodings, *self._plan.pruning_files], reusable=True)

    def _sweeps_on_net(self, encodings: Sequence[str], *, reusable: bool) -> Sweeps:
        domains = {variable: self._net.variables[variable] for variable in self._net.sequence}
        return Sweeps(domains, encodings, self._engines.get(whole_net_facts), self._plan.setup, reusable=reusable)

    def _sweeps_on_part(self, part: Problem, encodings: Sequence[str]) -> Sweeps:
        # Python has done the forward pruning. The late rule makes a "yes" hard to find, and bits prove most "no"s.
        useful = [name for name in encodings if name not in ("prune_forward.lp", "prune_late.lp")]
        return Sweeps(_domains(part), useful, list(problem_facts(self._net, part)), self._plan.setup)


def _domains(part: Problem) -> Domains:
    return {name: variable.values for name, variable in part.items()}
