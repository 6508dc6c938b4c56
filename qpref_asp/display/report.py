"""What `check` found, in plain words, with the paper's terms after them."""

import itertools
from collections.abc import Callable, Iterable, Iterator

from qpref_asp.display.layout import Bad, Block, Good, More, Notice, Title
from qpref_asp.display.outcomes import assignment_lines
from qpref_asp.display.theories import consistency_lines
from qpref_asp.errors import count
from qpref_asp.model.answers import Report
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net

_FEW = 8


def size_line(instance: Instance) -> str:
    auxiliary = f" (and {len(instance.auxiliary):,} auxiliary)" if instance.auxiliary else ""
    variables, constraints = count(len(instance.variables), "variable"), count(len(instance.constraints), "constraint")
    return Title(f"{instance.kind} with {variables}{auxiliary} and {constraints}")


def findings(instance: Instance, report: Report) -> Iterator[Block]:
    yield size_line(instance)
    yield {
        True: Good("Some outcome meets the constraints (feasible)."),
        False: Bad("No outcome meets the constraints (infeasible). `qpref explain` names those that conflict."),
        None: Notice("Whether any outcome meets the constraints (feasible) is unknown."),
    }[report.feasible]
    if report.consistent is None:
        yield Notice("Whether the preferences go round in a circle (inconsistent) is unknown.")
    elif isinstance(instance, Net):
        yield from consistency_lines(instance, report.cycle)
    yield from _order_lines(instance, report)
    if isinstance(instance, Net):
        yield from _arc_lines(instance, report)
        yield from _pair_lines(instance, report)
    yield from section(Notice("Warnings"), lambda: report.warnings, len(report.warnings))
    if report.complete and not report.warnings:
        yield "No warnings."


def _order_lines(instance: Instance, report: Report) -> Iterator[Block]:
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
    total, partial = (
        [f"{arc.parent} -> {arc.child}" for arc in report.arcs if arc.dependency == dependency]
        for dependency in ("total", "partial")
    )
    # Round a cycle, or against a statement of importance, an arc doesn't settle which matters more.
    matters = ", and so matters more" * net.acyclic
    yield from section(
        f"One variable reverses the preference on another{matters} (totally dependent arcs)", lambda: total, len(total)
    )
    matters = "" if net.by_flips else ", and is taken to matter more"
    yield from section(
        f"One variable bears on the preference on another{matters} (partly dependent arcs)",
        lambda: partial,
        len(partial),
    )


def _pair_lines(net: Net, report: Report) -> Iterator[Block]:
    still_open = len(report.open_pairs)
    yield from section(
        "Nothing says which of two variables matters more (open pairs)",
        lambda: map(", ".join, report.open_pairs),
        still_open,
    )
    if still_open and net.acyclic and not net.tolerant:
        yield "  `qpref elicit` asks about these."
    # They call for no action, and finding the first few could mean going through millions.
    if indirect := len(report.non_ordered_pairs) - still_open:
        title = f"Two variables are linked only through others (non-ordered pairs that are not open): {indirect:,}"
        yield More(title, lambda: itertools.chain([Title(title)], _indirect_pairs(report)))


def _indirect_pairs(report: Report) -> Iterator[str]:
    """The open pairs are among the non-ordered ones, and in the same order."""
    open_pairs = iter(report.open_pairs)
    skipped = next(open_pairs, None)
    for pair in report.non_ordered_pairs:
        if pair == skipped:
            skipped = next(open_pairs, None)
        else:
            yield f"  {', '.join(pair)}"


def section(title: str, items: Callable[[], Iterable[str]], size: int) -> Iterator[Block]:
    """The first few items under a title, and the rest on request. Nothing, if there are none."""
    if size:
        yield (Notice if isinstance(title, Notice) else Title)(f"{title}: {size:,}")
        yield from (f"  {item}" for item in itertools.islice(items(), _FEW))
    if size > _FEW:
        rest = f"  and {size - _FEW:,} more"
        yield More(rest, lambda: (f"  {item}" for item in itertools.islice(items(), _FEW, None)))
