"""XML from strangers: no entities, no namespaces, and errors that give the line and column."""

import itertools
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

from qpref_asp import limits
from qpref_asp.errors import InputError, suggest
from qpref_asp.source import place_at
from qpref_asp.watch import lazy

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_REPEATED = re.compile(
    r"""<!ATTLIST(?:[^>"']++|"[^"]*+"|'[^']*+')*+|xmlns[^\s=<]{0,99}+\s*+=\s*+(?:"[^"<]*+|'[^'<]*+)"""
)
_USUAL_NAMESPACE = 200


def _check_repetition(text: str) -> None:
    """Check the size of the default attributes and the long namespaces, which the parser copies for each element."""
    if "<!ATTLIST" not in text and "xmlns" not in text:
        return
    size = 0
    elements = text.count("<") - text.count("</")
    attributes = text.count("=")
    for found in _REPEATED.finditer(text):
        if found[0].startswith("xmlns"):
            copied = (len(found[0]) - _USUAL_NAMESPACE) * (elements + attributes)
        else:
            copied = sum(map(len, re.findall(r""""[^"]*"|'[^']*'""", found[0]))) * elements
        size += max(copied, 0)
        if size > limits.FILE_BYTES:
            error = limits.exceeded(limits.FILE_BYTES, "bytes in a file, once each element has its copy of this")
            raise InputError(error.cause, place=place_at(text, found.start()))


class Document:
    """Holds a parsed file, which is at most `most_levels` deep. That is by default what recursion can follow."""

    def __init__(self, text: str, most_levels: int | None = None) -> None:
        # The text is already decoded, and people put blank lines before a declaration, where XML allows none.
        if declaration := _DECLARATION.match(text):
            text = re.sub(r"\S", " ", declaration[0]) + text[declaration.end() :]
        self._text = text
        _check_repetition(text)
        self.root = self._parse()
        self._enforce_depth(most_levels or limits.MARKUP_DEPTH)
        if "xmlns" in text:
            for element in self.root.iter():
                element.tag = element.tag.rpartition("}")[2]

    def _enforce_depth(self, most_levels: int) -> None:
        """Raise at the first element that lies too deep."""
        level = [self.root]
        for _ in range(most_levels):
            level = list(itertools.chain.from_iterable(level))
            if not level:
                return
        raise self.error(limits.exceeded(most_levels, "levels of nesting in XML").cause, level[0])

    def _parse(self) -> Element:
        try:
            if "<!DOCTYPE" not in self._text:
                # Only a document type can declare entities, and this parser is several times as fast.
                return ElementTree.fromstring(self._text)
            return self._parse_defused()
        except ElementTree.ParseError as error:
            line, column = error.position
            cause = f"this is not well-formed XML: {str(error).rpartition(': line')[0]}"
            raise InputError(cause, place=f"{line}:{column + 1}") from None

    def _parse_defused(self) -> Element:
        import defusedxml.ElementTree

        try:
            root: Element = defusedxml.ElementTree.fromstring(self._text)
        except defusedxml.DefusedXmlException:
            cause = "XML entities are refused, as they can expand past any limit"
            raise InputError(cause, place=place_at(self._text, max(self._text.find("<!ENTITY"), 0))) from None
        return root

    def place(self, element: Element) -> str:
        return self._places[element]

    def line(self, element: Element) -> int:
        """Return the line on which an element begins."""
        line, _, _ = self.place(element).partition(":")
        return int(line)

    @lazy
    def _places(self) -> dict[Element, str]:
        """Return the place of every element. Elements don't keep theirs, so parse again and count."""
        places: list[str] = []
        parser = expat.ParserCreate()
        parser.StartElementHandler = lambda *_: places.append(
            f"{parser.CurrentLineNumber}:{parser.CurrentColumnNumber + 1}"
        )
        parser.Parse(self._text, True)
        return dict(zip(self.root.iter(), places, strict=True))

    def error(self, cause: str, element: Element) -> InputError:
        return InputError(cause, place=self.place(element))

    @contextmanager
    def at(self, element: Element) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            error.place = error.place or self.place(element)
            raise

    def children(self, element: Element, known: Collection[str]) -> dict[str, list[Element]]:
        """The children by tag, in any order. An unknown one may carry meaning, so it is an error."""
        groups: dict[str, list[Element]] = {tag: [] for tag in known}
        for child in element:
            if child.tag not in groups:
                raise self.unsupported(child, element, known)
            groups[child.tag].append(child)
        return groups

    def unsupported(self, child: Element, parent: Element, known: Collection[str] = ()) -> InputError:
        """Return the error for a child whose tag is none of the known ones."""
        return self.error(f"<{child.tag}> is not supported inside <{parent.tag}>{suggest(child.tag, known)}", child)

    def one(self, element: Element, groups: dict[str, list[Element]], tag: str) -> Element:
        if len(found := groups[tag]) != 1:
            raise self.error(f"<{element.tag}> needs exactly one <{tag}>", found[1] if found else element)
        return found[0]

    def content(self, element: Element) -> str:
        if len(element):
            raise self.unsupported(element[0], element)
        return (element.text or "").strip()

    def attribute(self, element: Element, key: str) -> str:
        if not (value := element.get(key, "").strip()):
            raise self.error(f'<{element.tag}> needs the attribute "{key}"', element)
        return value
