"""Dominance in a net or a theory whose outcomes have totals. docs/totals.md explains the method.

Each query becomes one on a plain net, in which a total has only a few values. Those of the start and the goal are
nearly always enough. Otherwise flips may need *stops* in the *gaps* below, between and above those two. More values
only add flips, so real stops prove a "yes", and stand-ins that allow any flip within a gap prove a "no".
"""

import functools
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence

import msgspec

from qpref_asp.errors import InputError
from qpref_asp.model.answers.dominance import Dominance
from qpref_asp.model.derived.aims import LOWEST, Aim
from qpref_asp.model.derived.totals import never_listed
from qpref_asp.model.derived.values import Attainable, TooManyValuesError
from qpref_asp.model.kinds.cp_theory import CPTheory
from qpref_asp.model.listing import listed_variables, values_in
from qpref_asp.model.names import Assignment
from qpref_asp.model.numbers import EMPTY, Amount, numeral
from qpref_asp.model.statements import Statement, order_of
from qpref_asp.model.stops import axis_of, needs_stops
from qpref_asp.reasoning.dominance.flip_search import FlipSearch
from qpref_asp.reasoning.dominance.ordering_test import ordering_failure
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.plan import Method

_STOPS = (1, 2, 4, 16, 64)
"""How many stops in each gap are tried, in turn."""

_KEPT_NETS = 64

_Values = Mapping[str, Sequence[str]]


