"""Finds and words what is wrong when the statements on one variable contradict each other."""

import itertools
from collections.abc import Mapping, Sequence

from qpref_asp.errors import InputError, shortened, some
from qpref_asp.model.names import Condition, Domains, written_where
from qpref_asp.model.statements import Statement, joined_order
from qpref_asp.watch import checkpoint

_QUOTED_CHARACTERS = 200
"""How much of a statement an error message quotes."""
_COMPARED_STATEMENTS = 20
"""How many statements `general_rule` compares in pairs. It only serves a hint."""


def contradiction(applied: Mapping[int, Statement], case: Condition, domains: Domains) -> InputError:
    """Return the error for statements, given by their index in the instance, that contradict each other in a case.

    It names only those that are needed for that.
    """
    conflict = sorted(_minimal_conflict(applied, domains))
    statements = [applied[index] for index in conflict]
    quoted = [f"`{shortened(str(statement), _QUOTED_CHARACTERS)}`" for statement in statements]
    named = some(quoted, separator=" and ")
    hint = "only a cp-theory may have that"
    if rule := general_rule(statements):
        ending = "otherwise if ..." if rule.when else "otherwise"
        hint = f"for an exception to a rule, end the rule with `{ending}`; {hint} as it is"
    cause = f"the statements {named} contradict each other{written_where(case)}; {hint}"
    return InputError(cause, ("preferences", conflict[-1]))


def _minimal_conflict(applied: Mapping[int, Statement], domains: Domains) -> list[int]:
    """Return some of these statements that still contradict each other, and none of which can be left out.

    Statements are dropped from the front. Among thousands only a few may be needed, so each success doubles the
    number that are dropped at once.
    """
    untested = list(applied)
    variable = applied[untested[0]].variable
    needed: list[int] = []
    to_drop = 1
    while untested:
        checkpoint()
        rest = untested[to_drop:]
        if joined_order(variable, [applied[index] for index in needed + rest], domains).contradictory:
            untested = rest
            to_drop *= 2
        elif to_drop > 1:
            to_drop //= 2
        else:
            needed.append(untested[0])
            untested = rest
    return needed


def general_rule(statements: Sequence[Statement]) -> Statement | None:
    """Return a statement to which another is an exception, as the other applies in only some of its cases."""
    for rule, exception in itertools.permutations(statements[:_COMPARED_STATEMENTS], 2):
        if _is_narrower(exception.condition, rule.condition):
            return rule
    return None


def _is_narrower(condition: Condition, other: Condition) -> bool:
    """Check whether the condition asks for all that the other does, and for more."""
    narrow = {parent: set(values) for parent, values in condition.items()}
    wide = {parent: set(values) for parent, values in other.items()}
    if narrow == wide:
        return False
    return all(parent in narrow and narrow[parent] <= values for parent, values in wide.items())
