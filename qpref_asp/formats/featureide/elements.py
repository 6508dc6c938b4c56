"""Checks the elements of FeatureIDE's XML, so that nothing that may bear on products is passed over."""

from collections import Counter
from collections.abc import Collection
from xml.etree.ElementTree import Element

from qpref_asp import limits
from qpref_asp.errors import quote, suggest
from qpref_asp.formats.xml_syntax import Document
from qpref_asp.model.names import name
from qpref_asp.source import Source

REMARKS = ("description", "graphics", "property", "tags")
"""The elements of features and rules that say nothing about products."""


class ModelDocument(Document):
    """Holds a model's XML. It may nest deeply, as FeatureIDE writes a long disjunction as pairs within pairs."""

    def __init__(self, source: Source, label: str) -> None:
        super().__init__(source.text(), limits.BRACKET_DEPTH)
        self.file = source.name
        self._label = label
        self._constraints_on: Counter[int] = Counter()

    def new_constraint_name(self, element: Element) -> str:
        """Return the name for a constraint of this element: its file and line, and a count if the line has others."""
        line = self.line(element)
        self._constraints_on[line] += 1
        if self._constraints_on[line] == 1:
            return f"{self._label}:{line}"
        return f"{self._label}:{line}#{self._constraints_on[line]}"

    def parts(self, element: Element, tags: Collection[str], ignored: Collection[str] = ()) -> list[Element]:
        """Return the children that have one of the tags, in order. Text, and any that are not `ignored`, are errors."""
        self._refuse_text(element.text, element)
        parts = []
        for child in element:
            if child.tag in tags:
                parts.append(child)
            elif child.tag not in ignored:
                raise self.unsupported(child, element, [*tags, *ignored])
            self._refuse_text(child.tail, element)
        return parts

    def _refuse_text(self, text: str | None, element: Element) -> None:
        """Raise if there is more than white space between an element's children."""
        if text and not text.isspace():
            raise self.error(f"<{element.tag}> takes no text, but has {quote(text.strip())}", element)

    def check_keys(self, element: Element, known: Collection[str]) -> None:
        """Raise for an XML attribute that is not among the known ones."""
        for key in element.attrib:
            if key not in known:
                raise self.error(f"{quote(key)} is not supported on <{element.tag}>{suggest(key, known)}", element)

    def flag(self, element: Element, key: str) -> bool:
        """Return an XML attribute that is "true" or "false", and false if it is missing."""
        word = element.get(key, "false")
        if word not in ("true", "false"):
            raise self.error(f'{key} must be "true" or "false", not {quote(word)}', element)
        return word == "true"

    def name_of(self, element: Element) -> str:
        """Return an element's name in normal form. As in FeatureIDE, spaces at its ends are part of it."""
        self.attribute(element, "name")
        with self.at(element):
            return name(element.attrib["name"])
