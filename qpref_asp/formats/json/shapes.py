"""The shape of a JSON file, format 1. The JSON Schema is made from it."""

import functools
import operator
from typing import Annotated, Any, Literal

import msgspec

from qpref_asp.formats.json.syntax import Name

Attributes = dict[str, dict[str, dict[str, Annotated[Any, msgspec.Meta(extra_json_schema={"type": "number"})]]]]


class _Strict(msgspec.Struct, forbid_unknown_fields=True):
    pass


class Nearest(_Strict):
    """The nearer a value's size is to this one, the better."""

    nearest: Annotated[Any, msgspec.Meta(extra_json_schema={"type": ["number", "string"]})]


class NodeStatement(_Strict):
    """Where every entry of `when` holds, the values in `order` go from best to worst.

    A list in it is a tie, and null ties all the values that it doesn't name.
    """

    order: list[Name | list[Name] | None] | Literal["lowest", "highest"] | Nearest
    when: dict[str, Name | list[Name]] = {}


class NetStatement(NodeStatement, kw_only=True):
    """Where every entry of `when` holds, the variable's values in `order` go from best to worst."""

    variable: Name
    regardless: list[Name] = []


class ConditionalChain(_Strict):
    """Where every entry of `when` holds, each variable in `order` matters more than those after it."""

    order: list[Name]
    when: dict[str, Name | list[Name]] = {}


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


class CatalogueEntry(_Strict):
    """A spreadsheet: its `file`, perhaps which `sheet` of it, and under `as` a name to put before its columns'."""

    file: str
    sheet: str | None = None
    alias: str | None = msgspec.field(default=None, name="as")


class _Document(_Strict, tag_field="kind"):
    format: Literal[1]
    variables: dict[str, list[Name]] = {}
    catalogues: list[str | CatalogueEntry] = []
    columns: dict[str, str] = {}
    attributes: Attributes = {}
    derived: dict[str, str] = {}
    constraints: list[HardConstraint] = []


class CPNetDocument(_Document, tag="cp-net"):
    """A CP-net. Orders may be partial or missing."""

    preferences: list[NetStatement] = []


class CPRNetDocument(CPNetDocument, tag="cpr-net"):
    """A CPR-net. Each list in `importance` is a chain, most important first."""

    importance: list[list[Name]] = []


class CPTheoryDocument(CPNetDocument, tag="cp-theory"):
    """A CP-theory. Its statements may be `regardless` of other variables, and its importance may have conditions."""

    importance: list[list[Name] | ConditionalChain] = []


class LPTreeDocument(_Document, tag="lp-tree", kw_only=True):
    """An LP-tree. The first node is the root."""

    nodes: list[TreeNode]


class ConstraintDocument(_Strict):
    constraints: list[HardConstraint]
    variables: dict[str, list[Name]] = {}
    attributes: Attributes = {}
    format: Literal[1] = 1


DOCUMENTS = {
    str(each.__struct_config__.tag): each for each in (CPNetDocument, CPRNetDocument, LPTreeDocument, CPTheoryDocument)
}
SHAPES: dict[str, type[msgspec.Struct]] = {
    "preferences": NetStatement,
    "order": Nearest,
    "importance": ConditionalChain,
    "nodes": TreeNode,
    "catalogues": CatalogueEntry,
    "constraints": HardConstraint,
}


def schema() -> dict[str, Any]:
    body = msgspec.json.schema(functools.reduce(operator.or_, DOCUMENTS.values()))
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "qpref instance, format 1", **body}
