"""Prints the outcomes of `solve` in words, as they are proved."""

from qpref_asp.cli.shared import pages, terminal
from qpref_asp.cli.shared.run import Run
from qpref_asp.display.solution import SolutionListing
from qpref_asp.model.answers.solution import Member
from qpref_asp.reasoning.solve.outcomes import Outcomes


class WordListing:
    """Prints each outcome in words and tables, and at the end whether there are more."""

    def __init__(self, run: Run, outcomes: Outcomes, complete: bool) -> None:
        self._run, self._outcomes, self._complete = run, outcomes, complete
        self._listing = SolutionListing(outcomes.question)
        self._has_members = False
        self._inconsistent = False

    def add(self, member: Member) -> None:
        self._has_members = True
        with terminal.undisturbed():
            if blocks := self._listing.add(member):
                pages.show(blocks, everything=self._run.everything or self._complete)

    def after_the_last(self) -> None:
        self._inconsistent = self._has_members and self._outcomes.inconsistent()

    def close(self) -> None:
        why_stopped = self._run.why_stopped if self._run.code else None
        end = self._listing.close(why_stopped, inconsistent=self._inconsistent, how_to_get_all="-n 0")
        pages.show(end, everything=self._run.everything)
