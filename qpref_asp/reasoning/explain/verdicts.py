"""The verdict on an assignment: infeasible, feasible, dominated or optimal."""

import functools
from collections.abc import Sequence

import msgspec

from qpref_asp.model.answers.explanation import Explanation
from qpref_asp.model.names import Condition, exactly, settled
from qpref_asp.reasoning.best.search import Search
from qpref_asp.reasoning.dominance.question import dominance
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.explain.conflicts import Conflicts
from qpref_asp.reasoning.explain.losses import losses
from qpref_asp.reasoning.explain.minimal import correction_set, minimal_conflict
from qpref_asp.reasoning.options.rows import completion, is_feasible, rows
from qpref_asp.reasoning.solve.optimal import optimal_outcomes, rival


def explanation(engines: Engines, given: Condition | None) -> Explanation:
    """Return the verdict on an assignment, or with None on the best outcome, with the rows of its outcomes."""
    answer = _verdict(engines, given)
    if answer.outcome is None or not engines.instance.sheets:
        return answer
    own_rows = tuple(rows(engines, {**(given or {}), **exactly(answer.outcome)}))
    better_rows = tuple(rows(engines, exactly(answer.better))) if answer.better else None
    return msgspec.structs.replace(answer, rows=own_rows, better_rows=better_rows)


def _verdict(engines: Engines, given: Condition | None) -> Explanation:
    instance = engines.instance
    if instance.lack_of_preferences:  # then all that can be said is whether it is possible
        whole = completion(engines, given or {})
        return _infeasible(engines, given or {}) if whole is None else Explanation("feasible", outcome=whole)
    completions = optimal_outcomes(engines, given or {})
    outcome = next(completions, None)
    if outcome is None:
        return _infeasible(engines, given or {})
    if given is None:
        return Explanation("optimal", outcome=outcome, lost=tuple(losses(instance, outcome, engines.get(Conflicts))))

    fixed = set(settled(given))
    fixed |= {variable for variable, total in instance.totals.items() if total.weights.keys() <= fixed}
    is_whole = outcome.keys() <= fixed
    is_row = any(given.keys() & sheet.scope and len(sheet.matching(given)) == 1 for sheet in instance.sheets)
    if not is_whole and not is_row:
        return Explanation("feasible", outcome=outcome)

    better = rival(engines, outcome, {})
    if better is None:
        return Explanation("optimal", outcome=outcome)
    if is_row:
        # A row may leave variables open, and is beaten only if it is whatever they are.
        for other in completions:
            if rival(engines, other, {}) is None:
                return Explanation("optimal", outcome=other)
    evidence = dominance(engines, better, outcome)
    return Explanation("dominated", outcome=outcome, better=better, evidence=evidence if evidence.holds else None)


def _infeasible(engines: Engines, given: Condition) -> Explanation:
    """Return a minimal conflict among the constraints, one among the choices, and a correction set of choices."""

    @functools.cache
    def cached_core(variables: tuple[str, ...]) -> list[str] | None:
        return _core_of_choices(engines, {variable: given[variable] for variable in variables})

    def core(variables: Sequence[str]) -> list[str] | None:
        return cached_core(tuple(variables))

    narrowed, visible = engines.narrowed(given)
    conflict = narrowed.get(Conflicts).minimal(visible) or ()
    latest_first = list(reversed(list(given)))
    choices = minimal_conflict(core(latest_first) or [], core)
    undo = correction_set(list(given), core) if choices else []
    return Explanation("infeasible", conflict=conflict, choices=tuple(reversed(choices)), undo=tuple(undo))


def _core_of_choices(engines: Engines, choices: Condition) -> list[str] | None:
    """Return the variables of some choices that clash, in the same order, or None if all can be had."""
    narrowed, visible = engines.narrowed(choices)
    if is_feasible(narrowed, visible):
        return None
    search = narrowed.get(Search)
    core = set(search.solver.core)

    def may_be_to_blame(variable: str) -> bool:
        return variable not in visible or not core.isdisjoint(search.inside({variable: visible[variable]}))

    return list(filter(may_be_to_blame, choices))
