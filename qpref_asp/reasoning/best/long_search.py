"""A second solver on the same constraints, which takes over the questions that need a long search.

The first solver is set up for many quick questions, and calls Python for each of its decisions. This one is set up for
one hard question, and splits it between two cores. Which model it finds is a matter of chance, but not whether there is
one, and only that decides the best outcome.
"""

from collections.abc import Callable, Collection, Sequence

from qpref_asp import watch
from qpref_asp.asp.backend import Literals
from qpref_asp.asp.solver import Solver, read_outcome
from qpref_asp.model.names import Outcome
from qpref_asp.reasoning.best.paths import ChoiceLiterals


class LongSearch:
    """Answers questions that are put in the literals of the first solver, which has these for its `choices`.

    `build` makes the second solver, when the first question comes. Outcomes have values for the `variables`.
    """

    def __init__(self, choices: ChoiceLiterals, variables: Collection[str], build: Callable[[], Solver]) -> None:
        self._choices = choices
        self._variables = variables
        self._build = build

    def understands(self, assumptions: Sequence[int]) -> bool:
        """Tell whether the assumptions are only about values. Others may bring in nogoods that this solver lacks."""
        return self._known_atoms.issuperset(map(abs, assumptions))

    def find(self, assumptions: Sequence[int], guess: Outcome | None = None) -> Outcome | None:
        """Return some feasible outcome under the assumptions, or None if there is none."""
        translated = [self._translation[literal] for literal in assumptions]
        return self._solver.find(translated, lambda model: read_outcome(model, self._outcome_literals, guess))

    @watch.lazy
    def _known_atoms(self) -> set[int]:
        return {abs(literal) for by_choice in self._choices.values() for literal in by_choice.values()}

    @watch.lazy
    def _solver(self) -> Solver:
        return self._build()

    @watch.lazy
    def _outcome_literals(self) -> Literals:
        return {variable: self._solver.values[variable] for variable in self._variables}

    @watch.lazy
    def _translation(self) -> dict[int, int]:
        """This solver's literal for each of the first solver's."""
        translation = {}
        for variable, by_choice in self._choices.items():
            values = self._solver.values[variable]
            for choice, literal in by_choice.items():
                if isinstance(choice, str):
                    own = values[choice]
                else:
                    own = self._solver.any_of(values[tied] for tied in choice)
                translation[literal] = own
                translation[-literal] = -own
        return translation
