"""What `choose` and `elicit` share: an instance read as an unfinished CPR-net, and answers on importance."""

from collections.abc import Iterable, Sequence

from qpref_asp.errors import InputError, quote, shortened, some
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.cpr_net import CPRNet
from qpref_asp.model.kinds.net import Net
from qpref_asp.model.names import name

Pair = tuple[str, str]
"""Two variables. In an answer, the more important one is first."""


def as_cpr_net(instance: Instance, command: str) -> CPRNet:
    """Return the instance as a CPR-net that may be unfinished, or refuse one that needs more than importance to be.

    It may be a CP-net, or a theory that is an acyclic net with total orders and unconditional, acyclic importance.
    """
    instance.require_preferences()
    if not isinstance(instance, Net):
        raise InputError(f"an LP-tree already orders its variables; {command} takes a CP-net or a CPR-net")
    conditional = [*(each for each in instance.preferences if each.regardless), *(c for c in instance.chains if c.when)]
    if conditional:
        line = shortened(str(conditional[0]), 200)
        raise InputError(f"a CPR-net has no `regardless` and no conditional importance, but this has `{line}`")
    if not instance.acyclic:
        cycle = some([*instance.dependency_cycles, *instance.cyclic_components][0])
        raise InputError(f"a CPR-net has no cycles or contradictions, but this has one in the preferences on {cycle}")
    gaps = [table.describe_gap(row) for table in instance.tables.values() for row in table.partial_rows()]
    if gaps:
        raise InputError(f"a CPR-net needs total orders, but {some(gaps, separator='; ')}")
    return with_answers(instance, [])


def with_answers(net: Net, answers: Iterable[Pair]) -> CPRNet:
    """Return the net as a CPR-net, with a chain of importance for each answer after its own chains."""
    return with_importance(net, [*(chain.order for chain in net.chains), *answers])


def with_importance(net: Net, chains: Iterable[Sequence[str]]) -> CPRNet:
    """Return the net as a CPR-net with these chains in place of its own. It keeps its constraints and other facts."""
    importance = [chain for chain in chains if len(chain) > 1]
    return net.with_importance(CPRNet, importance)


def answered_pair(question: Pair | None, more_important: str) -> Pair:
    """Return the question's variables with the more important one first, or refuse another name."""
    if question is None:
        raise InputError("there is no question left to answer")
    first, second = question
    winner = name(more_important)
    if winner not in question:
        raise InputError(f"expected {quote(first)} or {quote(second)}, not {quote(winner)}")
    return (first, second) if winner == first else (second, first)
