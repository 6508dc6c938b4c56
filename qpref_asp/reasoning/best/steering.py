"""Makes the solver branch in the order of preference, so that its first model is the best one.

Each decision gives the most important unassigned variable its best value that is not yet refuted. Whatever is refuted
then follows from decisions on more important variables. A better outcome would share those decisions and have a
refuted value, so there is none. Unlike `#heuristic`, this needs no ground preferences and has no limit on levels.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import clingo

from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Outcome
from qpref_asp.reasoning.best.paths import ChoiceLiterals, Path, Step, values_on


class Guide:
    """A clingo propagator that makes the solver's decisions.

    Within `leading`, it extends a path as it decides, and cuts the path as clingo backjumps. So if a model is found,
    the path leads to it. At other times it leaves the decisions to clingo.
    """

    def __init__(self, instance: Instance, literals: ChoiceLiterals) -> None:
        self._stages = instance.stages
        self._next_stage = instance.next_stage
        self._program_literals = literals
        self._solver_literals: dict[int, int] = {}
        # On a cycle, a table is consulted before its parents have values. The order is then only a good guess.
        self._guesses: Outcome = {}
        for component in instance.cyclic_components:
            for variable in component:
                self._guesses[variable] = instance.variables[variable][0]
        self._path: Path | None = None
        # The latest value of each variable that the path has reached.
        self._values: Outcome = {}
        # For each decision that stands: its decision level, and the length of the path before it.
        self._decisions: list[tuple[int, int]] = []
        # The decision level at which the path became complete, as long as clingo has not jumped back to it.
        self._completed_at: int | None = None

    @contextmanager
    def leading(self, path: Path) -> Iterator[None]:
        """Make the decisions within this block, and append them to the path. The solver must assume its steps."""
        self._path = path
        self._decisions = []
        self._completed_at = None
        self._values = self._guesses | values_on(path)
        try:
            yield
        finally:
            self._path = None

    def init(self, init: clingo.PropagateInit) -> None:
        """Map the program literals to solver literals. Clingo calls this before every question, but once is enough."""
        if self._solver_literals:
            return
        solver_literals: dict[int, int] = {}
        for literals in self._program_literals.values():
            for literal in literals.values():
                if literal not in solver_literals:  # the two values of a feature are one atom
                    solver_literal = init.solver_literal(literal)
                    solver_literals[literal] = solver_literal
                    solver_literals[-literal] = -solver_literal
        self._solver_literals = solver_literals

    def decide(self, _thread: int, assignment: clingo.Assignment, fallback: int) -> int:
        """Return the literal that the solver is to make true next. `fallback` is clingo's own proposal."""
        if self._path is None:
            return fallback
        return self._advance(self._path, assignment) or fallback

    def check(self, control: clingo.PropagateControl) -> None:
        """Complete the path when the solver has a model. The last values were implied, so `decide` missed them."""
        if self._path is not None:
            self._advance(self._path, control.assignment)

    def _advance(self, path: Path, assignment: clingo.Assignment) -> int | None:
        """Extend the path up to the first variable that has a choice left, and return the literal of its best one.

        Variables whose values are already implied get their steps on the way. Return None if the path is complete.
        """
        level = assignment.decision_level
        if self._completed_at is not None and level > self._completed_at:
            return None  # only auxiliary variables are left, of which a feature model has thousands
        self._completed_at = None
        self._backjump(path, level)
        values = self._values
        last_stage = path[-1].stage if path else None
        index = self._next_stage(last_stage, values)
        while index is not None:
            table = self._stages[index].table
            variable = table.variable
            literals = self._program_literals[variable]
            # Stop at the best choice that is not refuted.
            for choice in table.order(values).choices:
                literal = self._solver_literals[literals[choice]]
                truth = assignment.value(literal)
                if truth is not False:
                    break
            unassigned = truth is None
            step = Step(index, variable, choice, unassigned)
            path.append(step)
            values[variable] = step.value
            if unassigned:
                self._decisions.append((level, len(path) - 1))
                return literal
            index = self._next_stage(index, values)
        self._completed_at = level
        return None

    def _backjump(self, path: Path, level: int) -> None:
        """Cut from the path the decisions that clingo has undone by going back to this level, and all after them."""
        while self._decisions:
            decided_at, length_before = self._decisions[-1]
            if decided_at < level:
                break
            self._decisions.pop()
            del path[length_before:]
