"""Checks the names in statements of preference, and brings the statements into their normal form."""

from collections.abc import Mapping, Sequence
from typing import Any

from qpref_asp.errors import InputError, inside, quote, suggest
from qpref_asp.model.derived.aims import DIRECTIONS, nearest, target_of
from qpref_asp.model.derived.totals import never_listed
from qpref_asp.model.names import name, written
from qpref_asp.model.numbers import EMPTY, exact, has_decimals, numeral
from qpref_asp.model.statements import Statement, When, target_amount, tier_of
from qpref_asp.model.vocabulary import Vocabulary

_NAME_TYPES = frozenset([str, int, bool])
"""The types that a single value may be given as."""


def checked_statements(statements: Sequence[Statement], vocabulary: Vocabulary) -> tuple[Statement, ...]:
    """Check the statements' names, and return their normal forms: a list is a tuple, and one of one value is bare."""
    checked: list[Statement] = []
    # Large nets spend much of their time here, so the field for an error's location is kept in a variable, and not in
    # a context manager.
    field = ""
    try:
        for statement in statements:
            field = "variable"
            variable = vocabulary.variable(statement.variable)
            field = "order"
            order = _checked_order(variable, statement.order, vocabulary)
            field = "when"
            when = checked_when(statement.when, vocabulary) if statement.when else {}
            field = "regardless"
            regardless = vocabulary.variables(statement.regardless) if statement.regardless else ()
            if variable in regardless:
                raise InputError(f"a statement on {variable} can't be regardless of {variable}")
            checked.append(Statement(variable, order, when, regardless))
    except InputError as error:
        error.location = ("preferences", len(checked), field, *error.location)
        raise
    return tuple(checked)


def _checked_order(variable: str, order: Any, vocabulary: Vocabulary) -> Sequence[Any]:
    """Check a statement's order, and return its normal form."""
    # Nearly every order is a list, and the test for a Mapping is slow.
    if not isinstance(order, list) and isinstance(order, Mapping) and order.keys() == {"nearest"}:
        target = order["nearest"]
        order = nearest(target if isinstance(target, str) else numeral(exact(target)))
    if isinstance(order, str):
        return _checked_order_by_size(variable, order, vocabulary)
    if vocabulary.is_derived(variable):
        raise never_listed(variable, "its order is `lowest`, `highest` or `nearest` and a number")
    if _NAME_TYPES.issuperset(map(type, order)):
        return vocabulary.values(variable, order)
    return _checked_order_with_ties(variable, order, vocabulary)


def _checked_order_by_size(variable: str, order: str, vocabulary: Vocabulary) -> str:
    """Check "lowest", "highest" or "nearest". Where the values are plain numerals, the target becomes one too."""
    target = target_of(order)
    if target is None and order not in DIRECTIONS:
        raise InputError(f"expected a list of values, not the text {quote(order)}{suggest(order, DIRECTIONS)}")
    total = vocabulary.total(variable)
    if total is not None:
        if target == EMPTY:
            raise InputError(f"{variable} has no distance from {quote(target)}")
        return order if target is None else nearest(total.value_named(name(target)))
    column = vocabulary.column(variable)
    scale = column.scale(only_to_order=target is None)  # raises if some value has no size
    if target is None:
        return order
    amount = target_amount(variable, name(target), scale)
    is_plain = column.numeral_scale is not None and not scale.notation.has_decimal_comma
    return nearest(numeral(amount) if is_plain and has_decimals(amount.denominator) else name(target))


def _checked_order_with_ties(variable: str, order: Sequence[Any], vocabulary: Vocabulary) -> Sequence[Any]:
    """Check an order that has lists or None among its entries, and return its normal form."""
    entries: list[Any] = []
    named: set[str] = set()
    for index, entry in enumerate(order):
        with inside(index):
            if entry is None:
                if None in entries:
                    raise InputError("`others` is repeated")
                entries.append(None)
                continue
            tier = vocabulary.values(variable, tier_of(entry))
            repeated = [value for value in tier if value in named]
            if repeated:
                raise InputError(f"the value {quote(repeated[0])} is repeated")
        named.update(tier)
        entries.append(tier[0] if len(tier) == 1 else tier)
    return tuple(entries)


def checked_when(when: When, vocabulary: Vocabulary) -> When:
    """Check the names in a condition, and return its normal form."""
    checked: dict[str, str | Sequence[str]] = {}
    for raw_parent, test in when.items():
        # Nearly every test is a single value in normal form already, and needs none of the slower steps below.
        is_normal = type(test) is str and test in vocabulary.sets.get(raw_parent, ())
        if is_normal and raw_parent not in checked and raw_parent not in vocabulary.derived:
            checked[raw_parent] = test
            continue
        with inside(raw_parent):
            parent = vocabulary.variable(raw_parent)
            refuse_derived_parent(parent, vocabulary)
            if parent in checked:
                raise InputError(f"the condition names {parent} twice")
            raw_values = [test] if isinstance(test, str | int) else test
            values = vocabulary.tested_values(parent, raw_values)
        checked[parent] = values[0] if len(values) == 1 else values
    return checked


def refuse_derived_parent(variable: str, vocabulary: Vocabulary) -> None:
    """Refuse a derived variable in a condition, or as one that a tree branches on."""
    if vocabulary.is_derived(variable):
        way = f"declare `variable low: true, false`, tie it with `constraint low <-> {written(variable)} <= ...`"
        raise InputError(f"{variable} is derived, so it can't be a parent or be branched on; {way}, and test that")
