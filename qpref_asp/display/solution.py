"""The answer of `solve` in words, one outcome at a time as they are proved."""

from collections.abc import Iterator

from qpref_asp.display.layout import Block
from qpref_asp.display.outcomes import completion_lines, listing_of
from qpref_asp.display.rows import RowListing
from qpref_asp.model.answers import Member, Solution
from qpref_asp.model.questions import Question


class SolutionListing:
    """Words the members of a solution as they come: as outcomes, or if there is a spreadsheet as its rows."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._listing = listing_of(question.instance, question.given, own_encodings=question.own_meaning)
        self._table = RowListing(self._listing) if question.instance.sheets else None

    def add(self, member: Member) -> list[Block]:
        """Return what can be said of the next member at once."""
        blocks = self._listing.add(member.outcome, member.optimal, equivalent=member.equivalent)
        if self._table:
            self._table.add(member.outcome, member.optimal, member.rows)
            blocks = []
        if member.completion is not None:
            blocks += completion_lines(self._question.instance, member.completion, self._listing.shown)
        return blocks

    def rows(self) -> Iterator[Block]:
        """Yield the table of rows, which waits for the last member so that its columns line up."""
        if self._table:
            yield from self._table.lines()

    def close(self, why_stopped: str | None, *, inconsistent: bool, how_to_get_all: str) -> Iterator[Block]:
        """Yield what remains to be said after the last member."""
        yield from self.rows()
        self._listing.inconsistent = inconsistent
        yield from self._listing.close(self._question.n, why_stopped, how_to_get_all)


def solution_lines(question: Question, solution: Solution) -> Iterator[Block]:
    """Yield a whole solution, as Python's `print` shows it."""
    listing = SolutionListing(question)
    for member in solution.members:
        yield from listing.add(member)
    if solution.preview:
        yield from listing.rows()
        yield ""
        yield f"These are the first {len(solution.members)}. The iterator gives them, and any others."
    else:
        why_stopped = "The time limit was reached" if solution.stopped else None
        yield from listing.close(why_stopped, inconsistent=solution.inconsistent, how_to_get_all="n=0")
