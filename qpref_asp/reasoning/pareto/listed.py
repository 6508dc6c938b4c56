"""The optimal outcomes by their definition: list the feasible ones, and keep those that no other one beats.

That is quickest where the graph of flips is at hand, and it is right even if dominance is not transitive.
"""

from collections.abc import Collection, Iterator, Sequence

from qpref_asp import watch
from qpref_asp.errors import InputError
from qpref_asp.model.answers.solution import Member
from qpref_asp.model.names import Condition, Outcome
from qpref_asp.model.outcome_graph import Values
from qpref_asp.reasoning.best.search import Search
from qpref_asp.reasoning.dominance.flip_search import FlipSearch
from qpref_asp.reasoning.engines import Engines


class ListedPareto:
    """One outcome beats another if flips lead to it, and don't lead back."""

    def __init__(self, engines: Engines) -> None:
        self._variables = engines.instance.variables
        self._folder = engines.plan.setup.library.folder or ""
        self._search = engines.get(Search)
        self._flips = engines.get(FlipSearch)

    def members(self, assumed: Condition) -> Iterator[Outcome]:
        """Yield the optimal outcomes among those that meet the assumptions."""
        for layer in self._layers(assumed):
            yield from map(self._outcome, layer)
            return

    def ranked(self, assumed: Condition) -> Iterator[Member]:
        """Yield every feasible outcome, the optimal ones first. None is better than one before it."""
        for depth, layer in enumerate(self._layers(assumed)):
            for values in layer:
                yield Member(self._outcome(values), optimal=depth == 0)

    def rival(self, outcome: Outcome, given: Sequence[int]) -> Outcome | None:
        """Return a feasible outcome that beats this one, or None if there is none."""
        values = tuple(outcome[variable] for variable in self._variables)
        rival = next(self._rivals(values, self._feasible(given)), None)
        return None if rival is None else self._outcome(rival)

    def _layers(self, assumed: Condition) -> Iterator[list[Values]]:
        """Yield the optimal outcomes, then those that are optimal among the rest, and so on."""
        feasible = self._feasible(self._search.inside(assumed))
        remaining = dict.fromkeys(feasible)
        # Each outcome's rivals are looked for once, and only as far as it takes to find one that remains.
        rivals = {values: self._rivals(values, feasible) for values in feasible}
        beaten_by: dict[Values, Values | None] = {}
        while remaining:
            for values in remaining:
                if beaten_by.get(values) not in remaining:
                    beaten_by[values] = next((rival for rival in rivals[values] if rival in remaining), None)
            layer = [values for values in remaining if beaten_by[values] is None]
            if not layer:
                cause = "under these flips some feasible outcomes beat each other in a circle, and none of them is best"
                raise InputError(cause, file=self._folder)
            yield self._equivalents_together(layer)
            for values in layer:
                del remaining[values]

    def _feasible(self, given: Sequence[int]) -> list[Values]:
        """Return the feasible outcomes along the lexicographic order, so that likely rivals come first."""
        watch.report("listing the feasible outcomes")
        outcomes = sorted(self._search.every(given), key=self._search.rank)
        return [tuple(outcome.values()) for outcome in outcomes]

    def _rivals(self, values: Values, among: Collection[Values]) -> Iterator[Values]:
        watch.checkpoint()
        for other in among:
            if self._flips.leads(values, other) and not self._flips.leads(other, values):
                yield other

    def _equivalents_together(self, layer: list[Values]) -> list[Values]:
        """Return the layer with each outcome next to those that flips lead to, which within a layer also lead back."""
        groups: list[list[Values]] = []
        for values in layer:
            group = next((group for group in groups if self._flips.leads(values, group[0])), None)
            if group is None:
                groups.append([values])
            else:
                group.append(values)
        return [values for group in groups for values in group]

    def _outcome(self, values: Values) -> Outcome:
        return dict(zip(self._variables, values, strict=True))
