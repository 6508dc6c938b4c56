"""Reads instances and constraint files in JSON."""

import functools
import json
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, cast

from qpref_asp.errors import InputError, Location, inside, quote, spell, suggest, warn
from qpref_asp.formats.common import (
    FORMAT,
    Context,
    Declarations,
    check_format,
    constraint_file,
    constraints_as_instance,
)
from qpref_asp.formats.json import syntax as json_syntax
from qpref_asp.formats.json.shapes import (
    DOCUMENTS,
    SHAPES,
    ConstraintDocument,
    HardConstraint,
    Nearest,
    NodeStatement,
    TreeNode,
)
from qpref_asp.formats.notations import stated_notation
from qpref_asp.formats.wishes import build
from qpref_asp.model.absences import Absences
from qpref_asp.model.addends import Definition
from qpref_asp.model.constraint_files import ConstraintFile
from qpref_asp.model.constraints import Constraint, FormulaConstraint, TableConstraint, checked_constraints
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds import KINDS, PARTS, kind_named
from qpref_asp.model.names import name
from qpref_asp.model.nodes import Node
from qpref_asp.model.provenance import Reference
from qpref_asp.model.statements import Importance, Statement
from qpref_asp.model.sums import checked_attributes
from qpref_asp.model.vocabulary import Vocabulary
from qpref_asp.source import Source

if TYPE_CHECKING:
    from qpref_asp.formats.uses import Uses


def open_references(source: Source) -> list[str]:
    named = data.get("catalogues") if isinstance(data := json_syntax.parse(source.text()), dict) else None
    entries = named if isinstance(named, list) else []
    files = [each.get("file") if isinstance(each, dict) else each for each in entries]
    return [each for each in files if isinstance(each, str)]


def gather_uses(uses: "Uses", source: Source) -> None:
    _gather_uses(uses, _constraint_document(source))


def _gather_uses(uses: "Uses", document: object) -> None:
    from qpref_asp.formats.json.uses import add_document

    add_document(uses, document)


def read_instance(source: Source, context: Context) -> Instance:
    data = json_syntax.parse(source.text())
    with json_syntax.locating(source.text()):
        return from_data(data, context, source)


def read_constraints(source: Source, context: Context) -> ConstraintFile:
    document = _constraint_document(source)
    with json_syntax.locating(source.text()):
        constraints = _constraints(document.constraints)
        return constraint_file(
            names(document.variables), document.attributes, constraints, context, functools.partial(_warn_at, source)
        )


def _constraint_document(source: Source) -> ConstraintDocument:
    data = json_syntax.parse(source.text())
    with json_syntax.locating(source.text()):
        _check_head(data)
        if "kind" in data:
            raise InputError("this is an instance, but a constraint file has only variables and constraints", ("kind",))
        return json_syntax.typed(data, ConstraintDocument, SHAPES)


def _check_head(data: Any) -> None:
    if not isinstance(data, dict):
        raise InputError("expected a JSON object")
    with inside("format"):
        check_format(json.dumps(data.get("format", FORMAT), default=str))


