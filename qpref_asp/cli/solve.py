"""`qpref solve`."""

from typing import Annotated

import typer

from qpref_asp.cli.shared import parameters as shared
from qpref_asp.cli.shared import terminal
from qpref_asp.cli.shared.run import Run, choices, command
from qpref_asp.display.results import unknown
from qpref_asp.model.answers import Member
from qpref_asp.reasoning.solve.outcomes import Outcomes

_PARETO_ROWS = 20
"""Whoever asks a spreadsheet for its winners wants more than the first."""


@command(shared.ALL, shared.MEASURED, shared.ENGINE, shared.PROPAGATION, shared.TRACE)
def solve(
    run: Run,
    file: shared.File,
    constraints: shared.Constraints = None,
    assume: shared.Assume = "",
    ranked: Annotated[
        bool, typer.Option("--ranked", help="Go on past the optimal outcomes, never to a better one.")
    ] = False,
    n: Annotated[
        int | None,
        typer.Option(
            "-n", min=0, metavar="K", help="How many outcomes; 0 for all. By default 1, or 20 Pareto-optimal rows."
        ),
    ] = None,
    complete: Annotated[bool, typer.Option("--complete", help="Give the auxiliary variables values too.")] = False,
) -> None:
    """Find the best feasible outcomes, or for a partial order the Pareto set.

    \b
    Example:
      qpref solve instances/laptop.qpref -n 3 --assume screen=15
    """
    printer = None
    with run:
        reasoner = run.reasoner(file, constraints)
        instance = reasoner.instance
        assumed = choices("--assume", assume, instance)
        if n is None:
            n = _PARETO_ROWS if instance.sheets and instance.by_flips and not run.as_json else 1
        outcomes = reasoner.solve(n, assume=assumed, ranked=ranked, time_limit=run.time_left)
        printer = _JsonLine(run, outcomes, complete) if run.as_json else _Words(run, outcomes, complete)
        printer.print_members()
    if printer:
        printer.close()
    elif run.as_json:
        terminal.say_json(unknown("solve"))
    else:
        terminal.say(f"{run.why_stopped} before any outcome was proved: the answer is unknown.")
    if run.code and run.as_json:
        terminal.tell(f"{run.why_stopped}; the outcomes are those proved so far, and may be incomplete.")


class _Words:
    """Prints outcomes in words as they are proved."""

    def __init__(self, run: Run, outcomes: Outcomes, complete: bool) -> None:
        from qpref_asp.display.solution import SolutionListing

        self._run, self._outcomes, self._complete = run, outcomes, complete
        self._listing = SolutionListing(outcomes.question)
        self._inconsistent = False

    def print_members(self) -> None:
        member = None
        for member in self._outcomes.members(complete=self._complete, remarks=True):
            with terminal.undisturbed():
                terminal.show(self._listing.add(member), everything=self._run.everything or self._complete)
        self._inconsistent = member is not None and self._outcomes.inconsistent()

    def close(self) -> None:
        why_stopped = self._run.why_stopped if self._run.code else None
        end = self._listing.close(why_stopped, inconsistent=self._inconsistent, how_to_get_all="-n 0")
        terminal.show(end, everything=self._run.everything)


class _JsonLine:
    """Prints outcomes as they are proved, and then the rest of the solution's JSON."""

    def __init__(self, run: Run, outcomes: Outcomes, complete: bool) -> None:
        self._run, self._outcomes, self._complete = run, outcomes, complete
        self._unsaid = ['{"outcomes": [']
        self._members: list[Member] = []

    def print_members(self) -> None:
        for member in self._outcomes.members(complete=self._complete):
            with terminal.undisturbed():
                self._add(member)

    def _add(self, member: Member) -> None:
        if self._members:
            self._unsaid.append(", ")
        self._unsaid.append(terminal.to_json(member.outcome))
        # There may be millions, so an outcome that is printed is not kept.
        self._members.append(member._replace(outcome={}))
        if not self._run.options.trace:  # which would cut into the line
            terminal.say("".join(self._unsaid), end="")
            self._unsaid.clear()

    def close(self) -> None:
        rest = self._outcomes.solution(self._members, stopped=bool(self._run.code), complete=self._complete).to_dict()
        del rest["outcomes"]
        terminal.say("".join(self._unsaid) + "], " + terminal.to_json(rest).removeprefix("{"))
