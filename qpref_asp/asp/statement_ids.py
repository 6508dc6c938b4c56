"""The identifiers under which the encodings get an instance's statements."""

from collections.abc import Iterable, Iterator, Sequence

from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.statements import Statement


def identified_statements(instance: Instance, *, as_stated: bool = False) -> Iterator[tuple[str, int | str, Statement]]:
    """Yield each statement as its table, its identifier and itself. A table is named by its variable or its node.

    Unless `as_stated`, one with a condition on its own variable is replaced by some that have none.
    """
    statements: Sequence[Statement] = instance.preferences
    given = instance.identifiers.statements
    if not as_stated and isinstance(instance, Net) and _some_condition_is_reflexive(statements):
        statements = [statement for table in instance.tables.values() for statement in table.statements]
        given = {}
    for identifier, statement in _identified(statements, given.get(None)):
        yield statement.variable, identifier, statement
    for node in instance.nodes:
        for identifier, statement in _identified(node.preferences, given.get(node.id)):
            yield node.id, identifier, statement


def _some_condition_is_reflexive(statements: Iterable[Statement]) -> bool:
    """Tell whether a statement has a condition on the variable that it orders."""
    return any(statement.variable in statement.when for statement in statements)


def _identified(statements: Sequence[Statement], given: Sequence[str] | None) -> Iterable[tuple[int | str, Statement]]:
    """Return each statement with the identifier that its file gave it, or else with its number."""
    if given:
        return zip(given, statements, strict=True)
    return enumerate(statements, 1)
