"""The feasible outcomes as one ground program, which is asked under assumptions."""

from collections.abc import Iterator, Sequence

from qpref_asp import watch
from qpref_asp.asp import facts, library
from qpref_asp.asp.feasibility import feasibility_solver, inside
from qpref_asp.asp.solver import read_outcome
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import flip_net
from qpref_asp.model.names import Condition, Outcome, exactly
from qpref_asp.model.options import Options
from qpref_asp.model.projection import projection
from qpref_asp.reasoning.best.descent import Descent, Path

_MANY_LEVELS = 300


class Search:
    """Without shortcuts, the encodings' `#minimize` says what comes first. With them only constraints are grounded."""

    def __init__(self, instance: Instance, options: Options) -> None:
        watch.report("grounding")
        self.instance = instance
        self.plain = not options.takes_shortcuts
        data = list(facts.preference_facts(instance)) if self.plain else []
        if self.plain and (net := flip_net(instance)) and net.acyclic:
            # Any topological order gives a member, but explanations must refer to the one that was searched.
            data += facts.chain_facts(0, net.sequence)
        names = library.for_best(instance) if self.plain else ["constraints.lp"]
        defaults = ["--heuristic=Domain"] * (self.plain and len(instance.variables) > _MANY_LEVELS)
        recorded = instance.by_flips and not instance.cyclic_components
        self.solver = feasibility_solver(
            instance, options, names, data, needed=(), optimising=self.plain, recorded=recorded, defaults=defaults
        )
        self.literals = self.solver.literals("value", projection(instance).domains)
        self._main = {variable: self.literals[variable] for variable in instance.variables}
        self.descent = None if self.plain else Descent(instance, self.solver, self._main)

    def inside(self, region: Condition) -> list[int]:
        return inside(self.literals, region)

    def exclude(self, activation: int, *regions: Condition) -> None:
        """Rule out these sets of outcomes wherever the activation is assumed."""
        self.solver.forbid(*([activation, *self.inside(region)] for region in regions))

    def best(self, given: Sequence[int]) -> Outcome | None:
        if self.descent is None:
            return self.solver.find(given, lambda model: read_outcome(model, self._main), optimal=True)
        if (path := self.descent.best_path(given, [])) is None:
            return None
        return self.any([*given, *self.descent.assuming(path)]) if self.instance.has_ties else self.outcome(path)

    def any(self, given: Sequence[int]) -> Outcome | None:
        return self.solver.find(given, lambda model: read_outcome(model, self._main))

    def completion(self, given: Sequence[int]) -> Outcome | None:
        """With the auxiliary variables too."""
        return self.solver.find(given, lambda model: read_outcome(model, self.literals))

    def every(self, given: Sequence[int]) -> Iterator[Outcome]:
        """In no particular order."""
        with self.solver.activation_literal() as activation:
            while outcome := self.any([activation, *given]):
                self.exclude(activation, exactly(outcome))
                yield outcome

    def rank(self, outcome: Outcome) -> list[int]:
        """A sort key for a feasible outcome."""
        if self.plain:
            return self.solver.find(self.inside(exactly(outcome)), lambda model: list(model.cost), optimal=True) or []
        return self.instance.ranks(outcome)

    def outcome(self, path: Path) -> Outcome:
        """Of each tie, the first value."""
        values = {step.variable: step.value for step in path}
        return {variable: values[variable] for variable in self._main}
