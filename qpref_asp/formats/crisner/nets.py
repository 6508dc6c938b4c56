"""Reads the nets of CRISNER and GenCPnet."""

import functools
from collections.abc import Iterable
from contextlib import suppress
from xml.etree.ElementTree import Element

from qpref_asp import budget
from qpref_asp.errors import InputError, Location, inside, quote
from qpref_asp.formats.common import Context, chains, placing
from qpref_asp.formats.xml_syntax import Document
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.cp_net import CPNet
from qpref_asp.model.kinds.cp_theory import CPTheory
from qpref_asp.model.statements import Statement
from qpref_asp.source import Source

NET, QUERY = "PREFERENCE-SPECIFICATION", "PREFERENCE-QUERY"
VARIABLE, STATEMENT = "PREFERENCE-VARIABLE", "PREFERENCE-STATEMENT"
_PARTS = ("STATEMENT-ID", "ID", VARIABLE, "CONDITION", "PREFERENCE", "REGARDLESS-OF")
_CACHED_TEXTS = 512
"""The rows of tables repeat the same few tests and orders, so each text is split once."""
_FEW = 16
"""Up to this many tests, a statement costs no more than a constant times its own element."""


def read_instance(source: Source, context: Context) -> Instance:
    document = Document(source.text())
    if (tag := document.root.tag) == QUERY:
        raise document.error(
            "this is a query, not an instance; give it alone to `qpref dominates` or `qpref check`", document.root
        )
    if tag != NET:
        raise document.error(f"an instance in XML has the root <{NET}> or <NETWORK>, not <{tag}>", document.root)
    groups = document.children(document.root, [VARIABLE, STATEMENT, "FILE-NAME", "prefSpecFileName"])
    marks: dict[Location, Element] = {(): document.root}
    variables: dict[str, list[str]] = {}
    for element in groups[VARIABLE]:
        parts = document.children(element, ["VARIABLE-NAME", "DOMAIN-VALUE"])
        if (variable := document.content(document.one(element, parts, "VARIABLE-NAME"))) in variables:
            raise document.error(f"the variable {quote(variable)} is repeated", element)
        variables[variable] = list(map(document.content, parts["DOMAIN-VALUE"]))
        marks["variables", variable] = element
        marks.update({("variables", variable, index): value for index, value in enumerate(parts["DOMAIN-VALUE"])})
    statements: list[Statement] = []
    for element in groups[STATEMENT]:
        for statement in _statements(document, element, variables):
            marks["preferences", len(statements)] = element
            statements.append(statement)
    with placing(marks, document.place):
        return net_or_theory(variables, statements, context)


def net_or_theory(variables: dict[str, list[str]], statements: list[Statement], context: Context) -> Instance:
    """A CP-net if it can be one."""
    context.declare(variables, {})
    for index, statement in enumerate(statements):
        # One element's condition and `regardless` are repeated for each of its orders.
        if len(statement.when) + len(statement.regardless) > _FEW:
            with inside("preferences", index):
                budget.spend_values(len(statement.when) + len(statement.regardless))
    with suppress(InputError):
        return context.build(CPNet, {"preferences": statements})
    return context.build(CPTheory, {"preferences": statements})


def condition(document: Document, tests: Iterable[tuple[Element, str]]) -> dict[str, str]:
    """Return the value of each parent, given elements with their texts VARIABLE=VALUE."""
    when: dict[str, str] = {}
    for element, text in tests:
        parent, equals, value = _split_test(text)
        if not parent and not equals:
            continue
        if not equals:
            raise document.error(f"expected VARIABLE=VALUE, not {quote(text)}", element)
        if when.setdefault(parent, value) != value:
            raise document.error(f"the conditions name {parent} twice", element)
    return when


def _statements(document: Document, element: Element, variables: dict[str, list[str]]) -> list[Statement]:
    """Return a statement for each chain that the element's pairs form."""
    parts = document.children(element, _PARTS)
    regardless: list[str] = []
    if parts["REGARDLESS-OF"]:
        regardless += dict.fromkeys(filter(None, map(document.content, parts["REGARDLESS-OF"])))
    variable = document.content(document.one(element, parts, VARIABLE))
    when = condition(document, [(each, document.content(each)) for each in parts["CONDITION"]])
    orders = _orders(tuple(map(document.content, parts["PREFERENCE"])))
    if not orders:
        # Without a pair it only names parents, as a statement that lists one value does.
        return [Statement(variable, variables.get(variable, [variable])[:1], when, regardless)]
    return [Statement(variable, order, when, regardless) for order in orders]


@functools.lru_cache(_CACHED_TEXTS)
def _split_test(text: str) -> tuple[str, str, str]:
    parent, equals, value = text.partition("=")
    return parent.strip(), equals, value.strip()


@functools.lru_cache(_CACHED_TEXTS)
def _orders(texts: tuple[str, ...]) -> list[tuple[str, ...]]:
    """Return the chains that texts of the form BETTER:WORSE make up."""
    pairs = [[value.strip() for value in text.split(":")] for text in texts if text]
    return list(map(tuple, chains(pairs)))
