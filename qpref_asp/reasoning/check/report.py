"""What `check` reports."""

from collections.abc import Iterator

from msgspec.structs import replace

from qpref_asp import watch
from qpref_asp.asp.feasibility import FeasibilitySolver
from qpref_asp.model.answers.report import Report
from qpref_asp.model.derived.totals import NeverListedError
from qpref_asp.model.kinds.net import Net
from qpref_asp.reasoning.check.arcs import arcs, unordered_pairs
from qpref_asp.reasoning.check.consistency import find_cycle
from qpref_asp.reasoning.check.slips import dead_values, gaps, idle_parents
from qpref_asp.reasoning.check.total_order import incomparable_pair
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.plan import Method

# Unless each model is far from the last, every value needs a model of its own, and the time is quadratic.
_SCATTERED = ["--save-progress=0", "--sign-def=rnd", "--restart-on-model"]


def reports(engines: Engines) -> Iterator[Report]:
    """Yield ever fuller reports, the cheap findings first, so that a time limit loses only the dear ones."""
    instance = engines.instance
    report = Report(instance.kind)
    if not instance.lack_of_preferences:
        try:
            for report in _on_preferences(engines):
                yield report
        except NeverListedError as error:
            report = replace(report, warnings=(*report.warnings, error.cause))

    watch.report("checking the constraints")
    names = ["options.lp"] if instance.lack_of_preferences else ["constraints.lp"]
    solver = FeasibilitySolver(engines.projection, engines.plan.setup, names, defaults=_SCATTERED)
    report = replace(report, feasible=solver.satisfiable([]))
    yield report

    watch.report("looking for values that no feasible outcome has")
    warnings = dead_values(engines.projection, solver) if report.feasible else ()
    yield replace(report, warnings=(*report.warnings, *warnings), complete=True)


def _on_preferences(engines: Engines) -> Iterator[Report]:
    """Yield ever fuller reports on the preferences alone."""
    instance = engines.instance
    watch.report("analysing the preferences")
    report = Report(instance.kind, warnings=(*idle_parents(instance), *gaps(instance)))
    if isinstance(instance, Net):
        non_ordered, still_open = unordered_pairs(instance)
        report = replace(report, arcs=tuple(arcs(instance)), non_ordered_pairs=non_ordered, open_pairs=still_open)

    if instance.by_flips:
        yield report
        cycle = find_cycle(engines)
        report = replace(report, consistent=cycle is None, cycle=cycle)
        yield report
        pair = None if cycle else incomparable_pair(engines)
        report = replace(report, total_order=cycle is None and pair is None, incomparable=pair)
    elif engines.plan.uses(Method.STATED_COMPARISON):  # of the user's own comparison, neither is known
        report = replace(report, consistent=True, total_order=not instance.open_neighbours)
    yield report
