"""Reads a model in FeatureIDE's XML as constraints: its sections, and its tree of features."""

from collections import ChainMap
from xml.etree.ElementTree import Element

from qpref_asp import limits
from qpref_asp.formats.common import Context
from qpref_asp.formats.feature_tree import ALTERNATIVE, MANDATORY, OPTIONAL, OR, Cardinality, FeatureTree, Group
from qpref_asp.formats.featureide.attributes import AttributeReader, Inherited
from qpref_asp.formats.featureide.elements import REMARKS, ModelDocument
from qpref_asp.formats.featureide.rules import RuleReader
from qpref_asp.formats.features import enforce_size, feature_domains, model_as_instance
from qpref_asp.model.constraint_files import ConstraintFile
from qpref_asp.model.instance import Instance
from qpref_asp.source import Source

_SECTIONS = ("struct", "constraints")
_EDITOR_SECTIONS = ("properties", "calculations", "comments", "featureOrder")
"""These say nothing about products."""
_FEATURE_TAGS = ("feature", "and", "or", "alt")
_FEATURE_KEYS = ("name", "mandatory", "abstract", "hidden", "coordinates")
_CHOICES = {"or": OR, "alt": ALTERNATIVE}


def read_instance(source: Source, context: Context) -> Instance:
    """Refuse the file as an instance, as it has no preferences."""
    raise model_as_instance(source)


def read_constraints(source: Source, context: Context) -> ConstraintFile:
    """Return the model's features and attributes, with constraints for its root, its groups and its rules."""
    document = ModelDocument(source, context.label)
    sections = document.children(document.root, _SECTIONS + _EDITOR_SECTIONS)
    root = _root_feature(document, document.one(document.root, sections, "struct"))
    root_name = document.new_constraint_name(root)
    reader = _TreeReader(document)
    reader.read(root, ChainMap(), 1)
    domains = feature_domains(reader.tree.features, context)
    constraints = reader.tree.constraints(root_name)
    rule_reader = RuleReader(document, domains)
    for section in sections["constraints"]:
        constraints += map(rule_reader.constraint, document.parts(section, ("rule",)))
    attributes = reader.attribute_reader.attributes.summable(context.attributes)
    return ConstraintFile(domains, constraints, attributes)


def _root_feature(document: ModelDocument, struct: Element) -> Element:
    """Return the one feature at the top of the tree."""
    roots = document.parts(struct, _FEATURE_TAGS)
    if not roots:
        raise document.error("a feature model needs a root feature inside <struct>", struct)
    if len(roots) > 1:
        raise document.error("a feature model has one root, and everything else lies inside it", roots[1])
    return roots[0]


class _TreeReader:
    """Reads the features of a model into its `tree`. An element is a feature, and its tag says how its children go."""

    def __init__(self, document: ModelDocument) -> None:
        self._document = document
        self.tree = FeatureTree()
        self.attribute_reader = AttributeReader(document)

    def read(self, element: Element, inherited: Inherited, depth: int) -> str:
        """Read a feature and all below it, and return its name."""
        document = self._document
        document.check_keys(element, _FEATURE_KEYS)
        feature = document.name_of(element)
        with document.at(element):
            limits.enforce(depth, limits.MARKUP_DEPTH, "levels of nesting in a tree of features")
            self.tree.add_feature(feature, document.line(element))
            enforce_size(len(self.tree.features))
        parts = document.parts(element, (*_FEATURE_TAGS, "attribute"), REMARKS)
        attributes = [part for part in parts if part.tag == "attribute"]
        children = [part for part in parts if part.tag != "attribute"]
        inherited = self.attribute_reader.read(feature, attributes, inherited)
        groups: dict[Cardinality, Group] = {}
        for child in children:
            cardinality = self._cardinality(element, child)
            if cardinality not in groups:
                groups[cardinality] = Group(document.new_constraint_name(element), cardinality, feature, [])
                self.tree.groups.append(groups[cardinality])
            groups[cardinality].children.append(self.read(child, inherited, depth + 1))
        return feature

    def _cardinality(self, parent: Element, child: Element) -> Cardinality:
        """Return the kind of group that a child is in. Inside `or` and `alt`, its `mandatory` means nothing."""
        if parent.tag in _CHOICES:
            return _CHOICES[parent.tag]
        return MANDATORY if self._document.flag(child, "mandatory") else OPTIONAL
