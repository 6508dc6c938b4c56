"""Asks the dominance encodings their questions, for a growing horizon."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress

from qpref_asp import watch
from qpref_asp.asp import facts
from qpref_asp.asp.solver import BudgetSpent, Model, Solver, read_outcome, shown
from qpref_asp.model.answers import Flip
from qpref_asp.model.names import Assignment, Domains
from qpref_asp.model.options import Options

_NARROWING_CONFLICTS = 300
_NARROWING_FAILURES = 16
"""Each costs a whole model, and the variables that stand in the way for good are few."""


def longer(horizon: int) -> int:
    return horizon + max(1, horizon // 2)


def read_flips(model: Model, sequence: Iterable[str], horizon: int) -> list[Flip]:
    """Sweep by sweep, and within a sweep in turn."""
    place = {variable: place for place, variable in enumerate(sequence)}
    others: dict[tuple[str, str], list[tuple[str, str]]] = {}
    for variable, other, value, step in sorted(shown(model, "with"), key=lambda atom: place[atom[1]]):
        others.setdefault((variable, step), []).append((other, value))
    flips = sorted((int(step), place[x], x, value) for x, value, step in shown(model, "flip"))
    return [Flip(x, value, tuple(others.get((x, str(step)), ()))) for step, _, x, value in flips if step <= horizon]


class Sweeps:
    """`domains` lists the variables in turn. If it is `reusable`, one ground program serves every query."""

    def __init__(
        self,
        domains: Domains,
        encodings: Sequence[str],
        data: Sequence[str],
        options: Options,
        *,
        reusable: bool = False,
    ) -> None:
        self._domains, self._encodings, self._data, self._options = domains, encodings, data, options
        self._reusable = reusable
        self._query: list[str] = []
        self._posed: dict[int, str] = {}
        self.blamed: set[str] = set()
        """The variables whose start or goal a proof has rested on."""

    def pose(self, better: Assignment, worse: Assignment) -> None:
        self._better, self._worse, self.blamed = better, worse, set()
        if self._reusable:
            sides = [("start", worse), ("goal", better)]
            self._posed = {self._solver.literal(name, x, side[x]): x for name, side in sides for x in self._domains}
        else:
            self._query = list(facts.query_facts(better, {variable: worse[variable] for variable in self._domains}))

    @watch.lazy
    def _solver(self) -> Solver:
        return Solver([*self._encodings, *["queries.lp"] * self._reusable], [*self._data, *self._query], self._options)

    @watch.lazy
    def _active(self) -> dict[str, int]:
        return {variable: self._solver.literal("active", variable) for variable in self._domains}

    @property
    def horizon(self) -> int:
        return self._solver.steps

    def sequence(self, horizon: int) -> list[Flip] | None:
        """Flips that reach the goal within the horizon, or within a longer one that is already grounded."""
        self._solver.ground_steps(horizon)
        question = [*self._posed, self._solver.literal("reached", self.horizon), *self._active.values()]
        flips = self._solver.find(question, lambda model: read_flips(model, self._domains, self.horizon))
        self.blamed = {self._posed[each] for each in self._solver.core if each in self._posed}
        return flips

    def lagging(self, most: int | None) -> list[str]:
        """After `sequence` found none: variables that can't reach their goal in time even if all others help.

        While there are more than the `most`, it tries to do without some: the more at once, the better that goes.
        """
        part = self._in_core() or list(self._domains)
        question = [*self._posed, self._solver.literal("reached", self.horizon)]
        untried, step, failures = part[::-1], 1, 0
        while untried and most is not None and len(part) > most and failures < _NARROWING_FAILURES:
            rest = set(part).difference(untried[:step])
            if self._may_satisfy([*question, *self._only(rest)], _NARROWING_CONFLICTS):
                untried, step, failures = untried[step == 1 :], max(1, step // 4), failures + 1
            else:
                part = self._in_core() or [variable for variable in part if variable in rest]
                untried, step = list(filter(set(part).__contains__, untried)), 2 * step
        return part

    def _may_satisfy(self, question: Sequence[int], budget: int | None) -> bool:
        with suppress(BudgetSpent):
            return self._solver.satisfiable(question, budget)
        return True

    def _in_core(self) -> list[str]:
        core = set(self._solver.core)
        return [variable for variable, literal in self._active.items() if literal in core]

    def _only(self, part: Collection[str]) -> list[int]:
        return [literal if variable in part else -literal for variable, literal in self._active.items()]

    def can_go_on(self, part: Collection[str], budget: int | None) -> bool:
        """Is some sequence on the part still moving in the last sweep? Yes also if the budget runs out."""
        if self._may_satisfy([*self._posed, self._solver.literal("moving", self.horizon), *self._only(part)], budget):
            return True
        self.blamed.update(self._posed[each] for each in self._solver.core if each in self._posed)
        return False

    @watch.lazy
    def _stepper(self) -> Solver:
        unpruned = [name for name in self._encodings if not name.startswith("prune_")]
        (solver := Solver([*unpruned, "queries.lp"], self._data, self._options)).ground_steps(1)
        return solver

    def runs_out(self, part: Sequence[str], most: int) -> bool:
        """Visit each outcome of the part that flips lead to.

        True if there are at most so many, and none is the goal.
        """
        solver, goal = self._stepper, {x: self._better[x] for x in part}
        at = {x: {value: solver.literal("at", x, value, 1) for value in self._domains[x]} for x in part}
        only = [solver.literal("active", x) * (1 if x in goal else -1) for x in self._domains]
        seen = [{x: self._worse[x] for x in part}]
        with solver.activation_literal() as activation:
            solver.forbid([activation, *(at[x][value] for x, value in seen[0].items())])
            for outcome in seen:
                question = [activation, *only, *(solver.literal("start", x, value) for x, value in outcome.items())]
                while goal != seen[-1] and (found := solver.find(question, lambda model: read_outcome(model, at))):
                    solver.forbid([activation, *(at[x][value] for x, value in found.items())])
                    seen.append(found)
                    if len(seen) > most:
                        return False
                if goal == seen[-1]:
                    return False
        return True

    def shortest(self, encodings: Sequence[str]) -> list[Flip]:
        """After `sequence` found one: a sequence with the fewest flips."""
        solver = Solver([*encodings, "shortest.lp"], [*self._data, *self._query], self._options, optimising=True)
        active = [solver.literal("active", variable) for variable in self._domains]
        horizon = self.horizon

        def read(model: Model) -> list[Flip]:
            return read_flips(model, self._domains, horizon) if model.is_true(reached) else []

        while True:
            solver.ground_steps(horizon)
            reached = solver.literal("reached", horizon)
            if flips := solver.find([solver.literal("horizon", horizon), *active], read, optimal=True):
                return flips
            horizon = longer(horizon)
