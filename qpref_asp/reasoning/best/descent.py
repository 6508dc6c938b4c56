"""Finds the lexicographically first model, one variable after another.

The search extends a path in two ways. *Steering* makes the solver branch along the preferences, which is fastest where
conflicts are few. Where that stalls, a *walk* asks for a better value one variable at a time, and leaves the solver
free to branch as it likes. If one of its questions is hard, the walk goes on with the *long search*.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import cast

from qpref_asp import watch
from qpref_asp.asp.solver import BudgetSpent, Solver, read_outcome
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Outcome
from qpref_asp.model.orders import Order
from qpref_asp.reasoning.best.long_search import LongSearch
from qpref_asp.reasoning.best.paths import ChoiceLiterals, Path, Step, values_on
from qpref_asp.reasoning.best.steering import Guide

_ROUND_CONFLICTS = 8
"""How many conflicts the solver may meet in one round of steering."""
_STALLED_ROUNDS = 6
"""How many rounds in a row may fail to reach a longer path than before, until steering gives way to a walk."""
_TENTATIVE_STEPS = 16
"""How many of a round's last steps the next round doesn't assume, as they are the likeliest to be wrong."""
_FIRST_STRETCH = 128
"""How many variables the first walk decides before steering is tried again. Each later walk goes twice as far."""
_QUICK_CONFLICTS = 1_000
"""How many conflicts a question of a walk may meet before the long search takes over, which has to be built first."""


class Descent:
    """The search for the best outcome, on a solver that has literals for all `values`.

    `build_long` makes the solver of the long search. Without it there is none.
    """

    def __init__(self, instance: Instance, solver: Solver, build_long: Callable[[], Solver] | None) -> None:
        self.instance = instance
        self._solver = solver
        self._value_literals = {variable: solver.values[variable] for variable in instance.variables}
        self.literals = cast(ChoiceLiterals, self._value_literals)
        if instance.has_ties:
            self.literals = {variable: dict(by_choice) for variable, by_choice in self.literals.items()}
            self._add_tie_literals()
        self._long: LongSearch | None = None
        self._walks_long = False
        self._guide: Guide | None = None
        # Passed-through options may branch at random or in several threads, which would void the guide's proof.
        # They also say how the user wants a long search done.
        if solver.has_options:
            return
        self._guide = Guide(instance, self.literals)
        solver.register(self._guide)  # clingo asks it for decisions only if it is there before the first question
        if build_long:
            all_variables = cast(ChoiceLiterals, solver.values) | self.literals
            self._long = LongSearch(all_variables, instance.variables, build_long)

    def _add_tie_literals(self) -> None:
        """Give each tier of tied values a literal that holds if the variable has one of them."""
        for stage in self.instance.stages:
            literals = self.literals[stage.table.variable]
            for order in stage.table.orders:
                for choice in order.choices:
                    if choice not in literals:
                        literals[choice] = self._solver.any_of([literals[value] for value in choice])

    def assuming(self, path: Path) -> list[int]:
        """Return the assumptions that hold the solver to the path."""
        return [self.literals[step.variable][step.choice] for step in path]

    def best_path(self, given: Sequence[int], start: Path) -> Path | None:
        """Return the best complete path that begins with `start`, or None if the `given` assumptions allow none.

        Past `start`, each step of the path is the best value not yet refuted. So if the path can be completed at all,
        the best outcome begins with it. If not, it is cut back to before its last step in the unsatisfiable core.
        """
        path = list(start)
        stretch = _FIRST_STRETCH
        while True:
            # The steps so far were given, or found by a walk, so they are never taken back.
            proved = len(path)
            self._walks_long = False
            if self._guide:
                try:
                    return self._steer(self._guide, given, path, proved)
                except BudgetSpent:
                    # Back off, so that the walk has the place where steering stalled in its middle.
                    kept = max(proved, len(path) - stretch // 2)
                    del path[kept:]
            while not self._walk(given, path, stretch):
                if not self._retreat(path, proved):
                    return None
            if self._next_stage(path, values_on(path)) is None:
                return path
            stretch *= 2

    def _steer(self, guide: Guide, given: Sequence[int], path: Path, proved: int) -> Path | None:
        """Return the best complete path, or None if there is none. Raise BudgetSpent if steering stalls.

        It works on `path` in place, in rounds of a few conflicts. Each round assumes most of what the last one decided,
        so that a backjump doesn't undo it all.
        """
        longest = len(path)
        stalled_rounds = 0
        while stalled_rounds < _STALLED_ROUNDS:
            assumed = len(path)
            assumptions = [*given, *self.assuming(path)]
            try:
                with guide.leading(path):
                    is_complete = self._solver.satisfiable(assumptions, _ROUND_CONFLICTS)
            except BudgetSpent:
                kept = max(assumed, len(path) - _TENTATIVE_STEPS)
                del path[kept:]
            else:
                if is_complete:
                    return path
                del path[assumed:]
                if not self._retreat(path, proved):
                    return None
            if len(path) > longest:
                longest = len(path)
                stalled_rounds = 0
            else:
                stalled_rounds += 1
        raise BudgetSpent

    def _walk(self, given: Sequence[int], path: Path, stretch: int) -> bool:
        """Extend the path by up to `stretch` steps. Return False, and leave it as it is, if it can't be completed.

        The *witness* is a feasible outcome that begins with the path. For each variable in turn it is replaced by one
        with the best value there.
        """
        values = values_on(path)
        witness = None
        # The long search does better without a first witness, which might have any value.
        if not self._walks_long:
            with suppress(BudgetSpent):
                witness = self._ask(given, path)
                if witness is None:
                    return False
        for _ in range(stretch):
            index = self._next_stage(path, witness or values)
            if index is None:
                break
            table = self.instance.stages[index].table
            variable = table.variable
            order = table.order(witness or values)
            watch.report(f"deciding variable {len(path) + 1} of {len(self._value_literals)}")
            witness = self._best_witness(given, path, variable, order, witness)
            if witness is None:
                return False
            path.append(Step(index, variable, order.choices[order.place[witness[variable]]], chosen=True))
        return witness is not None or self._ask(given, path) is not None

    def _best_witness(
        self, given: Sequence[int], path: Path, variable: str, order: Order, witness: Outcome | None
    ) -> Outcome | None:
        """Return a feasible outcome with the variable's best value after the path, or None if there is none.

        Each question allows a window of the values that are better than the witness's. A quick one has them all. For
        the long search every witness is dear, so its window begins with the best value, and doubles when it fails.
        """
        literals = self.literals[variable]
        choices = order.choices
        start = 0
        limit = order.place[witness[variable]] if witness else len(choices)
        width = 1
        while start < limit:
            end = min(start + width, limit) if self._walks_long else limit
            outside_window = [-literals[choice] for choice in (*choices[:start], *choices[end:])]
            try:
                better = self._ask([*given, *outside_window], path, witness)
            except BudgetSpent:
                continue
            if better is None:
                start = end
                width *= 2
            else:
                witness = better
                limit = order.place[witness[variable]]
        return witness

    def _next_stage(self, path: Path, values: Outcome) -> int | None:
        """Return the index of the stage that follows the path, or None if the path is complete."""
        last_stage = path[-1].stage if path else None
        return self.instance.next_stage(last_stage, values)

    def _ask(self, given: Sequence[int], path: Path, guess: Outcome | None = None) -> Outcome | None:
        """Answer a question of a walk as `_complete` does.

        If it proves hard, raise BudgetSpent. The long search then answers the rest of this walk's questions.
        """
        if self._walks_long:
            assert self._long is not None
            return self._long.find([*given, *self.assuming(path)], guess)
        can_hand_over = self._long is not None and self._long.understands(given)
        try:
            return self._complete(given, path, guess, _QUICK_CONFLICTS if can_hand_over else None)
        except BudgetSpent:
            self._walks_long = True
            raise

    def _complete(
        self, given: Sequence[int], path: Path, guess: Outcome | None = None, budget: int | None = None
    ) -> Outcome | None:
        """Return some feasible outcome that begins with the path, or None if there is none.

        A `guess` at the outcome only makes it quicker to read. `budget` limits the number of conflicts.
        """
        assumptions = [*given, *self.assuming(path)]
        return self._solver.find(assumptions, lambda model: read_outcome(model, self._value_literals, guess), budget)

    def _retreat(self, path: Path, proved: int) -> bool:
        """Cut a path that can't be completed back to before its last step in the unsatisfiable core.

        The first `proved` steps always stay. Return False if the path has no others, so that there is no outcome.
        """
        if len(path) <= proved:
            return False
        if self._walks_long:
            # Its cores are a matter of chance, and would make the first solver's later models so too.
            del path[(proved + len(path)) // 2 :]
            return True
        core = set(self._solver.core)
        while len(path) > proved:
            step = path.pop()
            if self.literals[step.variable][step.choice] in core:
                break
        return True
