"""Statements of preference and of importance, as their author gave them, and the checks that normalise them."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import msgspec

from qpref_asp.errors import InputError, inside, quote, suggest
from qpref_asp.model.columns.declared import scale_of
from qpref_asp.model.derived.aims import DIRECTIONS, Aim, SizeOrder, nearest, target_of
from qpref_asp.model.derived.totals import UnlistedValues, never_listed
from qpref_asp.model.names import Assignment, Condition, Domains, name, written, written_condition
from qpref_asp.model.numbers import EMPTY, Amount, exact, has_decimals, number, numeral
from qpref_asp.model.orders import Chain, Order, join
from qpref_asp.model.shown import Brief
from qpref_asp.model.sizes.notation import COMMA
from qpref_asp.model.sizes.scales import Scale
from qpref_asp.model.vocabulary import Vocabulary

When = Mapping[str, str | Sequence[str]]
"""A condition as it is stated: for each parent a value, or a list that means "one of"."""

_NAME_TYPES = frozenset([str, int, bool])
"""The types that a single value may be given as."""


def condition_of(when: When) -> dict[str, Sequence[str]]:
    """Return a stated condition with a sequence of values for every parent."""
    return {parent: (test,) if isinstance(test, str) else test for parent, test in when.items()}


def can_hold(condition: Condition, assignment: Assignment) -> bool:
    """Check that no value of the assignment, which may be partial, goes against the condition."""
    return all(assignment[parent] in values for parent, values in condition.items() if parent in assignment)


def _written_if(when: When) -> str:
    return f" if {written_condition(condition_of(when))}" if when else ""


class Statement(Brief, msgspec.Struct, frozen=True):
    """A preference over the values of one variable.

    Where every entry of `when` holds, the values in `order` go from best to worst. In `when`, a list means "one of".

    In `order`, a list is a tie, and None ties all the values that it doesn't name. For sizes it may be "lowest",
    "highest" or, say, "nearest 50". In a theory, a better value wins whatever happens to the variables in `regardless`.

    >>> import qpref_asp as q
    >>> print(q.Statement("wine", ["white", ["red", "rosé"], None], when={"main": "fish"}))
    wine: white > red = rosé > others if main = fish
    """

    variable: str
    order: Sequence[Any]
    when: When = {}
    regardless: Sequence[str] = ()

    def __str__(self) -> str:
        text = f"{written(self.variable)}: {_written_order(self.order)}{_written_if(self.when)}"
        if self.regardless:
            text += f" regardless of {', '.join(map(written, self.regardless))}"
        return text

    @property
    def condition(self) -> dict[str, Sequence[str]]:
        """Return `when` with a sequence of values for every parent."""
        return condition_of(self.when)

    def chain(self, domains: Domains) -> Chain:
        """Return the order spelled out: a tuple of tied values for each rank, from best to worst."""
        order = self.order
        if isinstance(order, str):
            return _chain_by_size(self.variable, order, domains)
        if None in order:
            return _chain_with_others(order, domains[self.variable])
        return tuple([(entry,) if type(entry) is str else tuple(entry) for entry in order])

    def applies(self, assignment: Assignment) -> bool:
        """Check whether the condition can hold, given these values."""
        return can_hold(self.condition, assignment)

    def given(self, assignment: Assignment) -> "Statement":
        """Return the statement without the assigned variables in `when` and `regardless`."""
        when = {parent: test for parent, test in self.when.items() if parent not in assignment}
        regardless = tuple(other for other in self.regardless if other not in assignment)
        return Statement(self.variable, self.order, when, regardless)


class Importance(msgspec.Struct, frozen=True):
    """A ranking of variables: where `when` holds, each variable in `order` matters more than all that follow it.

    >>> import qpref_asp as q
    >>> print(q.Importance(["parking", "distance"], when={"car": "yes"}))
    importance parking > distance if car = yes
    """

    order: Sequence[str]
    when: When = {}

    def __str__(self) -> str:
        return f"importance {' > '.join(map(written, self.order))}{_written_if(self.when)}"

    @property
    def condition(self) -> dict[str, Sequence[str]]:
        """Return `when` with a sequence of values for every parent."""
        return condition_of(self.when)


def _tier(entry: str | Sequence[str]) -> tuple[str, ...]:
    """Return the values that one entry of an order ties: those of a list, or a single one."""
    if isinstance(entry, list | tuple):
        return tuple(entry)
    return (entry,)  # type: ignore[return-value]


def _written_order(order: Sequence[Any]) -> str:
    """Return an order as the text format spells it."""
    if isinstance(order, str):
        target = target_of(order)
        return order if target is None else nearest(written(target))
    tiers = []
    for entry in order:
        if entry is None:
            tiers.append("others")
        else:
            tiers.append(" = ".join(map(written, _tier(entry))))
    return " > ".join(tiers)


def _chain_by_size(variable: str, order: str, domains: Domains) -> Chain:
    """Return the chain for "lowest", "highest" or "nearest". Equal sizes are tied, and an empty cell comes last."""
    if isinstance(domains[variable], UnlistedValues):
        return ()
    target = target_of(order)
    scale = scale_of(variable, domains, only_to_order=target is None)
    if target is not None:
        tiers = scale.tiers_around(_target_amount(variable, target, scale))
    else:
        tiers = scale.tiers if order == "lowest" else scale.tiers[::-1]
    return (*tiers, (EMPTY,)) if EMPTY in domains[variable] else tiers


def _target_amount(variable: str, target: str, scale: Scale) -> Fraction:
    """Return the size that `nearest` aims at, in the unit of the variable's scale."""
    amount: Amount | None = number(target) if scale.is_plain else None
    if amount is None and scale.notation.type != "version":
        from qpref_asp.model.sizes.literals import literal_amount

        amount = literal_amount(target, scale)
    if not isinstance(amount, Fraction):
        unit = f" in {scale.unit.name}" if scale.unit.name and scale.notation.type == "number" else ""
        raise InputError(f"{variable} is a {scale.notation.type}{unit}, so it has no distance from {quote(target)}")
    return amount


