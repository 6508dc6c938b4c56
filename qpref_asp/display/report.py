"""Puts what `check` found into plain words, with the paper's terms after them."""

import itertools
from collections.abc import Callable, Iterable, Iterator

from qpref_asp.display.layout import Bad, Block, Good, More, Notice, Title, and_more
from qpref_asp.display.outcomes import assignment_lines
from qpref_asp.display.theories import consistency_lines
from qpref_asp.errors import count
from qpref_asp.model.answers.report import Report
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net

_FEW = 8
"""How many items of a section are shown unasked."""


def size_line(instance: Instance) -> str:
    """Return a title with the instance's kind, and its numbers of variables and constraints."""
    constraints = count(len(instance.constraints), "constraint")
    if instance.lack_of_preferences:
        return Title(f"{count(len(instance.named_variables), 'variable')} and {constraints}, with no preferences")
    variables = count(len(instance.variables), "variable")
    if instance.auxiliary_names:
        variables += f" (and {len(instance.auxiliary_names):,} auxiliary)"
    return Title(f"{instance.kind} with {variables} and {constraints}")


def report_lines(instance: Instance, report: Report) -> Iterator[Block]:
    """Yield the whole report: feasibility, consistency and totality, then a net's arcs and pairs, then warnings."""
    yield size_line(instance)
    yield _feasibility_line(report)
    if not instance.lack_of_preferences:
        yield from _preference_lines(instance, report)
    yield from _section("Warnings", len(report.warnings), lambda: report.warnings, tone=Notice)
    if report.complete and not report.warnings:
        yield "No warnings."


def _preference_lines(instance: Instance, report: Report) -> Iterator[Block]:
    if report.consistent is None:
        yield Notice("Whether the preferences go round in a circle (inconsistent) is unknown.")
    elif isinstance(instance, Net):
        yield from consistency_lines(instance, report.cycle)
    yield from _total_order_lines(instance, report)
    # In a complete report, it isn't for lack of time that something is unknown.
    if report.complete and None in (report.consistent, report.total_order) and not instance.outcome_totals:
        yield "  Your encodings say which outcome is better, and qpref can't check the order that they give."
    if isinstance(instance, Net):
        yield from _arc_lines(instance, report)
        yield from _pair_lines(instance, report)


def _feasibility_line(report: Report) -> str:
    if report.feasible is None:
        return Notice("Whether any outcome meets the constraints (feasible) is unknown.")
    if report.feasible:
        return Good("Some outcome meets the constraints (feasible).")
    return Bad("No outcome meets the constraints (infeasible). `qpref explain` names those that conflict.")


def _total_order_lines(instance: Instance, report: Report) -> Iterator[Block]:
    """Yield whether any two outcomes can be compared, and if not, why."""
    if report.cycle:
        yield "So the outcomes have no strict ranking (not totally ordered)."
    elif report.incomparable:
        yield "Some outcomes can't be compared (not totally ordered), such as these two:"
        for outcome in report.incomparable:
            yield from assignment_lines(instance, outcome)
    elif report.total_order is None:
        yield Notice("Whether any two outcomes can be compared (totally ordered) is unknown.")
    elif not report.total_order:
        yield Notice("The order of importance is unfinished (not totally ordered).")
    elif instance.has_ties:
        yield "Of any two outcomes, one is better or they are tied (totally ordered, with ties)."
    else:
        yield "Of any two outcomes, one is better (totally ordered)."


def _arc_lines(net: Net, report: Report) -> Iterator[Block]:
    """Yield a section of the totally dependent arcs, and one of the partly dependent."""
    total = _written_arcs(report, "total")
    # Round a cycle, or against a statement of importance, an arc doesn't settle which matters more.
    matters = ", and so matters more" if net.acyclic else ""
    title = f"One variable reverses the preference on another{matters} (totally dependent arcs)"
    yield from _section(title, len(total), lambda: total)

    partial = _written_arcs(report, "partial")
    matters = "" if net.by_flips else ", and is taken to matter more"
    title = f"One variable bears on the preference on another{matters} (partly dependent arcs)"
    yield from _section(title, len(partial), lambda: partial)


def _written_arcs(report: Report, dependency: str) -> list[str]:
    return [f"{arc.parent} -> {arc.child}" for arc in report.arcs if arc.dependency == dependency]


def _pair_lines(net: Net, report: Report) -> Iterator[Block]:
    """Yield a section of the open pairs, and on request the other non-ordered pairs."""
    open_count = len(report.open_pairs)
    title = "Nothing says which of two variables matters more (open pairs)"
    yield from _section(title, open_count, lambda: map(", ".join, report.open_pairs))
    if open_count and net.acyclic and not net.tolerant:
        yield "  `qpref elicit` asks about these."

    # Not even a few of the others are shown: they call for no action, and finding them may mean going through millions.
    indirect_count = len(report.non_ordered_pairs) - open_count
    if indirect_count:
        title = "Two variables are linked only through others (non-ordered pairs that are not open)"
        summary = f"{title}: {indirect_count:,}"
        yield More(summary, lambda: _indirect_pair_lines(summary, report))


def _indirect_pair_lines(title: str, report: Report) -> Iterator[str]:
    """Yield the title, and then the non-ordered pairs that are not open.

    The open pairs are among the non-ordered ones, and in the same order, so one pass over both is enough.
    """
    yield Title(title)
    open_pairs = iter(report.open_pairs)
    next_open = next(open_pairs, None)
    for pair in report.non_ordered_pairs:
        if pair == next_open:
            next_open = next(open_pairs, None)
        else:
            yield f"  {', '.join(pair)}"


def _section(title: str, size: int, items: Callable[[], Iterable[str]], tone: type[str] = Title) -> Iterator[Block]:
    """Yield the first few of `size` items under a title, and the rest on request. Yield nothing if there are none.

    The items come from a function, since there may be too many to keep.
    """

    def item_lines(start: int, stop: int | None) -> Iterator[str]:
        for item in itertools.islice(items(), start, stop):
            yield f"  {item}"

    if not size:
        return
    yield tone(f"{title}: {size:,}")
    yield from item_lines(0, _FEW)
    if size > _FEW:
        yield and_more(size - _FEW, lambda: item_lines(_FEW, None))
