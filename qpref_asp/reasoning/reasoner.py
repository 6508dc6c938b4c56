"""One instance, ready for any number of questions.

Each method checks its input, asks the question's own module under the one lock and a clock, and returns a finished
answer. Those modules are imported when they are first needed, as start-up is much of a typical run.
"""

import copy
import threading
from collections.abc import Iterable
from typing import TYPE_CHECKING

from qpref_asp.errors import InputError, UnsupportedError
from qpref_asp.model import answers
from qpref_asp.model.answers.solution import Groups, PossibleValues
from qpref_asp.model.derived.totals import never_listed
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Assignment, Choices, Condition, Outcome
from qpref_asp.model.options import Options
from qpref_asp.model.questions import Question
from qpref_asp.model.sheets import Row
from qpref_asp.reasoning.narrowing import Where, engines_where, formulas_of
from qpref_asp.reasoning.preparation import prepared
from qpref_asp.reasoning.solve.optimal import optimal_rows, rank, rival
from qpref_asp.reasoning.solve.outcomes import Outcomes, outcomes_of
from qpref_asp.watch import Clock

if TYPE_CHECKING:
    # Annotations name these through their package, so that `typing.get_type_hints` finds them once the API is loaded.
    import qpref_asp.model.answers.dominance
    import qpref_asp.model.answers.explanation
    import qpref_asp.model.answers.report  # noqa: F401


