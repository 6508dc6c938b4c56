"""Puts the answer of `solve` into words, one outcome at a time as they are proved."""

from collections.abc import Iterator

import msgspec

from qpref_asp.display.layout import Block, Good, Notice, Table, Title
from qpref_asp.display.outcomes import completion_lines, difference_lines, no_outcome_line, optimal_outcome_lines
from qpref_asp.display.rows import joined_row_lines, member_records
from qpref_asp.errors import count
from qpref_asp.model.answers.solution import Member, Solution
from qpref_asp.model.names import Outcome, written_assignment
from qpref_asp.model.questions import Question
from qpref_asp.model.sheets import Row


def solution_lines(question: Question, solution: Solution) -> Iterator[Block]:
    """Yield a whole solution, as Python's `print` shows it."""
    listing = SolutionListing(question)
    for member in solution.members:
        yield from listing.add(member)
    if solution.preview:
        yield from listing.close_preview()
    else:
        why_stopped = "The time limit was reached" if solution.stopped else None
        yield from listing.close(why_stopped, inconsistent=solution.inconsistent, how_to_get_all="n=0")


class SolutionListing:
    """Words the members of a solution as they come. Call `add` for each, and then `close` or `close_preview`.

    The first outcome is shown whole, and each further one by where it differs from the first. In a total order they
    form a ranking. In a partial order they form the Pareto set, which outcomes that are not optimal may follow.

    If there is a spreadsheet, its rows stand for the outcomes. Their table waits for the end, so that its columns
    line up. Nothing else is kept of the members after the first, as there may be millions.
    """

    def __init__(self, question: Question) -> None:
        self._question = question
        self._is_pareto = question.instance.by_flips
        self._first_outcome: Outcome = {}
        self._members = 0
        self._optimal_members = 0
        self._has_equivalents = False
        # The rows of spreadsheets, under the number of their outcome.
        self._optimal_rows: dict[str, list[Row]] = {}
        self._other_rows: dict[str, list[Row]] = {}

    def add(self, member: Member) -> list[Block]:
        """Take the next member, and return what can be said of it at once."""
        self._members += 1
        if member.optimal:
            self._optimal_members += 1
        if member.equivalent:
            self._has_equivalents = True

        blocks: list[Block] = []
        if member.rows:
            self._keep_rows(member)
        elif self._question.instance.sheets:  # changed encodings may allow an outcome that is no row
            rank = "Outcome" if member.optimal else "Not optimal: outcome"
            blocks.append(f"{rank} {self._members} is in no row: {written_assignment(member.outcome)}")
        elif self._members == 1:
            self._first_outcome = member.outcome
            blocks += self._first_member_lines(member)
        elif self._is_pareto:
            blocks += self._pareto_member_lines(member)
        else:
            blocks += self._ranked_member_lines(member)
        if member.completion is not None:
            blocks += completion_lines(self._question.instance, member.completion, self._members)
        return blocks

    def close(self, why_stopped: str | None, *, inconsistent: bool, how_to_get_all: str) -> Iterator[Block]:
        """Yield what remains to be said after the last member.

        `why_stopped` says what ended the search early, if anything did. `how_to_get_all` is the way to ask for all
        outcomes, which differs between the command and Python.
        """
        if not self._members:
            if why_stopped:
                yield Notice(f"{why_stopped} before any outcome was proved: the answer is unknown.")
            else:
                yield no_outcome_line(self._question)
            return

        yield from self._row_tables()
        if self._is_pareto:
            yield from self._pareto_ending(why_stopped, how_to_get_all)
        else:
            yield from self._ranking_ending(why_stopped)
        if inconsistent:
            yield Notice("The preferences are inconsistent, so some outcomes are equivalent: see `qpref check`.")
        elif self._has_equivalents:
            yield "Of equivalent outcomes, each is as good as the other."

    def close_preview(self) -> Iterator[Block]:
        """Yield what remains to be said if the members were only the first few of an iterator."""
        yield from self._row_tables()
        yield ""
        if self._question.instance.sheets:
            # An outcome may have several rows, and it is the outcomes that the iterator gives.
            outcomes = count(self._members, "outcome")
            yield f"These are the rows of the first {outcomes}. The iterator gives those outcomes, and any others."
        else:
            yield f"These are the first {self._members}. The iterator gives them, and any others."

    # Members as outcomes

    def _first_member_lines(self, member: Member) -> Iterator[Block]:
        yield Good("Pareto-optimal outcome 1" if self._is_pareto else "Best outcome")
        yield from optimal_outcome_lines(self._question, member.outcome)

    def _ranked_member_lines(self, member: Member) -> Iterator[Block]:
        """Yield a further outcome of a total order, as a table of its own."""
        yield ""
        yield Title(f"Outcome {self._members}{self._equivalence_remark(member)}, where it differs from the best")
        yield from difference_lines(self._question, member.outcome, self._first_outcome)

    def _pareto_member_lines(self, member: Member) -> Iterator[Block]:
        """Yield a further outcome of a partial order as one row, after a title if it is the first of its sort."""
        is_first_not_optimal = self._members == self._optimal_members + 1
        if is_first_not_optimal:
            yield ""
            yield self._pareto_set_is_complete()
            yield ""
            yield Title("Not optimal, where they differ from outcome 1")
        elif self._members == 2:
            yield ""
            yield Title("Also Pareto-optimal, where they differ from outcome 1")
        first = self._first_outcome
        changes = {variable: value for variable, value in member.outcome.items() if value != first[variable]}
        differences = written_assignment(changes) + self._equivalence_remark(member)
        yield Table(["outcome", "differences"], [(str(self._members), differences)], form="{:>3}. {}")

    def _equivalence_remark(self, member: Member) -> str:
        return f" (equivalent to outcome {self._members - 1})" if member.equivalent else ""

    # Members as the rows of spreadsheets

    def _keep_rows(self, member: Member) -> None:
        """Keep the member's rows for the end, each with the values of the variables that are not columns."""
        kept = self._optimal_rows if member.optimal else self._other_rows
        kept[str(self._members)] = member_records(msgspec.structs.replace(member, completion=None))

    def _row_tables(self) -> Iterator[Block]:
        """Yield the rows that were kept: a table of the optimal ones, and one of the others."""
        if self._optimal_rows:
            yield Good("Pareto-optimal rows" if self._is_pareto else "Best rows, in order")
            yield from joined_row_lines(self._question.instance, self._optimal_rows, heading="outcome")
        if self._other_rows:
            yield ""
            yield "Not optimal"
            yield from joined_row_lines(self._question.instance, self._other_rows, heading="outcome")

    # Whether there are more

    def _ran_out(self) -> bool:
        """Tell whether a search that wasn't stopped ended for lack of outcomes, and not on having enough."""
        return self._members != self._question.n

    def _ranking_ending(self, why_stopped: str | None) -> Iterator[Block]:
        """Yield whether a total order has more feasible outcomes, unless just as many came as were asked for."""
        if why_stopped:
            yield ""
            yield Notice(f"{why_stopped}. These are proved to be the best, but there may be more.")
        elif self._ran_out():
            yield ""
            yield "There is no other feasible outcome."

    def _pareto_ending(self, why_stopped: str | None, how_to_get_all: str) -> Iterator[Block]:
        """Yield whether the Pareto set is complete, or for a listing that went past it, whether more would follow."""
        yield ""
        if self._members > self._optimal_members:
            yield "No outcome is better than one before it."
            if why_stopped:
                yield Notice(f"{why_stopped}, so there may be more.")
            elif self._ran_out():
                yield "There is no other feasible outcome."
        elif why_stopped:
            yield Notice(f"{why_stopped}. Each outcome shown is Pareto-optimal, but the set may be incomplete.")
        elif self._ran_out():
            yield self._pareto_set_is_complete()
        else:
            yield f"The Pareto set may have more members: {how_to_get_all} finds them all."

    def _pareto_set_is_complete(self) -> str:
        return f"The Pareto set is complete, with {count(self._optimal_members, 'member')}."
