"""Dominance in words, so that a person can check it against the instance by hand."""

from collections.abc import Iterable, Iterator, Sequence

from qpref_asp.display.layout import Bad, Block, Good, Table, Title, indented
from qpref_asp.errors import count, shortened, some
from qpref_asp.model import tables
from qpref_asp.model.answers import Comparison, Dominance, Flip
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import Assignment, written, written_assignment
from qpref_asp.model.statements import Statement

_MOST_STATEMENTS = 40
_VERDICTS = {
    "better": "Better: the first outcome dominates the second.",
    "worse": "Worse: the second outcome dominates the first.",
    "equal": "Equal: they are the same outcome.",
    "equivalent": "Equivalent: each outcome is as good as the other.",
    "incomparable": "Incomparable: neither outcome dominates the other.",
}


def verdict(instance: Instance, answer: Dominance, better: Assignment, worse: Assignment) -> Iterator[Block]:
    if answer:
        yield Good("Yes: the first outcome dominates the second.")
    else:
        yield Bad("No: the first outcome does not dominate the second.")
    yield from dominance_lines(instance, answer, better, worse)


def comparison(instance: Instance, answer: Comparison, first: Assignment, second: Assignment) -> Iterator[Block]:
    yield Title(_VERDICTS[answer.relation])
    forward = dominance_lines(instance, answer.forward, first, second)
    if answer.backward is None:
        yield from forward if answer.relation != "equal" else ()
        return
    backward = dominance_lines(instance, answer.backward, second, first)
    if answer.relation == "worse":
        yield from backward
    elif answer.relation == "equivalent":
        yield from ["The first dominates the second:", *indented(forward), "And the reverse:", *indented(backward)]
    else:
        yield from ["The first is not better:", *indented(forward), "Nor is the second:", *indented(backward)]


def dominance_lines(instance: Instance, answer: Dominance, better: Assignment, worse: Assignment) -> Iterator[Block]:
    if answer.reason == "equal":
        yield "The outcomes are equal, and dominance is strict."
    elif answer.reason == "tied":
        yield f"They differ only in tied values: those of {some(x for x in better if better[x] != worse[x])}."
    elif answer.reason == "encodings":
        yield "Your encodings decide so."
    elif answer.variable:
        yield from _variable_lines(instance, answer.variable, answer, better, worse)
    elif isinstance(instance, Net) and answer.reason == "flips":
        fewest = ", the fewest possible" * answer.shortest
        yield f"From the worse outcome to the better in {count(len(answer.flips), 'improving flip')}{fewest}:"
        yield from flip_lines(instance, answer.flips, worse)
    elif isinstance(instance, Net):
        yield from _core_lines(instance, answer, better, worse)


def flip_lines(net: Net, flips: Iterable[Flip], start: Assignment) -> Iterator[Block]:
    now, rows = dict(start), []
    for number, flip in enumerate(flips, 1):
        changes = [f"{written(x)}: {written(now[x])} -> {written(value)}" for x, value in flip.changes.items()]
        leap = next((leap for leap in net.leaps(flip.variable) if flip.others and leap.allows(now, flip)), None)
        if leap:
            because = " with ".join(f"`{shortened(str(each), 200)}`" for each in leap.because)
        else:
            because = _because(net, net.tables[flip.variable], now, flip.value, now[flip.variable])
        also = f" (and {', '.join(changes[1:])})" if flip.others else ""
        rows.append((str(number), changes[0] + also, because))
        now |= flip.changes
    yield Table(["flip", "change", "by"], rows, "{:>3}. {}   by {}")


def _core_lines(net: Net, answer: Dominance, better: Assignment, worse: Assignment) -> Iterator[Block]:
    core = answer.core or answer.part
    others = len(core) < len(net.variables)
    yield f"No improving flips lead there{f', even on {len(core)} of the variables alone' * others}:"
    yield f"  from {written_assignment({variable: worse[variable] for variable in core})}"
    yield f"  to   {written_assignment({variable: better[variable] for variable in core})}"
    if others:
        yield "That is so even if every other variable takes whatever value helps."
    if (stuck := answer.stuck) is None:
        return
    freers = {freer for variable in core for freer in net.freers(variable)}
    stated: list[object] = [s for s in net.preferences if s.variable in core or not set(core).isdisjoint(s.regardless)]
    stated += [chain for chain in net.chains if freers and not set(core).isdisjoint(chain.order[1:])]
    yield "Only these statements can change them:" if stated else "No statement can change them."
    yield from (f"  {shortened(str(each), 200)}" for each in stated[:_MOST_STATEMENTS])
    if len(stated) > _MOST_STATEMENTS:
        yield f"  and {len(stated) - _MOST_STATEMENTS:,} more"
    if stuck.count == 1:
        yield "None of them allows a flip at the start." if stated else ""
        return
    which = (
        "these" if stuck.count == len(stuck.nearest) else f"{stuck.count:,} combinations, of which these are nearest"
    )
    yield f"Flips get only to {which}:"
    rows = [[*row, some(x for x, v in zip(core, row, strict=True) if v != better[x])] for row in stuck.nearest]
    yield Table([*core, "still wrong"], rows)


def _variable_lines(
    instance: Instance, variable: str, answer: Dominance, better: Assignment, worse: Assignment
) -> Iterator[str]:
    index = None
    while (index := instance.next_stage(index, worse)) is not None:
        if (table := instance.stages[index].table).variable == variable:
            break
    if answer.reason == "importance":
        yield (
            f"{variable} decides: it is the most important variable on which they "
            f"differ{', ties aside' * instance.has_ties}."
        )
    else:
        yield f"{variable} fails the ordering test: the outcomes agree on all that its preference depends on."
    order, values = table.order(worse), (better[variable], worse[variable])
    high, low = values if order.prefers(*values) else values[::-1]
    if order.prefers(high, low):
        yield f"{written(high)} is preferred to {written(low)}, by {_because(instance, table, worse, high, low)}"
    else:
        yield f"There no statement orders {written(values[0])} and {written(values[1])}."


def _because(instance: Instance, table: tables.Table, outcome: Assignment, high: str, low: str) -> str:
    """The statement that orders or ties two values, or the statements that do so together."""
    if not (order := table.order(outcome)).allows(high, low):
        return "your encodings"
    between = {value for value in order.values if order.allows(value, low) and order.allows(high, value)}
    used: list[Statement] = []
    for statement in (statement for statement in table.statements if statement.applies(outcome)):
        place = {value: place for place, tier in enumerate(statement.chain(instance.variables)) for value in tier}
        if high in place and place[high] <= place.get(low, -1):
            return f"`{_abridged(statement, high, low)}`"
        used += [statement] * (len(between & place.keys()) > 1)
    return " with ".join(f"`{_abridged(statement, high, low)}`" for statement in used)


def _abridged(statement: Statement, high: str, low: str) -> str:
    order: Sequence[object] = statement.order
    if len(order) > 12 and high in order and low in order:
        order = [high, low]
    return shortened(str(Statement(statement.variable, order, statement.when, statement.regardless)), 300)
