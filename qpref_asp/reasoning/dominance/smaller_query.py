"""A shortcut: Python prunes a query and tries local search, then splits it and searches small parts as sets of bits."""

from collections.abc import Iterable, Sequence

from qpref_asp.model.answers.dominance import Dominance
from qpref_asp.model.flips import Flip
from qpref_asp.model.names import Assignment, Domains
from qpref_asp.reasoning.dominance import cores
from qpref_asp.reasoning.dominance.draft import Draft
from qpref_asp.reasoning.dominance.exhaustive import Projection, affordable, fits_in_bits
from qpref_asp.reasoning.dominance.horizons import Horizons, Query
from qpref_asp.reasoning.dominance.ordering_test import ordering_failure
from qpref_asp.reasoning.dominance.problem import Problem, WholeNet, independent_parts
from qpref_asp.reasoning.dominance.pruning import Pruner, Unreachable
from qpref_asp.reasoning.dominance.repair import Repair
from qpref_asp.reasoning.dominance.routes import Route, unreachable
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.plan import Method

_QUICK_BITS = 2**22
"""How many bits exhaustive search may use before any grounding."""
_BITS_AT_BLAME = {6: 2**15, 16: 2**20, 48: 2**25}
"""How many bits it may use on the neighbourhood of a variable that local search has blamed so often."""
_ROUNDS_PER_VARIABLE = 8
"""Local search gives up after so many rounds. Nearly all that it decides at all, it decides well before."""

_ValuePairs = tuple[tuple[str, str], ...]
"""The better and the worse value of each of some variables."""


class PrunedSearch:
    """Finds flips between two different outcomes, and leaves to the encodings only what Python fails to decide."""

    def __init__(self, engines: Engines) -> None:
        self._net = engines.net
        self._plan = engines.plan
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
            return self._route(better, worse)
        except Unreachable as proof:
            proved_on = [variable for variable in self._net.sequence if variable in proof.variables]
            core = cores.core_of(self._net, self._whole, proof.problem, proved_on, better, worse)
            return unreachable(self._net, self._whole, core, better, worse)

    def _route(self, better: Assignment, worse: Assignment) -> Route:
        domains = self._pruner.domains(better, worse)
        if flips := self._local_search(domains, better, worse):
            return Route(flips, lambda: self._route_by_parts(domains, better, worse).shortest())
        return self._route_by_parts(domains, better, worse)

    def _local_search(self, domains: Domains, better: Assignment, worse: Assignment) -> list[Flip] | None:
        """Return flips, or None if it gives up. Raise Unreachable if the variables that hold it up can't arrive."""
        if not self._plan.uses(Method.LOCAL_SEARCH):
            return None
        draft = Draft(self._net, self._whole, domains, better, worse)
        repair = Repair(draft)
        problem = None
        for name, blame in repair.rounds(most=_ROUNDS_PER_VARIABLE * len(draft.domains)):
            if blame in _BITS_AT_BLAME:
                problem = problem or self._pruner.pruned(domains, better, worse)
                _try_to_refute(problem, repair.suspects(name), _BITS_AT_BLAME[blame], better, worse)
        return None if draft.faults else draft.flips()

    def _route_by_parts(self, domains: Domains, better: Assignment, worse: Assignment) -> Route:
        routes = [self._route_on(part, better, worse) for part in self._parts(domains, better, worse)]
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
            domains = self._pruner.domains(better, worse)
            parts = self._parts(domains, better, worse)
            undecided = [part for part in parts if len(part) > 1 and not fits_in_bits(part, part, _QUICK_BITS)]
            took_a_search = bool(undecided)
            if undecided and not self._local_search(domains, better, worse):
                for part in undecided:
                    self._horizons.search(Query(better, worse, part))
        except Unreachable as proof:
            variables = tuple(self._net.with_ancestors(proof.variables))
            if took_a_search:
                self._refuted.setdefault(variables, set()).add(_value_pairs(variables, better, worse))
            return variables
        return None

    def _ordering_failure(self, better: Assignment, worse: Assignment) -> str | None:
        return ordering_failure(self._net, better, worse) if "ordering" in self._rules else None

    def _parts(self, domains: Domains, better: Assignment, worse: Assignment) -> list[Problem]:
        """Return the independent parts that have to move. Raise Unreachable if a quick look shows that one can't."""
        parts = independent_parts(self._pruner.pruned(domains, better, worse))
        moving = [part for part in parts if any(better[name] != worse[name] for name in part)]
        for part in moving:
            if len(part) == 1:
                ((name, variable),) = part.items()
                if not variable.rows[0].order.allows(better[name], worse[name]):
                    raise Unreachable([name], part)
                continue
            _try_to_refute(part, part, _QUICK_BITS, better, worse)
        return moving

    def _route_on(self, part: Problem, better: Assignment, worse: Assignment) -> Route:
        if len(part) == 1:
            flips = [Flip(name, better[name]) for name in part]
            return Route(flips, lambda: flips)
        return self._horizons.route(Query(better, worse, part, wants_evidence=True))


def _try_to_refute(problem: Problem, suspects: Iterable[str], bits: int, better: Assignment, worse: Assignment) -> None:
    """Raise Unreachable if the first suspects, as many as fit in the bits, can't get to their goal."""
    chosen = set(affordable(problem, (name for name in suspects if name in problem), bits))
    in_turn = [name for name in problem if name in chosen]
    if not Projection(problem, in_turn).reaches(better, worse):
        raise Unreachable(in_turn, problem)


def _value_pairs(variables: Sequence[str], better: Assignment, worse: Assignment) -> _ValuePairs:
    return tuple((better[variable], worse[variable]) for variable in variables)
