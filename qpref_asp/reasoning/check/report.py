"""What `check` reports."""

import itertools
from collections.abc import Iterator

from msgspec.structs import replace

from qpref_asp import watch
from qpref_asp.asp.feasibility import feasibility_solver
from qpref_asp.asp.solver import Solver
from qpref_asp.asp.terms import name_of
from qpref_asp.errors import count, quote
from qpref_asp.model.answers import Arc, Report
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import written_test
from qpref_asp.model.options import Options
from qpref_asp.model.tables import Row
from qpref_asp.reasoning.check.arcs import changes, totally_dependent, unordered_pairs
from qpref_asp.reasoning.check.consistency import find_cycle
from qpref_asp.reasoning.check.total_order import incomparable_pair

# Unless each model is far from the last, every value needs a model of its own, and the time is quadratic.
_SCATTERED = ["--save-progress=0", "--sign-def=rnd", "--restart-on-model"]


def reports(instance: Instance, options: Options) -> Iterator[Report]:
    """Ever fuller reports, the cheap findings first, so that a time limit loses only the dear ones."""
    watch.report("analysing the preferences")
    report = Report(instance.kind, warnings=(*_idle_parents(instance), *_gaps(instance)))
    if isinstance(net := instance, Net):
        non_ordered, still_open = unordered_pairs(net)
        report = replace(report, arcs=tuple(_arcs(net)), non_ordered_pairs=non_ordered, open_pairs=still_open)
    if isinstance(net := instance, Net) and net.by_flips:
        yield report
        cycle = find_cycle(net, options)
        yield (report := replace(report, consistent=cycle is None, cycle=cycle))
        pair = None if cycle else incomparable_pair(net, options)
        report = replace(report, total_order=not (cycle or pair), incomparable=pair)
    else:
        report = replace(report, consistent=True, total_order=not instance.open_neighbours)
    yield report
    watch.report("checking the constraints")
    solver = feasibility_solver(instance, options, defaults=_SCATTERED)
    yield (report := replace(report, feasible=solver.satisfiable([])))
    watch.report("looking for values that no feasible outcome has")
    warnings = _dead_values(instance, solver) if report.feasible else ()
    yield replace(report, warnings=(*report.warnings, *warnings), complete=True)


def _arcs(net: Net) -> Iterator[Arc]:
    for child, table in net.tables.items():
        for parent in table.parents:
            yield Arc(parent, child, "total" if totally_dependent(table, parent, net.variables[parent]) else "partial")


def _idle_parents(instance: Instance) -> Iterator[str]:
    for index, (table, _) in enumerate(instance.stages):
        where = f" at node {quote(instance.nodes[index].id)}" if instance.nodes else ""
        # In a tree, a row without a total order is one that no path reaches.
        reached = {row.order for row in table.rows if row.order.total} if where else set()
        for parent in table.parents:
            pairs = changes(table, parent, instance.variables[parent])
            if len(reached) == 1 or all(one == other for one, other in pairs):
                yield f"the parent {parent} changes nothing in the preference on {table.variable}{where}"


def _gaps(instance: Instance) -> Iterator[str]:
    for table in instance.tables.values() if isinstance(instance, Net) and instance.by_flips else ():
        partial = table.partial_rows()
        for label, rows in itertools.groupby(sorted(partial, key=lambda row: not row.order.empty), key=_gap_label):
            first, *others = rows
            yield f"{label}: {table.describe_gap(first)}" + (
                f", and in {count(len(others), 'more row')}" * bool(others)
            )


def _gap_label(row: Row) -> str:
    return "missing row" if row.order.empty else "partial order"


def _dead_values(instance: Instance, solver: Solver) -> Iterator[str]:
    alive = {tuple(map(name_of, atom.arguments)) for atom in solver.possible([]) if atom.name == "value"}
    for variable, values in instance.variables.items():
        if dead := [value for value in values if (variable, value) not in alive]:
            yield f"no feasible outcome has {written_test(variable, dead)}"