def from_data(data: Any, context: Context, source: Source | None = None) -> Instance:
    """Return the instance that parsed JSON states. Its `source` gives messages their places."""
    text = source.text() if source else ""
    _check_head(data)
    if "kind" not in data:
        if "task" in data:
            raise InputError("this is a task, not an instance; run it with `qpref batch`")
        if "constraints" in data and data.keys() <= set(ConstraintDocument.__struct_fields__):
            raise constraints_as_instance(has_variables="variables" in data)
        for key in data.keys() - {key for each in DOCUMENTS.values() for key in each.__struct_fields__}:
            raise InputError(f"unknown key {quote(key)}{suggest(key, ['kind', *SHAPES, 'variables'])}", (key,))
        raise InputError(f'missing key "kind"{suggest("", KINDS)}')
    with inside("kind"):
        kind = kind_named(str(data["kind"]))
    for key in data.keys() & PARTS - set(kind.parts):
        raise InputError(f'the kind {quote(kind.kind)} has no key "{key}"', (key,))
    document: Any = json_syntax.typed(data, DOCUMENTS[kind.kind], SHAPES)
    context.declare(document.variables, document.attributes, _declarations(document, text))
    parts: dict[str, Sequence[Any]] = {
        "preferences": [
            Statement(each.variable, _order(each), each.when, each.regardless)
            for each in getattr(document, "preferences", ())
        ],
        "importance": [
            c if isinstance(c, list) else Importance(c.order, c.when) for c in getattr(document, "importance", ())
        ],
        "nodes": list(map(_node, getattr(document, "nodes", ()))),
    }
    constraints: Sequence[Constraint] = _constraints(document.constraints)
    vocabulary = context.vocabulary({}) if context.column_files else Vocabulary({})
    absences = Absences(vocabulary, functools.partial(_warn_at, source))
    if context.column_files:  # the instance would check these too, but knows no places for its warnings
        context.attributes = absences.present_amounts(context.attributes)
        attributes = checked_attributes(context.attributes, vocabulary)
        constraints = checked_constraints(constraints, vocabulary, attributes, absences)
    return build(context, kind, parts, constraints, absences)


def _warn_at(source: Source | None, cause: str, location: Location) -> None:
    """Warn of something at a location in the document."""
    if source is None:
        warn(f"{spell(location)}: {cause}")
    else:
        warn(cause, source.name, json_syntax.place(source.text(), location))


def _declarations(document: Any, text: str) -> Declarations:
    """Return what the keys "catalogues" and "columns" say."""
    catalogues = []
    for index, entry in enumerate(document.catalogues):
        reference = Reference(entry) if isinstance(entry, str) else Reference(entry.file, entry.sheet, entry.alias)
        catalogues.append((reference, functools.partial(json_syntax.place, text, ("catalogues", index))))
    notations = []
    for column, words in document.columns.items():
        place = functools.partial(json_syntax.place, text, ("columns", column))
        with inside("columns", column):
            notations.append(stated_notation(name(column), words, place))
    return Declarations(catalogues, notations, lambda uses: _gather_uses(uses, document), _derived(document.derived))


def _derived(formulas: Mapping[str, str]) -> dict[str, Definition]:
    """Return what the key "derived" says."""
    derived = {}
    for variable, text in formulas.items():
        from qpref_asp.formats.text.grammar import parse_sum

        with inside("derived", variable):
            derived[variable] = Definition(parse_sum(text))
    return derived


def _order(statement: NodeStatement) -> Any:
    """Return an order as a `Statement` takes it."""
    order = statement.order
    return {"nearest": order.nearest} if isinstance(order, Nearest) else order


def names(raw: object) -> Any:
    """Marks data in which integers and booleans stand for names. The model turns them into text."""
    return raw


def _node(node: TreeNode) -> Node:
    statements = [Statement(*names((node.variable, _order(each), each.when))) for each in node.preferences]
    return Node(*names((node.id, node.variable, statements, node.child, node.children)))


def _constraints(constraints: Sequence[HardConstraint]) -> list[Constraint]:
    result: list[Constraint] = []
    for index, each in enumerate(constraints):
        parts = [key for key in ("formula", "scope", "allowed", "forbidden") if getattr(each, key) is not None]
        if parts == ["formula"]:
            from qpref_asp.formats.text.grammar import parse_formula

            with inside("constraints", index, "formula"):
                result.append(FormulaConstraint(parse_formula(cast(str, each.formula)), names(each.name)))
        elif parts in (["scope", "allowed"], ["scope", "forbidden"]):
            rows = getattr(each, parts[1])
            result.append(TableConstraint(names(each.scope), rows, parts[1] == "allowed", names(each.name)))
        else:
            cause = 'a constraint has a "formula", or a "scope" with either "allowed" or "forbidden"'
            raise InputError(cause, ("constraints", index))
    return result
