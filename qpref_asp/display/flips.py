"""Puts flips into words, each with the statements that allow it."""

from collections.abc import Iterable, Iterator

from qpref_asp.display.layout import Block, Table
from qpref_asp.errors import shortened
from qpref_asp.model import tables
from qpref_asp.model.flips import Flip
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.listing import values_in, with_listed_totals
from qpref_asp.model.names import Assignment, written
from qpref_asp.model.statements import Importance, Statement

_YOUR_ENCODINGS = "your encodings"
"""The reason for a flip that no statement allows. Changed encodings may allow any."""
_MOST_CHARACTERS = 200
"""The longest that a statement is quoted as it stands."""
_MOST_ABRIDGED_CHARACTERS = 300
"""The longest that a statement is quoted as the reason why one value is preferred to another."""
_MOST_VALUES = 12
"""In such a reason, an order of more values than this is cut down to those two."""


def flip_lines(net: Net, flips: Iterable[Flip], start: Assignment) -> Iterator[Block]:
    """Yield a table of the flips from the start: what each changes, and by which statements."""
    flips = list(flips)
    net = with_listed_totals(net, values_in(net, start, *(flip.changes for flip in flips)))
    outcome = dict(start)
    rows = []
    for number, flip in enumerate(flips, 1):
        rows.append((str(number), _written_changes(flip, outcome), _reason_for_flip(net, flip, outcome)))
        outcome |= flip.changes
    yield Table(["flip", "change", "by"], rows, form="{:>3}. {}   by {}")


def _written_changes(flip: Flip, outcome: Assignment) -> str:
    """Return the flip as "a: x -> y", followed by what changes with it."""
    changes = []
    for variable, value in flip.changes.items():
        changes.append(f"{written(variable)}: {written(outcome[variable])} -> {written(value)}")
    main_change, *others = changes
    if others:
        return f"{main_change} (and {', '.join(others)})"
    return main_change


def _reason_for_flip(net: Net, flip: Flip, outcome: Assignment) -> str:
    """Return the statements that allow the flip from the outcome, or "your encodings" if none do."""
    if flip.others:
        # Only a leap will do: a statement that merely orders the values lets nothing else change.
        for leap in net.leaps(flip.variable):
            if leap.allows(outcome, flip):
                return " with ".join(f"`{written_statement(statement)}`" for statement in leap.because)
        return _YOUR_ENCODINGS
    if not net.allows(outcome, flip):
        return _YOUR_ENCODINGS
    table = net.tables[flip.variable]
    return reason_for_preference(net, table, outcome, flip.value, outcome[flip.variable])


def reason_for_preference(instance: Instance, table: tables.Table, outcome: Assignment, better: str, worse: str) -> str:
    """Return the statement that orders or ties two values in the outcome, or the statements that do so together.

    The table must hold the better value to be at least as good as the worse.
    """
    order = table.order(outcome)
    between = {value for value in order.values if order.allows(value, worse) and order.allows(better, value)}
    contributing = []
    for statement in table.statements:
        if not statement.applies(outcome):
            continue
        places = _places_of_values(instance, statement)
        if better in places and worse in places and places[better] <= places[worse]:
            return f"`{_abridged(statement, better, worse)}`"
        if len(between & places.keys()) > 1:  # it gives a step on the way from one to the other
            contributing.append(statement)
    return " with ".join(f"`{_abridged(statement, better, worse)}`" for statement in contributing)


def _places_of_values(instance: Instance, statement: Statement) -> dict[str, int]:
    """Return the place of each value that the statement orders. The best has 0, and tied values share one."""
    places = {}
    for place, tier in enumerate(statement.chain(instance.variables)):
        for value in tier:
            places[value] = place
    return places


def written_statement(statement: Statement | Importance) -> str:
    """Return a statement as it is typed, cut short if it is very long."""
    return shortened(str(statement), _MOST_CHARACTERS)


def _abridged(statement: Statement, better: str, worse: str) -> str:
    """Return a statement as it is typed, but of a long order only the two values in question."""
    order = statement.order
    if len(order) > _MOST_VALUES and better in order and worse in order:
        statement = Statement(statement.variable, [better, worse], statement.when, statement.regardless)
    return shortened(str(statement), _MOST_ABRIDGED_CHARACTERS)
