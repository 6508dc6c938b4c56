"""Whether every dominance of one instance holds in another.

The solver proposes pairs from which all those dominances follow. The evidence for each shows which values it rests on,
and all pairs that share those need no test of their own.
"""

from collections.abc import Callable, Sequence

from qpref_asp import watch
from qpref_asp.asp import facts, library
from qpref_asp.asp.solver import Solver, read_outcome
from qpref_asp.errors import InputError, count, some
from qpref_asp.model.answers import Dominance, Flip, Subsumption
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net, flip_net
from qpref_asp.model.names import Outcome
from qpref_asp.model.options import Options

_Grounds = tuple[set[str], set[str]]
"""The variables whose worse values the evidence reads, and those whose better values don't matter."""


def subsumption(
    instance: Instance, other: Instance, dominates: Callable[[Outcome, Outcome], Dominance], options: Options
) -> Subsumption:
    domains = instance.variables
    if odd := [x for x in {**domains, **other.variables} if set(domains.get(x, ())) != set(other.variables.get(x, ()))]:
        raise InputError(f"the two instances need the same variables and values, but they differ in {some(odd)}")
    solver = Solver([*library.for_dominance(other, ()), "swaps.lp"], facts.order_facts(other, options), options)
    question = []
    if other.by_flips:
        solver.ground_steps(3 if other.has_ties else 1)  # ties may come before and after the gain
        question = [solver.literal(name, solver.steps) for name in ("reached", "gained")]
        question += [solver.literal("active", variable) for variable in domains]
    starts, goals = solver.literals("start", domains), solver.literals("goal", domains)
    same, tried = {variable: solver.literal("same", variable) for variable in domains}, 0
    while pair := solver.find(question, lambda model: (read_outcome(model, goals), read_outcome(model, starts))):
        watch.report(f"{count(tried := tried + 1, 'pair')} compared")
        better, worse = pair
        net = flip_net(instance)
        flip = net.flip_between(*pair) if net and options.takes_shortcuts and not net.are_tied(*pair) else None
        flips = [flip] if flip else []
        if not flips and not (answer := dominates(better, worse)):
            return Subsumption(False, better, worse)
        read, free = _grounds_of(net, flips or answer.flips, worse) if net else _lexicographic_grounds(instance, *pair)
        kept = [
            same[x] if better[x] == worse[x] and x not in read else goals[x][better[x]]
            for x in domains
            if x not in free
        ]
        solver.forbid([*(starts[x][worse[x]] for x in read), *kept])
    return Subsumption(True)


def _grounds_of(net: Net, flips: Sequence[Flip], worse: Outcome) -> _Grounds:
    """A variable's end doesn't matter if a flip could have set it, and no later one looks at it."""
    read, free, now = set[str](), set[str](), dict(worse)
    for flip in flips:
        leaps = [leap for leap in net.leaps(flip.variable) if leap.allows(now, flip)]
        leap = max(leaps, key=lambda leap: len(leap.frees), default=None)
        looked_at = {flip.variable, *(leap.condition if leap else net.tables[flip.variable].parents)}
        read |= looked_at
        free = (free - looked_at) | set(leap.frees if leap else ())
        now |= flip.changes
    return read | ({variable for flip in flips for variable in flip.changes} - free), free


def _lexicographic_grounds(instance: Instance, better: Outcome, worse: Outcome) -> _Grounds:
    read, free, index = set[str](), set(worse), None
    while (index := instance.next_stage(index, worse)) is not None:
        table = instance.stages[index].table
        free.remove(variable := table.variable)
        if better[variable] != worse[variable]:
            read.update([variable, *table.parents])
            if table.order(worse).prefers(better[variable], worse[variable]):
                break
        elif len(instance.branches(index)) > 1:
            read.add(variable)
    return read, free
