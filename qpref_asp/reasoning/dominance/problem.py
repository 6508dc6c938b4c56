"""A net, or what is left of it after pruning, in the form that the dominance methods work on."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from qpref_asp.asp import facts
from qpref_asp.model import graphs
from qpref_asp.model.kinds.net import Leap, Net
from qpref_asp.model.tables import Row


class Variable(NamedTuple):
    """A variable's values, and the flips between them.

    `rows` give the flips that change nothing else. `leaps` are flips that also *free* less important variables to take
    any value. `parents` are the variables that its rows and leaps read, and `freers` those whose leaps may change it.
    """

    values: tuple[str, ...]
    rows: Sequence[Row] = ()
    parents: Collection[str] = ()
    leaps: Sequence[Leap] = ()
    freers: Collection[str] = ()


Problem = Mapping[str, Variable]
"""The variables by name, in the order in which they take their turns in a sweep of flips."""


class WholeNet(dict[str, Variable]):
    """Every variable of a net as it was stated, without pruning. Each is made when it is first asked for."""

    def __init__(self, net: Net) -> None:
        self._net = net

    def __missing__(self, name: str) -> Variable:
        net = self._net
        table = net.tables[name]
        leaps = net.leaps(name)
        parents = dict.fromkeys(table.parents)  # a set whose order is the same on every run
        for leap in leaps:
            parents.update(dict.fromkeys(leap.condition))
        variable = Variable(net.variables[name], table.rows, parents, leaps, net.freers(name))
        self[name] = variable
        return variable


def affecting(problem: Problem) -> dict[str, list[str]]:
    """Return for each variable those of the problem that directly affect it: its parents and its freers."""
    graph = {}
    for name, variable in problem.items():
        graph[name] = [other for other in (*variable.parents, *variable.freers) if other in problem]
    return graph


def closure(problem: Problem, variables: Iterable[str]) -> Problem:
    """Return the part of the problem that holds the variables and all that affect them, directly or not."""
    needed = graphs.reachable(variables, affecting(problem))
    return {name: variable for name, variable in problem.items() if name in needed}


def independent_parts(problem: Problem) -> list[Problem]:
    """Return the parts that don't affect each other, smallest first. Their sequences of flips can be found apart."""
    # With every edge in both directions, the strong components are the connected ones.
    directed = affecting(problem)
    neighbours = {name: list(others) for name, others in directed.items()}
    for name, others in directed.items():
        for other in others:
            neighbours[other].append(name)
    turn = {name: turn for turn, name in enumerate(problem)}
    parts: list[Problem] = []
    for component in graphs.strong_components(neighbours):
        component.sort(key=turn.__getitem__)
        parts.append({name: problem[name] for name in component})
    return sorted(parts, key=len)


def problem_facts(net: Net, problem: Problem) -> Iterator[str]:
    """Yield the facts that state the problem to the flip encodings. Leaps free only variables of the problem."""
    yield from facts.domain_facts({name: variable.values for name, variable in problem.items()})
    yield from facts.turn_facts(net, list(problem))
    for name, variable in problem.items():
        leaps = []
        for leap in variable.leaps:
            if frees := [other for other in leap.frees if other in problem]:
                leaps.append(leap._replace(frees=frees))
        yield from facts.row_facts(name, variable.rows, leaps)
