"""The verdict on an assignment."""

import functools
from collections.abc import Iterator, Sequence

import msgspec

from qpref_asp.model.answers import Explanation
from qpref_asp.model.names import Condition, Outcome, exactly, settled
from qpref_asp.reasoning.engines import Engines
from qpref_asp.reasoning.explain.losses import losses
from qpref_asp.reasoning.explain.minimal import correction_set, minimal_conflict


def explanation(engines: Engines, given: Condition | None) -> Explanation:
    answer = _verdict(engines, given)
    if answer.outcome is None or not engines.instance.sheets:
        return answer
    rows = tuple(engines.rows({**(given or {}), **exactly(answer.outcome)}))
    better_rows = tuple(engines.rows(exactly(answer.better))) if answer.better else None
    return msgspec.structs.replace(answer, rows=rows, better_rows=better_rows)


def _verdict(engines: Engines, given: Condition | None) -> Explanation:
    instance, bests = engines.instance, _bests(engines, given or {})
    if (outcome := next(bests, None)) is None:
        return _infeasible(engines, given or {})
    if given is None:
        return Explanation("optimal", outcome=outcome, lost=tuple(losses(instance, outcome, engines.conflicts)))
    is_row = any(given.keys() & sheet.scope and len(sheet.matching(given)) == 1 for sheet in instance.sheets)
    if not is_row and not outcome.keys() <= settled(given).keys():
        return Explanation("feasible", outcome=outcome)
    if (rival := engines.rival(outcome, {})) is None:
        return Explanation("optimal", outcome=outcome)
    # A row may leave variables open, and is beaten only if it is whatever they are.
    for other in (other for other in bests if is_row and engines.rival(other, {}) is None):
        return Explanation("optimal", outcome=other)
    evidence = next(engines.dominance(rival, outcome)) or None
    return Explanation("dominated", outcome=outcome, better=rival, evidence=evidence)


def _bests(engines: Engines, assumed: Condition) -> Iterator[Outcome]:
    engines, given = engines.narrowed(assumed)
    if engines.instance.by_flips:
        yield from engines.pareto.members(given)
    elif best := engines.best(given):
        yield best


def _infeasible(engines: Engines, given: Condition) -> Explanation:
    def blamed(variables: Sequence[str]) -> list[str] | None:
        return asked(tuple(variables))

    @functools.cache
    def asked(variables: tuple[str, ...]) -> list[str] | None:
        narrowed, rest = engines.narrowed({x: given[x] for x in variables})
        if narrowed.feasible(rest):
            return None
        core = set((search := narrowed.search).solver.core)
        return [x for x in variables if x not in rest or not core.isdisjoint(search.inside({x: rest[x]}))]

    narrowed, rest = engines.narrowed(given)
    conflict = narrowed.conflicts.minimal(rest) or ()
    choices = minimal_conflict(blamed(list(given)[::-1]) or [], blamed)
    undo = correction_set(list(given), blamed) if choices else []
    return Explanation("infeasible", conflict=conflict, choices=tuple(reversed(choices)), undo=tuple(undo))
