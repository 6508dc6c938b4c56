"""The optimal outcomes of a net or a theory.

Where a lexicographic order agrees with the flips, candidates come in that order, so one that no member dominates is a
member. Otherwise the search climbs from it, until every feasible outcome that flips lead to also leads back.
"""

import itertools
from collections.abc import Iterator, Sequence

from qpref_asp import watch
from qpref_asp.errors import count
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Condition, Outcome, exactly
from qpref_asp.model.options import Options
from qpref_asp.reasoning.best.ranking import ranking
from qpref_asp.reasoning.best.search import Search
from qpref_asp.reasoning.dominance.exhaustive import affordable
from qpref_asp.reasoning.dominance.flip_search import FlipSearch
from qpref_asp.reasoning.pareto.improvement import Improver
from qpref_asp.reasoning.pareto.judges import PairJudge, SetJudge
from qpref_asp.reasoning.pareto.one_sweep import one_sweep_below

_SET_BITS = 2**29
_MISSES_BEFORE_IMPROVING = 3


class Pareto:
    def __init__(self, net: Net, search: Search, flips: FlipSearch, options: Options) -> None:
        self._net, self._search, self._options = net, search, options
        self._in_order = not net.cyclic_components and options.encodings is None and (net.acyclic or not search.plain)
        small = (
            net.cyclic_components
            and not search.plain
            and len(affordable(flips.whole, net.sequence, _SET_BITS)) == len(net.sequence)
        )
        self._judge = SetJudge(net, flips) if small else PairJudge(flips)
        self._misses = 0

    @watch.lazy
    def _improver(self) -> Improver:
        return Improver(self._net, self._search, self._options)

    def members(self, assumed: Condition) -> Iterator[Outcome]:
        return self._layer(self._search.inside(assumed), assumed)

    def ranked(self, assumed: Condition) -> Iterator[tuple[Outcome, bool]]:
        """Every feasible outcome, with whether it is optimal. None is better than one before it."""
        search, layer = self._search, list[Condition]()
        with search.solver.activation_literal() as activation:
            given = [activation, *search.inside(assumed)]
            for depth in itertools.count():
                if depth and self._in_order:
                    yield from ((outcome, False) for outcome in ranking(search, given))
                    return
                for outcome in self._layer(given, None if depth else assumed):
                    layer.append(exactly(outcome))
                    yield outcome, not depth
                if not layer:
                    return
                search.exclude(activation, *layer)
                layer.clear()

    def _layer(self, assumptions: Sequence[int], assumed: Condition | None) -> Iterator[Outcome]:
        """The outcomes that are optimal among those that meet the assumptions. `assumed` says the same, if it can."""
        search, tops, tried = self._search, list[Outcome](), 0
        # A move may go round in a circle, and then says nothing of which end is better.
        improving = assumed is not None and not self._net.cyclic_components
        with search.solver.activation_literal() as activation:
            given = [activation, *assumptions]
            while candidate := search.best(given):
                watch.report(f"{count(len(tops), 'member')} among {count(tried := tried + 1, 'candidate')}")
                ready = improving and self._misses >= _MISSES_BEFORE_IMPROVING
                if ready and (end := self._improver.improve(candidate, assumed or {}, activation)):
                    # The end itself may still be a member, unless it came earlier.
                    self._exclude_below(activation, *([end] if self._in_order else []))
                elif (region := self._judge.beneath(candidate, tops)) is not None:
                    search.exclude(activation, region)
                    self._misses += 1
                    if ready:
                        self._improver.look_further()
                else:
                    tops.append(candidate if self._in_order else self._climb(candidate, activation, given))
                    equivalents = []
                    for outcome in self._equivalents(tops[-1], given):
                        equivalents.append(outcome)
                        yield dict(outcome)
                    self._exclude_below(activation, *(each for each in equivalents if each != candidate))
                self._exclude_below(activation, candidate)

    def _exclude_below(self, activation: int, *outcomes: Outcome) -> None:
        search = self._search
        for outcome in outcomes:
            inside = search.inside(exactly(outcome)) if search.plain else one_sweep_below(self._net, outcome, search)
            search.solver.forbid([activation, *inside])

    def _equivalents(self, top: Outcome, given: Sequence[int]) -> Iterator[Outcome]:
        yield top
        if not self._in_order:
            yield from self._above(top, given)
        elif self._net.has_ties:
            tied = self._search.every([*given, *self._search.inside(self._net.tied_with(top))])
            yield from (outcome for outcome in tied if outcome != top)

    def _climb(self, outcome: Outcome, activation: int, given: Sequence[int]) -> Outcome:
        while better := self.rival(outcome, given):
            self._exclude_below(activation, outcome)
            self._misses, outcome = self._misses + 1, better
        return outcome

    def rival(self, outcome: Outcome, given: Sequence[int] = ()) -> Outcome | None:
        """A feasible outcome that flips lead to, and that can't lead back."""
        return next(
            (each for each in self._above(outcome, given) if self._judge.beneath(each, [outcome]) is None), None
        )

    def _above(self, outcome: Outcome, given: Sequence[int]) -> Iterator[Outcome]:
        """The other feasible outcomes that flips lead to. Each "no" rules out all that share the values it rests on."""
        search = self._search
        with search.solver.activation_literal() as activation:
            search.exclude(activation, exactly(outcome))
            while candidate := search.best([activation, *given]):
                if (region := self._judge.out_of_reach(candidate, outcome)) is None:
                    search.exclude(activation, exactly(candidate))
                    yield candidate
                else:
                    search.exclude(activation, region)
                    self._exclude_below(activation, candidate)
