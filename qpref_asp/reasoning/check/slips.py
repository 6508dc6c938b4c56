"""The warnings of `check`: what is legal in an instance, but probably a slip."""

from collections.abc import Iterator

from qpref_asp.asp.solver import Solver
from qpref_asp.asp.terms import name_of
from qpref_asp.errors import count, quote
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import flip_net
from qpref_asp.model.names import written_test
from qpref_asp.reasoning.check.arcs import changes


def idle_parents(instance: Instance) -> Iterator[str]:
    """Yield a warning for each parent whose value makes no difference to its child's order."""
    for index, (table, _) in enumerate(instance.stages):
        where = ""
        has_one_order = False
        if instance.nodes:
            where = f" at node {quote(instance.nodes[index].id)}"
            # In a tree, a row without a total order is one that no path reaches.
            has_one_order = len({row.order for row in table.rows if row.order.total}) == 1
        for parent in table.parents:
            pairs = changes(table, parent, instance.variables[parent])
            if has_one_order or all(one == other for one, other in pairs):
                yield f"the parent {parent} changes nothing in the preference on {table.variable}{where}"


def gaps(instance: Instance) -> Iterator[str]:
    """Yield a warning for each table of a CP-net or a theory that lacks rows, and for each with partial orders."""
    net = flip_net(instance)
    if net is None:
        return
    for table in net.tables.values():
        partial_rows = table.partial_rows()
        sorts = {
            "missing row": [row for row in partial_rows if row.order.empty],
            "partial order": [row for row in partial_rows if not row.order.empty],
        }
        for label, rows in sorts.items():
            if rows:
                more = f", and in {count(len(rows) - 1, 'more row')}" if len(rows) > 1 else ""
                yield f"{label}: {table.describe_gap(rows[0])}{more}"


def dead_values(instance: Instance, solver: Solver) -> Iterator[str]:
    """Yield a warning for each variable with values that no feasible outcome has."""
    alive = {tuple(map(name_of, atom.arguments)) for atom in solver.possible([]) if atom.name == "value"}
    # Without preferences, such as in a feature model alone, the auxiliary variables are all there is.
    domains = instance.domains if instance.lack_of_preferences else instance.variables
    for variable, values in domains.items():
        if variable in instance.derived or instance.vocabulary.column(variable).is_computed:
            continue
        if dead := [value for value in values if (variable, value) not in alive]:
            yield f"no feasible outcome has {written_test(variable, dead)}"
