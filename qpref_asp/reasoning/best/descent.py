"""Finds the lexicographically first model, one variable after another.

The search builds a *path*: a step for each variable, in order of importance, with the value that it takes. It extends
the path in two ways. *Steering* makes the solver branch along the preferences, which is fastest where conflicts are
few. Where that stalls, a *walk* asks for a better value one variable at a time, and leaves the solver free to branch as
it likes.
"""

from collections.abc import Sequence

from qpref_asp import watch
from qpref_asp.asp.solver import BudgetSpent, Literals, Solver, read_outcome
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Outcome
from qpref_asp.model.orders import Choice
from qpref_asp.reasoning.best.steering import Guide, Step

_ROUND_CONFLICTS = 8
"""How many conflicts the solver may meet in one round of steering."""
_STALLED_ROUNDS = 6
"""How many rounds in a row may fail to reach a longer path than before, until steering gives way to a walk."""
_TENTATIVE_STEPS = 16
"""How many of a round's last steps the next round doesn't assume, as they are the likeliest to be wrong."""
_FIRST_STRETCH = 128
"""How many variables the first walk decides before steering is tried again. Each later walk goes twice as far."""

Path = list[Step]


class Descent:
    """The search for the best outcome on one solver. `literals` has the solver's literal for each variable's values."""

    def __init__(self, instance: Instance, solver: Solver, literals: Literals) -> None:
        self.instance = instance
        self._solver = solver
        self._value_literals = literals
        self.literals: dict[str, dict[Choice, int]] = {
            variable: dict(by_value.items()) for variable, by_value in literals.items()
        }
        """For each variable, a literal for each value and for each tier of tied values."""
        if instance.has_ties:
            self._add_tie_literals()
        self._guide: Guide | None = None
        # Passed-through options may branch at random or in several threads, which would void the guide's proof.
        if not solver.has_options:
            self._guide = Guide(instance, self.literals)
            solver.register(self._guide)  # clingo asks it for decisions only if it is there before the first question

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
            if self._guide:
                try:
                    return self._steer(self._guide, given, path, proved)
                except BudgetSpent:
                    # Back off, so that the walk has the place where steering stalled in its middle.
                    kept = max(proved, len(path) - stretch // 2)
                    del path[kept:]
            witness = self._complete(given, path)
            while witness is None:
                if not self._retreat(path, proved):
                    return None
                witness = self._complete(given, path)
            if self._walk(given, path, witness, stretch):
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
            try:
                with guide.leading(path):
                    outcome = self._complete(given, path, guide.values, _ROUND_CONFLICTS)
            except BudgetSpent:
                kept = max(assumed, len(path) - _TENTATIVE_STEPS)
                del path[kept:]
            else:
                if outcome is not None:
                    return self._path_to(outcome, path, assumed)
                del path[assumed:]
                if not self._retreat(path, proved):
                    return None
            if len(path) > longest:
                longest = len(path)
                stalled_rounds = 0
            else:
                stalled_rounds += 1
        raise BudgetSpent

    def _path_to(self, outcome: Outcome, steered: Path, assumed: int) -> Path:
        """Return the complete path to an outcome that steering found. Its first `assumed` steps are those of `steered`.

        The others are read off the outcome. After its last decision the guide may have missed a backjump, and the
        values that were then implied.
        """
        path = steered[:assumed]
        index = self._next_stage(path, outcome)
        while index is not None:
            table = self.instance.stages[index].table
            value = outcome[table.variable]
            choice: Choice = value
            if self.instance.has_ties:
                order = table.order(outcome)
                choice = order.choices[order.place[value]]
            position = len(path)
            chosen = position < len(steered) and steered[position].chosen
            path.append(Step(index, table.variable, choice, chosen))
            index = self.instance.next_stage(index, outcome)
        return path

    def _walk(self, given: Sequence[int], path: Path, witness: Outcome, stretch: int) -> bool:
        """Extend the path by up to `stretch` steps, and return whether it was found to be complete.

        The *witness* is a feasible outcome that begins with the path. For each variable in turn it is replaced by one
        with a better value there, for as long as the solver finds one.
        """
        for _ in range(stretch):
            index = self._next_stage(path, witness)
            if index is None:
                return True
            table = self.instance.stages[index].table
            variable = table.variable
            order = table.order(witness)
            literals = self.literals[variable]
            watch.report(f"deciding variable {len(path) + 1} of {len(self._value_literals)}")
            place = order.place[witness[variable]]
            while place > 0:
                only_better = [-literals[choice] for choice in order.choices[place:]]
                better = self._complete([*given, *only_better], path, witness)
                if better is None:
                    break
                witness = better
                place = order.place[witness[variable]]
            path.append(Step(index, variable, order.choices[place], chosen=True))
        return False

    def _next_stage(self, path: Path, values: Outcome) -> int | None:
        """Return the index of the stage that follows the path, or None if the path is complete."""
        last_stage = path[-1].stage if path else None
        return self.instance.next_stage(last_stage, values)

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
        core = set(self._solver.core)
        while len(path) > proved:
            step = path.pop()
            if self.literals[step.variable][step.choice] in core:
                break
        return True
