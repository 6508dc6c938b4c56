"""`qpref solve`."""

import shutil
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import Annotated

import typer

from qpref_asp.cli import parameters as shared
from qpref_asp.cli import terminal
from qpref_asp.cli.run import Run, argument
from qpref_asp.errors import count
from qpref_asp.model.instance import Instance
from qpref_asp.model.names import Outcome, written_assignment
from qpref_asp.reasoning.reasoner import Reasoner

_MOST_SIDE_BY_SIDE = 40


def solve(
    file: shared.File,
    constraints: shared.Constraints = None,
    assume: Annotated[str, typer.Option(metavar="ASSIGNMENT", help="Require values: main=fish,wine=red.")] = "",
    n: Annotated[int, typer.Option("-n", min=0, metavar="K", help="How many outcomes; 0 for all.")] = 1,
    time_limit: shared.TimeLimit = None,
    as_json: shared.AsJson = False,
    engine: shared.EngineChoice = "asp",
    propagation: shared.PropagationChoice = "arc-consistency",
    trace: shared.Trace = False,
    no_shortcuts: shared.NoShortcuts = False,
    encodings: shared.Encodings = None,
    clingo: shared.ClingoOptions = None,
    stats: shared.Stats = False,
) -> None:
    """Find the best feasible outcomes, or for a CP-net the Pareto set.

    \b
    Example:
      qpref solve instances/laptop.qpref -n 3 --assume screen=15
    """
    options = shared.options(
        engine=engine, propagation=propagation, trace=trace, as_json=as_json, no_shortcuts=no_shortcuts,
        encodings=encodings, clingo=clingo, stats=stats,
    )  # fmt: skip
    view: _View = _JsonView(held=trace)
    with (run := Run(time_limit, options)):
        instance = run.load(file, constraints)
        assumed = argument("--assume", assume, instance.checked_assignment)
        if not as_json:
            view = _ParetoView(instance, assumed) if instance.kind == "cp-net" else _RankingView(instance, assumed)
        for outcome in Reasoner(instance, options).solve(n, assume=assumed, time_limit=run.time_left):
            with terminal.undisturbed():
                view.show(outcome)
                view.shown += 1
    if view.shown or as_json:
        view.close(run, n)
    elif run.code:
        terminal.say(f"{run.why_stopped} before any outcome was proved: the answer is unknown.")
    else:
        which = f" with {written_assignment(assumed)}" if assumed else ""
        terminal.say(f"Infeasible: no outcome{which} meets the constraints. `qpref explain` names those that conflict.")
    run.end()


class _View(ABC):
    """Prints outcomes as they are proved."""

    shown = 0

    @abstractmethod
    def show(self, outcome: Outcome) -> None: ...

    @abstractmethod
    def close(self, run: Run, n: int) -> None: ...


class _JsonView(_View):
    """If it is `held`, the line comes whole at the end, so that a trace can't cut into it on a terminal."""

    def __init__(self, *, held: bool) -> None:
        self._held, self._unsaid = held, ['{"outcomes": [']

    def show(self, outcome: Outcome) -> None:
        self._unsaid.append(", " * bool(self.shown) + terminal.to_json(outcome))
        if not self._held:
            terminal.say("".join(self._unsaid), end="")
            self._unsaid.clear()

    def close(self, run: Run, n: int) -> None:
        status = "timeout" if run.code else "optimal" if self.shown else "infeasible"
        terminal.say("".join(self._unsaid) + f'], "status": "{status}"}}')
        if run.code:
            terminal.tell(f"{run.why_stopped}; the outcomes are those proved so far, and may be incomplete.")


class _TableView(_View):
    def __init__(self, instance: Instance, assumed: Outcome) -> None:
        self.instance, self.assumed = instance, assumed

    def table(self, outcome: Outcome, variables: Iterable[str], remark: str) -> list[str]:
        """The variables by importance, and the first choice of each that missed it."""
        wanted, rows = set(variables), []
        for variable, order in self.instance.walk(outcome):
            if variable in wanted:
                above = order.above(outcome[variable])
                why = " (assumed away)" if variable in self.assumed else remark
                rows.append((variable, outcome[variable], f"{above[0]}{why}" if above else ""))
        if any(row[2] for row in rows):
            return terminal.table(["variable", "value", "first choice"], rows)
        return terminal.table(["variable", "value"], (row[:2] for row in rows))


class _RankingView(_TableView):
    def show(self, outcome: Outcome) -> None:
        if not self.shown:
            self.best = outcome
            terminal.say("Best outcome", *self.table(outcome, outcome, " (ruled out)"))
        else:
            changed = [variable for variable in outcome if outcome[variable] != self.best[variable]]
            terminal.say(
                "", f"Outcome {self.shown + 1}, where it differs from the best", *self.table(outcome, changed, "")
            )

    def close(self, run: Run, n: int) -> None:
        if run.code:
            terminal.say("", f"{run.why_stopped}. These are proved to be the best, but there may be more.")
        elif self.shown != n:
            terminal.say("", "There is no other feasible outcome.")


class _ParetoView(_TableView):
    def show(self, outcome: Outcome) -> None:
        if not self.shown:
            self.members = [outcome]
            terminal.say("Pareto-optimal outcome 1", *self.table(outcome, outcome, " (ruled out)"), "")
            return
        self.members += [outcome] * (self.shown < _MOST_SIDE_BY_SIDE)
        changes = {variable: value for variable, value in outcome.items() if value != self.members[0][variable]}
        terminal.say(f"Outcome {self.shown + 1} is outcome 1 with {written_assignment(changes)}")

    def close(self, run: Run, n: int) -> None:
        if self.shown > 1:
            which = "" if self.shown == len(self.members) else f" (the first {len(self.members)})"
            terminal.say("", f"Side by side, where they differ{which}", *self._side_by_side())
        if run.code:
            terminal.say(f"{run.why_stopped}. Each outcome shown is Pareto-optimal, but the set may be incomplete.")
        elif self.shown == n:
            terminal.say("The Pareto set may have more members: -n 0 finds them all.")
        else:
            terminal.say(f"The Pareto set is complete, with {count(self.shown, 'member')}.")

    def _side_by_side(self) -> Iterator[str]:
        differing = [x for x in self.instance.variables if len({member[x] for member in self.members}) > 1]
        column = 2 + max(2, *(terminal.width(member[x]) for member in self.members for x in differing))
        room = shutil.get_terminal_size((120, 24)).columns - 2 - max(8, *map(terminal.width, differing))
        for start in range(0, len(self.members), size := max(2, room // column)):
            block = self.members[start : start + size]
            head = ["variable", *(str(start + number) for number in range(1, len(block) + 1))]
            yield from terminal.table(head, ([x, *(member[x] for member in block)] for x in differing))
            yield ""
