"""Statements of preference and of importance, as their author gave them."""

import functools
import itertools
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import msgspec

from qpref_asp.errors import InputError, quote
from qpref_asp.model.columns.domains import scale_of
from qpref_asp.model.derived.aims import Aim, SizeOrder, nearest, target_of
from qpref_asp.model.derived.totals import UnlistedValues
from qpref_asp.model.names import Assignment, Condition, Domains, written, written_condition
from qpref_asp.model.numbers import EMPTY, Amount, number
from qpref_asp.model.orders import Chain, Order, join
from qpref_asp.model.shown import Brief

if TYPE_CHECKING:
    from qpref_asp.model.sizes.scales import Scale

When = Mapping[str, str | Sequence[str]]
"""A condition as it is stated: for each parent a value, or a list that means "one of"."""

_CACHED_ORDERS = 1024
"""How many joined orders are kept. The tables of a large net state the same few again and again."""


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
        return _chain_of_list(order, domains[self.variable])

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


def tier_of(entry: str | Sequence[str]) -> tuple[str, ...]:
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
            tiers.append(" = ".join(map(written, tier_of(entry))))
    return " > ".join(tiers)


def _chain_by_size(variable: str, order: str, domains: Domains) -> Chain:
    """Return the chain for "lowest", "highest" or "nearest". Equal sizes are tied, and an empty cell comes last."""
    if isinstance(domains[variable], UnlistedValues):
        return ()
    target = target_of(order)
    scale = scale_of(variable, domains, only_to_order=target is None)
    if target is not None:
        tiers = scale.tiers_around(target_amount(variable, target, scale))
    else:
        tiers = scale.tiers if order == "lowest" else scale.tiers[::-1]
    return (*tiers, (EMPTY,)) if EMPTY in domains[variable] else tiers


def target_amount(variable: str, target: str, scale: "Scale") -> Fraction:
    """Return the size that `nearest` aims at, in the unit of the variable's scale."""
    amount: Amount | None = number(target) if scale.is_plain else None
    if amount is None and scale.notation.type != "version":
        from qpref_asp.model.sizes.literals import literal_amount

        amount = literal_amount(target, scale)
    if not isinstance(amount, Fraction):
        unit = f" in {scale.unit.name}" if scale.unit.name and scale.notation.type == "number" else ""
        raise InputError(f"{variable} is a {scale.notation.type}{unit}, so it has no distance from {quote(target)}")
    return amount


def _chain_of_list(order: Sequence[Any], domain: Sequence[str]) -> Chain:
    """Return the chain of an order that lists values."""
    if None in order:
        return _chain_with_others(order, domain)
    return tuple([(entry,) if type(entry) is str else tuple(entry) for entry in order])


def _chain_with_others(order: Sequence[Any], domain: Sequence[str]) -> Chain:
    """Return the chain of an order in which None stands for the values that it doesn't name, if there are any."""
    named: set[str] = set()
    for entry in order:
        if entry is not None:
            named.update(tier_of(entry))
    others = tuple(value for value in domain if value not in named)
    tiers = [others if entry is None else tier_of(entry) for entry in order]
    return tuple(tier for tier in tiers if tier)


def joined_order(variable: str, statements: Collection[Statement], domains: Domains) -> Order:
    """Return the order that some statements on the variable give together."""
    if isinstance(domains[variable], UnlistedValues):
        return SizeOrder(tuple(sorted({Aim.of(str(statement.order)) for statement in statements})))
    domain = domains[variable]
    orders = tuple([statement.order for statement in statements])
    # A spreadsheet's column is no plain tuple, and the cache would keep it alive, however large.
    if type(domain) is tuple and str not in map(type, orders):
        return _joined_lists(domain, orders)
    return join(domain, tuple([statement.chain(domains) for statement in statements]))


@functools.lru_cache(_CACHED_ORDERS)
def _joined_lists(domain: tuple[str, ...], orders: tuple[Sequence[Any], ...]) -> Order:
    """Return the order that some lists of values give together."""
    return join(domain, tuple([_chain_of_list(order, domain) for order in orders]))


def order_of(chain: Chain) -> tuple[Any, ...]:
    """Return a chain as a statement's `order`, in which a value that is tied with no other stands bare."""
    return tuple(tier if len(tier) > 1 else tier[0] for tier in chain)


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