class TotalFlipSearch:
    """Answers any number of queries on one net, as `FlipSearch` does."""

    def __init__(self, engines: Engines) -> None:
        self._engines = engines
        self._net = net = engines.net
        if not engines.plan.uses(Method.STATED_FLIPS):
            raise never_listed(next(iter(net.outcome_totals)), "your own flips can't be followed; declare it instead")
        self._axes = {variable: axis_of(net, variable) for variable in net.outcome_totals}
        self._stopping = {x: Attainable(total) for x, total in net.outcome_totals.items() if needs_stops(net, x)}
        self._search_on = functools.lru_cache(_KEPT_NETS)(self._new_search)

    def answers(self, better: Assignment, worse: Assignment, *, shortest: bool = False) -> Iterator[Dominance]:
        """Yield the answer with its evidence, and then, if asked for, the same with a shortest sequence."""
        for search, stops in self._searches(better, worse):
            answers = search.answers(better, worse, shortest=shortest and stops is None)
            answer = next(answers)
            if stops == math.inf and answer.holds:  # stand-ins prove no "yes"
                continue
            if answer.holds or stops in (None, math.inf):
                break
        if not answer.holds:
            yield self._checked_no(answer)
            return
        yield answer
        yield from answers
        if shortest and stops is not None:
            # No shorter sequence can make more stops in a gap than this one has flips.
            values, _ = self._with_stops(better, worse, len(answer.flips))
            if not all(self._axes[variable] for variable in self._stopping):
                values = self._all_values(better, worse)
            *_, fewest = self._search(values).answers(better, worse, shortest=True)
            yield fewest

    def obstacle(self, better: Assignment, worse: Assignment) -> Sequence[str] | None:
        """Return variables whose values keep flips from leading to the better outcome, or None if they lead there."""
        if self._engines.plan.uses(Method.SMALLER_QUERY) and self._engines.plan.uses(Method.ORDERING):
            failure = ordering_failure(self._net, better, worse)
            if failure is not None:
                return self._net.with_ancestors([failure])
        better, worse = self._simplest_like(better, worse)
        for search, stops in self._searches(better, worse):
            variables = search.obstacle(better, worse)
            if variables is None and stops != math.inf:
                return None
            if variables is not None and stops in (None, math.inf):
                return self._widened(variables)
        raise AssertionError("the last search is exact")

    def _simplest_like(self, better: Assignment, worse: Assignment) -> tuple[Assignment, Assignment]:
        """Return a query with the same answer, in which few numbers occur. Many queries then share one net."""
        first, second = dict(better), dict(worse)
        for variable, axis in self._axes.items():
            if axis is None or variable in self._stopping:
                continue
            keys = sorted({axis.badness(outcome[variable]) for outcome in (better, worse)})
            for outcome in (first, second):
                if outcome[variable] != EMPTY:
                    outcome[variable] = numeral(axis.target + keys.index(axis.badness(outcome[variable])))
        return first, second

    def _searches(self, better: Assignment, worse: Assignment) -> Iterator[tuple[FlipSearch, float | None]]:
        """Yield searches, each with its number of stops in a gap: None if it is exact, and infinite for stand-ins."""
        ends = values_in(self._net, better, worse)
        if not self._stopping:
            yield self._search(ends), None
            return
        yield self._search(ends), 0
        can_relax = all(self._axes[variable] for variable in self._stopping)
        if can_relax:
            yield self._relaxed_search(better, worse, None), math.inf
        for stops in _STOPS:
            values, is_whole = self._with_stops(better, worse, stops)
            yield self._search(values), None if is_whole else stops
            if can_relax:
                yield self._relaxed_search(better, worse, stops), math.inf
        raise self._refusal()

    def _refusal(self) -> InputError:
        way = "give it one aim, and put it in one chain of importance with all that it matters more than"
        return never_listed(next(iter(self._stopping)), f"this can't be settled: flips may pass through any; {way}")

    def _gaps(self, variable: str, better: Assignment, worse: Assignment, most: int | None) -> list[list[str] | None]:
        """Return the values in each gap along the total's axis, but at most one over `most`. None means unknown."""
        axis = self._axes[variable] or LOWEST
        keys = sorted({axis.badness(outcome[variable]) for outcome in (better, worse)} - {math.inf})
        gaps: list[list[str] | None] = []
        for low, high in itertools.pairwise([-math.inf, *keys, math.inf]):
            try:
                gaps.append(None if most is None else self._values_in_gap(variable, axis, low, high, most + 1))
            except TooManyValuesError:
                raise self._refusal() from None
        return gaps

    def _values_in_gap(self, variable: str, axis: Aim, low: Amount, high: Amount, most: int) -> list[str]:
        """Return up to so many values whose keys differ, and lie strictly between two others."""
        ranges = [(low, high)]
        if axis.direction == "nearest":
            ranges = [(axis.target + max(low, -high), axis.target + high)]
            ranges += [(axis.target - high, axis.target - low)] if low >= 0 else []
        by_key = {}
        for start, end in ranges:
            for value in itertools.islice(self._stopping[variable].between(start, end), 2 * most):
                by_key[axis.badness(value)] = value
        return [by_key[key] for key in sorted(by_key)[:most]]

    def _with_stops(self, better: Assignment, worse: Assignment, stops: int) -> tuple[_Values, bool]:
        """Return the totals' values with so many stops in each gap, and whether there are no others."""
        values = values_in(self._net, better, worse)
        is_whole = True
        for variable in self._stopping:
            for gap in self._gaps(variable, better, worse, stops):
                values[variable] += (gap or [])[:stops]
                is_whole = is_whole and len(gap or []) <= stops
            if self._net.totals[variable].may_be_empty:
                values[variable].append(EMPTY)
        return values, is_whole

    def _all_values(self, better: Assignment, worse: Assignment) -> _Values:
        values, is_whole = self._with_stops(better, worse, _STOPS[-1])
        if not is_whole:
            raise self._refusal()
        return values

    def _search(self, values: _Values) -> FlipSearch:
        return self._search_on(tuple((variable, tuple(sorted(set(own)))) for variable, own in values.items()))

    def _new_search(self, values: tuple[tuple[str, tuple[str, ...]], ...]) -> FlipSearch:
        net = self._net.build(listed_variables(self._net, dict(values)), self._net.own_parts)
        return FlipSearch(self._engines.for_instance(net))

    def _relaxed_search(self, better: Assignment, worse: Assignment, stops: int | None) -> FlipSearch:
        """Return the search on a theory in which each gap with more stops than these has two stand-ins.

        Each of those is better than the other, so that flips can go on between them for as long as they like.
        """
        net = self._net
        values = values_in(net, better, worse)
        statements = [each for each in net.preferences if each.variable not in self._stopping]
        for variable in self._stopping:
            ways = self._relaxed_chains(variable, better, worse, stops)
            is_empty = net.totals[variable].may_be_empty or EMPTY in values[variable]
            last = [(EMPTY,)] if is_empty else []
            values[variable] = [value for tier in (*ways[0], *last) for value in tier]
            for statement in net.tables[variable].statements:
                for tiers in ways:
                    in_order = tiers[::-1] if statement.order == "highest" else tiers
                    order = order_of((*in_order, *last))
                    statements.append(Statement(variable, order, statement.when, statement.regardless))
        theory = CPTheory(listed_variables(net, values), statements, net.chains)
        return FlipSearch(self._engines.for_instance(theory))

    def _relaxed_chains(
        self, variable: str, better: Assignment, worse: Assignment, stops: int | None
    ) -> list[list[tuple[str, ...]]]:
        """Return a total's numbers along its axis twice, with the two stand-ins of each gap in either order."""
        axis = self._axes[variable] or LOWEST
        ends = sorted({better[variable], worse[variable]} - {EMPTY}, key=axis.badness)
        tiers = [tuple(tier) for _, tier in itertools.groupby(ends, key=axis.badness)]
        ways: list[list[tuple[str, ...]]] = [[], []]
        for number, gap in enumerate(self._gaps(variable, better, worse, stops)):
            is_listed = gap is not None and stops is not None and len(gap) <= stops
            inner = gap or [] if is_listed else [f"gap {number}", f"gap {number} too"]
            ways[0] += [*zip(inner), *tiers[number : number + 1]]
            ways[1] += [*zip(inner if is_listed else inner[::-1]), *tiers[number : number + 1]]
        return ways

    def _widened(self, core: Sequence[str]) -> Sequence[str]:
        """Return the variables on which a "no" holds for all values of the totals, and not just the listed ones."""
        part = self._net.with_ancestors(core)
        return core if self._net.outcome_totals.keys().isdisjoint(part) else part

    def _checked_no(self, answer: Dominance) -> Dominance:
        """Return a "no" without the evidence that holds only for the listed values."""
        if self._net.outcome_totals.keys().isdisjoint(answer.part):
            return answer
        return msgspec.structs.replace(answer, core=answer.part, stuck=None)
