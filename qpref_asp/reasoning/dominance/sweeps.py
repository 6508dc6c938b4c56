"""Asks dominance.lp its questions, for a growing horizon.

In one sweep each variable may flip once. The horizon is the number of sweeps that are grounded.
"""

from collections.abc import Collection, Iterable, Sequence

from qpref_asp import watch
from qpref_asp.asp import facts
from qpref_asp.asp.library import Setup
from qpref_asp.asp.settings import FOR_LEVELS
from qpref_asp.asp.solver import BudgetSpent, Model, Solver, shown
from qpref_asp.model.flips import Flip
from qpref_asp.model.names import Assignment, Domains

_NARROWING_CONFLICTS = 300
"""The budget of each attempt to do without some lagging variables."""
_NARROWING_FAILURES = 16
"""How many such attempts may fail. Each costs a whole model, and the variables that are in the way for good are few."""


def longer(horizon: int) -> int:
    """Return the next horizon to try."""
    return horizon + max(1, horizon // 2)


def read_flips(model: Model, sequence: Iterable[str], horizon: int) -> list[Flip]:
    """Return a model's flips up to the horizon: sweep by sweep, and within a sweep in the order of the sequence."""
    turn = {variable: place for place, variable in enumerate(sequence)}
    others: dict[tuple[str, str], list[tuple[str, str]]] = {}
    for variable, other, value, sweep in sorted(shown(model, "with"), key=lambda atom: turn[atom[1]]):
        others.setdefault((variable, sweep), []).append((other, value))
    flips = []
    for variable, value, sweep in sorted(shown(model, "flip"), key=lambda atom: (int(atom[2]), turn[atom[0]])):
        if int(sweep) <= horizon:
            flips.append(Flip(variable, value, tuple(others.get((variable, sweep), ()))))
    return flips


class Sweeps:
    """The dominance encodings on some variables, which `domains` lists in turn.

    If it is `reusable`, the start and the goal are assumptions, so one ground program serves every query. Otherwise
    they are facts, which makes the program smaller.
    """

    def __init__(
        self, domains: Domains, encodings: Sequence[str], data: Sequence[str], setup: Setup, *, reusable: bool = False
    ) -> None:
        self._domains = domains
        self._encodings = encodings
        self._data = data
        self._setup = setup
        self._reusable = reusable
        self._gaining = False
        self._query_facts: list[str] = []
        self._query_literals: dict[int, str] = {}
        self.core_variables: set[str] = set()
        """The variables whose start or goal was in the unsatisfiable core of a question at this horizon."""

    def pose(self, better: Assignment, worse: Assignment, *, gaining: bool = False) -> None:
        """Set the query. If `gaining`, a sequence counts only if some flip is more than a tie."""
        self._gaining = gaining
        self.core_variables = set()
        if not self._reusable:
            start = {variable: worse[variable] for variable in self._domains}
            self._query_facts = list(facts.query_facts(better, start))
            return
        self._query_literals = {}
        for predicate, outcome in [("start", worse), ("goal", better)]:
            for variable in self._domains:
                self._query_literals[self._solver.literal(predicate, variable, outcome[variable])] = variable

    @watch.lazy
    def _solver(self) -> Solver:
        encodings = [*self._encodings, "queries.lp"] if self._reusable else self._encodings
        return Solver(encodings, [*self._data, *self._query_facts], self._setup)

    @watch.lazy
    def _active(self) -> dict[str, int]:
        return {variable: self._solver.literal("active", variable) for variable in self._domains}

    @property
    def horizon(self) -> int:
        """The number of sweeps that are grounded."""
        return self._solver.steps

    def sequence(self, horizon: int) -> list[Flip] | None:
        """Return flips that reach the goal within the horizon, or within a longer one that is already grounded."""
        self._solver.ground_steps(horizon)
        question = [*self._arrival(), *self._active.values()]
        flips = self._solver.find(question, lambda model: read_flips(model, self._domains, self.horizon))
        self.core_variables = self._query_variables_in_core()
        return flips

    def _arrival(self) -> list[int]:
        """Return the assumptions that the active variables get from the start to the goal in time."""
        assumptions = [*self._query_literals, self._solver.literal("reached", self.horizon)]
        if self._gaining:
            assumptions.append(self._solver.literal("gained", self.horizon))
        return assumptions

    def lagging(self, few_enough: int | None) -> list[str]:
        """After `sequence` found none, return variables that can't reach their goal in time even if all others help.

        While they are more than `few_enough`, it tries to do without some: the more at once, the better that goes.
        """
        part = self._active_variables_in_core() or list(self._domains)
        if few_enough is None:
            return part
        untried = part[::-1]
        step = 1
        failures = 0
        while untried and len(part) > few_enough and failures < _NARROWING_FAILURES:
            rest = set(part).difference(untried[:step])
            if self._may_be_satisfiable([*self._arrival(), *self._only(rest)], _NARROWING_CONFLICTS):
                if step == 1:
                    del untried[0]  # this variable is needed
                step = max(1, step // 4)
                failures += 1
            else:
                part = self._active_variables_in_core() or [variable for variable in part if variable in rest]
                kept = set(part)
                untried = [variable for variable in untried if variable in kept]
                step *= 2
        return part

    def can_go_on(self, part: Collection[str], budget: int | None) -> bool:
        """Tell whether a sequence on the part may still be moving in the last sweep. True if the budget runs out."""
        moving = self._solver.literal("moving", self.horizon)
        if self._may_be_satisfiable([*self._query_literals, moving, *self._only(part)], budget):
            return True
        self.core_variables |= self._query_variables_in_core()
        return False

    def shortest(self, encodings: Sequence[str]) -> list[Flip]:
        """After `sequence` found one, return a sequence with the fewest flips."""
        solver = Solver(
            [*encodings, "shortest.lp"], [*self._data, *self._query_facts], self._setup, defaults=FOR_LEVELS
        )
        horizon = self.horizon
        while not (flips := self._shortest_within(solver, horizon)):
            horizon = longer(horizon)
        return flips

    def _shortest_within(self, solver: Solver, horizon: int) -> list[Flip] | None:
        """Return the optimal model of shortest.lp, if it has arrived: then no sequence of any length is shorter."""
        solver.ground_steps(horizon)
        reached = solver.literal("reached", horizon)
        question = [solver.literal("horizon", horizon), *(solver.literal("active", x) for x in self._domains)]
        if self._gaining:
            question.append(solver.any_of([-reached, solver.literal("gained", horizon)]))

        def read(model: Model) -> list[Flip]:
            return read_flips(model, self._domains, horizon) if model.is_true(reached) else []

        return solver.find(question, read, optimal=True)

    def _may_be_satisfiable(self, question: Sequence[int], budget: int | None) -> bool:
        try:
            return self._solver.satisfiable(question, budget)
        except BudgetSpent:
            return True

    def _only(self, part: Collection[str]) -> list[int]:
        """Return the assumptions that exactly these variables are active."""
        return [literal if variable in part else -literal for variable, literal in self._active.items()]

    def _active_variables_in_core(self) -> list[str]:
        core = set(self._solver.core)
        return [variable for variable, literal in self._active.items() if literal in core]

    def _query_variables_in_core(self) -> set[str]:
        return {self._query_literals[literal] for literal in self._solver.core if literal in self._query_literals}