def _chain_with_others(order: Sequence[Any], domain: Sequence[str]) -> Chain:
    """Return the chain of an order in which None stands for the values that it doesn't name, if there are any."""
    named: set[str] = set()
    for entry in order:
        if entry is not None:
            named.update(_tier(entry))
    others = tuple(value for value in domain if value not in named)
    tiers = [others if entry is None else _tier(entry) for entry in order]
    return tuple(tier for tier in tiers if tier)


def joined_order(variable: str, statements: Iterable[Statement], domains: Domains) -> Order:
    """Return the order that some statements on the variable give together."""
    if isinstance(domains[variable], UnlistedValues):
        return SizeOrder(tuple(sorted({Aim.of(str(statement.order)) for statement in statements})))
    return join(domains[variable], tuple([statement.chain(domains) for statement in statements]))


def order_of(chain: Chain) -> tuple[Any, ...]:
    """Return a chain as a statement's `order`, in which a value that is tied with no other stands bare."""
    return tuple(tier if len(tier) > 1 else tier[0] for tier in chain)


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
    if isinstance(order, Mapping) and order.keys() == {"nearest"}:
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
    amount = _target_amount(variable, name(target), scale)
    is_plain = column.numeral_scale is not None and scale.notation.style != COMMA and has_decimals(amount.denominator)
    return nearest(numeral(amount) if is_plain else name(target))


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
            tier = vocabulary.values(variable, _tier(entry))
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


def restricted_statements(statements: Iterable[Statement], assignment: Assignment) -> list[Statement]:
    """Return what the statements say about the other variables once these have their values."""
    restricted = []
    for statement in statements:
        if statement.variable not in assignment and statement.applies(assignment):
            restricted.append(statement.given(assignment))
    return restricted


def without_own_condition(statement: Statement, domains: Domains) -> list[Statement]:
    """Return statements that allow the same flips as one whose condition tests the variable that it orders.

    Such a test only says from which values the flips start. So each of those values keeps its ties, and gets a
    statement for each value that is better.
    """
    variable = statement.variable
    chain = statement.chain(domains)
    starts = set(statement.condition[variable])
    chains: list[Chain] = [(tier,) for tier in chain if tier[0] in starts]
    better_values: list[str] = []
    for tier in chain:
        if tier[0] in starts:
            chains.extend(((better,), tier) for better in better_values)
        better_values.extend(tier)
    when = {parent: test for parent, test in statement.when.items() if parent != variable}
    return [Statement(variable, order_of(each), when, statement.regardless) for each in chains]


def named_variables(parts: Mapping[str, Sequence[Any]]) -> Iterator[str]:
    """Yield, as they are written, the variables that an instance's statements, importance and nodes name."""
    nodes = parts.get("nodes", ())
    yield from (node.variable for node in nodes)
    for statement in itertools.chain(parts.get("preferences", ()), *(node.preferences for node in nodes)):
        yield from (statement.variable, *statement.when, *statement.regardless)
    for chain in parts.get("importance", ()):
        yield from (*chain.order, *chain.when) if isinstance(chain, Importance) else chain
