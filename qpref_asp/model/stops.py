"""Tells whether flips may need other values of a total than those of their start and their goal."""

from qpref_asp.model import graphs
from qpref_asp.model.derived.aims import LOWEST, Aim
from qpref_asp.model.kinds.net import Net


def aims_of(net: Net, variable: str) -> set[Aim]:
    """Return what the statements on a total aim at."""
    return {Aim.of(str(statement.order)) for statement in net.tables[variable].statements}


def axis_of(net: Net, variable: str) -> Aim | None:
    """Return an aim along which, or against which, every flip of a total goes. There is none for mixed targets."""
    aims = aims_of(net, variable)
    if all(aim.direction != "nearest" for aim in aims):
        return LOWEST
    return aims.pop() if len(aims) == 1 else None


def needs_stops(net: Net, variable: str) -> bool:
    """Tell whether flips may need to stop at a third value of a total.

    Nothing reads a total. So if it frees nothing, it can go to its goal in one flip. If it frees variables, that one
    flip can also take them to their goals, provided that it frees them all and that they bear on no others.
    """
    if axis_of(net, variable) is None:
        return True
    goes_both_ways = len(aims_of(net, variable)) > 1
    leaps = net.leaps(variable)
    if not leaps:
        return goes_both_ways and net.has_ties  # between tied outcomes, a way there and back would be the gain
    freed = {other for leap in leaps for other in leap.frees}
    if goes_both_ways or not _always_frees(net, variable, freed) or not _bear_on_no_others(net, freed):
        return True
    # A flip that resets the total must do the work of the total's own flips too.
    resetting = [leap for other in net.freers(variable) for leap in net.leaps(other) if variable in leap.frees]
    return not all(freed.issubset(leap.frees) for leap in resetting)


def _always_frees(net: Net, variable: str, freed: set[str]) -> bool:
    """Tell whether each statement on the variable lets it free all of these, wherever that statement applies."""
    widest = [leap for leap in net.leaps(variable) if freed.issubset(leap.frees)]
    unconditional = [leap for leap in widest if leap.condition == leap.because[0].condition]
    covered = {id(leap.because[0]) for leap in unconditional}
    return all(id(statement) in covered for statement in net.tables[variable].statements)


def _bear_on_no_others(net: Net, variables: set[str]) -> bool:
    others = [variable for variable in net.variables if variable not in variables]
    return variables.isdisjoint(graphs.reachable(others, net.before))
