"""Reads the sections of a UVL file, and its tree of features and groups."""

import re
from typing import NamedTuple

from qpref_asp.errors import InputError, no_such, quote, shortened, some, suggest
from qpref_asp.formats.common import Context
from qpref_asp.formats.features import enforce_size, feature_domains, model_as_instance
from qpref_asp.formats.uvl.attributes import AttributeReader
from qpref_asp.formats.uvl.expressions import Parser
from qpref_asp.formats.uvl.lines import Line, lines
from qpref_asp.model.constraints import ConstraintFile, FormulaConstraint
from qpref_asp.model.formulas import Among
from qpref_asp.model.groups import SELECTED, group
from qpref_asp.model.instance import Instance
from qpref_asp.model.resolution import resolved
from qpref_asp.model.sums import Inequality
from qpref_asp.model.vocabulary import Vocabulary
from qpref_asp.source import Source

_SECTIONS = ("namespace", "include", "imports", "features", "constraints")
_LEVEL = re.compile(
    r"(Boolean|Arithmetic|Type)(\.(\*|(group|feature)-cardinality|aggregate-function|string-constraints))?"
)
_ALL = 10**18
_GROUPS = {"mandatory": (_ALL, _ALL), "optional": (0, _ALL), "or": (1, _ALL), "alternative": (1, 1)}
_CARDINALITY = re.compile(r"\[ ([0-9]{1,17})(?: \.\. (?:([0-9]{1,17})|(\*)))? \] ")


class _Group(NamedTuple):
    line: Line
    parent: str
    least: int
    most: int
    children: list[str]


def read_instance(source: Source, context: Context) -> Instance:
    raise model_as_instance(source)


def read_constraints(source: Source, context: Context) -> ConstraintFile:
    sections = _sections(source.text())
    tree = _Tree(sections["features"])
    domains = feature_domains(tree.features, context)
    attributes = tree.attributes.numbers(source.name)
    vocabulary = Vocabulary(domains)
    known = context.known_attributes(vocabulary, attributes)

    def resolve(inequality: Inequality) -> Inequality:
        for attribute in filter(None, (addend.attribute for addend in inequality.addends)):
            tree.attributes.require_numbers(attribute)
            if attribute not in known:
                raise InputError(no_such("attribute", attribute, known))
        return resolved(inequality, vocabulary, known)

    parser, label = Parser(domains, resolve), context.label
    root, number = next(iter(tree.features.items()))
    constraints = [FormulaConstraint((Among(root, SELECTED),), f"{label}:{number}", f"{_spelled(root)} is the root")]
    constraints += [_constraint(each, label) for each in tree.groups]
    stated = [(line, 0, len(line.tokens) - 1) for line in sections.get("constraints", ())]
    constraints += [
        FormulaConstraint(parser.formula(line, start, end), f"{label}:{line.number}", line.wording(start, end))
        for line, start, end in [*tree.attributes.constraints, *stated]
    ]
    return ConstraintFile(domains, constraints, attributes)


def _sections(text: str) -> dict[str, list[Line]]:
    """The lines below each heading."""
    sections: dict[str, list[Line]] = {}
    heading, margin, body = "", None, list[Line]()
    for line in lines(text):
        margin = line.indent if margin is None else margin
        if line.indent > margin:
            if heading not in ("features", "constraints"):
                _check_preamble(heading, line)
            body.append(line)
            continue
        if (heading := line.tokens[0]) not in _SECTIONS:
            advice = "; indent it" if "features" in sections else suggest(heading, _SECTIONS)
            raise line.error(f"{quote(heading)} begins no section of UVL{advice}")
        if heading in sections:
            raise line.error(f"the section {quote(heading)} is repeated")
        line.end(line.path(1, "a name")[1] if heading == "namespace" else 1)
        body = sections[heading] = []
    if not sections.get("features"):
        raise InputError('a feature model needs the line "features", with its root feature below', place="1:1")
    return sections


def _check_preamble(heading: str, line: Line) -> None:
    """A language level may be included whether or not it is supported: what counts is what the model uses."""
    if heading == "imports":
        raise line.unsupported("imports")
    if heading == "namespace":
        raise line.error("nothing is indented below a namespace")
    if not _LEVEL.fullmatch(level := "".join(line.tokens)):
        raise line.error(f"UVL has no language level {quote(level)}")


class _Tree:
    """Features and groups take turns on the way down. `features` has the line of each."""

    def __init__(self, body: list[Line]) -> None:
        self.features: dict[str, int] = {}
        self.groups: list[_Group] = []
        self.attributes = AttributeReader()
        path: list[tuple[int, str | _Group]] = []
        for line in body:
            sibling = line.indent
            while path and path[-1][0] >= line.indent:
                sibling = path.pop()[0]
            if sibling != line.indent:
                raise line.error("this line is indented unlike any that it could stand beside")
            if not path and self.features:
                raise line.error("a feature model has one root, and everything else is indented below it")
            if path and isinstance(above := path[-1][1], str):
                self.groups.append(_Group(line, above, *_bounds(line), []))
                path.append((line.indent, self.groups[-1]))
                continue
            feature = self._feature(line)
            if path and isinstance(above, _Group):
                above.children.append(feature)
            path.append((line.indent, feature))
        enforce_size(len(self.features))

    def _feature(self, line: Line) -> str:
        tokens = line.tokens
        if tokens[0] in _GROUPS or tokens[0] == "[":
            raise line.error("expected a feature, but found a group; a group is indented below its feature")
        typed = tokens[0] in ("Boolean", "Integer", "Real", "String") and tokens[1] not in ("", "{")
        if typed and tokens[0] != "Boolean":
            raise line.unsupported(f"typed features ({tokens[0]})")
        feature, index = line.name(int(typed), "a feature"), typed + 1
        if self.features.setdefault(feature, line.number) != line.number:
            raise line.error(f"the feature {quote(feature)} is already on line {self.features[feature]}", index - 1)
        if not (following := tokens[index]):
            return feature
        if following == "cardinality":
            raise line.unsupported("feature cardinalities", index)
        if following == ".":
            raise line.unsupported("imported features, whose names have a dot,", index - 1)
        if following != "{":
            error = line.expected('"{" or the end of the line', index)
            error.cause += "; a name with spaces or signs needs double quotes"
            raise error
        line.end(self.attributes.read(feature, line, index))
        return feature


def _bounds(line: Line) -> tuple[int, int]:
    if (word := line.tokens[0]) in _GROUPS:
        line.end(1)
        return _GROUPS[word]
    if word != "[":
        raise line.expected("a group: mandatory, optional, or, alternative or [n..m]", 0)
    if not (match := _CARDINALITY.fullmatch(" ".join(line.tokens))):
        raise line.error("a group cardinality is [n], [n..m] or [n..*], on a line of its own")
    least, most = int(match[1]), _ALL if match[3] else int(match[2] or match[1])
    if least > most:
        raise line.error(f"no number is at least {least} and at most {most}")
    return least, most


def _constraint(each: _Group, label: str) -> FormulaConstraint:
    line, parent, least, most, children = each
    if not children:
        raise line.error("this group has no features indented below it")
    wording = f"{''.join(line.tokens)} group of {_spelled(shortened(parent, 1000))}: {some(map(_spelled, children))}"
    return group(parent, children, len(children) if least == _ALL else least, most, f"{label}:{line.number}", wording)


def _spelled(feature: str) -> str:
    return feature if feature.isidentifier() else f'"{feature}"'
