"""Makes smaller versions of a task, for shrinking a disagreement."""

from collections.abc import Iterable, Iterator
from typing import Any

from qpref_asp.formats.files import read_instance
from qpref_asp.formats.json.writer import to_data
from qpref_asp.model.answers.base import Json
from qpref_asp.model.constraint_files import within
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Condition
from qpref_asp.model.restriction import restricted_instance
from qpref_asp.model.statements import Importance, Statement

_KEYS_OF_ASSIGNMENTS = ("better", "worse", "assume")


def simpler_tasks(task: Json) -> Iterator[Json]:
    """Yield the tasks that lack one part of this one, the biggest cuts first."""
    instance = read_instance(task["instance"], {})
    yield from _without_a_variable(task, instance)
    if "assume" in task:
        yield _without_key(task, "assume")
    yield from _without_a_constraint(task)
    yield from _without_a_value(task, instance)
    yield from _without_a_tuple(task)


def _without_a_variable(task: Json, instance: Instance) -> Iterator[Json]:
    """Yield the task with a variable fixed at one of its values, and so gone."""
    if len(instance.variables) <= 1:
        return
    for variable, values in instance.variables.items():
        assignments = {key: _without_key(task[key], variable) for key in _KEYS_OF_ASSIGNMENTS if key in task}
        for value in values:
            restricted = restricted_instance(instance, {variable: value})
            yield task | assignments | {"instance": to_data(restricted)}


def _without_a_constraint(task: Json) -> Iterator[Json]:
    for constraints in _without_one(task["instance"].get("constraints", [])):
        yield _with_constraints(task, constraints)


def _without_a_value(task: Json, instance: Instance) -> Iterator[Json]:
    """Yield the task without a value that its question doesn't name. Trees keep theirs, as they branch on them."""
    if instance.nodes:
        return
    for variable, values in instance.variables.items():
        if len(values) <= 2:
            continue
        named = [task[key].get(variable) for key in _KEYS_OF_ASSIGNMENTS if key in task]
        for value in values:
            if value not in named:
                yield task | {"instance": to_data(_net_without_value(instance, variable, value))}


def _without_a_tuple(task: Json) -> Iterator[Json]:
    constraints = task["instance"].get("constraints", [])
    for index, constraint in enumerate(constraints):
        for tuples in _without_one(constraint.get("forbidden", [])):
            changed = list(constraints)
            changed[index] = constraint | {"forbidden": tuples}
            yield _with_constraints(task, changed)


def _net_without_value(net: Instance, variable: str, value: str) -> Instance:
    """Return the net or theory without one value, and without what then orders nothing or can never apply."""

    def remaining(owner: str, values: Iterable[str]) -> list[str]:
        return [each for each in values if (owner, each) != (variable, value)]

    def narrowed(values_by_variable: Condition) -> dict[str, list[str]]:
        return {owner: remaining(owner, values) for owner, values in values_by_variable.items()}

    statements = []
    for statement in net.preferences:
        order = remaining(statement.variable, statement.order)
        when = narrowed(statement.condition)
        if len(order) > 1 and all(when.values()):
            statements.append(Statement(statement.variable, order, when, statement.regardless))

    chains = []
    for chain in net.chains:
        when = narrowed(chain.condition)
        if all(when.values()):
            chains.append(Importance(chain.order, when))

    domains = narrowed(net.variables)
    value_sets = {owner: frozenset(values) for owner, values in domains.items()}
    constraints = [within(constraint, net.variables, value_sets) for constraint in net.constraints]
    return net.build(domains, {"preferences": statements, "importance": chains}, constraints=constraints)


def _with_constraints(task: Json, constraints: list[Json]) -> Json:
    return task | {"instance": task["instance"] | {"constraints": constraints}}


def _without_key(entries: Json, unwanted: str) -> Json:
    return {key: value for key, value in entries.items() if key != unwanted}


def _without_one(items: list[Any]) -> Iterator[list[Any]]:
    """Yield the list without its first item, then without its second, and so on."""
    for index in range(len(items)):
        yield items[:index] + items[index + 1 :]
