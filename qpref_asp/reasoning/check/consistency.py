"""Whether improving flips lead from some outcome back to it.

With the statements' own flips, such a cycle lies within one cyclic component, while all other variables keep their
values.
"""

from collections.abc import Iterable, Sequence

from qpref_asp import watch
from qpref_asp.asp import facts, library
from qpref_asp.asp.solver import BudgetSpent, Model, Solver, read_outcome
from qpref_asp.model.answers.dominance import Cycle
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Domains
from qpref_asp.reasoning.dominance.exhaustive import Projection, fits_in_bits
from qpref_asp.reasoning.dominance.flip_graph import FlipGraph
from qpref_asp.reasoning.dominance.problem import Problem, Variable, WholeNet, problem_facts
from qpref_asp.reasoning.dominance.routes import replay
from qpref_asp.reasoning.dominance.sweeps import longer, read_flips
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.plan import Method

# The budgets of one component's turn, which grow with the horizon.
_BITS_AT_HORIZON = {1: 2**24, 2: 2**27, 3: 2**29, 4: 2**31}
_CONFLICTS_PER_SWEEP = 1_000
_OUTCOMES_PER_SWEEP = 3


def find_cycle(engines: Engines) -> Cycle | None:
    """Return flips that lead from an outcome back to it, or None if the preferences are consistent."""
    net, plan = engines.net, engines.plan
    if plan.uses(Method.NO_CYCLES):
        return None
    if net.outcome_totals:
        from qpref_asp.reasoning.check.samples import sampled_cycle

        return sampled_cycle(engines, find_cycle)
    if plan.uses(Method.SEPARATE_CYCLES):
        cycle = _first_cycle([_search_in_component(engines, component) for component in net.cyclic_components])
    else:
        cycle = _cycle_in_whole_net(engines)
    if cycle and plan.uses(Method.STATED_FLIPS):
        replay(net, cycle.flips, cycle.start, cycle.start)
    return cycle


class _CycleSearch:
    """Asks cycles.lp about some variables. If they are a `problem` of Python's, it may search them as bits too."""

    def __init__(self, engines: Engines, domains: Domains, data: Iterable[str], problem: Problem | None = None) -> None:
        self._net = engines.net
        self._plan = engines.plan
        self._domains = domains
        self._data = data
        self._problem = problem
        self._has_cycle: bool | None = None

    @watch.lazy
    def _solver(self) -> Solver:
        encodings = [*library.for_flips(self._net, "cycles.lp"), *self._plan.tie_pruning]
        return Solver(encodings, self._data, self._plan.setup)

    def is_proved_acyclic(self, horizon: int) -> bool:
        """Tell whether there is no cycle, by an earlier turn or by as many bits as this horizon allows."""
        problem = self._problem
        if self._has_cycle is None and problem and fits_in_bits(problem, problem, _BITS_AT_HORIZON.get(horizon, 0)):
            self._has_cycle = Projection(problem, list(problem)).has_cycle()
        return self._has_cycle is False

    def cycle_within(self, horizon: int) -> Cycle | None:
        """Return a cycle of so many sweeps. If there is none, try to prove that all sequences end by then."""
        watch.report(f"looking for a cycle of {horizon} sweeps")
        solver = self._solver
        budget = _CONFLICTS_PER_SWEEP * horizon**2
        solver.ground_steps(horizon)
        try:
            if cycle := solver.find([solver.literal("returned", horizon)], self._read_cycle, budget):
                return cycle
            if self._has_cycle is None and not solver.satisfiable([solver.literal("moving", horizon)], budget):
                self._has_cycle = False
        except BudgetSpent:
            pass
        return None

    def _read_cycle(self, model: Model) -> Cycle:
        start = read_outcome(model, self._solver.literals("start", self._domains))
        whole_start = {variable: start.get(variable, values[0]) for variable, values in self._net.variables.items()}
        return Cycle(whole_start, tuple(read_flips(model, self._domains, self._solver.steps)))


def _first_cycle(searches: list[_CycleSearch]) -> Cycle | None:
    """Let the searches take turns as the horizon grows, so that a hard one doesn't hold up an easy cycle."""
    horizon = 1
    while searches:
        for search in list(searches):
            if search.is_proved_acyclic(horizon):
                searches.remove(search)
            elif cycle := search.cycle_within(horizon):
                return cycle
        horizon = longer(horizon)
    return None


def _cycle_in_whole_net(engines: Engines) -> Cycle | None:
    """Ask cycles.lp for ever longer cycles, until it costs no more to go through the whole graph of flips."""
    net, plan = engines.net, engines.plan
    domains = {variable: net.variables[variable] for variable in net.sequence}
    search = _CycleSearch(engines, domains, facts.order_facts(net, plan.setup.library))
    horizon = 1
    while not search.is_proved_acyclic(horizon):
        is_affordable = plan.uses(Method.FLIP_GRAPH) or net.has_at_most(_OUTCOMES_PER_SWEEP * horizon**2)
        if is_affordable and plan.uses(Method.CYCLES_IN_GRAPH):
            return engines.get(FlipGraph).cycle()
        if cycle := search.cycle_within(horizon):
            return cycle
        horizon = longer(horizon)
    return None


def _search_in_component(engines: Engines, component: Sequence[str]) -> _CycleSearch:
    problem = _isolated(engines.net, component)
    domains = {name: variable.values for name, variable in problem.items()}
    return _CycleSearch(engines, domains, problem_facts(engines.net, problem), problem)


def _isolated(net: Net, component: Sequence[str]) -> Problem:
    """Return the component, with the variables that it reads, which can't flip."""
    whole = WholeNet(net)
    flipping = {name: whole[name]._replace(freers=()) for name in component}
    fixed = {parent: Variable(net.variables[parent]) for name in component for parent in whole[name].parents}
    variables = fixed | flipping
    return {name: variables[name] for name in net.sequence if name in variables}
