"""Instances and constraint files in JSON, format 1."""

import json
from collections.abc import Sequence
from typing import Any, Literal, cast, get_args

import msgspec

from qpref_asp.errors import InputError, inside, no_such, quote, suggest
from qpref_asp.formats import json_syntax
from qpref_asp.formats.common import FORMAT, check_format, constraint_file, constraints_as_instance
from qpref_asp.formats.json_syntax import Name
from qpref_asp.model.constraints import Constraint, ConstraintFile, FormulaConstraint, TableConstraint
from qpref_asp.model.instance import Instance, Kind
from qpref_asp.model.names import Domains
from qpref_asp.model.nets import CPNet, CPRNet, Net
from qpref_asp.model.statements import Statement
from qpref_asp.model.trees import LPTree, Node


class _Strict(msgspec.Struct, forbid_unknown_fields=True):
    pass


class NodeStatement(_Strict):
    """Where every entry of `when` holds, the values in `order` go from best to worst."""

    order: list[Name]
    when: dict[str, Name | list[Name]] = {}


class NetStatement(NodeStatement, kw_only=True):
    """Where every entry of `when` holds, the variable's values in `order` go from best to worst."""

    variable: Name


class TreeNode(_Strict):
    """A node has one `child` for all values, `children` by value, or neither at a leaf."""

    id: Name
    variable: Name
    preferences: list[NodeStatement] = []
    child: Name | None = None
    children: dict[str, Name] | None = None


class HardConstraint(_Strict):
    """A `formula`, or a `scope` with either `allowed` or `forbidden` tuples."""

    name: Name | None = None
    formula: str | None = None
    scope: list[Name] | None = None
    allowed: list[list[Name]] | None = None
    forbidden: list[list[Name]] | None = None


class _Document(_Strict, tag_field="kind"):
    format: Literal[1]
    variables: dict[str, list[Name]]
    constraints: list[HardConstraint] = []


class CPNetDocument(_Document, tag="cp-net"):
    """A CP-net. Orders may be partial or missing."""

    preferences: list[NetStatement] = []


class CPRNetDocument(CPNetDocument, tag="cpr-net"):
    """A CPR-net. Each list in `importance` is a chain, most important first."""

    importance: list[list[Name]] = []


class LPTreeDocument(_Document, tag="lp-tree", kw_only=True):
    """An LP-tree. The first node is the root."""

    nodes: list[TreeNode]


class _ConstraintDocument(_Strict):
    constraints: list[HardConstraint]
    variables: dict[str, list[Name]] = {}
    format: Literal[1] = 1


_DOCUMENTS: dict[str, type[CPNetDocument | LPTreeDocument]]
_DOCUMENTS = {"cp-net": CPNetDocument, "cpr-net": CPRNetDocument, "lp-tree": LPTreeDocument}
_SHAPES: dict[str, type[msgspec.Struct]] = {
    "preferences": NetStatement,
    "nodes": TreeNode,
    "constraints": HardConstraint,
}


def schema() -> dict[str, Any]:
    body = msgspec.json.schema(CPNetDocument | CPRNetDocument | LPTreeDocument)
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "qpref instance, format 1", **body}


def read_instance(text: str) -> Instance:
    data = json_syntax.parse(text)
    with json_syntax.locating(text):
        return from_data(data)


def read_constraints(text: str, domains: Domains) -> ConstraintFile:
    data = json_syntax.parse(text)
    with json_syntax.locating(text):
        _check_head(data)
        if "kind" in data:
            raise InputError("this is an instance, but a constraint file has only variables and constraints", ("kind",))
        document = json_syntax.typed(data, _ConstraintDocument, _SHAPES)
        return constraint_file(names(document.variables), _constraints(document.constraints), domains)


def _check_head(data: Any) -> None:
    if not isinstance(data, dict):
        raise InputError("expected a JSON object")
    with inside("format"):
        check_format(json.dumps(data.get("format", FORMAT), default=str))


