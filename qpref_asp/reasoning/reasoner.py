"""One instance, ready for any number of questions."""

import itertools
import math
import sys
import threading
from collections.abc import Iterable, Iterator

from qpref_asp.errors import InputError, some
from qpref_asp.model.answers import (
    Comparison,
    Cycle,
    Dominance,
    Explanation,
    Member,
    PossibleValues,
    Report,
    Subsumption,
)
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Assignment, Choices, Condition, Outcome, written_assignment
from qpref_asp.model.options import Options
from qpref_asp.model.questions import Question
from qpref_asp.model.sheets import Row
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.solve.details import Details
from qpref_asp.reasoning.solve.outcomes import Outcomes
from qpref_asp.watch import Clock

_CASES_TO_COMPARE = 64


def check_options(options: Options) -> None:
    """Fail now for what would fail in the middle of an answer."""
    if options.clingo:
        from qpref_asp.asp.solver import configured

        configured(options)


def warn_of_doubts(instance: Instance, options: Options) -> None:
    if instance.other_facts or options.encodings is not None:
        from qpref_asp.asp import own_encodings

        own_encodings.warn_of_doubts(instance, options)


class Reasoner:
    """Grounds and prepares what a question needs when it is first asked, and keeps it for the next.

    A `time_limit` is in seconds. When it passes before an answer is proved, TimeLimitError is raised, and the
    reasoner can still be used.

    >>> reasoner = Reasoner(load("car.json", constraints=["catalogue.xml"]))
    >>> best_red = next(reasoner.solve(assume={"colour": "red"}), None)
    """

    def __init__(self, instance: Instance, options: Options | None = None) -> None:
        self._instance, self._options = instance, options or Options()
        self._lock = threading.Lock()
        self._question = Question(instance, self._options.encodings is not None)
        self._engines = Engines(instance, self._options)
        check_options(self._options)
        warn_of_doubts(instance, self._options)

    @property
    def instance(self) -> Instance:
        return self._instance

    def solve(
        self, n: int = 0, *, assume: Choices | None = None, ranked: bool = False, time_limit: float | None = None
    ) -> Outcomes:
        """Up to `n` feasible outcomes (0 for all), each as soon as it is proved. None at all means infeasible.

        In a CPR-net or an LP-tree they come best first. Otherwise they are the optimal ones; if `ranked`, the rest
        follow, so that none is better than one before it.
        """
        members = itertools.starmap(Member, self._graded(n, assume, ranked))
        question = self._question.replace(n=n, given=self._instance.checked_choices(assume))
        clock = self._clock(time_limit)
        return Outcomes(question, clock.stream(members), Details(question, self._engines, clock))

    def _graded(self, n: int, assume: Choices | None, ranked: bool) -> Iterator[tuple[Outcome, bool]]:
        if n < 0:
            raise InputError("the number of outcomes can't be negative")
        self._require_engine(ranked=ranked)
        given = self._instance.checked_choices(assume or {})
        return itertools.islice(self._engines.outcomes(given, ranked), min(n, sys.maxsize) or None)

    def options(self, assume: Choices | None = None, *, time_limit: float | None = None) -> PossibleValues:
        """For every variable, auxiliary ones too, the values that some feasible outcome has under the assumptions."""
        given = self._instance.checked_choices(assume or {})
        values = self._clock(time_limit).run(lambda: self._engines.options(given))
        return PossibleValues(values, self._question.replace(given=given))

    def rows(self, assignment: Choices, *, assume: Choices | None = None, time_limit: float | None = None) -> list[Row]:
        """The feasible rows that have these values, such as an outcome's. A row has the text of each column."""
        return self._clock(time_limit).run(lambda: self._engines.rows(self._both(assignment, assume)))

    def completion(
        self, assignment: Choices, *, assume: Choices | None = None, time_limit: float | None = None
    ) -> Outcome | None:
        """Feasible values for all variables, auxiliary ones too, that agree with these; None if there are none."""
        return self._clock(time_limit).run(lambda: self._engines.completion(self._both(assignment, assume)))

    def dominates(
        self, better: Assignment, worse: Assignment, *, shortest: bool = False, time_limit: float | None = None
    ) -> Dominance:
        """Is the first outcome strictly better than the second? Constraints play no part.

        If time runs out in the search for a `shortest` sequence, the answer is still given, with a longer one.
        """
        better, worse = self._checked_pair(better, worse, shortest)
        answer = self._clock(time_limit).refine(self._engines.dominance(better, worse, shortest))
        return answer.about(self._question.replace(first=better, second=worse))

    def compare(
        self, first: Assignment, second: Assignment, *, shortest: bool = False, time_limit: float | None = None
    ) -> Comparison:
        """Is the first outcome better, worse, equal, equivalent or incomparable? Constraints play no part."""
        one, other, left_open = self._pair_of_rows(first, second, time_limit=time_limit)
        one, other = self._checked_pair(one, other, shortest)
        described = (self._instance.checked_assignment(first), self._instance.checked_assignment(second))
        question = self._question.replace(first=one, second=other, described=described, left_open=tuple(left_open))
        return self._compare(one, other, shortest, self._clock(time_limit)).about(question)

    def _compare(self, first: Outcome, second: Outcome, shortest: bool, clock: Clock) -> Comparison:
        forward = clock.refine(self._engines.dominance(first, second, shortest))
        if forward.reason == "tied":
            return Comparison("equivalent", forward)
        if first == second or (forward and self._options.encodings is None and not self._instance.cyclic_components):
            return Comparison("equal" if first == second else "better", forward)
        backward = clock.refine(self._engines.dominance(second, first, shortest))
        if forward:
            return Comparison("equivalent", forward, backward) if backward else Comparison("better", forward)
        return Comparison("worse" if backward else "incomparable", forward, backward)

    def _pair_of_rows(
        self, first: Assignment, second: Assignment, *, time_limit: float | None
    ) -> tuple[Outcome, Outcome, list[str]]:
        """Two outcomes to compare, and the variables that two rows leave open and that make no difference."""
        instance, clock = self._instance, Clock(time_limit)
        one, other = (instance.with_rows(each) if instance.sheets else dict(each) for each in (first, second))
        columns = {column for sheet in instance.sheets for column in sheet.scope}
        free = {x: own for x, own in instance.variables.items() if columns and x not in {*columns, *one, *other}}
        if not free or math.prod(map(len, free.values())) > _CASES_TO_COMPARE:
            return instance.checked_outcome(one), instance.checked_outcome(other), []
        cases = [dict(zip(free, values, strict=True)) for values in itertools.product(*free.values())]
        found = {self.compare(one | case, other | case, time_limit=clock.left).relation: case for case in cases}
        if len(found) > 1:
            ways = "; ".join(f"{relation} with {written_assignment(case)}" for relation, case in found.items())
            raise InputError(f"give {some(free)} too, as the answer depends on it: {ways}")
        return instance.checked_outcome(one | cases[0]), instance.checked_outcome(other | cases[0]), list(free)

    def explain(self, assignment: Choices | None = None, *, time_limit: float | None = None) -> Explanation:
        """Why not this assignment? With none: why is there no outcome, or why is the best one no better?"""
        self._instance.require_finished()
        from qpref_asp.reasoning.explain.verdicts import explanation

        given = None if assignment is None else self._instance.checked_choices(assignment)
        answer = self._clock(time_limit).run(lambda: explanation(self._engines, given))
        return answer.about(self._question.replace(given=given or {}))

    def check(self, *, time_limit: float | None = None) -> Report:
        """Feasibility, structure, total order and warnings. At the time limit, what was found by then."""
        from qpref_asp.reasoning.check.report import reports

        return self._clock(time_limit).refine(reports(self._instance, self._options)).about(self._question)

    def subsumes(self, other: Instance, *, time_limit: float | None = None) -> Subsumption:
        """Does every dominance of the other instance, which has the same variables, hold in this one too?"""
        from qpref_asp.reasoning.subsumes import subsumption

        self._require_engine()
        other.require_finished()
        if self._options.encodings is not None:
            raise InputError("subsumption rests on what the shipped encodings mean, so it takes no others")
        answer = self._clock(time_limit).run(
            lambda: subsumption(
                self._instance, other, lambda *pair: next(self._engines.dominance(*pair)), self._options
            )
        )
        return answer.about(self._question)

    def cycle(self, *, time_limit: float | None = None) -> Cycle | None:
        """Improving flips that lead from an outcome back to it; None if the preferences are consistent."""
        if not self._instance.by_flips:
            return None
        self._require_engine()
        cycle = self._clock(time_limit).run(self._engines.cycle)
        return cycle.about(self._question) if cycle else None

    def _require_engine(self, *, ranked: bool = False) -> None:
        self._instance.require_finished()
        if self._options.engine == "paper":
            from qpref_asp.paper import require_algorithm

            require_algorithm(self._instance, ranked=ranked)

    def rank(self, assignment: Choices) -> list[int] | None:
        """Where a feasible outcome stands along the lexicographic order, for comparing with others; else None."""
        feasible = self._engines.best(self._instance.checked_choices(assignment))
        return None if feasible is None else self._engines.search.rank(feasible)

    def rival(self, outcome: Outcome, assumed: Condition, spared: Iterable[Outcome]) -> Outcome | None:
        """A feasible outcome that is strictly better, and is none of those spared."""
        return self._engines.rival(outcome, assumed, spared)

    def _clock(self, time_limit: float | None) -> Clock:
        return Clock(time_limit, self._lock)

    def _checked_pair(self, first: Assignment, second: Assignment, shortest: bool) -> tuple[Outcome, Outcome]:
        self._require_engine()
        if shortest and self._options.engine == "paper":
            raise InputError("the paper engine doesn't look for a shortest sequence; use --engine asp")
        return self._instance.checked_outcome(first), self._instance.checked_outcome(second)

    def _both(self, assignment: Choices, assume: Choices | None) -> Condition:
        one, other = map(self._instance.checked_choices, (assignment, assume or {}))
        return other | {x: [value for value in values if value in other.get(x, values)] for x, values in one.items()}
