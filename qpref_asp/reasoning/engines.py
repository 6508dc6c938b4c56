"""The engines of one instance, and which of them takes a question. Their input is checked, and they keep no clock."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from qpref_asp.model.answers import Cycle, Dominance
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net, flip_net
from qpref_asp.model.names import Condition, Outcome, exactly
from qpref_asp.model.options import Options
from qpref_asp.model.projection import with_matching_rows
from qpref_asp.model.sheets import Row
from qpref_asp.reasoning.dominance.lexicographic import encoded_dominance, lexicographic_dominance
from qpref_asp.reasoning.rows import joined_rows
from qpref_asp.watch import lazy

if TYPE_CHECKING:
    from qpref_asp.reasoning.best.search import Search
    from qpref_asp.reasoning.dominance.flip_search import FlipSearch
    from qpref_asp.reasoning.explain.conflicts import Conflicts
    from qpref_asp.reasoning.pareto.members import Pareto
    from qpref_asp.reasoning.possible import Possible


class Engines:
    def __init__(self, instance: Instance, options: Options) -> None:
        self.instance, self._options = instance, options
        self._last_narrowed: tuple[Condition, Engines] | None = None

    def narrowed(self, given: Condition) -> "tuple[Engines, Condition]":
        """No solver knows a hidden column. A condition on one picks rows, and other engines take the rest of it."""
        if not (hidden := {x: given[x] for x in given if x in self.instance.unmentioned_columns}):
            return self, given
        if (last := self._last_narrowed) is None or last[0] != hidden:
            last = self._last_narrowed = hidden, Engines(with_matching_rows(self.instance, hidden), self._options)
        return last[1], {x: given[x] for x in given if x not in hidden}

    def outcomes(self, assumed: Condition, ranked: bool = False) -> Iterator[tuple[Outcome, bool]]:
        engines, given = self.narrowed(assumed)
        outcomes: Iterator[Outcome]
        if self._options.engine == "paper":
            from qpref_asp.paper.search import solve

            outcomes = solve(engines.instance, given, self._options.propagation, self._options.trace)
        elif not self.instance.by_flips:
            from qpref_asp.reasoning.best.ranking import ranking

            outcomes = ranking(engines.search, engines.search.inside(given))
        elif ranked:
            yield from engines.pareto.ranked(given)
            return
        else:
            outcomes = engines.pareto.members(given)
        yield from ((outcome, True) for outcome in outcomes)

    def best(self, assumed: Condition) -> Outcome | None:
        """Along the lexicographic order."""
        engines, given = self.narrowed(assumed)
        return engines.search.best(engines.search.inside(given))

    def rival(self, outcome: Outcome, assumed: Condition, spared: Iterable[Outcome] = ()) -> Outcome | None:
        """A feasible outcome that is strictly better, and is none of those spared."""
        engines, given = self.narrowed(assumed)
        with (search := engines.search).solver.activation_literal() as activation:
            search.exclude(activation, *map(exactly, spared))
            if self.instance.by_flips:
                return engines.pareto.rival(outcome, [activation, *search.inside(given)])
            best = search.best([activation, *search.inside(given)])
        return None if best is None or search.rank(best) == search.rank(outcome) else best

    def dominance(self, better: Outcome, worse: Outcome, shortest: bool = False) -> Iterator[Dominance]:
        instance, options = self.instance, self._options
        if (net := flip_net(instance)) and options.engine == "paper":
            from qpref_asp.paper.dominance import dominates

            yield dominates(net, better, worse, options.trace)
        elif net:
            yield from self._flips.answers(better, worse, shortest=shortest)
        elif options.takes_shortcuts or options.engine == "paper":
            yield lexicographic_dominance(instance, better, worse)
        else:
            yield encoded_dominance(instance, better, worse, options)

    def equivalent(self, one: Outcome, other: Outcome) -> bool:
        forward = next(self.dominance(one, other))
        return forward.reason == "tied" or bool(forward and next(self.dominance(other, one)))

    def cycle(self) -> Cycle | None:
        from qpref_asp.reasoning.check.consistency import find_cycle

        net = flip_net(self.instance)
        return find_cycle(net, self._options) if net else None

    def feasible(self, assumed: Condition) -> bool:
        engines, given = self.narrowed(assumed)
        return engines.search.solver.satisfiable(engines.search.inside(given))

    def options(self, assumed: Condition) -> dict[str, list[str]]:
        engines, given = self.narrowed(assumed)
        return engines._possible.values(given, engines.feasible)

    def rows(self, assumed: Condition) -> list[Row]:
        engines, given = self.narrowed(assumed)
        return [
            row for _, row in joined_rows(engines.instance, engines.instance.sheets, given, engines.feasible) if row
        ]

    def completion(self, assumed: Condition) -> Outcome | None:
        engines, given = self.narrowed(assumed)
        for values, _ in joined_rows(engines.instance, engines.instance.sheets, given, engines.feasible):
            shown = exactly({x: value for x, value in values.items() if x not in self.instance.unmentioned_columns})
            if found := engines.search.completion(engines.search.inside({**given, **shown})):
                return {x: found[x] if x in found else values[x] for x in self.instance.domains}
        return None

    # Each engine is imported when it is first needed, as start-up is much of a typical run.

    @lazy
    def search(self) -> "Search":
        from qpref_asp.reasoning.best.search import Search

        return Search(self.instance, self._options)

    @lazy
    def _flips(self) -> "FlipSearch":
        from qpref_asp.reasoning.dominance.flip_search import FlipSearch

        assert isinstance(self.instance, Net)
        return FlipSearch(self.instance, self._options)

    @lazy
    def pareto(self) -> "Pareto":
        from qpref_asp.reasoning.pareto.members import Pareto

        assert isinstance(self.instance, Net)
        return Pareto(self.instance, self.search, self._flips, self._options)

    @lazy
    def _possible(self) -> "Possible":
        from qpref_asp.reasoning.possible import Possible

        return Possible(self.instance, self._options)

    @lazy
    def conflicts(self) -> "Conflicts":
        from qpref_asp.reasoning.explain.conflicts import Conflicts

        return Conflicts(self.instance, self._options)
