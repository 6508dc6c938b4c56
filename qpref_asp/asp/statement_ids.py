"""The identifiers under which the encodings get an instance's statements."""

from collections.abc import Iterable, Iterator, Sequence

from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.statements import Statement


def identified_statements(instance: Instance, *, as_stated: bool = False) -> Iterator[tuple[str, int | str, Statement]]:
    """Yield each statement after its table and its identifier.

    Unless `as_stated`, one with a condition on its own variable is replaced by some that have none.
    """
    statements: Sequence[Statement] = instance.preferences
    identifiers = instance.identifiers.statements
    if not as_stated and isinstance(instance, Net) and any(each.variable in each.when for each in statements):
        statements = [each for table in instance.tables.values() for each in table.statements]
        identifiers = {}
    for identifier, statement in _identified(statements, identifiers.get(None)):
        yield statement.variable, identifier, statement
    for node in instance.nodes:
        for identifier, statement in _identified(node.preferences, identifiers.get(node.id)):
            yield node.id, identifier, statement


def _identified(statements: Sequence[Statement], given: Sequence[str] | None) -> Iterable[tuple[int | str, Statement]]:
    """Return each statement with the identifier that its file gave it, or else with its number."""
    return zip(given, statements, strict=True) if given else enumerate(statements, 1)
