"""Warns where a listed order says nothing of a column's empty cells."""

from qpref_asp.errors import count, warn
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import flip_net
from qpref_asp.model.numbers import EMPTY


def warn_of_unordered_gaps(instance: Instance) -> None:
    """Warn of each column whose empty value no statement ranks, so that no row with a value can beat one without."""
    net = flip_net(instance)
    if net is None:
        return  # the other kinds refuse a partial order
    for sheet in instance.sheets:
        for variable in filter(net.variables.__contains__, sheet.scope):
            statements = net.tables[variable].statements
            if not statements or any(isinstance(each.order, str) for each in statements):
                continue
            ranked = {value for each in statements for tier in each.chain(net.variables) for value in tier}
            rows = () if EMPTY in ranked else sheet.coding(variable).rows_with([EMPTY], sheet.kept)
            if rows:
                whereabouts = sheet.columns[variable].whereabouts
                cause = (
                    f"no order on {variable} names {EMPTY}, so no value beats it, and {count(len(rows), 'row')} may win"
                )
                advice = f'end the order with `> others`, or with `> "{EMPTY}"`'
                warn(f"{cause} by that gap; {advice}", whereabouts.file, whereabouts.place(rows[0]))
