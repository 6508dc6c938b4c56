"""A column of a spreadsheet whose variable already has values, from a declaration or from an earlier file."""

from collections.abc import Mapping, Sequence

from qpref_asp.model.columns.domains import column_of
from qpref_asp.model.columns.pairing import counterparts
from qpref_asp.model.columns.sheet import SheetColumn
from qpref_asp.model.numbers import EMPTY
from qpref_asp.model.spelling import text_name

STRANGER = ""
"""Stands for a value that the variable lacks. No name is empty."""


def joined_names(column: SheetColumn, domain: tuple[str, ...]) -> Sequence[str]:
    """Return for each text of the column the value of the domain that it stands for, or `STRANGER`."""
    target = column_of(column.name, domain)
    texts = list(map(text_name, column.texts))
    # Where a column's numerals have a unit, the same text elsewhere may have another size.
    goes_by_text = not target.has_header or target.numeral_scale is None
    if goes_by_text and target.members.issuperset(texts):
        return texts

    column.warn()
    equals: Mapping[str, Sequence[str]] = counterparts(target, column)
    names = []
    for text, value in zip(texts, column.names, strict=True):
        if goes_by_text and text in target.members:
            names.append(text)
        elif value in equals:
            names.append(equals[value][0])
        else:
            names.append(EMPTY if value == EMPTY and EMPTY in target.members else STRANGER)
    return names
