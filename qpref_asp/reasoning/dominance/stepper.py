"""Asks the flip encodings where one sweep leads, and goes on from there until no outcome is new.

That closure proves a "no" at a cost that grows with the outcomes reached. Round a cycle, a proof by ever longer
horizons has to rule out every path, and paths far outnumber outcomes.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple

from qpref_asp.asp import facts
from qpref_asp.asp.library import Setup
from qpref_asp.asp.solver import Model, Solver, read_outcome
from qpref_asp.model.flips import Flip
from qpref_asp.model.names import Assignment, Domains, Outcome
from qpref_asp.model.outcome_graph import Values
from qpref_asp.reasoning.dominance.sweeps import read_flips
from qpref_asp.reasoning.engines import Engines


class Sweep(NamedTuple):
    """The sweeps from some values. If `gaining`, a flip must be more than a tie. `most_flips` is 0 for any number."""

    start: Values
    gaining: bool = False
    most_flips: int = 0


class Stepper:
    """One sweep of the dominance encodings, the user's own if they are changed, from any start and with no pruning.

    `domains` lists the variables in turn. A `part` lists those that are active, and `Values` has a value for each.
    """

    def __init__(self, domains: Domains, encodings: Sequence[str], data: Iterable[str], setup: Setup) -> None:
        self._turns = list(domains)
        self._solver = Solver([*encodings, "queries.lp"], data, setup)
        self._solver.ground_steps(1)
        literal = self._solver.literal
        self._active = {x: literal("active", x) for x in domains}
        self._start = self._solver.literals("start", domains)
        self._end = {x: {v: literal("at", x, v, 1) for v in values} for x, values in domains.items()}
        self._solver.project([each for values in self._end.values() for each in values.values()])
        self._flips = [literal("flips", x, 1) for x in domains]
        self._flip_counters: dict[int, int] = {}
        self.has_ties = any(self._solver.atoms.by_signature("ties", 1))
        """Do the encodings know of flips that gain nothing?"""

    def successors(self, part: Sequence[str], sweep: Sweep) -> list[Values]:
        """Return every end that such a sweep can have."""
        return self._solver.each(self._assumptions(part, sweep), self._end_reader(part))

    def flips(self, part: Sequence[str], sweep: Sweep, end: Values) -> list[Flip]:
        """Return the flips of such a sweep that has this end."""
        question = [*self._assumptions(part, sweep), *self._ending_at(part, end)]
        return self._solver.find(question, lambda model: read_flips(model, self._turns, 1)) or []

    def never_reaches(
        self, part: Sequence[str], better: Assignment, worse: Assignment, *, gaining: bool, most_visits: int
    ) -> bool:
        """Tell whether the closure proves that no flips on the part lead from the worse outcome to the better.

        It gives up, and proves nothing, once it has visited too many outcomes.
        """
        start = tuple(worse[variable] for variable in part)
        goal = tuple(better[variable] for variable in part)
        if not gaining:
            return self._closure_lacks(goal, part, [start], most_visits)
        visited = self._closure(part, [start], most_visits)
        if len(visited) > most_visits:
            return False
        after_gain = {end: None for outcome in visited for end in self.successors(part, Sweep(outcome, gaining=True))}
        return self._closure_lacks(goal, part, list(after_gain), most_visits)

    def _closure_lacks(self, goal: Values, part: Sequence[str], starts: list[Values], most_visits: int) -> bool:
        visited = self._closure(part, starts, most_visits, goal)
        return len(visited) <= most_visits and goal not in visited

    def _closure(
        self, part: Sequence[str], starts: list[Values], most_visits: int, goal: Values | None = None
    ) -> list[Values]:
        """Return the starts and all that sweeps lead to. It ends early at the goal, or past the most visits."""
        visited = list(starts)
        with self._solver.activation_literal() as unvisited:
            self._rule_out(unvisited, part, visited)
            for outcome in visited:  # which grows meanwhile
                room = most_visits + 1 - len(visited)
                if room <= 0 or outcome == goal:
                    break
                question = [unvisited, *self._assumptions(part, Sweep(outcome))]
                new = self._solver.each(question, self._end_reader(part), room)
                visited += new
                if goal in new:
                    break
                self._rule_out(unvisited, part, new)
        return visited

    def _rule_out(self, activation: int, part: Sequence[str], ends: Collection[Values]) -> None:
        if ends:
            self._solver.forbid(*([activation, *self._ending_at(part, end)] for end in ends))

    def _assumptions(self, part: Sequence[str], sweep: Sweep) -> list[int]:
        start = dict(zip(part, sweep.start, strict=True))
        assumptions = [literal if variable in start else -literal for variable, literal in self._active.items()]
        assumptions += [self._start[variable][value] for variable, value in start.items()]
        if sweep.gaining and self.has_ties:
            assumptions.append(self._solver.literal("gained", 1))
        if sweep.most_flips:
            assumptions.append(-self._more_flips_than(sweep.most_flips))
        return assumptions

    def _more_flips_than(self, number: int) -> int:
        if number not in self._flip_counters:
            with self._solver.ground_rules() as rules:
                self._flip_counters[number] = rules.at_least(number + 1, self._flips)
        return self._flip_counters[number]

    def _ending_at(self, part: Sequence[str], end: Values) -> list[int]:
        return [self._end[variable][value] for variable, value in zip(part, end, strict=True)]

    def _end_reader(self, part: Sequence[str]) -> Callable[[Model], Values]:
        """Return a function that reads where a model's sweep ends."""
        literals = {variable: self._end[variable] for variable in part}
        last: Outcome = {}

        def read(model: Model) -> Values:
            nonlocal last
            last = read_outcome(model, literals, guess=last)  # models that follow each other differ little
            return tuple(last.values())

        return read


def whole_net_facts(engines: Engines) -> list[str]:
    """Return the facts that state the net to the flip encodings."""
    return facts.order_facts(engines.net, engines.plan.setup.library)


def whole_net_stepper(engines: Engines) -> Stepper:
    """Return a stepper for the net as it was stated."""
    net, setup = engines.net, engines.plan.setup
    domains = {variable: net.variables[variable] for variable in net.sequence}
    return Stepper(domains, net.dominance_encodings, engines.get(whole_net_facts), setup)
