"""Writes the text format."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

import msgspec

from qpref_asp.formats.common import own_parts
from qpref_asp.formats.notations import notations_to_write
from qpref_asp.model.constraints import Constraint, TableConstraint
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import KEYWORDS, written
from qpref_asp.model.numbers import numeral
from qpref_asp.model.provenance import Origin, Reference
from qpref_asp.model.statements import Statement, order_of
from qpref_asp.model.sums import Attributes

_DEEPEST_BLOCK = 12


def write(instance: Instance, origin: Origin | None = None) -> str:
    """Return an instance as text. Given an `origin`, it names its catalogues instead of repeating what they say."""
    declared, attributes, constraints = own_parts(instance, origin)
    sections: list[Iterable[str]] = [
        [instance.kind],
        map(_use, origin.catalogues if origin else ()),
        (f"column {written(x)}: {notation}" for x, notation in notations_to_write(instance, origin).items()),
        (f"variable {written(variable)}: {_domain(values)}" for variable, values in declared.items()),
        _attributes(instance, attributes),
        (f"let {written(variable)} = {definition}" for variable, definition in instance.derived.items()),
        (_statement(each, instance) for each in instance.preferences),
        (str(chain) for chain in instance.chains if chain.order),
        _TreeWriter(instance).lines() if instance.nodes else (),
        map(_constraint, constraints),
    ]
    return "\n\n".join(filter(None, map("\n".join, sections))) + "\n"


def _use(reference: Reference) -> str:
    """Return a `use` line."""
    words = ["use", json.dumps(reference.file, ensure_ascii=False)]
    if reference.sheet is not None:
        words += ["sheet", json.dumps(reference.sheet, ensure_ascii=False)]
    if reference.alias is not None:
        words += ["as", written(reference.alias)]
    return " ".join(words)


def _domain(values: Sequence[str]) -> str:
    """Return the values of a declaration, as a range if they are a long run of whole numbers."""
    is_integer = len(values) > 9 and re.fullmatch(r"-?[0-9]{1,100}", values[0])
    if is_integer and list(values) == list(map(str, range(int(values[0]), int(values[0]) + len(values)))):
        return f"{values[0]}..{values[-1]}"
    return _listed(values)


def _attributes(instance: Instance, attributes: Attributes) -> Iterator[str]:
    """Yield the `attribute` lines. One with no amounts gets a 0, so that its sum can still be named."""
    for attribute, variables in attributes.items():
        first, values = next(iter(instance.variables.items()))
        for variable, amounts in (variables or {first: {values[0]: Fraction()}}).items():
            listed = ", ".join(f"{written(value)} = {numeral(amount)}" for value, amount in amounts.items())
            yield f"attribute {written(attribute)} of {written(variable)}: {listed}"


def _statement(statement: Statement, instance: Instance) -> str:
    """Return a statement. If a value's name would take the place of `others` or `nearest 5`, it is spelled out."""
    values = instance.variables[statement.variable]
    is_shadowed = statement.order in values if isinstance(statement.order, str) else "others" in values
    if is_shadowed:
        statement = msgspec.structs.replace(statement, order=order_of(statement.chain(instance.variables)))
    return str(statement)


def _listed(names: Iterable[str]) -> str:
    """Return names with commas between them."""
    return ", ".join(map(written, names))


def _constraint(constraint: Constraint) -> str:
    """Return a `constraint` line, with the rows of a table."""
    head = "constraint " if constraint.name is None else f"constraint {written(constraint.name, KEYWORDS)}: "
    if not isinstance(constraint, TableConstraint):
        return f"{head}{constraint}"
    rows = "".join(f"  {_listed(row)}\n" for row in constraint.rows)
    scope = ", ".join(written(variable, KEYWORDS) for variable in constraint.scope)
    return f"{head}{'allow' if constraint.allowed else 'forbid'} {scope} {{\n{rows}}}"


class _TreeWriter:
    """Writes a shared node once and refers to it with `goto`. Branches that nest too deep become subtrees."""

    def __init__(self, tree: Instance) -> None:
        self.tree = tree
        self.entries = Counter(child for index in range(len(tree.nodes)) for child in tree.branches(index))
        self.placed = {0}
        self.postponed: list[int] = []

    def lines(self) -> Iterator[str]:
        """Yield the lines of the whole tree."""
        yield from self._path(0, 0, labelled=False)
        for index in self.postponed:
            yield "subtree {"
            yield from self._path(index, 1, labelled=True)
            yield "}"

    def _path(self, index: int, depth: int, *, labelled: bool) -> Iterator[str]:
        """Yield the lines of a node and of all below it."""
        indent = "  " * depth
        while True:
            node = self.tree.nodes[index]
            branches = self.tree.branches(index)
            labelled = labelled or self.entries[index] > 1 or node.id != node.variable
            label = f"[{written(node.id)}] " if labelled else ""
            for statement in node.preferences or [Statement(node.variable, self.tree.variables[node.variable])]:
                yield f"{indent}{label}{_statement(statement, self.tree)}"
                label = ""
            if node.child is None:
                break
            (index,) = branches
            labelled = False
            if index in self.placed:
                yield f"{indent}goto {written(node.child)}"
                return
            self.placed.add(index)
        yield from self._cases(branches, depth)

    def _cases(self, branches: Mapping[int, Sequence[str]], depth: int) -> Iterator[str]:
        """Yield a `case` for each branch of a node."""
        indent = "  " * depth
        for child, values in branches.items():
            yield f"{indent}case {_listed(values)} {{"
            fresh = child not in self.placed
            self.placed.add(child)
            if fresh and depth < _DEEPEST_BLOCK:
                yield from self._path(child, depth + 1, labelled=False)
            else:
                if fresh:
                    self.postponed.append(child)
                yield f"{indent}  goto {written(self.tree.nodes[child].id)}"
            yield f"{indent}}}"
