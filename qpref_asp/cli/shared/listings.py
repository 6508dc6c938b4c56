"""Prints the outcomes of `solve` as they are proved, in words or as JSON."""

from typing import TYPE_CHECKING

from qpref_asp.cli.shared import terminal
from qpref_asp.cli.shared.run import Run
from qpref_asp.model.answers.solution import Member
from qpref_asp.reasoning.solve.outcomes import Outcomes

if TYPE_CHECKING:
    from qpref_asp.cli.shared.word_listing import WordListing


def listing_for(run: Run, outcomes: Outcomes, complete: bool) -> "WordListing | _JsonLine":
    """Return what prints the outcomes. Call `add` for each, `after_the_last` if all came, and in any case `close`."""
    if run.as_json:
        return _JsonLine(run, outcomes, complete)
    from qpref_asp.cli.shared.word_listing import WordListing

    return WordListing(run, outcomes, complete)


class _JsonLine:
    """Prints the outcomes first, and then the rest of the solution's JSON."""

    def __init__(self, run: Run, outcomes: Outcomes, complete: bool) -> None:
        self._run, self._outcomes, self._complete = run, outcomes, complete
        self._unsaid: list[Member] = []
        self._said: list[Member] = []

    def add(self, member: Member) -> None:
        self._unsaid.append(member)
        # Outcomes that come together are printed together, and a trace would cut into the line.
        if not self._outcomes.is_ready and not self._run.options.trace:
            with terminal.undisturbed():
                terminal.say(self._taken(), end="")

    def _taken(self) -> str:
        """Return the text of the outcomes that are not printed yet."""
        listed = terminal.to_json([member.outcome for member in self._unsaid])[1:-1]
        start = ", " if listed else ""
        if not self._said:
            start = '{"outcomes": ['
        # There may be millions, so an outcome that is printed is not kept.
        self._said += [Member({}, rows=member.rows, completion=member.completion) for member in self._unsaid]
        self._unsaid.clear()
        return start + listed

    def after_the_last(self) -> None:
        """JSON has no remarks."""

    def close(self) -> None:
        last_outcomes = self._taken()
        rest = self._outcomes.solution(self._said, stopped=bool(self._run.code), complete=self._complete).to_dict()
        del rest["outcomes"]
        terminal.say(last_outcomes + "], " + terminal.to_json(rest).removeprefix("{"))
