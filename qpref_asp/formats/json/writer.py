"""Writes an instance as JSON."""

import json
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import msgspec

from qpref_asp.formats.common import FORMAT, own_parts
from qpref_asp.formats.notations import notations_to_write
from qpref_asp.model.constraints import Constraint, TableConstraint
from qpref_asp.model.derived.aims import target_of
from qpref_asp.model.instance import Instance
from qpref_asp.model.nodes import Node
from qpref_asp.model.numbers import numeral
from qpref_asp.model.provenance import Origin, Reference
from qpref_asp.model.statements import Statement, When


def to_data(instance: Instance, origin: Origin | None = None) -> dict[str, Any]:
    data: dict[str, Any] = {"format": FORMAT, "kind": instance.kind}
    declared, attributes, constraints = own_parts(instance, origin)
    if origin:
        data["catalogues"] = list(map(_catalogue_data, origin.catalogues))
    if notations := notations_to_write(instance, origin):
        data["columns"] = {variable: str(notation) for variable, notation in notations.items()}
    if declared:
        data["variables"] = {variable: list(values) for variable, values in declared.items()}
    if "preferences" in instance.parts:
        data["preferences"] = [{"variable": each.variable, **_statement_data(each)} for each in instance.preferences]
    if instance.importance:
        data["importance"] = [
            {"order": list(c.order), "when": _when_data(c.when)} if c.when else list(c.order) for c in instance.chains
        ]
    if instance.nodes:
        data["nodes"] = list(map(_node_data, instance.nodes))
    if attributes:
        data["attributes"] = {
            attribute: {x: {value: Decimal(numeral(n)) for value, n in own.items()} for x, own in variables.items()}
            for attribute, variables in attributes.items()
        }
    if instance.derived:
        data["derived"] = {variable: str(definition) for variable, definition in instance.derived.items()}
    if constraints:
        data["constraints"] = list(map(_constraint_data, constraints))
    return data


def _catalogue_data(reference: Reference) -> str | dict[str, str]:
    entry = {"file": reference.file, "sheet": reference.sheet, "as": reference.alias}
    given = {key: value for key, value in entry.items() if value is not None}
    return given if len(given) > 1 else reference.file


def _when_data(when: When) -> dict[str, Any]:
    return {parent: test if isinstance(test, str) else list(test) for parent, test in when.items()}


def _order_data(order: Sequence[Any]) -> object:
    if not isinstance(order, str):
        return [list(each) if isinstance(each, tuple) else each for each in order]
    target = target_of(order)
    if target is None:
        return order
    is_whole = re.fullmatch(r"0|-?[1-9][0-9]{0,14}", target)
    return {"nearest": int(target) if is_whole else target}  # as a JSON number, a decimal might be rounded


def _statement_data(statement: Statement) -> dict[str, Any]:
    data = {
        "when": _when_data(statement.when),
        "order": _order_data(statement.order),
        "regardless": list(statement.regardless),
    }
    return {key: value for key, value in data.items() if value}


def _node_data(node: Node) -> dict[str, Any]:
    data = {"id": node.id, "variable": node.variable, "preferences": list(map(_statement_data, node.preferences))}
    return data | ({"children": dict(node.children)} if node.children else {"child": node.child} if node.child else {})


def _constraint_data(constraint: Constraint) -> dict[str, Any]:
    data: dict[str, Any] = {} if constraint.name is None else {"name": constraint.name}
    if isinstance(constraint, TableConstraint):
        key = "allowed" if constraint.allowed else "forbidden"
        return data | {"scope": list(constraint.scope), key: list(map(list, constraint.rows))}
    return data | {"formula": str(constraint)}


def write(instance: Instance, origin: Origin | None = None) -> str:
    """One variable, statement, node or constraint a line."""
    encode = json.JSONEncoder(ensure_ascii=False).encode
    parts = []
    for key, value in to_data(instance, origin).items():
        if key == "attributes":  # only msgspec writes a decimal number exactly
            body = msgspec.json.format(msgspec.json.Encoder(decimal_format="number").encode(value), indent=0).decode()
        elif isinstance(value, dict):
            body = "{\n" + ",\n".join(f"    {encode(k)}: {encode(v)}" for k, v in value.items()) + "\n  }"
        elif value and isinstance(value, list):
            body = "[\n" + ",\n".join(f"    {encode(item)}" for item in value) + "\n  ]"
        else:
            body = encode(value)
        parts.append(f'  "{key}": {body}')
    return "{\n" + ",\n".join(parts) + "\n}\n"
