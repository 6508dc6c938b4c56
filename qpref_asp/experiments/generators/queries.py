"""Draws dominance queries, and makes the tasks for an instance."""

from collections.abc import Iterator

from qpref_asp.errors import InputError, warn
from qpref_asp.experiments.dice import Dice
from qpref_asp.formats.json.writer import to_data
from qpref_asp.model.answers.base import Json
from qpref_asp.model.instance import Instance
from qpref_asp.model.kinds.net import Net, flip_net
from qpref_asp.model.names import Outcome

_ATTEMPTS_PER_QUERY = 50


def generate_tasks(instance: Instance, queries: int = 10, seed: int = 0, *, prefix: float = 0) -> Iterator[Json]:
    """Yield a task to solve the instance, and dominance queries on it.

    On a net or a theory they all pass the ordering test, and their outcomes agree on the share `prefix` of the
    variables, those at the top.

    >>> from qpref_asp.experiments import generate
    >>> [task["id"] for task in generate_tasks(generate("cp-net"), queries=2)]
    ['solve', 'dominates-1', 'dominates-2']
    """
    check_prefix(prefix, instance.kind)
    data = to_data(instance)
    n = 0 if instance.by_flips else 1  # the whole Pareto set, or the best outcome
    yield {"id": "solve", "task": "solve", "instance": data, "n": n}

    dice = Dice(seed)
    number = 0
    # The attempts are bounded, as an instance that orders nothing gives only pairs of equal outcomes.
    for _ in range(queries * _ATTEMPTS_PER_QUERY):
        better, worse = random_query(instance, dice, prefix)
        if better == worse:
            continue
        number += 1
        yield {"id": f"dominates-{number}", "task": "dominates", "instance": data, "better": better, "worse": worse}
        if number == queries:
            return
    if number < queries:
        warn(f"only {number:,} of {queries:,} queries were drawn, as too few pairs of outcomes pass the ordering test")


def check_prefix(prefix: float, kind: str) -> None:
    """Raise for a prefix that queries on this kind of instance can't have."""
    if not 0 <= prefix < 1:
        raise InputError("the prefix is a share of the variables, from 0 to below 1")
    if prefix and kind not in ("cp-net", "cp-theory"):
        raise InputError("only queries on a cp-net or a cp-theory can have a prefix")


def random_query(instance: Instance, dice: Dice, prefix: float = 0) -> tuple[Outcome, Outcome]:
    """Return a better and a worse outcome to ask about. They may be equal."""
    better = _random_outcome(instance, dice)
    worse = _random_outcome(instance, dice)
    net = flip_net(instance)
    if net is not None:
        size = len(net.sequence)
        agreed = min(round(prefix * size), size - 1)  # one variable is left to differ
        for variable in net.sequence[:agreed]:
            better[variable] = worse[variable]
        _make_pass_ordering_test(net, better, worse)
    return better, worse


def _random_outcome(instance: Instance, dice: Dice) -> Outcome:
    return {variable: dice.pick(values) for variable, values in instance.variables.items()}


def _make_pass_ordering_test(net: Net, better: Outcome, worse: Outcome) -> None:
    """Change the outcomes so that `better` wins on each variable that differs while none of its ancestors does.

    Any other query has "no" for its answer, and it takes no search to see that.
    """
    agreed: set[str] = set()
    for variable in net.sequence:
        if not agreed.issuperset(net.before[variable]):
            continue
        order = net.tables[variable].order(worse)
        if order.prefers(worse[variable], better[variable]):
            better[variable], worse[variable] = worse[variable], better[variable]
        elif not order.prefers(better[variable], worse[variable]):
            better[variable] = worse[variable]
            agreed.add(variable)