class Reasoner:
    """Answers questions on one instance. It grounds what a question needs when it is first asked, and keeps that.

    A `time_limit` is in seconds. When it passes before an answer is proved, TimeLimitError is raised, and the
    reasoner can still be used. Threads may share a reasoner. They take turns, and waiting counts against the limit.

    `assume` gives some variables their values, and `where` is a formula or several that must hold, for one question.

    >>> import qpref_asp as q
    >>> shop = q.Reasoner(q.load("instances/laptop.qpref"))
    >>> [next(shop.solve(assume={"screen": size}))["graphics"] for size in ["13", "17"]]
    ['integrated', 'dedicated']
    """

    def __init__(self, instance: Instance, options: Options | None = None) -> None:
        self._options = options or Options()
        self._engines = prepared(instance, self._options)
        self._question = Question(instance, self._engines.plan.own_meaning)
        self._lock = threading.Lock()
        self._last_where: tuple[tuple[str, ...], Reasoner] | None = None

    @property
    def instance(self) -> Instance:
        """The instance that it answers questions on."""
        return self._engines.instance

    def solve(
        self,
        n: int = 0,
        *,
        assume: Choices | None = None,
        where: Where = None,
        ranked: bool = False,
        time_limit: float | None = None,
    ) -> Outcomes:
        """Return an iterator of up to `n` feasible outcomes, or of all for 0. It is empty if none is feasible.

        In a CPR-net or an LP-tree they come best first. Otherwise they are the optimal ones; if `ranked`, the rest
        follow, so that none is better than one before it. Each is proved when it is asked for.

        >>> import qpref_asp as q
        >>> list(q.Reasoner(q.load("instances/wine.qpref")).solve(2))
        [{'main': 'meat', 'wine': 'white'}, {'main': 'fish', 'wine': 'white'}]
        """
        if where:
            return self.within(where).solve(n, assume=assume, ranked=ranked, time_limit=time_limit)
        question = self._question_to_solve(n, assume)
        return outcomes_of(self._engines, question, self._clock(time_limit, ranked=ranked), ranked=ranked)

    def solve_per(
        self,
        variable: str,
        n: int = 0,
        *,
        assume: Choices | None = None,
        where: Where = None,
        ranked: bool = False,
        complete: bool = False,
        time_limit: float | None = None,
    ) -> Groups:
        """Return the answer of `solve` under each feasible value of a variable. At the time limit, what was proved.

        >>> import qpref_asp as q
        >>> answer = q.Reasoner(q.load("instances/wine.qpref")).solve_per("wine", 1)
        >>> [(group.value, group.outcomes) for group in answer.groups]
        [('red', [{'main': 'fish', 'wine': 'red'}]), ('white', [{'main': 'meat', 'wine': 'white'}])]
        """
        from qpref_asp.reasoning.solve.groups import groups

        narrowed = self.within(where)
        question = narrowed._question_to_solve(n, assume)
        clock = self._clock(time_limit, ranked=ranked)
        per = narrowed.instance.vocabulary.variable(variable)
        if per in self.instance.derived:
            raise never_listed(per, "there can't be an answer for each")
        return groups(narrowed._engines, question, per, clock, ranked=ranked, complete=complete)

    def _question_to_solve(self, n: int, assume: Choices | None) -> Question:
        if n < 0:
            raise InputError("the number of outcomes can't be negative")
        self.instance.require_finished()
        return self._question.replace(n=n, given=self.instance.checked_assumptions(assume))

    def options(
        self, assume: Choices | None = None, *, where: Where = None, time_limit: float | None = None
    ) -> PossibleValues:
        """Return the values that each variable, auxiliary ones too, has in some feasible outcome.

        >>> import qpref_asp as q
        >>> q.Reasoner(q.load("instances/wine.qpref")).options({"wine": "red"})
        {'main': ['fish'], 'wine': ['red']}
        """
        from qpref_asp.reasoning.options.bounds import bounds_of_derived
        from qpref_asp.reasoning.options.possible import possible_values

        if where:
            return self.within(where).options(assume, time_limit=time_limit)
        given = self.instance.checked_assumptions(assume)
        listed = [variable for variable in self.instance.named_variables if variable not in self.instance.derived]
        clock = self._clock(time_limit)
        values = clock.run(lambda: possible_values(self._engines, given, listed))
        bounds = clock.run(lambda: bounds_of_derived(self._engines, given)) if self.instance.derived else None
        return PossibleValues(values, self._question.replace(given=given), bounds)

    def rows(
        self,
        assignment: Choices,
        *,
        assume: Choices | None = None,
        where: Where = None,
        time_limit: float | None = None,
    ) -> list[Row]:
        """Return the feasible rows of spreadsheets that have these values. A row has the text of each column.

        >>> import qpref_asp as q
        >>> flats = q.Reasoner(q.load("instances/flats.qpref"))
        >>> [row["name"] for row in flats.rows({"rent": "760"})]
        ['Cedar Walk 4']
        """
        from qpref_asp.reasoning.options.rows import rows

        narrowed = self.within(where)
        given = narrowed._both(assignment, assume)
        return self._clock(time_limit).run(lambda: rows(narrowed._engines, given))

    def completion(
        self,
        assignment: Choices,
        *,
        assume: Choices | None = None,
        where: Where = None,
        time_limit: float | None = None,
    ) -> Outcome | None:
        """Return feasible values for all variables, auxiliary ones too, that agree with these; None if there are none.

        >>> import qpref_asp as q
        >>> q.Reasoner(q.load("instances/wine.qpref")).completion({"wine": "red"})
        {'main': 'fish', 'wine': 'red'}
        """
        from qpref_asp.reasoning.options.rows import completion

        narrowed = self.within(where)
        given = narrowed._both(assignment, assume)
        return self._clock(time_limit).run(lambda: completion(narrowed._engines, given))

    def dominates(
        self, better: Assignment, worse: Assignment, *, shortest: bool = False, time_limit: float | None = None
    ) -> "answers.dominance.Dominance":
        """Decide whether the first outcome is strictly better than the second. Constraints play no part.

        If time runs out in the search for a `shortest` sequence, the answer is still given, with a longer one.

        >>> import qpref_asp as q
        >>> net = q.Reasoner(q.load("instances/three-values.qpref"))
        >>> answer = net.dominates({"X": "x1", "Y": "y3"}, {"X": "x3", "Y": "y1"}, shortest=True)
        >>> [flip.value for flip in answer.flips]
        ['y2', 'x2', 'y3', 'x1']
        """
        from qpref_asp.reasoning.dominance.question import dominances

        clock = self._clock_for_pair(time_limit, shortest)
        first = self.instance.checked_outcome(better)
        second = self.instance.checked_outcome(worse)
        answer = clock.refine(dominances(self._engines, first, second, shortest=shortest))
        return answer.about(self._question.replace(first=first, second=second))

    def compare(
        self, first: Assignment, second: Assignment, *, shortest: bool = False, time_limit: float | None = None
    ) -> "answers.dominance.Comparison":
        """Decide whether the first outcome is better, worse, equal, equivalent or incomparable.

        Constraints play no part. Values that single out a row of a spreadsheet stand for all that it has.

        >>> import qpref_asp as q
        >>> flats = q.Reasoner(q.load("instances/flats.qpref"))
        >>> flats.compare({"name": "Baker Row 9"}, {"name": "Baker Row 11"}).relation
        'better'
        """
        from qpref_asp.reasoning.dominance.described import described_comparisons

        clock = self._clock_for_pair(time_limit, shortest)
        described = (self.instance.checked_assignment(first), self.instance.checked_assignment(second))
        question = self._question.replace(described=described)
        return clock.refine(described_comparisons(self._engines, question, shortest=shortest))

    def explain(
        self, assignment: Choices | None = None, *, where: Where = None, time_limit: float | None = None
    ) -> "answers.explanation.Explanation":
        """Answer "why not this?". With no assignment: why is there no outcome, or why is the best one no better?

        >>> import qpref_asp as q
        >>> answer = q.Reasoner(q.load("instances/wine.qpref")).explain({"main": "fish", "wine": "red"})
        >>> answer.verdict, answer.better
        ('dominated', {'main': 'meat', 'wine': 'white'})
        """
        from qpref_asp.reasoning.explain.verdicts import explanation

        if where:
            return self.within(where).explain(assignment, time_limit=time_limit)
        if not self.instance.lack_of_preferences:
            self.instance.require_finished()
        given = None if assignment is None else self.instance.checked_choices(assignment)
        answer = self._clock(time_limit).run(lambda: explanation(self._engines, given))
        return answer.about(self._question.replace(given=given or {}))

    def check(self, *, time_limit: float | None = None) -> "answers.report.Report":
        """Report on feasibility, consistency, structure and likely slips. At the time limit, on what was found.

        >>> import qpref_asp as q
        >>> q.Reasoner(q.load("instances/chain-cyclic.qpref")).check().consistent
        False
        """
        from qpref_asp.reasoning.check.report import reports

        return self._clock(time_limit).refine(reports(self._engines)).about(self._question)

    def subsumes(self, other: Instance, *, time_limit: float | None = None) -> "answers.dominance.Subsumption":
        """Decide whether every dominance of the other instance, which has the same variables, holds in this one too.

        >>> import qpref_asp as q
        >>> bool(q.Reasoner(q.load("instances/chain.qpref")).subsumes(q.load("instances/chain-cpr.qpref")))
        False
        """
        from qpref_asp.reasoning.subsumes.swaps import subsumption

        self.instance.require_finished()
        other.require_finished()
        return self._clock(time_limit).run(lambda: subsumption(self._engines, other)).about(self._question)

    def cycle(self, *, time_limit: float | None = None) -> "answers.dominance.Cycle | None":
        """Return improving flips that lead from an outcome back to it, or None if the preferences are consistent.

        >>> import qpref_asp as q
        >>> q.Reasoner(q.load("instances/chain.qpref")).cycle() is None
        True
        """
        from qpref_asp.reasoning.check.consistency import find_cycle

        self.instance.require_preferences()
        if not self.instance.by_flips:
            return None
        cycle = self._clock(time_limit).run(lambda: find_cycle(self._engines))
        return cycle.about(self._question) if cycle else None

    # These are for the commands, for `select`, and for judging another solver's answer. They are no public API.

    def within(self, where: Where) -> "Reasoner":
        """Return a reasoner on the instance with the formulas as constraints. It shares the lock."""
        formulas = formulas_of(where)
        if not formulas:
            return self
        last = self._last_where
        if last is None or last[0] != formulas:
            narrowed = copy.copy(self)
            narrowed._engines = engines_where(self._engines, formulas)
            narrowed._question = self._question.replace(instance=narrowed.instance)
            narrowed._last_where = None
            last = self._last_where = (formulas, narrowed)
        return last[1]

    def optimal_rows(self, time_limit: float | None = None) -> list[int]:
        """Return the numbers that the optimal rows of the first spreadsheet have in it."""
        self.instance.require_finished()
        rows = self._clock(time_limit).run(lambda: optimal_rows(self._engines))
        return [self.instance.sheets[0].row_numbers[row] for row in rows]

    def rank(self, assignment: Choices) -> list[int] | None:
        """Return where a feasible outcome stands along the lexicographic order, or None if it is infeasible."""
        given = self.instance.checked_choices(assignment)
        return self._clock(None).run(lambda: rank(self._engines, given))

    def rival(self, outcome: Outcome, assumed: Condition, spared: Iterable[Outcome]) -> Outcome | None:
        """Return a feasible outcome that is strictly better, and is none of those spared."""
        return self._clock(None).run(lambda: rival(self._engines, outcome, assumed, spared))

    def _clock(self, time_limit: float | None, *, ranked: bool = False) -> Clock:
        """Return the clock for a question, or refuse one that the chosen engine has no algorithm for."""
        if self._options.engine == "paper":
            from qpref_asp.paper import require_algorithm

            require_algorithm(self.instance, ranked=ranked)
        return Clock(time_limit, self._lock)

    def _clock_for_pair(self, time_limit: float | None, shortest: bool) -> Clock:
        self.instance.require_finished()
        clock = self._clock(time_limit)
        if shortest and self._options.engine == "paper":
            raise UnsupportedError("the paper engine doesn't look for a shortest sequence; use --engine asp")
        return clock

    def _both(self, assignment: Choices, assume: Choices | None) -> Condition:
        """Return the condition that the assignment and the assumptions make together."""
        both = self.instance.checked_assumptions(assume)
        for variable, values in self.instance.checked_choices(assignment).items():
            assumed = both.get(variable, values)
            both[variable] = tuple(value for value in values if value in assumed)
        return both
