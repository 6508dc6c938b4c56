"""Reads the `NETWORK` XML of iPrefR, on its own or inside `BIF`."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from qpref_asp.errors import Location, no_such, quote
from qpref_asp.formats.common import Context, chains, placing
from qpref_asp.formats.crisner.nets import condition, net_or_theory
from qpref_asp.formats.xml_syntax import Document
from qpref_asp.model.instance import Instance
from qpref_asp.model.statements import Statement
from qpref_asp.source import Source


def read_instance(source: Source, context: Context) -> Instance:
    document = Document(source.text())
    if (network := document.root).tag == "BIF":
        network = document.one(network, document.children(network, ["NETWORK"]), "NETWORK")
    groups = document.children(network, ["NAME", "PROPERTY", "VARIABLE", "CONDITIONAL-PREFERENCE", "REL-IMP"])
    marks: dict[Location, Element] = {(): network}
    variables: dict[str, list[str]] = {}
    for element in groups["VARIABLE"]:
        parts = document.children(element, ["NAME", "OUTCOME", "PROPERTY"])
        if (variable := document.content(document.one(element, parts, "NAME"))) in variables:
            raise document.error(f"the variable {quote(variable)} is repeated", element)
        variables[variable], marks["variables", variable] = list(map(document.content, parts["OUTCOME"])), element

    def known(element: Element) -> str:
        if (variable := document.content(element)) not in variables:
            raise document.error(no_such("variable", variable, variables), element)
        return variable

    less_important: dict[str, dict[str, None]] = {variable: {} for variable in variables}
    for element in groups["REL-IMP"]:
        parts = document.children(element, ["IMP-VARIABLE", "IMP-THAN"])
        others = map(known, filter(document.content, parts["IMP-THAN"]))
        less_important[known(document.one(element, parts, "IMP-VARIABLE"))].update(dict.fromkeys(others))
    regardless = {variable: list(others) for variable, others in less_important.items()}
    statements: list[Statement] = []
    for element in groups["CONDITIONAL-PREFERENCE"]:
        parts = document.children(element, ["FOR", "GIVEN", "TABLE"])
        variable = known(document.one(element, parts, "FOR"))
        for given in filter(document.content, parts["GIVEN"]):
            known(given)
        for row in (row for table in parts["TABLE"] for row in document.children(table, ["CPTROW"])["CPTROW"]):
            for order, when in _row(document, row):
                marks["preferences", len(statements)] = row
                statements.append(Statement(variable, order, when, regardless[variable]))
    with placing(marks, document.place):
        return net_or_theory(variables, statements, context)


def _row(document: Document, row: Element) -> Iterator[tuple[list[str], dict[str, str]]]:
    """From `a=1,b=2` and `x>y,y>z`."""
    parts = document.children(row, ["PARENTVALUE", "PREFERENCE"])
    when = condition(
        document, ((each, text) for each in parts["PARENTVALUE"] for text in document.content(each).split(","))
    )
    texts = (text for each in parts["PREFERENCE"] for text in document.content(each).split(",") if text.strip())
    return ((order, when) for order in chains(list(map(str.strip, text.split(">"))) for text in texts))
