"""The paper's three algorithms in plain Python. They share only the model with the rest."""

from qpref_asp.errors import UnsupportedError
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import flip_net


def require_algorithm(instance: Instance, *, ranked: bool = False) -> None:
    """Refuse what goes beyond the paper."""
    net = flip_net(instance)
    beyond = {
        "a cp-theory": net and net.tolerant,
        "a cyclic net": net and net.dependency_cycles,
        f"a derived variable, such as {next(iter(instance.totals), '')}": instance.totals,
        "ties": instance.has_ties,
        "ranking a CP-net's outcomes": net and ranked,
    }
    for what, is_asked_for in beyond.items():
        if is_asked_for:
            raise UnsupportedError(f"the paper has no algorithm for {what}; use --engine asp")
