"""Dominance in any net or theory. docs/dominance.md explains the method, and why a "no" is a proof."""

import itertools
from collections.abc import Collection, Iterable, Iterator, Sequence

from qpref_asp import watch
from qpref_asp.asp import facts, library
from qpref_asp.errors import QprefError
from qpref_asp.model.answers import Dominance, Flip
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Assignment
from qpref_asp.model.options import Options
from qpref_asp.reasoning.dominance import cores
from qpref_asp.reasoning.dominance.exhaustive import Projection, affordable
from qpref_asp.reasoning.dominance.ordering_test import ordering_failure
from qpref_asp.reasoning.dominance.problem import Problem, WholeNet, closure, independent_parts, problem_facts
from qpref_asp.reasoning.dominance.pruning import Pruner, Unreachable
from qpref_asp.reasoning.dominance.sweeps import Sweeps, longer

# How many bits exhaustive search may use: before any grounding, and after each horizon that found no sequence.
_QUICK_BITS = 2**22
_BITS_AT_HORIZON = {1: 2**20, 2: 2**24, 3: 2**27, 4: 2**29}
_MOST_BITS = 2**31
_CONFLICTS_PER_SWEEP = 500
_SMALL_CORE = 20
_VISITS_PER_SWEEP = 30

_Found = tuple[list[Flip], Sweeps | None]


