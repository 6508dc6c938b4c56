"""What a user should be told about their own encodings and facts, before any answer."""

from collections.abc import Iterator, Sequence

from qpref_asp.errors import quote, warn
from qpref_asp.model.instance import Instance
from qpref_asp.reasoning.plan import Method, Plan, Sort

_ORDER_FILES = {"lexicographic.lp": "`solve` and `explain`", "lexicographic_dominance.lp": "`dominates` and `compare`"}


def warn_of_doubts(instance: Instance, plan: Plan) -> None:
    """Warn of facts that nothing reads, of what the user's encodings turn off, and of changes that are half done."""
    library = plan.setup.library
    if instance.other_facts:
        from qpref_asp.asp.own_encodings import warn_of_unread_facts

        warn_of_unread_facts(instance, library)
    for name, meant in library.misnamed().items():
        cause = f"it has no effect, as no shipped encoding has this name; did you mean {quote(meant)}?"
        warn(cause, str(library.files[name]))
    for cause in [*_withdrawn(plan), *_unsuited_rules(instance, plan), *_one_sided_changes(instance, plan)]:
        warn(cause, library.folder or "")


def _withdrawn(plan: Plan) -> Iterator[str]:
    """Yield one line on the pruning rules and the steps of the Pareto search that the user's changes turn off."""
    rules = [method for method in plan.withdrawn if method.value.sort is Sort.PRUNING]
    steps = [method for method in plan.withdrawn if method.value.sort is Sort.PARETO]
    parts = []
    if rules:
        parts.append(f"pruning by {_listed([each.rule for each in rules])} (`--pruning RULE` turns a rule on)")
    if steps:
        parts.append(f"in the Pareto search, {_listed([each.value.does for each in steps])}")
    if Method.CLOSURE in plan.withdrawn:
        parts.append("the closure, as a sweep may depend on more than the outcome before it, so a no may never come")
    if parts:
        grounds = {file for each in [*rules, *steps] for file in each.value.rests_on}
        files = _listed(sorted(grounds & plan.setup.library.changed))
        yield f"you changed {files}, so what rests on that is off: {'; '.join(parts)}"


def _unsuited_rules(instance: Instance, plan: Plan) -> Iterator[str]:
    """Yield a line on the rules that the user wrote or asked for, but that are not for such a net."""
    unsuited = [each.rule for each in plan.vouched if each in (Method.FORWARD, Method.LATE) and not plan.uses(each)]
    if unsuited and instance.by_flips:
        yield f"pruning by {_listed(unsuited)} stays off: it is not for cycles, `regardless` or importance"


def _one_sided_changes(instance: Instance, plan: Plan) -> Iterator[str]:
    """Yield a line on a change to the meaning of some commands that leaves that of the others as it was."""
    changed = plan.setup.library.changed
    if instance.by_flips:
        order_files = changed & {"lexicographic.lp", "preferences.lp"}
        if order_files and plan.uses(Method.STATED_FLIPS):
            yield (
                f"in a {instance.kind}, {min(order_files)} only sets the order in which `solve` tries outcomes; "
                "to change which are optimal, and `compare`, change flips.lp too"
            )
    elif len(changed.intersection(_ORDER_FILES)) == 1:
        (replaced,) = changed.intersection(_ORDER_FILES)
        (other,) = _ORDER_FILES.keys() - changed
        yield f"you replaced {replaced}, but {_ORDER_FILES[other]} rest on {other}; change it too, or they may disagree"


def _listed(words: Sequence[str]) -> str:
    """Return "a, b and c"."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last
