"""Finds two variables whose order of importance decides the best feasible outcome, by asking rivals.lp."""

from bisect import bisect_left
from collections.abc import Sequence

from qpref_asp import watch
from qpref_asp.asp import facts
from qpref_asp.asp.feasibility import FeasibilitySolver
from qpref_asp.errors import InputError
from qpref_asp.model.names import Condition, Outcome
from qpref_asp.reasoning.choose.unfinished import Pair
from qpref_asp.reasoning.engines import Engines


class Rivals:
    """A rival is a feasible outcome that beats the candidate under some order that the net and the answers allow."""

    def __init__(self, engines: Engines) -> None:
        watch.report("grounding the rivals")
        net = engines.projection
        setup = engines.plan.setup
        self._folder = setup.library.folder or ""
        self._net = engines.net
        self._solver = FeasibilitySolver(net, setup, ["rivals.lp"], facts.preference_facts(net), aims=True, warns=False)
        self._leading = {variable: self._solver.literal("leading", variable) for variable in net.variables}
        self._deciding = {variable: self._solver.literal("deciding", variable) for variable in net.variables}

    def contest(
        self, candidate: Outcome, order: Sequence[str], answers: Sequence[Pair], assumed: Condition
    ) -> Pair | None:
        """Return a variable that holds a value, and one that it denies a better value, or None if there is no rival.

        The candidate is best under this order. The denied variable is the first on which a rival wins. The holder is
        the first by which the candidate's values, taken along the order, leave no such rival.
        """
        watch.report("looking for a question")
        solver = self._solver
        given = self._assumptions(candidate, answers, assumed)
        if not solver.satisfiable(given):
            return None

        def a_rival_wins_by(place: int) -> bool:
            none_later_decides = [-self._deciding[variable] for variable in order[place + 1 :]]
            return solver.satisfiable([*given, *none_later_decides])

        denied = bisect_left(range(len(order) - 1), True, key=a_rival_wins_by)
        given.append(self._deciding[order[denied]])

        def is_barred_by(place: int) -> bool:
            all_so_far_lead = [self._leading[variable] for variable in order[: place + 1]]
            return not solver.satisfiable([*given, *all_so_far_lead])

        holder = bisect_left(range(denied), True, key=is_barred_by)
        if holder == denied:
            raise InputError("rivals.lp and lexicographic.lp disagree on which outcome is best", file=self._folder)
        return order[holder], order[denied]

    def _assumptions(self, candidate: Outcome, answers: Sequence[Pair], assumed: Condition) -> list[int]:
        solver = self._solver
        solver.ground_steps(len(answers))
        given = []
        for variable, value in candidate.items():
            if variable in self._net.totals:
                given += self._assumptions_on_total(variable, candidate)
            else:
                given.append(solver.literal("candidate", variable, value))
        for number, (more, less) in enumerate(answers, 1):
            given += [solver.literal("more", more, number), solver.literal("less", less, number)]
        return given + solver.inside(assumed)

    def _assumptions_on_total(self, variable: str, candidate: Outcome) -> list[int]:
        """Return literals that let a rival draw with the candidate on a total, or outdo it, only where it does.

        It matters only where they draw on the parents, so the candidate's order is the rival's too.
        """
        solver = self._solver
        total = solver.totals[variable]
        order = self._net.tables[variable].order(candidate)
        is_tied = total.one_of(order.tier(candidate[variable]))
        is_better = total.better(order, candidate[variable])
        return [
            solver.any_of([-solver.literal("draws", variable), is_tied]),
            solver.any_of([-solver.literal("outdoes", variable), is_better]),
        ]