class FlipSearch:
    """Answers any number of queries on one net."""

    def __init__(self, net: Net, options: Options) -> None:
        self._net, self._options, self._shortcuts = net, options, options.takes_shortcuts
        self._encodings = library.for_dominance(net, options.pruning)
        # Changed flips may read any variable, so nothing follows from a part of the net.
        self._changed = library.touches(options, self._encodings)
        self.whole = WholeNet(net)
        self._pruner = Pruner(net, self.whole, options.pruning)
        self._refuted: dict[tuple[str, ...], set[tuple[tuple[str, str], ...]]] = {}

    def answers(self, better: Assignment, worse: Assignment, *, shortest: bool = False) -> Iterator[Dominance]:
        """The answer with its evidence, and then, if asked for, the same with a shortest sequence."""
        if better == worse or (self._net.are_tied(better, worse) and not self._changed):
            yield Dominance(False, "equal") if better == worse else self._between_tied(better, worse, shortest)
            return
        if variable := self._ordering_failure(better, worse):
            yield Dominance(False, "ordering", variable=variable)
            return
        try:
            found = [self._search(part, better, worse, narrow=True) for part in self._parts(better, worse)]
        except Unreachable as proof:
            yield self._explained(proof, better, worse)
            return
        if self._net.are_tied(better, worse):
            yield Dominance(False, "tied")
            return
        yield self._replayed([flip for flips, _ in found for flip in flips], better, worse, shortest=False)
        if shortest:
            watch.report("looking for a shorter sequence")
            flips = [
                flip for flips, sweeps in found for flip in (sweeps.shortest(self._encodings) if sweeps else flips)
            ]
            yield self._replayed(flips, better, worse, shortest=True)

    def obstacle(self, better: Assignment, worse: Assignment) -> Sequence[str] | None:
        """None if flips lead from the worse outcome to the better, if only ties.

        Else variables whose values forbid it.
        """
        if better == worse:
            return None
        if variable := self._ordering_failure(better, worse):
            return self._net.with_ancestors([variable])
        # A "no" holds for all outcomes with the same values on its part, and a Pareto set meets those again.
        for variables, known in self._refuted.items():
            if tuple((better[x], worse[x]) for x in variables) in known:
                return variables
        searched = False
        try:
            for part in self._parts(better, worse):
                if part is None or (len(part) > 1 and len(affordable(part, part, _QUICK_BITS)) < len(part)):
                    searched = True
                    self._search(part, better, worse, narrow=False)
        except Unreachable as proof:
            variables = tuple(self._net.with_ancestors(proof.variables) if self._shortcuts else proof.variables)
            if searched and self._shortcuts:
                self._refuted.setdefault(variables, set()).add(tuple((better[x], worse[x]) for x in variables))
            return variables
        return None

    def _ordering_failure(self, better: Assignment, worse: Assignment) -> str | None:
        tested = self._shortcuts and "ordering" in self._options.pruning
        return ordering_failure(self._net, better, worse) if tested else None

    def _explained(self, proof: Unreachable, better: Assignment, worse: Assignment) -> Dominance:
        net = self._net
        if self._changed:
            return Dominance(False, "unreachable", part=net.sequence, core=net.sequence)
        core = [variable for variable in net.sequence if variable in proof.variables]
        if self._shortcuts:
            core = cores.core_of(net, self.whole, proof.problem, core, better, worse)
        stuck = cores.stuck(self.whole, core, better, worse)
        return Dominance(False, "unreachable", part=tuple(net.with_ancestors(core)), core=tuple(core), stuck=stuck)

    def _parts(self, better: Assignment, worse: Assignment) -> Sequence[Problem | None]:
        """The independent parts that a quick look can't refute. None stands for the net as it was stated."""
        if not self._shortcuts:
            return [None]
        parts = independent_parts(self._pruner.pruned(better, worse))
        parts = [part for part in parts if any(better[x] != worse[x] for x in part)]
        for part in parts:
            if len(part) == 1:
                ((name, variable),) = part.items()
                if not variable.rows[0].order.allows(better[name], worse[name]):
                    raise Unreachable([name], part)
            elif not Projection(part, prefix := affordable(part, part, _QUICK_BITS)).reaches(better, worse):
                raise Unreachable(prefix, part)
        return parts

    def _search(self, part: Problem | None, better: Assignment, worse: Assignment, *, narrow: bool) -> _Found:
        if part and len(part) == 1:
            return [Flip(variable, better[variable]) for variable in part], None
        sweeps, horizon = self._shared_sweeps if part is None and not narrow else self._sweeps(part), 1
        sweeps.pose(better, worse)
        cleared: list[set[str]] = []
        most = _SMALL_CORE if part else 1 if narrow else None
        while (flips := sweeps.sequence(horizon)) is None:
            watch.report(f"no sequence within {(horizon := sweeps.horizon)} sweeps")
            lagging = list(self._net.sequence) if self._changed else sweeps.lagging(most if horizon > 1 else None)
            if not any(each.issuperset(lagging) for each in cleared):
                if self._refutes(sweeps, part, lagging, better, worse, narrow=narrow, cleared=cleared):
                    raise Unreachable(lagging, part or {})
                # Flips among helpers that come and go never end, so this proof needs a part with all its ancestors.
                closed = list(closure(part, lagging)) if part else self._net.with_ancestors(lagging)
                # A budget that grows with the horizon keeps a hard proof from holding up an easy "yes".
                if not self._net.cyclic_components and not sweeps.can_go_on(
                    set(closed), _CONFLICTS_PER_SWEEP * horizon**2
                ):
                    raise Unreachable(sweeps.blamed if self._changed and not narrow else closed, part or {})
            horizon = longer(horizon)
        return flips, sweeps

    def _refutes(
        self,
        sweeps: Sweeps,
        part: Problem | None,
        lagging: Sequence[str],
        better: Assignment,
        worse: Assignment,
        *,
        narrow: bool,
        cleared: list[set[str]],
    ) -> bool:
        """Search the lagging variables exhaustively: as bits if that is affordable, and else through the encodings."""
        if part and len(affordable(part, lagging, _BITS_AT_HORIZON.get(sweeps.horizon, _MOST_BITS))) == len(lagging):
            if not Projection(part, lagging).reaches(better, worse):
                return True
            cleared.append(set(lagging))
            return False
        needed = bool(self._net.cyclic_components) and (not part or sweeps.horizon > 9)
        return (needed or (narrow and not part and not self._changed)) and sweeps.runs_out(
            lagging, _VISITS_PER_SWEEP * sweeps.horizon**2
        )

    @watch.lazy
    def _shared_sweeps(self) -> Sweeps:
        return self._sweeps(None, reusable=True)

    def _sweeps(self, part: Problem | None, *, reusable: bool = False) -> Sweeps:
        net = self._net
        if part is None:
            domains = {variable: net.variables[variable] for variable in net.sequence}
            return Sweeps(
                domains, self._encodings, facts.order_facts(net, self._options), self._options, reusable=reusable
            )
        # Forward pruning is already done. The late rule makes a "yes" hard to find, and helps only the solver's own
        # "no".
        encodings = [name for name in self._encodings if name not in ("prune_forward.lp", "prune_late.lp")]
        domains = {name: variable.values for name, variable in part.items()}
        return Sweeps(domains, encodings, list(problem_facts(net, part)), self._options)

    def _between_tied(self, better: Assignment, worse: Assignment, shortest: bool) -> Dominance:
        """Ties alone are no dominance. But in an inconsistent theory, a gain may lead round to the goal."""
        sequences = []
        for opening in self._first_gains(worse, [x for component in self._net.cyclic_components for x in component]):
            after = _after(worse, opening)
            if self._net.are_tied(better, after):
                sequences.append([*opening, *(Flip(x, value) for x, value in better.items() if after[x] != value)])
            elif answer := list(self.answers(better, after, shortest=shortest))[-1]:
                sequences.append([*opening, *answer.flips])
            if sequences and not shortest:
                break
        if not sequences:
            return Dominance(False, "tied")
        return self._replayed(min(sequences, key=len), better, worse, shortest=shortest)

    def _first_gains(self, outcome: Assignment, tangled: Collection[str]) -> Iterable[list[Flip]]:
        """Each flip of a tangled variable that is no tie, after the tie that it may need first."""
        net = self._net
        for x in tangled:
            order = net.tables[x].order(outcome)
            yield from ([Flip(x, value)] for value in order.above(outcome[x]))
            for leap, start in itertools.product(net.leaps(x), order.tier(outcome[x])):
                frees = [y for y in leap.frees if y in tangled]
                for value, *values in itertools.product(*(net.variables[y] for y in (x, *frees))):
                    flip = Flip(x, value, tuple((y, v) for y, v in zip(frees, values, strict=True) if v != outcome[y]))
                    if flip.others and leap.allows({**outcome, x: start}, flip):
                        yield [*[Flip(x, start)] * (start != outcome[x]), flip]

    def _replayed(self, flips: list[Flip], better: Assignment, worse: Assignment, *, shortest: bool) -> Dominance:
        if self._options.encodings is None:
            replay(self._net, flips, better, worse)
        return Dominance(True, "flips", tuple(flips), shortest)


def _after(outcome: Assignment, flips: Iterable[Flip]) -> Assignment:
    return {**outcome, **{variable: value for flip in flips for variable, value in flip.changes.items()}}


def replay(net: Net, flips: Iterable[Flip], goal: Assignment, start: Assignment) -> None:
    """Hold flips to the tables. Changed encodings may mean something else by a flip, so theirs are exempt."""
    outcome, improving = dict(start), True
    for flip in flips:
        improving &= net.allows(outcome, flip)
        outcome |= flip.changes
    if not improving or outcome != goal:
        raise QprefError("the flips that were found don't replay; this is a bug in qpref")
