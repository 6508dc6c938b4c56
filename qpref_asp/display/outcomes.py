"""Outcomes in words: one alone, or those of `solve`, one at a time as they are proved."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence

from qpref_asp.display.layout import Bad, Block, Good, More, Notice, Table, Title
from qpref_asp.errors import count
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Condition, Outcome, written_assignment

MANY = 30
"""An answer with more variables than this leads with what was lost."""
_FEW = 8

Rows = Sequence[Sequence[str]]


def capped(rows: Rows, table: Callable[[Rows], Table]) -> Iterator[Block]:
    """The first rows, and the others on request."""
    yield table(rows[:MANY])
    if rest := rows[MANY:]:
        yield More(f"  and {len(rest):,} more", lambda: [table(rest)])


def assignment_lines(instance: Instance, outcome: Outcome, lead: str = "  ") -> Iterator[Block]:
    """A whole outcome as it is typed. Of a large one, the most important values."""
    if len(outcome) <= MANY:
        yield lead + written_assignment(outcome)
        return
    ordered = [(variable, outcome[variable]) for variable, _ in instance.walk(outcome)]
    yield f"{lead}{written_assignment(dict(ordered[:_FEW]))},"
    yield More(f"  and {len(ordered) - _FEW:,} more", lambda: [f"  {written_assignment(dict(ordered[_FEW:]))}"])


def _table(rows: Rows) -> Table:
    if any(row[2] for row in rows):
        return Table(["variable", "value", "first choice"], rows)
    return Table(["variable", "value"], [row[:2] for row in rows])


def _rows(instance: Instance, outcome: Outcome, assumed: Condition, remark: str, own_encodings: bool) -> Rows:
    """The variables by importance, and the first choice of each that missed it, if that is known."""
    rows = []
    for variable, order in instance.walk(outcome):
        above = () if own_encodings else order.above(outcome[variable])
        why = " (assumed away)" if above and above[0] not in assumed.get(variable, above) else remark
        rows.append((variable, outcome[variable], Notice(f"{above[0]}{why}") if above else ""))
    return rows


def outcome_lines(
    instance: Instance,
    outcome: Outcome,
    assumed: Condition | None = None,
    remark: str = "",
    own_encodings: bool = False,
) -> Iterator[Block]:
    rows = _rows(instance, outcome, assumed or {}, remark, own_encodings)
    if len(rows) <= MANY or own_encodings:
        yield from capped(rows, _table)
        return
    lost, kept = [row for row in rows if row[2]], [row for row in rows if not row[2]]
    if lost:
        yield f"Of {count(len(rows), 'variable')}, {len(lost):,} missed the first choice:"
        yield from capped(lost, _table)
    if kept:
        which = f"The other {len(kept):,}" if lost else f"All {count(len(rows), 'variable')}"
        yield f"{which} missed nothing{', the most important first' * (len(kept) > 1)}:"
        yield _table(kept[:_FEW])
    if rest := kept[_FEW:]:
        yield More(f"  and {len(rest):,} more", lambda: [_table(rest)])


def completion_lines(instance: Instance, completion: Outcome, number: int) -> Iterator[Block]:
    """Of features, only those that are on."""
    others = {x: completion[x] for x in instance.auxiliary}
    features = {x for x in others if set(instance.auxiliary[x]) == {"true", "false"}}
    if not others:
        yield f"Outcome {number} is complete: there are no auxiliary variables."
        return
    yield f"A whole configuration for outcome {number} also has:"
    if shown := {x: value for x, value in others.items() if x not in features or value == "true"}:
        yield f"  {written_assignment(shown)}"
    if len(shown) < len(others):
        yield f"  and false for the other {count(len(others) - len(shown), 'feature')}"


class Listing(ABC):
    title: str

    def __init__(self, instance: Instance, assumed: Condition, *, own_encodings: bool = False) -> None:
        self.instance, self.assumed, self.own_encodings = instance, assumed, own_encodings
        self.first: Outcome = {}
        self.shown = self.optimal = 0
        self.inconsistent = False
        self._equivalents = False

    def add(self, outcome: Outcome, optimal: bool = True, *, equivalent: bool = False) -> list[Block]:
        """Word the next outcome, which may be known to be `equivalent` to the one before."""
        self._equivalents |= equivalent
        self.first = self.first or outcome
        self.optimal += optimal
        self.shown += 1
        if self.shown > 1:
            return list(self._next(outcome, f" (equivalent to outcome {self.shown - 1})" * equivalent))
        # Round a cycle, a first choice may be feasible and yet lead to nothing better.
        remark = "" if self.instance.cyclic_components else " (ruled out)"
        return [Good(self.title), *outcome_lines(self.instance, outcome, self.assumed, remark, self.own_encodings)]

    def close(self, n: int, why_stopped: str | None, how_to_get_all: str = "-n 0") -> Iterator[Block]:
        if not self.shown and why_stopped:
            yield Notice(f"{why_stopped} before any outcome was proved: the answer is unknown.")
        elif not self.shown:
            which = f" with {written_assignment(self.assumed, self.instance.domains)}" if self.assumed else ""
            yield Bad(
                f"Infeasible: no outcome{which} meets the constraints. `qpref explain` names those that conflict."
            )
        else:
            yield from self._end(n, why_stopped)
            if self.instance.by_flips and self.shown == self.optimal == n and not why_stopped:
                yield f"The Pareto set may have more members: {how_to_get_all} finds them all."
            if self.inconsistent:
                yield Notice("The preferences are inconsistent, so some outcomes are equivalent: see `qpref check`.")
            elif self._equivalents:
                yield "Of equivalent outcomes, each is as good as the other."

    @abstractmethod
    def _next(self, outcome: Outcome, remark: str) -> Iterator[Block]: ...

    @abstractmethod
    def _end(self, n: int, why_stopped: str | None) -> Iterator[Block]: ...


class Ranking(Listing):
    title = "Best outcome"

    def _next(self, outcome: Outcome, remark: str) -> Iterator[Block]:
        rows = _rows(self.instance, outcome, self.assumed, "", self.own_encodings)
        yield from ["", Title(f"Outcome {self.shown}{remark}, where it differs from the best")]
        yield from capped([row for row in rows if row[1] != self.first[row[0]]], _table)

    def _end(self, n: int, why_stopped: str | None) -> Iterator[Block]:
        if why_stopped:
            yield from ["", Notice(f"{why_stopped}. These are proved to be the best, but there may be more.")]
        elif self.shown != n:
            yield from ["", "There is no other feasible outcome."]


class ParetoSet(Listing):
    title = "Pareto-optimal outcome 1"

    def _next(self, outcome: Outcome, remark: str) -> Iterator[Block]:
        if self.shown == self.optimal + 1:
            yield from ["", self._complete(), "", Title("Not optimal, where they differ from outcome 1")]
        elif self.shown == 2:
            yield from ["", Title("Also Pareto-optimal, where they differ from outcome 1")]
        changes = written_assignment({x: value for x, value in outcome.items() if value != self.first[x]})
        yield Table(["outcome", "differences"], [(str(self.shown), changes + remark)], "{:>3}. {}")

    def _complete(self) -> str:
        return f"The Pareto set is complete, with {count(self.optimal, 'member')}."

    def _end(self, n: int, why_stopped: str | None) -> Iterator[Block]:
        yield ""
        if self.shown > self.optimal:
            yield "No outcome is better than one before it."
            if why_stopped:
                yield Notice(f"{why_stopped}, so there may be more.")
            elif self.shown != n:
                yield "There is no other feasible outcome."
        elif why_stopped:
            yield Notice(f"{why_stopped}. Each outcome shown is Pareto-optimal, but the set may be incomplete.")
        elif self.shown != n:
            yield self._complete()


def listing_of(instance: Instance, assumed: Condition, *, own_encodings: bool = False) -> Listing:
    return (ParetoSet if instance.by_flips else Ranking)(instance, assumed, own_encodings=own_encodings)
