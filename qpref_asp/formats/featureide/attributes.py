"""Reads the elements `attribute` of FeatureIDE's extended models."""

import functools
import re
from collections import ChainMap
from fractions import Fraction
from typing import NamedTuple
from xml.etree.ElementTree import Element

from qpref_asp.errors import no_such, quote
from qpref_asp.formats.feature_attributes import AttributeValue, FeatureAttributes
from qpref_asp.formats.featureide.elements import ModelDocument
from qpref_asp.model.numbers import exact

_KEYS = ("name", "type", "unit", "value", "recursive", "configurable")
_NUMERIC_TYPES = ("long", "double")
_TYPES = (*_NUMERIC_TYPES, "boolean", "string")
_NUMERAL = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


class Declaration(NamedTuple):
    """Holds what a recursive attribute hands down to the features below. Its value is not among that."""

    type: str = ""
    unit: str = ""


Inherited = ChainMap[str, Declaration]
"""The recursive attributes of a feature's ancestors, by name."""


class AttributeReader:
    """Adds the values that a model's features have to its `attributes`."""

    def __init__(self, document: ModelDocument) -> None:
        self._document = document
        self.attributes = FeatureAttributes()

    def read(self, feature: str, elements: list[Element], inherited: Inherited) -> Inherited:
        """Read the attributes of one feature, and return what its children inherit."""
        document = self._document
        seen = set()
        recursive = {}
        for element in elements:
            document.check_keys(element, _KEYS)
            document.parts(element, ())
            attribute = document.name_of(element)
            if attribute in seen:
                raise document.error(f"the attribute {quote(attribute)} is repeated", element)
            seen.add(attribute)
            declaration = self._declaration(element, inherited.get(attribute, Declaration()))
            if document.flag(element, "recursive"):
                recursive[attribute] = declaration
            self._read_value(feature, attribute, element, declaration)
        return inherited.new_child(recursive) if recursive else inherited

    def _declaration(self, element: Element, inherited: Declaration) -> Declaration:
        """Return an attribute's type and unit. What it doesn't state, it inherits."""
        stated_type = element.get("type") or inherited.type or self._document.attribute(element, "type")
        if stated_type not in _TYPES:
            raise self._document.error(no_such("type", stated_type, _TYPES), element)
        unit = element.get("unit", "").strip()
        return Declaration(stated_type, unit or inherited.unit)

    def _read_value(self, feature: str, attribute: str, element: Element, declaration: Declaration) -> None:
        """Add the attribute's value, unless it only declares that the feature may have one."""
        is_numeric = declaration.type in _NUMERIC_TYPES
        if is_numeric:
            self.attributes.declare_numeric(attribute)
        text = element.get("value", "").strip()
        if not text:
            return
        amount = self._number(text, element) if is_numeric else None
        place = functools.partial(self._document.place, element)
        self.attributes.add(attribute, feature, AttributeValue(amount, declaration.unit, self._document.file, place))

    def _number(self, text: str, element: Element) -> Fraction | None:
        """Return the number that a text such as `1.0E7` spells, or None if it is none, such as `NaN`."""
        if not _NUMERAL.fullmatch(text):
            return None
        with self._document.at(element):
            return exact(text)
