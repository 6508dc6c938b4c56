"""Reads the sections of an XCSP 2.1 file."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple
from xml.etree.ElementTree import Element

import msgspec

from qpref_asp import budget
from qpref_asp.errors import InputError, count, no_such, quote
from qpref_asp.formats.common import Context
from qpref_asp.formats.xcsp import variables
from qpref_asp.formats.xcsp.relations import Relation
from qpref_asp.formats.xml_syntax import Document
from qpref_asp.model.constraint_files import ConstraintFile
from qpref_asp.model.constraints import PlainConstraint
from qpref_asp.model.names import Domains, enforce_total_values, name
from qpref_asp.model.vocabulary import Vocabulary
from qpref_asp.source import Source
from qpref_asp.watch import lazy

if TYPE_CHECKING:
    from qpref_asp.formats.xcsp.expressions import Expression
    from qpref_asp.formats.xcsp.intension import Translator

_LISTS = {f"{tag}s": tag for tag in ["domain", "variable", "relation", "predicate", "function", "constraint"]}
_WITHOUT_MEANING = ["presentation", "agents", "extension"]


class _Predicate(NamedTuple):
    parameters: list[str]
    expression: "Expression"
    size: int


def read_constraints(source: Source, context: Context) -> ConstraintFile:
    reader = _Reader(document := Document(source.text()), source.name, context.domains)
    constraints: list[PlainConstraint] = []
    for element in reader.elements["constraint"]:
        try:
            given_name = element.get("name", "").strip()
            label = name(given_name) if given_name else None
            parts = list(reader.constraint(element, label))
        except InputError as error:  # `document.at` would slow down a file with thousands of constraints
            error.place = error.place or document.place(element)
            raise
        if not label and len(parts) > 1:
            # The parts of one constraint share a name, so that they count as one.
            label = f"{context.label}#{len(constraints) + 1}"
            parts = [msgspec.structs.replace(part, name=label) for part in parts]
        constraints += parts
    return ConstraintFile(reader.domains, constraints)


class _Reader:
    def __init__(self, document: Document, file: str, known: Domains) -> None:
        self._document = document
        sections = self._sections()
        self.elements = {
            tag: [each for section in sections[plural] for each in document.children(section, [tag, "extension"])[tag]]
            for plural, tag in _LISTS.items()
        }
        self.domains = self._variables(known)
        self._vocabulary = Vocabulary(self.domains)
        ceiling = self._ceiling(sections)
        self._references: dict[str, Relation | _Predicate | None] = dict.fromkeys(self._named("function"))
        for key, element in self._named("relation", "predicate").items():
            is_relation = element.tag == "relation"
            self._references[key] = (
                Relation(document, element, file, ceiling) if is_relation else self._predicate(element)
            )

    def _sections(self) -> dict[str, list[Element]]:
        document, root = self._document, self._document.root
        if root.get("format", "").upper().startswith("XCSP3") or root.find("variables/*[@id]") is not None:
            raise document.error("this is XCSP3, and only XCSP 2.1 is supported", root)
        for element in root.findall("presentation"):
            if (kind := element.get("type", "CSP").strip()).upper().startswith("QCSP"):
                raise document.error(f"quantified constraints (type {quote(kind)}) are not supported", element)
        return document.children(root, [*_WITHOUT_MEANING, *_LISTS])

    def _ceiling(self, sections: dict[str, list[Element]]) -> float:
        if any(each.get("maximize", "").strip() == "true" for each in sections["presentation"]):
            return -math.inf
        for section in sections["constraints"]:
            most, initial = section.get("maximalCost", "infinity").strip(), section.get("initialCost", "0").strip()
            if variables.INTEGER.fullmatch(most) and variables.INTEGER.fullmatch(initial) and int(most) > int(initial):
                return int(most) - int(initial)
            if most != "infinity" or not variables.INTEGER.fullmatch(initial):
                raise self._document.error("maximalCost must be infinity, or an integer above initialCost", section)
        return math.inf

    def _named(self, *tags: str) -> dict[str, Element]:
        named: dict[str, Element] = {}
        for element in (element for tag in tags for element in self.elements[tag]):
            with self._document.at(element):
                if named.setdefault(key := name(self._document.attribute(element, "name")), element) is not element:
                    raise InputError(f"the {element.tag} {quote(key)} is repeated")
        return named

    def _variables(self, known: Domains) -> Domains:
        """Return each variable's values. An integer is spelled as the instance spells it."""
        document = self._document
        elements = self._named("domain")
        texts = {key: document.content(element) for key, element in elements.items()}
        keys = self._domain_keys(elements, texts)
        by_text: dict[str, tuple[str, ...]] = {}
        for key, text in texts.items():
            if text not in by_text:
                with document.at(elements[key]):
                    by_text[text] = variables.domain(text)
        declared = {}
        for variable, key in keys.items():
            values = by_text[texts[key]]
            if known.get(variable, values) != values:
                spelled = variables.spellings(values, known[variable])
                values = tuple({spelled.get(value, value): None for value in values})
            declared[variable] = values
        return declared

    def _domain_keys(self, elements: dict[str, Element], texts: dict[str, str]) -> dict[str, str]:
        """Return the name of each variable's domain, and check the limits on values before any is spelled out."""
        document = self._document
        sizes: dict[str, int] = {}
        for key, text in texts.items():
            if text not in sizes:
                with document.at(elements[key]):
                    sizes[text] = variables.domain_size(text)
                    budget.spend_values(sizes[text])
        keys = {}
        total = 0
        for variable, element in self._named("variable").items():
            with document.at(element):
                key = _normal(document.attribute(element, "domain"))
                if key not in texts:
                    raise InputError(no_such("domain", key, texts))
                total += sizes[texts[key]]
                enforce_total_values(total)
            keys[variable] = key
        return keys

    def _predicate(self, element: Element) -> _Predicate:
        from qpref_asp.formats.xcsp import expressions

        document = self._document
        parts = document.children(element, ["parameters", "expression", "extension"])
        words = _normal(document.content(listing := document.one(element, parts, "parameters"))).split()
        if len(words) % 2 or set(words[::2]) - {"int"} or len(set(words[1::2])) < len(words) // 2:
            raise document.error("expected distinct parameters, as in `int X int Y`", listing)
        # The other notations can only say the same again.
        notations = document.one(element, parts, "expression")
        if (functional := notations.find("functional")) is None:
            used = f"<{notations[0].tag}>" if len(notations) else "this"
            raise document.error(f"a predicate needs the <functional> notation; {used} is not supported", notations)
        with document.at(functional):
            parameters = dict.fromkeys(words[1::2])
            expression = expressions.parse(_normal(document.content(functional)), parameters)
        return _Predicate(list(parameters), expression, expressions.size(expression))

    @lazy
    def _translator(self) -> "Translator":
        from qpref_asp.formats.xcsp.intension import Translator

        return Translator(self.domains)

    def constraint(self, element: Element, label: str | None) -> Iterable[PlainConstraint]:
        document = self._document
        scope = list(map(self._vocabulary.variable, document.attribute(element, "scope").split()))
        reference = _normal(document.attribute(element, "reference"))
        text = self._parameters(element) if len(element) else None
        if reference.lower().startswith("global:"):
            return self._global(reference, scope, text, label)
        if reference not in self._references:
            raise InputError(no_such("relation or predicate", reference, self._references))
        if (referred := self._references[reference]) is None:
            raise InputError(f"soft constraints are not supported, and {quote(reference)} is a cost function")
        if isinstance(referred, Relation):
            if text and text.split() != scope:
                raise InputError("a relation takes no parameters other than its scope")
            return [referred.on(scope, self._vocabulary, label)]
        from qpref_asp.formats.xcsp.expressions import substituted

        arguments = self._arguments(scope if text is None else text.split(), scope)
        if len(arguments) != len(referred.parameters):
            raise InputError(
                f"{quote(reference)} takes {count(len(referred.parameters), 'parameter')}, not {len(arguments)}"
            )
        budget.spend_terms(referred.size)
        given = dict(zip(referred.parameters, arguments, strict=True))
        return self._translator.predicate(substituted(referred.expression, given), label)

    def _parameters(self, element: Element) -> str | None:
        """As text, in which an operator such as `<le/>` stays as it is written."""
        parts = self._document.children(element, ["parameters", "extension"])
        if not parts["parameters"]:
            return None
        listing = self._document.one(element, parts, "parameters")
        for child in (child for child in listing if len(child) or child.attrib or (child.text or "").strip()):
            raise self._document.error(f"<{child.tag}> is XCSP's tagged notation, which is not supported", child)
        return _normal("".join([listing.text or "", *(f" <{child.tag}/> {child.tail or ''}" for child in listing)]))

    def _arguments(self, words: Sequence[str], scope: Sequence[str]) -> list["Expression"]:
        names = dict.fromkeys(scope)
        return [self._translator.argument(word, names) for word in words]

    def _global(
        self, reference: str, scope: list[str], text: str | None, label: str | None
    ) -> Iterable[PlainConstraint]:
        match reference.lower().removeprefix("global:"):
            case "alldifferent":
                words = re.sub(r"^\s*\[|\]\s*$", " ", text or "").split() or scope
                return self._translator.all_different(self._arguments(words, scope), label)
            case "weightedsum":
                return self._translator.weighted_sum(text or "", dict.fromkeys(scope), label)
        raise InputError(f"the constraint {quote(reference)} is not supported, only allDifferent and weightedSum")


def _normal(text: str) -> str:
    return unicodedata.normalize("NFC", text)
