"""Smaller versions of a task, for shrinking a disagreement."""

from collections.abc import Iterator, Sequence
from typing import Any

from qpref_asp.formats.files import read_instance
from qpref_asp.formats.json.writer import to_data
from qpref_asp.model.answers.base import Json
from qpref_asp.model.constraint_files import within
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Condition
from qpref_asp.model.restriction import restricted_instance
from qpref_asp.model.statements import Importance, Statement

_ASSIGNMENTS = ("better", "worse", "assume")


def simpler_tasks(task: Json) -> Iterator[Json]:
    """The biggest cuts first: a variable, the assumptions, a constraint, a value, a tuple."""
    data = task["instance"]
    instance = read_instance(data, {})
    pairs = [(variable, value) for variable, values in instance.variables.items() for value in values]
    for variable, value in pairs if len(instance.variables) > 1 else ():
        rest = {key: {x: v for x, v in task[key].items() if x != variable} for key in _ASSIGNMENTS if key in task}
        yield task | rest | {"instance": to_data(restricted_instance(instance, {variable: value}))}
    if "assume" in task:
        yield {key: value for key, value in task.items() if key != "assume"}
    constraints = data.get("constraints", [])
    for fewer in _without_one(constraints):
        yield task | {"instance": data | {"constraints": fewer}}
    for variable, value in pairs:
        used = any(task.get(key, {}).get(variable) == value for key in _ASSIGNMENTS)
        if not used and not instance.nodes and len(instance.variables[variable]) > 2:
            yield task | {"instance": to_data(_without_value(instance, variable, value))}
    for index, constraint in enumerate(constraints):
        for fewer in _without_one(constraint.get("forbidden", [])):
            changed = [*constraints[:index], constraint | {"forbidden": fewer}, *constraints[index + 1 :]]
            yield task | {"instance": data | {"constraints": changed}}


def _without_one(items: list[Any]) -> Iterator[list[Any]]:
    return (items[:index] + items[index + 1 :] for index in range(len(items)))


def _without_value(net: Instance, variable: str, value: str) -> Instance:
    def kept(owner: str, values: Sequence[str]) -> list[str]:
        return [each for each in values if (owner, each) != (variable, value)]

    domains = {owner: kept(owner, values) for owner, values in net.variables.items()}

    def narrowed(condition: Condition) -> dict[str, list[str]]:
        return {parent: kept(parent, list(values)) for parent, values in condition.items()}

    statements = [
        Statement(s.variable, kept(s.variable, s.order), narrowed(s.condition), s.regardless) for s in net.preferences
    ]
    statements = [each for each in statements if len(each.order) > 1 and all(each.when.values())]
    chains = [Importance(each.order, when) for each in net.chains if all((when := narrowed(each.condition)).values())]
    sets = {owner: frozenset(values) for owner, values in domains.items()}
    constraints = [within(constraint, net.variables, sets) for constraint in net.constraints]
    return net.build(domains, {"preferences": statements, "importance": chains}, constraints=constraints)
