"""A shortcut: Python prunes a query, splits it into independent parts, and searches the small ones as sets of bits."""

from collections.abc import Sequence

from qpref_asp.model.answers import Dominance
from qpref_asp.model.flips import Flip
from qpref_asp.model.names import Assignment
from qpref_asp.reasoning.dominance import cores
from qpref_asp.reasoning.dominance.exhaustive import Projection, affordable, fits_in_bits
from qpref_asp.reasoning.dominance.horizons import Horizons, Query
from qpref_asp.reasoning.dominance.ordering_test import ordering_failure
from qpref_asp.reasoning.dominance.problem import Problem, WholeNet, independent_parts
from qpref_asp.reasoning.dominance.pruning import Pruner, Unreachable
from qpref_asp.reasoning.dominance.routes import Route, unreachable
from qpref_asp.reasoning.engines import Engines

_QUICK_BITS = 2**22
"""How many bits exhaustive search may use before any grounding."""

_ValuePairs = tuple[tuple[str, str], ...]
"""The better and the worse value of each of some variables."""


class PrunedSearch:
    """Finds flips between two different outcomes, and leaves to the encodings only the parts that are too large."""

    def __init__(self, engines: Engines) -> None:
        self._net = engines.net
        self._horizons = Horizons(engines)
        self._whole = WholeNet(self._net)
        self._rules = engines.plan.python_pruning
        self._pruner = Pruner(self._net, self._whole, self._rules)
        self._refuted: dict[tuple[str, ...], set[_ValuePairs]] = {}

    def route(self, better: Assignment, worse: Assignment) -> Route | Dominance:
        """Return flips from the worse outcome to the better, or else the evidence that there are none."""
        if variable := self._ordering_failure(better, worse):
            return Dominance(False, "ordering", variable=variable)
        try:
            routes = [self._route_on(part, better, worse) for part in self._parts(better, worse)]
        except Unreachable as proof:
            proved_on = [variable for variable in self._net.sequence if variable in proof.variables]
            core = cores.core_of(self._net, self._whole, proof.problem, proved_on, better, worse)
            return unreachable(self._net, self._whole, core, better, worse)
        flips = [flip for route in routes for flip in route.flips]
        return Route(flips, lambda: [flip for route in routes for flip in route.shortest()])

    def obstacle(self, better: Assignment, worse: Assignment) -> Sequence[str] | None:
        """Return variables whose values keep flips from leading to the better outcome, or None if they lead there."""
        if variable := self._ordering_failure(better, worse):
            return self._net.with_ancestors([variable])
        # A "no" holds for all outcomes with the same values on its part, and a Pareto set meets those again.
        for variables, known in self._refuted.items():
            if _value_pairs(variables, better, worse) in known:
                return variables
        took_a_search = False
        try:
            for part in self._parts(better, worse):
                if len(part) > 1 and not fits_in_bits(part, part, _QUICK_BITS):
                    took_a_search = True
                    self._horizons.search(Query(better, worse, part))
        except Unreachable as proof:
            variables = tuple(self._net.with_ancestors(proof.variables))
            if took_a_search:
                self._refuted.setdefault(variables, set()).add(_value_pairs(variables, better, worse))
            return variables
        return None

    def _ordering_failure(self, better: Assignment, worse: Assignment) -> str | None:
        return ordering_failure(self._net, better, worse) if "ordering" in self._rules else None

    def _parts(self, better: Assignment, worse: Assignment) -> list[Problem]:
        """Return the independent parts that have to move. Raise Unreachable if a quick look shows that one can't."""
        parts = independent_parts(self._pruner.pruned(better, worse))
        moving = [part for part in parts if any(better[name] != worse[name] for name in part)]
        for part in moving:
            if len(part) == 1:
                ((name, variable),) = part.items()
                if not variable.rows[0].order.allows(better[name], worse[name]):
                    raise Unreachable([name], part)
                continue
            leading = affordable(part, part, _QUICK_BITS)
            if not Projection(part, leading).reaches(better, worse):
                raise Unreachable(leading, part)
        return moving

    def _route_on(self, part: Problem, better: Assignment, worse: Assignment) -> Route:
        if len(part) == 1:
            flips = [Flip(name, better[name]) for name in part]
            return Route(flips, lambda: flips)
        return self._horizons.route(Query(better, worse, part, wants_evidence=True))


def _value_pairs(variables: Sequence[str], better: Assignment, worse: Assignment) -> _ValuePairs:
    return tuple((better[variable], worse[variable]) for variable in variables)