def from_data(data: Any) -> Instance:
    _check_head(data)
    if "kind" not in data:
        if "task" in data:
            raise InputError("this is a task, not an instance; run it with `qpref batch`")
        if "constraints" in data and data.keys() <= set(_ConstraintDocument.__struct_fields__):
            raise constraints_as_instance()
        for key in data.keys() - {*CPRNetDocument.__struct_fields__, "nodes"}:
            raise InputError(f"unknown key {quote(key)}{suggest(key, ['kind', *_SHAPES, 'variables'])}", (key,))
        raise InputError(f'missing key "kind"{suggest("", get_args(Kind))}')
    if (kind := str(data["kind"])) not in _DOCUMENTS:
        raise InputError(no_such("kind", kind, _DOCUMENTS), ("kind",))
    for key in data.keys() & {"preferences", "importance", "nodes"} - set(_DOCUMENTS[kind].__struct_fields__):
        raise InputError(f'the kind {quote(kind)} has no key "{key}"', (key,))
    document = json_syntax.typed(data, _DOCUMENTS[kind], _SHAPES)
    variables, constraints = names(document.variables), _constraints(document.constraints)
    if isinstance(document, LPTreeDocument):
        return LPTree(variables, map(_node, document.nodes), constraints=constraints)
    statements = [Statement(*names((each.variable, each.order, each.when))) for each in document.preferences]
    if isinstance(document, CPRNetDocument):
        return CPRNet(variables, statements, names(document.importance), constraints=constraints)
    return CPNet(variables, statements, constraints=constraints)


def names(raw: object) -> Any:
    """Marks data in which integers and booleans stand for names. The model turns them into text."""
    return raw


def _node(node: TreeNode) -> Node:
    statements = [Statement(*names((node.variable, each.order, each.when))) for each in node.preferences]
    return Node(*names((node.id, node.variable, statements, node.child, node.children)))


def _constraints(constraints: Sequence[HardConstraint]) -> list[Constraint]:
    result: list[Constraint] = []
    for index, each in enumerate(constraints):
        parts = [key for key in ("formula", "scope", "allowed", "forbidden") if getattr(each, key) is not None]
        if parts == ["formula"]:
            from qpref_asp.formats.grammar import parse_formula

            with inside("constraints", index, "formula"):
                result.append(FormulaConstraint(parse_formula(cast(str, each.formula)), names(each.name)))
        elif parts in (["scope", "allowed"], ["scope", "forbidden"]):
            rows = getattr(each, parts[1])
            result.append(TableConstraint(names(each.scope), rows, parts[1] == "allowed", names(each.name)))
        else:
            cause = 'a constraint has a "formula", or a "scope" with either "allowed" or "forbidden"'
            raise InputError(cause, ("constraints", index))
    return result


def to_data(instance: Instance) -> dict[str, Any]:
    data: dict[str, Any] = {"format": FORMAT, "kind": instance.kind}
    data["variables"] = {variable: list(values) for variable, values in instance.variables.items()}
    if isinstance(instance, Net):
        data["preferences"] = [{"variable": each.variable, **_statement_data(each)} for each in instance.preferences]
        if instance.importance:
            data["importance"] = list(map(list, instance.importance))
    elif isinstance(instance, LPTree):
        data["nodes"] = list(map(_node_data, instance.nodes))
    if instance.constraints:
        data["constraints"] = list(map(_constraint_data, instance.constraints))
    return data


def _statement_data(statement: Statement) -> dict[str, Any]:
    when = {parent: test if isinstance(test, str) else list(test) for parent, test in statement.when.items()}
    return ({"when": when} if when else {}) | {"order": list(statement.order)}


def _node_data(node: Node) -> dict[str, Any]:
    data = {"id": node.id, "variable": node.variable, "preferences": list(map(_statement_data, node.preferences))}
    return data | ({"children": dict(node.children)} if node.children else {"child": node.child} if node.child else {})


def _constraint_data(constraint: Constraint) -> dict[str, Any]:
    data: dict[str, Any] = {} if constraint.name is None else {"name": constraint.name}
    if isinstance(constraint, TableConstraint):
        key = "allowed" if constraint.allowed else "forbidden"
        return data | {"scope": list(constraint.scope), key: list(map(list, constraint.rows))}
    return data | {"formula": str(constraint)}


def write(instance: Instance) -> str:
    """One variable, statement, node or constraint a line."""
    encode = json.JSONEncoder(ensure_ascii=False).encode
    parts = []
    for key, value in to_data(instance).items():
        if isinstance(value, dict):
            body = "{\n" + ",\n".join(f"    {encode(k)}: {encode(v)}" for k, v in value.items()) + "\n  }"
        elif value and isinstance(value, list):
            body = "[\n" + ",\n".join(f"    {encode(item)}" for item in value) + "\n  ]"
        else:
            body = encode(value)
        parts.append(f'  "{key}": {body}')
    return "{\n" + ",\n".join(parts) + "\n}\n"
