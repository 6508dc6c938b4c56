"""The planner Fast Downward on a dominance query: a plan is a sequence of improving flips from the worse outcome."""

import functools
import importlib.util
import itertools
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import measuring
from measuring import Outcome, Run, Task

import qpref_asp

SEARCH = "let(h,ff(),lazy_greedy([h],preferred=[h]))"
_FOUND_PLAN = 0
_SEARCHED_EVERYTHING = (11, 12)
"""The planner's exit codes."""

Net = qpref_asp.CPNet | qpref_asp.CPTheory


class Operator(NamedTuple):
    """A flip: the values that it needs, and those that it gives."""

    needs: Outcome
    gives: Outcome


def cases(condition: Mapping[str, Sequence[str]]) -> Iterator[Outcome]:
    """Yield each way to give every variable one of its listed values."""
    for values in itertools.product(*condition.values()):
        yield dict(zip(condition, values, strict=True))


def operators(net: Net) -> Iterator[Operator]:
    """Yield an operator for each smallest improving flip, in each case of its condition and of what it sets free."""
    for variable, table in net.tables.items():
        for condition, order in table.rows:
            for case, (better, worse) in itertools.product(cases(condition), order.steps):
                yield Operator({**case, variable: worse}, {variable: better})
        for leap in net.leaps(variable):
            steps = itertools.pairwise(value for (value,) in leap.chain)
            freed = {other: net.variables[other] for other in leap.frees}
            for case, (better, worse), others in itertools.product(cases(leap.condition), steps, cases(freed)):
                yield Operator({**case, variable: worse}, {variable: better, **others})


class Domain:
    """A net in the planner's own input format, so that the planner has nothing to translate."""

    def __init__(self, net: Net) -> None:
        self._domains = net.variables
        self._numbers = {variable: number for number, variable in enumerate(net.variables)}
        self._operators = [self._operator(number, operator) for number, operator in enumerate(operators(net))]

    def _fact(self, variable: str, value: str) -> str:
        """Return the numbers of a variable and of one of its values."""
        return f"{self._numbers[variable]} {self._domains[variable].index(value)}"

    def _operator(self, number: int, operator: Operator) -> str:
        """Return an operator's section: the values that stay, the effects, and a cost of 1."""
        needs, gives = operator
        staying = [self._fact(variable, value) for variable, value in needs.items() if variable not in gives]
        effects = []
        for variable, value in gives.items():
            values = self._domains[variable]
            before = values.index(needs[variable]) if variable in needs else -1
            effects.append(f"0 {self._numbers[variable]} {before} {values.index(value)}")
        return _section("operator", f"flip{number}", len(staying), *staying, len(effects), *effects, 1)

    def problem(self, start: Outcome, goal: Outcome) -> str:
        """Return the planner's whole input for one query."""
        parts: list[object] = [_section("version", 3), _section("metric", 0), len(self._domains)]
        for number, values in enumerate(self._domains.values()):
            atoms = [f"Atom v{number}({place})" for place in range(len(values))]
            parts.append(_section("variable", f"v{number}", -1, len(values), *atoms))
        parts.append(0)  # groups of mutually exclusive facts
        state = [values.index(start[variable]) for variable, values in self._domains.items()]
        parts.append(_section("state", *state))
        goals = [self._fact(variable, goal[variable]) for variable in self._domains]
        parts.append(_section("goal", len(goals), *goals))
        parts += [len(self._operators), *self._operators]
        parts.append(0)  # axioms
        return "".join(f"{part}\n" for part in parts)


def _section(name: str, *lines: object) -> str:
    """Return some lines between the marks of a section."""
    return "\n".join([f"begin_{name}", *map(str, lines), f"end_{name}"])


@functools.lru_cache(1)
def _domain(path: str) -> Domain:
    """Return the domain of the net in a file. The queries on one net usually follow each other."""
    net = qpref_asp.load(path)
    if not isinstance(net, Net) or net.has_ties or net.derived:
        sys.exit(f"{path}: the planner takes only CP-nets and theories, without ties or derived variables")
    return Domain(net)


@functools.cache
def _program() -> Path:
    """Return the path of the planner's search program."""
    package = importlib.util.find_spec("up_fast_downward")
    if package is None:
        sys.exit('Fast Downward is missing: pip install ".[bench]"')
    return next(Path(str(package.origin)).parent.glob("downward/builds/release/bin/downward*"))


def dominates(task: Task, limit: float) -> tuple[Run, bool | None]:
    """Return the planner's run on a query, and its answer if it has one."""
    problem = _domain(task["instance"]).problem(task["worse"], task["better"])
    run = measuring.timed([_program(), "--search", SEARCH], limit, problem)
    measuring.stop_if_failed(run, "Fast Downward", (_FOUND_PLAN, *_SEARCHED_EVERYTHING))
    if run.code is None:
        return run, None
    return run, run.code == _FOUND_PLAN and task["better"] != task["worse"]
