"""Instances with less of their spreadsheets: fewer columns, or fewer rows."""

from collections.abc import Collection

from qpref_asp.model.instance import Kind
from qpref_asp.model.names import Condition
from qpref_asp.model.sheets import Sheet


def without_columns(instance: Kind, hidden: Collection[str]) -> Kind:
    """Return the projection of the instance: these columns, which nothing else may mention, are left out."""
    if not hidden:
        return instance
    constraints = [each.without(hidden) if isinstance(each, Sheet) else each for each in instance.constraints]
    auxiliary = {x: instance.vocabulary.domain(x) for x in instance.auxiliary_names if x not in hidden}
    return instance.replace(constraints=constraints, auxiliary=auxiliary)


def with_matching_rows(instance: Kind, condition: Condition) -> Kind:
    """Return the instance with only those rows of its spreadsheets that meet the condition."""
    constraints = [each.narrowed(condition) if isinstance(each, Sheet) else each for each in instance.constraints]
    return instance.replace(constraints=constraints)
