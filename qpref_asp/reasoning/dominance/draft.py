"""A draft of a sequence of flips, for local search.

It leads from the start to the goal, but the statements may not allow every step. One that they don't is a *fault*.
"""

import operator
from collections.abc import Iterable, Mapping

from qpref_asp.model.flips import Flip
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Assignment, Domains, Outcome
from qpref_asp.reasoning.dominance.problem import WholeNet


class Step:
    """Some variables that change at once. Only a leap may change several.

    Steps are ordered by a `time` between 0 and 1, so that one can be put in without a look at unrelated ones.
    """

    __slots__ = ("before", "changes", "time")

    def __init__(self, time: float) -> None:
        self.time = time
        self.changes: Outcome = {}
        self.before: Outcome = {}
        """The values that the changing variables and their parents have just before."""

    def advance(self, outcome: Outcome) -> None:
        """Make those of the changes that concern the outcome's variables."""
        for name, value in self.changes.items():
            if name in outcome:
                outcome[name] = value


class Draft:
    """The draft for one query. `domains` has the values of all variables that matter, parents first."""

    def __init__(self, net: Net, whole: WholeNet, domains: Domains, better: Assignment, worse: Assignment) -> None:
        self.net = net
        self.whole = whole
        self.domains = {name: values for name, values in domains.items() if len(values) > 1}
        self.start = worse
        self.goal = better
        self.faults: dict[Step, None] = {}
        self.affecting: dict[str, list[str]] = {name: [] for name in self.domains}
        self.affected: dict[str, list[str]] = {name: [] for name in self.domains}
        for name in self.domains:
            for other in (*whole[name].parents, *whole[name].freers):
                if other in self.domains and other != name:
                    self.affecting[name].append(other)
                    self.affected[other].append(name)
        self._steps: dict[str, list[Step]] = {name: [] for name in self.domains}
        self._go_straight_to_goal()

    def _go_straight_to_goal(self) -> None:
        """Change each variable once at most: after its parents if their goals allow that, and else before them."""
        early = []
        late = []
        for name in self.domains:
            if self.start[name] == self.goal[name]:
                continue
            if self.net.tables[name].order(self.goal).allows(self.goal[name], self.start[name]):
                late.append(name)
            else:
                early.append(name)
        in_order = [*reversed(early), *late]
        outcome = dict(self.start)
        for place, name in enumerate(in_order, 1):
            step = Step(time=place / (len(in_order) + 1))
            step.before = self.read_by(name, outcome)
            step.changes[name] = outcome[name] = self.goal[name]
            self._steps[name].append(step)
            self._judge(step)

    def read_by(self, name: str, outcome: Assignment) -> Outcome:
        """Return the values of the variable and its parents."""
        return {other: outcome[other] for other in (name, *self.whole[name].parents)}

    def values_of(self, name: str) -> list[str]:
        """Return the values that the variable takes in its steps."""
        return [step.changes[name] for step in self._steps[name]]

    def flips(self) -> list[Flip]:
        """Return a draft without faults as flips."""
        turn = {name: turn for turn, name in enumerate(self.domains)}
        flips = []
        for step in self._steps_of(self.domains):
            changes = {name: step.changes[name] for name in sorted(step.changes, key=turn.__getitem__)}
            flip = self.as_flip(step.before, changes)
            assert flip is not None
            flips.append(flip)
        return flips

    def as_flip(self, before: Assignment, changes: Assignment) -> Flip | None:
        """Return the flip that makes these changes, or None if the statements allow none."""
        if len(changes) == 1:
            ((name, value),) = changes.items()
            return Flip(name, value) if self.net.tables[name].order(before).allows(value, before[name]) else None
        for name, value in changes.items():
            if all(other == name or name in self.whole[other].freers for other in changes):
                flip = Flip(name, value, tuple([change for change in changes.items() if change[0] != name]))
                if any(leap.allows(before, flip) for leap in self.whole[name].leaps):
                    return flip
        return None

    def take_out(self, name: str) -> list[Step]:
        """Take out the variable's changes. Return the steps of its neighbours, in order, among which they can go."""
        for step in self._steps[name]:
            del step.changes[name]
            self._judge(step)
        return self._steps_of([*self.affecting[name], *self.affected[name]])

    def put_in(self, name: str, values: Mapping[Step, str], among: Iterable[Step]) -> None:
        """After `take_out` returned `among`, give the variable a new value in each of some steps, old or new."""
        self._steps[name] = list(values)
        outcome = self.read_by(name, self.start)
        for step in _in_order([*among, *values]):
            if step in values:
                step.before |= outcome
                step.changes[name] = values[step]
                self._judge(step)
            elif name in step.before and step.before[name] != outcome[name]:
                step.before[name] = outcome[name]
                self._judge(step)
            step.advance(outcome)

    def _steps_of(self, names: Iterable[str]) -> list[Step]:
        return _in_order([step for name in names for step in self._steps[name]])

    def _judge(self, step: Step) -> None:
        """Note whether the step is a fault."""
        if step.changes and self.as_flip(step.before, step.changes) is None:
            self.faults[step] = None
        else:
            self.faults.pop(step, None)


def _in_order(steps: Iterable[Step]) -> list[Step]:
    """Return the distinct steps by time."""
    return sorted(dict.fromkeys(steps), key=operator.attrgetter("time"))
