"""Whether improving flips lead from some outcome back to it.

Such a cycle lies within one strongly connected part of the variables, while all others keep their values.
"""

from collections.abc import Iterable, Sequence

from qpref_asp import watch
from qpref_asp.asp import facts, library
from qpref_asp.asp.solver import BudgetSpent, Model, Solver, read_outcome
from qpref_asp.model.answers import Cycle
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Domains
from qpref_asp.model.options import Options
from qpref_asp.reasoning.dominance.exhaustive import Projection, affordable
from qpref_asp.reasoning.dominance.flip_search import replay
from qpref_asp.reasoning.dominance.problem import Problem, Variable, WholeNet, problem_facts
from qpref_asp.reasoning.dominance.sweeps import longer, read_flips

_BITS_AT_HORIZON = {1: 2**24, 2: 2**27, 3: 2**29, 4: 2**31}
_CONFLICTS_PER_SWEEP = 1_000


def find_cycle(net: Net, options: Options) -> Cycle | None:
    """None if the preferences are consistent.

    The parts take turns, so that a hard one doesn't hold up an easy cycle.
    """
    if net.cyclic_components and not options.takes_shortcuts:
        domains = {variable: net.variables[variable] for variable in net.sequence}
        suspects = [_Suspect(net, domains, facts.order_facts(net, options), options)]
    else:
        problems = [_isolated(net, component) for component in net.cyclic_components]
        suspects = [_Suspect(net, {x: p[x].values for x in p}, problem_facts(net, p), options, p) for p in problems]
    horizon = 1
    while suspects:
        watch.report(f"looking for a cycle of {horizon} sweeps")
        for suspect in list(suspects):
            if suspect.is_cleared(horizon):
                suspects.remove(suspect)
            elif cycle := suspect.cycle(horizon):
                return cycle
        horizon = longer(horizon)
    return None


def _isolated(net: Net, component: Sequence[str]) -> Problem:
    """The component, and the variables that it reads, which can't flip."""
    whole = WholeNet(net)
    read = {parent for variable in component for parent in whole[variable].parents}
    own = {x: whole[x]._replace(freers=()) for x in component}
    return {x: own.get(x, Variable(net.variables[x])) for x in net.sequence if x in own or x in read}


class _Suspect:
    def __init__(
        self, net: Net, domains: Domains, data: Iterable[str], options: Options, problem: Problem | None = None
    ) -> None:
        self._net, self._domains, self._data, self._options, self._problem = net, domains, data, options, problem
        self._convicted = self._ends = False

    @watch.lazy
    def _solver(self) -> Solver:
        return Solver(library.for_flips(self._net, "cycles.lp"), self._data, self._options)

    def is_cleared(self, horizon: int) -> bool:
        problem, bits = self._problem, _BITS_AT_HORIZON.get(horizon, 0)
        if problem and not self._convicted and len(affordable(problem, problem, bits)) == len(problem):
            self._convicted = Projection(problem, list(problem)).has_cycle()
            return not self._convicted
        return self._ends

    def cycle(self, horizon: int) -> Cycle | None:
        solver, budget = self._solver, _CONFLICTS_PER_SWEEP * horizon**2
        solver.ground_steps(horizon)

        def read(model: Model) -> Cycle:
            start = read_outcome(model, solver.literals("start", self._domains))
            whole = {x: start.get(x, values[0]) for x, values in self._net.variables.items()}
            return Cycle(whole, tuple(read_flips(model, self._domains, horizon)))

        try:
            if cycle := solver.find([solver.literal("returned", horizon)], read, budget):
                if self._options.encodings is None:
                    replay(self._net, cycle.flips, cycle.start, cycle.start)
                return cycle
            self._ends = not self._convicted and not solver.satisfiable([solver.literal("moving", horizon)], budget)
        except BudgetSpent:
            pass
        return None
