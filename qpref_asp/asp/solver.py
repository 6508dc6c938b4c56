"""The one wrapper round clingo: ground once, then ask under assumptions."""

import time
import weakref
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any, TypeVar, cast

import clingo

from qpref_asp import watch
from qpref_asp.asp.backend import GroundRules, Literals, Nogood
from qpref_asp.asp.ground import Lookout, Recording, Rule
from qpref_asp.asp.library import Setup
from qpref_asp.asp.messages import Messages
from qpref_asp.asp.settings import configured
from qpref_asp.asp.terms import name_of, symbol
from qpref_asp.errors import InputError
from qpref_asp.model.names import Domains, Outcome

T = TypeVar("T")
Key = TypeVar("Key", bound=Hashable)
Model = clingo.Model

_TOP_PRIORITY = 2**31 - 1
_LARGEST_BUDGET = 2**31 - 1


class BudgetSpent(Exception):
    """The solver met as many conflicts as it was allowed, without an answer."""


class Solver:
    """The named encodings, grounded on some facts. Each question is a call of clingo's solver under assumptions.

    `defaults` are clingo's options where the user gave no others. The ground `rules` are kept if they are `recorded`.
    With `users_rules` among the facts, as with a user's encodings, nobody knows whether the grounding will ever end.
    """

    def __init__(
        self,
        names: Iterable[str],
        facts: Iterable[str],
        setup: Setup,
        *,
        defaults: Sequence[str] = (),
        recorded: bool = False,
        users_rules: bool = False,
    ) -> None:
        self.core: Sequence[int] = ()
        """After a question without a model: the unsatisfiable core, which is the assumptions to blame."""
        self.steps = 0
        """How many `step` parts have been grounded."""
        self.values: Literals = {}
        """Literals for value/2 that need no look-up. Some have no symbol, and those may be negative."""
        self.has_options = bool(setup.options.solver_arguments())
        """Did the user pass options on to clingo?"""
        self._statistics = setup.options.statistics
        self._messages = Messages()
        self._blamed_folder = setup.library.folder or ""
        self._spent_activations: list[int] = []
        self._has_open_top_level = False

        self._control = configured(setup.options, defaults, self._messages)
        self._control.enable_cleanup = False
        self._solve_settings: dict[str, str] = {}
        self._recording = Recording()
        if recorded:
            self._control.register_observer(cast(clingo.Observer, self._recording))
        lookout = Lookout()
        if (users_rules or setup.library.files) and watch.must_stop_when_abandoned():
            self._control.register_observer(cast(clingo.Observer, lookout))

        for path, text in setup.library.texts(names).items():
            with self._messages.blaming(path):
                self._control.add(text)
        self._ground("\n".join(facts), [("base", [])])
        lookout.on = False  # the solver is kept from here on, and half a step would spoil it

    # The ground program

    @property
    def atoms(self) -> clingo.SymbolicAtoms:
        """The atoms that grounding has made."""
        return self._control.symbolic_atoms

    @property
    def rules(self) -> Sequence[Rule]:
        """The ground rules, if they were recorded."""
        return self._recording.rules

    def ground_steps(self, horizon: int) -> None:
        """Ground the `step` parts up to the horizon."""
        while self.steps < horizon:
            self._ground("", [("step", [clingo.Number(self.steps + 1)])])
            self.steps += 1

    def _ground(self, program: str, parts: list[tuple[str, list[clingo.Symbol]]]) -> None:
        watch.checkpoint()
        with self._grounding(), self._messages.blaming(self._blamed_folder):
            if program:
                self._control.add(program)
            self._control.ground(parts)

    @contextmanager
    def ground_rules(self) -> Iterator[GroundRules]:
        """Give a way to add rules that count as part of the program, as if they had been grounded."""
        with self._grounding(), self.backend() as backend:
            yield GroundRules(backend)

    @contextmanager
    def _grounding(self) -> Iterator[None]:
        """Record the rules that are added within this block, and count its time as grounding."""
        started = time.perf_counter()
        self._recording.on = True
        yield
        self._recording.on = False
        if self._statistics:
            self._statistics.ground_seconds += time.perf_counter() - started

    # Its literals

    def literal(self, predicate: str, *arguments: str | int) -> int:
        """Return an atom's program literal. Arguments that are text are users' names."""
        if predicate == "value" and str(arguments[0]) in self.values:
            variable, value = map(str, arguments)
            return self.values[variable].get(value) or self.false
        terms = [symbol(argument) if isinstance(argument, str) else clingo.Number(argument) for argument in arguments]
        atom = self._control.symbolic_atoms[clingo.Function(predicate, terms)]
        if atom is None:
            return self.false
        return atom.literal or self.false

    def literals(self, predicate: str, domains: Domains) -> Literals:
        """Return the literals of a predicate over a variable and a value, for all of these."""
        known = self.values if predicate == "value" else {}
        literals = {}
        for variable, values in domains.items():
            if variable in known:
                literals[variable] = known[variable]
            else:
                literals[variable] = {value: self.literal(predicate, variable, value) for value in values}
        return literals

    def literals_by_term(self, predicate: str) -> dict[str, int]:
        """Return the literals of a predicate with one argument, by that argument as program text."""
        atoms = self._control.symbolic_atoms.by_signature(predicate, 1)
        return {str(atom.symbol.arguments[0]): atom.literal or self.false for atom in atoms}

    @cached_property
    def false(self) -> int:
        """An atom that is never true. It stands for those that no rule derives, as clingo would ignore them."""
        atom = self._free_atom()
        self.forbid([atom])
        return atom

    # What a question adds

    def backend(self) -> clingo.Backend:
        """Return clingo's backend, for rules that are no part of the recorded program."""
        return self._control.backend()

    def _free_atom(self) -> int:
        with self.backend() as backend:
            (atom,) = GroundRules(backend).free_atoms(1)
        return atom

    @contextmanager
    def activation_literal(self) -> Iterator[int]:
        """Give a free atom. Nogoods that have it bind only the questions that assume it, and are dropped afterwards."""
        atom = self._free_atom()
        try:
            yield atom
        finally:
            # An abandoned iterator may get here in any thread, so the solver is left alone until its next question.
            self._spent_activations.append(atom)

    def forbid(self, *nogoods: Nogood) -> None:
        """Rule out the models in which all literals of one of these are true."""
        with self.backend() as backend:
            GroundRules(backend).forbid(nogoods)

    def any_of(self, literals: Iterable[int]) -> int:
        """Return a literal that holds if one of these does."""
        with self.backend() as backend:
            return GroundRules(backend).any_of(literals)

    def all_of(self, literals: Sequence[int]) -> int:
        """Return a literal that holds if all of these do."""
        with self.backend() as backend:
            return GroundRules(backend).all_of(literals)

    def weighing(self, terms: Sequence[tuple[int, int]], least: int) -> int:
        """Return an atom that holds if the weights of the true literals add up to at least so much."""
        with self.backend() as backend:
            return GroundRules(backend).weighing(terms, least)

    def minimise(self, terms: Sequence[tuple[int, int]]) -> None:
        """Have optimal models be those in which the true literals weigh least, whatever was minimised before."""
        self._control.remove_minimize()
        with self.backend() as backend:
            backend.add_minimize(0, terms)
        self._has_open_top_level = False

    def _open_top_level(self) -> None:
        """Put a level that no assumption can settle above all others of the `#minimize`. It changes no optimum.

        If the assumptions settle the top level, clingo 5.8's core-guided search goes on to the next one before it has
        an upper bound. With a negative weight there, it then never ends, or reports that there is no model.
        """
        atom = self._free_atom()
        with self.backend() as backend:
            backend.add_minimize(_TOP_PRIORITY, [(atom, 1)])
        self._has_open_top_level = True

    def project(self, atoms: Sequence[int]) -> None:
        """Have `each` tell models apart by these atoms alone."""
        with self.backend() as backend:
            backend.add_project(atoms)
        self._configure(project="project")

    def register(self, propagator: object) -> None:
        """Have clingo call a propagator in every later question."""
        self._control.register_propagator(cast(clingo.Propagator, propagator))

    # Questions

    def satisfiable(self, assumptions: Sequence[int], budget: int | None = None) -> bool:
        """Tell whether there is a model. `budget` is as for `find`."""
        return bool(self.find(assumptions, lambda _: True, budget))

    def find(
        self,
        assumptions: Sequence[int],
        read: Callable[[Model], T],
        budget: int | None = None,
        *,
        optimal: bool = False,
    ) -> T | None:
        """Return what `read` makes of a model, or None if there is none.

        Raise BudgetSpent if that takes more conflicts than the `budget`.
        """
        found: list[T] = []

        def keep_model(model: Model) -> None:
            found[:] = [read(model)]

        is_unlimited = budget is None or budget > _LARGEST_BUDGET
        self._configure(enum_mode="auto", solve_limit="umax" if is_unlimited else str(budget))
        if optimal:
            self._configure(models="0", opt_mode="opt")
            if not self._has_open_top_level:
                self._open_top_level()
            # An optimisation may pass through hundreds of models, and reading one takes longer than finding it.
            result = self._solve(assumptions, on_last=keep_model)
        else:
            self._configure(models="1", opt_mode="ignore")
            result = self._solve(assumptions, on_model=keep_model)
        if result.unsatisfiable:
            return None
        if not found or (optimal and not result.exhausted):
            raise BudgetSpent
        return found[0]

    def each(self, assumptions: Sequence[int], read: Callable[[Model], Key], most: int = 0) -> list[Key]:
        """Return what `read` makes of each model, or of the first `most`. It must tell the models apart."""
        found: dict[Key, None] = {}

        def keep_model(model: Model) -> bool:
            found[read(model)] = None
            return len(found) != most

        self._enumerate("auto", assumptions, on_model=keep_model)
        return list(found)

    def possible(self, assumptions: Sequence[int]) -> list[clingo.Symbol]:
        """Return the brave consequences: all that some model shows."""
        found: list[clingo.Symbol] = []
        self._enumerate("brave", assumptions, on_last=lambda model: found.extend(model.symbols(shown=True)))
        return found

    def _enumerate(self, mode: str, assumptions: Sequence[int], **callbacks: Any) -> None:
        """Go through the models, with no budget and no optimisation."""
        self._configure(enum_mode=mode, solve_limit="umax", models="0", opt_mode="ignore")
        self._solve(assumptions, **callbacks)

    def _configure(self, **settings: str) -> None:
        """Set some of clingo's options for solving. Any change makes it prepare anew, so equal values are skipped."""
        for option, value in settings.items():
            if self._solve_settings.get(option) != value:
                setattr(self._control.configuration.solve, option, value)
                self._solve_settings[option] = value

    def _solve(self, assumptions: Sequence[int], **callbacks: Any) -> clingo.SolveResult:
        """Call clingo's solver, in a way that the time limit can end, and keep the core."""

        def keep_core(core: Sequence[int]) -> None:
            self.core = core

        while self._spent_activations:
            self.forbid([self._spent_activations.pop()])
        callbacks["on_core"] = keep_core
        # Clingo keeps its last callbacks. That cycle would hold the ground program until Python next collects.
        weak_callbacks: dict[str, Any] = {name: weakref.proxy(callback) for name, callback in callbacks.items()}
        while True:
            self.core = ()
            started = time.perf_counter()
            with watch.interruptible(self._control.interrupt), self._messages.blaming(self._blamed_folder):
                result: clingo.SolveResult = self._control.solve(assumptions, **weak_callbacks)
            self._count(time.perf_counter() - started)
            # An interrupt that was meant for abandoned work can arrive late, and must not end this question.
            if not result.interrupted:
                return result

    def _count(self, seconds: float) -> None:
        """Add the last call to the statistics, if the user wants them."""
        statistics = self._statistics
        if statistics is None:
            return
        figures = self._control.statistics
        size = figures["problem"]["lp"]
        statistics.solve_seconds += seconds
        statistics.calls += 1
        statistics.conflicts += int(figures["solving"]["solvers"]["conflicts"])
        statistics.atoms = max(statistics.atoms, int(size["atoms"]))
        statistics.rules = max(statistics.rules, int(size["rules"]))


def read_outcome(model: Model, literals: Literals, guess: Outcome | None = None) -> Outcome:
    """Return the values in a model. A good guess at them saves most of the calls into clingo."""
    is_true = model.is_true
    guess = guess or {}
    outcome = {}
    for variable, by_value in literals.items():
        if variable in guess and is_true(by_value[guess[variable]]):
            outcome[variable] = guess[variable]
            continue
        for value, literal in by_value.items():
            if is_true(literal):
                outcome[variable] = value
                break
        else:
            raise InputError(f"the encodings give {variable} no value")
    return outcome


def shown(model: Model, predicate: str) -> list[list[str]]:
    """Return the arguments of a predicate's shown atoms, as names."""
    return [list(map(name_of, atom.arguments)) for atom in model.symbols(shown=True) if atom.name == predicate]
