"""Makes the solver branch in the order of preference, so that its first model is the best one.

Each decision gives the most important unassigned variable its best value that is not yet refuted. Whatever is refuted
then follows from decisions on more important variables. A better outcome would share those decisions and have a
refuted value, so there is none. Unlike `#heuristic`, this needs no ground preferences and has no limit on levels.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import clingo

from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Outcome
from qpref_asp.model.orders import Choice


class Step(NamedTuple):
    """One variable's value, or tier of tied values, on the way to an outcome. A list of steps is a *path*.

    `stage` is the index of the variable's table in `Instance.stages`. Unless `chosen`, the steps before left no other
    choice.
    """

    stage: int
    variable: str
    choice: Choice
    chosen: bool

    @property
    def value(self) -> str:
        """Return the value, or the first of the tied values."""
        return self.choice if isinstance(self.choice, str) else self.choice[0]


class Guide:
    """A clingo propagator that makes the solver's decisions.

    Within `leading`, it extends a path as it decides, and cuts the path as clingo backjumps. At other times it leaves
    the decisions to clingo. `literals` has a program literal for each choice of each variable.
    """

    def __init__(self, instance: Instance, literals: dict[str, dict[Choice, int]]) -> None:
        self._stages = instance.stages
        self._next_stage = instance.next_stage
        self._program_literals = literals
        self._solver_literals: dict[str, dict[Choice, int]] = {}
        # On a cycle, a table is consulted before its parents have values. The order is then only a good guess.
        self._guesses: Outcome = {}
        for component in instance.cyclic_components:
            for variable in component:
                self._guesses[variable] = instance.variables[variable][0]
        self._path: list[Step] | None = None
        self.values: Outcome = {}
        """The latest value of each variable that the path has reached."""
        # For each decision that stands: its decision level, and the length of the path before it.
        self._decisions: list[tuple[int, int]] = []

    @contextmanager
    def leading(self, path: list[Step]) -> Iterator[None]:
        """Make the decisions within this block, and append them to the path. The solver must assume its steps."""
        self._path = path
        self._decisions = []
        self.values = self._guesses | {step.variable: step.value for step in path}
        try:
            yield
        finally:
            self._path = None

    def init(self, init: clingo.PropagateInit) -> None:
        """Map the program literals to solver literals. Clingo calls this before every question, but once is enough."""
        if self._solver_literals:
            return
        solver_literals = {}
        for variable, literals in self._program_literals.items():
            solver_literals[variable] = {choice: init.solver_literal(literal) for choice, literal in literals.items()}
        self._solver_literals = solver_literals

    def decide(self, _thread: int, assignment: clingo.Assignment, fallback: int) -> int:
        """Return the literal that the solver is to make true next. `fallback` is clingo's own proposal.

        Variables whose values are already implied get their steps on the way to the first that has a choice left.
        """
        path = self._path
        if path is None:
            return fallback
        level = assignment.decision_level
        self._backjump(path, level)
        values = self.values
        last_stage = path[-1].stage if path else None
        index = self._next_stage(last_stage, values)
        while index is not None:
            table = self._stages[index].table
            variable = table.variable
            literals = self._solver_literals[variable]
            # Stop at the best choice that is not refuted.
            for choice in table.order(values).choices:
                truth = assignment.value(literals[choice])
                if truth is not False:
                    break
            unassigned = truth is None
            step = Step(index, variable, choice, unassigned)
            path.append(step)
            values[variable] = step.value
            if unassigned:
                self._decisions.append((level, len(path) - 1))
                return literals[choice]
            index = self._next_stage(index, values)
        return fallback

    def _backjump(self, path: list[Step], level: int) -> None:
        """Cut from the path the decisions that clingo has undone by going back to this level, and all after them."""
        while self._decisions:
            decided_at, length_before = self._decisions[-1]
            if decided_at < level:
                break
            self._decisions.pop()
            del path[length_before:]
