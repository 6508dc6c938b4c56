"""Gathers what a JSON document does with each name."""

from contextlib import suppress
from typing import Any

from qpref_asp.errors import InputError
from qpref_asp.formats.uses import Uses


def add_document(uses: Uses, document: Any) -> None:
    """Take in an instance or a constraint file, which has its shape already."""
    uses.add_declarations(document.variables)
    uses.add_attributes(document.attributes)
    for statement in getattr(document, "preferences", ()):
        uses.add_order(statement.variable, statement.order)
        uses.add_condition(statement.when)
        uses.add_variables(statement.regardless)
    for chain in getattr(document, "importance", ()):
        uses.add_variables(chain if isinstance(chain, list) else chain.order)
        uses.add_condition({} if isinstance(chain, list) else chain.when)
    for node in getattr(document, "nodes", ()):
        uses.add_values(node.variable, node.children or ())
        for statement in node.preferences:
            uses.add_order(node.variable, statement.order)
            uses.add_condition(statement.when)
    for constraint in document.constraints:
        uses.add_table(constraint.scope or (), constraint.allowed or constraint.forbidden or ())
        if constraint.formula is not None:
            from qpref_asp.formats.text.grammar import parse_formula

            with suppress(InputError):  # the reader reports it, with its place
                uses.add_formula(parse_formula(constraint.formula))
