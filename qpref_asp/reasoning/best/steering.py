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
    """One variable's value or tie on the way to an outcome. Unless `chosen`, the steps before left no other."""

    stage: int
    variable: str
    choice: Choice
    chosen: bool

    @property
    def value(self) -> str:
        return self.choice if isinstance(self.choice, str) else self.choice[0]


class Guide:
    """A clingo propagator. While it leads, it extends the path as it decides, and cuts it as clingo backjumps."""

    def __init__(self, instance: Instance, literals: dict[str, dict[Choice, int]]) -> None:
        self._path: list[Step] | None = None
        self._stages, self._next_stage = instance.stages, instance.next_stage
        self._program_literals = literals
        self._literals: dict[str, dict[Choice, int]] = {}
        # On a cycle, a table is consulted before its parents have values. The order is then only a good guess.
        self._guesses = {x: instance.variables[x][0] for component in instance.cyclic_components for x in component}
        self.values: Outcome = {}
        self._decisions: list[tuple[int, int]] = []  # (decision level, length of the path before the decision)

    @contextmanager
    def leading(self, path: list[Step]) -> Iterator[None]:
        """Go on from these steps, which the next question assumes."""
        self._path, self._decisions = path, []
        self.values = self._guesses | {step.variable: step.value for step in path}
        try:
            yield
        finally:
            self._path = None

    def init(self, init: clingo.PropagateInit) -> None:
        self._literals = self._literals or {
            variable: {value: init.solver_literal(literal) for value, literal in choices.items()}
            for variable, choices in self._program_literals.items()
        }

    def decide(self, _thread: int, assignment: clingo.Assignment, fallback: int) -> int:
        if (path := self._path) is None:
            return fallback
        level = assignment.decision_level
        self._backjump(path, level)
        index = path[-1].stage if path else None
        while (index := self._next_stage(index, self.values)) is not None:
            stage = self._stages[index]
            variable = stage.table.variable
            literals = self._literals[variable]
            for choice in stage.table.order(self.values).choices:
                if (truth := assignment.value(literals[choice])) is not False:
                    break
            path.append(step := Step(index, variable, choice, truth is None))
            self.values[variable] = step.value
            if truth is None:
                self._decisions.append((level, len(path) - 1))
                return literals[choice]
        return fallback

    def _backjump(self, path: list[Step], level: int) -> None:
        while self._decisions and self._decisions[-1][0] >= level:
            del path[self._decisions.pop()[1] :]
