"""Reads constraints in XCSP 2.1: relations in extension, in the abridged notation."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple, TypeVar
from xml.etree.ElementTree import Element

from qpref_asp import limits
from qpref_asp.errors import InputError, count, no_such, quote, suggest, warn
from qpref_asp.formats.xml_syntax import Document
from qpref_asp.model.constraints import ConstraintFile, TableConstraint
from qpref_asp.model.names import Vocabulary, distinct_names, name
from qpref_asp.watch import checkpoint

T = TypeVar("T")
_SECTIONS = {"domains": "domain", "variables": "variable", "relations": "relation", "constraints": "constraint"}
_RANGE = re.compile(r"(-?[0-9]{1,100})\.\.(-?[0-9]{1,100})")
_ONLY_TABLES = "are not supported, only `supports` and `conflicts` relations"


class _Relation(NamedTuple):
    allowed: bool
    rows: tuple[tuple[str, ...], ...]
    columns: Sequence[set[str]]  # the values that occur in each


def read_constraints(document: Document, file: str) -> ConstraintFile:
    elements = _elements(document)
    domains = {key: _domain(document, each) for key, each in _by_name(document, elements["domain"]).items()}
    variables, total = {}, 0
    for variable, element in _by_name(document, elements["variable"]).items():
        variables[variable] = _referenced(document, element, "domain", domains)
        with document.at(element):
            limits.enforce(total := total + len(variables[variable]), limits.TOTAL_VALUES, "values in all domains")
    relations = {key: _relation(document, each, file) for key, each in _by_name(document, elements["relation"]).items()}
    vocabulary = Vocabulary(variables)
    constraints = [_constraint(document, each, relations, vocabulary) for each in elements["constraint"]]
    return ConstraintFile(variables, constraints)


def _elements(document: Document) -> dict[str, list[Element]]:
    if document.root.get("format", "").startswith("XCSP3"):
        raise document.error("this is XCSP3, and only XCSP 2.1 is supported", document.root)
    sections = document.children(document.root, ["presentation", "predicates", "functions", *_SECTIONS])
    for element in sections["presentation"]:
        if (kind := element.get("type", "CSP").strip()).upper() != "CSP":
            raise document.error(f"soft and quantified constraints (type {quote(kind)}) {_ONLY_TABLES}", element)
    for tag, noun in [("predicates", "predicates"), ("functions", "soft constraints' functions")]:
        for element in (element for section in sections[tag] for element in section):
            raise document.error(f"{noun} such as {quote(element.get('name', ''))} {_ONLY_TABLES}", element)
    return {
        tag: [element for section in sections[plural] for element in document.children(section, [tag])[tag]]
        for plural, tag in _SECTIONS.items()
    }


def _by_name(document: Document, elements: Sequence[Element]) -> dict[str, Element]:
    named: dict[str, Element] = {}
    for element in elements:
        with document.at(element):
            if named.setdefault(key := name(document.attribute(element, "name")), element) is not element:
                raise InputError(f"the {element.tag} {quote(key)} is repeated")
    return named


def _referenced(document: Document, element: Element, attribute: str, known: dict[str, T]) -> T:
    if (key := unicodedata.normalize("NFC", document.attribute(element, attribute))) not in known:
        noun = "domain" if attribute == "domain" else "relation"
        raise document.error(no_such(noun, key, known), element)
    return known[key]


def _domain(document: Document, element: Element) -> tuple[str, ...]:
    values: list[str] = []
    with document.at(element):
        for word in document.content(element).split():
            span = _RANGE.fullmatch(word)
            size = int(span[2]) - int(span[1]) + 1 if span else 1
            if size < 1:
                raise InputError(f"the range {word} is empty")
            if span and any(str(int(end)) != end for end in span.groups()):
                raise InputError(f"the range {word} is ambiguous, as 01 and 1 are different values; list its values")
            limits.enforce(len(values) + size, limits.DOMAIN_VALUES, "values in a domain")
            values += map(str, range(int(span[1]), int(span[2]) + 1)) if span else [word]
        if not values:
            raise InputError("this domain has no values")
        return distinct_names(values, "value")


def _relation(document: Document, element: Element, file: str) -> _Relation:
    checkpoint()
    label = f"relation {quote(element.get('name', ''))}"
    semantics, text = document.attribute(element, "semantics"), document.content(element)
    if semantics == "soft":
        raise document.error(f"soft constraints such as {label} {_ONLY_TABLES}", element)
    if semantics not in ("supports", "conflicts"):
        raise document.error(
            f"unknown semantics {quote(semantics)}{suggest(semantics, ['supports', 'conflicts'])}", element
        )
    text = unicodedata.normalize("NFC", text).strip("| \t\n")
    words = text.replace("|", " | ").split()
    stated = element.get("arity", "").strip()
    arity = int(stated) if re.fullmatch(r"[1-9][0-9]{0,5}", stated) else len(text.partition("|")[0].split()) or 1
    tuples = text.count("|") + bool(text)
    with document.at(element):
        limits.enforce(tuples, limits.CONSTRAINT_ROWS, "tuples in a constraint")
        if words and (len(words) + 1 != tuples * (arity + 1) or set(words[arity :: arity + 1]) - {"|"}):
            number, size = next(
                (i, len(t.split())) for i, t in enumerate(text.split("|"), 1) if len(t.split()) != arity
            )
            raise InputError(f"tuple {number} of {label} has {count(size, 'value')}, but its arity is {arity}")
    if element.get("nbTuples", str(tuples)).strip() != str(tuples):
        cause = f"{label} has {count(tuples, 'tuple')}, not the number that nbTuples gives"
        warn(cause, file, document.place(element))
    columns = [words[index :: arity + 1] for index in range(arity)] if words else []
    return _Relation(semantics == "supports", tuple(zip(*columns, strict=True)), list(map(set, columns)))


def _constraint(
    document: Document, element: Element, relations: dict[str, _Relation], vocabulary: Vocabulary
) -> TableConstraint:
    if (reference := document.attribute(element, "reference")).startswith("global:"):
        raise document.error(f"global constraints such as {quote(reference)} {_ONLY_TABLES}", element)
    relation = _referenced(document, element, "reference", relations)
    document.content(element)
    with document.at(element):
        scope = vocabulary.variables(document.attribute(element, "scope").split())
        label = name(text) if (text := element.get("name", "").strip()) else None
        if (rows := relation.rows) and len(rows[0]) != len(scope):
            has, needs = count(len(scope), "variable"), count(len(rows[0]), "value")
            raise InputError(f"the scope has {has}, but the tuples of {quote(reference)} have {needs}")
    sets = [vocabulary.sets[variable] for variable in scope]
    if not all(map(frozenset.issuperset, sets, relation.columns)):
        # Relations are shared between domains, so values outside this one are ordinary; they never match.
        rows = tuple(row for row in rows if all(map(frozenset.__contains__, sets, row)))
    return TableConstraint(scope, rows, relation.allowed, label)
