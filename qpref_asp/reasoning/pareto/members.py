"""The optimal outcomes of a net or a theory, found among candidates without listing all that is feasible.

Where a lexicographic order agrees with the flips, candidates come in that order, so one that no member dominates is a
member. Otherwise the search climbs from it, until every feasible outcome that flips lead to also leads back.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from qpref_asp import watch
from qpref_asp.errors import count
from qpref_asp.model.answers.solution import Member
from qpref_asp.model.names import Condition, Outcome, exactly
from qpref_asp.reasoning.best.ranking import ranking
from qpref_asp.reasoning.best.search import Search
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.pareto.one_sweep import one_sweep_below
from qpref_asp.reasoning.plan import Method

if TYPE_CHECKING:
    from qpref_asp.reasoning.pareto.judges import PairJudge, SetJudge

_MISSES_BEFORE_IMPROVING = 3
"""improvement.lp is grounded only once so many candidates have proved to be dominated."""


class Pareto:
    """A top is a member that the search has arrived at. The outcomes that are equivalent to it are members too."""

    def __init__(self, engines: Engines) -> None:
        self._engines = engines
        self._net = engines.net
        self._plan = engines.plan
        self._search = engines.get(Search)
        # Where importance depends on values, only steering follows an order that agrees with the flips.
        order_agrees = self._net.acyclic or self._plan.uses(Method.STEERING)
        self._in_order = order_agrees and self._plan.uses(Method.MEMBERS_IN_ORDER)
        self._misses = 0

    @watch.lazy
    def _judge(self) -> "PairJudge | SetJudge":
        """What tells where flips lead. The first member often needs none, and so no dominance engine is loaded."""
        from qpref_asp.reasoning.pareto.judges import judge_for

        return judge_for(self._engines)

    def members(self, assumed: Condition) -> Iterator[Outcome]:
        """Yield the optimal outcomes among those that meet the assumptions."""
        return self._layer(self._search.inside(assumed), assumed)

    def ranked(self, assumed: Condition) -> Iterator[Member]:
        """Yield every feasible outcome, the optimal ones first. None is better than one before it."""
        search = self._search
        with search.solver.activation_literal() as activation:
            given = [activation, *search.inside(assumed)]
            for depth in itertools.count():
                is_first = depth == 0
                if self._in_order and not is_first:
                    yield from (Member(outcome, optimal=False) for outcome in ranking(search, given))
                    return
                layer = []
                for outcome in self._layer(given, assumed if is_first else None):
                    layer.append(exactly(outcome))
                    yield Member(outcome, optimal=is_first)
                if not layer:
                    return
                search.exclude(activation, *layer)

    def rival(self, outcome: Outcome, given: Sequence[int]) -> Outcome | None:
        """Return a feasible outcome that flips lead to and not back from, or None if there is none."""
        for above in self._above(outcome, given):
            if self._judge.beneath(above, [outcome]) is None:
                return above
        return None

    def _layer(self, assumptions: Sequence[int], assumed: Condition | None) -> Iterator[Outcome]:
        """Yield the outcomes that are optimal among those that meet the assumptions.

        `assumed` says the same as a condition, if one can. Only then can regions be ruled out.
        """
        search = self._search
        tops: list[Outcome] = []
        tried = 0
        with search.solver.activation_literal() as activation:
            given = [activation, *assumptions]
            # At first nothing is ruled out, and only without the activation literal can the long search help.
            while candidate := search.best(given if tried else assumptions):
                tried += 1
                watch.report(f"{count(len(tops), 'member')} among {count(tried, 'candidate')}")
                if not self._rules_out(candidate, tops, assumed, activation):
                    top = candidate if self._in_order else self._climb(candidate, activation, given)
                    tops.append(top)
                    equivalents = []
                    for outcome in self._equivalents(top, given):
                        equivalents.append(outcome)
                        yield dict(outcome)
                    self._exclude_below(activation, *(each for each in equivalents if each != candidate))
                self._exclude_below(activation, candidate, are_first=self._in_order)

    def _rules_out(self, candidate: Outcome, tops: list[Outcome], assumed: Condition | None, activation: int) -> bool:
        """Tell whether the candidate is quickly shown to be dominated. If so, others like it are ruled out with it."""
        improver = None
        if assumed is not None and self._plan.uses(Method.REGIONS) and self._misses >= _MISSES_BEFORE_IMPROVING:
            from qpref_asp.reasoning.pareto.improvement import Improver

            improver = self._engines.get(Improver)
            if better := improver.improve(candidate, assumed, activation):
                if self._in_order:  # else it may be a member that is still to be found
                    self._exclude_below(activation, better)
                return True
        region = self._judge.beneath(candidate, tops) if tops else None
        if region is None:
            return False
        self._search.exclude(activation, region)
        self._misses += 1
        if improver:
            improver.look_further()
        return True

    def _exclude_below(self, activation: int, *outcomes: Outcome, are_first: bool = False) -> None:
        """Rule out the outcomes, and if the plan allows, all that reach them in one sweep, or by flips of totals.

        If they `are_first`, no outcome that is left comes before them along the lexicographic order.
        """
        search = self._search
        for outcome in outcomes:
            totals = self._no_better_totals(outcome, is_first=are_first)
            if self._plan.uses(Method.ONE_SWEEP_BELOW):
                search.solver.forbid([activation, *one_sweep_below(self._net, outcome, search, totals)])
            else:
                others = {variable: value for variable, value in outcome.items() if variable not in totals}
                search.solver.forbid([activation, *search.inside(exactly(others)), *totals.values()])

    def _no_better_totals(self, outcome: Outcome, *, is_first: bool) -> dict[str, int]:
        """Return for each total a literal that says that it is no better than in the outcome.

        After the first outcome, that goes without saying for those that agree with it up to the total. The solver
        would take far longer to prove it again.
        """
        search, net = self._search, self._net
        literals = {}
        for variable in net.outcome_totals:
            order = net.tables[variable].order(outcome)
            earlier = net.sequence[: net.sequence.index(variable)]
            is_implied = is_first and order.total and net.acyclic
            if is_implied and not earlier:
                literals[variable] = -search.solver.false
                continue
            literals[variable] = search.solver.totals[variable].no_better(order, outcome[variable])
            if is_implied and net.totals.keys().isdisjoint(earlier):
                agrees = search.solver.all_of(search.inside({other: [outcome[other]] for other in earlier}))
                literals[variable] = search.solver.any_of([agrees, literals[variable]])
        return literals

    def _equivalents(self, top: Outcome, given: Sequence[int]) -> Iterator[Outcome]:
        """Yield the top, and then the feasible outcomes that are as good."""
        yield top
        if not self._in_order:
            yield from self._above(top, given)
        elif self._net.has_ties:
            tied = self._search.every([*given, *self._search.inside(self._net.tied_with(top))])
            yield from (outcome for outcome in tied if outcome != top)

    def _climb(self, outcome: Outcome, activation: int, given: Sequence[int]) -> Outcome:
        """Return an optimal outcome that flips lead to, and rule out those on the way."""
        while better := self.rival(outcome, given):
            self._exclude_below(activation, outcome)
            self._misses += 1
            outcome = better
        return outcome

    def _above(self, outcome: Outcome, given: Sequence[int]) -> Iterator[Outcome]:
        """Yield the other feasible outcomes that flips lead to."""
        if self._plan.uses(Method.STATED_FLIPS):
            return self._above_among_feasible(outcome, given)
        return self._feasible_among_above(outcome, given)

    def _feasible_among_above(self, outcome: Outcome, given: Sequence[int]) -> Iterator[Outcome]:
        """Follow the flips. Where they are changed, a "no" would rule out only one outcome at a time."""
        from qpref_asp.reasoning.dominance.flip_graph import FlipGraph

        search, graph = self._search, self._engines.get(FlipGraph)
        for values in graph.above(graph.values(outcome)):
            above = dict(zip(self._net.variables, values, strict=True))
            if search.any([*given, *search.inside(exactly(above))]):
                yield above

    def _above_among_feasible(self, outcome: Outcome, given: Sequence[int]) -> Iterator[Outcome]:
        """Go through the feasible outcomes. A "no" rules out all with the values that it rests on."""
        search = self._search
        with search.solver.activation_literal() as activation:
            search.exclude(activation, exactly(outcome))
            while candidate := search.best([activation, *given]):
                region = self._judge.out_of_reach(candidate, outcome)
                if region is None:
                    search.exclude(activation, exactly(candidate))
                    yield candidate
                else:
                    search.exclude(activation, region)
                    self._exclude_below(activation, candidate)
